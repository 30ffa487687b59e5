//! Blending functions of any degree.

use super::{BasisError, MAX_DEGREE};

/// The `degree + 1` Bernstein polynomials at `t`.
///
/// ```
/// assert_eq!(loftsman::basis::bernstein(2, 0.5)?, [0.25, 0.5, 0.25]);
/// # Ok::<(), loftsman::basis::BasisError>(())
/// ```
///
/// # Errors
/// If the degree is above [`MAX_DEGREE`](crate::curve::MAX_DEGREE), or `t` is not finite.
pub fn bernstein(degree: usize, t: f64) -> Result<Vec<f64>, BasisError> {
    check(degree, t)?;
    let mut values = vec![0.0; degree + 1];
    values[0] = 1.0;
    for level in 1..=degree {
        for i in (1..=level).rev() {
            values[i] = (1.0 - t) * values[i] + t * values[i - 1];
        }
        values[0] *= 1.0 - t;
    }
    if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(BasisError::Parameter) }
}

/// All `knots.len() - degree - 1` B-spline basis functions at `t`, by the Cox–de Boor recurrence.
///
/// At a knot the functions take their value from the right, except at the last knot.
///
/// ```
/// let knots = [0.0, 0.0, 0.0, 2.0, 5.0, 5.0, 5.0];
/// assert_eq!(loftsman::basis::bspline(2, &knots, 5.0)?, [0.0, 0.0, 0.0, 1.0]);
/// # Ok::<(), loftsman::basis::BasisError>(())
/// ```
///
/// # Errors
/// If the degree is above [`MAX_DEGREE`](crate::curve::MAX_DEGREE), `t` is not finite, or the knots are too few or out of order.
pub fn bspline(degree: usize, knots: &[f64], t: f64) -> Result<Vec<f64>, BasisError> {
    check(degree, t)?;
    if knots.len() < degree + 2 {
        return Err(BasisError::TooFewKnots { needed: degree + 2, found: knots.len() });
    }
    if let Some(index) = first_bad_knot(knots) {
        return Err(BasisError::Knot(index));
    }

    let at_end = t == knots[knots.len() - 1];
    let holds_t = |pair: &[f64]| if at_end { pair[0] < t && t == pair[1] } else { pair[0] <= t && t < pair[1] };
    let mut values: Vec<f64> = knots.windows(2).map(|pair| f64::from(holds_t(pair))).collect();
    // A function that is not zero has t within its support, so its ramp has a width.
    let ramp = |value: f64, from: f64, to: f64| if value == 0.0 { 0.0 } else { value * ((t - from) / (to - from)) };
    for level in 1..=degree {
        for i in 0..values.len() - 1 {
            values[i] =
                ramp(values[i], knots[i], knots[i + level]) + ramp(values[i + 1], knots[i + level + 1], knots[i + 1]);
        }
        values.pop();
    }
    Ok(values)
}

/// The knots 0, 1, 2 and so on for `count` points, with the ends repeated so that the curve reaches its end points.
pub(crate) fn clamped_knots(count: usize, degree: usize) -> Vec<f64> {
    (0..=count + degree).map(|knot| (knot.clamp(degree, count) - degree) as f64).collect()
}

/// The index of the first knot that is less than the one before, or is not a finite distance from the first.
pub(crate) fn first_bad_knot(knots: &[f64]) -> Option<usize> {
    (0..knots.len()).find(|&i| !(knots[i] - knots[0]).is_finite() || (i > 0 && knots[i] < knots[i - 1]))
}

fn check(degree: usize, t: f64) -> Result<(), BasisError> {
    if degree > MAX_DEGREE {
        return Err(BasisError::Degree(degree));
    }
    if t.is_finite() { Ok(()) } else { Err(BasisError::Parameter) }
}
