use std::f64::consts::{PI, TAU};

use loftsman::Bounds;
use loftsman::formula::Implicit;
use loftsman::glam::{DVec2, DVec3};

use super::{above, assert_line, draw, ink, offscreen, path, pen, within};

fn ellipse(a: f64, b: f64) -> Vec<DVec3> {
    path(0.0, TAU, |t| [a * t.cos(), b * t.sin()])
}

#[test]
fn width_is_even_however_uneven_the_function() {
    let (mut offscreen, camera) = (offscreen(), above([0.01, 0.02], 6.0));
    let curve = within("(x^2/9 + y^2 - 1) exp(3x)", 10.0);
    for width in [1.0, 2.5, 30.0] {
        let image = draw(&mut offscreen, &curve, &pen(width), &camera);
        assert_line(&image, &camera, &[ellipse(3.0, 1.0)], width.into(), 0.06);
    }
    // The middle of this one is far out of view.
    let camera = above([0.0, 1.5], 0.6);
    assert_line(&draw(&mut offscreen, &curve, &pen(200.0), &camera), &camera, &[ellipse(3.0, 1.0)], 200.0, 0.06);
}

#[test]
fn thin_lines_fade_in_proportion() {
    let (mut offscreen, circle) = (offscreen(), within("x^2 + y^2 = 1", 2.0));
    for width in [0.0, 0.25, 0.5, 1.0, 1.5] {
        let drawn = ink(&draw(&mut offscreen, &circle, &pen(width), &above([0.0; 2], 2.4)));
        let expected = TAU * 50.0 * f64::from(width);
        assert!((drawn - expected).abs() <= 0.02 * expected, "{drawn} of ink at width {width}");
    }
}

#[test]
fn poles_and_jumps_make_no_false_line() {
    let mut offscreen = offscreen();
    // In the wider view the curve is within a twentieth of a pixel of the pole.
    for height in [8.0, 100.0] {
        let camera = above([0.013, 0.0], height);
        let branches = [1.0, -1.0].map(|sign| path(-5.0, 5.0, |t| [sign * t.exp(), sign * (-t).exp()]));
        for f in ["x·y − 1 = 0", "y − 1/x = 0"] {
            assert_line(&draw(&mut offscreen, &within(f, 200.0), &pen(3.0), &camera), &camera, &branches, 3.0, 0.25);
        }
    }
    let camera = above([0.0; 2], 12.0);
    let periods: Vec<_> = (-3..=3).map(|k| path(-9.0, 9.0, |y| [y.atan() + PI * f64::from(k), y])).collect();
    assert_line(&draw(&mut offscreen, &within("y = tan x", 20.0), &pen(2.0), &camera), &camera, &periods, 2.0, 0.1);
    let steps: Vec<_> = (-7..7).map(f64::from).map(|k| path(k, k + 1.0, |x| [x, k])).collect();
    assert_line(&draw(&mut offscreen, &within("y = floor x", 20.0), &pen(2.0), &camera), &camera, &steps, 2.0, 0.25);
    assert_eq!(ink(&draw(&mut offscreen, &within("1/(x - y)", 20.0), &pen(2.0), &camera)), 0.0);
}

#[test]
fn double_zeros_dots_and_nodes_are_drawn() {
    let (mut offscreen, camera) = (offscreen(), above([0.0; 2], 3.0));
    let mut check = |f, path, tolerance| {
        assert_line(&draw(&mut offscreen, &within(f, 9.0), &pen(5.0), &camera), &camera, &[path], 5.0, tolerance);
    };
    check("(x² + y² − 1)² = 0", ellipse(1.0, 1.0), 0.06);
    check("x² + y² = 0", vec![DVec3::ZERO; 2], 0.06);
    check("|x^2 + y^2 - 1|", ellipse(1.0, 1.0), 0.06);
    check("hypot(x, y)", vec![DVec3::ZERO; 2], 0.06);
    check("y² = x³ + x²", path(-2.0, 2.0, |t| [t * t - 1.0, t * (t * t - 1.0)]), 0.1);
    check("|x| + |y| = 1", vec![DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y, DVec3::X], 0.25);
    check("y = tanh(1000x)", path(-8.0, 8.0, |t| [t.sinh() / 400.0, (2.5 * t.sinh()).tanh()]), 0.25);
    assert_eq!(ink(&draw(&mut offscreen, &within("x^2 + y^2 + 1e-3", 9.0), &pen(5.0), &camera)), 0.0);
}

