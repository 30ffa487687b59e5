//! Surfaces as the renderer draws them, judged against closed forms and the CPU's f64 patches.

mod accuracy;
mod cracks;
mod edits;
mod scale;
mod shading;

use loftsman::glam::{DVec2, DVec3, UVec2};
use loftsman::style::{Color, Shading, Style};
use loftsman::surface::Patch;
use loftsman::{Camera, Gpu, Handle, Image, Offscreen, Stats, View};

use crate::surfaces::shapes;

/// Draws at one sample a pixel on a transparent ground, so that each pixel is either covered or not.
struct Studio {
    offscreen: Offscreen,
    handles: Vec<Handle>,
}

fn flat() -> Style {
    Style::new(Color::WHITE).shading(Shading::Flat)
}

impl Studio {
    fn new(gpu: &Gpu) -> Self {
        Self { offscreen: Offscreen::new(gpu, 1).unwrap(), handles: Vec::new() }
    }

    /// Replaces the scene with these patches, each an object of its own.
    fn show(&mut self, patches: &[Patch], style: &Style) -> &mut Self {
        let renderer = self.offscreen.renderer_mut();
        self.handles.drain(..).for_each(|handle| renderer.remove(handle).unwrap());
        self.handles.extend(patches.iter().map(|patch| renderer.insert(patch, style).unwrap()));
        self
    }

    fn shoot(&mut self, camera: &Camera, size: [u32; 2], tolerance: f64) -> Picture {
        let view = self.offscreen.renderer().view(camera, size).unwrap().tolerance(tolerance);
        let image = self.offscreen.render_view(&view, Color::TRANSPARENT).unwrap();
        Picture { image, camera: *camera, view, stats: self.offscreen.renderer().stats() }
    }
}

struct Picture {
    image: Image,
    camera: Camera,
    view: View,
    stats: Stats,
}

impl Picture {
    fn size(&self) -> DVec2 {
        UVec2::from(self.image.size()).as_dvec2()
    }

    /// The middle of each pixel, with its colour.
    fn pixels(&self) -> impl Iterator<Item = (DVec2, [u8; 4])> {
        let width = self.image.size()[0];
        (0..)
            .zip(self.image.pixels())
            .map(move |(k, &color)| (UVec2::new(k % width, k / width).as_dvec2() + 0.5, color))
    }

    fn holes(&self) -> usize {
        self.image.pixels().iter().filter(|pixel| pixel[3] == 0).count()
    }

    /// Where a point of the world is, in pixels.
    fn project(&self, point: DVec3) -> DVec2 {
        let device = self.view.clip_from_world().project_point3(point);
        (DVec2::new(device.x, -device.y) + 1.0) * self.size() / 2.0
    }

    /// A point on the ray through a place in the image, and the ray's direction.
    fn ray(&self, at: DVec2) -> (DVec3, DVec3) {
        let (world_from_clip, device) = (self.view.clip_from_world().inverse(), 2.0 * at / self.size() - 1.0);
        let [near, far] =
            [0.0, 0.9].map(|depth| world_from_clip.project_point3(DVec3::new(device.x, -device.y, depth)));
        (near, (far - near).normalize())
    }
}

/// A patch of the given degrees whose control point (i, j) is `point(i/n, j/m)`.
fn patch_of([n, m]: [usize; 2], mut point: impl FnMut(f64, f64) -> DVec3) -> Patch {
    let points: Vec<DVec3> = (0..(n + 1) * (m + 1))
        .map(|k| point((k / (m + 1)) as f64 / n as f64, (k % (m + 1)) as f64 / m as f64))
        .collect();
    Patch::new(points.chunks(m + 1)).unwrap()
}

/// A closed body round the cube from −1 to 1. Its faces have the given degrees and run every way, its edges are
/// parabolas, and some faces bulge while others do not.
fn cushion(degrees: [[usize; 2]; 6]) -> Vec<Patch> {
    let face = |k: usize| {
        let [a, b, c] = [0, 1, 2].map(|turn| DVec3::AXES[(k + turn) % 3]);
        let (out, [n, m]) = (if k < 3 { c } else { -c }, degrees[k]);
        let patch = patch_of([n, m], |u, v| {
            // The Bézier coefficients of t(1 − t) at each degree.
            let [arch_u, arch_v] =
                [(u, n), (v, m)].map(|(t, degree)| t * (1.0 - t) * degree as f64 / (degree - 1) as f64);
            let (x, y) = (a * (2.0 * u - 1.0), b * (2.0 * v - 1.0));
            x + y + out + (y + out) * arch_u + (x + out) * arch_v + out * (arch_u * arch_v * 6.0 * (k % 3) as f64)
        });
        let (turned, _) = shapes::reparameterized(&patch, 3 * k + 1);
        Patch::new(turned.points().chunks(turned.degrees()[1] + 1)).unwrap()
    };
    (0..6).map(face).collect()
}

const MIXED_DEGREES: [[usize; 2]; 6] = [[3, 3], [2, 5], [15, 15], [3, 3], [7, 2], [4, 3]];
