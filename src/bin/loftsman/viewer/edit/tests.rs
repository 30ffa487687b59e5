use loftsman::Curve;
use loftsman::curve::Spacing;
use loftsman::glam::DVec3;
use loftsman::scene::{CurveDefinition, Definition, Family, Keyword, Object, Scene, Shape};
use serde_json::{Value, json};

use super::history::Change;
use super::*;
use crate::overlay::{Grip, Role, point_count};

fn document(objects: Value) -> Document {
    built(Scene::from_json(&json!({"objects": objects}).to_string()).unwrap())
}

fn built(scene: Scene) -> Document {
    let shapes = scene.build().unwrap();
    Document::new(scene, shapes)
}

/// One key of one object as it would be saved, which must also load and build.
fn saved(document: &Document, object: usize, key: &str) -> String {
    let text = document.scene().to_json().unwrap();
    Scene::from_json(&text).unwrap().build().unwrap();
    serde_json::from_str::<Value>(&text).unwrap()["objects"][object][key]
        .to_string()
        .replace(".0,", ",")
        .replace(".0]", "]")
}

fn curve(document: &Document) -> Curve {
    let Shape::Curve(curve) = &document.shapes()[0] else { panic!("not a curve") };
    curve.clone()
}

fn drag(document: &mut Document, grip: Grip, alone: bool, to: [f64; 3]) {
    let pose = document.scene().pose(document.shapes(), 0.0).unwrap();
    let drag = Drag::new(document, &pose.transforms, 0, grip, alone).unwrap();
    for position in [DVec3::new(0.3, -0.7, 0.0), DVec3::from(to)] {
        drag.move_to(document, position).unwrap();
    }
    document.end_gesture();
}

fn change_keys(document: &mut Document, change: impl FnOnce(&mut CurveDefinition, &Curve) -> anyhow::Result<()>) {
    let outcome = document.modify(0, |object, shape| match (&mut object.definition, shape) {
        (Definition::Curve(keys), Shape::Curve(curve)) => change(keys, curve),
        _ => panic!("not a curve"),
    });
    outcome.unwrap_or_else(|error| panic!("{error}: {:?}", document.scene().objects[0]));
    document.end_gesture();
    saved(document, 0, "points");
}

fn insert(document: &mut Document, t: f64) {
    let outcome = document.modify(0, |object, shape| points::insert(&mut object.definition, shape, t).map(drop));
    outcome.unwrap_or_else(|error| panic!("{error}: {:?}", document.scene().objects[0]));
    document.end_gesture();
}

fn remove(document: &mut Document, index: usize) -> anyhow::Result<()> {
    document.modify(0, |object, _| points::remove(&mut object.definition, index)).map(|()| document.end_gesture())
}

fn assert_same_shape(a: &Curve, b: &Curve) {
    for (a, b) in [(a, b), (b, a)] {
        for point in a.even(20).map(|t| a.point(t)) {
            assert!(b.closest(point).point.distance(point) < 1e-7, "{point} has moved");
        }
    }
}

/// Curves with every list that runs beside the points.
fn varied_curves() -> Vec<Value> {
    let points = json!([[0, 0], [1, 2], [3, 3], [4, 0], [6, -1], [7, 2], [9, 1]]);
    let (ones, times) = (json!([1, 2, 1, 0.5, 1, 1, 1]), json!([0, 1, 3, 4, 6, 7, 9]));
    let keys = [
        json!({"type": "linear"}),
        json!({"type": "hermite", "tangents_in": points, "tangents_out": points, "times": times}),
        json!({"type": "catmull-rom", "ends": "guide", "spacing": "centripetal"}),
        json!({"type": "kochanek-bartels", "tension": [0, 0.5, 0, 0, 1, 0, 0], "bias": 0.2, "closed": true}),
        json!({"type": "natural", "ends": "clamped", "end_tangents": [[1, 0], [0, 1]]}),
        json!({"type": "natural", "closed": true, "times": [0, 1, 3, 4, 6, 7, 9, 12]}),
        json!({"type": "bezier", "weights": ones}),
        json!({"type": "bezier", "closed": true}),
        json!({"type": "bezier", "degree": 3, "weights": ones, "times": [0, 1, 5]}),
        json!({"type": "bezier", "degree": 2}),
        json!({"type": "bspline", "weights": ones, "knots": [0, 0, 0, 0, 1, 2, 4, 5, 5, 5, 5]}),
        json!({"type": "bspline", "closed": true, "knots": [0, 1, 3, 4, 6, 7, 9, 12]}),
        json!({"type": "matrix", "step": 3, "matrix": [[-1, 3, -3, 1], [3, -6, 3, 0], [-3, 3, 0, 0], [1, 0, 0, 0]]}),
    ];
    let with_points = |mut keys: Value| {
        keys["points"] = points.clone();
        json!([keys])
    };
    keys.map(with_points).to_vec()
}

