//! One table, saved in many ways.

use std::fmt::Write;

use loftsman::formats::{Decimal, Delimiter};

use super::*;

pub const CLEAN: &str = "x,y,z\n0.5,1200.25,-3\n1,2.5,4\n2,3,5.125\n";
const POINTS: [[f64; 3]; 3] = [[0.5, 1200.25, -3.0], [1.0, 2.5, 4.0], [2.0, 3.0, 5.125]];

#[test]
fn a_clean_table_needs_no_remark() {
    for text in [CLEAN, &CLEAN[6..], &CLEAN[6..].replace(',', " ")] {
        let loaded = load(text);
        assert_eq!(points(&loaded, 0), POINTS);
        assert_eq!([loaded.notes, loaded.warnings].concat(), [""; 0]);
    }
}

#[test]
fn dialects_give_the_same_scene() {
    let dialects = [
        "x;y;z\n0,5;1200,25;-3\n1;2,5;4\n2;3;5,125",
        "x;y;z\n0,5;1.200,25;-3\n1;2,5;4\n2;3;5,125\n;;\n;;\n",
        "sep=;\nx;y;z\n0,5;1\u{a0}200,25;\u{2212}3\n1;2,5;4\n2;3;5,125\n",
        "0,5 1200,25 -3\n1 2,5 4\n2 3 5,125\n",
        "x\ty\tz\n0,5\t1200,25\t-3\n1\t2,5\t4\n2\t3\t5,125\n",
        "x,y,z\n\"0,5\",\"1200,25\",-3\n1,\"2,5\",4\n2,3,\"5,125\"\n",
        "\"x\",\"y\",\"z\"\n\"0.5\",\"1,200.25\",\"-3\"\n\"1\",\"2.5\",\"4\"\n\"2\",\"3\",\"5.125\"\n",
        "x, y, z,\n0.5, 1200.25, -3,\n\n   \n1, 2.5, 4,\n2, 3, 5.125,\n",
        "  X [mm]   Y [mm]   Z [mm]\n  5e-1   1.20025D+3   -3.\n  +1   2.5   4 # a remark\n  2   3   5.125\n",
        "0.5\t\t1200.25\t-3\n1\t\t\t2.5\t\t4\n2 3\t5.125\n",
        "Station 4 of 12,,\n,,\nSurvey,,\nz (m),Y (m),x (m)\n-,-,-\n-3,1200.25,0.5\n4,2.5,1\n5.125,3,2\n\nTaken at 12 noon.\n",
        "# made by hand\n# z_m y_m x_m\n-3 1200.25 0.5\n% halfway\n4 2.5 1\n5.125 3 2\n",
        "name\tx\ty\tz\nP 1\t0.5\t1200.25\t-3\nP 2\t1\t2.5\t4\nP 3\t2\t3\t5.125\nTotal\t3.5\t1205.75\t6.125\n",
        "x,note,y,z\n0.5,\"one, \"\"two\"\"\nthree\",1200.25,-3\n1,5\" pipe,2.5,4\n2,,3,5.125\n",
        "| x | y | z |\n|---|---|---|\n| 0.5 | 1200.25 | -3 |\n| 1 | 2.5 | 4 |\n| 2 | 3 | 5.125 |\n",
        "```csv\nx,y,z\n0.5 mm,1200.25 mm,-3 mm\n1 mm,2.5 mm,4 mm\n2 mm,3 mm,5.125 mm\n```\n",
        "(0.5, 1200.25, -3),\n(1, 2.5, 4),\n(2, 3, 5.125)\n",
        "0.5 1200.25 -3;\n1 2.5 4;\n2 3 5.125;\n",
        "3\n0.5 1200.25 -3\n1 2.5 4\n2 3 5.125\n\x1a",
        ",0,1,2\n0,0.5,1200.25,-3\n1,1,2.5,4\n2,2,3,5.125\n",
        "\"z\" \"y\" \"x\"\n\"1\" -3 1200.25 0.5\n\"2\" 4 2.5 1\n\"3\" 5.125 3 2\n",
        "vel_x,vel_y,vel_z,pos.x,pos.y,pos.z\n9,9,9,0.5,1200.25,-3\n9,9,9,1,2.5,4\n9,9,9,2,3,5.125\n",
    ];
    for text in dialects {
        let loaded = load(text);
        assert_eq!(loaded.scene, load(CLEAN).scene, "{text}");
        assert_eq!(loaded.warnings, [""; 0], "{text}");
    }
}

