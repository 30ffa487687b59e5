//! Which columns a table's curve is made of, and which curve.

use loftsman::curve::Spacing;
use loftsman::formats::Columns;
use loftsman::scene::{Axis, Family, Keyword};

use super::*;

pub const LEDNICER: &str =
    "Wedge 12\n4. 4.\n\n0 0\n0.2 0.08\n0.6 0.05\n1 0.002\n\n0 0\n0.2 -0.04\n0.6 -0.02\n1 -0.002\n";
const SELIG: &str = "Wedge\n1 0.002\n0.6 0.05\n0.2 0.08\n0 0\n0.2 -0.04\n0.6 -0.02\n1 -0.002\n";
const SQUARE: &str = "0,0\n1,0\n1,1\n0,1\n";

fn with_columns(text: &str, columns: &str) -> Loaded {
    load_with(text, &options(|it| it.columns = Some(columns.parse().unwrap())))
}

#[test]
fn the_default_is_a_centripetal_natural_spline() {
    let loaded = load("0,0\n4,0\n4,9\n");
    assert_eq!(definition(&loaded, 0).family, Family::Natural);
    assert_eq!(curves(&loaded.scene)[0].domain(), 0.0..=5.0);
    assert_eq!(loaded.scene.up, None);
}

#[test]
fn a_third_column_that_is_not_z_is_named_and_not_used() {
    let loaded = load("# x_m,y_m,w_right_m\n0,1,5\n2,3,6\n");
    assert_eq!(points(&loaded, 0), [[0.0, 1.0, 0.0], [2.0, 3.0, 0.0]]);
    assert_says(&loaded.notes[0], &["did not use \"w_right_m\"", "--columns"]);
}

#[test]
fn a_time_column_gives_the_times() {
    let times = |text: &str| definition(&load(text), 0).times.clone().unwrap();
    assert_eq!(times("X,Time (s),Y\n0,1.5,0\n1,2,1\n1,2,1\n2,4,0\n"), [1.5, 2.0, 4.0]);
    assert_eq!(times("time,x,y\n00:01:30,0,0\n01:00:00.5,1,1\n"), [90.0, 3600.5]);
    // From `date -u -d ... +%s`.
    let dated = "timestamp,x,y\n2000-02-29 00:00:00,0,0\n2024-03-01T14:05:09+01:30,1,1\n";
    assert_eq!(times(dated), [951_782_400.0, 1_709_296_509.0]);
    assert_says(&refusal("t,x,y\n0,0,0\n2,1,1\n1,2,0\n"), &["line 4", "1 follows 2", "--columns"]);
    for date in ["2023-02-29", "2100-02-29", "2023-04-31"] {
        assert_says(&refusal(format!("t,x,y\n2000-01-01,0,0\n{date},1,1\n")), &["line 3", "a date", date]);
    }
    assert_says(&load("time,x,y\n1 May,0,0\n2 May,1,1\n").warnings[0], &["\"time\" is not used"]);
}

#[test]
fn a_time_and_one_value_make_a_graph() {
    assert_eq!(points(&load("time,value\n0,5\n1,7\n"), 0), [[0.0, 5.0, 0.0], [1.0, 7.0, 0.0]]);
}

#[test]
fn a_table_on_its_side_is_not_guessed_at() {
    for text in ["x,1,2,3\ny,4,5,6\n", &"1 2 3 4 5 6 7 8 9\n".repeat(2)] {
        assert_says(&refusal(text), &["along the rows", "--columns"]);
    }
}

