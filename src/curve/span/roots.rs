//! Scalar polynomials in Bernstein form, and where they change sign.

use smallvec::{SmallVec, smallvec};

/// Halving this often leaves an interval that `f64` can hardly tell from a point.
const MAX_DEPTH: u32 = 52;

/// Bernstein coefficients over t from 0 to 1.
#[derive(Clone)]
pub(super) struct Polynomial(SmallVec<[f64; 12]>);

impl FromIterator<f64> for Polynomial {
    fn from_iter<I: IntoIterator<Item = f64>>(coefficients: I) -> Self {
        Self(coefficients.into_iter().collect())
    }
}

impl Polynomial {
    /// The derivative, up to a factor that depends only on the degree.
    pub fn differences(&self) -> Self {
        self.0.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self(smallvec![0.0; self.0.len() + other.0.len() - 1]);
        let others: Self = other.0.iter().zip(other.binomials()).map(|(b, binomial)| b * binomial).collect();
        for (i, (a, binomial)) in self.0.iter().zip(self.binomials()).enumerate() {
            product.0[i..].iter_mut().zip(&others.0).for_each(|(sum, b)| *sum += a * binomial * b);
        }
        product.0.iter().zip(product.binomials()).map(|(sum, binomial)| sum / binomial).collect()
    }

    /// This plus a multiple of another of the same degree.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        self.0.iter().zip(&other.0).map(|(a, b)| a + factor * b).collect()
    }

    /// Reports every t inside the domain where the sign changes, and perhaps a few where it only touches zero.
    pub fn sign_changes(&self, found: &mut impl FnMut(f64)) {
        self.isolate(0.0, 1.0, 0, found);
    }

    /// Halving never adds sign changes to the coefficients, so at most `degree` intervals are alive at any depth.
    fn isolate(&self, from: f64, to: f64, depth: u32, found: &mut impl FnMut(f64)) {
        let signs = || self.0.iter().filter(|value| **value != 0.0).map(|value| *value > 0.0);
        let changes = signs().zip(signs().skip(1)).filter(|(a, b)| a != b).count();
        let middle = from.midpoint(to);
        match changes {
            0 => {}
            1 => found(from + (to - from) * self.only_root(signs().next() == Some(true))),
            _ if depth == MAX_DEPTH => found(middle),
            _ => {
                let (left, right) = self.halves();
                if right.0[0] == 0.0 {
                    found(middle);
                }
                left.isolate(from, middle, depth + 1, found);
                right.isolate(middle, to, depth + 1, found);
            }
        }
    }

    /// Newton's method, kept inside a bracket.
    fn only_root(&self, starts_positive: bool) -> f64 {
        let (mut low, mut high, mut t) = (0.0, 1.0, 0.5);
        for round in 0..2 * MAX_DEPTH {
            let (value, slope) = self.value_and_slope(t);
            let newton = t - value / slope;
            if value == 0.0 || (newton - t).abs() <= f64::EPSILON {
                break;
            }
            (low, high) = if (value > 0.0) == starts_positive { (t, high) } else { (low, t) };
            t = if low < newton && newton < high && round < MAX_DEPTH { newton } else { f64::midpoint(low, high) };
            if high - low <= f64::EPSILON {
                break;
            }
        }
        t
    }

    fn value_and_slope(&self, t: f64) -> (f64, f64) {
        let mut level = SmallVec::<[f64; 12]>::from_slice(&self.0);
        let level = &mut level[..];
        for count in (2..level.len()).rev() {
            (0..count).for_each(|i| level[i] = (1.0 - t) * level[i] + t * level[i + 1]);
        }
        ((1.0 - t) * level[0] + t * level[1], (level[1] - level[0]) * (level.len() - 1) as f64)
    }

    fn halves(&self) -> (Self, Self) {
        let (mut left, mut right) = (self.clone(), self.clone());
        for level in 1..self.0.len() {
            (0..self.0.len() - level).for_each(|i| right.0[i] = 0.5 * (right.0[i] + right.0[i + 1]));
            left.0[level] = right.0[0];
        }
        (left, right)
    }

    fn binomials(&self) -> impl Iterator<Item = f64> {
        let count = self.0.len();
        (1..=count).scan(1.0, move |next, k| Some(std::mem::replace(next, *next * (count - k) as f64 / k as f64)))
    }
}
