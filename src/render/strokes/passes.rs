//! The work that a page records each frame, and the buffers that it is done in.

use wgpu::BufferUsages as Usages;

use super::object::Technique;
use super::page::Page;
use super::pipelines::{Drawing, Kernel, Pass, Pipelines};
use super::records::{self, LEVELS, RADIX, Report, WORKGROUP};
use super::upload::{Elastic, Uploader};
use crate::gpu::{Feedback, buffer};
use crate::render::{Frame, Portion};

/// Where the arguments of the two indirect dispatches are.
const WALK_ARGUMENTS: u64 = 0;
const LINK_ARGUMENTS: u64 = 12;

/// The buffers that every page uses.
pub(super) struct Shared {
    pub eye: wgpu::Buffer,
    notes: Elastic,
}

impl Shared {
    pub fn new(device: &wgpu::Device) -> Self {
        let eye =
            buffer::zeroed(device, "stroke eye", size_of::<records::Eye>() as u64, Usages::UNIFORM | Usages::COPY_DST);
        Self { eye, notes: Elastic::new(device, "stroke notes", Usages::empty()) }
    }

    /// Makes room for a page of this many spans. Returns whether pages must bind the buffers anew.
    pub fn fit(&mut self, device: &wgpu::Device, spans: u32) -> bool {
        // One note marks the end, and the prefix sum looks one further.
        self.notes.fit(device, (u64::from(spans) + 2) * records::NOTE_BYTES)
    }
}

pub(super) struct Workspace {
    uniform: wgpu::Buffer,
    /// What the uniform holds.
    described: Option<records::Page>,
    /// The state cannot be bound and give a dispatch its size at once, so sizes are copied here.
    dispatches: wgpu::Buffer,
    state: Elastic,
    points: Elastic,
    links: Elastic,
    boxes: Elastic,
    capacity: u32,
    feedback: Feedback<Report>,
    /// The last request made, and the last that was about other contents.
    requests: (u64, u64),
    /// `None` after any change to the page's buffers.
    bound: Option<Bound>,
}

struct Bound {
    flatten: wgpu::BindGroup,
    link: wgpu::BindGroup,
    draw: wgpu::BindGroup,
    /// Each with the index of its run.
    calls: Vec<(Pass, usize, wgpu::RenderPipeline)>,
}

impl Workspace {
    pub fn new(device: &wgpu::Device) -> Self {
        let state_usage = Usages::COPY_SRC | Usages::COPY_DST | Usages::INDIRECT;
        let uniform_size = size_of::<records::Page>() as u64;
        Self {
            uniform: buffer::zeroed(device, "stroke page", uniform_size, Usages::UNIFORM | Usages::COPY_DST),
            dispatches: buffer::filled(
                device,
                "stroke dispatches",
                &[[0u32, 1, 1]; 2],
                Usages::INDIRECT | Usages::COPY_DST,
            ),
            state: Elastic::new(device, "stroke state", state_usage),
            points: Elastic::new(device, "stroke points", Usages::empty()),
            links: Elastic::new(device, "stroke links", Usages::empty()),
            boxes: Elastic::new(device, "stroke boxes", Usages::empty()),
            described: None,
            capacity: 0,
            feedback: Feedback::new(device),
            requests: (0, 0),
            bound: None,
        }
    }

    /// Notes a new layout, and whether it is so different that earlier counts say nothing of it.
    pub fn invalidate(&mut self, forget_counts: bool) {
        self.bound = None;
        if forget_counts {
            (self.requests.1, self.capacity) = (self.requests.0, 0);
        }
    }

    pub fn report(&self) -> Option<Report> {
        self.feedback.latest().filter(|(request, _)| *request > self.requests.1).map(|(_, report)| report)
    }
}

