//! Small inputs that spline software tends to get wrong.

use std::f64::consts::FRAC_1_SQRT_2;

use loftsman::Bounds;
use loftsman::curve::*;
use loftsman::glam::DVec3;
use proptest::prelude::*;

use super::queries::{distance_to_segment, flatten_within};
use super::specimens::{families, seeded, tangle};
use super::{assert_close, assert_near, sweep};

/// Asks every question, also outside the domain, and wants a number for each.
#[track_caller]
fn assert_defined(curve: &Curve) {
    let frames = curve.frames();
    for t in sweep(curve, 4).chain([f64::NAN, f64::INFINITY, -1e300]) {
        let frame = frames.at(t);
        assert!([0, 1, 2, 7, usize::MAX].iter().all(|&order| curve.derivative(t, order).is_finite()), "{curve:?}");
        assert!([curve.tangent(t), frame.normal, frame.binormal].iter().all(|v| v.is_normalized()), "{curve:?}");
        assert!(curve.curvature(t) >= 0.0 && curve.distance_at(t) >= 0.0, "{curve:?}");
        assert!(curve.domain().contains(&curve.parameter_at(t)) && curve.closest(DVec3::splat(t)).point.is_finite());
    }
    assert!(curve.length().is_finite() && curve.bounds().size().is_finite() && curve.continuity().geometric >= -1);
    assert!(curve.flatten_by_ratio(0.1).unwrap().all(|sample| sample.point.is_finite()));
    assert!(!curve.convex_hull().vertices().is_empty());
    for sampler in (0..4).map(|order| Sampler::per_span(3).derivative(order)) {
        let mut samples = vec![DVec3::NAN; sampler.count(curve)];
        sampler.fill(curve, &mut samples).unwrap();
        assert!(samples.iter().all(|sample| sample.is_finite()), "{sampler:?} {curve:?}");
    }
}

#[test]
fn repeated_points_are_merged() {
    for spacing in [Spacing::Chordal, Spacing::Centripetal] {
        let build = |points: &[[f64; 2]]| Natural::through(points).spacing(spacing);
        let plain = [[0.0, 0.0], [2.0, 1.0], [5.0, 0.0]];
        let repeated = [[0.0, 0.0], [2.0, 1.0], [2.0, 1.0], [5.0, 0.0]];
        let returning = [[0.0, 0.0], [2.0, 1.0], [2.000_000_000_000_001, 1.0], [5.0, 0.0], [0.0, 0.0]];
        let same = |a: Natural, b: Natural| a.build().unwrap().beziers().eq(b.build().unwrap().beziers());
        assert!(same(build(&repeated), build(&plain)));
        assert!(same(build(&returning).closed(), build(&plain).closed()));
        let doubled_ends = [plain[0], plain[0], plain[1], plain[2], plain[2]];
        assert!(same(build(&doubled_ends).ends(NaturalEnds::Guide), build(&plain)));
        let dot = build(&[[2.0, 1.0]; 4]).build().unwrap();
        assert_eq!((dot.span_count(), dot.length(), dot.point(0.5)), (1, 0.0, DVec3::new(2.0, 1.0, 0.0)));
    }
    for points in [[[0.0, 0.0], [2.0, 1.0], [2.0, 1.0], [5.0, 0.0]], [[2.0, 1.0]; 4]] {
        families()
            .iter()
            .filter_map(|family| (family.build)(&points.map(|[x, y]| DVec3::new(x, y, 0.0))).ok())
            .for_each(|curve| assert_defined(&curve));
    }
}

#[test]
fn a_merged_hermite_point_arrives_as_its_first_and_leaves_as_its_last() {
    let builder =
        Hermite::through([DVec3::ZERO, DVec3::X, DVec3::X, DVec3::ONE], [DVec3::X, DVec3::Y, DVec3::Z, DVec3::X]);
    let joint = builder.spacing(Spacing::Chordal).build().unwrap().tangents().nth(1).unwrap();
    assert_near(joint.arriving, DVec3::Y, 1e-15);
    assert_near(joint.leaving, DVec3::Z, 1e-15);
}

