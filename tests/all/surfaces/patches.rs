//! Evaluation against geomdl and SciPy, and what is refused.

use loftsman::Bounds;
use loftsman::curve::Spacing;
use loftsman::glam::{DAffine3, DQuat, DVec3};
use loftsman::surface::{Nurbs, Patch, Surface, SurfaceError};
use serde_json::{Value, from_value};

use super::shapes::{sphere, torus};
use super::{assert_near, lattice};

fn cases(kind: &str) -> Vec<Value> {
    let mut reference: Value = serde_json::from_str(include_str!("../../reference/surfaces.json")).unwrap();
    from_value(reference[kind].take()).unwrap()
}

fn grid(value: &Value) -> Vec<Vec<[f64; 3]>> {
    from_value(value.clone()).unwrap()
}

fn places(case: &Value) -> Vec<[f64; 2]> {
    from_value(case["at"].clone()).unwrap()
}

fn nurbs(case: &Value, knot: impl Fn(f64) -> f64) -> Surface {
    let knots: [Vec<f64>; 2] = from_value(case["knots"].clone()).unwrap();
    let [u, v] = knots.map(|knots| knots.into_iter().map(&knot).collect::<Vec<_>>());
    let builder = Nurbs::new(grid(&case["points"])).degrees(from_value(case["degrees"].clone()).unwrap()).knots(u, v);
    let weights: Option<Vec<Vec<f64>>> = from_value(case["weights"].clone()).unwrap();
    weights.into_iter().fold(builder, Nurbs::weights).build().unwrap()
}

#[test]
fn points_derivatives_and_normals_match_geomdl_and_scipy() {
    for case in cases("nurbs") {
        println!("{}", case["name"]);
        let surface = nurbs(&case, |knot| knot);
        for ([u, v], expected) in places(&case).into_iter().zip(grid(&case["derivatives"])) {
            let (patch, [s, t]) = surface.locate(u, v).unwrap();
            let widths = patch.domain().map(|range| range.end() - range.start());
            for ([k, l], &expected) in [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]].into_iter().zip(&expected) {
                let actual = patch.derivative(s, t, [k, l]) / (widths[0].powi(k as i32) * widths[1].powi(l as i32));
                assert_near(actual, expected, 1e-12 * DVec3::from(expected).length().max(1.0));
            }
            let normal = DVec3::from(expected[1]).cross(expected[2].into()).normalize();
            assert_near(surface.normal(u, v).unwrap(), normal, 1e-12);
        }
    }
}

#[test]
fn a_grid_is_interpolated_as_scipy_does() {
    for (case, spacing) in cases("grids").iter().zip([Spacing::Uniform, Spacing::Chordal, Spacing::Centripetal]) {
        let surface = Surface::through_grid(grid(&case["points"]), spacing).unwrap();
        let values: Vec<[f64; 3]> = from_value(case["values"].clone()).unwrap();
        for ([u, v], expected) in places(case).into_iter().zip(values) {
            assert_near(surface.point(u, v).unwrap(), expected, 1e-12);
        }
    }
}

#[test]
fn scaling_or_moving_the_knots_keeps_the_shape() {
    for case in cases("nurbs") {
        let points = |surface: Surface| surface.into_iter().map(|patch| patch.point(0.3, 0.8));
        for changed in [nurbs(&case, |knot| knot * 1e-7), nurbs(&case, |knot| knot + 1e6)] {
            points(changed).zip(points(nurbs(&case, |knot| knot))).for_each(|(a, b)| assert_near(a, b, 1e-12));
        }
    }
}

#[test]
fn parts_and_iso_curves_lie_on_their_patch() {
    for case in cases("nurbs") {
        let patch = nurbs(&case, |knot| knot).patches()[0].clone().with_domain([2.0..=4.0, 0.0..=1.0]);
        let ((before, after), (_, above)) = (patch.split_u(0.25), patch.split_v(0.6));
        assert_eq!(after.domain(), [2.5..=4.0, 0.0..=1.0]);
        for (u, v) in lattice(3) {
            assert_near(before.point(u, v), patch.point(0.25 * u, v), 1e-13);
            assert_near(after.point(u, v), patch.point(0.25 + 0.75 * u, v), 1e-13);
            assert_near(above.point(u, v), patch.point(u, 0.6 + 0.4 * v), 1e-13);
            assert_near(patch.trimmed(1.0..=0.5, 0.0..=1.0).point(u, v), patch.point(1.0 - u / 2.0, v), 1e-13);
            assert_near(patch.curve_at_u(u).point(v), patch.point(u, v), 1e-13);
            assert_near(patch.curve_at_v(v).point(u), patch.point(u, v), 1e-13);
        }
    }
}

