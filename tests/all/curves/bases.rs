//! Basis matrices and blending functions.

use loftsman::basis::{BasisError, Constraint, CubicBasis, LINEAR_BEZIER, QUADRATIC_BEZIER, bernstein, bspline};
use loftsman::glam::DVec3;
use proptest::prelude::*;

use super::specimens::{point, seeded};
use super::{assert_close, assert_near};

#[test]
fn constraints_give_the_named_bases() {
    let hermite = [Constraint::value(0.0), Constraint::value(1.0), Constraint::slope(0.0), Constraint::slope(1.0)];
    assert_eq!(CubicBasis::from_constraints(hermite), Ok(CubicBasis::HERMITE));
    let taylor = CubicBasis::from_constraints([3, 2, 1, 0].map(|order| Constraint::derivative(0.0, order))).unwrap();
    assert_eq!(taylor.blend(3.0), [4.5, 4.5, 3.0, 1.0]);
}

#[test]
fn constraints_that_do_not_determine_a_cubic_are_refused() {
    let repeated = [0.1, 0.7, 0.1, 1.0].map(Constraint::value);
    let no_value = [0.0, 0.3, 0.6, 1.0].map(Constraint::slope);
    // For any cubic, the midpoint rule and its error term tie these four together.
    let tied = [Constraint::value(0.1), Constraint::value(0.7), Constraint::slope(0.4), Constraint::derivative(0.0, 3)];
    for constraints in [repeated, no_value, tied] {
        assert_eq!(CubicBasis::from_constraints(constraints), Err(BasisError::Singular));
    }
    assert_eq!(CubicBasis::from_constraints([Constraint::value(f64::NAN); 4]), Err(BasisError::Parameter));
    assert_eq!(CubicBasis::BEZIER.convert([DVec3::X; 4], &CubicBasis::cardinal(1.0)), Err(BasisError::Singular));
}

#[test]
fn bad_arguments_of_basis_functions_are_errors() {
    assert_eq!(bernstein(usize::MAX, 0.5), Err(BasisError::Degree(usize::MAX)));
    assert_eq!(bernstein(9, 1e300), Err(BasisError::Parameter));
    assert!(matches!(bspline(3, &[0.0, 1.0], 0.5), Err(BasisError::TooFewKnots { needed: 5, found: 2, .. })));
    assert_eq!(bspline(1, &[0.0, 2.0, 1.0], 0.5), Err(BasisError::Knot(2)));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_change_of_basis_keeps_the_span(geometry in prop::array::uniform4(point()), t in 0.0..1.0) {
        let bases = [CubicBasis::HERMITE, CubicBasis::BEZIER, CubicBasis::BSPLINE, CubicBasis::cardinal(0.3)];
        for (from, to) in bases.iter().flat_map(|from| bases.iter().map(move |to| (from, to))) {
            let cubic = to.cubic(from.convert(geometry, to).unwrap());
            let blended = |order| -> DVec3 {
                from.blend_derivative(t, order).iter().zip(geometry).map(|(share, row)| *share * row).sum()
            };
            assert_near(cubic.point(t), blended(0), 1e-11);
            assert_near(cubic.derivative().point(t), blended(1), 1e-11);
            assert_near(cubic.derivative().derivative().point(t), blended(2), 1e-11);
        }
        let [a, b, c, d] = geometry;
        let bezier = CubicBasis::BSPLINE.convert(geometry, &CubicBasis::BEZIER).unwrap();
        let expected = [(a + 4.0 * b + c) / 6.0, (2.0 * b + c) / 3.0, (b + 2.0 * c) / 3.0, (b + 4.0 * c + d) / 6.0];
        bezier.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected, 1e-13));
    }

    #[test]
    fn the_matrices_hold_the_basis_functions(t in 0.0..1.0) {
        let knots = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0];
        for i in 0..4 {
            assert_close(CubicBasis::BEZIER.blend(t)[i], bernstein(3, t).unwrap()[i], 1e-15);
            assert_close(CubicBasis::BSPLINE.blend(t)[i], bspline(3, &knots, t).unwrap()[i], 1e-15);
        }
        for (i, expected) in bernstein(2, t).unwrap().into_iter().enumerate() {
            assert_close(QUADRATIC_BEZIER.iter().fold(0.0, |sum, row| sum * t + row[i]), expected, 1e-15);
        }
        for (i, expected) in [1.0 - t, t].into_iter().enumerate() {
            assert_close(LINEAR_BEZIER[0][i] * t + LINEAR_BEZIER[1][i], expected, 1e-15);
        }
    }

    #[test]
    fn bernstein_polynomials_obey_their_identities(degree in 1..31_usize, t in 0.0..1.0) {
        let at = |degree, t| bernstein(degree, t).unwrap();
        let (values, lower, higher, n) = (at(degree, t), at(degree - 1, t), at(degree + 1, t), degree as f64);
        assert_close(values.iter().sum(), 1.0, 1e-14);
        let mut binomial = 1.0;
        for (i, &value) in values.iter().enumerate() {
            let (k, below, same) = (i as f64, if i > 0 { lower[i - 1] } else { 0.0 }, *lower.get(i).unwrap_or(&0.0));
            assert!(value >= 0.0);
            assert_close(value, binomial * t.powf(k) * (1.0 - t).powf(n - k), 1e-14);
            assert_close(value, at(degree, 1.0 - t)[degree - i], 1e-14);
            assert_close(value, (1.0 - t) * same + t * below, 1e-14);
            assert_close(value, ((n + 1.0 - k) * higher[i] + (k + 1.0) * higher[i + 1]) / (n + 1.0), 1e-14);
            assert_close((at(degree, t + 1e-6)[i] - at(degree, t - 1e-6)[i]) / 2e-6, n * (below - same), 1e-7);
            binomial *= (n - k) / (k + 1.0);
        }
    }

    #[test]
    fn bspline_functions_obey_their_identities(
        degree in 1..7_usize,
        steps in prop::collection::vec(prop_oneof![1 => Just(0.0), 4 => 0.5..2.0], 20),
        share in 0.0..1.0,
    ) {
        let knots: Vec<f64> = steps.iter().scan(0.0, |sum, step| { *sum += step; Some(*sum) }).collect();
        let t = knots[degree] + share * (knots[19 - degree] - knots[degree]);
        let at = |degree, t| bspline(degree, &knots, t).unwrap();
        let (values, lower) = (at(degree, t), at(degree - 1, t));
        let mirrored = bspline(degree, &knots.iter().rev().map(|knot| -knot).collect::<Vec<_>>(), -t).unwrap();
        assert_close(values.iter().sum(), 1.0, 1e-14);
        for (i, &value) in values.iter().enumerate() {
            assert_eq!(value > 0.0, knots[i] < t && t < knots[i + degree + 1]);
            assert!(value >= 0.0);
            assert_close(value, mirrored[values.len() - 1 - i], 1e-14);
            let term = |i: usize| if lower[i] == 0.0 { 0.0 } else { lower[i] / (knots[i + degree] - knots[i]) };
            assert_close(value, (t - knots[i]) * term(i) + (knots[i + degree + 1] - t) * term(i + 1), 1e-14);
            let slope = (at(degree, t + 1e-6)[i] - at(degree, t - 1e-6)[i]) / 2e-6;
            assert_close(slope, degree as f64 * (term(i) - term(i + 1)), 1e-7);
        }
    }
}
