use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

use loftsman::Bounds;
use loftsman::curve::Curve;
use loftsman::formula::{Explicit, Formula, FormulaError, Parametric};
use loftsman::glam::DVec3;

use super::{Random, assert_near, closed_and_open, total_length, worst};

/// Builds a graph, and checks it against the same function written in Rust.
#[track_caller]
fn graph(y: &str, range: RangeInclusive<f64>, truth: impl Fn(f64) -> f64) -> Vec<Curve> {
    let graph = Explicit::new(y, range);
    let (pieces, window) = (graph.build().unwrap_or_else(|error| panic!("{y}: {error}")), graph.window());
    let error = worst(&pieces, |t, point| point.distance(DVec3::new(t, truth(t), 0.0)) / slack(window, point.y));
    assert!(error < 1e-6, "{y} is off by {error}");
    pieces
}

/// The factor on the tolerance at a height, which is 1 within ten times the window's own height.
fn slack(window: Option<Bounds>, y: f64) -> f64 {
    window.map_or(1.0, |window| ((y - window.center().y) / (5.0 * window.size().y)).powi(2).max(1.0))
}

fn window(y: &str, range: RangeInclusive<f64>) -> Bounds {
    Explicit::new(y, range).window().unwrap()
}

fn span_count(pieces: &[Curve]) -> usize {
    pieces.iter().map(Curve::span_count).sum()
}

fn bounds(pieces: &[Curve]) -> Bounds {
    pieces.iter().fold(Bounds::EMPTY, |bounds, piece| bounds.union(piece.bounds()))
}

#[track_caller]
fn assert_domains(pieces: &[Curve], expected: &[[f64; 2]]) {
    assert_eq!(pieces.len(), expected.len());
    for (piece, [start, end]) in pieces.iter().zip(expected) {
        assert_near(*piece.domain().start(), *start, 1e-9);
        assert_near(*piece.domain().end(), *end, 1e-9);
    }
}

#[test]
fn continuous_graphs_are_one_piece() {
    type Function = fn(f64) -> f64;
    let cases: [(&str, Function); 8] = [
        ("y = sin x", f64::sin),
        ("f(x) = x^3 - x", |x| x * x * x - x),
        ("3", |_| 3.0),
        ("e^x", f64::exp),
        ("|x - 1|", |x| (x - 1.0).abs()),
        ("sqrt|x|", |x| x.abs().sqrt()),
        ("sin(32πx)", |x| (32.0 * PI * x).sin()),
        ("x + exp(-1e6 (x - 1.234)^2)", |x| x + (-1e6 * (x - 1.234) * (x - 1.234)).exp()),
    ];
    for (y, truth) in cases {
        let pieces = graph(y, -4.0..=4.0, truth);
        assert_domains(&pieces, &[[-4.0, 4.0]]);
        assert_near(pieces[0].point(1.234).y, truth(1.234), 1e-6);
    }
}

#[test]
fn spans_follow_the_tolerance() {
    let spans = [1e-2, 1e-6, 1e-10].map(|tolerance| {
        let pieces = Explicit::new("sin x", 0.0..=10.0).tolerance(tolerance).build().unwrap();
        assert!(worst(&pieces, |x, point| point.y - x.sin()) <= tolerance);
        pieces[0].span_count()
    });
    // A Hermite span of width h is off by h⁴/384, and halving can overshoot twofold.
    assert!(spans[0] <= 16 && spans[1] <= 150 && spans[2] <= 1500, "{spans:?}");
}

