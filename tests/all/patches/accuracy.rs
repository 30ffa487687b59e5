//! What is drawn is within the tolerance of the true surface, and costs no more than it must.

use loftsman::glam::{DVec2, DVec3};
use loftsman::surface::Patch;
use loftsman::{Camera, Projection};

use super::shapes::{self, Noise};
use super::{Picture, Studio, flat, patch_of};
use crate::support::gpu;

const SIZE: [u32; 2] = [400, 300];

/// Checks every pixel against `outside`: how many pixels beyond the true outline its middle is.
#[track_caller]
fn assert_outline(picture: &Picture, tolerance: f64, outside: impl Fn(DVec2) -> f64) {
    let mut close_calls = 0;
    for (at, color) in picture.pixels() {
        let distance = outside(at);
        let error = if color[3] > 0 { distance } else { -distance };
        assert!(error <= tolerance, "the pixel at {at} is wrong by {error}");
        close_calls += usize::from(distance.abs() < 1.0);
    }
    assert!(close_calls > 40, "the outline is not in the picture");
    assert_eq!(picture.stats.coarsened, 0);
}

/// How many pixels the ray through a place misses the unit sphere by.
fn miss(picture: &Picture, at: DVec2) -> f64 {
    let eye = picture.camera.eye;
    let gap = |at| {
        let (start, direction) = picture.ray(at);
        match picture.camera.projection {
            Projection::Orthographic { .. } => start.cross(direction).length() - 1.0,
            _ => direction.angle_between(-eye) - eye.length_recip().asin(),
        }
    };
    let here = gap(at);
    here / DVec2::new(gap(at + DVec2::X) - here, gap(at + DVec2::Y) - here).length().max(1e-12)
}

#[test]
fn the_outline_of_a_rational_sphere_at_every_zoom() {
    let mut studio = Studio::new(&gpu());
    studio.show(shapes::sphere().patches(), &flat());
    let back = DVec3::new(0.3, -0.5, 0.7).normalize();
    let rim = back.cross(DVec3::new(0.9, 0.2, 0.4)).normalize();
    // The last shows a thousandth of one patch's side.
    for height in [60.0, 2.5, 0.05, 0.0015] {
        let orthographic = Camera::orthographic(rim + 3.0 * back, rim, height);
        let perspective = Camera::perspective(rim + 1.4 * height * back, rim, 40.0);
        for camera in [orthographic, perspective] {
            let picture = studio.shoot(&camera, SIZE, 0.25);
            assert_outline(&picture, 0.25, |at| miss(&picture, at));
            assert!(picture.stats.triangles < 150_000, "{camera:?}: {:?}", picture.stats);
        }
    }
}

#[test]
fn the_tolerance_holds_at_the_corner_of_a_wide_view() {
    let mut studio = Studio::new(&gpu());
    let camera = Camera::perspective([-7.0, -5.0, 4.0], [-7.0, -5.0, 0.0], 130.0);
    let picture = studio.show(shapes::sphere().patches(), &flat()).shoot(&camera, [600, 450], 0.5);
    assert_outline(&picture, 0.5, |at| miss(&picture, at));
}

#[test]
fn a_close_up_of_a_thousandth_of_a_bicubic() {
    // Seen along y, the outline is the parabola z = x(1 − x), where the ridge y = ½ runs.
    let ridge = patch_of([3, 3], |u, v| DVec3::new(u, v, 1.5 * (u * (1.0 - u) + v * (1.0 - v)) - 0.25));
    let mut studio = Studio::new(&gpu());
    studio.show(&[ridge], &flat());
    for x in [0.13, 0.62, 0.97] {
        let target = DVec3::new(x, 0.5, x * (1.0 - x));
        let picture =
            studio.shoot(&Camera::orthographic(target - DVec3::Y, target, 0.001).up(DVec3::Z), [700, 700], 0.25);
        assert_outline(&picture, 0.25, |at| {
            let point = target + DVec3::new(at.x - 350.0, 0.0, 350.0 - at.y) / 7e5;
            7e5 * (point.z - point.x * (1.0 - point.x)) / (1.0 - 2.0 * point.x).hypot(1.0)
        });
        assert!(picture.stats.triangles < 200_000, "{:?}", picture.stats);
    }
}

