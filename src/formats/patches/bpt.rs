//! bpt: a count of patches, then for each its two degrees and its points, row by row.

use std::io::{self, Write};

use super::rows::Rows;
use super::{Model, count, furthest, order};
use crate::formats::limits::MAX_OBJECTS;
use crate::formats::numbers::Exact;
use crate::formats::{Format, ReadError};
use crate::surface::Patch;

pub(super) fn read(rows: &Rows) -> Result<Model, ReadError> {
    read_as(rows, 0).or_else(|error| {
        let mut model = read_as(rows, 1).map_err(|other| furthest(error, other))?;
        model.report.note("read the two numbers above each patch as its orders, one more than its degrees");
        Ok(model)
    })
}

/// `excess` is what the file adds to each degree.
fn read_as(rows: &Rows, excess: usize) -> Result<Model, ReadError> {
    let mut model = Model::new(Format::Bpt);
    let mut cursor = rows.cursor();
    let promised = count(&mut cursor, MAX_OBJECTS, "patches")?;
    while !cursor.is_at_end() {
        let line = cursor.line();
        if cursor.peek().len() != 2 {
            return Err(cursor.unexpected("a patch's two degrees"));
        }
        let degrees = cursor.header(2, "a patch's two degrees")?;
        let [along_u, along_v] = [0, 1].map(|side| order(degrees[side].saturating_sub(excess), line));
        let (along_u, along_v) = (along_u?, along_v?);
        model.push(&cursor.points(along_u * along_v)?, None, along_v)?;
    }
    if let Some(promised) = promised {
        model.compare(promised, model.objects.len(), "patch[es]");
    }
    Ok(model)
}

/// Writes polynomial patches.
pub(in crate::formats) fn write(patches: &[Patch], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", patches.len())?;
    for patch in patches {
        let [along_u, along_v] = patch.degrees();
        writeln!(out, "{along_u} {along_v}")?;
        for point in patch.points() {
            writeln!(out, "{} {} {}", Exact(point.x), Exact(point.y), Exact(point.z))?;
        }
    }
    Ok(())
}
