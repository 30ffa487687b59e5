//! Exit codes, streams and messages.

use std::io::Read;

use super::{Desk, LOOP_AND_SHEET, Run};

#[test]
fn wrong_usage_exits_with_2() {
    let desk = Desk::with(&[("a.json", LOOP_AND_SHEET)]);
    for arguments in [
        "sample",
        "sample a.json --per-span 0",
        "sample a.json --even 3 --flatten 0.1",
        "sample a.json --at 1,nan",
        "sample a.json --device gpu --derivative 3",
        "render a.json",
        "render a.json -o a.jpg",
        "mesh a.json -o a.jpg",
        "convert a.json -o a.jpg",
        "info a.json --curve hermite",
        "render a.json -o a.png --size 0x5",
        "render a.json -o a.png --msaa 2",
        "render a.json -o a.png --tolerance 0",
        "render a.json -o a.png --time 1 --frames 2",
        "render a.json -o a.png --frames 2 --frame-range 1-2",
        "render a.json -o a.png --dash 0,0",
        "view a.json --width 1e6",
        "bench a.json --iso-curves 5000",
        "--no-such-flag",
    ] {
        let run = desk.run(arguments);
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{arguments}");
    }
}

#[test]
fn bad_input_gets_one_message_with_the_file_the_place_and_the_cause() {
    let scene = "{\"objects\": [\n{\"type\": \"natural\", \"points\": [[0, 0], [1, 1]], \"clsed\": true}]}";
    let weights = r#"{"objects": [{"type": "bezier", "points": [[0, 0], [1, 1]], "weights": [1, -1]}]}"#;
    let desk =
        Desk::with(&[("typo.json", scene), ("weights.json", weights), ("short.bpt", "1\n1 1\n0 0 0\n0 1 oops\n")]);
    for (file, words) in [
        ("typo.json", ["line 2", "`closed`"]),
        ("weights.json", ["weights[1]", "-1"]),
        ("short.bpt", ["line 4", "oops"]),
        ("missing.csv", ["missing.csv", "No such file"]),
    ] {
        for command in ["info", "sample", "view", "render -o out.png", "convert -o out.svg", "mesh -o out.stl", "bench"]
        {
            let Run { code, out, err } = desk.run(&format!("{command} {file}"));
            assert_eq!((code, out.as_str(), err.lines().count()), (1, "", 1), "{command} {file}: {err}");
            assert!(err.contains(file) && words.iter().all(|word| err.contains(word)), "{command} {file}: {err}");
        }
    }
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 3);
}

#[test]
fn a_dash_is_standard_input() {
    let run = Run::of(&mut Desk::with(&[]).command("sample - --curve linear --spacing uniform --at 0.5"), "0,0\n4,2\n");
    assert_eq!(run.out, "object,t,x,y,z\n0,0.5,2,1,0\n");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::with(&[("a.json", LOOP_AND_SHEET)]);
    for arguments in ["sample a.json --per-span 4000000000", "render -o - --size 1000x1000"] {
        let mut child = desk.command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""), "{arguments}");
    }
}

#[test]
fn a_mistake_is_blamed_on_its_own_flag_formula_or_file() {
    let weights = r#"{"objects": [{"type": "bezier", "points": [[0, 0], [1, 1]], "weights": [1, -1]}]}"#;
    let desk = Desk::with(&[("a.json", LOOP_AND_SHEET), ("b.json", weights)]);
    for (arguments, start) in [
        ("--iso-curves 5000", "error: --iso-curves: must be at most"),
        ("--formula y=sqrt(-1-x^2)", "error: --formula: "),
        ("b.json", "error: b.json: "),
    ] {
        let run = desk.run(&format!("render -o a.png a.json {arguments}"));
        assert!(run.err.starts_with(start), "{arguments}: {}", run.err);
    }
}

#[test]
fn flags_that_have_nothing_to_act_on_bring_a_warning() {
    let desk = Desk::with(&[]);
    for arguments in ["info --formula y=x --closed", "bench --points 10 --size 8x8 --width 9"] {
        let run = desk.run(arguments);
        assert!(run.code == 0 && run.err.contains("do nothing"), "{arguments}: {}", run.err);
    }
    assert_eq!(desk.run("info --formula y=x --range 0,1").err, "");
}

#[test]
fn a_file_is_not_replaced_by_a_part_of_itself() {
    let desk = Desk::with(&[("a.json", LOOP_AND_SHEET)]);
    desk.output("convert a.json -o a.json");
    desk.output("convert a.json -o a.obj");
    let before = std::fs::read(desk.path("a.obj")).unwrap();
    for command in ["mesh", "convert"] {
        let run = desk.run(&format!("{command} a.obj -o ./a.obj"));
        assert!(run.code == 1 && run.err.contains("another name"), "{command}: {}", run.err);
    }
    assert_eq!(std::fs::read(desk.path("a.obj")).unwrap(), before);
}

#[test]
fn without_an_adapter_drawing_says_what_to_install_and_the_rest_works() {
    let desk = Desk::with(&[("a.json", LOOP_AND_SHEET)]);
    // No build of wgpu has this backend on a desktop.
    let run = |arguments: &str| Run::of(desk.command(arguments).env("WGPU_BACKEND", "webgpu"), "");
    for arguments in ["render a.json -o a.png", "sample a.json --device gpu", "bench --points 10", ""] {
        let run = run(arguments);
        assert!(run.code == 1 && run.err.contains("mesa-vulkan-drivers"), "{arguments}: {}", run.err);
    }
    for arguments in ["sample a.json", "info a.json", "mesh a.json -o a.stl", "convert a.json -o b.json"] {
        assert_eq!(run(arguments).code, 0, "{arguments}");
    }
}

#[test]
fn an_unknown_adapter_name_lists_the_known_ones() {
    let run = Run::of(Desk::with(&[]).command("render -o a.png").env("WGPU_ADAPTER_NAME", "no such card"), "");
    assert!(run.code == 1 && run.err.contains("\"no such card\"; the adapters here are: "), "{}", run.err);
}

#[test]
fn names_cannot_drive_the_terminal() {
    let scene = r#"{"objects": [{"name": "\u001b[2J", "type": "linear", "points": [[0, 0], [1, 1]]}]}"#;
    let desk = Desk::with(&[("a.json", scene)]);
    let listing = desk.output("info a.json");
    assert!(listing.contains("[2J") && !listing.contains('\u{1b}'));
    assert!(!desk.run("info \u{1b}[2J.csv").err.contains('\u{1b}'));
}
