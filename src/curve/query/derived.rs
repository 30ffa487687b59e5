//! Curves made from a curve. Whatever its family, they are chains of Bézier spans.

use std::ops::RangeInclusive;

use glam::{DAffine3, DVec3};

use crate::curve::error::Limits;
use crate::curve::{Bezier, BezierSpan, Curve, CurveError, Linear};

impl Curve {
    /// The polyline through the control points.
    #[must_use]
    pub fn control_polygon(&self) -> Self {
        let polygon = Linear::through(&self.points);
        if self.closed { polygon.closed() } else { polygon }.build().expect("control points are valid")
    }

    /// The part of the curve over a range of t, with the same parameter.
    ///
    /// # Errors
    /// Unless the range has a width and lies within the domain.
    pub fn trimmed(&self, range: RangeInclusive<f64>) -> Result<Self, CurveError> {
        let ((start, end), (from, to)) = (self.domain().into_inner(), range.into_inner());
        Limits::new(start, end.next_down(), "within the curve's domain").check("range", Some(0), from)?;
        let after_start = Limits::new(from.next_up(), end, "after the start and within the curve's domain");
        after_start.check("range", Some(1), to)?;
        let ((first, from_u), (last, to_u)) = (self.locate(from), self.locate(to));
        let piece = |index: usize| {
            let from_u = if index == first { from_u } else { 0.0 };
            let to_u = if index == last { to_u } else { 1.0 };
            (self.span(index).trimmed(from_u..=to_u), self.joint_parameter(index + 1).min(to))
        };
        chain(from, (first..=last).map(piece), false)
    }

    /// The same shape over the same domain, run from its end to its start.
    ///
    /// # Errors
    /// If a Bézier point has a coordinate beyond ±1e100.
    pub fn reversed(&self) -> Result<Self, CurveError> {
        let (start, end) = self.domain().into_inner();
        let mirrored = |joint: usize| if joint == 0 { end } else { start + (end - self.joint_parameter(joint)) };
        let pieces = self.beziers().enumerate().rev().map(|(index, span)| (span.reversed(), mirrored(index)));
        chain(start, pieces, self.closed)
    }

    /// The curve after an affine transform, with the same parameter.
    ///
    /// # Errors
    /// If the transform takes a point out of range.
    pub fn transformed(&self, transform: &DAffine3) -> Result<Self, CurveError> {
        self.mapped(|point| transform.transform_point3(point))
    }

    /// The blending function of one control point, as a curve whose x at t is how much that point counts there.
    ///
    /// Parameter steps, weights and given tangents are held fixed. This takes as long as building the curve.
    ///
    /// # Errors
    /// If there is no such point.
    pub fn blending_function(&self, index: usize) -> Result<Self, CurveError> {
        let count = self.points.len();
        let mut impulse = vec![DVec3::ZERO; count];
        *impulse.get_mut(index).ok_or(CurveError::NoSuchPoint { index, count })? = DVec3::X;
        let recipe = self.recipe.without_tangents();
        Self::new(impulse, recipe, self.closed, self.breaks.clone(), self.rows.clone())?.mapped(|point| point)
    }

    fn mapped(&self, map: impl Fn(DVec3) -> DVec3) -> Result<Self, CurveError> {
        let pieces =
            self.beziers().enumerate().map(|(index, span)| (span.mapped(&map), self.joint_parameter(index + 1)));
        chain(self.joint_parameter(0), pieces, self.closed)
    }
}

/// Joins spans, each given with the t at which it ends. Any that would take no time are left out.
fn chain(start: f64, pieces: impl Iterator<Item = (BezierSpan, f64)>, closed: bool) -> Result<Curve, CurveError> {
    let mut times = vec![start];
    let spans = pieces.filter_map(|(span, end)| {
        (end > times[times.len() - 1]).then(|| {
            times.push(end);
            span
        })
    });
    let bezier = Bezier::from_spans(spans).times(times);
    if closed && bezier.returns() { bezier.closed().build() } else { bezier.build() }
}
