//! What can be wrong with a curve's input, and the checks that find it.

use fearless_simd::{Level, dispatch};
use glam::DVec3;
use rayon::prelude::*;

use super::MAX_DEGREE;

/// The largest size of a coordinate, a time or a knot. Products of three such numbers are still finite.
pub(crate) const MAX_COORDINATE: f64 = 1e100;

/// Why a curve could not be built, changed or sampled.
///
/// A `key` is the name of the input at fault, as the builder and the scene file spell it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// There are too few points for this family and these ends.
    #[error("points: this curve needs at least {needed}, but has {found}")]
    #[non_exhaustive]
    TooFewPoints {
        /// The least number that would do.
        needed: usize,
        /// The number given.
        found: usize,
    },
    /// The points end part of the way through a span.
    #[error("points: {found} do not make a whole number of spans, as {fewer} or {more} would")]
    #[non_exhaustive]
    PartialSpan {
        /// The number given.
        found: usize,
        /// The nearest number below that would do.
        fewer: usize,
        /// The nearest number above that would do.
        more: usize,
    },
    /// A list does not have the length that the points call for.
    #[error("{key}: {expected} are needed, but there are {found}")]
    #[non_exhaustive]
    Count {
        /// The input at fault.
        key: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A number is NaN, infinite or out of range.
    #[error("{key}{}: must be {expected}, but is {}", subscript(*index), number(*value))]
    #[non_exhaustive]
    Value {
        /// The input at fault.
        key: &'static str,
        /// The place in it, if it is a list.
        index: Option<usize>,
        /// The number given.
        value: f64,
        /// What it must be, in words.
        expected: &'static str,
    },
    /// A time is not above the one before it, or a knot is below.
    #[error("{key}[{index}]: must increase, but {} follows {}", number(*value), number(*previous))]
    #[non_exhaustive]
    Order {
        /// The input at fault.
        key: &'static str,
        /// The place in it.
        index: usize,
        /// The number there.
        value: f64,
        /// The number before it.
        previous: f64,
    },
    /// The degree is zero or above [`MAX_DEGREE`].
    #[error("degree: must be from 1 to {MAX_DEGREE}, but is {found}")]
    #[non_exhaustive]
    Degree {
        /// The degree given.
        found: usize,
    },
    /// An input makes no sense beside the others.
    #[error("{key}{}: {reason}", subscript(*index))]
    #[non_exhaustive]
    Conflict {
        /// The input at fault.
        key: &'static str,
        /// The place in it, if one entry is to blame.
        index: Option<usize>,
        /// What is wrong, in words.
        reason: &'static str,
    },
    /// There is no control point with this index.
    #[error("points[{index}]: there are only {count} points")]
    #[non_exhaustive]
    NoSuchPoint {
        /// The index asked for.
        index: usize,
        /// The number of control points.
        count: usize,
    },
    /// The inputs are in range, but the curve that they make is not.
    #[error("points: span {span} is too large to compute with; look for huge tangents or tiny time steps near it")]
    #[non_exhaustive]
    Overflow {
        /// The first span that overflows.
        span: usize,
    },
}

impl CurveError {
    /// The input at fault, as a scene file spells it: `degree` or `points[2]`. The message starts with the same.
    pub fn path(&self) -> String {
        match *self {
            Self::TooFewPoints { .. } | Self::PartialSpan { .. } | Self::Overflow { .. } => "points".into(),
            Self::Count { key, .. } => key.into(),
            Self::Value { key, index, .. } | Self::Conflict { key, index, .. } => format!("{key}{}", subscript(index)),
            Self::Order { key, index, .. } => format!("{key}[{index}]"),
            Self::Degree { .. } => "degree".into(),
            Self::NoSuchPoint { index, .. } => format!("points[{index}]"),
        }
    }

    pub(super) const CLOSED_WITH_ENDS: Self = Self::conflict("ends", "a closed curve has no ends");

    pub(super) const fn conflict(key: &'static str, reason: &'static str) -> Self {
        Self::Conflict { key, index: None, reason }
    }
}