#[test]
fn few_points_give_a_curve_or_both_counts() {
    for (family, count) in families().iter().flat_map(|family| (0..4).map(move |count| (family, count))) {
        let points = tangle(count);
        match (family.build)(&points) {
            Ok(curve) => {
                assert_defined(&curve);
                if count == 2 && !family.name.contains("hermite") && !family.name.contains("Clamped(") {
                    let (from, to) = (points[0].lerp(points[1], -1.0), points[0].lerp(points[1], 2.0));
                    assert!(sweep(&curve, 9).all(|t| distance_to_segment(curve.point(t), from, to) < 1e-13));
                }
            }
            Err(CurveError::TooFewPoints { needed, found, .. }) => assert!(found == count && needed > count),
            Err(CurveError::PartialSpan { found, .. }) => assert_eq!(found, count),
            Err(error) => assert!(family.name.starts_with("repeated knots"), "{}: {error}", family.name),
        }
    }
    let line = [[0.0, 0.0], [4.0, 2.0]];
    for curve in [Natural::through(line).build(), CatmullRom::through(line).build(), BSpline::new(line).build()] {
        assert_near(curve.unwrap().point(0.25), [1.0, 0.5], 1e-15);
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (family, bad) in families().iter().zip([f64::NAN, f64::INFINITY, -1e200].into_iter().cycle()) {
        let mut points = tangle(16);
        points[5].y = bad;
        assert_eq!((family.build)(&points).unwrap_err().path(), "points[5]");
    }
    let p = tangle(4);
    let cases = [
        (Linear::through(&p).times([0.0, 1.0, 1.0, 2.0]).build(), "times[2]: must increase, but 1 follows 1"),
        (Linear::through(&p).closed().times([0.0, 1.0, 2.0, 3.0]).build(), "times: 5 are needed, but there are 4"),
        (Bezier::new(&p).weights([1.0, 0.0, 1.0, 1.0]).build(), "weights[1]: must be positive"),
        (BSpline::new(&p).weights([1.0, 1.0, 1.0, -2.0]).build(), "weights[3]: must be positive"),
        (BSpline::new(&p).knots([0.0, 1.0]).build(), "knots: 8 are needed, but there are 2"),
        (BSpline::new(&p).degree(1).knots([0.0, 1.0, 3.0, 2.0, 4.0, 5.0]).build(), "knots[3]: must increase"),
        (BSpline::new(&p).knots([1.0; 8]).build(), "knots: the domain"),
        (BSpline::new(&p).degree(1).closed().knots([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0]).build(), "knots[6]: a closed"),
        (BSpline::new(&p).degree(usize::MAX).build(), "degree: must be from 1 to 31"),
        (Bezier::new(&p).degree(0).build(), "degree: must be from 1 to 31, but is 0"),
        (Bezier::new(&p).degree(2).build(), "points: 4 do not make a whole number of spans, as 3 or 5 would"),
        (Bezier::new(tangle(33)).build(), "points: one span has at most 32"),
        (Hermite::through(&p, &p[1..]).build(), "tangents: 4 are needed, but there are 3"),
        (Cardinal::through(&p).tension(f64::NAN).build(), "tension: must be a finite number"),
        (KochanekBartels::through(&p).bias([0.0, f64::NAN, 0.0, 0.0]).build(), "bias[1]: must be a finite number"),
        (Natural::through(&p).closed().ends(NaturalEnds::Guide).build(), "ends: a closed curve has no ends"),
        (Natural::through(&p).times([0.0, 1e-320, 1.0, 2.0]).build(), "points: span 0 is too large"),
        (Matrix::new(&p, loftsman::basis::CubicBasis::BEZIER).step(0).build(), "step: must be from 1 to 4, but is 0"),
        (Linear::through(&p).build().unwrap().trimmed(1.0..=1.0), "range[1]: must be after the start"),
    ];
    for (result, start) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    let curve = Natural::through(&p).build().unwrap();
    assert!(
        [0.0, -1.0, f64::NAN, 1e-300]
            .iter()
            .all(|&bad| curve.flatten(bad).is_err() && curve.flatten_by_ratio(bad).is_err())
    );
}

#[test]
fn a_cardinal_spline_reaches_its_end_points() {
    let points = [[0.0, 0.0], [1.0, 3.0], [4.0, 3.0], [5.0, 0.0]];
    let curve = Cardinal::through(points).build().unwrap();
    assert_eq!(curve.span_count(), 3);
    sweep(&curve, 3).zip(points).for_each(|(t, point)| assert_near(curve.point(t), point, 0.0));
    assert_eq!((curve.point(9.0), curve.derivative(9.0, 1)), (curve.point(3.0), DVec3::ZERO));
}

#[test]
fn a_closed_natural_spline_at_uneven_times() {
    let builder = Natural::through([0.0, 2.0, -1.0, 1.0].map(|x| [x, 0.0])).times([0.0, 1.0, 3.0, 4.5, 8.0]);
    let curve = builder.closed().build().unwrap();
    for (t, x) in [(0.5, 1.146_761_41), (2.0, 0.739_351_11), (6.0, 0.460_129_06), (-2.0, 0.460_129_06)] {
        assert_close(curve.point(t).x, x, 5e-9);
    }
    assert_eq!(curve.continuity_at(0).unwrap().parametric, 2);
}

#[test]
fn a_clamped_bspline_ends_exactly_at_its_last_point() {
    let points = tangle(4);
    let builder = BSpline::new(&points).degree(2).knots([0.0, 0.0, 0.0, 2.0, 5.0, 5.0, 5.0]);
    assert_eq!(builder.clone().build().unwrap().point(5.0), points[3]);
    assert_eq!(builder.weights([0.3, 1.0, 2.0, 0.7]).build().unwrap().point(5.0), points[3]);
}

#[test]
fn knots_are_used_as_given_at_any_scale() {
    for (scale, offset) in [(1.0, 0.0), (1e-7, 0.0), (1.0, 1e6)] {
        let knot = |knot: i32| f64::from(knot) * scale + offset;
        let points = [[0.0, 0.0], [6.0, 12.0], [12.0, 12.0], [18.0, 0.0]];
        let curve = BSpline::new(points).knots((10..=17).map(knot)).build().unwrap();
        assert_eq!(curve.domain(), knot(13)..=knot(14));
        let expected = [[6.0, 10.0], [9.0, 11.5], [12.0, 10.0]];
        sweep(&curve, 2).zip(expected).for_each(|(t, point)| assert_near(curve.point(t), point, 1e-12));
    }
}

#[test]
fn a_rational_quadratic_is_a_circular_arc() {
    let arc = Bezier::new([[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]).weights([1.0, FRAC_1_SQRT_2, 1.0]).build().unwrap();
    sweep(&arc, 50).for_each(|t| assert_close(arc.point(t).length(), 2.0, 1e-15));
    assert_near(arc.derivative(0.0, 1), [0.0, 2.828_427], 5e-7);
}

#[test]
fn a_straight_curve_that_overshoots_is_followed_out() {
    let curve = Bezier::new([[0.0, 0.0], [10.0, 0.0], [2.0, 0.0]]).build().unwrap();
    assert_close(Bounds::of(flatten_within(&curve, 1e-4).iter().map(|sample| sample.point)).max.x, 50.0 / 9.0, 1e-4);
    assert_close(curve.bounds().max.x, 50.0 / 9.0, 1e-14);
}

#[test]
fn a_doubled_end_point_has_a_tangent() {
    let curve = Bezier::new([[0.0, 0.0], [0.0, 0.0], [10.0, 80.0], [60.0, 60.0]]).build().unwrap();
    let (reverse, direction) = (curve.reversed().unwrap(), DVec3::new(10.0, 80.0, 0.0).normalize());
    assert_near(curve.tangent(0.0), direction, 1e-15);
    assert_near(reverse.tangent(1.0), -direction, 1e-15);
    assert_eq!(flatten_within(&curve, 0.01).len(), flatten_within(&reverse, 0.01).len());
}

#[test]
fn a_cusp_takes_bounded_work() {
    let curve = Bezier::new([[0.0, 0.0], [4.0, 4.0], [0.0, 4.0], [4.0, 0.0]]).build().unwrap();
    assert!(flatten_within(&curve, 1e-3).len() < 200);
    assert!(curve.trimmed(0.0..=0.7).unwrap().flatten_by_ratio(1e-3).unwrap().count() < 200);
    assert_eq!((curve.tangent(0.5), curve.curvature(0.5), curve.bounds().max.y), (-DVec3::Y, f64::INFINITY, 3.0));
    assert_defined(&curve);
}

fn extreme() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![0.0, 0.0, 1.0, -1.0, 1.0 + 1e-15, 3.0, 5e6, 1e-320, -1e-160, 1e-90, 1e40, 1e100, -1e100])
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn extreme_points_give_numbers_or_errors(
        points in prop::collection::vec(prop::array::uniform3(extreme()).prop_map(DVec3::from_array), 4..9),
        family in any::<prop::sample::Index>(),
    ) {
        (family.get(&families()).build)(&points).iter().for_each(assert_defined);
    }

    #[test]
    fn extreme_weights_and_knots_give_numbers_or_errors(
        points in prop::collection::vec(prop::array::uniform2(extreme()), 5),
        weights in prop::collection::vec(prop::sample::select(vec![1e-50, 1e-9, 1.0, 1.0, 1e50]), 5),
        mut knots in prop::collection::vec(extreme(), 9),
    ) {
        knots.sort_by(f64::total_cmp);
        Natural::through(&points).times(knots.iter().step_by(2).copied()).build().iter().for_each(assert_defined);
        BSpline::new(&points).knots(knots).weights(weights).build().iter().for_each(assert_defined);
    }
}

