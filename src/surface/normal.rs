//! Normals and curvature, with their limits where Sᵤ × Sᵥ vanishes.
//!
//! The cross product vanishes in two ways.
//!
//! - **A tangent is zero**: at a pole, along a doubled row, or at a corner whose neighbours coincide with it. Written
//!   as a sum of differences between control points, the tangent's leading terms are then exact zeros, so it keeps all
//!   its digits a mere 1e-14 further in, however many rows have collapsed. Its direction there is the limit.
//! - **The tangents are parallel**, as at a corner of 180°. Here digits do cancel, so the normal is taken a little
//!   further in, twice, and extrapolated back.
//!
//! Where the limit depends on the way of approach, it is taken along the diagonal towards the middle of the patch.

use glam::{DVec3, DVec4};

use super::{NOISE, Patch, ROUNDING, blending};
use crate::space::clamp_unit;

/// Tangents shorter than this share of the patch, or with a smaller sine between them, get the careful treatment.
const REGULAR: f64 = 1e-3;
/// A step that leaves a zero of a tangent without changing its direction. Its 15th power is still a normal number.
const NUDGE: f64 = 1e-14;
/// A sum that has shrunk to this share of its terms is taken for rounding error.
const CANCELLED: f64 = 1e-9;
/// At a corner, a sine this small is taken for parallel tangents that were rounded in a file.
const PARALLEL: f64 = 1e-4;

/// How a surface bends at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// The product of the principal curvatures: 1/r² on a sphere, zero on a cylinder, negative on a saddle.
    pub gaussian: f64,
    /// Their mean, positive where the surface bends towards its normal: −1/r on a sphere whose normals point out.
    pub mean: f64,
}

impl Curvature {
    /// The least and the greatest curvature of any normal section.
    pub fn principal(self) -> [f64; 2] {
        let spread = (self.mean * self.mean - self.gaussian).max(0.0).sqrt();
        [self.mean - spread, self.mean + spread]
    }
}

impl Patch {
    /// The unit normal, along Sᵤ × Sᵥ. Where that vanishes, as at a pole, this is its limit from inside the patch.
    ///
    /// A patch with no area at all has the zero vector.
    pub fn normal(&self, u: f64, v: f64) -> DVec3 {
        let at = [u, v].map(clamp_unit);
        self.regular_normal(at, REGULAR).or_else(|| self.limit_normal(at)).unwrap_or(DVec3::ZERO)
    }

    /// The Gaussian and mean curvature. Where Sᵤ × Sᵥ vanishes they are extrapolated from close by, to some six
    /// digits if they have a limit. A patch with no area has zeros.
    pub fn curvature(&self, u: f64, v: f64) -> Curvature {
        let at = [u, v].map(clamp_unit);
        let extrapolated = |step: f64| {
            let [a, b, c] = [1.0, 2.0, 3.0].map(|k| self.regular_curvature(inwards(at, [k * step; 2])));
            let (a, b, c) = (a?, b?, c?);
            let gaussian = 3.0 * (a.gaussian - b.gaussian) + c.gaussian;
            Some(Curvature { gaussian, mean: 3.0 * (a.mean - b.mean) + c.mean })
        };
        self.regular_curvature(at).or_else(|| [1e-3, 1e-2, 1e-1].into_iter().find_map(extrapolated)).unwrap_or_default()
    }

    /// Whether the patch is more than a point or a curve.
    pub(super) fn has_area(&self) -> bool {
        self.extent()[0].min(self.extent()[1]) > NOISE * self.net.magnitude() && self.normal(0.41, 0.57) != DVec3::ZERO
    }

    fn regular_normal(&self, [u, v]: [f64; 2], least: f64) -> Option<DVec3> {
        let [along_u, along_v] = self.tangents(u, v);
        let (along_u, along_v) = (along_u / self.extent()[0], along_v / self.extent()[1]);
        let (lengths, cross) = ([along_u.length(), along_v.length()], along_u.cross(along_v));
        let area = cross.length();
        (lengths[0] > least && lengths[1] > least && area > least * lengths[0] * lengths[1]).then(|| cross / area)
    }

