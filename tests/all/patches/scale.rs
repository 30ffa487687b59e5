//! Many patches, small bindings and full buffers.

use loftsman::glam::DVec3;
use loftsman::style::{Color, Shading};
use loftsman::surface::Patch;
use loftsman::{Camera, Gpu, wgpu};

use super::cracks::sweep;
use super::{Studio, cushion, flat, patch_of, shapes};
use crate::support::{gpu, small_gpu};

/// Each patch cut into `count` by `count`.
pub(super) fn diced(patches: &[Patch], count: u32) -> Vec<Patch> {
    let part = |k: u32| f64::from(k) / f64::from(count)..=f64::from(k + 1) / f64::from(count);
    patches
        .iter()
        .flat_map(|patch| (0..count * count).map(move |k| patch.trimmed(part(k / count), part(k % count))))
        .collect()
}

fn inside() -> Camera {
    Camera::perspective([-0.6, -0.5, -0.4], [1.0; 3], 120.0)
}

#[test]
fn a_hundred_thousand_objects_are_one_draw_call() {
    let tile = |k: u32| {
        let corner = DVec3::new(f64::from(k % 400), f64::from(k / 400), 0.0);
        patch_of([3, 3], |u, v| corner + DVec3::new(u, v, u * (1.0 - u) * v * (1.0 - v)))
    };
    let mut studio = Studio::new(&gpu());
    studio.show(&(0..100_000).map(tile).collect::<Vec<_>>(), &flat());
    let last = *studio.handles.last().unwrap();
    studio
        .offscreen
        .renderer_mut()
        .set_style(last, &loftsman::style::Style::new(Color::BLACK).shading(Shading::Flat))
        .unwrap();
    let picture =
        studio.shoot(&Camera::orthographic([200.0, 125.0, 9.0], [200.0, 125.0, 0.0], 250.0), [400, 250], 0.25);
    let stats = picture.stats;
    assert_eq!((stats.patches_drawn, stats.triangles, stats.draw_calls, stats.coarsened), (100_000, 200_000, 1, 0));
    assert_eq!(picture.pixels().filter(|(_, color)| *color == [255; 4]).count(), 99_999);
    assert_eq!(picture.image.pixel(399, 0), Some([0, 0, 0, 255]));
}

#[test]
fn small_bindings_give_the_same_picture() {
    // Three pages of patches, and several windows of vertices and of indices.
    let body = diced(&cushion([[3, 3]; 6]), 27);
    let style = flat().shading(Shading::Normals);
    let [small, large] = [small_gpu(), gpu()].map(|gpu| {
        let mut studio = Studio::new(&gpu);
        studio.offscreen.renderer_mut().insert(&body[..], &style).unwrap();
        let picture = studio.shoot(&inside(), [320, 240], 0.002);
        sweep(&mut studio, &body, |_| DVec3::ZERO, 3);
        picture
    });
    assert!(small.stats.triangles > 150_000 && small.holes() == 0, "{:?}", small.stats);
    assert_eq!((small.stats.triangles, small.stats.draw_calls), (large.stats.triangles, 1));
    assert!(small.image == large.image);
}

#[test]
fn a_full_buffer_coarsens_the_frame_and_then_grows() {
    let gpu = gpu();
    let mut studio = Studio::new(&gpu);
    let renderer = studio.show(&cushion([[3, 3]; 6]), &flat()).offscreen.renderer_mut();
    let view = renderer.view(&inside(), [1000, 1000]).unwrap().tolerance(0.003);
    let mut prepare = || {
        gpu.run(|encoder| renderer.prepare(gpu.queue(), encoder, &view)).unwrap().unwrap();
        renderer.stats()
    };
    let first = prepare();
    assert!(first.coarsened > 0 && first.can_refine && first.triangles > 50_000, "{first:?}");
    let last = std::iter::repeat_with(prepare).take(4).find(|stats| !stats.can_refine).unwrap();
    assert!(last.coarsened == 0 && last.triangles > 2 * first.triangles, "{last:?}");
}

#[test]
fn a_buffer_that_cannot_grow_still_gives_a_closed_body() {
    let limits =
        wgpu::Limits { max_storage_buffer_binding_size: 1 << 20, max_buffer_size: 1 << 21, ..Default::default() };
    let mut studio = Studio::new(&Gpu::with_limits(limits).unwrap());
    studio.show(shapes::sphere().patches(), &flat());
    let near_the_wall = Camera::perspective([0.57, 0.57, 0.57], [1.0, 0.0, 0.4], 120.0);
    for camera in [inside(), near_the_wall] {
        let picture = studio.shoot(&camera, [500, 500], 0.001);
        assert!(picture.stats.coarsened > 0 && !picture.stats.can_refine, "{:?}", picture.stats);
        assert_eq!(picture.holes(), 0);
    }
}
