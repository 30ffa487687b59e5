//! Tables of points, as people save them.
//!
//! The first thousand lines settle everything that takes a guess: the delimiter and decimal mark (`dialect`), the
//! header (`survey`) and the columns to use (`columns`). Each row can then be read without looking at any other, so the
//! rest streams through in parallel (`rows`). A later row that contradicts the guesses is an error, not a new guess.

mod airfoil;
mod cells;
mod clock;
mod columns;
mod curve;
mod dialect;
mod names;
mod number;
mod rows;
mod survey;

pub use columns::Columns;
use glam::DVec3;

use self::columns::Choice;
use self::rows::Layout;
use self::survey::Survey;
use super::report::Report;
use super::text::Text;
use super::wording::listed;
use super::{ReadError, ReadOptions};
use crate::scene::{Axis, Scene};

/// The rows of one curve.
#[derive(Default)]
struct Series {
    name: Option<String>,
    points: Vec<DVec3>,
    /// One for each point, or none.
    times: Vec<f64>,
}

pub(super) fn read(text: Text, options: &ReadOptions, report: &mut Report) -> Result<Scene, ReadError> {
    curve::check_family(options)?;
    let survey = Survey::of(text.peek(), options, report)?;
    let notation = dialect::notation(&survey.rows, survey.delimiter, options.decimal, report)?;
    let choice = Choice::of(&survey, notation, options.columns.as_ref(), report)?;
    let is_flat = choice.values[2].is_none();
    let mut curves = Layout::new(&survey, notation, choice).read(text, report)?;
    match &mut curves[..] {
        [] => return Err(ReadError::invalid(format!("no row is a whole point: {}", listed(report.omissions())))),
        [curve] if is_flat && curve.times.is_empty() => airfoil::recognize(&mut curve.points, report),
        [_] => {}
        several => {
            report.note(format!("read {} curves, told apart by the `object` and `piece` columns", several.len()))
        }
    }

    // Measured data has z up far more often than not.
    let height = curves[0].points[0].z;
    let has_height = curves.iter().flat_map(|curve| &curve.points).any(|point| point.z != height);
    let mut scene = Scene::new(curves.into_iter().map(|series| curve::object(series, is_flat, options, report)));
    scene.up = has_height.then_some(Axis::Z);
    Ok(scene)
}
