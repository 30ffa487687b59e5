use std::f64::consts::{E, PI};

use loftsman::formula::{Formula, FormulaError, Parametric};

use super::{Random, assert_near};

const X: f64 = 0.7;
const Y: f64 = -1.9;

fn parse(text: &str) -> Result<Formula, FormulaError> {
    Formula::parse(text, &["x", "y"])
}

fn notations() -> Vec<(&'static str, f64)> {
    vec![
        ("2x", 2.0 * X),
        ("xy", X * Y),
        ("2sin x", 2.0 * X.sin()),
        ("sin 2x cos y", (2.0 * X).sin() * Y.cos()),
        ("sin 2x(y + 1)", (2.0 * X).sin() * (Y + 1.0)),
        ("xsinx", X * X.sin()),
        ("sin x^2", (X * X).sin()),
        ("sin(x)^2 + cos²x + sin^2 y", 1.0 + Y.sin().powi(2)),
        ("sin x/x", X.sin() / X),
        ("x² + y³ + x⁻¹", X * X + Y * Y * Y + 1.0 / X),
        ("x**2**3", X.powi(8)),
        ("-x^2", -X * X),
        ("2^-x", 0.5_f64.powf(X)),
        ("e^-x^2", (-X * X).exp()),
        ("x^2y", X * X * Y),
        ("1/2x", X / 2.0),
        ("x - y - 1", X - Y - 1.0),
        ("x / y / 2", X / Y / 2.0),
        ("x - -y", X + Y),
        ("|y|", -Y),
        ("||x| - 2*|y||", 3.8 - X),
        ("|x||y|", -X * Y),
        ("|x (1 + |y|)|", X * 2.9),
        ("2πx + pi + tau", 2.0 * PI * X + 3.0 * PI),
        ("3 − x × y ÷ 2 · 4", 3.0 - X * Y * 2.0),
        ("2e", 2.0 * E),
        ("2e^x - 2e-x", 2.0 * X.exp() - 2.0 * E - X),
        ("1e-3 + .5 + 2. + 1E2", 102.501),
        ("(x + 1)(x - 1)[y]", (X * X - 1.0) * Y),
        ("√2x", 2_f64.sqrt() * X),
        ("Sin(X)", X.sin()),
        ("x^2 + y^2 = 36", X * X + Y * Y - 36.0),
        ("y^3 + y^-2 + (-2)^3", Y * Y * Y + 1.0 / (Y * Y) - 8.0),
        ("y^(1/3) + y^(2/3)", Y.cbrt() + Y.cbrt().powi(2)),
        ("y^floor(x + 3)", Y * Y * Y),
        ("tan x + sec x + csc x + cot x", X.tan() + 1.0 / X.cos() + 1.0 / X.sin() + 1.0 / X.tan()),
        ("asin x + 2acos x + arctan y + atan2(y, x)", X.asin() + 2.0 * X.acos() + Y.atan() + Y.atan2(X)),
        ("sinh y + cosh y + tanh y + sech y", Y.sinh() + Y.cosh() + Y.tanh() + 1.0 / Y.cosh()),
        ("asinh y + acosh(-y) + atanh x", Y.asinh() + (-Y).acosh() + X.atanh()),
        ("exp x + ln x + log x + log2(x) + log10(x)", X.exp() + 2.0 * X.ln() + X.log2() + X.log10()),
        ("sqrt x + cbrt y + pow(x, y) + hypot(x, y)", X.sqrt() + Y.cbrt() + X.powf(Y) + X.hypot(Y)),
        ("floor y + 10ceil y + 100round x + 1000sign y", -912.0),
        ("fract y + mod(y, 3)", 1.2),
        ("min(x, y, 0) + 2max(x, y)", Y + 2.0 * X),
    ]
}

#[test]
fn formulas_mean_what_people_mean() {
    for (text, expected) in notations() {
        let value = parse(text).unwrap_or_else(|error| panic!("{error}")).value([X, Y]);
        assert!((value - expected).abs() < 1e-12, "{text} gave {value}, not {expected}");
    }
}