#[test]
fn rows_with_gaps_get_one_warning() {
    let loaded = load("x,y\n,9\n0,0\n1,n/a\n2,1\n#DIV/0!,4\nNaN,1\n7\n3,0\n");
    assert_eq!(points(&loaded, 0), [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0], [3.0, 0.0, 0.0]]);
    assert_eq!(loaded.warnings, ["left out 5 rows with a missing number (the first on line 2)"]);
}

#[test]
fn a_short_row_between_spaces_does_not_slide() {
    let loaded = load("x y speed\n0 0 5\n1 5\n2 1 5\n");
    assert_eq!(points(&loaded, 0), [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0]]);
    assert_says(&loaded.warnings[0], &["1 row", "line 3"]);
}

#[test]
fn text_among_the_rows_is_counted() {
    let loaded = load("x,y\n0,0\nsecond lap\nx,y\n2,1\n");
    assert_eq!(loaded.warnings, ["left out 2 lines of text among the rows (the first on line 3)"]);
}

#[test]
fn numbers_that_are_not_rows_are_never_skipped_in_silence() {
    for (text, line) in [("2024,3\ny,x\n1,2\n3,4\n", "line 1"), ("y mm x mm\n7/8\n1 2\n3 4\n", "line 2")] {
        let loaded = load(text);
        assert_eq!(points(&loaded, 0), [[2.0, 1.0, 0.0], [4.0, 3.0, 0.0]]);
        assert_says(&loaded.warnings[0], &["above the first full row", line]);
    }
}

#[test]
fn a_bad_number_is_refused_by_line() {
    assert_says(&refusal("x,y\n0,0\n1,2..5\n2,0\n"), &["line 3", "\"2..5\"", "column \"y\""]);
    assert_says(&refusal("about 0.5,1\n1,2\n2,0\n"), &["line 1", "about 0.5"]);
    assert_says(&refusal("x,y\n0,0\n1,inf\n2,0\n"), &["line 3", "finite"]);
    assert_says(&refusal("x,y\n0,0\n1,1e200\n2,0\n"), &["line 3", "too large"]);
    assert_says(&refusal("x,y\n0 mm,0\n1 cm,1\n"), &["line 3", "unit"]);
    assert_says(&refusal("x,y\n0.5,0\n1,5,2\n2,0\n3,1\n"), &["line 3", "3 cells"]);
    for extra in ["1.200,5", "7 mm"] {
        assert_says(&refusal(format!("x;y\n0,5;0\n1;5;{extra}\n2;0\n3;1\n")), &["line 3", "3 cells"]);
    }
    assert_says(&refusal("x,y\n"), &["line 1", "no rows"]);
}

#[test]
fn an_ambiguous_comma_names_its_flag() {
    let text = "x\ty\n1,234\t2\n3\t4,500\n";
    assert_says(&refusal(text), &["line 2", "1,234", "--decimal"]);
    let first = |mark| points(&load_with(text, &options(|it| it.decimal = Some(mark))), 0)[0][0];
    assert_eq!([first(Decimal::Comma), first(Decimal::Point)], [1.234, 1234.0]);
    assert_says(&refusal("x,y\n1,5,2,5\n3,5,4,5\n"), &["line 1", "decimal marks"]);
}

#[test]
fn the_delimiter_can_be_given() {
    let loaded = load_with("1,2,3 4\n5,6,7 8\n", &options(|it| it.delimiter = Some(Delimiter::Comma)));
    assert_eq!(points(&loaded, 0), [[1.0, 2.0, 0.0], [5.0, 6.0, 0.0]]);
}

#[test]
fn a_table_of_many_blocks_keeps_its_order_and_line_numbers() {
    const ROWS: usize = 150_000;
    let mut text = String::from("t,x,y,note\r\n");
    for row in 0..ROWS {
        write!(text, "{row},{}.5,{},\"two\r\nlines\"\r\n", 2 * row, row % 7).unwrap();
    }
    let loaded = load(&text);
    let expected: Vec<_> = (0..ROWS).map(|row| [2.0 * row as f64 + 0.5, (row % 7) as f64, 0.0]).collect();
    assert!(points(&loaded, 0) == expected);
    assert_eq!(loaded.warnings, [""; 0]);
    assert_says(&refusal(text + "1e9,\"1,5\",2,\r\n"), &[&format!("line {}:", 2 * ROWS + 2), "--decimal"]);
}

#[test]
fn an_endless_line_is_refused() {
    let endless = std::io::Read::chain(CLEAN.as_bytes(), std::io::repeat(b'7'));
    let error = formats::read_from(endless, "sample", &ReadOptions::default()).unwrap_err();
    assert_says(&error.to_string(), &["line 5", "limit"]);
}
