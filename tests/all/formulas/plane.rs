use std::f64::consts::{PI, SQRT_2, TAU};

use loftsman::Bounds;
use loftsman::curve::Curve;
use loftsman::formula::{FormulaError, Implicit, Method, Side};
use loftsman::glam::{DVec2, DVec3};

use super::{Random, assert_near, closed_and_open, total_length, worst};

const METHODS: [Method; 2] = [Method::Subdivision, Method::Chain];

fn within(f: &str, reach: f64) -> Implicit {
    Implicit::new(f, Bounds::of([[-reach; 2], [reach; 2]])).unwrap()
}

/// Traces by both methods. Checks the count of closed and open branches, that all samples are within 1e-6 by the given
/// measure of distance, and that the total length is right, so that nothing is missing or doubled.
#[track_caller]
fn check(curve: &Implicit, counts: (usize, usize), length: f64, distance: impl Fn(DVec2) -> f64) -> Vec<Curve> {
    let [_, branches] = METHODS.map(|method| {
        let branches = curve.trace(method).unwrap();
        assert_eq!(closed_and_open(&branches), counts, "{method:?}");
        assert_near(worst(&branches, |_, point| distance(point.truncate())), 0.0, 1e-6);
        assert_near(total_length(&branches), length, 1e-4);
        branches
    });
    branches
}

/// The length of a parametric curve, from a fine polygon.
fn length_of(start: f64, end: f64, point: impl Fn(f64) -> [f64; 2]) -> f64 {
    let at = |step: u32| DVec2::from(point(start + (end - start) * f64::from(step) / 50_000.0));
    (0..50_000).map(|step| at(step).distance(at(step + 1))).sum()
}

/// The distance to f = 0 to first order, with a gradient by differences. Beside a node it is half the true distance.
fn first_order(f: impl Fn(f64, f64) -> f64) -> impl Fn(DVec2) -> f64 {
    move |DVec2 { x, y }| {
        let gradient = DVec2::new(f(x + 1e-7, y) - f(x - 1e-7, y), f(x, y + 1e-7) - f(x, y - 1e-7)) / 2e-7;
        f(x, y) / gradient.length().max(1e-9)
    }
}

#[test]
fn a_circle_is_one_smooth_loop() {
    let branches = check(&within("x^2 + y^2 = 36", 8.0), (1, 0), 6.0 * TAU, |p| p.length() - 6.0);
    assert!(branches[0].span_count() < 100);
    assert!(worst(&branches, |t, point| branches[0].tangent(t).dot(point)) < 1e-3);
    // Touching its bounds, tiny within them, huge, and far from the origin.
    check(&within("x^2 + y^2 = 1", 1.0), (1, 0), TAU, |p| p.length() - 1.0);
    check(&within("(x-3)^2 + (y-2)^2 = 1e-6", 10.0), (1, 0), 1e-3 * TAU, |p| p.distance(DVec2::new(3.0, 2.0)) - 1e-3);
    check(&within("x^2 + y^2 = 1e6", 2000.0), (1, 0), 1e3 * TAU, |p| p.length() - 1e3);
    let far = Implicit::new("(x-5e6)^2 + (y-5e6)^2 = 0.01", Bounds::of([[5e6; 2]]).padded(1.0)).unwrap();
    check(&far, (1, 0), 0.1 * TAU, |p| (p - 5e6).length() - 0.1);
}

#[test]
fn the_two_sides_of_asinh_meet_without_a_seam() {
    check(&within("asinh x = 0", 2.0), (0, 1), 4.0, |p| p.x);
    check(&within("asinh x + asinh(2y) = 0", 2.0), (0, 1), 20_f64.sqrt(), |p| (p.x + 2.0 * p.y) / 5_f64.sqrt());
}

#[test]
fn a_lemniscate_is_one_loop_through_its_node() {
    // Twice the lemniscate constant.
    let length = 5.244_115_108_584_24;
    let distance = first_order(|x, y| (x * x + y * y).powi(2) - x * x + y * y);
    check(&within("(x^2 + y^2)^2 = x^2 - y^2", 2.0), (1, 0), length, &distance);
    let moved = within("((x-0.3)^2 + (y+0.7)^2)^2 = x^2 - 0.6x - y^2 - 1.4y - 0.4", 2.0);
    check(&moved, (1, 0), length, |p| distance(p - DVec2::new(0.3, -0.7)));
}

