//! Reading SVG.

use loftsman::style::{Cap, Color, Join};

use super::*;

pub const SAMPLE: &str = r##"<?xml version="1.0"?>
<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100" viewBox="10 10 100 50" fill="none">
  <style>.dashed { stroke-dasharray: 2 1 }</style>
  <g stroke="#336699" stroke-width="1.5" stroke-linecap="square" transform="translate(10 20) scale(2)" opacity="0.5">
    <path id="wave" class="dashed" d="M0 0 q5 -10 10 0.1 m5 0 h3 v4 z" stroke-linejoin="bevel"/>
  </g>
  <circle id="ring" cx="50" cy="30" r="8" fill="red"/>
  <use href="#ring" x="20"/>
  <path d="M0 0 L9 9" stroke="black" display="none"/>
</svg>"##;

fn document(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" stroke="black" fill="none">{body}</svg>"#)
}

#[test]
fn paths_keep_their_units_and_stand_upright() {
    let loaded = load(SAMPLE);
    let [wave, triangle, ring, copy] = &curves(&loaded.scene)[..] else { panic!("expected four curves") };
    assert_near(wave.point(0.5), [20.0, -10.05, 0.0], 1e-12);
    assert_near(wave.point(1.0), [30.0, -20.2, 0.0], 1e-12);
    assert!(triangle.is_closed() && (triangle.length() - 24.0).abs() < 1e-12);
    for (circle, x) in [(ring, 50.0), (copy, 70.0)] {
        assert!(circle.is_closed());
        // A cubic strays from a quarter circle by 0.027% of its radius.
        assert!(samples(circle, 40).all(|point| (point.distance(DVec3::new(x, -30.0, 0.0)) - 8.0).abs() < 8.0 * 3e-4));
    }
}

#[test]
fn strokes_are_inherited_and_scaled() {
    let loaded = load(SAMPLE);
    let (wave, ring) = (loaded.scene.style(0), loaded.scene.style(2));
    assert_eq!((wave.color, wave.opacity, wave.width), (Color::hex(0x336699), 0.5, 6.0));
    assert_eq!((wave.cap, wave.join, wave.dash), (Cap::Square, Join::Bevel, vec![4.0, 2.0]));
    assert_eq!((ring.color, ring.width), (Color::hex(0xff0000), 1.0));
    assert_eq!(loaded.scene.objects[0].name.as_deref(), Some("wave"));
    assert_eq!(loaded.warnings, ["left out 2 fills, keeping only the outline"]);
}

#[test]
fn a_white_drawing_can_be_seen() {
    let background =
        |color: &str| load(document(&format!("<path d='M0 0 L5 5' stroke='{color}'/>"))).scene.background();
    assert!(background("white").g < 0.2);
    assert_eq!(background("black"), Color::WHITE);
}

#[test]
fn a_background_and_a_shape_are_not_taken_for_each_other() {
    let shapes = "<rect width='5' height='5' fill='blue'/><path d='M0 0 L900 9' stroke='black'/>";
    for page in ["viewBox='1 2 10 10' width='20' height='20'", "width='20' height='30'", ""] {
        let read = |style: &str, sheet: &str| {
            let text = format!("<svg xmlns='http://www.w3.org/2000/svg' {page} style='{style}'>{sheet}{shapes}</svg>");
            let scene = load(text).scene;
            (scene.objects.len(), scene.background())
        };
        assert_eq!(read("background-color: red", ""), (2, Color::hex(0xff0000)), "{page}");
        assert_eq!(read("", "<style>svg { background-color: red }</style>"), (2, Color::hex(0xff0000)), "{page}");
        assert_eq!(read("background-color: var(--paper)", ""), (2, Color::WHITE), "{page}");
    }
}

#[test]
fn a_stroke_too_wide_for_a_scene_is_narrowed() {
    let loaded = load(document("<path d='M0 0 L5 5' stroke-width='200000'/>"));
    assert_eq!((curves(&loaded.scene).len(), loaded.scene.style(0).width), (1, 100_000.0));
    assert_says(&loaded.warnings[0], &["narrowed"]);
}

