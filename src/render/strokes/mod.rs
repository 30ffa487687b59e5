//! Wide lines and tubes.
//!
//! Control points go to the device once. Every frame, compute shaders turn them into points on the screen, and
//! indirect calls draw those. The stages are the files of `shaders/strokes`:
//!
//! ```text
//! count ──► walk ──► merge, allocate ──► evaluate, walk ──► seam ─┬─► ribbon                   thin, solid, opaque
//! M·G of    a hard   prefix sum          T·M·G into points        └─► link ──► segment + line  any other line
//! a span    span                                                               segment + tube
//! ```
//!
//! An [`Object`] is the CPU's copy of what the user inserted. Objects fall into four [`Layer`]s, by whether they are
//! tubes and whether they are on top. A layer lays its curves out in order on pages, each as large as one binding
//! allows, and all calls are made a page at a time: so their number follows the spans, and not the curves.

mod arcs;
mod eye;
mod geometry;
mod layer;
mod layout;
mod object;
mod page;
mod passes;
mod pipelines;
mod records;
mod upload;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use glam::DAffine3;

use self::layer::{Layer, LayerKind};
use self::object::{Object, Shape};
use self::page::Page;
use self::passes::Shared;
use self::pipelines::{Pass, Pipelines};
use self::upload::Uploader;
use super::{Frame, Handle, Part, Portion, Stats, Target};
use crate::gpu::{GpuError, HostCurves};
use crate::style::Style;
use crate::{Bounds, Curve};

/// The most spans in one renderer. They take several gigabytes.
const MOST_SPANS: u64 = 1 << 25;

/// In the order of insertion, which is the order of drawing.
type Objects = BTreeMap<Handle, Object>;

pub(super) struct Strokes {
    pipelines: Pipelines,
    shared: Shared,
    objects: Objects,
    /// Objects that were edited or removed since the last frame.
    touched: BTreeSet<Handle>,
    /// Indexed by [`LayerKind`].
    layers: [Layer; 4],
    span_count: u64,
    bounds: OnceLock<Extent>,
    bytes_uploaded: u64,
    /// Sent since the last frame was prepared.
    bytes_unreported: u64,
}

#[derive(Clone, Copy)]
struct Extent {
    all: Bounds,
    /// Whether the lines lie in one plane that is square to an axis, as a drawing's do.
    lines_are_coplanar: bool,
}

impl Strokes {
    pub(super) fn new(device: &wgpu::Device, target: &Target) -> Self {
        Self {
            pipelines: Pipelines::new(device, target),
            shared: Shared::new(device),
            objects: Objects::new(),
            touched: BTreeSet::new(),
            layers: LayerKind::ALL.map(|kind| Layer::new(device, kind)),
            span_count: 0,
            bounds: OnceLock::new(),
            bytes_uploaded: 0,
            bytes_unreported: 0,
        }
    }

    pub(super) fn insert(&mut self, handle: Handle, curves: &[Curve], style: &Style) -> Result<(), GpuError> {
        self.add(handle, Shape::of(curves)?, style)
    }

    pub(super) fn insert_host(&mut self, handle: Handle, curves: &HostCurves, style: &Style) -> Result<(), GpuError> {
        self.add(handle, Shape::of_host(curves), style)
    }

    pub(super) fn update(&mut self, handle: Handle, curves: &[Curve]) -> Result<(), GpuError> {
        self.check_room(handle, curves.iter().map(|curve| curve.span_count() as u64).sum())?;
        self.edit(handle, |object| object.shape.update(curves))
    }

    pub(super) fn update_host(&mut self, handle: Handle, curves: &HostCurves) -> Result<(), GpuError> {
        let shape = Shape::of_host(curves);
        self.check_room(handle, shape.span_count())?;
        self.edit(handle, |object| Ok(object.shape.replace_host(shape)))
    }

    /// Sends what has changed in the objects, and returns whether anything had.
    pub(super) fn upload(&mut self, queue: &wgpu::Queue) -> Result<bool, GpuError> {
        for handle in &self.touched {
            if let Some(object) = self.objects.get_mut(handle) {
                object.measure();
            }
        }
        let mut uploader = Uploader::new(queue);
        for layer in &mut self.layers {
            layer.synchronize(&self.objects, &self.touched, &self.pipelines, &mut uploader)?;
        }
        for handle in std::mem::take(&mut self.touched) {
            if let Some(object) = self.objects.get_mut(&handle) {
                object.shape.mark_uploaded();
            }
        }
        let sent = uploader.finish();
        self.bytes_unreported += sent;
        Ok(sent > 0)
    }

