use loftsman::Bounds;
use loftsman::formula::{Plot, classify};

fn graph(text: &str) -> (String, f64) {
    match classify(text).unwrap() {
        Plot::Explicit { y, range, .. } => (y, *range.end()),
        other => panic!("{text} is {other:?}"),
    }
}

fn bounds(text: &str) -> Bounds {
    match classify(text).unwrap() {
        Plot::Implicit { bounds, .. } => bounds,
        other => panic!("{text} is {other:?}"),
    }
}

#[test]
fn a_formula_in_x_is_a_graph() {
    for text in ["tan x", "y = tan x", " Y=tan x ", "f(x) = tan x"] {
        assert_eq!(graph(text), ("tan x".to_owned(), 10.0));
    }
    assert_eq!(graph("100 sin x").1, 10.0);
    assert_eq!(graph("x^2").1, 3.0);
    assert_eq!(graph("sqrt(x - 20)").1, 100.0);
}

#[test]
fn a_bounded_curve_is_framed() {
    for radius in [0.01, 1.0, 6.0, 12.0, 500.0] {
        let Bounds { min, max } = bounds(&format!("x^2 + y^2 = {radius}^2"));
        assert!([-min.x, -min.y, max.x, max.y].iter().all(|side| (1.1..1.5).contains(&(side / radius))), "{min} {max}");
    }
    assert!(bounds("x^2 + y^2").size().x >= 2.0);
}

#[test]
fn an_unbounded_curve_shows_its_landmarks() {
    assert!((3.0..4.0).contains(&bounds("y^2 = x^3 - x").max.x));
    assert!(bounds("x = 7").max.x > 7.0);
    assert!(bounds("y = x + y^3").max.x <= 10.0);
    assert_eq!(bounds("sin x = cos y").max.x, 10.0);
    assert_eq!(bounds("x^2 + y^2 = -1").max.x, 10.0);
}

#[test]
fn mistakes_point_into_the_text_as_typed() {
    for (text, caret) in [("y = sin(x", 7), ("x^2 + y^^2 = 1", 8), ("f(x) = x + * 2", 11)] {
        let message = classify(text).unwrap_err().to_string();
        assert!(message.ends_with(&format!("  {text}\n  {}^", " ".repeat(caret))), "{message}");
    }
}