#[test]
fn nothing_is_dropped_in_silence() {
    let body = "\n<path d='M0 0 L5 5 L oops' marker-end='url(#tip)'/>\n<text>label</text>\n\
                <marker id='tip'><path d='M0 0 L1 1'/></marker>";
    let loaded = load(document(body));
    assert_eq!(loaded.scene.objects.len(), 1);
    assert_says(&loaded.warnings.concat(), &["mistake in `d` (line 2)", "1 text element (line 3)", "marker"]);
    assert_says(&refusal(document("\n\n<path></g>")), &["line 3", "XML"]);
    let hairline = load(document("<path d='M0 0 L5 5' transform='scale(9)' vector-effect='non-scaling-stroke'/>"));
    assert_says(&hairline.warnings[0], &["1 non-scaling effect"]);
    assert_says(&refusal("<gpx></gpx>"), &["\"gpx\" is not SVG"]);
}

#[test]
fn other_files_are_not_pulled_in() {
    let folder = tempfile::tempdir().unwrap();
    let (inner, outer) = (folder.path().join("inner.svg"), folder.path().join("outer.svg"));
    std::fs::write(&inner, document("<path id='a' d='M0 0 L7 7'/>")).unwrap();
    let links = format!("<image href='{}' width='9' height='9'/><use href='inner.svg#a'/>", inner.display());
    std::fs::write(&outer, document(&format!("<path d='M0 0 L1 1'/>{links}"))).unwrap();
    let loaded = formats::read(&outer, &ReadOptions::default()).unwrap();
    assert_eq!(loaded.scene.objects.len(), 1);
    assert_says(&loaded.warnings.concat(), &["1 picture", "1 reference to other files"]);
}

#[test]
fn entities_are_expanded_within_bounds() {
    let with = |value: &str, body: &str| format!("<!DOCTYPE svg [<!ENTITY e '{value}'>]>{}", document(body));
    assert_eq!(points(&load(with("L1 2", "<path d='M0 0 &e;'/>")), 0), [[0.0; 3], [1.0, -2.0, 0.0]]);
    let repeated = format!("<path d='M0 0 {}'/>", "&e;".repeat(30_000));
    assert_says(&refusal(with(&"L1 2".repeat(30_000), &repeated)), &["expands"]);
}

#[test]
fn nesting_and_copying_are_bounded() {
    let nested =
        |depth: usize| document(&("<g opacity='.99'>".repeat(depth) + "<path d='M0 0 L1 1'/>" + &"</g>".repeat(depth)));
    assert_eq!(load(nested(250)).scene.objects.len(), 1);
    assert_says(&refusal(nested(20_000)), &["limit of 256"]);
    let doubling =
        (1..60).map(|level| format!("<g id='g{level}'>{}</g>", format!("<use href='#g{}'/>", level - 1).repeat(2)));
    assert_says(
        &refusal(document(&format!("<path id='g0' d='M0 0 L1 1'/>{}", doubling.collect::<String>()))),
        &["expands"],
    );
}

#[test]
fn the_work_of_style_sheets_is_bounded() {
    const LINE: &str = "<path class='c7' d='M0 0 L1 1'/>";
    let styled = |sheet: &str, body: &str| document(&format!("\n<style>{sheet}</style>{body}"));
    let deep = format!("{}{LINE}{}", "<g>".repeat(60), "</g>".repeat(60));
    let classes = |count| (0..count).map(|n| format!(".c{n}{{stroke:red;stroke-width:{n}}}")).collect::<String>();
    for (sheet, body) in [
        (format!("text {}{{stroke:red}}", "g ".repeat(30)), deep.clone()),
        (classes(20_000), LINE.repeat(100_000)),
        (format!("*{{stroke-dasharray:{}}}", "1 ".repeat(100_000)), LINE.repeat(20_000)),
    ] {
        assert_says(&refusal(styled(&sheet, &body)), &["line 2", "style sheets"]);
    }
    let ordinary = format!("/* {} */ svg g > g path {{opacity:.5}} {}", "word ".repeat(99), classes(300));
    let style = load(styled(&ordinary, &deep)).scene.style(0);
    assert_eq!((style.width, style.opacity), (7.0, 0.5));
}
