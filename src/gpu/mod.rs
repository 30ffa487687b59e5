//! Evaluation on a wgpu device: control points in, a buffer of points or a mesh out.
//!
//! Everything here takes the host's own device. [`Gpu`] opens one for programs that have none.

pub(crate) mod buffer;
mod context;
mod error;
mod feedback;
mod host;
mod sample;
pub(crate) mod shader;
mod tracks;

pub use context::Gpu;
pub use error::GpuError;
pub(crate) use feedback::Feedback;
pub use host::HostCurves;
pub(crate) use sample::matrix_of;
pub use sample::{CurveSampler, GridMesh, PatchSampler, Steps, Vertex};
pub use tracks::TrackSampler;
