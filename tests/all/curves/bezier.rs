//! Bézier spans, with and without weights.

use std::f64::consts::{PI, TAU};

use loftsman::basis::bernstein;
use loftsman::curve::{Bezier, BezierSpan, CurveError};
use loftsman::glam::{DAffine3, DVec3};
use proptest::prelude::*;

use super::specimens::{point, points, seeded, tangle};
use super::{assert_close, assert_near, sweep};

fn span() -> impl Strategy<Value = BezierSpan> {
    (points(2..12), prop::option::of(prop::collection::vec(0.2..5.0, 12))).prop_map(|(points, weights)| match weights {
        Some(weights) => BezierSpan::rational(&points, weights.into_iter().take(points.len())).unwrap(),
        None => BezierSpan::new(points).unwrap(),
    })
}

fn weights(span: &BezierSpan) -> Vec<f64> {
    span.weights().map_or(vec![1.0; span.points().len()], <[f64]>::to_vec)
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn de_casteljau_gives_the_bernstein_sum(span in span(), t in 0.0..1.0) {
        let basis = bernstein(span.degree(), t).unwrap();
        let blend: Vec<f64> = basis.iter().zip(weights(&span)).map(|(b, w)| b * w).collect();
        let sum: DVec3 = span.points().iter().zip(&blend).map(|(p, b)| *p * *b).sum();
        let expected = sum / blend.iter().sum::<f64>();
        assert_near(span.point(t), expected, 1e-13);
        let levels = span.levels(t);
        assert!(levels.iter().map(Vec::len).eq((1..=span.degree() + 1).rev()));
        assert_near(levels[span.degree()][0], expected, 1e-13);
    }

    #[test]
    fn the_ends_follow_the_polygon(span in span()) {
        let (p, w, n) = (span.points(), weights(&span), span.degree());
        assert_eq!((span.point(0.0), span.point(1.0)), (p[0], p[n]));
        assert_near(span.derivative(0.0, 1), n as f64 * w[1] / w[0] * (p[1] - p[0]), 1e-10);
        assert_near(span.derivative(1.0, 1), n as f64 * w[n - 1] / w[n] * (p[n] - p[n - 1]), 1e-10);
    }

    #[test]
    fn splitting_reversing_and_elevating_keep_the_shape(
        span in span(),
        [cut, other, t] in prop::array::uniform3(0.0..1.0),
    ) {
        let (left, right) = span.split(cut);
        assert_near(left.point(t), span.point(t * cut), 1e-12);
        assert_near(right.point(t), span.point(cut + t * (1.0 - cut)), 1e-12);
        assert_near(span.trimmed(cut..=other).point(t), span.point(cut + t * (other - cut)), 1e-12);
        assert_near(span.reversed().point(1.0 - t), span.point(t), 1e-12);
        let elevated = span.elevated().unwrap();
        assert_eq!(elevated.degree(), span.degree() + 1);
        assert_near(elevated.point(t), span.point(t), 1e-12);
    }

    #[test]
    fn each_derivative_is_the_slope_of_the_one_before(span in span(), t in 0.01..0.99, order in 1..6_usize) {
        let slope = (span.derivative(t + 1e-6, order - 1) - span.derivative(t - 1e-6, order - 1)) / 2e-6;
        assert_near(span.derivative(t, order), slope, 1e-6 * (1.0 + slope.length()));
        assert_eq!(span.hodograph().is_some(), span.weights().is_none());
        span.hodograph().inspect(|hodograph| assert_near(hodograph.point(t), span.derivative(t, 1), 1e-12));
    }

    #[test]
    fn an_affine_map_of_the_points_maps_the_curve(span in span(), columns in points(4), t in 0.0..1.0) {
        let map = DAffine3::from_cols(columns[0], columns[1], columns[2], columns[3]);
        let points = span.points().iter().map(|point| map.transform_point3(*point));
        let mapped = BezierSpan::rational(points, weights(&span)).unwrap();
        assert_near(mapped.point(t), map.transform_point3(span.point(t)), 1e-11);
    }

    #[test]
    fn no_plane_is_crossed_more_often_than_by_the_polygon(span in span(), normal in point(), offset in -30.0..30.0) {
        let sides = |points: &[DVec3]| points.iter().map(|point| point.dot(normal) > offset).collect::<Vec<_>>();
        let crossings = |points: &[DVec3]| sides(points).windows(2).filter(|pair| pair[0] != pair[1]).count();
        let samples: Vec<_> = (0..=100).map(|step| span.point(f64::from(step) / 100.0)).collect();
        assert!(crossings(&samples) <= crossings(span.points()));
        let highest = span.points().iter().map(|point| point.dot(normal)).fold(f64::MIN, f64::max);
        assert!(samples.iter().all(|point| point.dot(normal) <= highest + 1e-12), "the curve leaves its hull");
    }

    #[test]
    fn a_continuation_is_exactly_as_smooth_as_asked(v in points(4), rest in points(3), order in 0..3_usize) {
        let first = BezierSpan::new(&v).unwrap();
        let second = first.continued(order, &rest[order..]).unwrap();
        let expected = [v[3], 2.0 * v[3] - v[2], v[1] - 4.0 * v[2] + 4.0 * v[3]];
        (0..=order).for_each(|i| assert_near(second.points()[i], expected[i], 1e-13));
        assert_eq!(Bezier::from_spans([first, second]).build().unwrap().continuity().parametric, order as i8);
    }
}