fn subscript(index: Option<usize>) -> String {
    index.map(|index| format!("[{index}]")).unwrap_or_default()
}

fn number(value: f64) -> String {
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// The values that an input may take.
pub(super) struct Limits {
    least: f64,
    most: f64,
    expected: &'static str,
}

impl Limits {
    pub const COORDINATE: Self = Self::new(-MAX_COORDINATE, MAX_COORDINATE, "a finite number within ±1e100");
    pub const WEIGHT: Self = Self::new(1e-50, 1e50, "positive (from 1e-50 to 1e50)");
    /// Tensions, matrix entries and the like, which multiply coordinates.
    pub const FACTOR: Self = Self::new(-1e6, 1e6, "a finite number within ±1e6");

    pub const fn new(least: f64, most: f64, expected: &'static str) -> Self {
        Self { least, most, expected }
    }

    pub fn check(&self, key: &'static str, index: Option<usize>, value: f64) -> Result<(), CurveError> {
        let fits = (self.least..=self.most).contains(&value);
        if fits { Ok(()) } else { Err(CurveError::Value { key, index, value, expected: self.expected }) }
    }

    pub fn check_list(&self, key: &'static str, values: &[f64], expected: usize) -> Result<(), CurveError> {
        check_count(key, values.len(), expected)?;
        values.iter().enumerate().try_for_each(|(index, &value)| self.check(key, Some(index), value))
    }
}

/// Whether no coordinate is NaN or larger than `limit`.
#[inline]
pub(super) fn all_within(points: &[DVec3], limit: f64) -> bool {
    // Without an early exit the loop becomes vector instructions.
    let values: &[f64] = bytemuck::cast_slice(points);
    dispatch!(Level::new(), _ => values.iter().map(|value| u64::from(value.abs() <= limit)).sum::<u64>())
        == values.len() as u64
}

pub(super) fn check_point(key: &'static str, index: Option<usize>, point: DVec3) -> Result<(), CurveError> {
    point.to_array().into_iter().try_for_each(|value| Limits::COORDINATE.check(key, index, value))
}

pub(super) fn check_points(key: &'static str, points: &[DVec3]) -> Result<(), CurveError> {
    const CHUNK: usize = 1 << 15;
    let fits = |points| all_within(points, MAX_COORDINATE);
    let all_fit = if points.len() > CHUNK { points.par_chunks(CHUNK).all(fits) } else { fits(points) };
    if all_fit {
        return Ok(());
    }
    points.iter().enumerate().try_for_each(|(index, &point)| check_point(key, Some(index), point))
}

pub(super) fn check_enough(found: usize, needed: usize) -> Result<(), CurveError> {
    if found >= needed { Ok(()) } else { Err(CurveError::TooFewPoints { needed, found }) }
}

/// Checks that `found` is `first` plus a whole number of steps.
pub(super) fn check_whole_spans(found: usize, first: usize, step: usize) -> Result<(), CurveError> {
    check_enough(found, first)?;
    match (found - first) % step {
        0 => Ok(()),
        extra => Err(CurveError::PartialSpan { found, fewer: found - extra, more: found - extra + step }),
    }
}

pub(super) fn check_count(key: &'static str, found: usize, expected: usize) -> Result<(), CurveError> {
    if found == expected { Ok(()) } else { Err(CurveError::Count { key, expected, found }) }
}

pub(super) fn check_degree(found: usize) -> Result<(), CurveError> {
    if (1..=MAX_DEGREE).contains(&found) { Ok(()) } else { Err(CurveError::Degree { found }) }
}

pub(super) fn check_times(times: &[f64], expected: usize) -> Result<(), CurveError> {
    Limits::COORDINATE.check_list("times", times, expected)?;
    check_order("times", times, |previous, value| previous < value)
}

pub(super) fn check_order(key: &'static str, values: &[f64], fits: fn(f64, f64) -> bool) -> Result<(), CurveError> {
    match (1..values.len()).find(|&index| !fits(values[index - 1], values[index])) {
        Some(index) => Err(CurveError::Order { key, index, value: values[index], previous: values[index - 1] }),
        None => Ok(()),
    }
}
