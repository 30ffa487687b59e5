//! The functions that blend control points into curves.
//!
//! A cubic span is Q(t) = T·M·G for t from 0 to 1, where T = \[t³ t² t 1\], M is a [`CubicBasis`] and G is four rows
//! of geometry. [`bernstein`] and [`bspline`] give the blending functions of any degree.

mod cubic;
mod functions;

pub use cubic::{Constraint, Cubic, CubicBasis, LINEAR_BEZIER, QUADRATIC_BEZIER};
pub use functions::{bernstein, bspline};
pub(crate) use functions::{clamped_knots, first_bad_knot};

/// The highest degree of a curve or a basis function.
pub(crate) const MAX_DEGREE: usize = 31;

/// Why a basis could not be made or evaluated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BasisError {
    /// The matrix has no inverse.
    #[error("the matrix is singular: its four rows do not determine a cubic")]
    Singular,
    /// A parameter is NaN, infinite or so large that the result overflows.
    #[error("the parameter must be a finite number of moderate size")]
    Parameter,
    /// The degree is above [`MAX_DEGREE`](crate::curve::MAX_DEGREE).
    #[error("the degree is {0}, but at most {MAX_DEGREE} is supported")]
    Degree(usize),
    /// There are too few knots for even one function.
    #[error("at least {needed} knots are needed, but there are {found}")]
    #[non_exhaustive]
    TooFewKnots {
        /// The least number that would do.
        needed: usize,
        /// The number given.
        found: usize,
    },
    /// The knot at this index is not finite, or is less than the one before.
    #[error("knots[{0}] must be finite and no less than the knot before it")]
    Knot(usize),
}