#[test]
fn one_quintic_is_a_whole_circle() {
    let points = [[0.0, 0.0], [4.0, 0.0], [2.0, 4.0], [-2.0, 4.0], [-4.0, 0.0], [0.0, 0.0]];
    let circle = Bezier::new(points).weights([5.0, 1.0, 1.0, 1.0, 1.0, 5.0]).closed().build().unwrap();
    for t in sweep(&circle, 50) {
        assert_close(circle.point(t).distance(DVec3::Y), 1.0, 1e-14);
        assert_close(circle.curvature(t), 1.0, 1e-12);
    }
    assert_close(circle.length(), TAU, 1e-11);
    assert_eq!(circle.continuity().geometric, 2);
}

#[test]
fn arcs_run_between_their_angles_either_way() {
    for (from, to, spans) in [(0.0, PI, 2), (0.3, 0.4, 1), (2.0, -3.0, 4), (1.0, 1.0 + TAU, 4)] {
        let arc = Bezier::arc([1.0, 2.0, 3.0], DVec3::Y * 2.0, DVec3::Z * 2.0, from..=to).build().unwrap();
        let on_arc = |angle: f64| [1.0, 2.0 + 2.0 * angle.cos(), 3.0 + 2.0 * angle.sin()];
        assert_eq!((arc.span_count(), arc.is_closed()), (spans, to - from > 6.0));
        for (step, t) in arc.even(9).enumerate() {
            assert_near(arc.point(t), on_arc(from + (to - from) * step as f64 / 8.0), 1e-11);
        }
    }
    assert!(Bezier::arc(DVec3::ZERO, DVec3::X, DVec3::Y, 0.0..=f64::NAN).build().is_err());
}

#[test]
fn a_chain_keeps_gaps_and_mixes_degrees() {
    let points = tangle(9);
    let spans = [
        BezierSpan::new(&points[..2]).unwrap(),
        BezierSpan::rational(&points[1..4], [2.0, 1.0, 3.0]).unwrap(),
        BezierSpan::new(&points[5..]).unwrap(),
    ];
    let chain = Bezier::from_spans(spans.clone()).times([1.0, 2.0, 4.0, 8.0]).build().unwrap();
    for (span, t) in spans.iter().zip([1.25, 2.5, 5.0]) {
        assert_near(chain.point(t), span.point(0.25), 1e-14);
    }
    assert_eq!([1, 2].map(|joint| chain.continuity_at(joint).unwrap().parametric), [0, -1]);
    let at_gap: Vec<_> =
        chain.flatten(0.1).unwrap().filter(|sample| sample.t == 4.0).map(|sample| sample.point).collect();
    assert_eq!(at_gap, [points[3], points[5]]);
    assert!(matches!(
        Bezier::from_spans([]).build().unwrap_err(),
        CurveError::TooFewPoints { needed: 2, found: 0, .. }
    ));
}

#[test]
fn a_closed_chain_may_repeat_its_first_point_or_not() {
    let points = tangle(6);
    let wrapped = Bezier::new(&points).degree(3).closed().build().unwrap();
    let repeated = Bezier::new(points.iter().chain(&points[..1])).degree(3).closed().build().unwrap();
    assert!(wrapped.beziers().eq(repeated.beziers()));
    assert_eq!((wrapped.point(2.0), wrapped.point(3.0)), (points[0], points[3]));
}