#[test]
fn a_drag_is_one_step_and_undo_returns_to_the_saved_state() {
    let mut document = document(json!([{"type": "natural", "points": [[0, 0], [1, 2], [3, 1]]}]));
    drag(&mut document, Grip::point(1), false, [1.5, 4.0, 0.0]);
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[1.5,4],[3,1]]");
    assert!(document.has_unsaved_edits() && curve(&document).point(1.0).abs_diff_eq(DVec3::new(1.5, 4.0, 0.0), 1e-12));

    document.undo().unwrap();
    assert!(!document.has_unsaved_edits() && !document.can_undo());
    assert!(curve(&document).point(1.0).abs_diff_eq(DVec3::new(1.0, 2.0, 0.0), 1e-12));
    document.redo().unwrap();
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[1.5,4],[3,1]]");
}

#[test]
fn another_edit_after_undoing_a_saved_one_is_unsaved() {
    let mut document = document(json!([{"type": "linear", "points": [[0, 0], [1, 2]]}]));
    drag(&mut document, Grip::point(0), false, [5.0, 5.0, 0.0]);
    document.mark_saved();
    document.undo().unwrap();
    drag(&mut document, Grip::point(1), false, [6.0, 6.0, 0.0]);
    assert!(document.has_unsaved_edits() && !document.can_redo());
}

#[test]
fn the_history_of_a_long_curve_holds_only_what_differs() {
    let keys = CurveDefinition::new(Family::Natural, (0..10_000).map(|x| [f64::from(x), 0.0]));
    let mut document = built(Scene::new([Object::new(keys)]));
    drag(&mut document, Grip::point(7), false, [7.0, 1.0, 0.0]);
    remove(&mut document, 5000).unwrap();
    let [moved, removed] = &document.history().done[..] else { panic!("two steps were taken") };
    assert!(matches!(moved.changes[..], [Change::Point { index: 7, .. }]));
    let [Change::Replace { value, .. }] = &removed.changes[..] else { panic!("{removed:?}") };
    assert_eq!(point_count(&value.definition), 1);
    document.undo().unwrap();
    assert_eq!(curve(&document).control_points()[5000].x, 5000.0);
}

#[test]
fn an_edit_that_would_not_build_changes_nothing() {
    let mut document = document(json!([
        {"type": "bspline", "degree": 3, "name": "road", "points": [[0, 0], [1, 2], [3, 1], [4, 4]]},
        {"type": "linear", "points": [[0, 0], [1, 0]], "travel": {"along": "road"}},
    ]));
    let before = document.scene().clone();
    assert!(remove(&mut document, 0).is_err());
    assert!(document.move_point(0, 1, DVec3::NAN).is_err());
    assert!(document.remove(0).unwrap_err().to_string().contains("road"));
    assert!(*document.scene() == before && !document.has_unsaved_edits() && document.shapes().len() == 2);
}

