//! Adaptive tessellation of Bézier patches, by compute shaders, in every frame.
//!
//! ```text
//!  when a patch changes (CPU)      every frame (shaders/patches)
//!
//!  density ─┐                      measure ──→ tally ──→ allocate ──┬─→ evaluate ──→ sew ──┬─→ shade
//!           ├─→ record ─→ page ──→  ↺ levels                        └─→ join ──────────────┘
//!  weld ────┘
//! ```
//!
//! **Steps.** How much a patch bends does not depend on the view, so the CPU boils that down to two densities. The
//! device multiplies them by the root of the magnification at the patch's nearest visible point.
//!
//! **Tiles.** A patch that needs more than 32 steps is quartered, level by level, and each quarter is culled and
//! measured afresh. That keeps a close-up, or a view from inside, as cheap as any other.
//!
//! **No cracks.** WGSL may reorder arithmetic, so a formula is not the same bits wherever it is written. Anything that
//! two tiles must agree on is therefore found by one line of one kernel from identical inputs: the steps of a side
//! from the curve that it lies on, and its vertices from integer parameters. Each tile stitches its inner grid to them.
//!
//! **Room.** Before anything is written, the frame is added up at several rungs of coarseness, and the finest that
//! fits is drawn. The totals come back some frames later, and the buffers grow.

mod data;
mod density;
mod kernels;
mod layer;
mod model;
mod motion;
mod object;
mod output;
mod pages;
mod painter;
mod settings;
mod tessellator;
mod weld;

use glam::DAffine3;

use super::{Frame, Handle, Part, Portion, Stats, Target};
use crate::Bounds;
use crate::gpu::{Feedback, GpuError};
use crate::style::Style;
use crate::surface::Patch;
use data::Totals;
use layer::Layer;
use model::Model;
use output::Capacity;
use painter::Painter;
use tessellator::Tessellator;

pub(super) struct Patches {
    device: wgpu::Device,
    target: Target,
    model: Model,
    capacity: Capacity,
    feedback: Feedback<Totals>,
    /// Made when there is first something to draw.
    stages: Option<(Tessellator, Painter)>,
    is_prepared: bool,
    bytes_uploaded: u64,
}

impl Patches {
    pub(super) fn new(device: &wgpu::Device, target: &Target) -> Self {
        Self {
            device: device.clone(),
            target: *target,
            model: Model::new(device),
            capacity: Capacity::FIRST,
            feedback: Feedback::new(device),
            stages: None,
            is_prepared: false,
            bytes_uploaded: 0,
        }
    }

    pub(super) fn insert(&mut self, handle: Handle, patches: &[Patch], style: &Style) -> Result<(), GpuError> {
        self.model.insert(handle, patches, style)
    }

    pub(super) fn update(&mut self, handle: Handle, patches: &[Patch]) -> Result<(), GpuError> {
        self.model.update(handle, patches)
    }

    fn next_capacity(&self) -> Result<Capacity, GpuError> {
        let asked = self.feedback.latest().map(|(_, totals)| totals);
        self.capacity.next(&self.device, &self.model.pages, self.model.census.has(Layer::Wires), asked.as_ref())
    }
}

impl Part for Patches {
    fn set_style(&mut self, handle: Handle, style: &Style) {
        self.model.set_style(handle, style);
    }

    fn set_transform(&mut self, handle: Handle, transform: DAffine3) {
        self.model.set_transform(handle, transform);
    }

    fn remove(&mut self, handle: Handle) {
        self.model.remove(handle);
    }

    fn bounds(&self) -> Bounds {
        self.model.bounds()
    }

    fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame<'_>,
    ) -> Result<(), GpuError> {
        self.is_prepared = false;
        self.model.refresh()?;
        if self.model.pages.slots().next().is_none() {
            return Ok(());
        }
        self.capacity = self.next_capacity()?;
        let Self { device, target, model, capacity, .. } = self;
        let (tessellator, painter) =
            self.stages.get_or_insert_with(|| (Tessellator::new(device, *capacity), Painter::new(device, target)));
        let (settings, motions) =
            (settings::of(frame, target, model, *capacity), model.motions.seen_from(frame.anchor));
        self.bytes_uploaded = tessellator.upload(queue, &mut model.pages, &motions, &settings, *capacity)?;
        tessellator.run(encoder, frame, model, settings.deepest_level);
        self.feedback.request(encoder, &tessellator.totals, 0);
        painter.prepare(frame, &model.census);
        self.is_prepared = true;
        Ok(())
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>) {
        if let Some((tessellator, painter)) = self.stages.as_ref().filter(|_| self.is_prepared) {
            let totals = portion.as_ref().and_then(|_| self.feedback.latest()).map(|(_, totals)| totals);
            painter.draw(pass, tessellator, portion.as_mut().zip(totals.as_ref()));
        }
    }

    fn report(&self, stats: &mut Stats) {
        let Some((_, painter)) = self.stages.as_ref().filter(|_| self.is_prepared) else { return };
        stats.draw_calls += painter.draw_calls();
        stats.bytes_uploaded += self.bytes_uploaded;
        if let Some((_, totals)) = self.feedback.latest() {
            stats.patches_drawn += u64::from(totals.patches_drawn);
            stats.patches_culled += u64::from(totals.patches_culled);
            stats.triangles += u64::from(totals.triangles);
            stats.coarsened += u64::from(totals.patches_coarsened);
            stats.can_refine |= self.next_capacity().is_ok_and(|next| next.exceeds(self.capacity));
        }
    }
}
