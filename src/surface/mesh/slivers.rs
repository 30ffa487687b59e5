//! Removes triangles that would have no area once their corners are rounded to 32 bits, without opening the mesh.
//!
//! A needle has one very short edge, which is collapsed. A cap has one corner almost on the opposite edge, which is
//! swapped for the other diagonal of the two triangles on it. Neither moves the surface by more than the sliver's width.

use glam::DVec3;

use super::{Face, area_vector, corners};

/// Mending one sliver can leave or free another. What survives this many rounds is part of the shape.
const ROUNDS: usize = 24;

/// Removes the slivers, but none wider than about `allowance`.
pub(super) fn remove(faces: &mut Vec<Face>, positions: &[DVec3], allowance: f64) {
    let mut mender = Mender { faces, positions, allowance, stars: Vec::new(), removed: Vec::new() };
    if !(0..mender.faces.len()).any(|face| mender.is_sliver(face)) {
        return;
    }
    (mender.stars, mender.removed) = (vec![Vec::new(); positions.len()], vec![false; mender.faces.len()]);
    for (index, face) in mender.faces.iter().enumerate() {
        face.vertices.iter().for_each(|&vertex| mender.stars[vertex as usize].push(index));
    }
    for _ in 0..ROUNDS {
        let mut progress = false;
        for face in 0..mender.faces.len() {
            progress |= !mender.removed[face] && mender.is_sliver(face) && mender.mend(face);
        }
        if !progress {
            break;
        }
    }
    let mut removed = mender.removed.into_iter();
    faces.retain(|_| removed.next() == Some(false));
}

struct Mender<'a> {
    faces: &'a mut [Face],
    positions: &'a [DVec3],
    allowance: f64,
    /// The faces about each vertex.
    stars: Vec<Vec<usize>>,
    removed: Vec<bool>,
}

impl Mender<'_> {
    /// The least height of a triangle.
    fn width(&self, triangle: [u32; 3]) -> f64 {
        let [a, b, c] = corners(triangle, self.positions);
        let longest = (a - b).length_squared().max((b - c).length_squared()).max((c - a).length_squared());
        2.0 * (area_vector([a, b, c]).length_squared() / longest.max(f64::MIN_POSITIVE)).sqrt()
    }

    /// The width that rounding could take from a triangle: each corner moves by up to √3/2 of a unit in the last place.
    fn least_width(&self, triangle: [u32; 3]) -> f64 {
        let [a, b, c] = corners(triangle, self.positions).map(DVec3::abs);
        self.allowance.min(2.0 * f64::from(f32::EPSILON) * a.max(b).max(c).max_element())
    }

    fn is_sliver(&self, face: usize) -> bool {
        self.width(self.faces[face].vertices) <= self.least_width(self.faces[face].vertices)
    }

    fn mend(&mut self, face: usize) -> bool {
        let vertices = self.faces[face].vertices;
        let length = |[a, b, _]: [u32; 3]| self.positions[a as usize].distance(self.positions[b as usize]);
        let mut turns = [0, 1, 2].map(|first| [0, 1, 2].map(|k| vertices[(first + k) % 3]));
        turns.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        let [shortest, _, longest] = turns;
        let is_needle = length(shortest) <= self.allowance.min(8.0 * self.least_width(vertices));
        is_needle && self.collapse(shortest[0].min(shortest[1]), shortest[0].max(shortest[1]))
            || self.swap(face, longest)
    }

    fn faces_on(&self, a: u32, b: u32) -> Vec<usize> {
        self.stars[a as usize].iter().copied().filter(|&face| self.faces[face].vertices.contains(&b)).collect()
    }

    fn neighbors(&self, vertex: u32) -> Vec<u32> {
        let around = self.stars[vertex as usize].iter().flat_map(|&face| self.faces[face].vertices);
        let mut neighbors: Vec<u32> = around.filter(|&other| other != vertex).collect();
        neighbors.sort_unstable();
        neighbors.dedup();
        neighbors
    }

    /// Moves `gone` onto `kept`, unless that would pinch the surface or flatten a tetrahedron.
    fn collapse(&mut self, kept: u32, gone: u32) -> bool {
        let (between, rings) = (self.faces_on(kept, gone), [self.neighbors(kept), self.neighbors(gone)]);
        let common = rings[0].iter().filter(|vertex| rings[1].binary_search(vertex).is_ok()).count();
        let has_three_faces = |vertex: u32| self.stars[vertex as usize].len() == 3;
        let is_tetrahedron = has_three_faces(kept) && has_three_faces(gone) && common == 2 && rings[0].len() == 3;
        if common != between.len() || is_tetrahedron {
            return false;
        }
        between.into_iter().for_each(|face| self.delete(face));
        for face in self.stars[gone as usize].clone() {
            self.replace(face, gone, kept, None);
        }
        true
    }

    /// Swaps the edge from `a` to `b` of a cap whose third corner is `c`. On the mesh's boundary, drops the cap.
    fn swap(&mut self, cap: usize, [a, b, c]: [u32; 3]) -> bool {
        match *self.faces_on(a, b).into_iter().filter(|&face| face != cap).collect::<Vec<_>>() {
            [] => self.delete(cap),
            [other] => {
                let Some(&d) = self.faces[other].vertices.iter().find(|&&d| d != a && d != b) else { return false };
                let is_better = self.width([a, d, c]).min(self.width([b, d, c])) > self.width([a, b, c]);
                if c == d || !is_better || !self.faces_on(c, d).is_empty() {
                    return false;
                }
                // Both new triangles lie where the other one did, so they take its side of any crease.
                let normal_at =
                    |face: Face, vertex| face.normals[face.vertices.iter().position(|&v| v == vertex).unwrap_or(0)];
                let [at_a, at_d] = [a, d].map(|vertex| Some(normal_at(self.faces[other], vertex)));
                self.replace(cap, b, d, at_d);
                self.replace(cap, a, a, at_a);
                self.replace(cap, c, c, at_a);
                self.replace(other, a, c, None);
            }
            _ => return false,
        }
        true
    }

    fn delete(&mut self, face: usize) {
        self.removed[face] = true;
        self.faces[face].vertices.iter().for_each(|&vertex| self.stars[vertex as usize].retain(|&other| other != face));
    }

    fn replace(&mut self, face: usize, old: u32, new: u32, normal: Option<u32>) {
        let Face { vertices, normals } = &mut self.faces[face];
        for corner in 0..3 {
            if vertices[corner] == old {
                (vertices[corner], normals[corner]) = (new, normal.unwrap_or(normals[corner]));
            }
        }
        self.stars[old as usize].retain(|&other| other != face);
        self.stars[new as usize].push(face);
    }
}
