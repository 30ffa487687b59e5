//! Normals, and each way of colouring a surface.

use loftsman::glam::{DAffine3, DVec2, DVec3};
use loftsman::style::{Color, Shading, Style};
use loftsman::surface::Patch;
use loftsman::{Camera, Offscreen, Renderer, Target, View, wgpu};

use super::shapes::{self, Noise};
use super::{Picture, Studio, flat, patch_of};
use crate::support::gpu;

const SIZE: [u32; 2] = [201, 201];

fn normals() -> Style {
    flat().shading(Shading::Normals)
}

fn from_above(target: DVec3, height: f64) -> Camera {
    Camera::orthographic(target + 3.0 * DVec3::Z, target, height)
}

fn color_at(picture: &Picture, point: DVec3) -> [u8; 4] {
    let at = picture.project(point);
    picture.image.pixel(at.x as u32, at.y as u32).unwrap()
}

/// Eight bits are 0.008 apart, and the rest is for interpolation between vertices.
#[track_caller]
fn assert_normal(color: [u8; 4], expected: DVec3) {
    let drawn = DVec3::from([0, 1, 2].map(|channel| f64::from(color[channel]) / 127.5 - 1.0));
    assert!(color[3] == 255 && drawn.abs_diff_eq(expected, 0.008), "{drawn} is not {expected}");
}

#[test]
fn normals_match_those_of_the_cpu() {
    let (mut studio, mut noise) = (Studio::new(&gpu()), Noise(9));
    for degrees in [[1, 1], [3, 3], [2, 5], [15, 15]] {
        // x and y are u and v, so each pixel's parameters are known.
        let hills = patch_of(degrees, |u, v| DVec3::new(u, v, 0.3 * noise.number()));
        studio.show(std::slice::from_ref(&hills), &normals());
        let picture = studio.shoot(&from_above(DVec3::new(0.5, 0.5, 0.0), 1.0), SIZE, 0.002);
        for (at, color) in picture.pixels().step_by(13) {
            assert_normal(color, hills.normal(at.x / 201.0, 1.0 - at.y / 201.0));
        }
    }
}

#[test]
fn normals_follow_a_transform_that_stretches_and_mirrors() {
    let (mut studio, scale) = (Studio::new(&gpu()), DVec3::new(-2.0, 1.5, 0.8));
    studio.show(shapes::sphere().patches(), &normals()).shoot(&from_above(DVec3::ZERO, 2.0), SIZE, 0.25);
    for &handle in &studio.handles {
        studio.offscreen.renderer_mut().set_transform(handle, DAffine3::from_scale(scale)).unwrap();
    }
    let picture = studio.shoot(&from_above(DVec3::ZERO, 2.0), SIZE, 0.05);
    for (at, color) in picture.pixels() {
        let on_sphere = picture.ray(at).0.truncate() / scale.truncate();
        assert_normal(color, (on_sphere.extend((1.0 - on_sphere.length_squared()).sqrt()) / scale).normalize());
    }
}

#[test]
fn a_collapsed_edge_has_the_limit_normal_whichever_edge_it_is() {
    // A quarter of the paraboloid z = −r²/2, nearly: its pole is at the origin.
    let arc = [[1.0, 0.0], [1.0, 0.55], [0.55, 1.0], [0.0, 1.0]].map(DVec2::from);
    let lid =
        |profile: &[[f64; 2]]| Patch::new(profile.iter().map(|&[r, z]| arc.map(|way| (way * r).extend(z)))).unwrap();
    let single = lid(&[[0.0, 0.0], [1.0 / 3.0, 0.0], [2.0 / 3.0, -1.0 / 6.0], [1.0, -0.5]]);
    let doubled = lid(&[[0.0, 0.0], [0.0, 0.0], [0.5, 0.0], [1.0, -0.5]]);
    let quadratic = lid(&[[0.0, 0.0], [0.5, 0.0], [1.0, -0.5]]);
    let mut studio = Studio::new(&gpu());
    let tilt = DAffine3::from_rotation_x(0.4) * DAffine3::from_rotation_y(-0.3);
    for patch in [single, doubled, quadratic] {
        for way in [0, 1, 4, 7] {
            let turned = shapes::reparameterized(&patch, way).0.transformed(&tilt).unwrap();
            // At this tolerance the picture shows only the first thousandth of the triangles at the pole.
            let picture = studio.show(&[turned], &normals()).shoot(&from_above(DVec3::ZERO, 1e-4), SIZE, 1e4);
            assert!(picture.holes() < 35_000);
            let covered = picture.pixels().filter(|(_, color)| color[3] > 0);
            covered.for_each(|(_, color)| assert_normal(color, tilt.transform_vector3(DVec3::Z)));
        }
    }
}

