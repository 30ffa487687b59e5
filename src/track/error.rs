//! What can be wrong with a track's keys.

use crate::curve::CurveError;

/// Why a track could not be built or differentiated.
///
/// A `key` is the name of the input at fault, as the builder and the scene file spell it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrackError {
    /// There is no key at all.
    #[error("times: a track needs at least 1 key, but has 0")]
    NoKeys,
    /// A list does not have one entry for each time.
    #[error("{key}: there are {expected} times, so as many are needed, but there are {found}")]
    #[non_exhaustive]
    Count {
        /// The input at fault.
        key: &'static str,
        /// The number of times.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A number is NaN, infinite or too large.
    #[error("{key}[{index}]: must be finite and within ±1e50")]
    #[non_exhaustive]
    Value {
        /// The input at fault.
        key: &'static str,
        /// The place in it.
        index: usize,
    },
    /// A key's time is not after that of the key before.
    #[error("times[{index}]: must increase, but {time:?} follows {previous:?}")]
    #[non_exhaustive]
    Order {
        /// The place among the times.
        index: usize,
        /// The time there.
        time: f64,
        /// The time of the key before.
        previous: f64,
    },
    /// A quaternion has no length.
    #[error("values[{index}]: a rotation cannot be all zeros")]
    #[non_exhaustive]
    ZeroRotation {
        /// The place among the values.
        index: usize,
    },
    /// The keys of a `bezier` track end part of the way through a span.
    #[error("times: each span of a `bezier` track is a key and two handles, so {found} should be {fewer} or {more}")]
    #[non_exhaustive]
    PartialSpan {
        /// The number given.
        found: usize,
        /// The nearest number below that would do.
        fewer: usize,
        /// The nearest number above that would do.
        more: usize,
    },
    /// The period is not positive, or is shorter than the keys.
    #[error("period: must be positive, at most 1e50 and no shorter than the keys' {covered:?}, but is {period:?}")]
    #[non_exhaustive]
    Period {
        /// The period given.
        period: f64,
        /// The time from the first key to the last.
        covered: f64,
    },
    /// The last key is one period after the first, but has another value.
    #[error("values[{index}]: this key is one period after the first, so it must have the same value")]
    #[non_exhaustive]
    Seam {
        /// The place of the last key.
        index: usize,
    },
    /// An input is missing, or means nothing to the chosen interpolation.
    #[error("{key}: {reason}")]
    #[non_exhaustive]
    Conflict {
        /// The input at fault.
        key: &'static str,
        /// What is wrong, in words.
        reason: &'static str,
    },
    /// The keys are in range, but the track that they make is not.
    #[error("values: the track is too steep to compute with after time {time:?}")]
    #[non_exhaustive]
    TooSteep {
        /// Where the span at fault starts.
        time: f64,
    },
    /// The spline through the keys could not be made.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// The derivative is infinite, or of too high an order.
    #[error("this track has no derivative of order {order} to give at time {time:?}: {reason}")]
    #[non_exhaustive]
    NoDerivative {
        /// The time asked for.
        time: f64,
        /// The order asked for.
        order: usize,
        /// Why there is none, in words.
        reason: &'static str,
    },
}

impl TrackError {
    /// The input at fault, as a scene file spells it: `period` or `times[2]`. Empty if there is no one such input.
    pub fn path(&self) -> String {
        match *self {
            Self::NoKeys | Self::PartialSpan { .. } => "times".into(),
            Self::Count { key, .. } | Self::Conflict { key, .. } => key.into(),
            Self::Value { key, index } => format!("{key}[{index}]"),
            Self::Order { index, .. } => format!("times[{index}]"),
            Self::ZeroRotation { index } | Self::Seam { index } => format!("values[{index}]"),
            Self::Period { .. } => "period".into(),
            Self::TooSteep { .. } => "values".into(),
            Self::Curve(ref error) => error.path(),
            Self::NoDerivative { .. } => String::new(),
        }
    }
}