#[test]
fn tangents_stay_joined_until_broken_and_can_be_joined_again() {
    let (points, tangents) = (json!([[0, 0], [3, 0], [6, 0]]), json!([[3, 0], [3, 0], [3, 0]]));
    let mut document = document(json!([{"type": "hermite", "points": points, "tangents": tangents}]));
    drag(&mut document, Grip { index: 1, role: Role::Arriving }, false, [2.0, -1.0, 0.0]);
    assert_eq!(saved(&document, 0, "tangents"), "[[3,0],[3,3],[3,0]]");

    drag(&mut document, Grip { index: 1, role: Role::Leaving }, true, [3.0, 2.0, 0.0]);
    drag(&mut document, Grip { index: 1, role: Role::Leaving }, false, [3.0, 1.0, 0.0]);
    assert_eq!(saved(&document, 0, "tangents_in"), "[[3,0],[3,3],[3,0]]");
    assert_eq!(saved(&document, 0, "tangents_out"), "[[3,0],[0,3],[3,0]]");

    let join = |object: &mut Object, _: &Shape| {
        join(&mut object.definition, 1);
        Ok(())
    };
    document.modify(0, join).unwrap();
    assert_eq!(saved(&document, 0, "tangents"), "[[3,0],[0,3],[3,0]]");
}

#[test]
fn a_smooth_bezier_joint_stays_smooth() {
    let points = json!([[0, 0], [0, 2], [2, 2], [3, 2], [5, 2], [6, 2], [6, 0]]);
    let mut document = document(json!([{"type": "bezier", "degree": 3, "points": points}]));
    drag(&mut document, Grip::point(2), false, [3.0, 1.0, 0.0]);
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[0,2],[3,1],[3,2],[3,4],[6,2],[6,0]]");
    drag(&mut document, Grip::point(3), false, [4.0, 2.0, 0.0]);
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[0,2],[4,1],[4,2],[4,4],[6,2],[6,0]]");
    drag(&mut document, Grip::point(4), true, [5.0, 5.0, 0.0]);
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[0,2],[4,1],[4,2],[5,5],[6,2],[6,0]]");
}

#[test]
fn patches_that_share_a_point_stay_joined_even_if_placed_apart() {
    let net = json!([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]);
    let mut document = document(json!([
        {"type": "bezier-patch", "points": net},
        {"type": "bezier-patch", "points": net, "position": [2, 0, 0], "scale": [-1, 1, 2]},
    ]));
    drag(&mut document, Grip::point(3), false, [1.5, 1.0, 4.0]);
    assert_eq!(saved(&document, 1, "points"), "[[[0,0,0],[0,1,0]],[[1,0,0],[0.5,1,2]]]");
    document.undo().unwrap();
    drag(&mut document, Grip::point(3), true, [1.5, 1.0, 4.0]);
    assert_eq!(saved(&document, 1, "points"), net.to_string());
}

#[test]
fn a_key_moves_in_time_and_in_one_component_and_never_passes_its_neighbour() {
    let mut document = document(json!([{"type": "track", "times": [0, 1, 2], "values": [[0, 0], [1, 5], [2, 0]]}]));
    drag(&mut document, Grip::point(4), false, [9.0, 7.0, 0.0]);
    assert_eq!(saved(&document, 0, "times"), "[0,1.99,2]");
    assert_eq!(saved(&document, 0, "values"), "[[0,0],[1,7],[2,0]]");
}

#[test]
fn a_key_that_is_deleted_while_it_is_held_moves_no_further() {
    let mut document = document(json!([{"type": "track", "times": [0, 1], "values": [[0, 0, 0], [1, 2, 3]]}]));
    let drag = Drag::new(&document, &[Default::default()], 0, Grip::point(5), false).unwrap();
    remove(&mut document, 5).unwrap();
    assert!(drag.move_to(&mut document, DVec3::ONE).is_err());
    assert_eq!(saved(&document, 0, "values"), "[[0,0,0]]");
}

#[test]
fn a_track_handle_sets_the_slope() {
    let keys =
        json!({"type": "track", "interpolation": "hermite", "times": [0, 3], "values": [0, 0], "tangents": [0, 0]});
    let mut document = document(json!([keys]));
    drag(&mut document, Grip { index: 1, role: Role::Arriving }, false, [1.0, 4.0, 0.0]);
    assert_eq!(saved(&document, 0, "tangents"), "[0,-2]");
}

