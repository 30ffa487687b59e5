//! As many curves as one binding holds: where they are on the device, and keeping them up to date there.

use std::collections::BTreeSet;
use std::ops::Range;

use glam::Vec4;
use rayon::prelude::*;

use super::geometry::CHUNK;
use super::layout::{Contents, Limits, Piece, Run};
use super::object::{Object, Source};
use super::passes::Workspace;
use super::pipelines::Pipelines;
use super::records::{self, ENTRY_BYTES, Report};
use super::upload::{Elastic, Mirror, Uploader};
use super::{Objects, arcs};
use crate::gpu::HostCurves;
use crate::render::{Handle, Target};

/// Rows of the host's buffer that go to the heap each frame. All three numbers count entries.
struct HostCopy {
    handle: Handle,
    from: u64,
    to: u64,
    len: u64,
}

pub(super) struct Page {
    pub limits: Limits,
    pub on_top: bool,
    /// Each with its place in the heap.
    pieces: Vec<(Piece, u32)>,
    /// The indices of pieces that have a new place.
    moved: Vec<usize>,
    /// The entries of the heap that have been given out. Those given back are reused only when it is full.
    heap_used: u32,
    host_copies: Vec<HostCopy>,
    handles: Vec<Handle>,
    pub runs: Vec<Run>,
    /// Every flag that some object has.
    pub flags: u8,
    pub heap: Elastic,
    pub objects: Mirror<records::Object>,
    pub parts: Mirror<records::Part>,
    pub tables: Mirror<Vec4>,
    pub workspace: Workspace,
}

impl Page {
    pub fn new(device: &wgpu::Device, limits: Limits, on_top: bool) -> Self {
        Self {
            limits,
            on_top,
            pieces: Vec::new(),
            moved: Vec::new(),
            heap_used: 0,
            host_copies: Vec::new(),
            handles: Vec::new(),
            runs: Vec::new(),
            flags: 0,
            heap: Elastic::new(device, "stroke heap", wgpu::BufferUsages::COPY_DST),
            objects: Mirror::new(device, "stroke objects"),
            parts: Mirror::new(device, "stroke parts"),
            tables: Mirror::new(device, "stroke tables"),
            workspace: Workspace::new(device),
        }
    }

    pub fn span_count(&self) -> u32 {
        self.runs.last().map_or(0, |run| run.spans.end)
    }

    /// The counts of the latest finished frame.
    pub fn report(&self) -> Option<Report> {
        self.workspace.report()
    }

    /// Takes a new list of pieces. Those that were here before keep their place in the heap, if it has room.
    pub fn lay_out(
        &mut self,
        pieces: Vec<Piece>,
        objects: &Objects,
        pipelines: &Pipelines,
        uploader: &mut Uploader<'_>,
    ) {
        let (device, spans_before) = (&pipelines.device, self.span_count());
        self.place(pieces, device);
        self.plan_host_copies(objects);
        let contents = Contents::of(&self.pieces, objects, &pipelines.target);
        self.flags = contents.objects.iter().fold(0, |flags, object| flags | object.flags);
        (self.handles, self.runs) = (contents.handles, contents.runs);
        self.objects.replace(contents.objects, device, uploader);
        self.parts.replace(contents.parts, device, uploader);
        self.tables.replace(contents.tables, device, uploader);
        self.workspace.invalidate(spans_before.abs_diff(self.span_count()) > spans_before / 4);
    }

    fn place(&mut self, pieces: Vec<Piece>, device: &wgpu::Device) {
        let old_place = |piece: &Piece| {
            let (old, place) =
                &self.pieces[self.pieces.binary_search_by_key(&piece.key(), |(old, _)| old.key()).ok()?];
            (old == piece).then_some(*place)
        };
        let mut places: Vec<_> = pieces.iter().map(old_place).collect();
        let all: u32 = pieces.iter().map(Piece::entries).sum();
        let new: u32 =
            pieces.iter().zip(&places).filter(|(_, place)| place.is_none()).map(|(new, _)| new.entries()).sum();
        let lost = self.heap.fit(device, u64::from(all + all / 8).min(self.limits.entries.into()) * ENTRY_BYTES);
        if lost || u64::from(self.heap_used + new) * ENTRY_BYTES > self.heap.buffer.size() {
            places.fill(None);
            self.heap_used = 0;
        }
        self.moved = (0..pieces.len()).filter(|&index| places[index].is_none()).collect();
        let mut allocate = |piece: &Piece| {
            self.heap_used += piece.entries();
            self.heap_used - piece.entries()
        };
        let placed = pieces.into_iter().zip(places).map(|(piece, place)| {
            let place = place.unwrap_or_else(|| allocate(&piece));
            (piece, place)
        });
        self.pieces = placed.collect();
    }

