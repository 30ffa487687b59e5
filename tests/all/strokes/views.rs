//! Perspective, the near plane, deep zooms and distant places.

use loftsman::curve::{Bezier, Natural};
use loftsman::glam::{DAffine3, DVec3};
use loftsman::style::Color;
use loftsman::{Camera, Curve};

use super::judge::*;

#[test]
fn curves_that_pass_the_eye_keep_their_width() {
    let camera = Camera::perspective([0.0; 3], [0.0, 0.0, -5.0], 60.0);
    let curves = [
        ("towards the eye", polyline([[-1.0, 0.5, -6.0], [0.5, -0.4, 4.0]])),
        ("from the eye", polyline([[0.5, -0.4, 4.0], [-1.0, 0.5, -6.0]])),
        ("very long", polyline([[-1.0, -0.3, -1e4], [0.5, -0.3, 1e4]])),
        ("out and back", bezier([[-1.0, 0.5, -4.0], [-1.0, -1.0, 4.0], [1.0, -1.0, 4.0], [1.0, 0.5, -4.0]])),
        ("steep", bezier([[-0.02, -0.02, -0.05], [1.0, 0.0, -1.0], [-9.0, 9.0, -30.0], [20.0, 9.0, -60.0]])),
        (
            "round the eye",
            Bezier::arc([0.0, -0.5, -1.0], [2.0, 0.0, 0.0], [0.0, 0.5, -3.0], 0.0..=6.0).build().unwrap(),
        ),
    ];
    let mut easel = Easel::new();
    for (case, curve) in curves {
        easel.check(&curve, &camera, case);
    }
}

#[test]
fn place_and_scale_make_no_difference() {
    let circle = |center: DVec3, radius: f64| Bezier::circle(center, radius).build().unwrap();
    let mut easel = Easel::new();
    let near = easel.draw(&circle(DVec3::ZERO, 0.1), &ink(3.0), &above([0.0; 2], 0.25)).image;
    let far = DVec3::new(5e6, 5e6, 0.0);
    let mut assert_same = |curves: &[Curve], transform, camera: Camera, case: &str| {
        let handle = easel.0.renderer_mut().insert(curves, &ink(3.0)).unwrap();
        easel.0.renderer_mut().set_transform(handle, transform).unwrap();
        let difference = greatest_difference(&near, &easel.shoot(&camera).image);
        assert!(difference <= 1, "{case}: {difference}");
        easel.0.renderer_mut().remove(handle).unwrap();
    };
    assert_same(&[circle(far, 0.1)], DAffine3::IDENTITY, above(far, 0.25), "far away");
    assert_same(&[circle(-far, 0.1), circle(far, 0.1)], DAffine3::IDENTITY, above(far, 0.25), "far apart");
    assert_same(
        &[circle(-far, 0.05)],
        DAffine3::from_translation(3.0 * far) * DAffine3::from_scale(DVec3::splat(2.0)),
        above(far, 0.25),
        "moved",
    );
    for scale in [1e-12, 1e15] {
        let camera = Camera::orthographic(DVec3::Z * scale, DVec3::ZERO, 0.25 * scale);
        assert_same(&[circle(DVec3::ZERO, 0.1 * scale)], DAffine3::IDENTITY, camera, "scaled");
    }
}

#[test]
fn one_span_is_cut_down_at_any_zoom() {
    let twisted = [[-1.0, -0.7, 0.3], [0.1, 2.0, -1.0], [0.3, -2.0, 0.7], [1.0, 0.9, 0.1]];
    let curves = [
        ("line", polyline([twisted[0], twisted[3]])),
        ("cubic", bezier(twisted)),
        ("rational", Bezier::new(twisted).weights([1.0, 3.0, 0.3, 1.0]).build().unwrap()),
        ("degree 7", bezier(twisted.iter().chain(&twisted))),
    ];
    let mut easel = Easel::new();
    for (case, curve) in &curves {
        let (target, back) = (curve.point(0.3), DVec3::new(0.3, 0.4, 1.0));
        for zoom in [1e1, 1e4, 1e7] {
            for camera in [
                Camera::orthographic(target + back, target, 2.0 / zoom),
                Camera::perspective(target + back * 3.0 / zoom, target, 40.0),
            ] {
                easel.check(curve, &camera, &format!("{case}, {zoom} times, {:?}", camera.projection));
                assert!(easel.draw(curve, &ink(2.0), &camera).stats.triangles < 400, "{case}, {zoom} times");
            }
        }
    }
}