    fn regular_curvature(&self, at: [f64; 2]) -> Option<Curvature> {
        let normal = self.regular_normal(at, PARALLEL)?;
        let [su, sv] = self.tangents(at[0], at[1]);
        let [l, m, n] = [[2, 0], [1, 1], [0, 2]].map(|orders| self.derivative(at[0], at[1], orders).dot(normal));
        let area_squared = su.cross(sv).length_squared();
        let mean = (l * sv.dot(sv) - 2.0 * m * su.dot(sv) + n * su.dot(su)) / (2.0 * area_squared);
        Some(Curvature { gaussian: (l * n - m * m) / area_squared, mean }).filter(|_| mean.is_finite())
    }

    fn limit_normal(&self, at: [f64; 2]) -> Option<DVec3> {
        let on_boundary = at.map(|t| t == 0.0 || t == 1.0);
        let noise = 4.0 * f64::EPSILON * self.net.magnitude();
        // On the boundary, points that differ only by a file's rounding count as one. Inside, the patch is as given.
        let same =
            self.extent().map(|extent| if on_boundary == [false; 2] { noise } else { noise.max(ROUNDING * extent) });
        let cross = |steps: [f64; 2]| self.cross_of_directions(at, steps, same);
        let unit = |steps: [f64; 2]| cross(steps).filter(|cross| cross.length() > CANCELLED).map(DVec3::normalize);

        let nearest = cross([0.0; 2]).or_else(|| cross([NUDGE; 2])).unwrap_or(DVec3::ZERO);
        let sine = nearest.length();
        if sine > if on_boundary == [true; 2] { PARALLEL } else { CANCELLED } {
            return Some(nearest / sine);
        }
        // What is left of the sine measures the rounding, and its cube root balances that against the step's square.
        let step = sine.cbrt().max(1e-5);
        let extrapolated = |step: f64| (2.0 * unit([step; 2])? - unit([2.0 * step; 2])?).try_normalize();
        let aslant = || [[1e-4, 4e-5], [0.31, 0.19], [0.13, 0.43]].into_iter().find_map(unit);
        extrapolated(step).or_else(|| extrapolated(1e-2)).or_else(aslant)
    }

    /// The cross product of the unit tangents `steps` inwards from `at`, unless one of them is lost in rounding.
    /// Control points within `same` of each other along u, or along v, count as equal.
    fn cross_of_directions(&self, at: [f64; 2], steps: [f64; 2], same: [f64; 2]) -> Option<DVec3> {
        let (net, degrees) = (&self.net, self.degrees());
        let parameters = [0, 1].map(|axis| {
            let step = steps[axis].copysign(0.5 - at[axis]);
            [1.0 - at[axis] - step, at[axis] + step]
        });
        let snapped = |offset: DVec3, same: f64| if offset.length() > same { offset } else { DVec3::ZERO };
        let origin = self.nearest_corner(at[0], at[1]);
        let offset = |index: usize| snapped(net.points[index] - origin, same[0].min(same[1]));
        // Each control point's index and share, with the blending functions of the given degrees.
        let shares = |[n, m]: [usize; 2]| {
            let (along_u, along_v) = (blending::values(n, parameters[0]), blending::values(m, parameters[1]));
            (0..=n).flat_map(move |i| (0..=m).map(move |j| (i * net.counts[1] + j, along_u[i] * along_v[j])))
        };
        let sum: DVec4 = shares(degrees).map(|(k, share)| offset(k).extend(1.0) * net.weight(k) * share).sum();
        let point = sum.truncate() / sum.w;

        let direction = |axis: usize| {
            let (mut tangent, mut size) = (DVec3::ZERO, 0.0);
            for (from, share) in shares([degrees[0] - (1 - axis), degrees[1] - axis]) {
                let to = from + [net.counts[1], 1][axis];
                let stride = snapped(net.points[to] - net.points[from], same[axis]) * net.weight(to);
                let pull = (offset(from) - point) * (net.weight(to) - net.weight(from));
                tangent += (stride + pull) * share;
                size += (stride.abs() + pull.abs()).max_element() * share;
            }
            (tangent.abs().max_element() > CANCELLED * size).then(|| (tangent / size).normalize())
        };
        Some(direction(0)?.cross(direction(1)?))
    }
}

fn inwards(at: [f64; 2], steps: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| at[axis] + steps[axis].copysign(0.5 - at[axis]))
}