#[test]
fn poles_are_left_open_and_do_not_blow_up_the_view() {
    let tangent = graph("tan x", -10.0..=10.0, f64::tan);
    assert_eq!(tangent.len(), 7);
    let reciprocal = graph("1/x", -10.0..=10.0, f64::recip);
    assert_eq!(reciprocal.len(), 2);
    for view in [window("tan x", -10.0..=10.0), window("1/x", -10.0..=10.0)] {
        assert_near(view.size().x, 20.0, 1e-9);
        assert_near(view.min.y, -7.5, 0.5);
        assert_near(view.max.y, 7.5, 0.5);
    }

    let one_period = graph("tan x", -FRAC_PI_2..=FRAC_PI_2, f64::tan);
    assert!(one_period.len() == 1 && window("tan x", -FRAC_PI_2..=FRAC_PI_2).size().y < 10.0);
    assert!(window("tan x", -11.0..=11.0).size().y < 20.0);
    let logarithm = window("ln x", -1.0..=10.0);
    assert!(logarithm.min.y > -5.0 && logarithm.min.x.abs() < 1e-9);
    let double = graph("1/(x^2 - 2x + 1)", -4.0..=4.0, |x| (x - 1.0).powi(-2));
    assert!(double.len() == 2 && window("1/(x^2 - 2x + 1)", -4.0..=4.0).size().y < 10.0);
    assert_eq!(Explicit::new("e^x", -10.0..=10.0).window(), None);
}

#[test]
fn pieces_run_far_towards_a_pole() {
    let logarithm = graph("ln x", 0.0..=2.0, f64::ln);
    assert_domains(&logarithm, &[[2e-9, 2.0]]);
    assert_near(logarithm[0].point(0.01).y, -2.0 * std::f64::consts::LN_10, 1e-6);

    let reciprocal = graph("1/x", -2.0..=2.0, f64::recip);
    assert!(bounds(&reciprocal).min.y < -1000.0 && bounds(&reciprocal).max.y > 1000.0);
    assert_near(reciprocal[1].point(0.1).y, 10.0, 1e-6);
    assert_near(reciprocal[0].point(-0.001).y, -1000.0, 2e-3);

    let square = graph("1/x^2", -3.0..=3.0, |x| x.powi(-2));
    assert_near(square[0].point(-0.5).y, 4.0, 1e-6);
    assert_near(square[1].point(0.05).y, 400.0, 1e-3);
    for pieces in [logarithm, reciprocal, square] {
        assert!(span_count(&pieces) < 1500, "{}", span_count(&pieces));
        assert!(pieces.iter().all(|piece| piece.continuity().parametric >= 1));
    }
}

#[test]
fn many_poles_leave_the_ordinary_part_exact() {
    let pieces = Explicit::new("tan x", -100.0..=100.0).build().unwrap();
    assert!(pieces.len() == 65 && span_count(&pieces) <= 1 << 17);
    assert!(worst(&pieces[30..34], |x, point| if point.y.abs() < 75.0 { point.y - x.tan() } else { 0.0 }) < 1e-6);
}

#[test]
fn the_cut_keeps_turning_points_and_can_be_chosen() {
    // The least value for x > 0 is 20, at x = 10.
    let pieces = graph("x + 100/x", -30.0..=30.0, |x| x + 100.0 / x);
    assert!(pieces[1].domain().contains(&5.0) && pieces[1].domain().contains(&30.0));

    let pieces = Explicit::new("1/x", -1.0..=1.0).cut_poles_at(-10.0..=1000.0).build().unwrap();
    assert_domains(&pieces, &[[-1.0, -0.1], [0.001, 1.0]]);
}

#[test]
fn a_cut_that_holds_nothing_is_refused() {
    for (low, high) in [(f64::NAN, 1.0), (0.0, f64::NAN), (1.0, -1.0)] {
        let pieces = Explicit::new("1/x", -1.0..=1.0).cut_poles_at(low..=high).build();
        assert!(matches!(pieces, Err(FormulaError::Bounds { axis: 'y', .. })), "{low} to {high}");
    }
    let pieces = Parametric::new(["1/t", "t", "0"], -1.0..=1.0).cut_poles_at(Bounds::EMPTY).build();
    assert!(matches!(pieces, Err(FormulaError::Bounds { axis: 'x', .. })));
}

