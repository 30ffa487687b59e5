//! Tubes, judged by rays against the true curve.

use std::f64::consts::TAU;

use loftsman::curve::{Bezier, Natural};
use loftsman::glam::{DAffine3, DVec2, DVec3};
use loftsman::style::{Color, Style};
use loftsman::{Camera, Curve};

use super::judge::*;

fn trefoil() -> Curve {
    let point = |t: f64| DVec3::new(t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin());
    Natural::through((0..24).map(|i| point(f64::from(i) * TAU / 24.0) * 20.0)).closed().build().unwrap()
}

#[test]
fn a_tube_fills_its_radius_and_has_round_ends() {
    let mut easel = Easel::new();
    let side = Camera::orthographic([1.0, 0.3, 0.2], [0.0; 3], 160.0);
    let curves = [
        ("knot", trefoil()),
        ("corner", polyline([[-50., 0., 0.], [0., 40., 30.], [0., -40., 0.]])),
        ("ball", polyline([[3.0, 4.0]])),
    ];
    for (case, curve) in &curves {
        for (camera, opacity) in [(flat(), 1.0), (side, 1.0), (side, 0.5)] {
            let picture = easel.draw(curve, &ink(2.0).radius(8.0).opacity(opacity), &camera);
            Truth::of([curve], &picture.view, 16.0).judge_translucent(&picture.image, opacity.into(), case);
        }
    }
    let end_on = polyline([[0.0, 0.0, -50.0], [0.0, 0.0, 50.0]]);
    assert_within(total_ink(&easel.draw(&end_on, &ink(2.0).radius(20.0), &flat()).image), TAU * 200.0, 0.01, "end on");

    let dashed = easel.draw(&polyline([[-80.0, 0.0], [70.0, 0.0]]), &ink(2.0).radius(5.0).dash([20.0]), &flat()).image;
    assert_within(total_ink(&dashed), 4.0 * (200.0 + TAU * 12.5), 0.01, "dashes");

    let handle = easel.0.renderer_mut().insert(&end_on, &ink(2.0).radius(10.0)).unwrap();
    easel.0.renderer_mut().set_transform(handle, DAffine3::from_scale(DVec3::splat(2.0))).unwrap();
    assert_within(total_ink(&easel.shoot(&flat()).image), TAU * 200.0, 0.01, "scaled");
}

#[test]
fn a_tube_is_true_in_a_wide_perspective_and_past_the_eye() {
    let (radius, eye) = (7.0, DVec3::new(20.0, 10.0, 55.0));
    let passing = polyline([DVec3::new(-30.0, 0.0, -20.0), eye * 1.6 + DVec3::new(18.0, -12.0, 0.0)]);
    let mut easel = Easel::new();
    for curve in [trefoil(), passing] {
        let picture = easel.draw(&curve, &ink(2.0).radius(radius), &Camera::perspective(eye, [0.0; 3], 90.0));
        let samples: Vec<_> =
            (0..=600).map(|i| curve.point(f64::from(i) * curve.domain().end() / 600.0) - eye).collect();
        let world_from_clip = picture.view.clip_from_world().inverse();
        for (index, pixel) in picture.image.pixels().iter().enumerate() {
            let clip = center_of(index) / DVec2::from(SIZE.map(f64::from)) * 2.0;
            let ray = (world_from_clip.project_point3(clip.extend(0.5)) - eye).normalize();
            // At 90°, a pixel is at most an 80th of the distance.
            let outside = |point: &DVec3| (point.cross(ray).length() - radius) * 80.0 / point.dot(ray);
            let pixels = samples.iter().filter(|point| point.dot(ray) > 0.0).map(outside).fold(f64::MAX, f64::min);
            let expected = if pixels < 0.0 { 255 } else { 0 };
            assert!(pixels.abs() < 1.0 || pixel[3] == expected, "{pixel:?} at {}, {pixels} px out", center_of(index));
        }
    }
}

#[test]
fn a_ring_is_shaded_smoothly_all_the_way_round() {
    let ring = Bezier::circle([0.0, 0.0], 55.0).build().unwrap();
    let image = Easel::new().draw(&ring, &Style::new(Color::hex(0xc0c0c0)).radius(20.0), &flat()).image;
    let inside = |index: usize| (center_of(index).length() - 55.0).abs() < 15.0;
    let shade = |index: usize| i32::from(image.pixels()[index][0]);
    let shades = || (0..image.pixels().len()).filter(|&index| inside(index));
    // A facet or a seam would show as a kink in the shading.
    for (index, step) in shades().flat_map(|index| [(index, 1), (index, SIZE[0] as usize)]) {
        let kink = shade(index - step) - 2 * shade(index) + shade(index + step);
        assert!(kink.abs() <= 9, "{kink} at {}", center_of(index));
    }
    assert!(shades().map(shade).max().unwrap() - shades().map(shade).min().unwrap() > 60, "it is not lit");
}

#[test]
fn a_tube_thinner_than_a_pixel_is_a_line() {
    let mut easel = Easel::new();
    let line = polyline([[-80.0, -30.0], [80.0, 25.0]]);
    let mut drawn = |style: Style| total_ink(&easel.draw(&line, &style, &flat()).image);
    assert_within(drawn(ink(2.0).radius(1e-4)), 170.0, 0.03, "a pixel wide");
    assert_within(drawn(ink(0.0).radius(0.2)), 0.4 * 170.0, 0.03, "fading");
}
