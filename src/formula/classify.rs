//! Decides what a lone formula means, and how much of the plane shows it well.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::polyline::Polyline;
use super::tree::Node;
use super::{Explicit, Formula, FormulaError, Implicit};
use crate::Bounds;

/// Half the width of the usual view, and of the wider ones that are tried when it shows nothing.
const REACHES: [f64; 4] = [10.0, 100.0, 1e3, 1e4];
/// Half the width of the narrower views that are tried when a graph is too tall.
const CLOSER: [f64; 3] = [5.0, 3.0, 2.0];
/// The greatest height of a graph, over its width, that is left as it is.
const TALL: f64 = 1.55;

/// What a lone formula describes, with a part of the plane that suits it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Plot {
    /// A graph, for [`Explicit`].
    #[non_exhaustive]
    Explicit {
        /// The formula in x, without any `y =`.
        y: String,
        /// The range of x.
        range: RangeInclusive<f64>,
    },
    /// An equation, for [`Implicit`].
    #[non_exhaustive]
    Implicit {
        /// The equation or formula in x and y.
        f: String,
        /// The rectangle to show.
        bounds: Bounds,
    },
}

/// Reads `y = f(x)`, or a formula in x alone, as a graph, and anything else as an equation in x and y.
///
/// ```
/// use loftsman::formula::{Plot, classify};
///
/// assert!(matches!(classify("y = sin x")?, Plot::Explicit { y, range, .. } if y == "sin x" && *range.end() == 10.0));
/// assert!(matches!(classify("x^2 + y^2 = 400")?, Plot::Implicit { bounds, .. } if bounds.max.x > 20.0));
/// # Ok::<(), loftsman::formula::FormulaError>(())
/// ```
pub fn classify(text: &str) -> Result<Plot, FormulaError> {
    let as_graph = Formula::parse_coordinate(text, "y", "x");
    if as_graph.is_ok() {
        let y = text.rsplit('=').next().unwrap_or(text).trim();
        return Ok(Plot::Explicit { y: y.to_owned(), range: range_for(y) });
    }
    // Of the two readings, the one that gets further knows better what is wrong.
    let position = |error: &FormulaError| if let FormulaError::Syntax(error) = error { error.position() } else { 0 };
    let formula = Formula::parse(text, &["x", "y"])
        .map_err(|error| as_graph.err().filter(|other| position(other) > position(&error)).unwrap_or(error))?;
    let is_constant = matches!(formula.nodes(), [Node::Constant(_)]);
    let bounds = if is_constant { square(REACHES[0]) } else { bounds_for(text) };
    Ok(Plot::Implicit { f: text.trim().to_owned(), bounds })
}

fn square(reach: f64) -> Bounds {
    Bounds::of([[-reach; 2], [reach; 2]])
}

fn range_for(y: &str) -> RangeInclusive<f64> {
    let tallness = |reach: f64| {
        let graph = Explicit::new(y, -reach..=reach).tolerance(1e-3 * reach);
        let whole = graph.build().ok()?.iter().fold(Bounds::EMPTY, |bounds, piece| bounds.union(piece.bounds()));
        let bounds = graph.window().unwrap_or(whole);
        (!bounds.is_empty()).then(|| (reach, bounds.size().y / (2.0 * reach)))
    };
    let (mut reach, usual) = REACHES.into_iter().find_map(tallness).unwrap_or((REACHES[0], 0.0));
    if usual > TALL {
        // A closer view is worth taking only if it helps: it does for x³, but not for 100 sin x.
        for (closer, tallness) in CLOSER.into_iter().map_while(tallness).filter(|view| view.1 < 0.6 * usual) {
            reach = closer;
            if tallness <= TALL {
                break;
            }
        }
    }
    -reach..=reach
}

fn bounds_for(f: &str) -> Bounds {
    let mut unbounded = None;
    for reach in REACHES {
        let Ok(lines) = Implicit::new(f, square(reach)).and_then(|curve| curve.tolerance(1e-5 * reach).sketch()) else {
            break;
        };
        let extent = lines.iter().fold(Bounds::EMPTY, |bounds, line| bounds.union(line.bounds()));
        if extent.is_empty() {
            continue;
        }
        if extent.min.min_element() > -reach && extent.max.max_element() < reach {
            let is_point = extent.diagonal() < 1e-4 * reach;
            return rounded_out(extent.padded(if is_point { 1.0 } else { 0.1 * extent.size().max_element() }));
        }
        // A curve that leaves the view may yet be a large loop, so one wider view is tried.
        if unbounded.is_some() {
            break;
        }
        unbounded = Some(rounded_out(square((3.0 * farthest_landmark(&lines)).clamp(0.3 * reach, reach))));
    }
    unbounded.unwrap_or(square(REACHES[0]))
}

/// How far from the origin the curve has loops, crosses an axis, or has a branch that comes no nearer.
fn farthest_landmark(lines: &[Polyline]) -> f64 {
    let distance = |point: &DVec3| point.abs().max_element();
    let farthest = |line: &Polyline| {
        let crosses = |link: &&[DVec3]| line.closed || (link[0] * link[1]).min_element() < 0.0;
        let nearest = line.points.iter().map(distance).fold(f64::INFINITY, f64::min);
        line.points.windows(2).filter(crosses).map(|link| distance(&link[0])).fold(nearest, f64::max)
    };
    lines.iter().map(farthest).fold(0.0, f64::max)
}

/// The same rectangle with sides at numbers that read well in a scene file.
fn rounded_out(bounds: Bounds) -> Bounds {
    let scale = 10_f64.powf(1.0 - bounds.size().truncate().max_element().log10().floor());
    let (min, max) = ((bounds.min * scale).floor() / scale, (bounds.max * scale).ceil() / scale);
    Bounds { min: min.with_z(0.0), max: max.with_z(0.0) }
}
