//! Evaluation alone, with no view: curves into buffers of points, and patches into meshes.

mod curves;
mod kernels;
mod patches;
mod runs;

use glam::{DVec3, Mat4};

pub use curves::{CurveSampler, Steps};
pub use patches::{GridMesh, PatchSampler, Vertex};

use super::GpuError;
use crate::Bounds;
use crate::basis::CubicBasis;

/// The most points or vertices that a sampler makes at once. As points, they fill 3 GiB.
const MAX_SAMPLES: u64 = 1 << 28;

/// Leaves room in f32 for the sums that evaluation makes.
const LARGEST_MODEL: f64 = 1e30;

/// The point that results are relative to.
fn origin_of(bounds: Bounds) -> Result<DVec3, GpuError> {
    let size = bounds.diagonal();
    GpuError::require(size <= LARGEST_MODEL, "the model's size", "at most 1e30 for the device's f32", size)?;
    Ok(bounds.center())
}

/// Each column holds a row of M, as the shaders expect.
pub(crate) fn matrix_of(basis: &CubicBasis) -> Mat4 {
    glam::DMat4::from_cols_array_2d(&basis.rows()).as_mat4()
}

/// Scales weights to at most 1, and keeps the least of them from rounding to zero.
fn weight_scaler(weights: Option<&[f64]>) -> impl Fn(usize) -> f64 {
    let largest = weights.unwrap_or_default().iter().copied().fold(0.0, f64::max);
    move |index| weights.map_or(1.0, |weights| (weights[index] / largest).max(1e-30))
}
