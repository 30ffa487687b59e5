//! Polylines that follow a curve, found by halving each span until its pieces are flat.

use glam::DVec3;

use super::Sample;
use crate::curve::error::Limits;
use crate::curve::{BezierSpan, Curve, CurveError};
use crate::space::distance_to_segment;

/// A piece of less than this share of its span is flat by any test. That bounds the work at cusps and tiny loops.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy)]
enum Test {
    Distance(f64),
    Ratio(f64),
}

impl Curve {
    /// The corners of a polyline that is nowhere further than `tolerance` from the curve.
    ///
    /// Every joint is a corner. Where spans do not meet, both sides of the gap come out with the same t, so take
    /// each [`Sample::point`]: [`Self::point`] knows only the later side.
    ///
    /// ```
    /// let circle = loftsman::curve::Bezier::circle([0.0, 0.0], 1.0).build()?;
    /// assert_eq!(circle.flatten(0.05)?.count(), 17);
    /// # Ok::<(), loftsman::curve::CurveError>(())
    /// ```
    ///
    /// # Errors
    /// Unless the tolerance is positive, and at least 1e-12 of the largest span.
    pub fn flatten(&self, tolerance: f64) -> Result<impl Iterator<Item = Sample> + '_, CurveError> {
        let largest = self.beziers().map(|span| span.polygon_length()).fold(0.0, f64::max);
        let least = (NEGLIGIBLE * largest).max(f64::MIN_POSITIVE);
        let limits = Limits::new(least, f64::MAX, "positive, and at least 1e-12 of a span's size");
        limits.check("tolerance", None, tolerance)?;
        Ok(self.corners(Test::Distance(tolerance)))
    }

    /// As [`Self::flatten`], but a piece is flat when its control polygon is less than 1 + `epsilon` times as long as
    /// its chord. This limits the turn at each corner, whatever the scale.
    ///
    /// # Errors
    /// Unless `epsilon` is at least 1e-12.
    pub fn flatten_by_ratio(&self, epsilon: f64) -> Result<impl Iterator<Item = Sample> + '_, CurveError> {
        Limits::new(NEGLIGIBLE, f64::MAX, "at least 1e-12").check("epsilon", None, epsilon)?;
        Ok(self.corners(Test::Ratio(epsilon)))
    }

    fn corners(&self, test: Test) -> impl Iterator<Item = Sample> + '_ {
        self.beziers().enumerate().flat_map(move |(index, span)| {
            let starts_afresh = index == 0 || !self.span(index - 1).meets(&span);
            let start = starts_afresh.then(|| (0.0, span.start()));
            start
                .into_iter()
                .chain(piece_ends(&span, test))
                .map(move |(u, point)| Sample { t: self.parameter(index, u), point })
        })
    }
}

/// Where each flat piece of a span ends, in order.
fn piece_ends(span: &BezierSpan, test: Test) -> impl Iterator<Item = (f64, DVec3)> + use<> {
    let (origin, end) = (span.start(), span.end());
    let negligible = (NEGLIGIBLE * span.polygon_length()).max(1e-150);
    let mut pending = vec![(0.0, 1.0, span.relative_to(origin))];
    std::iter::from_fn(move || {
        let (mut from, mut to, mut piece) = pending.pop()?;
        while !is_flat(&piece, test, negligible) {
            let (middle, (left, right)) = (f64::midpoint(from, to), piece.split(0.5));
            pending.push((middle, to, right));
            (from, to, piece) = (from, middle, left);
        }
        Some((to, if pending.is_empty() { end } else { origin + piece.end() }))
    })
}

fn is_flat(piece: &BezierSpan, test: Test, negligible: f64) -> bool {
    let chord = [piece.start(), piece.end()];
    match test {
        Test::Distance(tolerance) => {
            // Distance to the segment, not the line: a curve can be straight and still overshoot its ends.
            let stray = |point: &DVec3| distance_to_segment(*point, chord);
            // Without weights the inner points never have more than this share of the blend.
            let share = if piece.weights().is_some() { 1.0 } else { 1.0 - 0.5_f64.powi(piece.degree() as i32 - 1) };
            piece.points().iter().all(|point| share * stray(point) <= tolerance.max(negligible))
        }
        Test::Ratio(epsilon) => {
            // The second term is the guard for a chord of no length, and the rounding in a tiny piece's polygon.
            piece.polygon_length() < (1.0 + epsilon) * chord[0].distance(chord[1]) + negligible
        }
    }
}
