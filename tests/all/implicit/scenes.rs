use std::f64::consts::{PI, TAU};

use loftsman::glam::{DAffine3, DQuat, DVec2, DVec3};
use loftsman::style::Color;
use loftsman::{Camera, GpuError, Offscreen};

use super::{SIZE, above, assert_line, draw, ink, offscreen, opacities, path, pen, within};

const RED: Color = Color::hex(0xff0000);
const BLUE: Color = Color::hex(0x0000ff);

fn circle() -> Vec<DVec3> {
    path(0.0, TAU, |t| [t.cos(), t.sin()])
}

#[test]
fn the_fill_covers_where_f_is_negative() {
    let (mut offscreen, camera, fill) = (offscreen(), above([0.003, 0.007], 2.4), pen(0.0).fill(RED));
    let disc = draw(&mut offscreen, &within("x^2 + y^2 = 1", 2.0), &fill, &camera);
    let middle = super::pixel_of(DVec3::ZERO, &camera, SIZE);
    assert!(opacities(&disc).all(|(at, drawn)| (drawn - (50.5 - at.distance(middle)).clamp(0.0, 1.0)).abs() < 0.13));
    // Areas in square units: within the bounds, where defined, and beside a pole.
    let cases = [("x^2 + y^2 = 1", PI), ("y = √x", 5.0 / 3.0), ("-1", 4.0), ("0.5 - 1/(4x)", 1.0), ("(x - y)^2", 0.0)];
    for (f, area) in cases {
        let drawn = ink(&draw(&mut offscreen, &within(f, 1.0), &fill, &camera)) / 2500.0;
        assert!((drawn - area).abs() < 0.005, "{f} covers {drawn}");
    }
}

#[test]
fn a_translucent_line_is_blended_once_over_its_fill() {
    let style = pen(12.0).fill(RED).opacity(0.5);
    let image = draw(&mut offscreen(), &within("xy", 9.0), &style, &above([0.0; 2], 2.0));
    let expectations = [([82, 58], [0, 0, 0, 128]), ([20, 20], [255, 0, 0, 128]), ([78, 58], [85, 0, 0, 191])];
    for ([x, y], expected) in expectations {
        let drawn = image.pixel(x, y).unwrap();
        assert!(drawn.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2), "{drawn:?} at {x}, {y}");
    }
}

#[test]
fn the_plane_follows_its_transform_under_any_camera() {
    let mut offscreen = offscreen();
    let handle = offscreen.renderer_mut().insert(&within("x^2 + y^2 = 1", 1e3), &pen(3.0)).unwrap();
    let turn = DQuat::from_rotation_x(0.4) * DQuat::from_rotation_z(0.5);
    let transform =
        DAffine3::from_scale_rotation_translation(DVec3::new(1.5, -0.8, 1.0), turn, DVec3::new(0.2, 0.1, 0.0));
    for transform in [DAffine3::IDENTITY, transform] {
        offscreen.renderer_mut().set_transform(handle, transform).unwrap();
        let placed = [circle().into_iter().map(|point| transform.transform_point3(point)).collect()];
        // From above, from below, with the horizon in view, and at a grazing angle.
        let eyes = [[1.0, -2.0, 3.0], [1.0, 2.0, -3.0], [0.3, -3.0, 1.0], [0.0, -4.0, 0.4]];
        let cameras = eyes.map(|eye| Camera::perspective(eye, [0.0; 3], 55.0).up(DVec3::Z));
        for camera in cameras.into_iter().chain([Camera::orthographic([2.0, 1.0, 2.0], [0.0; 3], 3.0)]) {
            assert_line(&offscreen.render(&camera, SIZE, Color::TRANSPARENT).unwrap(), &camera, &placed, 3.0, 0.25);
        }
    }
}

#[test]
fn nothing_is_drawn_from_behind_the_eye() {
    let mut offscreen = offscreen();
    let camera = Camera::perspective([0.0, 0.0, 1.0], [0.0, 5.0, 1.0], 60.0).up(DVec3::Z);
    let image = draw(&mut offscreen, &within("x = 1", 100.0), &pen(3.0), &camera);
    assert_line(&image, &camera, &[path(0.5, 100.0, |y| [1.0, y])], 3.0, 0.5);
    let edge_on = Camera::perspective([0.0, -5.0, 0.0], [0.0; 3], 60.0).up(DVec3::Z);
    assert_eq!(ink(&draw(&mut offscreen, &within("x = 1", 2.0), &pen(3.0).fill(RED), &edge_on)), 0.0);
}