#[test]
fn an_elliptic_curve_has_an_oval_and_an_open_branch() {
    let upper = |x: f64| [x, (x * x * x - x).max(0.0).sqrt()];
    let length =
        2.0 * (length_of(0.0, PI, |t| upper(0.5 * t.cos() - 0.5)) + length_of(0.0, 1.0, |t| upper(1.0 + t * t)));
    let curve = Implicit::new("y^2 = x^3 - x", Bounds::of([[-2.0, -3.0], [2.0, 3.0]])).unwrap();
    check(&curve, (1, 1), length, first_order(|x, y| y * y - x * x * x + x));
}

#[test]
fn both_branches_run_through_a_node() {
    let curve = Implicit::new("y² = x³ + x²", Bounds::of([[-2.0, -2.0], [1.0, 2.0]])).unwrap();
    let length = length_of(-SQRT_2, SQRT_2, |t| [t * t - 1.0, t * (t * t - 1.0)]);
    check(&curve, (0, 1), length, first_order(|x, y| y * y - x * x * x - x * x));

    let axes = check(&within("xy", 1.0), (0, 2), 4.0, |p| p.abs().min_element());
    assert!(axes.iter().all(|axis| axis.bounds().size().truncate().min_element() < 1e-6));
    let rose = length_of(0.0, PI, |t| [(3.0 * t).cos() * t.cos(), (3.0 * t).cos() * t.sin()]);
    let distance = first_order(|x, y| (x * x + y * y).powi(2) - x * x * x + 3.0 * x * y * y);
    check(&within("(x^2 + y^2)^2 = x^3 - 3xy^2", 2.0), (1, 0), rose, distance);
    // The lines x + y = 2kπ and x − y = (2k + 1)π.
    let lattice = (-4..=4).map(|k| SQRT_2 * (14.0 - PI * f64::from(k).abs())).sum();
    let diagonals = check(&within("sin x + sin y", 7.0), (0, 9), lattice, |p| {
        ((p.x + p.y) / 2.0).sin().abs().min(((p.x - p.y) / 2.0).cos().abs()) * SQRT_2
    });
    assert!(diagonals.iter().all(|line| line.length() < line.bounds().diagonal() + 1e-4), "a branch turned at a node");
    check(&within("sin(x) sin(y)", 7.0), (0, 10), 140.0, |p| p.map(f64::sin).abs().min_element());
}

#[test]
fn poles_and_jumps_make_no_false_line() {
    let hyperbola = 2.0 * length_of(0.25, 4.0, |x| [x, 1.0 / x]);
    for f in ["x·y − 1 = 0", "y − 1/x = 0"] {
        check(&within(f, 4.0), (0, 2), hyperbola, first_order(|x, y| x * y - 1.0));
    }
    let period = length_of(-4.0, 4.0, |y| [y.atan(), y]);
    let length = period + 2.0 * length_of(-4.0, 4_f64.tan(), |y| [y.atan(), y]);
    check(&within("y = tan x", 4.0), (0, 3), length, first_order(|x, y| y * x.cos() - x.sin()));
    check(&within("y = floor x", 2.5), (0, 5), 4.5, |p| p.y - p.y.round());
    for method in METHODS {
        assert!(within("1/(x - y)", 2.0).trace(method).unwrap().is_empty());
    }
}

#[test]
fn a_branch_ends_where_the_formula_does() {
    let root =
        check(&within("y = √x", 4.0), (0, 1), length_of(0.0, 2.0, |y| [y * y, y]), first_order(|x, y| x - y * y));
    assert!(root[0].bounds().min.min_element() > -1e-6);
    // Down to y = −12 the curve is within 1e-5 of where the logarithm has no value.
    let length = length_of(-12.0, 12_f64.ln(), |y| [y.exp(), y]);
    check(&within("y = ln x", 12.0), (0, 1), length, first_order(|x, y| x - y.exp()));
    let length = 2.0 * length_of(1e-12, 4.0, |x| [x, x.sin() / x]);
    check(&within("y = sin(x)/x", 4.0), (0, 1), length, |p| p.y - p.x.sin() / p.x);
}

#[test]
fn zeros_with_no_change_of_sign_are_found() {
    for f in ["(x² + y² − 1)² = 0", "x^4 + 2x^2y^2 + y^4 - 2x^2 - 2y^2 + 1", "|x^2 + y^2 - 1|", "(x^2 + y^2 - 1)^3"]
    {
        check(&within(f, 2.0), (1, 0), TAU, |p| p.length() - 1.0);
    }
    check(&within("cos x = 1", 7.0), (0, 3), 42.0, |p| (0.5 * p.x).sin() * 2.0);
    for method in METHODS {
        assert!(within("(x^2 + y^2 - 1)^2 + 1e-9", 2.0).trace(method).unwrap().is_empty());
    }
}

