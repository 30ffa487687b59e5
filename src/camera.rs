//! Where a scene is seen from.

use glam::{DMat3, DMat4, DVec2, DVec3};

use crate::{Bounds, IntoPoint};

/// The share of the image, each way, that a fitted scene fills.
const FITTED_SHARE: f64 = 0.88;
/// The nearest that the near plane comes, as a share of the distance to the target. Depth precision falls with it.
const NEAREST_SHARE: f64 = 1e-3;

/// How a camera flattens space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Distant things look smaller.
    Perspective {
        /// The vertical field of view, in degrees.
        fov: f64,
    },
    /// Parallel lines stay parallel.
    Orthographic {
        /// The model units that the image's height shows.
        height: f64,
    },
}

/// A camera that cannot show anything.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CameraError {
    /// A coordinate is NaN or infinite.
    #[error("the camera's eye, target and up must be finite")]
    NotFinite,
    /// There is no direction to look in.
    #[error("the camera's eye and target are the same point")]
    EyeAtTarget,
    /// The field of view is out of range.
    #[error("the camera's fov must be between 0 and 180 degrees, but is {0}")]
    Fov(f64),
    /// The orthographic height is out of range.
    #[error("the camera's height must be positive and finite, but is {0}")]
    Height(f64),
}

/// A right-handed camera that looks from `eye` to `target`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the camera is.
    pub eye: DVec3,
    /// The point at the middle of the image.
    pub target: DVec3,
    /// The direction that points up in the image. If the camera looks along it, y or z stands in.
    pub up: DVec3,
    /// Perspective or orthographic.
    pub projection: Projection,
}

impl Camera {
    /// A perspective camera with y up and a vertical field of view in degrees.
    pub fn perspective(eye: impl IntoPoint, target: impl IntoPoint, fov: f64) -> Self {
        Self::new(eye, target, Projection::Perspective { fov })
    }

    /// An orthographic camera with y up, whose image is `height` model units high.
    pub fn orthographic(eye: impl IntoPoint, target: impl IntoPoint, height: f64) -> Self {
        Self::new(eye, target, Projection::Orthographic { height })
    }

    fn new(eye: impl IntoPoint, target: impl IntoPoint, projection: Projection) -> Self {
        Self { eye: eye.into_point(), target: target.into_point(), up: DVec3::Y, projection }
    }

    /// The same camera with another direction up.
    #[must_use]
    pub fn up(self, up: impl IntoPoint) -> Self {
        Self { up: up.into_point(), ..self }
    }

    /// Checks that the camera can show something.
    pub fn validate(&self) -> Result<(), CameraError> {
        match self.projection {
            _ if !((self.eye - self.target).length().is_finite() && self.up.is_finite()) => Err(CameraError::NotFinite),
            _ if (self.eye - self.target).try_normalize().is_none() => Err(CameraError::EyeAtTarget),
            Projection::Perspective { fov } if !(fov > 0.0 && fov < 180.0) => Err(CameraError::Fov(fov)),
            Projection::Orthographic { height } if !(height > 0.0 && height.is_finite()) => {
                Err(CameraError::Height(height))
            }
            _ => Ok(()),
        }
    }

    /// The unit directions right, up and towards the viewer, as columns.
    pub fn axes(&self) -> DMat3 {
        let back = (self.eye - self.target).normalize_or(DVec3::Z);
        let across = |up: DVec3| Some(up.normalize_or_zero().cross(back)).filter(|right| right.length() > 1e-9);
        let right = [self.up, DVec3::Y, DVec3::Z].into_iter().find_map(across).unwrap_or(DVec3::X).normalize();
        DMat3::from_cols(right, back.cross(right), back)
    }

    /// The model units that the image's height shows at the target.
    pub fn height_at_target(&self) -> f64 {
        match self.projection {
            Projection::Perspective { fov } => 2.0 * half_slope(fov) * self.eye.distance(self.target),
            Projection::Orthographic { height } => height,
        }
    }

