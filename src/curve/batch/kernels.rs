//! The loops that evaluate one span at many values of t.
//!
//! Up to degree 3, the output is treated as a flat run of numbers, x y z x y z …, against coefficients repeated in the
//! same pattern. Horner's rule then works on whole vector registers, and nothing is shuffled per point.

use std::array::from_fn;

use bytemuck::Pod;
use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8, f64x4};
use glam::{DVec3, Vec3};

use super::series::Series;
use crate::curve::Curve;

/// A vector type that the kernels can write. Unreachable from outside, which seals [`super::SampleVector`].
pub trait Vector: Pod + Send {
    /// Coefficients below this cannot overflow in Horner's rule.
    const SAFE: f64;

    fn saturating(value: DVec3) -> Self;

    /// Writes the run's points of a cubic, and perhaps rubbish in the few places after them.
    fn horner<S: Simd>(simd: S, coefficients: [DVec3; 4], run: &Run, out: &mut [Self]);
}

macro_rules! vector {
    ($vector:ty, $scalar:ty, $register:ident, $lanes:literal, $convert:expr) => {
        impl Vector for $vector {
            const SAFE: f64 = <$scalar>::MAX as f64 / 8.0;

            #[inline(always)]
            fn saturating(value: DVec3) -> Self {
                $convert(value).clamp(Self::MIN, Self::MAX)
            }

            #[inline(always)]
            fn horner<S: Simd>(simd: S, coefficients: [DVec3; 4], run: &Run, out: &mut [Self]) {
                // Three registers hold as many points as one has lanes.
                let [a, b, c, d] = coefficients;
                let [a, b, c, d]: [Self; 4] = [$convert(a), $convert(b), $convert(c), $convert(d)];
                let spread = |v: Self, part: usize| {
                    $register::from_slice(simd, &from_fn::<_, $lanes, _>(|lane| v[(part * $lanes + lane) % 3]))
                };
                let offsets = |part: usize| {
                    $register::from_slice(
                        simd,
                        &from_fn::<_, $lanes, _>(|lane| ((part * $lanes + lane) / 3) as $scalar),
                    )
                };
                let terms = [
                    [spread(a, 0), spread(b, 0), spread(c, 0), spread(d, 0), offsets(0)],
                    [spread(a, 1), spread(b, 1), spread(c, 1), spread(d, 1), offsets(1)],
                    [spread(a, 2), spread(b, 2), spread(c, 2), spread(d, 2), offsets(2)],
                ];
                let mut spare = [Self::ZERO; $lanes];
                let mut done = 0;
                while done < run.count {
                    let fits = done + $lanes <= out.len();
                    let block = if fits { &mut out[done..done + $lanes] } else { &mut spare[..] };
                    let block: &mut [$scalar] = bytemuck::cast_slice_mut(block);
                    let first = (run.first + done) as isize as $scalar;
                    for part in 0..3 {
                        let [a, b, c, d, offsets] = terms[part];
                        let t = (offsets + first) * run.width as $scalar;
                        a.mul_add(t, b).mul_add(t, c).mul_add(t, d).store_slice(&mut block[part * $lanes..][..$lanes]);
                    }
                    if !fits {
                        out[done..run.count].copy_from_slice(&spare[..run.count - done]);
                    }
                    done += $lanes;
                }
            }
        }
    };
}

vector!(Vec3, f32, f32x8, 8, |value: DVec3| value.as_vec3());
vector!(DVec3, f64, f64x4, 4, |value: DVec3| value);

/// `count` samples of one span, at (`first` + i)·`width` of the way through it.
#[derive(Debug)]
pub struct Run<'a> {
    pub(super) curve: &'a Curve,
    pub(super) span: usize,
    pub(super) order: usize,
    pub(super) first: usize,
    pub(super) count: usize,
    pub(super) width: f64,
}

impl Run<'_> {
    /// Fills the start of `out`. What follows may be overwritten.
    #[inline(always)]
    pub(super) fn write<S: Simd, V: Vector>(&self, simd: S, out: &mut [V]) {
        match self.coefficients() {
            Some(terms @ [a, b, c, d]) if (a.abs() + b.abs() + c.abs() + d.abs()).element_sum() < V::SAFE => {
                V::horner(simd, terms, self, out);
            }
            _ => self.write_any(simd, &mut out[..self.count]),
        }
    }

    /// The coefficients of t³ to 1, if the span is a polynomial of degree 3 or less.
    #[inline(always)]
    fn coefficients(&self) -> Option<[DVec3; 4]> {
        let Self { curve, span, order, .. } = *self;
        let rows = &curve.geometry()[curve.rows.of(span..span + 1)];
        let mut terms = match *rows {
            _ if curve.is_rational() => return None,
            [p, q] => [DVec3::ZERO, DVec3::ZERO, q - p, p],
            [p, q, r] => [DVec3::ZERO, (r - q) - (q - p), 2.0 * (q - p), p],
            [_, _, _, _] => {
                let [p, q, r, s] = curve.cubic_points(span);
                [(s - p) - 3.0 * (r - q), 3.0 * ((r - q) - (q - p)), 3.0 * (q - p), p]
            }
            _ => return None,
        };
        for _ in 0..order.min(4) {
            let ([a, b, c, _], rate) = (terms, curve.span_step(span).recip());
            terms = [DVec3::ZERO, a * (3.0 * rate), b * (2.0 * rate), c * rate];
        }
        Some(terms)
    }

    #[inline(never)]
    fn write_any<S: Simd, V: Vector>(&self, simd: S, out: &mut [V]) {
        let span = self.curve.span(self.span);
        let factor = self.curve.rate_factor(self.span, self.order);
        let t = |index: usize| (self.first + index) as f64 * self.width;
        if self.order > 2 {
            let value = |index: usize| V::saturating(span.derivative(t(index), self.order) * factor);
            return out.iter_mut().enumerate().for_each(|(index, out)| *out = value(index));
        }
        let series = Series::of(&span, self.order);
        let origin = if self.order == 0 { span.start() } else { DVec3::ZERO };
        simd.vectorize(
            #[inline(always)]
            || {
                for (block, out) in out.chunks_mut(4).enumerate() {
                    let t = f64x4::from_slice(simd, &from_fn::<_, 4, _>(|lane| t(4 * block + lane)));
                    let [x, y, z] = series.evaluate(t);
                    for (lane, out) in out.iter_mut().enumerate() {
                        *out = V::saturating(origin + DVec3::new(x[lane], y[lane], z[lane]) * factor);
                    }
                }
            },
        );
    }
}

/// The last sample of a curve.
#[inline(always)]
pub(super) fn far_end(curve: &Curve, order: usize) -> DVec3 {
    let last = curve.span_count() - 1;
    if order == 0 && curve.degree() == 3 && !curve.is_rational() {
        return curve.cubic_points(last)[3];
    }
    curve.span(last).derivative(1.0, order) * curve.rate_factor(last, order)
}
