//! Runs of short spans become single segments, and lose nothing that the tolerance keeps.

use std::f64::consts::TAU;

use loftsman::Camera;
use loftsman::curve::{Linear, Natural};
use loftsman::glam::{DVec2, DVec3};
use loftsman::style::{Cap, Color, Join, Style};

use super::judge::*;

#[test]
fn spans_of_a_thousandth_of_a_pixel_are_merged() {
    // Far from the middle of the image, where rounding is coarsest.
    let point = |share: f64| (DVec2::new(70.0, 50.0) + DVec2::from_angle(4.0 * share) * 15.0).extend(0.0);
    let points = || (0..=100_000).map(|i| point(f64::from(i) / 1e5));
    let mut easel = Easel::new();
    for curve in [polyline(points()), Natural::through(points()).build().unwrap()] {
        for style in [ink(1.5), ink(6.0).opacity(0.5), ink(6.0).radius(3.0)] {
            let picture = easel.draw(&curve, &style, &flat());
            let mut truth = Truth::blank(style.width);
            truth.trace(&point, &picture.view, [0.0, 1.0], 4);
            truth.judge_translucent(&picture.image, style.opacity.into(), &format!("{style:?}"));
            assert!(picture.stats.spans_drawn == 100_000 && picture.stats.triangles < 4000, "{:?}", picture.stats);
        }
    }
}

#[test]
fn merging_keeps_to_the_tolerance() {
    // Ripples of every height up to two pixels, in uneven steps of about a twentieth of a pixel.
    let point = |x: f64| DVec3::new(x, 0.3 * x + (x + 90.0) / 90.0 * (x / 2.0).sin(), 0.0);
    let places = (0..=3600).map(|i| f64::from(i) / 20.0 - 90.0).map(|x| x + 0.02 * (x * x).sin());
    let curve = polyline(places.map(point));
    let mut easel = Easel::new();
    easel.0.renderer_mut().insert(&curve, &ink(2.5)).unwrap();
    for tolerance in [0.05, 0.25, 1.0] {
        let view = easel.0.renderer().view(&flat(), SIZE).unwrap().tolerance(tolerance);
        let image = easel.0.render_view(&view, Color::TRANSPARENT).unwrap();
        // A soft edge tells how far from the drawn centre line its pixel is, to within 0.15 px.
        for (pixel, distance) in image.pixels().iter().zip(Truth::of([&curve], &view, 2.5).distances) {
            let drawn = 1.75 - f64::from(pixel[3]) / 255.0;
            let error = distance.clamp(0.75, 1.75) - drawn;
            assert!(error.abs() <= tolerance + 0.15, "tolerance {tolerance}: {error}");
        }
        let segments = easel.0.renderer().stats().triangles / 2;
        assert!(segments < 360, "tolerance {tolerance}: {segments}");
    }
}

#[test]
fn turning_back_along_the_same_line_is_not_merged_away() {
    let there_and_back = (0..2000).map(|i| [40.0 * (f64::from(i) / 300.0).sin(), 0.0]);
    let spike = (0..2000).map(|i| [f64::from(i) / 20.0 - 50.0, 3.0 * f64::from(i == 1001)]);
    let mut easel = Easel::new();
    easel.check(&polyline(there_and_back), &flat(), "there and back");
    let hairpins = (0..2000).map(|i| f64::from(i) / 10.0).map(|t| [60.0 - (t - 100.0).hypot(0.05), t / 20.0]);
    easel.check(&Natural::through(hairpins).build().unwrap(), &flat(), "hairpin");
    let curve = polyline(spike);
    let picture = easel.draw(&curve, &ink(5.0), &flat());
    Truth::of([&curve], &picture.view, 5.0).judge(&picture.image, "spike");
}

/// Spans are merged in blocks of 128, so these put a feature at, before and after the end of one.
const COUNTS: std::ops::Range<i32> = 124..133;

#[test]
fn a_finely_sampled_square_keeps_its_corners() {
    let corner = |i: i32| DVec2::from_angle(f64::from(i) * TAU / 4.0).rotate(DVec2::splat(40.0));
    let mut easel = Easel::new();
    for steps in COUNTS.map(|count| count + 69 * 128) {
        let side =
            |i: i32| (0..steps).map(move |step| corner(i).lerp(corner(i + 1), f64::from(step) / f64::from(steps)));
        let square = Linear::through((0..4).flat_map(side)).closed().build().unwrap();
        let picture = easel.draw(&square, &ink(20.0).join(Join::Miter), &flat());
        assert_within(total_ink(&picture.image), 100.0 * 100.0 - 60.0 * 60.0, 0.001, &format!("{steps} steps"));
        assert!(picture.stats.triangles < 1000, "{:?}", picture.stats);
    }
}