#[test]
fn inverse_hyperbolic_functions_are_one_piece() {
    assert_domains(&graph("asinh x", -1e3..=1e3, f64::asinh), &[[-1e3, 1e3]]);
    // Spans this long are held to 1e-9 of their length.
    let far = Explicit::new("asinh x", -1e9..=1e9).build().unwrap();
    assert_domains(&far, &[[-1e9, 1e9]]);
    assert!(worst(&far, |t, point| (point.y - t.asinh()) / (1e-6 + 1e-9 * t.abs())) < 1.0);
    assert_domains(&graph("acosh x", -100.0..=100.0, f64::acosh), &[[1.0, 100.0]]);
    assert_domains(&graph("asinh(3x - 1)", -5.0..=5.0, |x| (3.0 * x - 1.0).asinh()), &[[-5.0, 5.0]]);
}

#[test]
fn undefined_stretches_are_left_out() {
    assert_domains(&graph("√x", -4.0..=4.0, f64::sqrt), &[[0.0, 4.0]]);
    assert_domains(&graph("sqrt(x^2 - 1)", -2.0..=2.0, |x| (x * x - 1.0).sqrt()), &[[-2.0, -1.0], [1.0, 2.0]]);
    assert_domains(&graph("x^x", -2.0..=2.0, |x| x.powf(x)), &[[0.0, 2.0]]);
    assert_near(total_length(&graph("sqrt(1 - x^2)", -3.0..=3.0, |x| (1.0 - x * x).sqrt())), PI, 1e-5);
    assert_eq!(Explicit::new("ln x", -2.0..=-1.0).build().unwrap_err(), FormulaError::Undefined(-2.0, -1.0));
}

#[test]
fn jumps_are_left_open() {
    let steps = Explicit::new("floor x", -1.5..=1.5).build().unwrap();
    assert_domains(&steps, &[[-1.5, -1.0], [-1.0, 0.0], [0.0, 1.0], [1.0, 1.5]]);
    assert_near(total_length(&steps), 3.0, 1e-8);
    for y in ["x/|x|", "sign x", "atan(1/x)", "atan2(x, -1)"] {
        assert_domains(&Explicit::new(y, -1.0..=1.0).build().unwrap(), &[[-1.0, 0.0], [0.0, 1.0]]);
    }
}

#[test]
fn a_single_undefined_point_is_bridged() {
    let sinc = graph("sin(x)/x", -10.0..=10.0, |x| if x == 0.0 { 1.0 } else { x.sin() / x });
    assert_domains(&sinc, &[[-10.0, 10.0]]);
    assert_domains(&graph("(x^2 - 1)/(x - 1)", -3.0..=3.0, |x| x + 1.0), &[[-3.0, 3.0]]);
    for (y, limit) in [("(1 - cos x)/x^2", 0.5), ("(x - sin x)/x^3", 1.0 / 6.0), ("(e^x - 1)/x", 1.0), ("x ln|x|", 0.0)]
    {
        let pieces = Explicit::new(y, -3.0..=3.0).build().unwrap();
        assert_domains(&pieces, &[[-3.0, 3.0]]);
        assert_near(pieces[0].point(1e-9).y, limit, 1e-6);
    }
}

#[test]
fn a_missing_point_costs_no_spans_and_no_smoothness() {
    let formulas =
        ["sin(x)/x", "(1 - cos x)/x^2", "(x - sin x)/x^3", "(e^x - 1)/x", "sin(x - 1)/(x - 1)", "x/(e^x - 1)"];
    for y in formulas {
        for range in [-2.0..=2.0, -1.3..=2.9, 0.0..=2.0] {
            let pieces = Explicit::new(y, range.clone()).build().unwrap();
            let (spans, continuity) = (span_count(&pieces), pieces[0].continuity());
            assert!(pieces.len() == 1 && spans <= 80, "{y} on {range:?}: {spans} spans");
            assert!(continuity.parametric >= 1 && continuity.geometric >= 1, "{y} on {range:?}: {continuity}");
        }
    }
    // A corner at the missing point stays sharp, and a spike beside it is still found.
    assert_domains(&graph("x^2/|x|", -2.0..=2.0, f64::abs), &[[-2.0, 2.0]]);
    let spiked = Explicit::new("sin(x)/x + exp(-1e7 (x - 0.05)^2)", -2.0..=2.0).build().unwrap();
    assert_near(spiked[0].point(0.05).y, 0.05_f64.sin() / 0.05 + 1.0, 1e-6);
}

