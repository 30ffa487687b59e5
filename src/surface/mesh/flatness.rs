//! How far a piece of a patch can be from triangles between points on it.
//!
//! For a triangle inside the unit square, linear interpolation of F errs by at most (|Fᵤᵤ| + 2|Fᵤᵥ| + |Fᵥᵥ|) / 8
//! (Filip, Magedson and Markot, 1986), and differences of the control points bound those derivatives. With weights,
//! apply this to F = R − c·w, where R = w·S and c is the point in question: F is zero there, so its interpolant
//! divided by the least weight bounds the distance to the triangle (after Zheng and Sederberg, 2000).
//!
//! That charges for twist within the surface too, which would dice a cone or a flat trapezium for nothing. So there is
//! a second bound. The piece is within the two bends of the bilinear patch on its corners, and so is any triangle from
//! one on that patch. If the corners are a convex quadrilateral, the rest is the thickness of the slab that holds them.
//!
//! Both charge for uneven speed, as when a flat face has doubled control points. So there is a third. If all the control
//! polygons are nearly straight, the piece and its triangles both fill that slab's quadrilateral, give or take the bulges.

use glam::{DVec3, DVec4};

use crate::Bounds;
use crate::space::distance_to_segment;
use crate::surface::piece::Piece;

/// Weights that differ by more than this along a piece make its bounds too loose to say which way it bends.
const UNEVEN: f64 = 4.0;

/// The parts of a piece's distance from its triangles.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flatness {
    /// From bending along u and along v. Halving the piece that way quarters it.
    bends: [f64; 2],
    /// From twist. Halving the piece either way halves it.
    twist: f64,
    /// A bound from the shape of the net alone, whatever the parameters' speed.
    ceiling: f64,
}

impl Flatness {
    pub fn of(piece: &Piece) -> Self {
        let hull = Bounds::of((0..piece.net.len()).map(|index| piece.offset(index)));
        let (center, size) = (hull.center(), hull.diagonal());
        let least_weight = piece.net.iter().map(|point| point.w).fold(f64::INFINITY, f64::min);
        let reach =
            |step: DVec4| ((step.truncate() - center * step.w).length() + step.w.abs() * size / 2.0) / least_weight;
        let (net, strides, degrees) = (&piece.net, piece.strides(), piece.counts.map(|count| count as f64 - 1.0));

        let bends = [0, 1].map(|axis| {
            let second_difference = |k: usize| net[k] - 2.0 * net[k + strides[axis]] + net[k + 2 * strides[axis]];
            let largest = piece.starts([2 - 2 * axis, 2 * axis]).map(second_difference).map(reach).fold(0.0, f64::max);
            degrees[axis] * (degrees[axis] - 1.0) * largest / 8.0
        });
        let mixed_difference = |k: usize| net[k] - net[k + 1] - net[k + strides[0]] + net[k + strides[0] + 1];
        let largest = piece.starts([1, 1]).map(mixed_difference).map(reach).fold(0.0, f64::max);
        let twist = degrees[0] * degrees[1] * largest / 4.0;

        let Some(slab) = slab_thickness(piece.corners()) else { return Self { bends, twist, ceiling: size } };
        let ceiling = size.min(slab + 4.0 * (chord_and_bulge(piece, 0).1 + chord_and_bulge(piece, 1).1));
        if bends[0] + bends[1] + slab < twist {
            Self { bends: bends.map(|bend| 2.0 * bend), twist: slab, ceiling }
        } else {
            Self { bends, twist, ceiling }
        }
    }

    pub fn distance(self) -> f64 {
        (self.bends[0] + self.bends[1] + self.twist).min(self.ceiling)
    }

    /// The axis along which halving helps most.
    pub fn worse_axis(self, piece: &Piece) -> usize {
        let ratios = [0, 1].map(|axis| weight_ratio(piece, axis));
        if ratios[0].max(ratios[1]) > UNEVEN {
            return usize::from(ratios[1] > ratios[0]);
        }
        // Twist within the surface goes as the bends do. The rest is shared by length, which keeps triangles stout.
        let twist = slab_thickness(piece.corners()).unwrap_or(self.twist);
        let [a, b, c, d] = piece.corners();
        let lengths = [a.distance(b) + d.distance(c), a.distance(d) + b.distance(c)];
        let total = (lengths[0] + lengths[1]).max(f64::MIN_POSITIVE);
        let blame = [0, 1].map(|axis| self.bends[axis] + twist * (lengths[axis] / total));
        usize::from(blame[1] > blame[0])
    }

    /// Roughly how many cells the piece becomes at a tolerance.
    pub fn cells(self, tolerance: f64) -> f64 {
        // Powers of two overshoot by about this much each way.
        const OVERSHOOT: f64 = 1.25;
        let steps = |bend: f64| OVERSHOOT * ((2.0 * bend + self.twist).min(2.0 * self.ceiling) / tolerance).sqrt();
        self.bends.map(|bend| steps(bend).max(1.0)).iter().product()
    }
}

/// The distance between the diagonals of a quadrilateral, if it is convex seen along their common normal.
fn slab_thickness(corners: [DVec3; 4]) -> Option<f64> {
    let normal = (corners[2] - corners[0]).cross(corners[3] - corners[1]).try_normalize()?;
    let sides = [0, 1, 2, 3].map(|k| corners[(k + 1) % 4] - corners[k]);
    // A side collapsed at a pole is left with a length of rounding error, and turns any way at all.
    let rounding = 1e-12 * (sides[0].length_squared() + sides[1].length_squared());
    let is_convex = (0..4).all(|k| sides[k].cross(sides[(k + 1) % 4]).dot(normal) >= -rounding);
    is_convex.then(|| sides[0].dot(normal).abs())
}

/// The largest ratio between two weights of one control polygon along `axis`.
fn weight_ratio(piece: &Piece, axis: usize) -> f64 {
    let ratio = |across: usize| {
        let weights = piece.line(axis, across).map(|index| piece.net[index].w);
        weights.clone().fold(0.0, f64::max) / weights.fold(f64::INFINITY, f64::min)
    };
    (0..piece.counts[1 - axis]).map(ratio).fold(1.0, f64::max)
}

/// Over the control polygons along `axis`: the longest chord, and the furthest that any point stands from its chord.
pub(super) fn chord_and_bulge(piece: &Piece, axis: usize) -> (f64, f64) {
    (0..piece.counts[1 - axis]).fold((0.0, 0.0), |(longest, bulge): (f64, f64), across| {
        let mut line = piece.line(axis, across).map(|index| piece.offset(index));
        let chord = [line.next(), line.next_back()].map(Option::unwrap_or_default);
        let bulge = line.map(|point| distance_to_segment(point, chord)).fold(bulge, f64::max);
        (longest.max(chord[0].distance(chord[1])), bulge)
    })
}