    fn add(&mut self, handle: Handle, shape: Shape, style: &Style) -> Result<(), GpuError> {
        self.check_room(handle, shape.span_count())?;
        self.span_count += shape.span_count();
        let object = Object::new(shape, style);
        self.layers[object.layer() as usize].invalidate();
        self.objects.insert(handle, object);
        self.touch(handle);
        Ok(())
    }

    fn check_room(&self, handle: Handle, spans: u64) -> Result<(), GpuError> {
        let replaced = self.objects.get(&handle).map_or(0, |object| object.shape.span_count());
        GpuError::at_most("curve spans in one renderer", self.span_count - replaced + spans, MOST_SPANS)
    }

    /// Applies a change, which says whether the object needs a new layout.
    fn edit<E>(&mut self, handle: Handle, change: impl FnOnce(&mut Object) -> Result<bool, E>) -> Result<(), E> {
        let Some(object) = self.objects.get_mut(&handle) else { return Ok(()) };
        let (layer, spans) = (object.layer(), object.shape.span_count());
        if change(object)? {
            self.layers[layer as usize].invalidate();
            self.layers[object.layer() as usize].invalidate();
        }
        self.span_count = self.span_count - spans + object.shape.span_count();
        self.touch(handle);
        Ok(())
    }

    fn touch(&mut self, handle: Handle) {
        self.touched.insert(handle);
        self.bounds.take();
    }

    fn pages(&self) -> impl Iterator<Item = &Page> {
        self.layers.iter().flat_map(|layer| &layer.pages)
    }

    fn extent(&self) -> Extent {
        *self.bounds.get_or_init(|| {
            let (mut all, mut lines, mut known) = (Bounds::EMPTY, Bounds::EMPTY, true);
            for object in self.objects.values() {
                let bounds = object.bounds();
                all = all.union(bounds);
                if object.layer() == LayerKind::Lines {
                    lines = lines.union(bounds);
                    known &= !bounds.is_empty() || object.shape.span_count() == 0;
                }
            }
            Extent { all, lines_are_coplanar: known && lines.size().min_element() <= 1e-9 * lines.diagonal() }
        })
    }
}

impl Part for Strokes {
    fn set_style(&mut self, handle: Handle, style: &Style) {
        let Ok(()) = self.edit::<std::convert::Infallible>(handle, |object| Ok(object.restyle(style)));
    }

    fn set_transform(&mut self, handle: Handle, transform: DAffine3) {
        if let Some(object) = self.objects.get_mut(&handle) {
            object.transform = transform;
            self.touch(handle);
        }
    }

    fn remove(&mut self, handle: Handle) {
        if let Some(object) = self.objects.remove(&handle) {
            self.span_count -= object.shape.span_count();
            self.layers[object.layer() as usize].forget(object.shape.span_count());
            self.touch(handle);
        }
    }

    fn bounds(&self) -> Bounds {
        self.extent().all
    }

    fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame<'_>,
    ) -> Result<(), GpuError> {
        self.upload(queue)?;
        let mut uploader = Uploader::new(queue);
        if self.span_count > 0 {
            let eye = eye::of(frame, &self.pipelines.target, self.extent().lines_are_coplanar);
            uploader.write(&self.shared.eye, 0, &[eye]);
        }
        let largest = self.pages().map(|page| page.span_count()).max().unwrap_or(0);
        let replaced = self.shared.fit(&self.pipelines.device, largest);
        for page in self.layers.iter_mut().flat_map(|layer| &mut layer.pages) {
            if replaced {
                page.workspace.invalidate(false);
            }
            page.copy_host_rows(&self.objects, encoder);
            page.flatten(&mut self.pipelines, &self.shared, frame, encoder, &mut uploader);
        }
        self.bytes_uploaded = std::mem::take(&mut self.bytes_unreported) + uploader.finish();
        Ok(())
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>) {
        // All that hides things is drawn before anything is blended.
        for stage in [Pass::Cores, Pass::Blended] {
            self.pages().for_each(|page| page.draw(stage, pass, portion));
        }
    }

    fn report(&self, stats: &mut Stats) {
        stats.bytes_uploaded += self.bytes_uploaded;
        self.layers.iter().for_each(|layer| layer.report(stats));
    }
}
