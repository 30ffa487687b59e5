//! Particular keys, with answers worked out by hand, and keys that make no track.

use std::f64::consts::PI;

use loftsman::glam::{DQuat, DVec2, DVec3, DVec4, Vec4};
use loftsman::track::Interpolation::{self, BSpline, Bezier, Linear, Monotone, Nearest, Step};
use loftsman::track::{Keys, Track, TrackError};

use super::{Dice, INTERPOLATIONS, sweep};

fn numbers(interpolation: Interpolation, keys: &[(f64, f64)]) -> Keys<f64> {
    Keys::new(keys.iter().map(|key| key.0), keys.iter().map(|key| key.1)).interpolation(interpolation)
}

#[test]
fn hermite_tangents_are_per_unit_of_time() {
    let track = Keys::new([0.0, 4.0], [0.0, 0.0]).tangents([1.0, 0.0]).build().unwrap();
    assert_eq!(track.sample(2.0), 0.5);
    assert_eq!(track.derivative(0.0, 1), Ok(1.0));
    assert_eq!((track.derivative(2.0, 4), track.derivative(5.0, 1)), (Ok(0.0), Ok(0.0)));
}

#[test]
fn broken_tangents_make_a_bounce() {
    let keys = Keys::new([0.0, 1.0, 2.0], [1.0, 0.0, 1.0]).broken_tangents([0.0, -2.0, 0.0], [0.0, 2.0, 0.0]);
    let track = keys.build().unwrap();
    for time in sweep(&track, 20) {
        let free_fall = 1.0 - time.min(2.0 - time).powi(2);
        assert!((track.sample(time) - free_fall).abs() < 1e-15);
    }
}

#[test]
fn a_monotone_track_stays_between_its_keys_beside_a_cliff() {
    let keys = [(0.0, 0.0), (10.0, 0.1), (10.2, 9.0), (30.0, 9.1)];
    let track = numbers(Monotone, &keys).build().unwrap();
    for &[(from, low), (to, high)] in keys.array_windows() {
        assert!((0..=1000).all(|i| (low..=high).contains(&track.sample(from + (to - from) * f64::from(i) / 1000.0))));
    }
}

#[test]
fn cubic_rotations_have_unit_length_through_half_a_turn_and_a_whole_one() {
    for end in [DQuat::from_rotation_z(PI), -DQuat::IDENTITY] {
        let keys = || Keys::new([0.0, 1.0], [DQuat::IDENTITY, end]);
        let still = [DQuat::from_array([0.0; 4]); 2];
        for keys in [keys(), keys().interpolation(Interpolation::Natural), keys().tangents(still)] {
            let track = keys.build().unwrap();
            assert!(sweep(&track, 100).all(|time| (track.sample(time).length() - 1.0).abs() < 1e-15));
            assert!(track.bounds().max.cmple(DVec3::splat(1.5)).all());
        }
    }
}

#[test]
fn hermite_rotations_are_the_normalised_cubics_of_gltf() {
    let (from, to) = (DVec4::new(0.0, 0.6, 0.0, 0.8), DVec4::new(0.8, 0.0, 0.0, -0.6));
    let (leaving, arriving) = (DVec4::new(0.1, 0.2, 0.3, 0.4), DVec4::new(-0.5, 0.0, 0.2, 0.1));
    let pair = |a, b| [a, b].map(DQuat::from_vec4);
    let keys =
        Keys::new([1.0, 3.0], pair(from, to)).broken_tangents(pair(DVec4::ONE, arriving), pair(leaving, DVec4::ONE));
    // The four Hermite functions at a quarter, in 64ths; the tangents are scaled by the span's 2 seconds.
    let expected = (54.0 * from + 9.0 * 2.0 * leaving + 10.0 * to - 3.0 * 2.0 * arriving).normalize();
    assert!(DVec4::from(keys.build().unwrap().sample(1.5)).abs_diff_eq(expected, 1e-15));
}

#[test]
fn a_loop_of_rotations_can_spin_for_ever() {
    let thirds = [0.0, 1.0, 2.0].map(|third| DQuat::from_rotation_y(third * 2.0 * PI / 3.0));
    let track = Keys::new([0.0, 1.0, 2.0], thirds).interpolation(Linear).period(3.0).build().unwrap();
    for time in [-4.2, 0.3, 2.5, 2.99, 3.01, 100.7] {
        assert!(track.sample(time).dot(DQuat::from_rotation_y(time * 2.0 * PI / 3.0)).abs() > 1.0 - 1e-14);
    }
}

#[test]
fn steps_change_exactly_at_their_times() {
    let keys = [(0.0, 1.0), (1.0, 2.0), (3.0, 5.0)];
    let (step, nearest) = (numbers(Step, &keys).build().unwrap(), numbers(Nearest, &keys).build().unwrap());
    assert_eq!([-1.0, 1.0_f64.next_down(), 1.0, 2.9, 3.0, 9.0].map(|t| step.sample(t)), [1.0, 1.0, 2.0, 2.0, 5.0, 5.0]);
    assert_eq!([0.5, 0.51, 2.0, 2.01, f64::NAN].map(|t| nearest.sample(t)), [1.0, 2.0, 2.0, 5.0, 1.0]);
    assert_eq!((nearest.span_count(), nearest.span_domain(1)), (2, 1.0..=3.0));
    assert!((step.graph()[0].length() - (3.0 + 4.0)).abs() < 1e-9, "treads and risers");
}

