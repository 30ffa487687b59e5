//! Basis matrices, and the polynomials that they make of geometry.

use std::array::from_fn;

use glam::{DMat4, DVec3};

use super::BasisError;

/// The matrix of a straight span: Q(t) = \[t 1\]·M·G.
pub const LINEAR_BEZIER: [[f64; 2]; 2] = [[-1.0, 1.0], [1.0, 0.0]];

/// The matrix of a quadratic Bézier span: Q(t) = \[t² t 1\]·M·G.
pub const QUADRATIC_BEZIER: [[f64; 3]; 3] = [[1.0, -2.0, 1.0], [-2.0, 2.0, 0.0], [1.0, 0.0, 0.0]];

/// The matrix M of Q(t) = T·M·G, with T = \[t³ t² t 1\].
///
/// ```
/// use loftsman::basis::{Constraint, CubicBasis};
///
/// let ends = [Constraint::value(0.0), Constraint::value(1.0), Constraint::slope(0.0), Constraint::slope(1.0)];
/// assert_eq!(CubicBasis::from_constraints(ends)?, CubicBasis::HERMITE);
/// assert_eq!(CubicBasis::BEZIER.blend(0.5), [0.125, 0.375, 0.375, 0.125]);
/// # Ok::<(), loftsman::basis::BasisError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CubicBasis([[f64; 4]; 4]);

impl CubicBasis {
    /// G is two points and then the tangents at them.
    pub const HERMITE: Self =
        Self([[2.0, -2.0, 1.0, 1.0], [-3.0, 3.0, -2.0, -1.0], [0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 0.0, 0.0]]);

    /// G is the four Bézier points.
    pub const BEZIER: Self =
        Self([[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 3.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]]);

    /// G is four consecutive de Boor points of a uniform B-spline.
    pub const BSPLINE: Self = Self([
        [-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
        [0.5, -1.0, 0.5, 0.0],
        [-0.5, 0.0, 0.5, 0.0],
        [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0, 0.0],
    ]);

    /// G is four consecutive points; the span joins the middle two.
    pub const CATMULL_ROM: Self = Self::cardinal(0.0);

    /// Catmull-Rom with its tangents scaled by 1 − `tension`.
    pub const fn cardinal(tension: f64) -> Self {
        let s = (1.0 - tension) / 2.0;
        Self([
            [-s, 2.0 - s, s - 2.0, s],
            [2.0 * s, s - 3.0, 3.0 - 2.0 * s, -s],
            [-s, 0.0, s, 0.0],
            [0.0, 1.0, 0.0, 0.0],
        ])
    }

    /// Any matrix. Row 0 goes with t³.
    pub const fn from_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(rows)
    }

    /// The basis in which row i of G is what constraint i measures.
    ///
    /// # Errors
    /// [`BasisError::Singular`] if the constraints do not determine a cubic.
    pub fn from_constraints(constraints: [Constraint; 4]) -> Result<Self, BasisError> {
        if constraints.iter().any(|constraint| !constraint.t.is_finite()) {
            return Err(BasisError::Parameter);
        }
        inverse(constraints.map(|Constraint { t, order }| powers(t, order))).map(Self)
    }

    /// The matrix. Row 0 goes with t³.
    pub const fn rows(&self) -> [[f64; 4]; 4] {
        self.0
    }

    /// The four blending functions T·M: how much each row of G counts at `t`.
    pub fn blend(&self, t: f64) -> [f64; 4] {
        self.blend_derivative(t, 0)
    }

    /// A derivative of the blending functions.
    pub fn blend_derivative(&self, t: f64, order: usize) -> [f64; 4] {
        let powers = powers(t, order);
        from_fn(|column| (0..4).map(|row| powers[row] * self.0[row][column]).sum())
    }

    /// The polynomial whose coefficients are M·G.
    #[inline]
    pub fn cubic(&self, geometry: [DVec3; 4]) -> Cubic {
        Cubic(multiply(&self.0, geometry))
    }

    /// The geometry that gives the same span in the `target` basis: M₂⁻¹·M₁·G.
    ///
    /// # Errors
    /// [`BasisError::Singular`] if `target` cannot express every cubic.
    pub fn convert(&self, geometry: [DVec3; 4], target: &Self) -> Result<[DVec3; 4], BasisError> {
        Ok(multiply(&inverse(target.0)?, self.cubic(geometry).0))
    }

    /// Whether the blending functions sum to one, so that moving G moves the span by as much. Each row may miss its
    /// sum by `slack`.
    pub(crate) fn is_affine(&self, slack: f64) -> bool {
        self.0.iter().zip([0.0, 0.0, 0.0, 1.0]).all(|(row, sum)| (row.iter().sum::<f64>() - sum).abs() <= slack)
    }
}

/// A condition on a span: its value, or one of its derivatives, at some t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constraint {
    t: f64,
    order: usize,
}

impl Constraint {
    /// Q(t).
    pub const fn value(t: f64) -> Self {
        Self::derivative(t, 0)
    }

    /// Q′(t).
    pub const fn slope(t: f64) -> Self {
        Self::derivative(t, 1)
    }

    /// The derivative of any order.
    pub const fn derivative(t: f64, order: usize) -> Self {
        Self { t, order }
    }
}

/// A cubic polynomial with vector coefficients, C = M·G.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cubic([DVec3; 4]);

impl Cubic {
    /// The coefficients of t³, t², t and 1.
    pub const fn coefficients(&self) -> [DVec3; 4] {
        self.0
    }

    /// The value at `t`, by Horner's rule.
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        let [a, b, c, d] = self.0;
        ((a * t + b) * t + c) * t + d
    }

    /// The derivative by t.
    #[must_use]
    #[inline]
    pub fn derivative(&self) -> Self {
        let [a, b, c, _] = self.0;
        Self([DVec3::ZERO, 3.0 * a, 2.0 * b, c])
    }

    /// The four Bézier points of the stretch from t = 0 to 1.
    pub fn bezier_points(&self) -> [DVec3; 4] {
        let [a, b, c, d] = self.0;
        [d, d + c / 3.0, d + (2.0 * c + b) / 3.0, d + (c + b + a)]
    }
}

/// A derivative of T.
fn powers(t: f64, order: usize) -> [f64; 4] {
    match order {
        0 => [t * t * t, t * t, t, 1.0],
        1 => [3.0 * t * t, 2.0 * t, 1.0, 0.0],
        2 => [6.0 * t, 2.0, 0.0, 0.0],
        3 => [6.0, 0.0, 0.0, 0.0],
        _ => [0.0; 4],
    }
}

#[inline]
fn multiply(rows: &[[f64; 4]; 4], [p, q, r, s]: [DVec3; 4]) -> [DVec3; 4] {
    from_fn(|i| rows[i][0] * p + rows[i][1] * q + rows[i][2] * r + rows[i][3] * s)
}

fn inverse(rows: [[f64; 4]; 4]) -> Result<[[f64; 4]; 4], BasisError> {
    // Read as columns this is the transpose, and the inverse is read back the same way.
    let matrix = DMat4::from_cols_array_2d(&rows);
    let determinant = matrix.determinant();
    if !determinant.is_normal() {
        return Err(BasisError::Singular);
    }
    let inverse = matrix.inverse();
    // Rounding leaves a singular matrix a small determinant, but no inverse that works.
    let works = (inverse * matrix).abs_diff_eq(DMat4::IDENTITY, 1e-7);
    if works { Ok(inverse.to_cols_array_2d()) } else { Err(BasisError::Singular) }
}
