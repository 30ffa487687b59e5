use std::f64::consts::{SQRT_2, TAU};

use loftsman::Bounds;
use loftsman::curve::Curve;
use loftsman::formula::{FormulaError, SpaceCurve};
use loftsman::glam::{DVec3, Vec3Swizzles};

use super::{assert_near, closed_and_open, total_length, worst};

fn trace(f: &str, g: &str) -> Vec<Curve> {
    SpaceCurve::new(f, g, Bounds::of([[-3.0; 3], [3.0; 3]])).unwrap().trace().unwrap()
}

/// The length of (r cos t, ±√(R² − r² cos² t), r sin t), where a cylinder about y goes through one about z.
fn loop_length(wide: f64, narrow: f64) -> f64 {
    let at = |step: u32| {
        let (sin, cos) = (TAU * f64::from(step) / 1e5).sin_cos();
        DVec3::new(narrow * cos, (wide * wide - (narrow * cos).powi(2)).sqrt(), narrow * sin)
    };
    (0..100_000).map(|step| at(step).distance(at(step + 1))).sum()
}

#[test]
fn unequal_cylinders_cross_in_two_loops() {
    for wide in [2.0, 1.0001] {
        let loops = trace(&format!("x^2 + y^2 = {wide}^2"), "x^2 + z^2 = 1");
        assert_eq!(closed_and_open(&loops), (2, 0));
        assert!(worst(&loops, |_, p| (p.xy().length() - wide).hypot(p.xz().length() - 1.0)) < 1e-6);
        for curve in &loops {
            assert!(curve.bounds().min.y * curve.bounds().max.y > 0.0, "a loop changed sides");
            assert_near(curve.length(), loop_length(wide, 1.0), 1e-4);
        }
    }
}

#[test]
fn equal_cylinders_cross_in_two_ellipses() {
    let ellipses = trace("x^2 + y^2 = 1", "x^2 + z^2 = 1");
    assert_eq!(closed_and_open(&ellipses), (2, 0));
    let off_plane = |ellipse, sign: f64| worst(std::slice::from_ref(ellipse), |_, p| (p.y - sign * p.z) / SQRT_2);
    for sign in [1.0, -1.0] {
        assert_eq!(ellipses.iter().filter(|ellipse| off_plane(ellipse, sign) < 1e-6).count(), 1);
    }
    assert!(worst(&ellipses, |_, p| p.xy().length() - 1.0) < 1e-6);
    assert_near(total_length(&ellipses), 2.0 * loop_length(1.0, 1.0), 1e-4);
}

#[test]
fn vivianis_curve_is_one_loop_through_its_node() {
    let curve = trace("x^2 + y^2 + z^2 = 4", "(x - 1)^2 + y^2 = 1");
    assert_eq!(closed_and_open(&curve), (1, 0));
    assert!(worst(&curve, |_, p| (p.length() - 2.0).hypot((p - DVec3::X).xy().length() - 1.0)) < 1e-6);
    // Its speed is √(1 + cos²(t/2)) over two turns, which is that of the ellipse above over one.
    assert_near(total_length(&curve), 2.0 * loop_length(1.0, 1.0), 1e-4);
}

#[test]
fn open_curves_end_at_the_bounds_and_at_poles() {
    let helix = trace("x = cos 3z", "y = sin 3z");
    assert_eq!(closed_and_open(&helix), (0, 1));
    assert!(worst(&helix, |_, p| (p.x - (3.0 * p.z).cos()).hypot(p.y - (3.0 * p.z).sin())) < 3e-6);
    assert_near(total_length(&helix), 6.0 * 10_f64.sqrt(), 1e-4);

    let hyperbola = trace("y = 1/x", "z");
    assert_eq!(closed_and_open(&hyperbola), (0, 2));
    assert!(worst(&hyperbola, |_, p| (p.x * p.y - 1.0) / p.length()) < 1e-6);
}

#[test]
fn corners_touching_surfaces_and_misses() {
    let diamond = trace("|x| + |y| = 1", "z = 0.5");
    assert_eq!(closed_and_open(&diamond), (1, 0));
    assert_near(total_length(&diamond), 4.0 * SQRT_2, 1e-4);

    let equator = trace("x^2 + y^2 + z^2 = 1", "x^2 + y^2 = 1");
    assert_eq!(closed_and_open(&equator), (1, 0));
    assert!(worst(&equator, |_, p| (p.xy().length() - 1.0).hypot(p.z)) < 1e-6);

    let pole = trace("x^2 + y^2 + z^2 = 1", "z = 1");
    assert!(pole.len() == 1 && worst(&pole, |_, p| p.distance(DVec3::Z)) < 1e-6);
    assert!(trace("x^2 + y^2 + z^2 = 1", "z = 1.001").is_empty());
}

#[test]
fn mistakes_are_refused() {
    let cube = Bounds::of([[-1.0; 3], [1.0; 3]]);
    assert_eq!(SpaceCurve::new("x", "y +", cube).unwrap_err().path(), "g");
    let flat = Bounds::of([[-1.0; 2], [1.0; 2]]);
    assert!(matches!(SpaceCurve::new("x", "y", flat), Err(FormulaError::Bounds { axis: 'z', .. })));
}
