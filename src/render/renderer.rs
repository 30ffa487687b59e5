use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DAffine3;

use super::frame::FrameBuffer;
use super::implicit::Implicits;
use super::patches::Patches;
use super::strokes::Strokes;
use super::{Drawable, Part, Portion, Stats, Target, View, checks};
use crate::gpu::GpuError;
use crate::style::Style;
use crate::{Bounds, Camera};

/// Names one object of a [`Renderer`]. Handles are never reused, and later ones compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u64);

impl Handle {
    fn unique() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Curves,
    HostCurves,
    Patches,
    Implicit,
}

impl Kind {
    fn of(shape: Drawable<'_>) -> Self {
        match shape {
            Drawable::Curves(_) => Self::Curves,
            Drawable::HostCurves(_) => Self::HostCurves,
            Drawable::Patches(_) => Self::Patches,
            Drawable::Implicit(_) => Self::Implicit,
        }
    }

    fn check_style(self, style: &Style) -> Result<(), GpuError> {
        let measurable = self != Self::HostCurves || style.dash.is_empty();
        let expected = "empty for curves in the host's buffer, whose lengths are unknown";
        GpuError::require(measurable, "the dash pattern", expected, &style.dash)?;
        checks::style(style)
    }
}

/// Draws curves and surfaces inside the host's own render pass.
///
/// Insert objects once. Then, each frame, call [`prepare`](Self::prepare) with an encoder and [`draw`](Self::draw)
/// with a pass. Changes wait for the next `prepare`, which uploads only what differs.
///
/// A renderer holds one view at a time: submit the encoder before preparing another view.
pub struct Renderer {
    target: Target,
    frame: FrameBuffer,
    kinds: HashMap<Handle, Kind>,
    patches: Patches,
    implicits: Implicits,
    strokes: Strokes,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Renderer")
            .field("target", &self.target)
            .field("objects", &self.kinds.len())
            .finish_non_exhaustive()
    }
}

impl Renderer {
    /// An empty renderer for passes that match `target`. Shaders are compiled when they are first needed.
    pub fn new(device: &wgpu::Device, target: Target) -> Result<Self, GpuError> {
        target.validate(device)?;
        checks::device(device)?;
        Ok(Self {
            target,
            frame: FrameBuffer::new(device),
            kinds: HashMap::new(),
            patches: Patches::new(device, &target),
            implicits: Implicits::new(device, &target),
            strokes: Strokes::new(device, &target),
        })
    }

    /// Adds an object.
    pub fn insert<'a>(&mut self, shape: impl Into<Drawable<'a>>, style: &Style) -> Result<Handle, GpuError> {
        let (shape, handle) = (shape.into(), Handle::unique());
        Kind::of(shape).check_style(style)?;
        checks::shape(shape)?;
        match shape {
            Drawable::Curves(curves) => self.strokes.insert(handle, curves, style),
            Drawable::HostCurves(curves) => self.strokes.insert_host(handle, curves, style),
            Drawable::Patches(patches) => self.patches.insert(handle, patches, style),
            Drawable::Implicit(implicit) => self.implicits.insert(handle, implicit, style),
        }?;
        self.kinds.insert(handle, Kind::of(shape));
        Ok(handle)
    }

    /// Gives an object a new shape of the same kind of [`Drawable`].
    ///
    /// After [`Curve::move_point`](crate::Curve::move_point), only the spans that moved are uploaded.
    pub fn update<'a>(&mut self, handle: Handle, shape: impl Into<Drawable<'a>>) -> Result<(), GpuError> {
        let (shape, kind) = (shape.into(), self.kind(handle)?);
        GpuError::require(Kind::of(shape) == kind, "the new shape's kind", format_args!("{kind:?}"), Kind::of(shape))?;
        checks::shape(shape)?;
        match shape {
            Drawable::Curves(curves) => self.strokes.update(handle, curves),
            Drawable::HostCurves(curves) => self.strokes.update_host(handle, curves),
            Drawable::Patches(patches) => self.patches.update(handle, patches),
            Drawable::Implicit(implicit) => self.implicits.update(handle, implicit),
        }
    }

    /// Changes how an object looks.
    pub fn set_style(&mut self, handle: Handle, style: &Style) -> Result<(), GpuError> {
        self.kind(handle)?.check_style(style)?;
        self.part(handle).map(|part| part.set_style(handle, style))
    }

    /// Places an object in the world. Control points are uploaded again only for patches that come into contact with
    /// others, or are flattened.
    pub fn set_transform(&mut self, handle: Handle, transform: DAffine3) -> Result<(), GpuError> {
        checks::transform(&transform)?;
        self.part(handle).map(|part| part.set_transform(handle, transform))
    }

    /// Takes an object out.
    pub fn remove(&mut self, handle: Handle) -> Result<(), GpuError> {
        self.part(handle)?.remove(handle);
        self.kinds.remove(&handle);
        Ok(())
    }

    /// A box in the world that holds every object. It may be loose.
    pub fn bounds(&self) -> Bounds {
        self.parts().iter().fold(Bounds::EMPTY, |bounds, part| bounds.union(part.bounds()))
    }

    /// What a camera sees in an image of `size` pixels, with near and far planes that enclose every object.
    pub fn view(&self, camera: &Camera, size: [u32; 2]) -> Result<View, GpuError> {
        camera.validate()?;
        checks::size(size)?;
        Ok(View::of(camera, size, self.bounds(), self.target.reversed_depth))
    }

    /// Uploads what changed and records the compute passes that cull and tessellate for a view.
    pub fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
    ) -> Result<Stats, GpuError> {
        view.validate()?;
        let frame = self.frame.write(queue, view, &self.target);
        self.patches.prepare(queue, encoder, &frame)?;
        self.implicits.prepare(queue, encoder, &frame)?;
        self.strokes.prepare(queue, encoder, &frame)?;
        Ok(self.stats())
    }

    /// Does the part of [`prepare`](Self::prepare) that can send hundreds of megabytes. Returns whether it sent any.
    pub(super) fn upload_curves(&mut self, queue: &wgpu::Queue) -> Result<bool, GpuError> {
        self.strokes.upload(queue)
    }

    /// Draws what was prepared last. The pass's pipeline, bind groups and buffers are left changed.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_portion(pass, &mut None);
    }

    pub(super) fn draw_portion(&self, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>) {
        pass.set_bind_group(0, &self.frame.bind_group, &[]);
        self.parts().iter().for_each(|part| part.draw(pass, portion));
    }

    /// The counts of the latest frame that the device has finished.
    pub fn stats(&self) -> Stats {
        let mut stats = Stats { bytes_uploaded: FrameBuffer::SIZE, ..Stats::default() };
        self.parts().iter().for_each(|part| part.report(&mut stats));
        stats
    }

    /// In the order of drawing: lines blend over surfaces, so they come last.
    fn parts(&self) -> [&dyn Part; 3] {
        [&self.patches, &self.implicits, &self.strokes]
    }

    fn kind(&self, handle: Handle) -> Result<Kind, GpuError> {
        self.kinds.get(&handle).copied().ok_or(GpuError::UnknownHandle)
    }

    fn part(&mut self, handle: Handle) -> Result<&mut dyn Part, GpuError> {
        Ok(match self.kind(handle)? {
            Kind::Curves | Kind::HostCurves => &mut self.strokes,
            Kind::Patches => &mut self.patches,
            Kind::Implicit => &mut self.implicits,
        })
    }
}