#[test]
fn a_sphere_has_twelve_edges_and_the_net_it_was_given() {
    assert_eq!([1, 3].map(|per_patch| sphere().iso_curves(per_patch).len()), [12, 12 + 8 * 4]);
    assert!(sphere().iso_curves(3).iter().all(|curve| (curve.point(0.4).length() - 1.0).abs() < 1e-14));
    let counts: Vec<usize> = sphere().control_net().iter().map(|line| line.control_points().len()).collect();
    assert_eq!(counts, [vec![9; 5], vec![5; 9]].concat());
    assert_eq!(Surface::from(sphere().patches()[0].clone()).control_net().len(), 6);
}

#[test]
fn bounds_are_tight() {
    let turn = DQuat::from_rotation_x(0.4) * DQuat::from_rotation_y(0.9);
    let axis = turn * DVec3::Z;
    let reach = (1.0 - axis * axis).map(f64::sqrt) * 2.0 + 0.5;
    for (surface, reach) in [(sphere(), DVec3::ONE), (torus(), reach)] {
        let Bounds { min, max } = surface.transformed(&DAffine3::from_quat(turn)).unwrap().bounds();
        assert_near(min, -reach, 2e-8);
        assert_near(max, reach, 2e-8);
    }
    assert!(Surface::default().bounds().is_empty());
}

#[test]
fn parameters_out_of_range_are_held() {
    let patch = torus().patches()[0].clone();
    assert_eq!(patch.point(7.0, f64::NAN), patch.point(1.0, 0.0));
    assert_eq!(patch.normal(-1.0, f64::INFINITY), patch.normal(0.0, 1.0));
    assert_eq!(torus().point(4.5, 0.0), None);
}

#[test]
fn bad_input_is_refused_by_place() {
    let flat = |rows: u8, columns: u8| (0..rows).map(move |i| (0..columns).map(move |j| [f64::from(i), f64::from(j)]));
    let knotted =
        |u: &[f64]| Nurbs::new(flat(3, 2)).degrees([2, 1]).knots(u.to_vec(), [0.0, 0.0, 1.0, 1.0]).build().err();
    let refusals: [(Option<SurfaceError>, &str, &str); 13] = [
        (Patch::new(flat(0, 0)).err(), "points", "at least 2 points along u, but has 0"),
        (Patch::new(flat(4, 1)).err(), "points", "at least 2 points along v, but has 1"),
        (Patch::new(flat(2, 17)).err(), "points", "at most 16 points along v"),
        (Patch::new([vec![[0.0; 2]; 3], vec![[1.0; 2]; 2]]).err(), "points[1]", "has 2 points, but row 0 has 3"),
        (Patch::new([[[0.0; 2]; 2], [[f64::NAN; 2], [1.0; 2]]]).err(), "points[1][0]", "finite"),
        (Patch::rational(flat(2, 2), [[1.0, 0.0], [1.0; 2]]).err(), "weights[0][1]", "positive"),
        (Patch::rational(flat(2, 2), [[1.0; 2]]).err(), "weights", "2 rows of points, but 1"),
        (Patch::rational(flat(2, 2), [[1.0; 3]; 2]).err(), "weights[0]", "2 points, but 3 weights"),
        (Nurbs::new(flat(3, 3)).degrees([2, 0]).build().err(), "degree[1]", "from 1 to 15"),
        (Nurbs::new(flat(3, 3)).degrees([3, 2]).build().err(), "points", "at least 4 points along u, but has 3"),
        (knotted(&[0.0; 5]), "knots[0]", "needs 6 knots"),
        (knotted(&[0.0, 0.0, 1.0, 0.5, 2.0, 2.0]), "knots[0][3]", "no less than the one before"),
        (knotted(&[0.0, 0.0, 1.0, 1.0, 2.0, 2.0]), "knots[0]", "no range"),
    ];
    for (error, key, words) in refusals {
        let error = error.expect(words);
        assert_eq!(error.path(), key);
        assert!(error.to_string().contains(words), "{error}");
    }
}
