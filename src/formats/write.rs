//! From a scene to the writer that a file's name asks for.

use std::path::Path;

use super::placed::{Geometry, Placed, place};
use super::report::Report;
use super::{WriteError, obj, patches, svg, write_atomically};
use crate::scene::Scene;
use crate::surface::Patch;

/// Writes a scene as its extension says: `.json`, `.svg`, `.obj` or `.bpt`. Returns a warning for each kind of thing
/// that the format cannot hold; a scene file holds everything.
///
/// The file is replaced only once it is whole: see [`write_atomically`].
pub fn write(scene: &Scene, path: impl AsRef<Path>) -> Result<Vec<String>, WriteError> {
    let path = path.as_ref();
    let mut report = Report::default();
    match path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str() {
        "json" => {
            let json = scene.to_json()?;
            write_atomically(path, |out| out.write_all(json.as_bytes()))?;
        }
        "svg" => {
            let drawing = svg::Drawing::new(scene, place(scene, &mut report)?, &mut report)?;
            write_atomically(path, |out| drawing.write(out))?;
        }
        "obj" => {
            let objects = without_styles(scene, &mut report)?;
            write_atomically(path, |out| obj::write(&objects, out))?;
        }
        "bpt" => {
            let patches = polynomial_patches(without_styles(scene, &mut report)?, &mut report)?;
            write_atomically(path, |out| patches::bpt::write(&patches, out))?;
        }
        _ => return Err(WriteError::Extension { path: path.to_owned(), expected: ".json, .svg, .obj or .bpt" }),
    }
    Ok(report.finish().1)
}

fn without_styles(scene: &Scene, report: &mut Report) -> Result<Vec<Placed>, WriteError> {
    let styled = scene.objects.iter().filter(|object| object.style != Default::default());
    report.omit(styled.count(), "style[s]", None);
    report.omit(scene.background.is_some().into(), "background[s]", None);
    place(scene, report)
}

fn polynomial_patches(objects: Vec<Placed>, report: &mut Report) -> Result<Vec<Patch>, WriteError> {
    let mut patches = Vec::new();
    for Placed { geometry, name, .. } in objects {
        match geometry {
            Geometry::Surface(surface) => {
                report.omit(name.is_some().into(), "name[s]", None);
                patches.extend_from_slice(surface.patches());
            }
            Geometry::Curves(_) => report.omit(1, "object[s] other than surfaces", None),
        }
    }
    let is_uneven = |weights: &[f64]| weights.iter().any(|&weight| weight != weights[0]);
    let rational = patches.iter().filter(|patch| patch.weights().is_some_and(is_uneven)).count();
    let refusal = match (patches.len(), rational) {
        (0, _) => "bpt holds only patches, and there are none: write .obj or .json".to_owned(),
        (_, 0) => return Ok(patches),
        (all, _) => format!("bpt has no weights, but {rational} of the {all} patches need them: write .obj or .json"),
    };
    Err(WriteError::Unsupported(refusal))
}
