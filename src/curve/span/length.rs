//! The arc length of a span, and its inverse.

use glam::DVec3;

use super::derivatives::differentiate;
use super::{BezierSpan, List, casteljau};

/// Nine-point Gauss–Lobatto quadrature on −1 to 1: the nodes on one side with their weights, then the middle weight.
/// Unlike Gauss–Legendre it samples the ends, so a cusp cannot hide next to one.
const LOBATTO: [(f64, f64); 4] = [
    (1.0, 1.0 / 36.0),
    (0.899_757_995_411_460_2, 0.165_495_361_560_805_5),
    (0.677_186_279_510_737_7, 0.274_538_712_500_161_7),
    (0.363_117_463_826_178_2, 0.346_428_510_973_046_3),
];
const LOBATTO_MIDDLE: f64 = 4096.0 / 11025.0;

/// Even round a cusp, an interval halved this often holds no measurable error.
const MAX_DEPTH: u32 = 30;

/// Weights further apart than this crowd the motion into stretches of t that quadrature could miss.
const MAX_WEIGHT_RATIO: f64 = 16.0;

impl BezierSpan {
    /// The arc length, to within `accuracy` times itself.
    pub(in crate::curve) fn length(&self, accuracy: f64) -> f64 {
        if self.degree() == 1 {
            return self.polygon_length();
        }
        if self.weights.is_empty() {
            let mut velocity = List::from_slice(&self.points);
            differentiate(&mut velocity);
            let velocity = &velocity[..];
            return integrate(|t| casteljau(velocity, t).length(), accuracy);
        }

        let local = self.relative_to(self.start());
        let (least, most) = self.weights.iter().fold((f64::MAX, 0.0), |(a, b), &w| (w.min(a), w.max(b)));
        if most > MAX_WEIGHT_RATIO * least {
            let (left, right) = local.split(0.5);
            return left.length(accuracy) + right.length(accuracy);
        }
        let numerator: List<_> = local.points.iter().zip(&local.weights).map(|(p, w)| *p * (w / most)).collect();
        let denominator: List<_> = local.weights.iter().map(|w| DVec3::splat(w / most)).collect();
        let (mut numerator_rate, mut denominator_rate) = (numerator.clone(), denominator.clone());
        differentiate(&mut numerator_rate);
        differentiate(&mut denominator_rate);
        let speed = |t: f64| {
            let weight = casteljau(&denominator, t).x;
            let drift = casteljau(&numerator, t) * (casteljau(&denominator_rate, t).x / weight);
            (casteljau(&numerator_rate, t) - drift).length() / weight
        };
        integrate(speed, accuracy)
    }

    /// The t at which `distance` of the span's `length` has been covered, by Newton's method inside a bracket.
    pub(in crate::curve) fn parameter_at(&self, distance: f64, length: f64, accuracy: f64) -> f64 {
        let local = self.relative_to(self.start());
        let (mut low, mut high) = (0.0, 1.0);
        let (mut t, mut covered) = (0.0, 0.0);
        let mut next = (distance / length).clamp(0.0, 1.0);
        for round in 0..100 {
            covered += local.trimmed(t..=next).length(accuracy).copysign(next - t);
            t = next;
            if (covered - distance).abs() <= accuracy * length || high - low <= f64::EPSILON {
                break;
            }
            (low, high) = if covered < distance { (t, high) } else { (low, t) };
            next = t + (distance - covered) / local.derivative(t, 1).length();
            if !(low < next && next < high && round < 40) {
                next = f64::midpoint(low, high);
            }
        }
        t
    }
}

/// The integral from 0 to 1 of a function that is never negative.
fn integrate(speed: impl Fn(f64) -> f64, accuracy: f64) -> f64 {
    let estimate = lobatto(&speed, 0.0, 1.0);
    // Each piece is held to a share of the whole tolerance. Only the few at cusps come near to using it.
    refine(&speed, 0.0, 1.0, estimate, accuracy * estimate / 8.0, MAX_DEPTH)
}

fn refine(speed: &impl Fn(f64) -> f64, from: f64, to: f64, estimate: f64, tolerance: f64, depth: u32) -> f64 {
    let middle = from.midpoint(to);
    let (left, right) = (lobatto(speed, from, middle), lobatto(speed, middle, to));
    // Below 1e-150 the squares in a speed underflow, and halving gains nothing.
    if depth == 0 || (left + right - estimate).abs() <= tolerance.max(1e-150) {
        return left + right;
    }
    refine(speed, from, middle, left, tolerance, depth - 1) + refine(speed, middle, to, right, tolerance, depth - 1)
}

fn lobatto(speed: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let (middle, radius) = (from.midpoint(to), (to - from) / 2.0);
    let pairs =
        LOBATTO.iter().map(|(node, weight)| weight * (speed(middle - node * radius) + speed(middle + node * radius)));
    radius * (pairs.sum::<f64>() + LOBATTO_MIDDLE * speed(middle))
}