    fn plan_host_copies(&mut self, objects: &Objects) {
        self.host_copies.clear();
        for (piece, place) in &self.pieces {
            let Source::Host(curves, _) = &objects[&piece.handle].shape.source else { continue };
            let from =
                (piece.curve * curves.points_per_curve as usize + piece.spans.start * curves.step as usize) as u64;
            let copy = HostCopy { handle: piece.handle, from, to: u64::from(*place), len: piece.row_entries.into() };
            match self.host_copies.last_mut() {
                Some(last)
                    if (last.handle, last.from + last.len, last.to + last.len) == (copy.handle, from, copy.to) =>
                {
                    last.len += copy.len;
                }
                _ => self.host_copies.push(copy),
            }
        }
    }

    pub fn copy_host_rows(&self, objects: &Objects, encoder: &mut wgpu::CommandEncoder) {
        for copy in &self.host_copies {
            if let Some(Source::Host(curves, _)) = objects.get(&copy.handle).map(|object| &object.shape.source) {
                let [from, to, size] = [copy.from, copy.to, copy.len].map(|entries| entries * HostCurves::STRIDE);
                encoder.copy_buffer_to_buffer(&curves.buffer, from, &self.heap.buffer, to, size);
            }
        }
    }

    /// Sends the pieces that have moved, and what has changed in the objects that were touched.
    pub fn upload(
        &mut self,
        objects: &Objects,
        touched: &BTreeSet<Handle>,
        target: &Target,
        uploader: &mut Uploader<'_>,
    ) {
        let moved = std::mem::take(&mut self.moved);
        for &index in &moved {
            self.upload_piece(index, &objects[&self.pieces[index].0.handle], true, uploader);
        }
        let (Some(&first), Some(&last)) = (self.handles.first(), self.handles.last()) else { return };
        for handle in touched.range(first..=last) {
            let Ok(slot) = self.handles.binary_search(handle) else { continue };
            let old = self.objects.items()[slot];
            let Some(object) = objects.get(handle) else {
                self.objects.set(slot, records::Object { flags: 0, ..old }, uploader);
                continue;
            };
            self.objects.set(slot, object.record(old.dashes, target), uploader);
            let start = self.pieces.partition_point(|(piece, _)| piece.handle < *handle);
            let end = self.pieces.partition_point(|(piece, _)| piece.handle <= *handle);
            for index in (start..end).filter(|index| moved.binary_search(index).is_err()) {
                self.upload_piece(index, object, false, uploader);
            }
        }
    }

    fn upload_piece(&self, index: usize, object: &Object, whole: bool, uploader: &mut Uploader<'_>) {
        let Source::Curves(curves) = &object.shape.source else { return };
        let (piece, place) = &self.pieces[index];
        let (curve, first) = (&curves[piece.curve], piece.spans.start);
        let within = |spans: &Range<usize>| spans.start.max(first)..spans.end.min(piece.spans.end);
        let stale = if whole { std::slice::from_ref(&piece.spans) } else { &curve.stale };
        let batches = || stale.iter().flat_map(|spans| batches(within(spans)));
        let offset = |entries: usize| (u64::from(*place) + entries as u64) * ENTRY_BYTES;

        for spans in batches() {
            let rows = curve.form.rows(&spans);
            let at = offset(2 * (rows.start - first * curve.form.step));
            let rows: Vec<_> = rows.into_par_iter().with_min_len(CHUNK).map(|row| curve.row(row)).collect();
            uploader.write(&self.heap.buffer, at, &rows);
        }
        let Some(lengths) = object.shape.arcs.get(piece.curve) else { return };
        let (spans, period) = (if whole { piece.spans.clone() } else { within(&lengths.stale) }, object.dash_period());
        if !spans.is_empty() {
            let at = offset(piece.row_entries as usize + spans.start - first);
            uploader.write(&self.heap.buffer, at, &spans.map(|span| lengths.entry(span, period)).collect::<Vec<_>>());
        }
        let (tables, intervals) = (piece.row_entries as usize + piece.spans.len(), arcs::intervals(&curve.form));
        for spans in batches() {
            let at = offset(tables + (spans.start - first) * intervals);
            let of_span = |span| arcs::table(curve, span).map(|cubic| cubic.as_vec4());
            let cubics: Vec<_> = spans.into_par_iter().with_min_len(256).flat_map_iter(of_span).collect();
            uploader.write(&self.heap.buffer, at, &cubics);
        }
    }
}

/// Cuts a range so that no large copy of it is ever held.
fn batches(spans: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    const BATCH: usize = 8 * CHUNK;
    spans.clone().step_by(BATCH).map(move |start| start..spans.end.min(start + BATCH))
}
