//! Surfaces through curves or points, joined by natural cubic splines.

use glam::DVec3;

use super::net::{self, Net};
use super::{NOISE, Patch, Surface, SurfaceError};
use crate::IntoPoint;
use crate::curve::{BezierSpan, Curve, Spacing};
use crate::tridiagonal::{self, Row};

/// Joints of different sections that are this close, as a share of the domain, are one.
const SAME_JOINT: f64 = 1e-9;

impl Surface {
    /// The surface through two or more curves, which natural cubic splines cross in turn.
    ///
    /// The sections may be of any families, degrees and numbers of spans, and one may be a single point. Points at
    /// equal shares of their domains are joined, and u is the first one's parameter. From each section to the next, v
    /// grows as `spacing` says. If the last of four or more repeats the first, the surface closes smoothly.
    ///
    /// ```
    /// use loftsman::{curve::{Natural, Spacing}, surface::Surface};
    ///
    /// let rib = |x: f64, depth: f64| Natural::through([[x, -1.0, 0.0], [x, 0.0, -depth], [x, 1.0, 0.0]]).build();
    /// let trough = Surface::loft(&[rib(0.0, 0.2)?, rib(2.0, 1.0)?, rib(4.0, 0.5)?], Spacing::Uniform)?;
    /// assert_eq!(trough.point(1.0, 1.0), Some([2.0, 0.0, -1.0].into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn loft<'a>(sections: impl IntoIterator<Item = &'a Curve>, spacing: Spacing) -> Result<Self, SurfaceError> {
        let sections: Vec<&Curve> = sections.into_iter().collect();
        if sections.len() < 2 {
            return Err(SurfaceError::TooFewSections(sections.len()));
        }
        let degree = sections.iter().map(|section| section.degree()).fold(1, usize::max);
        SurfaceError::check_degree(0, degree)?;
        let joints = common_joints(&sections);
        let columns: Vec<_> = sections.iter().map(|section| bezier_points(section, &joints, degree)).collect();
        let counts = [columns[0].len(), columns.len()];
        let (points, weights) = (0..counts[0]).flat_map(|row| columns.iter().map(move |column| column[row])).unzip();
        let weights = sections.iter().any(|section| section.is_rational()).then_some(weights);
        let net = Net { counts, points, weights }.checked()?;

        let along_v = Batten::new(&net, 1, spacing)?;
        let along_u: Vec<f64> = joints.iter().map(|&share| parameter(sections[0], share)).collect();
        let net = along_v.bend(&net)?;
        Ok(cut(&net, [degree + 1, 4], [degree + 1, 3], [&along_u, &along_v.times]))
    }

    /// The C² surface through every point of a grid, made of natural cubic splines both ways.
    ///
    /// `grid[i][j]` has i along u. Both parameters start at 0 and grow as `spacing` says, by the mean distance between
    /// rows or columns. If the last of four or more rows, or columns, repeats the first, the surface closes smoothly.
    pub fn through_grid(
        grid: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint>>,
        spacing: Spacing,
    ) -> Result<Self, SurfaceError> {
        let net = Net::new(&net::rows(grid), None)?;
        let (along_u, along_v) = (Batten::new(&net, 0, spacing)?, Batten::new(&net, 1, spacing)?);
        Ok(cut(&along_v.bend(&along_u.bend(&net)?)?, [4, 4], [3, 3], [&along_u.times, &along_v.times]))
    }
}

/// Cuts a net of Bézier points into patches of `counts` points that start `steps` apart.
fn cut(net: &Net, counts: [usize; 2], steps: [usize; 2], [u, v]: [&[f64]; 2]) -> Surface {
    let places = (0..u.len() - 1).flat_map(|i| (0..v.len() - 1).map(move |j| (i, j)));
    let patch =
        |(i, j)| Patch::of(net.window([i * steps[0], j * steps[1]], counts), [[u[i], u[i + 1]], [v[j], v[j + 1]]]);
    places.map(patch).collect()
}

fn parameter(curve: &Curve, share: f64) -> f64 {
    curve.domain().start() * (1.0 - share) + curve.domain().end() * share
}

/// Where any section has a joint or an end, as shares of its domain.
fn common_joints(sections: &[&Curve]) -> Vec<f64> {
    let mut joints = vec![0.0];
    for section in sections {
        let (start, end) = section.domain().into_inner();
        joints
            .extend((1..section.span_count()).map(|span| (section.span_domain(span).start() - start) / (end - start)));
    }
    joints.retain(|&joint| joint < 1.0 - SAME_JOINT);
    joints.sort_by(f64::total_cmp);
    joints.dedup_by(|later, earlier| *later - *earlier <= SAME_JOINT);
    joints.push(1.0);
    joints
}