#[test]
fn nearer_planes_hide_farther_ones() {
    for samples in [1, 4] {
        let mut offscreen = Offscreen::new(&crate::support::gpu(), samples).unwrap();
        let disc = within("x^2 + y^2 = 4", 3.0);
        // Two discs that cross along the y axis: the red one is the nearer on the right.
        let [_, blue] = [(RED, -0.5), (BLUE, 0.5)].map(|(color, angle)| {
            let handle = offscreen.renderer_mut().insert(&disc, &pen(0.0).fill(color)).unwrap();
            offscreen.renderer_mut().set_transform(handle, DAffine3::from_rotation_y(angle)).unwrap();
            handle
        });
        let halves = |offscreen: &mut Offscreen| {
            let image = offscreen.render(&Camera::perspective([0.0, 0.0, 6.0], [0.0; 3], 40.0), SIZE, Color::WHITE);
            [74, 86].map(|x| image.as_ref().unwrap().pixel(x, 60).unwrap())
        };
        assert_eq!(halves(&mut offscreen), [[0, 0, 255, 255], [255, 0, 0, 255]]);
        offscreen.renderer_mut().set_style(blue, &pen(0.0).fill(BLUE).on_top(true)).unwrap();
        assert_eq!(halves(&mut offscreen), [[0, 0, 255, 255]; 2]);
        // In one plane, the later is on top.
        offscreen.renderer_mut().set_style(blue, &pen(0.0).fill(BLUE)).unwrap();
        offscreen.renderer_mut().set_transform(blue, DAffine3::from_rotation_y(-0.5)).unwrap();
        assert_eq!(halves(&mut offscreen), [[0, 0, 255, 255]; 2]);
    }
}

#[test]
fn a_host_may_have_reversed_depth_or_none() {
    use loftsman::{Renderer, Target, wgpu};

    let gpu = crate::support::gpu();
    let plain = Target::new(wgpu::TextureFormat::Rgba8UnormSrgb);
    for target in [plain, plain.depth(wgpu::TextureFormat::Depth32Float).reversed_depth()] {
        let mut renderer = Renderer::new(gpu.device(), target).unwrap();
        renderer.insert(&within("x^2 + y^2 = 1", 2.0), &pen(3.0)).unwrap();
        let view = renderer.view(&Camera::perspective([1.0, 2.0, 4.0], [0.0; 3], 40.0), SIZE).unwrap();
        let stats = gpu.run(|encoder| renderer.prepare(gpu.queue(), encoder, &view)).unwrap().unwrap();
        assert_eq!(stats.draw_calls, if target == plain { 1 } else { 2 });
    }
}

#[test]
fn images_larger_than_a_binding_or_a_texture_have_no_seams() {
    let mut offscreen = Offscreen::new(&crate::support::small_gpu(), 1).unwrap();
    let handle = offscreen.renderer_mut().insert(&within("x^2 + y^2 = 1", 1e3), &pen(9.0)).unwrap();
    let camera = above([0.0; 2], 2.2);
    let image = offscreen.render(&camera, [1000, 900], Color::TRANSPARENT).unwrap();
    assert_line(&image, &camera, &[circle()], 9.0, 0.03);
    assert!(offscreen.renderer().stats().draw_calls >= 4);

    offscreen.renderer_mut().update(handle, &within("y = sin x", 1e3)).unwrap();
    let camera = above([0.0; 2], 4.0);
    let wave: Vec<_> = (-20..20).map(|k| f64::from(k) * 21.0).map(|x| path(x, x + 21.0, |x| [x, x.sin()])).collect();
    for size in [[20_000, 100], [333, 77], [1, 1]] {
        assert_line(&offscreen.render(&camera, size, Color::TRANSPARENT).unwrap(), &camera, &wave, 9.0, 0.06);
    }
}

#[test]
fn an_edit_replaces_the_curve() {
    let (mut offscreen, camera) = (offscreen(), above([0.0; 2], 3.0));
    let handle = offscreen.renderer_mut().insert(&within("x^2 + y^2 = 2", 2.0), &pen(3.0).fill(RED)).unwrap();
    assert!(ink(&offscreen.render(&camera, SIZE, Color::TRANSPARENT).unwrap()) > 1e4);
    offscreen.renderer_mut().update(handle, &within("x^2 + y^2 = 1", 2.0)).unwrap();
    offscreen.renderer_mut().set_style(handle, &pen(3.0)).unwrap();
    assert_eq!(offscreen.renderer().bounds().max.truncate(), DVec2::splat(2.0));

    let long = within(&(1..150).map(|k| format!("sin {k}x")).collect::<Vec<_>>().join("+"), 1.0);
    assert!(matches!(offscreen.renderer_mut().update(handle, &long), Err(GpuError::TooLarge { .. })));
    assert_line(&offscreen.render(&camera, SIZE, Color::TRANSPARENT).unwrap(), &camera, &[circle()], 3.0, 0.03);
}