#[test]
fn a_dome_that_bends_as_much_everywhere_is_within_tolerance_from_every_side() {
    // z = −x² − y², whose outline from any side is z = −s², where s is the distance across the view.
    let square = |t: f64| 1.0 - 6.0 * t * (1.0 - t);
    let dome = patch_of([3, 3], |u, v| DVec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, -square(u) - square(v)));
    let mut studio = Studio::new(&gpu());
    studio.show(&[dome], &flat());
    for view in 0..40 {
        let (way, tolerance) = (DVec2::from_angle(f64::from(view % 4) * 0.27), 0.05 * 1.15_f64.powi(view));
        let target = DVec3::new(0.0, 0.0, -0.2);
        let camera = Camera::orthographic(target + way.extend(0.0), target, 1.0).up(DVec3::Z);
        assert_outline(&studio.shoot(&camera, [200, 100], tolerance), tolerance, |at| {
            let (s, z) = ((at.x - 100.0) / 100.0, (50.0 - at.y) / 100.0 - 0.2);
            let nearest = (0..8).fold(s, |t, _| t + (s - t - 2.0 * t * (z + t * t)) / (1.0 + 4.0 * t * t));
            100.0 * (s - nearest).hypot(z + nearest * nearest).copysign(z + s * s)
        });
    }
}

/// Compares the covered pixels with a dense cloud of the patch's points, in both directions.
#[track_caller]
fn assert_covers(picture: &Picture, patch: &Patch, tolerance: f64) {
    const STEPS: u32 = 400;
    let width = picture.image.size()[0] as usize;
    let mut truth = vec![false; picture.image.pixels().len()];
    for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS).map(move |j| (i, j))) {
        let at = picture.project(patch.point(f64::from(i) / f64::from(STEPS), f64::from(j) / f64::from(STEPS)));
        truth[at.y as usize * width + at.x as usize] = true;
    }
    let drawn: Vec<bool> = picture.image.pixels().iter().map(|pixel| pixel[3] > 0).collect();
    // A pixel's worth is for the rounding of both to the grid.
    let (limit, reach) = (tolerance + 1.0, tolerance as isize + 1);
    let offsets = (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| (x, y)));
    let offsets: Vec<isize> =
        offsets.filter(|&(x, y)| (x as f64).hypot(y as f64) <= limit).map(|(x, y)| y * width as isize + x).collect();
    let any_near = |set: &[bool], k: usize| offsets.iter().any(|&offset| set[k.strict_add_signed(offset)]);
    // The tip of a sharp corner may cover no pixel's middle, so only pixels well inside the cloud are demanded.
    let is_solid = |k: usize| [k - 1, k, k + 1, k - width, k + width].iter().all(|&k| truth[k]);
    for k in 0..truth.len() {
        let at = (k % width, k / width);
        assert!(!drawn[k] || any_near(&truth, k), "{at:?} is far from the patch");
        assert!(!(truth[k] && is_solid(k)) || any_near(&drawn, k), "{at:?} is far from what was drawn");
    }
}

