//! Derivatives of a span, and its direction and bend even where it stands still.

use glam::DVec3;

use super::{BezierSpan, List, casteljau};
use crate::space::clamp_unit;

/// The shape of a curve on one side of a point, whatever its speed there.
#[derive(Clone, Copy, Debug)]
pub(in crate::curve) struct Heading {
    pub tangent: DVec3,
    /// Points to the centre of the osculating circle, with the curvature for its length. `None` if that is infinite.
    pub bend: Option<DVec3>,
    /// How far rounding of the control points may have moved `tangent`.
    pub tangent_noise: f64,
    /// The same for `bend`.
    pub bend_noise: f64,
}

impl BezierSpan {
    /// A derivative by t; order 0 is the point. Values too large for `f64` saturate.
    pub fn derivative(&self, t: f64, order: usize) -> DVec3 {
        match order {
            0 => self.point(t),
            _ if !self.weights.is_empty() => self.rational_derivative(clamp_unit(t), order),
            _ if order > self.degree() => DVec3::ZERO,
            _ => {
                let mut points = List::from_slice(&self.points);
                (0..order).for_each(|_| differentiate(&mut points));
                casteljau(&points, clamp_unit(t))
            }
        }
    }

    /// The derivative as a curve of its own, one degree lower (that of a line is a dot). `None` for a rational span,
    /// whose derivative is not of this form: use [`Self::derivative`].
    pub fn hodograph(&self) -> Option<Self> {
        self.weights.is_empty().then(|| {
            let mut hodograph = self.copy();
            differentiate(&mut hodograph.points);
            if let [only] = hodograph.points[..] {
                hodograph.points.push(only);
            }
            hodograph
        })
    }

    /// Leibniz's rule on A = w·Q gives each derivative of Q from those before it.
    fn rational_derivative(&self, t: f64, order: usize) -> DVec3 {
        let here = self.point(t);
        let mut numerator: List<_> = self.points.iter().zip(&self.weights).map(|(p, w)| (*p - here) * *w).collect();
        let mut denominator: List<_> = self.weights.iter().map(|&w| DVec3::splat(w)).collect();
        let weight = casteljau(&denominator, t).x;
        let mut weight_rates = List::new();
        // Newest first. Seen from `here`, the derivative of order 0 is zero and can be left out.
        let mut earlier = List::<DVec3>::new();
        for k in 1..=order {
            differentiate(&mut numerator);
            differentiate(&mut denominator);
            if k <= self.degree() {
                weight_rates.push(casteljau(&denominator, t).x / weight);
            }
            let mut value = casteljau(&numerator, t) / weight;
            let mut binomial = 1.0;
            for (i, (rate, lower)) in weight_rates.iter().zip(&earlier).enumerate() {
                binomial *= (k - i) as f64 / (i + 1) as f64;
                value -= binomial * rate * *lower;
            }
            if !value.is_finite() {
                return value.map(|x| if x.is_nan() { f64::MAX } else { x.clamp(f64::MIN, f64::MAX) });
            }
            earlier.insert(0, value);
            earlier.truncate(self.degree());
            // Derivatives grow like k!, so they overflow or vanish long before a huge order is reached.
            if k >= self.degree() && earlier.iter().all(|lower| lower.abs().max_element() < f64::MIN_POSITIVE) {
                return DVec3::ZERO;
            }
        }
        earlier[0]
    }

    /// How far rounding of the control points may have moved a derivative.
    pub(in crate::curve) fn derivative_noise(&self, order: usize) -> f64 {
        self.noise() * (2.0 * self.degree() as f64).powi(order as i32)
    }

    /// The direction of travel just after `t`, or just before the end. `None` if the span is a dot.
    pub(in crate::curve) fn tangent(&self, t: f64) -> Option<DVec3> {
        match self.leading_term(t) {
            Some((order, term)) => Some(travel_direction(t, order, term)),
            None => self.rough_direction(),
        }
    }

    /// The direction and bend just after `t`, or just before the end. `None` if the span is a dot.
    ///
    /// If Q(t + s) − Q(t) starts with a·sᵏ, the curvature has a limit only if nothing leaves the line of a before
    /// b·s²ᵏ, and that limit is 2b⊥/|a|². With k = 1 this is the usual formula.
    pub(in crate::curve) fn heading(&self, t: f64) -> Option<Heading> {
        let Some((order, term)) = self.leading_term(t) else {
            let (bend, tangent_noise, bend_noise) = (Some(DVec3::ZERO), 2.0, f64::INFINITY);
            return self.rough_direction().map(|tangent| Heading { tangent, bend, tangent_noise, bend_noise });
        };
        let tangent = travel_direction(t, order, term);
        let tangent_noise = self.derivative_noise(order) / term.dot(tangent).abs();
        let sideways = |k: usize| {
            let derivative = self.derivative(t, k);
            let noise = self.derivative_noise(k) + 2.0 * tangent_noise * derivative.length();
            (derivative.reject_from_normalized(tangent), noise)
        };
        let is_sharp = (order + 1..2 * order).map(sideways).any(|(offset, noise)| offset.length() > noise);

        let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
        let speed = term.dot(tangent).abs() / factorial(order);
        let (offset, noise) = sideways(2 * order);
        let scale = 2.0 / factorial(2 * order) / speed;
        let bend = Some(offset * scale / speed).filter(|bend| !is_sharp && bend.is_finite());
        Some(Heading { tangent, bend, tangent_noise, bend_noise: noise * scale / speed })
    }

    /// The first derivative that is more than rounding, and its order.
    fn leading_term(&self, t: f64) -> Option<(usize, DVec3)> {
        (1..=self.degree())
            .map(|order| (order, self.derivative(t, order)))
            .find(|(order, term)| term.abs().max_element() > self.derivative_noise(*order).max(f64::MIN_POSITIVE))
    }

    /// For a span too small or too slow to have reliable derivatives.
    fn rough_direction(&self) -> Option<DVec3> {
        let offsets = self.points.iter().rev().map(|point| *point - self.start());
        offsets.filter(|offset| offset.abs().max_element() > self.noise().max(f64::MIN_POSITIVE)).map(direction).next()
    }
}

fn travel_direction(t: f64, order: usize, leading_term: DVec3) -> DVec3 {
    // A span that stands still this near its end is coming to rest there, not turning back.
    let arrives = t > 1.0 - 1e-4;
    direction(if arrives && order.is_multiple_of(2) { -leading_term } else { leading_term })
}

/// Normalises a vector whose square might overflow or underflow.
fn direction(vector: DVec3) -> DVec3 {
    (vector / vector.abs().max_element()).normalize()
}

/// Replaces Bernstein coefficients by those of their derivative.
#[inline]
pub(super) fn differentiate(points: &mut List<DVec3>) {
    let degree = points.len().saturating_sub(1);
    let slice = &mut points[..];
    (0..degree).for_each(|i| slice[i] = (slice[i + 1] - slice[i]) * degree as f64);
    points.truncate(degree);
}
