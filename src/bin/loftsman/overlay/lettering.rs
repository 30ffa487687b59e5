//! Numbers written as splines, for pictures that have no font to draw on.

use loftsman::curve::{BSpline, BSplineEnds};
use loftsman::glam::DVec2;

use super::{Label, Lens, Pen, Sketch};

/// The height of a digit, in units of the picture.
pub const HEIGHT: f64 = 9.0;
/// One step of a character's points, across and up, in units of the picture.
const STEP: DVec2 = DVec2::new(1.05 * HEIGHT / 8.0, -HEIGHT / 8.0);

/// A character's strokes, each a quadratic B-spline. A point is two digits: x from 0 to 4, and y from 0 to 8.
/// A point that is given twice makes a corner.
fn strokes(character: char) -> &'static [&'static [u8]] {
    match character {
        '0' => &[&[20, 0, 4, 8, 48, 44, 40, 20]],
        '1' => &[&[6, 28, 28, 20]],
        '2' => &[&[6, 8, 48, 44, 0, 0, 40]],
        '3' => &[&[7, 18, 48, 44, 14], &[14, 44, 40, 10, 1]],
        '4' => &[&[30, 38, 38, 2, 2, 42]],
        '5' => &[&[48, 8, 8, 5, 5, 45, 40, 0]],
        '6' => &[&[38, 8, 0, 40, 45, 15, 3]],
        '7' => &[&[8, 48, 48, 10]],
        '8' => &[&[24, 4, 8, 48, 44, 4, 0, 40, 44, 24]],
        '9' => &[&[10, 40, 48, 8, 3, 33, 45]],
        '-' => &[&[3, 33]],
        '.' => &[&[0, 0]],
        'e' => &[&[3, 43, 43, 46, 6, 0, 40]],
        'C' => &[&[47, 38, 8, 0, 30, 41]],
        'G' => &[&[47, 38, 8, 0, 40, 44, 44, 24]],
        _ => &[],
    }
}

/// From the start of a character to the start of the next.
fn advance(character: char) -> f64 {
    STEP.x * if matches!(character, '.' | ' ') { 2.5 } else { 6.0 }
}

pub fn width(text: &str) -> f64 {
    text.chars().map(advance).sum()
}

pub fn write(sketch: &mut Sketch, lens: &Lens, label: &Label) {
    let mut start = label.place;
    for character in label.text.chars() {
        for stroke in strokes(character) {
            let places = stroke.iter().map(|point| start + STEP * DVec2::new((point / 10).into(), (point % 10).into()));
            let points = places.map(|place| lens.unproject(place, lens.camera.target));
            let spline = BSpline::new(points).degree(2.min(stroke.len() - 1)).ends(BSplineEnds::Clamped).build();
            spline.iter().for_each(|spline| sketch.curve(Pen::Numeral, spline));
        }
        start.x += advance(character);
    }
}