    /// The same direction of view, moved so that `points` fill an image `aspect` times as wide as it is high.
    #[must_use]
    pub fn fit(self, points: impl IntoIterator<Item = impl IntoPoint>, aspect: f64) -> Self {
        let axes = self.axes();
        let points: Vec<DVec3> = points.into_iter().map(IntoPoint::into_point).collect();
        let middle = Bounds::of(&points).center();
        let seen: Vec<DVec3> = points.iter().map(|&point| axes.transpose() * (point - middle)).collect();
        let extent = Bounds::of(&seen);
        // One point, or none, has no size of its own.
        let size = if extent.diagonal() > 0.0 { extent.diagonal() } else { 1.0 };
        let (eye, projection) = match self.projection {
            Projection::Orthographic { .. } => {
                let needed = extent.size().y.max(extent.size().x / aspect) / FITTED_SHARE;
                let height = if needed > 1e-9 * size { needed } else { size };
                (extent.center() + DVec3::Z * 2.0 * size, Projection::Orthographic { height })
            }
            Projection::Perspective { fov } => {
                let slopes = DVec2::new(aspect, 1.0) * half_slope(fov) * FITTED_SHARE;
                let eye = nearest_eye(&seen, slopes);
                (eye.with_z(eye.z.max(extent.center().z + 0.5 * extent.size().z + 0.05 * size)), self.projection)
            }
        };
        let target = eye.with_z(extent.center().z);
        Self { eye: middle + axes * eye, target: middle + axes * target, projection, ..self }
    }

    /// The matrix from the world to the camera's own space, in which it looks along −z.
    pub fn view_from_world(&self) -> DMat4 {
        let rotation = self.axes().transpose();
        DMat4::from_mat3_translation(rotation, -(rotation * self.eye))
    }

    /// The projection matrix, with depth rising from 0 to 1 across `contents` so that none of it is clipped.
    ///
    /// A perspective camera cannot show what is nearer than a thousandth of the distance to its target.
    /// An orthographic one also shows what is behind its eye.
    pub fn clip_from_view(&self, aspect: f64, contents: Bounds) -> DMat4 {
        use glam::dcamera::rh::proj::directx::{orthographic, perspective};

        let distance = self.eye.distance(self.target);
        let contents = if contents.is_empty() { Bounds::of([self.target]) } else { contents };
        let ahead = -self.axes().z_axis;
        let depths = contents.corners().map(|corner| (corner - self.eye).dot(ahead));
        let (nearest, farthest) = depths.iter().fold((f64::MAX, f64::MIN), |(lo, hi), &d| (lo.min(d), hi.max(d)));
        // Room for flat scenes, and for lines that are lifted off their surface.
        let margin = 0.05 * (farthest - nearest) + 0.25 * self.height_at_target();
        match self.projection {
            Projection::Perspective { fov } => {
                let near = (nearest - margin).max(0.5 * nearest).max(NEAREST_SHARE * distance.min(farthest.abs()));
                let near = if near > 0.0 { near } else { NEAREST_SHARE * distance };
                perspective(fov.to_radians(), aspect, near, (farthest + margin).max(2.0 * near))
            }
            Projection::Orthographic { height } => {
                let half = DVec2::new(aspect, 1.0) * height / 2.0;
                orthographic(-half.x, half.x, -half.y, half.y, nearest - margin, farthest + margin)
            }
        }
    }
}

fn half_slope(fov: f64) -> f64 {
    (fov.to_radians() / 2.0).tan()
}

/// The nearest apex of a pyramid that opens along −z with the given side slopes and holds all the points.
fn nearest_eye(points: &[DVec3], slopes: DVec2) -> DVec3 {
    if points.is_empty() {
        return DVec3::ZERO;
    }
    let reach = |side: f64| points.iter().map(|p| p.truncate() * side + slopes * p.z).fold(DVec2::MIN, DVec2::max);
    let (positive, negative) = (reach(1.0), reach(-1.0));
    ((positive - negative) / 2.0).extend(((positive + negative) / (2.0 * slopes)).max_element())
}