impl Page {
    /// Records the compute passes that turn spans into points.
    pub fn flatten(
        &mut self,
        pipelines: &mut Pipelines,
        shared: &Shared,
        frame: &Frame<'_>,
        encoder: &mut wgpu::CommandEncoder,
        uploader: &mut Uploader<'_>,
    ) {
        let capacity = self.capacity_wanted();
        if self.workspace.bound.is_none() || capacity != self.workspace.capacity {
            self.allocate(capacity, &pipelines.device, uploader);
            self.workspace.bound = Some(self.bind(pipelines, shared));
        }
        let Workspace { state, dispatches, bound: Some(bound), .. } = &self.workspace else { return };
        let (state, spans, measured) = (&state.buffer, self.span_count() + 1, self.has(records::MEASURED));
        let mut run = |encoder: &mut wgpu::CommandEncoder, group, steps: &[(Kernel, Size)]| {
            let mut pass = encoder
                .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("strokes"), ..Default::default() });
            pass.set_bind_group(0, frame.bind_group, &[]);
            pass.set_bind_group(1, group, &[]);
            for &(kernel, size) in steps {
                pass.set_pipeline(&pipelines.kernel(kernel));
                match size {
                    Size::Invocations(count) => pass.dispatch_workgroups(count.div_ceil(WORKGROUP), 1, 1),
                    Size::Indirect(offset) => pass.dispatch_workgroups_indirect(dispatches, offset),
                }
            }
        };

        encoder.clear_buffer(state, 0, Some(records::DRAWS_OFFSET));
        run(encoder, &bound.flatten, &[(Kernel::Count { measured }, Size::Invocations(spans))]);
        encoder.copy_buffer_to_buffer(state, 0, dispatches, WALK_ARGUMENTS, 4);
        let steps = [
            (Kernel::Walk, Size::Indirect(WALK_ARGUMENTS)),
            (Kernel::SumSpans, Size::Invocations(spans.div_ceil(RADIX))),
            (Kernel::SumBlocks, Size::Invocations(1)),
            (Kernel::SumGroups, Size::Invocations(1)),
            (Kernel::Evaluate { measured }, Size::Invocations(spans)),
            (Kernel::Walk, Size::Indirect(WALK_ARGUMENTS)),
            (Kernel::CloseSeam, Size::Invocations(self.parts.items().len() as u32)),
        ];
        run(encoder, &bound.flatten, &steps);
        if self.is_linked() {
            encoder.copy_buffer_to_buffer(state, 4, dispatches, LINK_ARGUMENTS, 4);
            let mut steps = vec![(Kernel::Join, Size::Indirect(LINK_ARGUMENTS))];
            if self.has(records::SEARCHED) {
                let nodes = |level| Size::Invocations(capacity.div_ceil(8u32.pow(level)));
                steps.extend((1..=LEVELS).map(|level| (Kernel::MergeBoxes { level }, nodes(level))));
                steps.push((Kernel::FindRivals, Size::Indirect(LINK_ARGUMENTS)));
            }
            run(encoder, &bound.link, &steps);
        }
        self.workspace.requests.0 = self.workspace.feedback.request(encoder, &self.workspace.state.buffer, 0);
    }

    pub fn draw(&self, stage: Pass, pass: &mut wgpu::RenderPass<'_>, portion: &mut Option<Portion>) {
        let Some(bound) = &self.workspace.bound else { return };
        for &(_, run, ref pipeline) in bound.calls.iter().filter(|call| call.0 == stage) {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(1, &bound.draw, &[]);
            let Some((portion, report)) = portion.as_mut().and_then(|portion| Some((portion, self.report()?))) else {
                pass.draw_indirect(&self.workspace.state.buffer, records::DRAWS_OFFSET + 16 * run as u64);
                continue;
            };
            let (technique, whole) = (self.runs[run].technique, report.draws[run]);
            let each = technique.vertices_a_point();
            let points = portion.cut(whole.vertex_count / each, 2 * technique.vectors_a_vertex());
            // A strip needs the next point too, to reach it.
            let overlap = u32::from(technique == Technique::Ribbon);
            let end = ((points.end + overlap) * each).min(whole.vertex_count);
            if !points.is_empty() {
                pass.draw(whole.first_vertex + points.start * each..whole.first_vertex + end, 0..1);
            }
        }
    }

    pub fn draw_calls(&self) -> u64 {
        self.workspace.bound.as_ref().map_or(0, |bound| bound.calls.len() as u64)
    }

    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    fn is_linked(&self) -> bool {
        self.runs.iter().any(|run| run.technique != Technique::Ribbon)
    }

    /// Enough for every span at its coarsest and a guess at the rest, or for what the last frame asked.
    fn capacity_wanted(&self) -> u32 {
        let (spans, capacity) = (self.span_count(), self.workspace.capacity);
        let guess = (16 * spans).min(1 << 19).max(4 * spans) + (1 << 13);
        let needed = self.report().map_or(0, |report| report.points_needed());
        let wanted = if needed > capacity { needed + needed / 4 } else { capacity };
        // In steps, so that a growing curve does not get new buffers for every point.
        let wanted = if wanted < guess { guess + (guess / 8).min(1 << 16) } else { wanted };
        wanted.min(self.limits.points)
    }

    fn allocate(&mut self, capacity: u32, device: &wgpu::Device, uploader: &mut Uploader<'_>) {
        let (span_count, points) = (self.span_count(), u64::from(capacity));
        let linked = if self.is_linked() { points } else { 0 };
        let top_nodes = if self.has(records::SEARCHED) { points.div_ceil(8u64.pow(LEVELS)) } else { 0 };
        let workspace = &mut self.workspace;
        workspace.capacity = capacity;
        workspace.state.fit(device, records::HARD_OFFSET + 4 * u64::from(span_count) + 16);
        workspace.points.resize(device, points * records::POINT_BYTES);
        workspace.links.resize(device, linked * records::LINK_BYTES);
        workspace.boxes.resize(device, top_nodes * (8u64.pow(LEVELS) - 1) / 7 * records::ENTRY_BYTES);

        let part_count = self.parts.items().len() as u32;
        let mut page = records::Page { span_count, part_count, capacity, padding: 0, runs: Default::default() };
        for (record, run) in page.runs.iter_mut().zip(&self.runs) {
            *record = [run.spans.start, run.spans.end, run.technique.vertices_a_point(), 0];
        }
        if workspace.described.replace(page) != Some(page) {
            uploader.write(&workspace.uniform, 0, &[page]);
        }
    }

    fn bind(&self, pipelines: &mut Pipelines, shared: &Shared) -> Bound {
        let Workspace { uniform, state, points, links, boxes, .. } = &self.workspace;
        let Shared { eye, notes } = shared;
        let [notes, state, points, links, boxes] = [notes, state, points, links, boxes].map(|each| &each.buffer);
        let (objects, tables) = (self.objects.buffer(), self.tables.buffer());
        let common = [eye, uniform, objects, self.parts.buffer(), notes, state, points, links];

        let hides = pipelines.target.depth.is_some() && !self.on_top && self.has(records::OPAQUE);
        let mut calls = Vec::new();
        for pass in [Pass::Cores, Pass::Blended].into_iter().filter(|&pass| hides || pass == Pass::Blended) {
            for (index, run) in self.runs.iter().enumerate() {
                let segments = run.technique != Technique::Ribbon;
                let drawing = Drawing {
                    technique: run.technique,
                    pass,
                    on_top: self.on_top,
                    measured: segments && self.has(records::MEASURED),
                    searched: segments && pass == Pass::Blended && self.has(records::SEARCHED),
                };
                calls.push((pass, index, pipelines.drawing(drawing)));
            }
        }
        let Pipelines { device, layouts, .. } = pipelines;
        Bound {
            flatten: buffer::bind(device, &layouts.flatten, &[&common[..], &[&self.heap.buffer, tables]].concat()),
            link: buffer::bind(device, &layouts.link, &[&common[..], &[boxes]].concat()),
            draw: buffer::bind(device, &layouts.draw, &[eye, objects, points, links, boxes, tables]),
            calls,
        }
    }
}

#[derive(Clone, Copy)]
enum Size {
    Invocations(u32),
    Indirect(u64),
}
