//! Objects change, move and go, at small cost and without opening cracks.

use loftsman::glam::{DAffine3, DVec3};
use loftsman::style::{Color, Shading};
use loftsman::surface::Patch;
use loftsman::{Camera, GpuError};

use super::cracks::sweep;
use super::scale::diced;
use super::shapes::{self, Noise};
use super::{MIXED_DEGREES, Studio, cushion, flat, patch_of};
use crate::support::gpu;

const SIZE: [u32; 2] = [160, 120];

fn outside() -> Camera {
    Camera::perspective([4.0, 3.0, 5.0], [0.0; 3], 40.0)
}

#[test]
fn small_changes_upload_little() {
    let (gpu, body) = (gpu(), diced(&cushion([[3, 3]; 6]), 20));
    let mut studio = Studio::new(&gpu);
    let view = studio.show(&body, &flat()).shoot(&outside(), SIZE, 0.25).view;
    let (renderer, handles) = (studio.offscreen.renderer_mut(), &studio.handles);
    let uploaded = |renderer: &mut loftsman::Renderer| {
        gpu.run(|encoder| renderer.prepare(gpu.queue(), encoder, &view)).unwrap().unwrap().bytes_uploaded
    };
    assert!(uploaded(renderer) < 1000);

    renderer.update(handles[1010], &Noise(1).shake(&body[1010], 0.01)).unwrap();
    assert!((1000..10_000).contains(&uploaded(renderer)));
    renderer.set_style(handles[7], &flat().shading(Shading::Zebra)).unwrap();
    assert!(uploaded(renderer) < 1000);
    renderer.remove(handles[0]).unwrap();
    assert!(uploaded(renderer) < 10_000);

    // Each patch is told of its motion once.
    for (frame, most) in [(1.0, 50_000), (2.0, 1000), (2.0, 1000)] {
        let transform = DAffine3::from_rotation_y(0.1 * frame);
        handles[1..].iter().for_each(|&handle| renderer.set_transform(handle, transform).unwrap());
        assert!(uploaded(renderer) < most);
    }
}

#[test]
fn an_edited_body_stays_closed_and_is_drawn_as_a_new_one_would_be() {
    let (mut noise, exact) = (Noise(2), diced(&cushion([[3, 3]; 6]), 4));
    let mut body: Vec<Patch> = exact.iter().map(|patch| noise.shake(patch, 1e-5)).collect();
    let mut studio = Studio::new(&gpu());
    studio.show(&body, &flat()).shoot(&outside(), SIZE, 0.25);
    for k in [5, 38, 0, 95, 6] {
        // A bulge leaves the edges where they are, but needs more steps along them.
        let mut points = noise.shake(&exact[k], 1e-5).points().to_vec();
        [5, 6, 9, 10].into_iter().for_each(|inner| points[inner] *= 1.1);
        body[k] = Patch::new(points.chunks(4)).unwrap();
        studio.offscreen.renderer_mut().update(studio.handles[k], &body[k]).unwrap();
        sweep(&mut studio, &body[k..=k], |_| DVec3::ZERO, 4);
    }
    let edited = studio.shoot(&outside(), SIZE, 0.05);
    let fresh = studio.show(&body, &flat()).shoot(&outside(), SIZE, 0.05);
    assert_eq!((edited.stats.triangles, edited.image), (fresh.stats.triangles, fresh.image));
}

#[test]
fn objects_that_move_together_stay_closed() {
    let (mut studio, body) = (Studio::new(&gpu()), cushion([[3, 3]; 6]));
    let rounded: Vec<Patch> = (0..).zip(&body).map(|(seed, patch)| Noise(seed).shake(patch, 1e-5)).collect();
    studio.show(&rounded, &flat()).shoot(&outside(), SIZE, 0.25);
    let offset = DVec3::new(5e6, 0.0, -7.0);
    let transform =
        DAffine3::from_translation(offset) * DAffine3::from_rotation_x(1.0) * DAffine3::from_scale(DVec3::splat(3.0));
    studio.handles.iter().for_each(|&handle| studio.offscreen.renderer_mut().set_transform(handle, transform).unwrap());
    let moved: Vec<Patch> = body.iter().map(|patch| patch.transformed(&transform).unwrap()).collect();
    sweep(&mut studio, &moved, |_| offset, 20);
}

#[test]
fn an_object_may_change_its_degrees_and_number_of_patches_and_shrink_to_nothing() {
    let gpu = gpu();
    let (mut studio, mut fresh) = (Studio::new(&gpu), Studio::new(&gpu));
    let handle = studio.offscreen.renderer_mut().insert(&shapes::torus(), &flat()).unwrap();
    let dot = patch_of([2, 2], |_, _| DVec3::ONE);
    let steps = [(cushion([[3, 3]; 6]), 0.0), (vec![], 1.0), (vec![dot], 1.0), (cushion(MIXED_DEGREES), 0.5)];
    studio.shoot(&outside(), SIZE, 0.25);
    for (patches, scale) in steps {
        let transform = DAffine3::from_scale(DVec3::splat(scale));
        studio.offscreen.renderer_mut().update(handle, &patches[..]).unwrap();
        studio.offscreen.renderer_mut().set_transform(handle, transform).unwrap();
        let expected = fresh.show(&shapes::moved(&patches, scale, DVec3::ZERO), &flat()).shoot(&outside(), SIZE, 0.02);
        let picture = studio.shoot(&outside(), SIZE, 0.02);
        assert!(picture.holes().abs_diff(expected.holes()) <= 3, "{} patches", patches.len());
        assert_eq!(picture.stats.patches_drawn, patches.len() as u64);
    }
    studio.offscreen.renderer_mut().remove(handle).unwrap();
    let empty = studio.shoot(&outside(), SIZE, 0.25);
    assert_eq!((empty.holes(), empty.stats.triangles), (160 * 120, 0));
}

#[test]
fn what_f32_cannot_hold_is_refused() {
    let (mut studio, sphere) = (Studio::new(&gpu()), shapes::sphere());
    let huge = shapes::moved(sphere.patches(), 1e40, DVec3::ZERO);
    assert!(matches!(studio.offscreen.renderer_mut().insert(&huge[..], &flat()), Err(GpuError::Invalid { .. })));

    let view = studio.show(sphere.patches(), &flat()).shoot(&outside(), SIZE, 0.25).view;
    for (scale, is_drawn) in [(1e35, false), (1.0, true)] {
        studio
            .offscreen
            .renderer_mut()
            .set_transform(studio.handles[0], DAffine3::from_scale(DVec3::splat(scale)))
            .unwrap();
        assert_eq!(studio.offscreen.draw_and_wait(&view, Color::BLACK).is_ok(), is_drawn);
    }
}
