//! A checked grid of control points with optional weights.

use glam::{DAffine3, DVec3, DVec4};

use super::{SurfaceError, blending};
use crate::{IntoPoint, space};

/// Squared areas and weighted points stay finite below this.
const LARGEST: f64 = 1e60;
const WEIGHTS: std::ops::RangeInclusive<f64> = 1e-40..=1e40;

/// A rectangle of control points. Row i goes with the i-th blending function of u.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Net {
    /// The number of points along u and along v.
    pub counts: [usize; 2],
    pub points: Vec<DVec3>,
    pub weights: Option<Vec<f64>>,
}

/// Gathers nested iterators of points.
pub(super) fn rows(grid: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint>>) -> Vec<Vec<DVec3>> {
    grid.into_iter().map(|row| row.into_iter().map(IntoPoint::into_point).collect()).collect()
}

/// Gathers nested iterators of weights.
pub(super) fn weight_rows(grid: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Vec<Vec<f64>> {
    grid.into_iter().map(|row| row.as_ref().to_vec()).collect()
}

/// The indices of one control polygon that runs along `axis` in a net of `counts` points.
pub(super) fn line(counts: [usize; 2], axis: usize, across: usize) -> std::iter::StepBy<std::ops::Range<usize>> {
    let strides = [counts[1], 1];
    let first = across * strides[1 - axis];
    (first..first + counts[axis] * strides[axis]).step_by(strides[axis])
}

impl Net {
    pub fn new(rows: &[Vec<DVec3>], weights: Option<&[Vec<f64>]>) -> Result<Self, SurfaceError> {
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        let misfit = |lengths: Vec<usize>| lengths.into_iter().enumerate().find(|&(_, length)| length != counts[1]);
        if let Some((row, found)) = misfit(rows.iter().map(Vec::len).collect()) {
            return Err(SurfaceError::RaggedGrid { row, expected: counts[1], found });
        }
        if let Some(axis) = counts.iter().position(|&count| count < 2) {
            return Err(SurfaceError::TooFewPoints { axis, needed: 2, found: counts[axis] });
        }
        if let Some(weights) = weights {
            if weights.len() != counts[0] {
                return Err(SurfaceError::WeightRows { expected: counts[0], found: weights.len() });
            }
            if let Some((row, found)) = misfit(weights.iter().map(Vec::len).collect()) {
                return Err(SurfaceError::WeightCount { row, expected: counts[1], found });
            }
        }
        Self { counts, points: rows.concat(), weights: weights.map(<[_]>::concat) }.checked()
    }

    /// This net, if its numbers are all in range.
    pub fn checked(self) -> Result<Self, SurfaceError> {
        let place = |index: usize| (index / self.counts[1], index % self.counts[1]);
        if let Some(index) = self.points.iter().position(|point| !point.abs().cmplt(DVec3::splat(LARGEST)).all()) {
            let (row, column) = place(index);
            return Err(SurfaceError::Point { row, column });
        }
        let mut weights = self.weights.iter().flatten().enumerate();
        if let Some((index, &weight)) = weights.find(|(_, weight)| !WEIGHTS.contains(*weight)) {
            let (row, column) = place(index);
            return Err(SurfaceError::Weight { row, column, weight });
        }
        Ok(self)
    }

    pub fn transformed(&self, transform: &DAffine3) -> Result<Self, SurfaceError> {
        let points = self.points.iter().map(|&point| transform.transform_point3(point)).collect();
        Self { counts: self.counts, points, weights: self.weights.clone() }.checked()
    }

    /// The largest coordinate of any control point, which sets the size of rounding errors.
    pub fn magnitude(&self) -> f64 {
        space::magnitude(&self.points)
    }

    #[inline]
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// A point's offset from `origin` times its weight, and the weight.
    #[inline]
    pub fn homogeneous(&self, index: usize, origin: DVec3) -> DVec4 {
        (self.points[index] - origin).extend(1.0) * self.weight(index)
    }

    /// The indices of one control polygon that runs along `axis`.
    pub fn line(&self, axis: usize, across: usize) -> impl ExactSizeIterator<Item = usize> + Clone + use<> {
        line(self.counts, axis, across)
    }

    /// A net whose k-th point along `axis` is the k-th blend of this one's.
    pub fn blended(&self, axis: usize, blends: &[Blend]) -> Self {
        let mut counts = self.counts;
        counts[axis] = blends.len();
        let places = (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| [i, j]));
        let (points, weights) = places.map(|place| self.blend(axis, place[1 - axis], &blends[place[axis]])).unzip();
        Self { counts, points, weights: self.weights.is_some().then_some(weights) }
    }

    /// Works from the point with the largest share, so that a blend of equal points is exactly that point.
    fn blend(&self, axis: usize, across: usize, blend: &Blend) -> (DVec3, f64) {
        let strides = [self.counts[1], 1];
        let index = |k: usize| (blend.first + k) * strides[axis] + across * strides[1 - axis];
        let terms = blend.shares.iter().enumerate();
        let origin = self.points[index(terms.clone().max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(k, _)| k))];
        let sum: DVec4 = terms.map(|(k, &share)| self.homogeneous(index(k), origin) * share).sum();
        (origin + sum.truncate() / sum.w, sum.w)
    }

    /// The rectangle of `counts` points that starts at `first`.
    pub fn window(&self, first: [usize; 2], counts: [usize; 2]) -> Self {
        fn cut<T: Copy>(values: &[T], width: usize, first: [usize; 2], counts: [usize; 2]) -> Vec<T> {
            let rows = values.chunks(width).skip(first[0]).take(counts[0]);
            rows.flat_map(|row| &row[first[1]..][..counts[1]]).copied().collect()
        }
        let weights = self.weights.as_ref().map(|weights| cut(weights, self.counts[1], first, counts));
        Self { counts, points: cut(&self.points, self.counts[1], first, counts), weights }
    }
}

/// A weighted mean of consecutive control points.
#[derive(Clone, Debug)]
pub(super) struct Blend {
    pub first: usize,
    pub shares: Vec<f64>,
}

impl Blend {
    /// The Bézier points, from `start` to `end`, of the polynomial that a B-spline has on knot interval `span`.
    pub fn bezier_points(knots: &[f64], degree: usize, span: usize, [start, end]: [f64; 2]) -> Vec<Self> {
        // Point k is the blossom at (start, …, start, end, …, end) with k ends: Cox–de Boor with one argument a level.
        let blossom = |ends: usize| {
            let mut shares = vec![0.0; degree + 1];
            shares[0] = 1.0;
            for level in 1..=degree {
                let t = if level <= ends { end } else { start };
                for k in (0..level).rev() {
                    let (low, high) = (knots[span + k + 1 - level], knots[span + k + 1]);
                    shares[k + 1] += shares[k] * ((t - low) / (high - low));
                    shares[k] *= (high - t) / (high - low);
                }
            }
            Self { first: span - degree, shares }
        };
        (0..=degree).map(blossom).collect()
    }

    /// The point of a Bézier curve at t.
    pub fn at(degree: usize, t: f64) -> Self {
        Self { first: 0, shares: blending::values(degree, [1.0 - t, t])[..=degree].to_vec() }
    }

    /// The Bézier points of the part of a Bézier curve between two parameters.
    pub fn part(degree: usize, range: [f64; 2]) -> Vec<Self> {
        Self::bezier_points(&[vec![0.0; degree + 1], vec![1.0; degree + 1]].concat(), degree, degree, range)
    }
}