#[test]
fn every_track_gains_and_loses_keys() {
    for &interpolation in loftsman::track::Interpolation::ALL {
        let mut document = document(json!([{"type": "track", "times": [0, 1, 2, 3], "values": [0, 2, 1, 3]}]));
        let switch = |object: &mut Object, shape: &Shape| match (&mut object.definition, shape) {
            (Definition::Track(keys), Shape::Track(track)) => family::set_interpolation(keys, track, interpolation),
            _ => panic!("not a track"),
        };
        document.modify(0, switch).unwrap();
        [1.5, 4.0, -1.0].into_iter().for_each(|time| insert(&mut document, time));
        assert!(saved(&document, 0, "times").contains("1.5"), "{interpolation:?}");
        (0..3).for_each(|_| remove(&mut document, 1).unwrap());
        assert_eq!(point_count(&document.scene().objects[0].definition), 4, "{interpolation:?}");
    }
}

#[test]
fn every_curve_gains_and_loses_points_and_undo_restores_it() {
    for objects in varied_curves() {
        let mut document = document(objects);
        let before = document.scene().clone();
        let t = crate::overlay::default_parameter(&curve(&document));
        insert(&mut document, t);
        for (position, at_start) in [(DVec3::new(-2.0, 1.0, 0.0), true), (DVec3::new(11.0, 0.0, 0.0), false)] {
            change_keys(&mut document, |keys, _| {
                let index = points::extend(keys, position, at_start);
                anyhow::ensure!(keys.points[index].get() == position);
                Ok(())
            });
        }
        for index in [3, 0, 6] {
            remove(&mut document, index).unwrap_or_else(|error| panic!("{error}: {before:?}"));
        }
        assert_eq!(curve(&document).control_points().len(), 7, "{before:?}");
        (0..6).for_each(|_| document.undo().unwrap());
        assert_eq!(*document.scene(), before);
    }
}

#[test]
fn a_point_that_is_added_to_a_bezier_curve_keeps_its_shape() {
    for objects in varied_curves().into_iter().filter(|objects| objects[0]["type"] == "bezier") {
        let mut document = document(objects);
        let before = curve(&document);
        insert(&mut document, 0.4);
        assert_same_shape(&before, &curve(&document));
    }
}

#[test]
fn a_point_is_added_between_the_right_two_when_guides_come_first() {
    let points = json!([[0, 0], [1, 0], [2, 0], [3, 0], [4, 0]]);
    let mut document = document(json!([{"type": "catmull-rom", "ends": "guide", "points": points}]));
    insert(&mut document, 2.5);
    assert_eq!(saved(&document, 0, "points"), "[[0,0],[1,0],[2,0],[2.5,0],[3,0],[4,0]]");
}

#[test]
fn every_curve_takes_every_family_end_spacing_and_closure() {
    for (objects, &kind) in
        varied_curves().iter().flat_map(|objects| Family::ALL.iter().map(move |kind| (objects, kind)))
    {
        let mut document = document(objects.clone());
        change_keys(&mut document, |keys, curve| family::set_family(keys, curve, kind));
        assert_eq!(saved(&document, 0, "points"), objects[0]["points"].to_string());
        assert_eq!(document.scene().objects[0].definition.type_name(), kind.name());
        for closed in [true, false] {
            change_keys(&mut document, |keys, _| {
                family::set_closed(keys, closed);
                Ok(())
            });
            assert_eq!(curve(&document).is_closed(), closed);
        }
        for &ends in kind.ends() {
            change_keys(&mut document, |keys, curve| {
                family::set_ends(keys, curve, ends);
                kind.interpolates().then(|| family::set_spacing(keys, Spacing::Chordal));
                Ok(())
            });
        }
    }
}

#[test]
fn hermite_and_bezier_forms_keep_the_shape() {
    for objects in varied_curves() {
        let mut document = document(objects.clone());
        let before = curve(&document);
        if matches!(objects[0]["type"].as_str(), Some("natural" | "kochanek-bartels")) {
            change_keys(&mut document, |keys, curve| family::set_family(keys, curve, Family::Hermite));
        }
        change_keys(&mut document, family::convert_to_bezier);
        assert_same_shape(&before, &curve(&document));
    }
}
