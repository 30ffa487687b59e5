//! Implicit plane curves, drawn from their formulas each frame.
//!
//! ```text
//! placement  where the plane is in the image, about an anchor in view      CPU, f64
//! reference  every node of the formula at that anchor                      CPU, f64
//! tiles      the squares of pixels that intervals cannot rule out          CPU, f64
//! fill.wgsl  the share of each pixel where f < 0                           compute
//! line.wgsl  zeros of f near each pixel, and the line painted about them   compute
//! draw.wgsl  that coverage, blended and depth-tested                       the host's pass
//! ```
//!
//! `source` writes the formula as WGSL. Coverage takes a word a pixel, so a large image is split into `band`s of rows
//! that each fit one binding.

mod band;
mod pipelines;
mod placement;
mod reference;
mod source;
mod tiles;

use std::sync::Arc;

use glam::DAffine3;

use self::band::{Band, Look};
use self::pipelines::{Kernels, Shared};
use self::placement::Placement;
use self::reference::{MAX_NODES, Reference};
use super::{Frame, Handle, Part, Portion, Stats, Target};
use crate::Bounds;
use crate::formula::Implicit;
use crate::gpu::{GpuError, buffer};
use crate::style::Style;

pub(super) struct Implicits {
    device: wgpu::Device,
    target: Target,
    /// Made for the first curve.
    shared: Option<Shared>,
    /// In the order of insertion, which is the order of drawing.
    objects: Vec<Object>,
    bytes_uploaded: u64,
}

struct Object {
    handle: Handle,
    curve: Implicit,
    look: Look,
    transform: DAffine3,
    kernels: Arc<Kernels>,
    references: wgpu::Buffer,
    bands: Vec<Band>,
}

impl Implicits {
    pub(super) fn new(device: &wgpu::Device, target: &Target) -> Self {
        Self { device: device.clone(), target: *target, shared: None, objects: Vec::new(), bytes_uploaded: 0 }
    }

    pub(super) fn insert(&mut self, handle: Handle, curve: &Implicit, style: &Style) -> Result<(), GpuError> {
        let kernels = self.kernels(curve)?;
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let size = (MAX_NODES * size_of::<Reference>()) as u64;
        self.objects.push(Object {
            handle,
            curve: curve.clone(),
            look: Look::of(style),
            transform: DAffine3::IDENTITY,
            kernels,
            references: buffer::zeroed(&self.device, "implicit references", size, usage),
            bands: Vec::new(),
        });
        Ok(())
    }

    pub(super) fn update(&mut self, handle: Handle, curve: &Implicit) -> Result<(), GpuError> {
        let kernels = self.kernels(curve)?;
        self.edit(handle, |object| (object.curve, object.kernels) = (curve.clone(), kernels));
        Ok(())
    }

    /// Formulas that differ only in their constants have the same source, and share what is compiled from it.
    fn kernels(&self, curve: &Implicit) -> Result<Arc<Kernels>, GpuError> {
        let nodes = curve.formula().nodes();
        GpuError::at_most("operations in a formula that a shader draws", nodes.len() as u64, MAX_NODES as u64)?;
        let source = source::function(nodes);
        let known = self.objects.iter().map(|object| &object.kernels).find(|kernels| kernels.function == source);
        Ok(known.cloned().unwrap_or_else(|| Arc::new(Kernels::new(source))))
    }

    fn edit(&mut self, handle: Handle, change: impl FnOnce(&mut Object)) {
        if let Some(object) = self.objects.iter_mut().find(|object| object.handle == handle) {
            change(object);
        }
    }
}

impl Object {
    /// Records this curve's compute passes, and returns the bytes uploaded.
    fn prepare(
        &mut self,
        shared: &Shared,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame<'_>,
    ) -> u64 {
        let Some(placement) = Placement::new(frame, &self.transform, self.curve.bounds(), self.look.reach()) else {
            self.bands.clear();
            return 0;
        };
        let references = reference::at(self.curve.formula().nodes(), placement.origin);
        queue.write_buffer(&self.references, 0, bytemuck::cast_slice(&references));
        let mut uploaded = size_of_val(&references[..]) as u64;

        let tiles = if self.look.has_line() { tiles::near_curve(&self.curve, &placement) } else { Vec::new() };
        let mut old = std::mem::take(&mut self.bands).into_iter();
        for uniform in band::divide(&placement, &self.look, frame, shared) {
            let job = band::Job::new(uniform, &tiles, &self.look);
            if !job.is_blank() {
                let band = Band::holding(&job, old.next(), shared, &self.references);
                uploaded += band.upload(queue, &job);
                band.compute(encoder, &job, shared, &self.kernels, frame);
                self.bands.push(band);
            }
        }
        uploaded
    }

    fn pipelines<'a>(&self, shared: &'a Shared) -> impl Iterator<Item = &'a wgpu::RenderPipeline> {
        std::iter::once(&shared.blend).chain(shared.occlude.as_ref().filter(|_| self.look.may_be_opaque()))
    }
}

impl Part for Implicits {
    fn set_style(&mut self, handle: Handle, style: &Style) {
        self.edit(handle, |object| object.look = Look::of(style));
    }

    fn set_transform(&mut self, handle: Handle, transform: DAffine3) {
        self.edit(handle, |object| object.transform = transform);
    }

    fn remove(&mut self, handle: Handle) {
        self.objects.retain(|object| object.handle != handle);
    }

    fn bounds(&self) -> Bounds {
        let each = self.objects.iter().map(|object| object.curve.bounds().transformed(&object.transform));
        each.fold(Bounds::EMPTY, Bounds::union)
    }

    fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame<'_>,
    ) -> Result<(), GpuError> {
        self.bytes_uploaded = 0;
        for object in &mut self.objects {
            let shared = self.shared.get_or_insert_with(|| Shared::new(&self.device, &self.target));
            self.bytes_uploaded += object.prepare(shared, queue, encoder, frame);
        }
        Ok(())
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>) {
        // Its few triangles go as one.
        let is_due = portion.as_mut().is_none_or(|portion| !portion.cut(1, 1).is_empty());
        let Some(shared) = self.shared.as_ref().filter(|_| is_due) else { return };
        for object in &self.objects {
            for pipeline in object.pipelines(shared) {
                pass.set_pipeline(pipeline);
                object.bands.iter().for_each(|band| band.draw(pass));
            }
        }
    }

    fn report(&self, stats: &mut Stats) {
        let Some(shared) = &self.shared else { return };
        let draws = self.objects.iter().map(|object| object.pipelines(shared).count() * object.bands.len());
        stats.draw_calls += draws.sum::<usize>() as u64;
        stats.bytes_uploaded += self.bytes_uploaded;
    }
}