#[test]
fn isolated_points_are_dots() {
    for f in ["x² + y² = 0", "|x| + |y|", "x^4 + y^4", "hypot(x, y)", "x^2 + 1.9xy + y^2"] {
        check(&within(f, 2.0), (0, 1), 0.0, DVec2::length);
    }
    check(&within("x^2 - 2x + y^2 + 4y + 5", 3.0), (0, 1), 0.0, |p| p.distance(DVec2::new(1.0, -2.0)));
    check(&within("cos x + cos y = 2", 7.0), (0, 9), 0.0, |p| (0.5 * p).map(f64::sin).length() * 2.0);
    for method in METHODS {
        assert!(within("x^2 + y^2 + 1e-9", 2.0).trace(method).unwrap().is_empty());
        let acnode = within("y^2 = x^3 - x^2", 2.0).trace(method).unwrap();
        assert!(acnode.len() == 2 && acnode.iter().any(|dot| dot.length() == 0.0 && dot.point(0.0).length() < 1e-6));
    }
}

#[test]
fn corners_and_cusps_are_sharp() {
    check(&within("|x| + |y| = 1", 2.0), (1, 0), 4.0 * SQRT_2, |p| (p.abs().element_sum() - 1.0) / SQRT_2);
    check(&within("max(|x|, |y|) = 1", 2.0), (1, 0), 8.0, |p| p.abs().max_element() - 1.0);
    let cusp = Implicit::new("y^2 = x^3", Bounds::of([[-1.0, -2.0], [1.0, 2.0]])).unwrap();
    check(&cusp, (0, 1), length_of(-1.0, 1.0, |t| [t * t, t * t * t]), |p| p.y.abs() - p.x.abs().powf(1.5));
    // The same cusp, sheared and multiplied out, so that rounding blurs it.
    let sheared = Implicit::new("x^2 - 2xy + y^2 = x^3", Bounds::of([[-1.0, -3.0], [1.0, 3.0]])).unwrap();
    let length = length_of(-1.0, 1.0, |t| [t * t, t * t + t * t * t]);
    check(&sheared, (0, 1), length, |p| ((p.y - p.x).abs() - p.x.abs().powf(1.5)) / SQRT_2);
    // The cardioid is r = 1 + cos θ. Its points with the same θ and with the same r both bound the distance.
    let cardioid = |p: DVec2| {
        let (r, angle) = (p.length(), p.to_angle().abs());
        (r - 1.0 - angle.cos()).abs().min(r * (angle - (r - 1.0).min(1.0).acos()).abs())
    };
    check(&within("(x^2 + y^2 - x)^2 = x^2 + y^2", 3.0), (1, 0), 8.0, cardioid);
    let astroid = |p: DVec2| p.abs().min_element() - (1.0 - p.abs().max_element().powf(2.0 / 3.0)).abs().powf(1.5);
    check(&within("x^(2/3) + y^(2/3) = 1", 2.0), (1, 0), 6.0, astroid);
}

#[test]
fn a_cusp_that_rounding_blurs_is_one_branch() {
    // Each is (a line through the tip)² = (x − the tip's x)³, multiplied out.
    for (f, tip) in [
        ("x^2 - 2xy + y^2 - x + y + 0.25 = x^3 - 3x^2 + 3x - 1", [1.0, 0.5]),
        ("x^2 - 2xy + y^2 - 0.8x + 0.8y + 0.16 = x^3 - 2.1x^2 + 1.47x - 0.343", [0.7, 0.3]),
        ("x^2 + 4xy + 4y^2 - 6x - 12y + 9 = x^3 - 3x^2 + 3x - 1", [1.0, 1.0]),
    ] {
        for method in METHODS {
            let branches = Implicit::new(f, Bounds::of([[-1.0, -3.0], [2.0, 3.0]])).unwrap().trace(method).unwrap();
            assert_eq!(closed_and_open(&branches), (0, 1), "{f}");
            // Terms of up to 12 are rounded by 2e-15, which hides (x − the tip's x)³ up to the cube root of some such.
            assert_near(branches[0].bounds().min.x, tip[0], 5e-5);
            let distances = branches[0].control_points().iter().map(|point| point.truncate().distance(tip.into()));
            assert_near(distances.fold(f64::INFINITY, f64::min), 0.0, 5e-5);
        }
    }
}

#[test]
fn a_loose_tolerance_saves_spans_but_loses_no_branch() {
    let curve = within("(x^2 + y^2 - 1)(x^2 + y^2 - 1e-4)", 2.0).tolerance(0.01);
    let branches = curve.trace(Method::Subdivision).unwrap();
    assert_eq!(closed_and_open(&branches), (2, 0));
    assert!(branches.iter().all(|branch| branch.span_count() <= 8));
    assert!(worst(&branches, |_, p| (p.length() - 1.0).abs().min((p.length() - 0.01).abs())) < 0.01);
}