#[test]
fn detail_finer_than_a_pixel_stays_within_its_true_extent() {
    let image = draw(&mut offscreen(), &within("y = sin(1/x)", 9.0), &pen(2.0), &above([0.0; 2], 8.0));
    let marked = super::opacities(&image).filter(|&(_, opacity)| opacity > 0.0);
    let farthest = marked.map(|(pixel, _)| (pixel.y - 60.0).abs()).fold(0.0, f64::max);
    // y = ±1 is 15 pixels from the middle, and the line reaches a pixel and a half further.
    assert!((15.0..=16.5).contains(&farthest), "{farthest}");
}

#[test]
fn a_line_ends_where_the_formula_or_the_bounds_do() {
    let mut offscreen = offscreen();
    let mut check = |curve: &Implicit, height, path| {
        let camera = above([0.0; 2], height);
        assert_line(&draw(&mut offscreen, curve, &pen(4.0), &camera), &camera, &[path], 4.0, 0.25);
    };
    check(&within("y = √x", 9.0), 4.0, path(0.0, 2.0, |y| [y * y, y]));
    check(&within("y = ln x", 20.0), 16.0, path(-10.0, 3.0, |y| [y.exp(), y]));
    check(&within("y = x/2", 1.0), 4.0, path(-1.0, 1.0, |x| [x, x / 2.0]));
    let along_bounds = Implicit::new("y", Bounds::of([[0.0; 2], [1.0; 2]])).unwrap();
    check(&along_bounds, 4.0, path(0.0, 1.0, |x| [x, 0.0]));
}

#[test]
fn a_circle_far_from_the_origin_is_as_sharp_as_one_about_it() {
    let curve = Implicit::new("(x-5e6)^2 + (y-5e6)^2 = 0.01", Bounds::of([[5e6; 2]]).padded(1.0)).unwrap();
    let image = draw(&mut offscreen(), &curve, &pen(2.0), &above([5e6; 2], 0.25));
    assert_line(&image, &above([0.0; 2], 0.25), &[ellipse(0.1, 0.1)], 2.0, 0.03);
}

#[test]
fn every_function_is_sharp_at_every_zoom() {
    type Function = fn(f64) -> f64;
    let cases: [(&str, f64, Function); 4] = [
        ("y = sin x + cos(2x)/3", 1e6 + 0.3, |x| x.sin() + (2.0 * x).cos() / 3.0),
        ("y = asin(x/4) + atan x + tanh x - exp(x/3)", 0.7, |x| {
            (x / 4.0).asin() + x.atan() + x.tanh() - (x / 3.0).exp()
        }),
        ("y = ln x + sqrt x + (x/4)^(x/4) + atan2(x, 2)", 3.3, |x| {
            x.ln() + x.sqrt() + (x / 4.0).powf(x / 4.0) + x.atan2(2.0)
        }),
        ("y = min(|x|, 9)^3 / (x^2 + 1) + floor(x/100) + sign(x - 50) + cbrt(x - 9)", 5.2, |x| {
            x * x * x / (x * x + 1.0) - 1.0 + (x - 9.0).cbrt()
        }),
    ];
    let mut offscreen = offscreen();
    for (f, x, truth) in cases {
        let handle = offscreen.renderer_mut().insert(&within(f, 2e6), &pen(2.0)).unwrap();
        for height in [3.0, 0.2, 0.03, 1e-3, 1e-6, 1e-11 * x] {
            let camera = above([x, truth(x)], height);
            let image = offscreen.render(&camera, super::SIZE, loftsman::style::Color::TRANSPARENT).unwrap();
            let graph = path(x - 0.8 * height, x + 0.8 * height, |x| [x, truth(x)]);
            assert_line(&image, &camera, &[graph], 2.0, 0.06);
        }
        offscreen.renderer_mut().remove(handle).unwrap();
    }
    let on_circle = DVec2::from_angle(1.0);
    let (camera, arc) = (above(on_circle.into(), 1e-10), path(1.0 - 1e-10, 1.0 + 1e-10, |t| [t.cos(), t.sin()]));
    assert_line(
        &draw(&mut offscreen, &within("(x^2 + y^2 - 1)^2", 2.0), &pen(2.0), &camera),
        &camera,
        &[arc],
        2.0,
        0.06,
    );
}