#[test]
fn endless_detail_takes_bounded_work() {
    let pieces = Explicit::new("sin(1/x)", -1.0..=1.0).build().unwrap();
    assert!(span_count(&pieces) <= 66_000);
    assert!(worst(&pieces, |x, point| if x.abs() > 0.01 { point.y - x.recip().sin() } else { 0.0 }) < 1e-6);
    assert!(worst(&pieces, |_, point| point.y) < 1.0 + 1e-6);
    for y in ["sin(1e7 x)", "floor(1e6 x)"] {
        assert_eq!(Explicit::new(y, -1.0..=1.0).build().unwrap_err(), FormulaError::TooIntricate);
    }
}

#[test]
fn parametric_curves_keep_their_parameter_and_close() {
    let helix = Parametric::new(["cos t", "sin t", "t/4"], 0.0..=20.0).build().unwrap();
    assert!(worst(&helix, |t, point| point.distance(DVec3::new(t.cos(), t.sin(), t / 4.0))) < 1e-6);
    assert_eq!(closed_and_open(&helix), (0, 1));

    let astroid = Parametric::new(["cos^3 t", "sin^3 t", "0"], 0.0..=TAU).build().unwrap();
    assert_eq!(closed_and_open(&astroid), (1, 0));
    assert_near(total_length(&astroid), 6.0, 1e-5);

    let far = Parametric::new(["5e6 + 0.1cos t", "5e6 + 0.1sin t", "0"], 0.0..=TAU).build().unwrap();
    assert!(worst(&far, |_, point| (point.truncate() - 5e6).length() - 0.1) < 1e-6);

    let hyperbola = Parametric::new(["sec t", "tan t", "0"], -FRAC_PI_2..=3.0 * FRAC_PI_2);
    let (pieces, window) = (hyperbola.build().unwrap(), hyperbola.window().unwrap());
    assert!(pieces.len() == 2 && window.diagonal() < 20.0 && bounds(&pieces).diagonal() > 1000.0);
    assert!(worst(&pieces, |t, point| if point.y.abs() < 10.0 { point.y - t.tan() } else { 0.0 }) < 1e-6);
    assert!(worst(&pieces, |t, point| (point.y - t.tan()) / point.length()) < 1e-5);
}

#[test]
fn bad_ranges_and_tolerances_are_refused() {
    for (start, end) in [(1.0, 1.0), (2.0, 1.0), (0.0, f64::INFINITY), (f64::NAN, 1.0), (1e16, 1e16 + 2.0)] {
        assert!(matches!(Explicit::new("x", start..=end).build(), Err(FormulaError::Range(..))));
    }
    for tolerance in [0.0, -1.0, f64::NAN] {
        assert!(matches!(Explicit::new("x", 0.0..=1.0).tolerance(tolerance).build(), Err(FormulaError::Tolerance(_))));
    }
}

#[test]
fn random_graphs_agree_with_their_formulas() {
    let (mut random, mut compared) = (Random(2026), 0);
    for _ in 0..150 {
        let y = random.formula(&["x"], 3);
        let graph = Explicit::new(&y, -3.0..=3.0).tolerance(1e-4);
        let pieces = match graph.build() {
            Ok(pieces) => pieces,
            Err(FormulaError::Curve(error)) => panic!("{y}: {error}"),
            Err(_) => continue,
        };
        let (formula, window) = (Formula::parse(&y, &["x"]).unwrap(), graph.window());
        for x in [-2.345, -0.678, 0.432, 1.789] {
            for piece in pieces.iter().filter(|piece| piece.domain().contains(&x)) {
                let (fitted, value) = (piece.point(x).y, formula.value([x]));
                assert!(
                    (fitted - value).abs() <= 1e-4 * slack(window, value) + 1e-8 * value.abs(),
                    "{y} at {x}: {fitted}, not {value}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "{compared}");
}