#[test]
fn twisted_folded_and_weighted_patches_are_within_tolerance() {
    let mut noise = Noise(5);
    let twisted = patch_of([1, 1], |u, v| DVec3::new(u, v, (2.0 * u - 1.0) * (v - 0.5)));
    let flat_arch = patch_of([2, 1], |u, v| DVec3::new((u - 0.5) * (1.0 + v), (2.0 + 4.0 * v) * u * (1.0 - u), 0.0));
    let folded = patch_of([2, 1], |u, v| DVec3::new([0.0, 2.0, 0.4][(2.0 * u) as usize], v, 0.0));
    let mut wavy = |degrees| patch_of(degrees, |u, v| DVec3::new(u, v, 0.0) + 0.4 * noise.vector());
    let weighted =
        Patch::rational(wavy([2, 2]).points().chunks(3), [[1.0, 4.0, 1.0], [0.3, 1.0, 3.0], [2.0, 0.5, 1.0]]);
    let patches = [twisted, flat_arch, folded, weighted.unwrap(), wavy([3, 3]), wavy([6, 1]), wavy([9, 15])];
    let mut studio = Studio::new(&gpu());
    for patch in patches {
        studio.show(std::slice::from_ref(&patch), &flat());
        for eye in [[1.0, 1.0, 0.3], [-0.2, 0.4, 1.0]] {
            let camera = Camera::perspective(eye, [0.0; 3], 50.0).up(DVec3::Z).fit(patch.points(), 1.0);
            assert_covers(&studio.shoot(&camera, [160, 160], 2.0), &patch, 2.0);
        }
    }
}

#[test]
fn a_twisted_bilinear_patch_shows_its_parabola() {
    // Along the diagonal x = y, the outline of z = xy is z = −s²/2, where s is the distance across the view.
    let saddle = patch_of([1, 1], |u, v| DVec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, (2.0 * u - 1.0) * (2.0 * v - 1.0)));
    let camera = Camera::orthographic([2.0, 2.0, -0.1], [0.0, 0.0, -0.1], 0.5).up(DVec3::Z);
    let picture = Studio::new(&gpu()).show(&[saddle], &flat()).shoot(&camera, SIZE, 0.25);
    assert_outline(&picture, 0.25, |at| {
        let (s, z) = ((at.x - 200.0) / 600.0, (150.0 - at.y) / 600.0 - 0.1);
        -600.0 * (z + s * s / 2.0) / s.hypot(1.0)
    });
}

#[test]
fn distant_and_flat_patches_cost_two_triangles_and_hidden_ones_none() {
    let mut studio = Studio::new(&gpu());
    studio.show(shapes::torus().patches(), &flat());
    let mut counts = |eye: [f64; 3], target: [f64; 3]| {
        let stats = studio.shoot(&Camera::perspective(eye, target, 40.0), SIZE, 0.25).stats;
        (stats.patches_drawn, stats.patches_culled, stats.triangles)
    };
    assert_eq!(counts([0.0, 0.0, 5000.0], [0.0; 3]), (16, 0, 32));
    assert_eq!(counts([0.0, 0.0, 5.0], [0.0, 0.0, 9.0]), (0, 16, 0));
    assert_eq!(counts([0.0, 0.0, 5.0], [9.0, 0.0, 5.0]), (0, 16, 0));

    let uneven_trapezium = patch_of([3, 3], |u, v| DVec3::new((u + u * u) * (1.0 + v), v, 0.0));
    let camera = Camera::perspective([1.0, 0.5, 2.0], [1.0, 0.5, 0.0], 60.0);
    assert_eq!(studio.show(&[uneven_trapezium], &flat()).shoot(&camera, SIZE, 0.25).stats.triangles, 2);
}

#[test]
fn a_model_looks_the_same_wherever_it_is_and_whatever_its_size() {
    let mut studio = Studio::new(&gpu());
    let eye = DVec3::new(1.0, 2.0, 2.5);
    let mut shoot = |scale: f64, offset: DVec3| {
        studio.show(&shapes::moved(shapes::sphere().patches(), scale, offset), &flat());
        studio.shoot(&Camera::perspective(offset + scale * eye, offset, 40.0), SIZE, 0.25)
    };
    let home = shoot(1.0, DVec3::ZERO);
    for (scale, offset) in [(0.1, DVec3::new(5e6 + 0.3, 5e6, -5e6)), (1e-15, DVec3::ZERO), (1e15, DVec3::ZERO)] {
        let picture = shoot(scale, offset);
        assert_outline(&picture, 0.25, |at| miss(&home, at));
        assert_eq!(picture.stats.triangles, home.stats.triangles);
    }
}