#[test]
fn trajectories_are_known_by_their_rotations() {
    let tum = load("1700000000.25 1 2 3 0 0 0 1\n1700000000.5 4 5 6 0 0.6 0 0.8\n");
    assert_eq!(points(&tum, 0), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    assert_eq!(definition(&tum, 0).times, Some(vec![1_700_000_000.25, 1_700_000_000.5]));
    assert_eq!(tum.scene.up, Some(Axis::Z));
    assert_says(&tum.notes[0], &["TUM"]);
    let kitti = load("1 0 0 1 0 1 0 2 0 0 1 3\n0 -1 0 4 1 0 0 5 0 0 1 6\n");
    assert_eq!(points(&kitti, 0), points(&tum, 0));
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let text = "a,b,c (m),clock\n1,2,3,10\n4,5,6,20\n";
    assert_eq!(points(&with_columns(text, "C,a"), 0), [[3.0, 1.0, 0.0], [6.0, 4.0, 0.0]]);
    for columns in ["4,3,2,1", "z=a,y=2,x=c,time=clock"] {
        let loaded = with_columns(text, columns);
        assert_eq!(points(&loaded, 0), [[3.0, 2.0, 1.0], [6.0, 5.0, 4.0]]);
        assert_eq!(definition(&loaded, 0).times, Some(vec![10.0, 20.0]));
    }
    let unknown = options(|it| it.columns = Some("a,q".parse().unwrap()));
    assert_says(&formats::read_bytes(text.as_bytes(), "", &unknown).unwrap_err().to_string(), &["\"q\"", "\"clock\""]);
    for wrong in ["x", "1,2,3,4,5", "x=1,x=2", "w=1,2,3", "1,,2"] {
        assert!(wrong.parse::<Columns>().is_err(), "{wrong}");
    }
}

#[test]
fn sampled_output_reads_back_as_its_curves() {
    let loaded =
        load("object,t,x,y,z,piece\n0,0,0,0,0,0\n0,1,1,1,0,0\n0,2,5,5,0,1\n0,3,6,5,0,1\n1,0,7,7,7,0\n1,1,8,8,8,0\n");
    let domains: Vec<_> = curves(&loaded.scene).iter().map(Curve::domain).collect();
    assert_eq!(domains, [0.0..=1.0, 2.0..=3.0, 0.0..=1.0]);
    assert_eq!(points(&loaded, 2), [[7.0; 3], [8.0; 3]]);
    assert_says(&load("object,u,v,x,y,z\n0,0,0,1,2,3\n0,0,1,4,5,6\n").warnings[0], &["samples of a surface"]);
}

const NEED_MORE_THAN_POINTS: [Family; 2] = [Family::Hermite, Family::Matrix];

#[test]
fn families_that_need_more_than_points_are_refused() {
    for family in NEED_MORE_THAN_POINTS {
        let read = loftsman::formats::read_bytes(SQUARE.as_bytes(), "a.csv", &options(|it| it.curve = Some(family)));
        assert_says(&read.unwrap_err().to_string(), &[family.name(), "--curve"]);
    }
}

#[test]
fn closing_does_not_depend_on_a_repeated_point() {
    for &family in Family::ALL.iter().filter(|family| !NEED_MORE_THAN_POINTS.contains(family)) {
        let closed = options(|it| (it.closed, it.curve) = (true, Some(family)));
        let loaded = load_with(SQUARE, &closed);
        assert_eq!(loaded.scene, load_with(format!("{SQUARE}0,0\n"), &closed).scene);
        let ends: Vec<_> = samples(&curves(&loaded.scene)[0], 1).collect();
        assert_near(ends[0], ends[1], 1e-12);
    }
}

#[test]
fn a_closed_table_that_goes_nowhere_is_a_dot() {
    let dot = &curves(&load_with("2,3\n2,3\n", &options(|it| it.closed = true)).scene)[0];
    assert_eq!((dot.point(0.0), dot.length()), (DVec3::new(2.0, 3.0, 0.0), 0.0));
}

#[test]
fn a_closed_table_with_times_has_one_more_time_than_points() {
    let domain = |text: &str| curves(&load_with(text, &options(|it| it.closed = true)).scene)[0].domain();
    assert_eq!(domain("t,x,y\n0,0,0\n3,3,0\n7,3,4\n9,0,0\n"), 0.0..=9.0);
    assert_eq!(domain("t,x,y\n0,0,0\n3,3,0\n7,3,4\n"), 0.0..=12.0);
}

#[test]
fn options_that_cannot_apply_are_said() {
    let spline = options(|it| (it.curve, it.spacing) = (Some(Family::BSpline), Some(Spacing::Chordal)));
    assert_eq!(load_with(SQUARE, &spline).warnings, ["--spacing does not apply to a bspline curve"]);
    let chain = options(|it| (it.curve, it.degree) = (Some(Family::Bezier), Some(1)));
    assert_eq!(load_with("object,x,y\nline,0,0\nline,1,1\ndot,2,0\n", &chain).warnings, [""; 0]);
    let scene = load_with(r#"{"objects": []}"#, &options(|it| it.closed = true));
    assert_eq!(scene.warnings, ["--closed does not apply to scene files"]);
}

#[test]
fn both_aerofoil_layouts_give_one_outline() {
    let selig = load(SELIG);
    assert_says(&selig.notes.concat(), &["Selig"]);
    assert_eq!(load(LEDNICER).scene, selig.scene);
    assert_eq!(load(LEDNICER).warnings, [""; 0]);
    let miscounted = load(LEDNICER.replace("4. 4.", "3. 5."));
    assert_eq!(miscounted.scene, selig.scene);
    assert_says(&miscounted.warnings[0], &["promises 3 upper and 5 lower", "4 and 4"]);
}

#[test]
fn the_index_that_pandas_writes_is_no_coordinate() {
    let flat = [[7.5, 8.0, 0.0], [5.5, 1.0, 0.0], [3.0, 3.0, 0.0]];
    for index in [["0", "1", "2"], ["4", "9", "2"], ["a", "b", "c"], ["2024-01-01", "2024-01-02", "2024-01-03"]] {
        for delimiter in [",", ";", "\t"] {
            let [a, b, c] = index;
            let loaded = load(format!(",0,1\n{a},7.5,8\n{b},5.5,1\n{c},3,3\n").replace(',', delimiter));
            assert_eq!(points(&loaded, 0), flat, "{index:?} {delimiter:?}");
            assert_says(&loaded.notes.concat(), &["2 as x, 3 as y"]);
        }
    }
    let filtered = load(",0,1,2\n3,7.5,8,1\n7,5.5,1,2\n");
    assert_eq!(points(&filtered, 0), [[7.5, 8.0, 1.0], [5.5, 1.0, 2.0]]);
    assert_eq!(definition(&filtered, 0).times, None);
    assert_eq!(points(&with_columns(",0,1\n0,7.5,8\n1,5.5,1\n", "1,3"), 0), [[0.0, 8.0, 0.0], [1.0, 1.0, 0.0]]);
}

#[test]
fn a_first_row_that_may_number_the_columns_is_noted() {
    for text in ["0,1\n7.5,8\n5.5,1\n", "0,1,2\n7.0,8.0,1.0\n5.0,1.0,2.0\n"] {
        let loaded = load(text);
        assert_eq!(points(&loaded, 0).len(), 3);
        assert_says(&loaded.notes.concat(), &["line 1", "header"]);
    }
    for text in ["0,1\n7,8\n5,1\n", "0.0,1.0\n7.5,8\n5.5,1\n", "x,y\n0,1\n7.5,8\n"] {
        assert_eq!(load(text).notes, [""; 0]);
    }
}
