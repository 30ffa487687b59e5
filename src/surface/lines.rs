//! Curves that belong to a surface: iso-curves and the control net.

use super::net::{Blend, Net};
use super::{Patch, Surface, Topology};
use crate::curve::{Bezier, Curve, Linear};
use crate::space::clamp_unit;

const IN_RANGE: &str = "a net's limits are within a curve's";

impl Patch {
    /// The curve on which u has the given value. Its parameter is v.
    pub fn curve_at_u(&self, u: f64) -> Curve {
        self.iso_curve(0, u)
    }

    /// The curve on which v has the given value. Its parameter is u.
    pub fn curve_at_v(&self, v: f64) -> Curve {
        self.iso_curve(1, v)
    }

    fn iso_curve(&self, fixed_axis: usize, t: f64) -> Curve {
        let Net { points, weights, .. } =
            self.net.blended(fixed_axis, &[Blend::at(self.degrees()[fixed_axis], clamp_unit(t))]);
        let curve = Bezier::new(points);
        if let Some(weights) = weights { curve.weights(weights) } else { curve }.build().expect(IN_RANGE)
    }
}

impl Surface {
    /// Curves of constant u and of constant v that cut each patch into `per_patch` strips each way; with 1, only the
    /// patches' edges. An edge that is shared comes once, and one that is a point not at all.
    pub fn iso_curves(&self, per_patch: usize) -> Vec<Curve> {
        let topology = Topology::of(&self.patches.iter().collect::<Vec<_>>());
        let edges = topology.edges.iter().filter(|edge| !edge.collapsed).map(|edge| {
            let fixed_axis = 1 - edge.side % 2;
            let patch = &self.patches[edge.patch as usize];
            patch.iso_curve(fixed_axis, patch.side(edge.side).parameters(0.0)[fixed_axis])
        });
        let places = (1..per_patch).flat_map(|step| [0, 1].map(|axis| (axis, step as f64 / per_patch as f64)));
        let inner = self.patches.iter().flat_map(|patch| places.clone().map(|(axis, t)| patch.iso_curve(axis, t)));
        edges.chain(inner).collect()
    }

    /// The control polygons along u and then along v: those of the points given to [`Nurbs`](super::Nurbs), or else
    /// those of each patch in turn.
    pub fn control_net(&self) -> Vec<Curve> {
        match &self.net {
            Some(net) => polygons(net).collect(),
            None => self.patches.iter().flat_map(|patch| polygons(&patch.net)).collect(),
        }
    }
}

fn polygons(net: &Net) -> impl Iterator<Item = Curve> {
    let lines =
        [0, 1].into_iter().flat_map(move |axis| (0..net.counts[1 - axis]).map(move |across| net.line(axis, across)));
    lines.map(|line| Linear::through(line.map(|index| net.points[index])).build().expect(IN_RANGE))
}
