//! Implicit curves as the shader draws them, compared pixel by pixel with curves known in closed form.

mod lines;
mod scenes;

use loftsman::formula::Implicit;
use loftsman::glam::{DVec2, DVec3, UVec2};
use loftsman::style::{Color, Style};
use loftsman::{Bounds, Camera, Image, Offscreen};

const SIZE: [u32; 2] = [160, 120];

fn offscreen() -> Offscreen {
    Offscreen::new(&crate::support::gpu(), 1).unwrap()
}

fn within(f: &str, reach: f64) -> Implicit {
    Implicit::new(f, Bounds::of([[-reach; 2], [reach; 2]])).unwrap()
}

fn pen(width: f32) -> Style {
    Style::new(Color::BLACK).width(width)
}

/// A camera that looks straight down at a point.
fn above(middle: [f64; 2], height: f64) -> Camera {
    let target = DVec2::from(middle).extend(0.0);
    Camera::orthographic(target + DVec3::Z, target, height)
}

/// Draws one curve alone.
fn draw(offscreen: &mut Offscreen, curve: &Implicit, style: &Style, camera: &Camera) -> Image {
    let handle = offscreen.renderer_mut().insert(curve, style).unwrap();
    let image = offscreen.render(camera, SIZE, Color::TRANSPARENT).unwrap();
    offscreen.renderer_mut().remove(handle).unwrap();
    image
}

/// The middle of each pixel, and its opacity.
fn opacities(image: &Image) -> impl Iterator<Item = (DVec2, f64)> {
    let width = image.size()[0];
    let middle = move |index: u32| UVec2::new(index % width, index / width).as_dvec2() + 0.5;
    (0..).zip(image.pixels()).map(move |(index, pixel)| (middle(index), f64::from(pixel[3]) / 255.0))
}

fn ink(image: &Image) -> f64 {
    opacities(image).map(|(_, opacity)| opacity).sum()
}

/// The pixel at which a camera shows a point, worked out from the camera's definition.
fn pixel_of(point: DVec3, camera: &Camera, size: [u32; 2]) -> DVec2 {
    let seen = camera.axes().transpose() * (point - camera.target);
    let distance = camera.eye.distance(camera.target);
    let is_flat = matches!(camera.projection, loftsman::Projection::Orthographic { .. });
    let shrinking = if is_flat { 1.0 } else { distance / (distance - seen.z) };
    let scale = shrinking * f64::from(size[1]) / camera.height_at_target();
    UVec2::from(size).as_dvec2() / 2.0 + DVec2::new(seen.x, -seen.y) * scale
}

/// Points at equal steps of a parameter.
fn path(start: f64, end: f64, point: impl Fn(f64) -> [f64; 2]) -> Vec<DVec3> {
    (0..=2000).map(|step| DVec2::from(point(start + (end - start) * f64::from(step) / 2000.0)).extend(0.0)).collect()
}

/// Checks that the edges of the line drawn are within `tolerance` pixels of those of an ideal one along the paths.
#[track_caller]
fn assert_line(image: &Image, camera: &Camera, paths: &[Vec<DVec3>], width: f64, tolerance: f64) {
    let size = UVec2::from(image.size());
    let mut expected = vec![0.0_f64; image.pixels().len()];
    for link in paths.iter().flat_map(|path| path.windows(2)) {
        let [from, to] = [0, 1].map(|end| pixel_of(link[end], camera, image.size()));
        let first = (from.min(to) - width / 2.0 - 1.0).as_uvec2();
        let end = (from.max(to) + width / 2.0 + 2.0).as_uvec2().min(size);
        for (x, y) in (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| (x, y))) {
            let pixel = UVec2::new(x, y).as_dvec2() + 0.5;
            let share = (pixel - from).dot(to - from) / (to - from).length_squared().max(1e-30);
            let distance = pixel.distance(from.lerp(to, share.clamp(0.0, 1.0)));
            let coverage = &mut expected[(y * size.x + x) as usize];
            *coverage = coverage.max((width / 2.0 + 0.5 - distance).min(1.0));
        }
    }
    assert!(expected.iter().any(|&coverage| coverage > 0.5), "the expected line is out of view");
    let errors = opacities(image).zip(expected).map(|((pixel, drawn), expected)| (drawn - expected, pixel));
    let (error, pixel) = errors.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap();
    assert!(error.abs() <= tolerance, "the coverage at {pixel} is off by {error}");
}
