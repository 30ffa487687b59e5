//! Moving the camera: orbit, pan, zoom and the standard views.

use std::f64::consts::FRAC_PI_2;

use loftsman::glam::{DQuat, DVec2, DVec3};
use loftsman::{Camera, Projection};

use crate::overlay::Lens;

/// Half a turn across some 400 points.
const RADIANS_PER_POINT: f64 = 0.008;
/// The field of view, in degrees, that an orthographic camera gets when it is given perspective.
const FOV: f64 = 30.0;
/// Below this share of the target's distance from the origin, f64 no longer tells one pixel from the next.
const LEAST_HEIGHT_SHARE: f64 = 1e-11;
/// The heights whose projection matrices f32 can hold.
const HEIGHTS: [f64; 2] = [1e-30, 1e30];

/// A standard direction to look from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Front,
    Back,
    Right,
    Left,
    Top,
    Bottom,
    Corner,
}

/// Turns the camera about its target like a turntable whose axle is `up`. It stops at the poles.
pub fn orbit(camera: Camera, up: DVec3, motion: DVec2) -> Camera {
    let axes = camera.axes();
    let elevation = axes.z_axis.dot(up).atan2(axes.y_axis.dot(up));
    let limit = FRAC_PI_2.max(elevation.abs());
    let rise = (elevation + motion.y * RADIANS_PER_POINT).clamp(-limit, limit) - elevation;
    let turn = DQuat::from_axis_angle(up, -motion.x * RADIANS_PER_POINT) * DQuat::from_axis_angle(axes.x_axis, -rise);
    let mut turned = camera.up(turn * axes.y_axis);
    turned.eye = camera.target + turn * (camera.eye - camera.target);
    turned
}

/// Slides the camera so that its target follows the pointer.
pub fn pan(lens: &Lens, motion: DVec2) -> Camera {
    let (mut camera, step) = (lens.camera, lens.shift(motion, lens.camera.target));
    camera.eye -= step;
    camera.target -= step;
    camera
}

/// Magnifies the picture about a place in it.
pub fn zoom(lens: &Lens, place: DVec2, magnification: f64) -> Camera {
    let mut camera = lens.camera;
    let (fixed, height) = (lens.unproject(place, camera.target), camera.height_at_target());
    let least = (LEAST_HEIGHT_SHARE * fixed.length()).clamp(HEIGHTS[0], HEIGHTS[1]);
    let ratio = (height / magnification).clamp(least.min(height), HEIGHTS[1].max(height)) / height;
    camera.eye = fixed + (camera.eye - fixed) * ratio;
    camera.target = fixed + (camera.target - fixed) * ratio;
    if let Projection::Orthographic { height } = &mut camera.projection {
        *height *= ratio;
    }
    if camera.validate().is_ok() { camera } else { lens.camera }
}

/// The camera with a view so many times as wide, from the same place.
pub fn widen(mut camera: Camera, ratio: f64) -> Camera {
    match &mut camera.projection {
        _ if ratio == 1.0 => {}
        Projection::Perspective { fov } => *fov = 2.0 * (ratio * (fov.to_radians() / 2.0).tan()).atan().to_degrees(),
        Projection::Orthographic { height } => *height *= ratio,
        _ => {}
    }
    camera
}

/// The camera turned to look at its target from one side, in a world where `up` is up.
pub fn look_from(mut camera: Camera, up: DVec3, side: Side) -> Camera {
    let up = nearest_axis(up);
    let right = if up.x == 0.0 { DVec3::X } else { DVec3::Y };
    let front = right.cross(up);
    let (back, image_up) = match side {
        Side::Front => (front, up),
        Side::Back => (-front, up),
        Side::Right => (right, up),
        Side::Left => (-right, up),
        Side::Top => (up, -front),
        Side::Bottom => (-up, front),
        Side::Corner => ((front + 0.75 * right + 0.6 * up).normalize(), up),
    };
    camera.eye = camera.target + back * camera.eye.distance(camera.target);
    camera.up(image_up)
}

/// The other kind of projection, showing things at the target at the same size.
pub fn switch_projection(mut camera: Camera) -> Camera {
    let height = camera.height_at_target();
    if let Projection::Perspective { .. } = camera.projection {
        camera.projection = Projection::Orthographic { height };
    } else {
        camera.projection = Projection::Perspective { fov: FOV };
        camera.eye = camera.target + (camera.eye - camera.target) * (height / camera.height_at_target());
    }
    camera
}

/// The coordinate axis, with its sign, that lies closest to a direction.
fn nearest_axis(direction: DVec3) -> DVec3 {
    let axis = direction.abs().max_position();
    DVec3::AXES[axis] * direction[axis].signum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: DVec2 = DVec2::new(800.0, 600.0);

    fn cameras() -> [Camera; 2] {
        let (eye, target) = ([3.0, 2.0, 6.0], [1.0, 0.0, 0.0]);
        [Camera::perspective(eye, target, 45.0), Camera::orthographic(eye, target, 5.0)]
    }

    #[test]
    fn zooming_keeps_the_point_under_the_cursor() {
        let place = DVec2::new(650.0, 120.0);
        for camera in cameras() {
            let lens = Lens::new(camera, SIZE);
            let (point, zoomed) = (lens.unproject(place, camera.target), zoom(&lens, place, 4.0));
            assert!(Lens::new(zoomed, SIZE).project(point).unwrap().abs_diff_eq(place, 1e-9));
            assert!((camera.height_at_target() / zoomed.height_at_target() - 4.0).abs() < 1e-12);
        }
    }

    #[test]
    fn endless_zooming_leaves_a_usable_camera() {
        for (mut camera, magnification) in cameras().into_iter().flat_map(|camera| [(camera, 9.0), (camera, 0.1)]) {
            for _ in 0..1000 {
                camera = zoom(&Lens::new(camera, SIZE), DVec2::new(10.0, 20.0), magnification);
            }
            assert_eq!(camera.validate(), Ok(()));
            assert!((camera.height_at_target() as f32).is_normal());
        }
    }

    #[test]
    fn panning_carries_the_target_with_the_pointer() {
        let motion = DVec2::new(30.0, -70.0);
        for camera in cameras() {
            let panned = Lens::new(pan(&Lens::new(camera, SIZE), motion), SIZE);
            assert!(panned.project(camera.target).unwrap().abs_diff_eq(SIZE / 2.0 + motion, 1e-9));
        }
    }

    #[test]
    fn orbiting_keeps_the_horizon_level_and_stops_overhead() {
        let [camera, _] = cameras();
        let overhead = orbit(camera, DVec3::Y, DVec2::new(55.0, 5000.0));
        assert!((overhead.eye - camera.target).abs_diff_eq(DVec3::Y * camera.eye.distance(camera.target), 1e-9));
        let back = orbit(overhead, DVec3::Y, DVec2::new(20.0, -100.0));
        assert!(back.axes().x_axis.y.abs() < 1e-12 && back.axes().y_axis.y > 0.0);
    }

    #[test]
    fn a_plan_shows_x_to_the_right_and_y_up_when_z_is_up() {
        let axes = look_from(cameras()[1], DVec3::Z, Side::Top).axes();
        assert!(axes.abs_diff_eq(loftsman::glam::DMat3::IDENTITY, 1e-15));
    }

    #[test]
    fn switching_projection_keeps_the_size_of_things() {
        for camera in cameras() {
            let switched = switch_projection(camera);
            assert_ne!(Lens::new(switched, SIZE).has_perspective(), Lens::new(camera, SIZE).has_perspective());
            assert!((switched.height_at_target() - camera.height_at_target()).abs() < 1e-12);
        }
    }
}
