//! Evaluating whole curves into a caller's buffer, on all cores.
//!
//! The buffer is cut into equal chunks, wherever they fall among curves and spans. So one long curve, many short ones
//! and one finely sampled span all spread evenly.

mod kernels;
mod series;

use fearless_simd::{Level, dispatch};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::error::{Limits, check_count};
use super::{Curve, CurveError};

/// Samples that one task writes.
const CHUNK: usize = 1 << 15;

/// Evaluates curves at equal steps of t within each span, and at the far end.
///
/// ```
/// use loftsman::curve::{CatmullRom, Sampler};
/// use loftsman::glam::Vec3;
///
/// let curve = CatmullRom::through([[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]]).build()?;
/// let sampler = Sampler::per_span(16);
/// let mut points = vec![Vec3::ZERO; sampler.count(&curve)];
/// sampler.fill(&curve, &mut points)?;
/// assert_eq!(points[32], Vec3::new(3.0, 1.0, 0.0));
/// # Ok::<(), loftsman::curve::CurveError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Sampler {
    steps: usize,
    order: usize,
}

/// What a [`Sampler`] can write: [`Vec3`] or [`DVec3`]. The trait is sealed.
pub trait SampleVector: kernels::Vector {}
impl SampleVector for Vec3 {}
impl SampleVector for DVec3 {}

impl Sampler {
    /// Takes `steps` steps over each span.
    pub fn per_span(steps: usize) -> Self {
        Self { steps, order: 0 }
    }

    /// Evaluates a derivative by t instead of the point.
    pub fn derivative(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The number of samples of a curve: steps × spans + 1.
    pub fn count(&self, curve: &Curve) -> usize {
        self.steps.saturating_mul(curve.span_count()).saturating_add(1)
    }

    /// The t of each sample.
    pub fn parameters<'a>(&self, curve: &'a Curve) -> impl ExactSizeIterator<Item = f64> + use<'a> {
        let steps = self.steps.max(1);
        (0..self.count(curve))
            .map(move |sample| curve.parameter(sample / steps, (sample % steps) as f64 / steps as f64))
    }

    /// Writes a curve's samples. Values too large for the vector type saturate.
    ///
    /// # Errors
    /// If there are no steps, or the length of `out` is not [`Self::count`].
    pub fn fill<V: SampleVector>(&self, curve: &Curve, out: &mut [V]) -> Result<(), CurveError> {
        self.fill_from(std::slice::from_ref(curve), &[self.count(curve)], out)
    }

    /// Writes the samples of many curves, one after another.
    ///
    /// # Errors
    /// If there are no steps, or the length of `out` is not the sum of their counts.
    pub fn fill_all<V: SampleVector>(&self, curves: &[Curve], out: &mut [V]) -> Result<(), CurveError> {
        let ends = curves.iter().scan(0_usize, |end, curve| {
            *end = end.saturating_add(self.count(curve));
            Some(*end)
        });
        self.fill_from(curves, &ends.collect::<Vec<_>>(), out)
    }

    /// `ends` says where in `out` each curve's samples stop.
    fn fill_from<V: SampleVector>(&self, curves: &[Curve], ends: &[usize], out: &mut [V]) -> Result<(), CurveError> {
        Limits::new(1.0, f64::MAX, "at least 1").check("steps", None, self.steps as f64)?;
        check_count("samples", out.len(), ends.last().copied().unwrap_or(0))?;
        let level = Level::new();
        let fill = |(chunk, out): (usize, &mut [V])| {
            let curve = ends.partition_point(|end| *end <= chunk * CHUNK);
            let skipped = chunk * CHUNK - curve.checked_sub(1).map_or(0, |before| ends[before]);
            dispatch!(level, simd => self.fill_chunk(simd, &curves[curve..], skipped, out));
        };
        if out.len() > CHUNK {
            out.par_chunks_mut(CHUNK).enumerate().for_each(fill)
        } else {
            fill((0, out))
        }
        Ok(())
    }

    /// Fills `out` from sample `skipped` of the first curve.
    #[inline(always)]
    fn fill_chunk<S: fearless_simd::Simd, V: SampleVector>(
        &self,
        simd: S,
        curves: &[Curve],
        skipped: usize,
        mut out: &mut [V],
    ) {
        let (mut span, mut step) = (skipped / self.steps, skipped % self.steps);
        let width = (self.steps as f64).recip();
        for curve in curves {
            while span < curve.span_count() && !out.is_empty() {
                let count = (self.steps - step).min(out.len());
                kernels::Run { curve, span, order: self.order, first: step, count, width }.write(simd, out);
                (out, span, step) = (&mut out[count..], span + 1, 0);
            }
            let Some((end, rest)) = out.split_first_mut() else { return };
            *end = V::saturating(kernels::far_end(curve, self.order));
            (out, span) = (rest, 0);
        }
    }
}