#[test]
fn both_sides_are_lit_alike_right_up_to_the_outline() {
    let (mut studio, sphere) = (Studio::new(&gpu()), shapes::sphere());
    let inside_out: Vec<Patch> = sphere.patches().iter().map(|patch| shapes::reparameterized(patch, 1).0).collect();
    let camera = Camera::perspective([2.0, 1.0, 3.0], [0.0; 3], 35.0);
    let [a, b] =
        [sphere.patches(), &inside_out].map(|body| studio.show(body, &Style::default()).shoot(&camera, SIZE, 0.05));
    for ((at, a), (_, b)) in a.pixels().zip(b.pixels()).filter(|((_, a), (_, b))| a[3] > 0 && b[3] > 0) {
        assert!((0..3).all(|channel| a[channel].abs_diff(b[channel]) <= 6), "{a:?} and {b:?} at {at}");
    }
    let green = |x, y| a.image.pixel(x, y).unwrap()[1];
    assert!(green(70, 60) > green(100, 175) + 40, "the light comes from above");

    let picture = studio.show(&inside_out, &normals()).shoot(&from_above(DVec3::ZERO, 2.2), SIZE, 0.25);
    for (at, color) in picture.pixels().filter(|(_, color)| color[3] > 0) {
        let outwards = DVec2::new(at.x - 100.5, 100.5 - at.y);
        assert!(outwards.dot(DVec2::new(color[0].into(), color[1].into()) - 127.5) >= 0.0, "at {at}");
    }
}

#[test]
fn flat_is_the_colour_exactly_and_opacity_counts_each_layer() {
    let (mut studio, sphere) = (Studio::new(&gpu()), shapes::sphere());
    let style = Style::new(Color::hex(0x336699)).shading(Shading::Flat);
    let mut shoot = |style: &Style| {
        let picture = studio.show(sphere.patches(), style).shoot(&from_above(DVec3::ZERO, 2.2), SIZE, 0.25);
        color_at(&picture, DVec3::new(0.3, 0.4, 0.0))
    };
    assert_eq!(shoot(&style), [0x33, 0x66, 0x99, 255]);
    assert!(shoot(&style.opacity(0.4))[3].abs_diff((255.0 * (1.0 - 0.6 * 0.6)) as u8) <= 1);
}

#[test]
fn curvature_is_red_on_domes_blue_on_saddles_and_neither_between() {
    let style = flat().shading(Shading::Curvature);
    let picture =
        Studio::new(&gpu()).show(shapes::torus().patches(), &style).shoot(&from_above(DVec3::ZERO, 5.2), SIZE, 0.1);
    let redness = |radius: f64| {
        let [red, _, blue, _] = color_at(&picture, DVec3::new(0.6, 0.8, 0.0) * radius);
        i32::from(red) - i32::from(blue)
    };
    assert!(redness(2.4) > 50 && redness(1.6) < -50 && redness(2.0).abs() < 15, "{:?}", [2.4, 1.6, 2.0].map(redness));
}

#[test]
fn zebra_stripes_are_the_reflection_of_nine_bands() {
    let style = flat().shading(Shading::Zebra);
    let picture =
        Studio::new(&gpu()).show(shapes::sphere().patches(), &style).shoot(&from_above(DVec3::ZERO, 2.0), SIZE, 0.1);
    // From 45° above the middle to 45° below, the reflected ray sweeps from straight up to straight down.
    let is_white: Vec<bool> = (30..=171).map(|y| picture.image.pixel(100, y).unwrap()[0] > 110).collect();
    assert_eq!(is_white.windows(2).filter(|pair| pair[0] != pair[1]).count(), 18);
}

#[test]
fn a_wireframe_shows_the_edges_of_the_triangles() {
    let square = patch_of([1, 1], |u, v| DVec3::new(u, v, 0.5 * u));
    let mut studio = Studio::new(&gpu());
    let picture =
        studio.show(&[square], &flat().wireframe(true)).shoot(&from_above(DVec3::splat(0.5), 1.3), SIZE, 0.25);
    let is_wire = |x: u32| matches!(picture.image.pixel(x, 70), Some([red, _, _, 255]) if red < 128);
    // A row crosses two sides and the diagonal.
    assert_eq!((1..201).filter(|&x| is_wire(x) && !is_wire(x - 1)).count(), 3);
    assert_eq!(picture.stats.triangles, 2);
}

#[test]
fn a_host_may_have_reversed_depth_and_no_far_plane() {
    use wgpu::TextureFormat::{Depth32Float, Rgba8UnormSrgb};

    let (gpu, sphere) = (gpu(), shapes::sphere());
    let camera = Camera::perspective([0.0, 0.3, 1.05], [0.0, 1.0, 0.6], 60.0);
    let projection =
        loftsman::glam::dcamera::rh::proj::directx::perspective_infinite_reverse(60_f64.to_radians(), 1.0, 0.01);
    let mut renderer =
        Renderer::new(gpu.device(), Target::new(Rgba8UnormSrgb).depth(Depth32Float).reversed_depth()).unwrap();
    renderer.insert(&sphere, &Style::default()).unwrap();
    let view = View::new(camera.view_from_world(), projection, SIZE);
    gpu.run(|encoder| renderer.prepare(gpu.queue(), encoder, &view)).unwrap().unwrap();

    let mut ordinary = Offscreen::new(&gpu, 1).unwrap();
    ordinary.renderer_mut().insert(&sphere, &Style::default()).unwrap();
    let projection = loftsman::glam::dcamera::rh::proj::directx::perspective(60_f64.to_radians(), 1.0, 0.01, 9.0);
    ordinary.draw_and_wait(&View::new(camera.view_from_world(), projection, SIZE), Color::BLACK).unwrap();
    assert!(renderer.stats().triangles > 1000);
    assert_eq!(renderer.stats().triangles, ordinary.renderer().stats().triangles);
}