#[test]
fn close_and_touching_branches_stay_apart() {
    let nearer = |p: DVec2| (p.length() - 1.0).abs().min((p.length() - 1.001).abs());
    check(&within("(x^2 + y^2 - 1)(x^2 + y^2 - 1.001^2)", 2.0), (2, 0), 2.001 * TAU, nearer);
    let touching = within("((x-1)^2 + y^2 - 1)((x+1)^2 + y^2 - 1)", 3.0);
    check(&touching, (2, 0), 2.0 * TAU, |p| p.abs().distance(DVec2::X) - 1.0);
    let along_bounds = Implicit::new("y", Bounds::of([[0.0, 0.0], [1.0, 1.0]])).unwrap();
    check(&along_bounds, (0, 1), 1.0, |p| p.y);
}

#[test]
fn chain_codes_walk_the_grid() {
    // A square whose sides run through the middles of cells 1 and 6 of 8, with each corner cut by a diagonal move.
    let [code] = &within("max(|x|, |y|) = 2.5", 4.0).chain_codes(8).unwrap()[..] else { panic!() };
    let mut counts = [0; 8];
    code.digits().iter().for_each(|&digit| counts[usize::from(digit)] += 1);
    assert!(code.is_closed() && counts.iter().step_by(2).all(|count| (3..=4).contains(count)), "{code}");
    assert!(code.points().all(|point| (point.abs().max_element() - 2.5).abs() < 1e-6));
    assert!(code.points().last().unwrap().distance(code.start()) < 1e-9);

    let digits = |f| within(f, 4.0).chain_codes(8).unwrap()[0].to_string();
    assert!(["0000000", "4444444"].contains(&digits("y = 0.5").as_str()));
    assert!(["2222222", "6666666"].contains(&digits("x = 0.5").as_str()));
    assert!(["111111", "555555"].iter().any(|run| digits("y = x + 0.5").contains(run)));

    // A circle of radius r cells takes 4√2·r moves when diagonal ones are allowed.
    let circle = &within("x^2 + y^2 = 900", 32.0).chain_codes(64).unwrap()[0];
    assert_near(circle.digits().len() as f64, 4.0 * SQRT_2 * 30.0, 4.0);
    assert!(circle.points().all(|point| (point.length() - 30.0).abs() < 0.72));
    assert_eq!(within("x", 1.0).chain_codes(0), Err(FormulaError::Cells(0)));
}

#[test]
fn points_have_sides() {
    let circle = within("x^2 + y^2 = 1", 2.0);
    assert_eq!(circle.side([0.5, 0.5]), Side::Inside);
    assert_eq!(circle.side([5.0, 0.0]), Side::Outside);
    assert_eq!(circle.side([1.0 + 1e-12, 0.0]), Side::Outside);
    assert!((0..100).all(|step| circle.side(DVec2::from_angle(f64::from(step))) == Side::On));
    assert_eq!(within("y = sqrt x", 2.0).side([-1.0, 0.0]), Side::Undefined);
    assert_eq!(within("y = 1/x", 2.0).side(DVec3::ZERO), Side::Undefined);
}

#[test]
#[ignore = "uses up the whole allowance of work, which takes seconds"]
fn endless_curves_are_refused() {
    assert_eq!(within("sin(1000x) = cos(1000y)", 10.0).trace(Method::Chain).unwrap_err(), FormulaError::TooIntricate);
}

#[test]
fn bad_bounds_are_refused_and_no_curve_is_no_error() {
    for corner in [[1.0, 0.0], [1.0, f64::INFINITY]] {
        let error = Implicit::new("x", Bounds::of([[0.0, 0.0], corner])).unwrap_err();
        assert!(matches!(error, FormulaError::Bounds { axis: 'y', .. }), "{error}");
    }

    for f in ["x - x", "1", "0", "sqrt(-1 - x^2)"] {
        assert!(within(f, 1.0).trace(Method::Subdivision).unwrap().is_empty(), "{f}");
    }
}

#[test]
fn random_equations_give_the_same_by_both_methods() {
    let (mut random, mut found) = (Random(27), 0);
    for _ in 0..60 {
        let f = format!("{} = {}", random.formula(&["x", "y"], 2), random.formula(&["x", "y"], 2));
        let Ok(curve) = Implicit::new(&f, Bounds::of([[-2.1, -1.7], [1.9, 2.3]])) else { continue };

        let [first, second] = METHODS.map(|method| curve.clone().tolerance(1e-4).trace(method).unwrap());
        assert!((total_length(&first) - total_length(&second)).abs() < 1e-2, "{f}");
        found += usize::from(!first.is_empty());
    }
    assert!(found > 30, "{found}");
}