#[test]
fn a_thin_line_keeps_its_width_after_a_sharp_turn() {
    let mut easel = Easel::new();
    // The last spans are too long to merge, and in the second case to be stepped evenly.
    for (count, reach) in COUNTS.flat_map(|count| [(count, 80.0), (count, 1e7)]) {
        let way_in = (-count..=0).map(|i| DVec2::X * f64::from(i) * 0.05);
        let way_out = [0.05, 0.1, 0.15, reach].map(|distance| DVec2::from_angle(2.3) * distance);
        let curve = polyline(way_in.chain(way_out));
        let picture = easel.draw(&curve, &ink(2.0), &flat());
        Truth::of([&curve], &picture.view, 2.0).judge(&picture.image, &format!("{count} spans, then {reach}"));
    }
}

#[test]
fn a_smooth_curve_has_no_corners_however_tightly_it_turns() {
    let hairpin = |i: i32| f64::from(i - 1000) / 100.0;
    let point = |t: f64| [40.0 - 6.0 * t.hypot(0.003), 2.0 * t];
    let curve = Natural::through((0..=2000).map(hairpin).map(point)).build().unwrap();
    let mut easel = Easel::new();
    for join in [Join::Miter, Join::Bevel] {
        let picture = easel.draw(&curve, &ink(14.0).join(join), &flat());
        Truth::of([&curve], &picture.view, 14.0).judge(&picture.image, &format!("{join:?}"));
    }
}

#[test]
fn a_tiny_loop_is_a_dot() {
    let mut easel = Easel::new();
    for (radius, count) in [1e-7, 0.003, 0.03, 0.05, 0.1].into_iter().flat_map(|radius| [(radius, 12), (radius, 300)]) {
        let point = |i: i32| DVec2::new(30.3, 20.6) + DVec2::from_angle(f64::from(i) * TAU / f64::from(count)) * radius;
        let circle = Natural::through((0..count).map(point)).closed().build().unwrap();
        let case = format!("radius {radius}, {count} spans");
        for style in [ink(12.0), ink(12.0).opacity(0.5).join(Join::Miter).cap(Cap::Butt)] {
            let picture = easel.draw(&circle, &style, &flat());
            Truth::of([&circle], &picture.view, 12.0).judge_translucent(&picture.image, style.opacity.into(), &case);
        }
        // A ribbon's caps are squares, and overlap.
        let thin = easel.draw(&circle, &ink(2.0), &flat()).image;
        assert!(
            at(&thin, [30.5, 20.5])[3] == 255 && (2.5..6.0).contains(&total_ink(&thin)),
            "{case}: {}",
            total_ink(&thin)
        );
    }
}

#[test]
fn dashes_and_gradients_keep_their_places() {
    let at_length = |length: f64| (DVec2::from_angle(length / 60.0) * 60.0).extend(0.0);
    // The points crowd together and spread out again.
    let lengths = (0..=20_000).map(|i| f64::from(i) / 2e4 * 100.0 * TAU).map(|t| (t + 0.9 * t.sin()) * 3.0 / TAU);
    let arc = polyline(lengths.map(at_length));
    let slanted = Camera::perspective([-120.0, -60.0, 70.0], [-20.0, 0.0, 0.0], 60.0).up([0.0, 0.0, 1.0]);
    let mut easel = Easel::new();
    for camera in [flat(), slanted] {
        let picture = easel.draw(&arc, &ink(6.0).opacity(0.5).dash([13.0, 18.0]), &camera);
        let mut truth = Truth::blank(6.0);
        for start in (0..10).map(|dash| f64::from(dash) * 31.0) {
            truth.trace(&at_length, &picture.view, [start, start + 13.0], 2);
        }
        truth.judge_translucent(&picture.image, 0.5, "dashes");
        assert!(picture.stats.triangles < 2000, "{:?}", picture.stats);
    }

    let line = polyline((0..=1000).map(|i| [f64::from(i) * 0.18 - 90.0, 0.0]));
    let image = easel.draw(&line, &ink(6.0).cap(Cap::Butt).gradient([RED, BLUE]), &flat()).image;
    for x in (-89..89).map(|x| f64::from(x) + 0.5) {
        let blue = at(&image, [x, 0.5])[2];
        assert!((f64::from(blue) - 255.0 * (x + 90.0) / 180.0).abs() < 1.5, "{x}: {blue}");
    }
}

#[test]
fn a_line_that_is_straight_on_the_screen_keeps_its_depth() {
    // It rises through a level line and sinks again, all within a few pixels.
    let bump = |x: f64| DVec3::new(x, 0.5, 60.0 * (-x * x / 16.0).exp() - 30.0);
    let rising = polyline((-4000..=4000).map(|i| bump(f64::from(i) / 100.0)));
    let level = polyline([[-60.0, 0.5], [60.0, 0.5]]);
    let (red, blue) = (Style::new(RED).width(2.0), Style::new(BLUE).width(2.0));
    let image = Easel::new().draw_all(&[(&rising, &red), (&level, &blue)], &flat()).image;
    assert_eq!([-6.5, -1.5, 1.5, 6.5].map(|x| at(&image, [x, 0.5])[0]), [0, 255, 255, 0]);
}