#[test]
fn gradients_match_central_differences() {
    const STEP: f64 = 1e-6;
    for (text, _) in notations() {
        let f = parse(text).unwrap();
        let [by_x, by_y] = f.gradient([X, Y]);
        assert_near(by_x, (f.value([X + STEP, Y]) - f.value([X - STEP, Y])) / (2.0 * STEP), 1e-6);
        assert_near(by_y, (f.value([X, Y + STEP]) - f.value([X, Y - STEP])) / (2.0 * STEP), 1e-6);
    }
}

#[test]
fn asinh_keeps_its_digits_on_both_sides() {
    let f = parse("asinh x").unwrap();
    for x in [0.0, 1e-9, 0.5, 1e4, 1e9, 1e99].into_iter().flat_map(|x| [x, -x]) {
        assert_near(f.value([x]), f64::asinh(x), 1e-13);
        assert_near(f.gradient([x])[0] * x.hypot(1.0), 1.0, 1e-14);
    }
}

#[test]
fn logarithms_and_cube_roots_that_are_whole_are_exact() {
    let value = |text, x: f64| parse(text).unwrap().value([x]);
    assert_eq!(value("floor(log10(1000)) + cbrt(27) + cbrt(1000)", 0.0), 16.0);
    for n in -300..=300 {
        let whole = f64::from(n);
        assert_eq!(value("log10 x", format!("1e{n}").parse().unwrap()), whole);
        assert_eq!(value("log2 x", 2_f64.powi(n)), whole);
        assert_eq!(value("cbrt x", f64::from(n.pow(3))), whole);
        assert_eq!(value("x^(2/3)", f64::from(n.pow(3))), whole * whole);
    }
    assert_eq!(value("floor(log10 x)", 999.999_999_999), 2.0);
}

#[test]
fn names_that_differ_only_in_case_are_kept_apart() {
    let value = |text, variables: [&str; 2]| Formula::parse(text, &variables).unwrap().value([5.0, 2.0]);
    assert_eq!(value("R - r", ["R", "r"]), 3.0);
    assert_eq!(value("E - m", ["E", "m"]), 3.0);
    assert_eq!(value("E e", ["E", "m"]), 5.0 * E);
    assert_eq!(value("e + M", ["e", "m"]), 7.0);
}

#[test]
fn a_variable_may_have_any_letter_and_end_in_a_digit() {
    assert_eq!(Formula::parse("θ1 + 2θ2", &["θ1", "θ2"]).unwrap().value([5.0, 2.0]), 9.0);
    assert_eq!(Formula::parse("θ1+2", &["θ1"]).unwrap().value([5.0]), 7.0);
}

#[test]
fn what_is_undefined_stays_undefined() {
    for text in [
        "sqrt y",
        "y^0.5",
        "y^x",
        "ln y",
        "asin y",
        "acosh(1e9y)",
        "min(1, sqrt y)",
        "sqrt(y)^0",
        "0 ln y",
        "sign(ln y)",
    ] {
        assert!(parse(text).unwrap().value([X, Y]).is_nan(), "{text}");
    }
    assert!(parse("x + y").unwrap().value([X]).is_nan());
}

