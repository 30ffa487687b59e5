//! Batch evaluation gives what evaluating one point at a time does.

use loftsman::curve::{Bezier, CatmullRom, Curve, CurveError, Linear, Sampler};
use loftsman::glam::{DVec3, Vec3};

use super::assert_near;
use super::specimens::{families, tangle};

#[track_caller]
fn compare(curves: &[Curve], steps: usize, order: usize) {
    let sampler = Sampler::per_span(steps).derivative(order);
    let of_curve = |curve: &Curve| sampler.parameters(curve).map(|t| curve.derivative(t, order)).collect::<Vec<_>>();
    let expected: Vec<DVec3> = curves.iter().flat_map(of_curve).collect();
    let (mut double, mut single) = (vec![DVec3::NAN; expected.len()], vec![Vec3::NAN; expected.len()]);
    sampler.fill_all(curves, &mut double).unwrap();
    sampler.fill_all(curves, &mut single).unwrap();
    let size = expected.iter().map(|value| value.length()).fold(1.0, f64::max);
    for ((double, single), expected) in double.into_iter().zip(single).zip(expected) {
        assert_near(double, expected, 1e-11 * size);
        assert_near(single, expected, 2e-6 * size);
    }
}

#[test]
fn every_family_order_and_remainder() {
    let high = Bezier::new(tangle(32)).weights((1..=32).map(f64::from)).build().unwrap();
    for curve in families().iter().map(|family| (family.build)(&tangle(16)).unwrap()).chain([high]) {
        for (steps, order) in [(1, 0), (3, 0), (16, 0), (21, 0), (9, 1), (5, 2), (2, 3), (2, 4)] {
            compare(std::slice::from_ref(&curve), steps, order);
        }
    }
}

#[test]
fn chunks_may_end_anywhere() {
    let points = tangle(9000);
    let strands = |length| points.chunks(length).map(|strand| CatmullRom::through(strand).build().unwrap());
    compare(&strands(9000).collect::<Vec<_>>(), 11, 0);
    compare(&strands(8).collect::<Vec<_>>(), 13, 1);
    compare(&strands(2).take(3).collect::<Vec<_>>(), 32_767, 0);
    compare(&strands(2).take(3).collect::<Vec<_>>(), 32_768, 0);
    compare(&[], 4, 0);
}

#[test]
fn parameters_take_equal_steps_in_each_span() {
    let curve = Linear::through(tangle(3)).times([1.0, 2.0, 6.0]).build().unwrap();
    assert!(Sampler::per_span(2).parameters(&curve).eq([1.0, 1.5, 2.0, 4.0, 6.0]));
}

#[test]
fn bad_requests_are_errors_and_huge_values_saturate() {
    let curve = Linear::through([[-1e90, 0.0], [1e90, 2.0]]).build().unwrap();
    let mut out = [Vec3::NAN; 3];
    let too_short = Sampler::per_span(4).fill(&curve, &mut out);
    assert!(matches!(too_short, Err(CurveError::Count { key: "samples", expected: 5, found: 3, .. })));
    assert_eq!(Sampler::per_span(0).fill(&curve, &mut out[..1]).unwrap_err().path(), "steps");
    assert!(Sampler::per_span(usize::MAX).fill(&curve, &mut out).is_err());
    Sampler::per_span(2).fill(&curve, &mut out).unwrap();
    assert_eq!(out, [Vec3::new(f32::MIN, 0.0, 0.0), Vec3::Y, Vec3::new(f32::MAX, 2.0, 0.0)]);
}
