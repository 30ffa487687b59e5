//! Drawing inside the host's render pass.
//!
//! [`Renderer`] checks its arguments and hands each object to one of three [`Part`]s: patches, implicit curves or
//! strokes. Each part keeps its objects in shared buffers, so that draw calls do not grow with their number.

mod checks;
mod drawable;
mod frame;
mod implicit;
mod offscreen;
mod patches;
mod portion;
mod renderer;
mod stats;
mod strokes;
mod target;
mod view;

use glam::DAffine3;

pub use drawable::Drawable;
use frame::Frame;
pub use offscreen::{Image, Offscreen};
use portion::Portion;
pub use renderer::{Handle, Renderer};
pub use stats::Stats;
pub use target::Target;
pub use view::View;

use crate::Bounds;
use crate::gpu::GpuError;
use crate::style::Style;

/// Draws one kind of object. Handles, styles and transforms have been checked before they arrive.
trait Part {
    fn set_style(&mut self, handle: Handle, style: &Style);

    fn set_transform(&mut self, handle: Handle, transform: DAffine3);

    fn remove(&mut self, handle: Handle);

    /// A box in the world that holds every object. It may be loose, and is asked for each frame.
    fn bounds(&self) -> Bounds;

    /// Uploads what changed and records the compute passes.
    fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame<'_>,
    ) -> Result<(), GpuError>;

    /// Draws what was prepared last: all of it, or a portion.
    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>);

    /// Adds this part's counts.
    fn report(&self, stats: &mut Stats);
}