#[test]
fn flattening_keeps_both_sides_of_a_gap() {
    let points = [[0.0, 0.0], [1.0, 3.0], [4.0, 3.0], [5.0, 0.0]];
    let curve = BSpline::new(points).degree(1).knots([0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).build().unwrap();
    let plain = |corner: Sample| (corner.t, corner.point.truncate().to_array());
    let expected: Vec<_> = [0.0, 1.0, 1.0, 2.0].into_iter().zip(points).collect();
    assert_eq!(curve.flatten(0.01).unwrap().map(plain).collect::<Vec<_>>(), expected);
    assert_eq!(curve.flatten_by_ratio(0.01).unwrap().map(plain).collect::<Vec<_>>(), expected);
}

#[test]
fn geometric_continuity_is_below_parametric_only_at_a_standstill() {
    let with_handles = |arriving: [f64; 2], leaving: [f64; 2]| {
        let points = [[-4.0, 0.0], [-3.0, 5.0], arriving, [0.0, 0.0], leaving, [3.0, 5.0], [4.0, 0.0]];
        Bezier::new(points).degree(3).build().unwrap().continuity().to_string()
    };
    assert_eq!(with_handles([-0.1, 0.0], [0.1, 1e-8]), "C1, G1");
    assert_eq!(with_handles([-0.1, 0.0], [0.1, 1e-6]), "C0, G0");
    assert_eq!(with_handles([0.0, 0.0], [0.0, 0.0]), "C1, G0");
    assert_eq!(with_handles([-1e-10, 0.0], [-1e-10, 0.0]), "C1, G0");

    for seed in 0..200 {
        let points = (0..4).map(|k| [f64::from(k), (f64::from(seed + k * k) * 1.7).sin() * 5.0]);
        let spline = Natural::through(points).build().unwrap();
        let rows = spline.beziers().flat_map(|span| span.points()[..3].to_vec()).chain([spline.point(3.0)]);
        let rounded = Bezier::new(rows.map(|point| point.as_vec3().as_dvec3())).degree(3).build().unwrap();
        let mut joints = (1..3).map(|joint| rounded.continuity_at(joint).unwrap());
        assert!(joints.all(|joint| joint.geometric >= joint.parametric), "{seed}");
    }
}