#[test]
fn one_key_is_a_constant_and_two_are_enough_for_a_loop() {
    for (name, interpolation) in INTERPOLATIONS {
        let track = Dice::new(1).track(interpolation, &[2.0], false, |_| DVec2::ONE);
        assert_eq!([0.0, 2.0, 5.0].map(|time| track.sample(time)), [DVec2::ONE; 3], "{name}");
        assert_eq!((track.derivative(2.0, 1), track.graph().len()), (Ok(DVec2::ZERO), 2), "{name}");
        for times in [&[2.0][..], &[2.0, 3.0]] {
            if interpolation != Interpolation::Hermite && (interpolation != Bezier || times.len() == 1) {
                let track = Dice::new(1).track(interpolation, times, true, |_| 7.0);
                assert!(sweep(&track, 9).all(|time| (track.sample(time + 30.0) - 7.0_f64).abs() < 1e-14), "{name}");
            }
        }
    }
}

#[test]
fn a_last_key_one_period_on_is_the_first_again() {
    let implied = numbers(Interpolation::Natural, &[(0.1, 0.0), (0.2, 2.0), (0.35, 1.0)]).period(0.3).build().unwrap();
    let spelt = numbers(Interpolation::Natural, &[(0.1, 0.0), (0.2, 2.0), (0.35, 1.0), (0.4, 0.0)]).period(0.3);
    let spelt = spelt.build().unwrap();
    assert!(sweep(&implied, 30).all(|time| (implied.sample(time) - spelt.sample(time)).abs() < 1e-13));
}

#[test]
fn handles_are_held_within_their_span() {
    let track =
        |handles: [(f64, f64); 2]| numbers(Bezier, &[(0.0, 0.0), handles[0], handles[1], (1.0, 1.0)]).build().unwrap();
    let same = |a: Track<f64>, b: Track<f64>| sweep(&a, 50).all(|time| (a.sample(time) - b.sample(time)).abs() < 1e-9);
    assert!(same(track([(4.0, 2.0), (0.5, 1.0)]), track([(1.0, 0.5), (0.5, 1.0)])), "a long handle keeps its slope");
    assert!(same(track([(-3.0, 0.4), (0.5, 1.0)]), track([(0.0, 0.4), (0.5, 1.0)])), "a backward one stands upright");
    assert!(matches!(track([(0.0, 0.4), (0.5, 1.0)]).derivative(0.0, 1), Err(TrackError::NoDerivative { .. })));
    // With a handle of no length, the track sets off towards the other one.
    assert!((track([(0.0, 0.0), (0.5, 1.0)]).derivative(0.0, 1).unwrap() - 2.0).abs() < 1e-12);
}

#[test]
fn bounds_include_the_overshoot() {
    let track = Keys::new([0.0, 1.0], [DVec2::X; 2]).tangents([DVec2::Y * 4.0, DVec2::Y * -4.0]).build().unwrap();
    let bounds = track.bounds();
    assert!(bounds.min.abs_diff_eq(DVec3::X, 1e-14) && bounds.max.abs_diff_eq(DVec3::new(1.0, 1.0, 0.0), 1e-14));
}

#[test]
fn four_numbers_may_be_f32() {
    let fade = Keys::new([0.0, 2.0], [Vec4::ZERO, Vec4::new(1.0, 2.0, 3.0, 4.0)]).interpolation(Linear);
    assert_eq!(fade.build().unwrap().sample(0.5), Vec4::new(0.25, 0.5, 0.75, 1.0));
}

#[test]
fn a_spline_that_overflows_is_reported_by_its_time() {
    for interpolation in [Interpolation::CatmullRom, Interpolation::KochanekBartels, Interpolation::Natural] {
        let keys = numbers(interpolation, &[(0.0, 0.0), (1e-100, 1e50), (1e50, 0.0)]);
        assert!(matches!(keys.build(), Err(TrackError::TooSteep { time: 1e-100, .. })));
    }
}

#[test]
fn bad_keys_name_their_place() {
    let two = |interpolation| numbers(interpolation, &[(0.0, 0.0), (1.0, 1.0)]);
    let cases = [
        (numbers(Linear, &[]), "times"),
        (Keys::new([0.0, 1.0], [0.0]), "values"),
        (numbers(Linear, &[(0.0, 0.0), (1.0, f64::NAN)]), "values[1]"),
        (numbers(Linear, &[(0.0, 0.0), (f64::INFINITY, 0.0)]), "times[1]"),
        (numbers(Step, &[(0.0, 0.0), (1.0, 0.0), (1.0, 0.0)]), "times[2]"),
        (numbers(BSpline, &[(2.0, 0.0), (3.0, 0.0), (1.0, 0.0)]), "times[2]"),
        (numbers(Monotone, &[(0.0, 0.0), (1e-300, 1e50), (1.0, 0.0)]), "values"),
        (two(Bezier), "times"),
        (two(Linear).period(0.5), "period"),
        (two(Linear).period(f64::NAN), "period"),
        (two(Linear).period(1.0), "values[1]"),
        (two(Interpolation::Hermite), "tangents"),
        (two(Linear).broken_tangents([0.0; 2], [0.0; 3]), "tangents_out"),
        (two(Linear).bias(1.0).interpolation(Step), "bias"),
        (two(Linear).tension([0.0; 3]), "tension"),
        (two(Linear).continuity([0.0, f64::NAN]), "continuity[1]"),
    ];
    for (keys, path) in cases {
        let error = keys.build().unwrap_err();
        assert_eq!(error.path(), path, "{error}");
    }
    let nothing = Keys::new([0.0], [DQuat::from_array([0.0; 4])]).build();
    assert!(matches!(nothing, Err(TrackError::ZeroRotation { index: 0, .. })));
}
