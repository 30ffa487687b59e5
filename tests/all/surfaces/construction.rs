//! Revolving, extruding and lofting.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use loftsman::curve::{BSpline, Bezier, Curve, Linear, Natural, Spacing};
use loftsman::glam::{DQuat, DVec3};
use loftsman::surface::{Mesh, Surface, SurfaceError};

use super::inspect::solid_volume;
use super::{assert_near, lattice};

fn circle(radius: f64, z: f64) -> Curve {
    let square = [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.]];
    let points = square.map(|[x, y]| [radius * x, radius * y, z]);
    Bezier::new(points).degree(2).weights([1.0, FRAC_1_SQRT_2].repeat(4)).closed().build().unwrap()
}

#[test]
fn a_revolved_point_keeps_to_its_circle_and_ends_at_the_angle() {
    let profile = Natural::through([[1.0, 0.0, 0.0], [2.0, 1.0, 0.5], [1.5, 2.0, -1.0]]).build().unwrap();
    let (center, axis) = (DVec3::new(0.1, 0.2, 0.3), DVec3::new(1.0, 5.0, 2.0).normalize());
    for angle in [1e-13, 0.3, -2.0, PI, 5.0, TAU] {
        let surface = Surface::revolve(&profile, center, axis * 7.0, angle).unwrap();
        let end = *surface.domain()[1].end();
        assert!((end - angle.abs()).abs() < 1e-15);
        for (u, v) in lattice(5) {
            let (from, to) = (profile.point(2.0 * u) - center, surface.point(2.0 * u, v * end).unwrap() - center);
            assert!((to.length() - from.length()).abs() < 1e-14 && (to - from).dot(axis).abs() < 1e-14);
            assert_near(
                surface.point(2.0 * u, end).unwrap(),
                center + DQuat::from_axis_angle(axis, angle) * from,
                1e-14,
            );
        }
    }
}

#[test]
fn an_outline_that_runs_along_a_slanting_axis_makes_a_solid() {
    let turn = DQuat::from_scaled_axis(DVec3::new(0.4, 0.2, 0.9));
    let outline = [DVec3::ZERO, DVec3::X, DVec3::new(1.0, 2.0, 0.0), 2.0 * DVec3::Y].map(|point| turn * point + 3.0);
    let outline = Linear::through(outline).closed().build().unwrap();
    let can = Surface::revolve(&outline, DVec3::splat(3.0), turn * DVec3::Y, TAU).unwrap();
    let mesh = Mesh::new(&can, 1e-4).unwrap();
    assert!((solid_volume(&mesh, 2) - TAU).abs() < 4.0 * PI * 1e-4);
    // A polygon within 1e-4 of the circle has 223 sides, and the straight way needs no steps at all.
    assert!(mesh.triangles().len() <= 4 * 512, "{}", mesh.triangles().len());
}

#[test]
fn an_extruded_circle_is_a_cylinder() {
    let tube = Surface::extrude(&circle(2.0, 0.0), [0.0, 0.0, 3.0]).unwrap();
    for (u, v) in lattice(7) {
        let point = tube.point(4.0 * u, v).unwrap();
        assert_near(point, (2.0 * point.truncate().normalize()).extend(3.0 * v), 1e-14);
    }
}

#[test]
fn a_loft_passes_through_sections_of_any_kind() {
    let wave = |z: f64, count: u8| (0..count).map(move |k| [f64::from(k) / f64::from(count - 1), f64::from(k % 2), z]);
    let sections = [
        Natural::through(wave(0.0, 4)).build().unwrap(),
        Linear::through(wave(1.0, 3)).build().unwrap(),
        BSpline::new(wave(3.0, 9)).degree(4).weights([1.0, 1.2, 0.8].repeat(3)).build().unwrap(),
        Linear::through([[0.5, 0.0, 4.0]]).build().unwrap(),
    ];
    let surface = Surface::loft(&sections, Spacing::Uniform).unwrap();
    for (section, v) in sections.iter().zip([0.0, 1.0, 2.0, 3.0]) {
        let (start, end) = section.domain().into_inner();
        for share in (0..=20).map(|step| f64::from(step) / 20.0) {
            assert_near(surface.point(3.0 * share, v).unwrap(), section.point(start + share * (end - start)), 1e-13);
        }
    }
}

#[test]
fn a_loft_of_circles_is_round_and_closes_at_points() {
    let tip = |z: f64| Linear::through([[0.0, 0.0, z]]).build().unwrap();
    let rings = [circle(1.0, 0.0), circle(2.0, 1.0), circle(1.0, 2.0)];
    // The natural spline through 1, 2, 1 is 1.6875 halfway along its first span.
    let barrel = Surface::loft(&rings, Spacing::Uniform).unwrap();
    assert!(lattice(7).all(|(u, _)| (barrel.point(4.0 * u, 0.5).unwrap().truncate().length() - 1.6875).abs() < 1e-14));

    let spindle = Surface::loft([&tip(-1.0)].into_iter().chain(&rings).chain([&tip(3.0)]), Spacing::Chordal).unwrap();
    assert!(solid_volume(&Mesh::new(&spindle, 1e-2).unwrap(), 2) > 0.0);

    let sections = [circle(3.0, 0.0), circle(2.0, 1.0), circle(1.0, 0.0), circle(2.0, -1.0), circle(3.0, 0.0)];
    let ring = Surface::loft(&sections, Spacing::Uniform).unwrap();
    assert_near(ring.normal(0.3, 0.0).unwrap(), ring.normal(0.3, 4.0).unwrap(), 1e-13);
    assert!(solid_volume(&Mesh::new(&ring, 1e-2).unwrap(), 0) > 0.0);
}

#[test]
fn bad_input_is_refused() {
    let ring = circle(1.0, 0.0);
    let high = Bezier::new((0..20).map(|k| [f64::from(k), 0.0])).build().unwrap();
    let heavy =
        |z: f64, weight: f64| Bezier::new([[0.0, 0.0, z], [1.0, 0.0, z]]).weights([1.0, weight]).build().unwrap();
    let refusals = [
        (Surface::revolve(&ring, DVec3::ZERO, DVec3::ZERO, 1.0), SurfaceError::Direction("axis")),
        (Surface::revolve(&ring, DVec3::NAN, DVec3::X, 1.0), SurfaceError::Center),
        (Surface::revolve(&ring, DVec3::ZERO, DVec3::X, 360.0), SurfaceError::Angle(360.0)),
        (Surface::extrude(&ring, DVec3::INFINITY), SurfaceError::Direction("offset")),
        (Surface::loft([&ring], Spacing::Uniform), SurfaceError::TooFewSections(1)),
        (
            Surface::loft(&[heavy(0.0, 1.0), heavy(1.0, 1.0), heavy(2.0, 99.0)], Spacing::Uniform),
            SurfaceError::LoftWeights(0),
        ),
    ];
    refusals.into_iter().for_each(|(actual, expected)| assert_eq!(actual, Err(expected)));
    assert!(matches!(Surface::extrude(&high, DVec3::Z), Err(SurfaceError::Degree { axis: 0, found: 19, .. })));
    let twice = Surface::loft([&ring, &ring], Spacing::Chordal);
    assert!(matches!(twice, Err(SurfaceError::Repeated { axis: 1, index: 0, .. })));
    assert_eq!(Surface::extrude(&ring, DVec3::ZERO).unwrap_err().path(), "offset");
}