/// A section's points and weights when it is cut at the joints and raised to the degree: all of each span's in turn.
fn bezier_points(section: &Curve, joints: &[f64], degree: usize) -> Vec<(DVec3, f64)> {
    let spans: Vec<BezierSpan> = section.beziers().collect();
    let slack = SAME_JOINT * (section.domain().end() - section.domain().start());
    let mut rows: Vec<(DVec3, f64)> = Vec::new();
    for &[from, to] in joints.array_windows() {
        let (index, _) = section.locate(parameter(section, from.midpoint(to)));
        let (start, end) = section.span_domain(index).into_inner();
        let local = |share: f64| match parameter(section, share) {
            t if (t - start).abs() <= slack => 0.0,
            t if (t - end).abs() <= slack => 1.0,
            t => (t - start) / (end - start),
        };
        let span = spans[index].trimmed(local(from)..=local(to)).elevated_to(degree);
        // Patches meet between the sections only if their weights agree where the sections' spans meet.
        let weight = |k: usize| span.weights().map_or(1.0, |weights| weights[k] / weights[0]);
        let scale = rows.last().map_or(1.0, |&(_, weight)| weight);
        // Weights in geometric progression change a span's speed but not its shape.
        let ratio =
            if section.is_closed() && to == 1.0 { (scale * weight(degree)).powf(-1.0 / degree as f64) } else { 1.0 };
        rows.extend(span.points().iter().zip(0..).map(|(&point, k)| (point, scale * weight(k) * ratio.powi(k as i32))));
    }
    rows
}

/// The natural splines along one axis of a net, which all share their parameters.
struct Batten {
    axis: usize,
    times: Vec<f64>,
    is_closed: bool,
}

impl Batten {
    fn new(net: &Net, axis: usize, spacing: Spacing) -> Result<Self, SurfaceError> {
        let count = net.counts[axis];
        let distance = |a: usize, b: usize| {
            let pairs = net.line(1 - axis, a).zip(net.line(1 - axis, b));
            pairs.map(|(a, b)| net.points[a].distance(net.points[b])).sum::<f64>() / net.counts[1 - axis] as f64
        };
        let noise = NOISE * net.magnitude();
        let mut times = vec![0.0];
        for index in 0..count - 1 {
            let chord = distance(index, index + 1);
            let time = times[index] + spacing.step(chord);
            if time == times[index] || spacing != Spacing::Uniform && chord <= noise {
                return Err(SurfaceError::Repeated { axis, index });
            }
            times.push(time);
        }
        let is_point = |k: usize| net.line(1 - axis, k).all(|index| net.points[index].distance(net.points[0]) <= noise);
        Ok(Self { axis, times, is_closed: count >= 4 && distance(0, count - 1) <= noise && !is_point(0) })
    }

    /// The net with two Bézier points between each point and the next.
    fn bend(&self, net: &Net) -> Result<Net, SurfaceError> {
        let mut counts = net.counts;
        counts[self.axis] = 3 * counts[self.axis] - 2;
        let (mut points, mut weights) = (vec![DVec3::ZERO; counts[0] * counts[1]], vec![1.0; counts[0] * counts[1]]);
        for across in 0..counts[1 - self.axis] {
            let given: Vec<usize> = net.line(self.axis, across).collect();
            let origin = net.points[given[0]];
            let slopes = self.slopes(given.iter().map(|&index| net.homogeneous(index, origin).truncate()).collect());
            let weight_slopes = self.slopes(given.iter().map(|&index| DVec3::splat(net.weight(index))).collect());
            for (k, index) in net::line(counts, self.axis, across).enumerate() {
                let node = (k + 1) / 3;
                // The two inner points of a span each reach from the nearer node a third of the way to the other.
                let other = match k % 3 {
                    0 => node,
                    1 => node + 1,
                    _ => node - 1,
                };
                let reach = (self.times[other] - self.times[node]) / 3.0;
                let (point, weight_slope) = (net.points[given[node]], weight_slopes[node].x);
                weights[index] = net.weight(given[node]) + reach * weight_slope;
                if weights[index] <= 0.0 {
                    return Err(SurfaceError::LoftWeights(k / 3));
                }
                points[index] = point + (slopes[node] - (point - origin) * weight_slope) * (reach / weights[index]);
            }
        }
        Net { counts, points, weights: net.weights.is_some().then_some(weights) }.checked()
    }

    /// The spline's derivative at each value.
    fn slopes(&self, values: Vec<DVec3>) -> Vec<DVec3> {
        let last = values.len() - 1;
        // A span's pull on the slopes at its ends: the reciprocal of its step, and its chord's slope times that.
        let pull = |span: usize| {
            let stiffness = (self.times[span + 1] - self.times[span]).recip();
            (stiffness, (values[span + 1] - values[span]) * stiffness * stiffness)
        };
        let row = |node: usize| {
            let before = node.checked_sub(1).or(self.is_closed.then_some(last - 1)).map(pull).unwrap_or_default();
            let after = (node < last).then_some(node).map(pull).unwrap_or_default();
            Row {
                below: before.0,
                diagonal: 2.0 * (before.0 + after.0),
                above: after.0,
                right: 3.0 * (before.1 + after.1),
            }
        };
        let mut slopes = vec![DVec3::ZERO; values.len()];
        if self.is_closed {
            tridiagonal::solve_cyclic(row, &mut slopes[..last]);
            slopes[last] = slopes[0];
        } else {
            tridiagonal::solve(row, &mut slopes);
        }
        slopes
    }
}