#[test]
fn mistakes_are_placed_and_explained() {
    let cases = [
        ("", 0, "empty"),
        ("x +", 3, "ends"),
        ("x + * y", 4, "expected a number"),
        ("2 (x + 1", 2, "never closed"),
        ("|x", 0, "never closed"),
        ("(x]", 2, "expected `)`"),
        ("x)", 1, "never opened"),
        ("1 + sine(x)", 4, "did you mean `sin`"),
        ("SINE x", 0, "did you mean `sin`"),
        ("sqr(x)", 0, "did you mean `sqrt`"),
        ("π² + cso(x)", 5, "did you mean `cos`"),
        ("x + z", 4, "x and y"),
        ("xz", 1, "`z`"),
        ("x2", 1, "operator"),
        ("1.2.3", 0, "not a number"),
        ("1e999", 0, "too large"),
        ("1,5", 1, "decimals"),
        ("x = y = 1", 6, "only one"),
        ("x < 1", 2, "inequality"),
        ("x $ y", 2, "`$`"),
        ("atan2(x)", 0, "2 arguments, but has 1"),
        ("sin(x, y)", 0, "1 argument, but has 2"),
        ("sin^-1 x", 4, "asin"),
        ("x + 1/0", 5, "no finite value"),
    ];
    for (text, position, cause) in cases {
        let Err(FormulaError::Syntax(error)) = parse(text) else { panic!("{text} was accepted") };
        assert!(error.position() == position && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn the_caret_stands_under_the_mistake() {
    let expected = "unknown name `sine` (did you mean `sin`?), at character 6\n  x² + sine(y)\n       ^";
    assert_eq!(parse("x² + sine(y)").unwrap_err().to_string(), expected);

    let message = parse(&format!("{}?{}", "x + ".repeat(100), " + y".repeat(100))).unwrap_err().to_string();
    let lines: Vec<&str> = message.lines().collect();
    assert!(lines[1].len() < 100 && lines[1].find('?') == lines[2].find('^'), "{message}");
}

#[test]
fn an_error_tells_which_of_several_formulas_has_it() {
    let error = Parametric::new(["t", "y = 2x", "0"], 0.0..=1.0).build().unwrap_err();
    assert_eq!(error.path(), "y");
    assert!(error.to_string().ends_with("y = 2x\n       ^"), "{error}");
    assert_eq!(Parametric::new(["t", "t", &"t".repeat(9999)], 0.0..=1.0).build().unwrap_err().path(), "z");
    assert_eq!(parse("x +").unwrap_err().path(), "");
}

#[test]
fn length_and_nesting_have_limits() {
    const MAX_LENGTH: usize = 2000;
    const MAX_NESTING: usize = 64;
    let longest = format!("{} x", "x+".repeat(MAX_LENGTH / 2 - 1));
    assert_eq!(parse(&longest).unwrap().value([1.0, 0.0]), (MAX_LENGTH / 2) as f64);
    assert!(matches!(parse(&format!("{longest} ")), Err(FormulaError::TooLong { length: 2001, .. })));
    assert!(matches!(parse(&"(".repeat(10_000_000)), Err(FormulaError::TooLong { .. })));
    assert_eq!(parse(&format!("{}x", "-".repeat(1999))).unwrap().value([1.0, 0.0]), -1.0);

    for (open, close) in [("(", ")"), ("sin(", ")"), ("sin ", ""), ("x^", ""), ("|", "|")] {
        let nested = |depth: usize| parse(&format!("{}x{}", open.repeat(depth), close.repeat(depth)));
        assert!(nested(MAX_NESTING).is_ok(), "{open}");
        assert!(nested(MAX_NESTING + 1).unwrap_err().to_string().contains("nested"), "{open}");
    }
}

#[test]
fn damaged_formulas_are_read_or_refused() {
    let alphabet: Vec<char> = "xye019.,+-*/^=|()[ ²⁻√π−sinEé\n\0🙂".chars().collect();
    let (originals, mut random, mut refused) = (notations(), Random(26), 0);
    for _ in 0..20_000 {
        let mut characters: Vec<char> = random.pick(&originals).0.chars().collect();
        for _ in 0..=random.below(3) {
            let start = random.below(characters.len() + 1);
            let end = (start + random.below(3)).min(characters.len());
            characters.splice(start..end, (0..random.below(3)).map(|_| random.pick(&alphabet)));
        }
        match parse(&String::from_iter(&characters)) {
            Ok(formula) => assert_eq!(formula.gradient([X, Y]).len(), 2),
            Err(FormulaError::Syntax(error)) => {
                assert!(error.position() <= characters.len() && error.to_string().lines().count() == 3, "{error}");
                refused += 1;
            }
            Err(other) => panic!("{other}"),
        }
    }
    assert!((5_000..19_000).contains(&refused), "{refused}");
}
