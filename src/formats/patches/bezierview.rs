//! BezierView: records of a kind, its degrees and its points, under optional `group` lines.

use glam::DVec3;

use super::rows::{Cursor, Rows, is_whole};
use super::{Model, order};
use crate::formats::numbers::bounded;
use crate::formats::wording::shared_name;
use crate::formats::{Format, ReadError};

const POLYHEDRON: usize = 1;
const TRIANGLE: usize = 3;
/// A tensor-product patch with one degree for both directions.
const SQUARE: usize = 4;
const TENSOR: usize = 5;
const RATIONAL: usize = 8;
/// These two are followed by a second patch, of normals, with degrees of its own.
const TRIANGLE_WITH_NORMALS: usize = 9;
const TENSOR_WITH_NORMALS: usize = 10;
/// Kinds up to this are recognised, if only to be refused by name.
const LAST_KIND: f64 = 11.0;

/// Finds the files that have no short header lines to be known by.
pub(super) fn recognize(rows: &Rows, name: &str) -> bool {
    if !rows.groups.is_empty() {
        return rows.groups[0].0 == 0 && (1..=3).any(|length| rows.is_header(0, length)) && rows.get(0)[0] <= LAST_KIND;
    }
    // The other kinds have one or two degrees, and look like bpt.
    if rows.get(0) == [TENSOR_WITH_NORMALS as f64] {
        return rows.is_header(1, 4) && rows.get(2).len() == 3;
    }
    // `5 3 3` on one line is also a point, so it takes a second record, or the name, to tell this from a table.
    let &[kind, u, v] = rows.get(0) else { return false };
    let is_named = name.to_ascii_lowercase().ends_with(".bv");
    let next = ((u + 1.0) * (v + 1.0) + 1.0) as usize;
    let repeats = rows.get(next) == rows.get(0) && rows.rows.len() > next.saturating_add(1);
    rows.is_header(0, 3)
        && match kind as usize {
            TENSOR => is_named || (repeats && next > 4),
            RATIONAL => rows.get(1).len() == 4,
            POLYHEDRON => is_named,
            _ => false,
        }
}

pub(super) fn read(rows: &Rows) -> Result<Model, ReadError> {
    let mut model = Model::new(Format::BezierView);
    let mut cursor = rows.cursor();
    while !cursor.is_at_end() {
        let groups = &rows.groups[..rows.groups.partition_point(|(first_row, _)| *first_row <= cursor.at)];
        let before = model.objects.len();
        record(&mut cursor, &mut model)?;
        if let (Some(object), Some((_, name))) = (model.objects.get_mut(before), groups.last()) {
            object.name = shared_name(name);
        }
    }
    Ok(model)
}

fn record(cursor: &mut Cursor, model: &mut Model) -> Result<(), ReadError> {
    let (line, row) = (cursor.line(), cursor.peek());
    let kind = row[0] as usize;
    let length = match kind {
        TRIANGLE | SQUARE => 2,
        POLYHEDRON | TENSOR | RATIONAL | TRIANGLE_WITH_NORMALS => 3,
        TENSOR_WITH_NORMALS => 5,
        _ if row.len() <= 2 && row.iter().all(|&number| is_whole(number)) => {
            return Err(ReadError::unsupported(format!("BezierView kind {kind} is not supported")).at(line));
        }
        _ => return Err(cursor.unexpected("the kind of a patch")),
    };
    let header = cursor.header(length, "a patch's kind and degrees")?;
    if kind == POLYHEDRON {
        model.report.omit(1, "polygon mesh[es]", line);
        return skip_polyhedron(cursor, header[1], header[2]);
    }
    let orders = header[1..].iter().map(|&degree| order(degree, line)).collect::<Result<Vec<_>, _>>()?;
    if matches!(kind, TRIANGLE | TRIANGLE_WITH_NORMALS) {
        model.report.omit(1, "triangular patch[es]", line);
        return orders.iter().try_for_each(|order| cursor.points(order * (order + 1) / 2).map(drop));
    }
    let (along_u, along_v) = (orders[0], orders[usize::from(kind != SQUARE)]);
    if kind == RATIONAL {
        let (points, weights) = weighted_points(cursor, along_u * along_v)?;
        return model.push(&points, Some(&weights), along_v);
    }
    model.push(&cursor.points(along_u * along_v)?, None, along_v)?;
    if kind == TENSOR_WITH_NORMALS {
        model.report.omit(1, "set[s] of normals, for those of the surface itself", line);
        cursor.points(orders[2] * orders[3])?;
    }
    Ok(())
}

/// The file multiplies each point by its weight.
fn weighted_points(cursor: &mut Cursor, count: usize) -> Result<(Vec<DVec3>, Vec<f64>), ReadError> {
    let line = cursor.line();
    let divide = |(index, [x, y, z, weight]): (usize, [f64; 4])| {
        if weight <= 0.0 {
            return Err(ReadError::invalid(format!("point {} from here has weight {weight}, not above 0", index + 1)));
        }
        Ok((DVec3::new(bounded(x / weight)?, bounded(y / weight)?, bounded(z / weight)?), weight))
    };
    cursor.tuples::<4>(count)?.into_iter().enumerate().map(|it| divide(it).map_err(|error| error.at(line))).collect()
}

fn skip_polyhedron(cursor: &mut Cursor, vertices: usize, faces: usize) -> Result<(), ReadError> {
    cursor.points(vertices)?;
    for _ in 0..faces {
        let corners = cursor.peek().first().map_or(0, |&corners| corners as usize);
        cursor.header(corners.saturating_add(1), "a face: a count of corners, then their indices")?;
    }
    Ok(())
}