#[test]
fn ten_thousand_spans_zoomed_ten_thousand_times_are_smooth_and_less_work() {
    let curve =
        Natural::through((0..=10_000).map(|i| [f64::from(i), (f64::from(i) * 1.7).sin() * 0.3])).build().unwrap();
    let mut easel = Easel::new();
    let whole = easel.draw(&curve, &ink(2.0), &above([5000.0, 0.0], 8100.0)).stats;
    assert_eq!((whole.spans_drawn, whole.spans_culled), (10_000, 0));
    let close = above([9876.5, 0.0], 0.81);
    easel.check(&curve, &close, "zoomed in");
    let zoomed = easel.draw(&curve, &ink(2.0), &close).stats;
    assert!(zoomed.spans_drawn <= 3 && zoomed.spans_drawn + zoomed.spans_culled == 10_000, "{zoomed:?}");
    assert!(zoomed.triangles < whole.triangles.min(100), "{zoomed:?}");
}

#[test]
fn the_tolerance_is_kept_and_not_wasted() {
    let circle = Bezier::circle([0.0, 0.0], 70.0).build().unwrap();
    let mut easel = Easel::new();
    easel.0.renderer_mut().insert(&circle, &ink(4.0)).unwrap();
    for tolerance in [0.02, 0.25, 2.0] {
        let view = easel.0.renderer().view(&flat(), SIZE).unwrap().tolerance(tolerance);
        let image = easel.0.render_view(&view, Color::TRANSPARENT).unwrap();
        // A soft edge tells how far from the drawn centre line its pixel is, to within 0.15 px.
        for (index, pixel) in image.pixels().iter().enumerate().filter(|(_, pixel)| (1..255).contains(&pixel[3])) {
            let error = (center_of(index).length() - 70.0).abs() - (2.5 - f64::from(pixel[3]) / 255.0);
            assert!(error.abs() <= tolerance + 0.15, "tolerance {tolerance}: {error} at {}", center_of(index));
        }
        let fewest = std::f64::consts::PI / (1.0 - tolerance / 70.0).acos();
        let segments = easel.0.renderer().stats().triangles as f64 / 2.0;
        assert!((fewest..2.0 * fewest + 4.0).contains(&segments), "tolerance {tolerance}: {segments} for {fewest}");
    }
}

#[test]
fn random_curves_are_true_from_random_places() {
    let mut roll = dice();
    let mut easel = Easel::new();
    for case in 0..120 {
        let degree = [1, 2, 3, 3, 3, 5, 9][roll(7)];
        let count = degree * (1 + roll(3)) + 1;
        let mut point = || DVec3::from_array([0; 3].map(|_| roll(2001) as f64 / 1000.0 - 1.0));
        let (back, points) = (point().normalize(), (0..count).map(|_| point()).collect::<Vec<_>>());
        let weights: Vec<_> =
            (0..count).map(|_| if case % 3 == 0 { 0.2 + roll(50) as f64 / 10.0 } else { 1.0 }).collect();
        let curve = Bezier::new(points).degree(degree).weights(weights).build().unwrap();
        let (target, distance) = (curve.point(0.4), [0.05, 0.5, 3.0][roll(3)]);
        let camera = match roll(2) {
            0 => Camera::perspective(target + back * distance, target, 50.0),
            _ => Camera::orthographic(target + back, target, distance),
        };
        let (width, opacity) = [(1.5, 0.5), (5.0, 1.0), (17.0, 1.0), (17.0, 0.5)][roll(4)];
        let picture = easel.draw(&curve, &ink(width).opacity(opacity), &camera);
        Truth::of([&curve], &picture.view, width).judge_translucent(
            &picture.image,
            opacity.into(),
            &format!("case {case}"),
        );
    }
}
