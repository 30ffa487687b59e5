//! What the user inserted: curves, a style and a transform.

use glam::{DAffine3, DMat3, DVec4, Vec4};

use super::arcs::Arcs;
use super::geometry::{Change, Form, Geometry, Joint, joint_of_any_rows};
use super::layer::LayerKind;
use super::records::{self, Wide};
use crate::curve::SpanBasis;
use crate::gpu::{GpuError, HostCurves};
use crate::render::Target;
use crate::style::{Cap, Join, Style};
use crate::{Bounds, Curve};

/// Up to this width, in pixels, the shapes of caps and joins are too small to tell apart.
const WIDEST_RIBBON: f32 = 2.0;

/// The way that an object is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Technique {
    Ribbon,
    Line,
    Tube,
}

impl Technique {
    pub fn vertices_a_point(self) -> u32 {
        if self == Self::Ribbon { 2 } else { 6 }
    }

    /// What its vertex shader hands on.
    pub fn vectors_a_vertex(self) -> u32 {
        if self == Self::Ribbon { 4 } else { 13 }
    }
}

pub(super) struct Shape {
    pub source: Source,
    span_count: u64,
    /// Edits only ever grow it.
    bounds: Bounds,
    /// One a curve, if the style needs them.
    pub arcs: Vec<Arcs>,
}

pub(super) enum Source {
    Curves(Vec<Geometry>),
    Host(Box<HostCurves>, Joint),
}

impl Shape {
    pub fn of(curves: &[Curve]) -> Result<Self, GpuError> {
        let curves: Vec<_> = curves.iter().map(Geometry::of).collect::<Result<_, _>>()?;
        Ok(Self {
            span_count: curves.iter().map(|curve| curve.form.count as u64).sum(),
            bounds: bounds_of(&curves),
            source: Source::Curves(curves),
            arcs: Vec::new(),
        })
    }

    pub fn of_host(curves: &HostCurves) -> Self {
        Self {
            source: Source::Host(Box::new(curves.clone()), joint_of_any_rows(curves.basis, curves.step as usize)),
            span_count: u64::from(curves.curves) * u64::from(curves.spans_per_curve()),
            bounds: curves.bounds,
            arcs: Vec::new(),
        }
    }

    /// Takes over what changed, or nothing if there is an error. Returns whether a new layout is needed.
    pub fn update(&mut self, curves: &[Curve]) -> Result<bool, GpuError> {
        let Source::Curves(copies) = &mut self.source else { return Ok(false) };
        let kept = copies.len().min(curves.len());
        let changes: Vec<_> =
            copies.iter().zip(curves).map(|(copy, curve)| copy.compare(curve)).collect::<Result<_, _>>()?;
        let added: Vec<_> = curves[kept..].iter().map(Geometry::of).collect::<Result<_, _>>()?;

        let mut reshaped = copies.len() != curves.len();
        let mut spans_changed = 0;
        copies.truncate(kept);
        copies.extend(added);
        for (index, change) in changes.into_iter().enumerate() {
            match change {
                Change::Spans(spans) => {
                    spans_changed += spans.iter().map(|spans| spans.len() as u64).sum::<u64>();
                    self.bounds = self.bounds.union(copies[index].apply(&curves[index], spans));
                }
                Change::Whole(geometry) => {
                    (copies[index], reshaped) = (*geometry, true);
                    self.arcs.get_mut(index).map(std::mem::take);
                }
            }
        }
        self.span_count = copies.iter().map(|copy| copy.form.count as u64).sum();
        if reshaped || 4 * spans_changed >= self.span_count {
            self.bounds = bounds_of(copies);
        }
        Ok(reshaped)
    }

    /// Returns whether a new layout is needed, which it is not for another buffer of the same form.
    pub fn replace_host(&mut self, other: Self) -> bool {
        let alike = self.span_count == other.span_count && self.span_count > 0 && self.form(0) == other.form(0);
        *self = other;
        !alike
    }

    pub fn span_count(&self) -> u64 {
        self.span_count
    }

    pub fn curve_count(&self) -> usize {
        match &self.source {
            Source::Curves(curves) => curves.len(),
            Source::Host(curves, _) => curves.curves as usize,
        }
    }

    pub fn form(&self, curve: usize) -> Form {
        match &self.source {
            Source::Curves(curves) => curves[curve].form,
            Source::Host(curves, _) => Form {
                basis: SpanBasis::Matrix(curves.basis),
                step: curves.step as usize,
                count: curves.spans_per_curve() as usize,
                rational: false,
                closed: false,
            },
        }
    }

    pub fn mark_uploaded(&mut self) {
        if let Source::Curves(curves) = &mut self.source {
            curves.iter_mut().for_each(|curve| curve.stale = Vec::new());
        }
        self.arcs.iter_mut().for_each(|arcs| arcs.stale = 0..0);
    }
}

fn bounds_of(curves: &[Geometry]) -> Bounds {
    curves.iter().fold(Bounds::EMPTY, |bounds, curve| bounds.union(curve.bounds(0..curve.form.count)))
}

pub(super) struct Object {
    pub shape: Shape,
    pub style: Style,
    pub transform: DAffine3,
}

impl Object {
    pub fn new(shape: Shape, style: &Style) -> Self {
        Self { shape, style: style.clone(), transform: DAffine3::IDENTITY }
    }

    /// Returns whether a new layout is needed.
    pub fn restyle(&mut self, style: &Style) -> bool {
        let before = (self.layer(), self.technique(), self.has_core());
        let old = std::mem::replace(&mut self.style, style.clone());
        if old.dash != style.dash || old.gradient.is_empty() != style.gradient.is_empty() {
            self.shape.arcs.clear();
        }
        old.dash != style.dash
            || old.gradient != style.gradient
            || before != (self.layer(), self.technique(), self.has_core())
    }

    pub fn layer(&self) -> LayerKind {
        match (self.style.radius, self.style.on_top) {
            (Some(_), false) => LayerKind::Tubes,
            (None, false) => LayerKind::Lines,
            (Some(_), true) => LayerKind::TubesOnTop,
            (None, true) => LayerKind::LinesOnTop,
        }
    }

    pub fn technique(&self) -> Technique {
        match self.style.radius {
            Some(_) => Technique::Tube,
            None if self.style.width <= WIDEST_RIBBON && self.is_opaque() && !self.is_measured() => Technique::Ribbon,
            None => Technique::Line,
        }
    }

    fn is_opaque(&self) -> bool {
        let Style { color, gradient, opacity, .. } = &self.style;
        *opacity == 1.0 && if gradient.is_empty() { color.a == 1.0 } else { gradient.iter().all(|stop| stop.a == 1.0) }
    }

    /// Whether some of its pixels can be wholly covered.
    fn has_core(&self) -> bool {
        self.is_opaque() && (self.style.radius.is_some() || self.style.width > 1.0)
    }

    fn is_measured(&self) -> bool {
        !(self.style.dash.is_empty() && self.style.gradient.is_empty())
    }

    /// Whether the heap holds tables of arc length for it.
    pub fn has_arcs(&self) -> bool {
        self.is_measured() && matches!(self.shape.source, Source::Curves(_))
    }

    /// Brings the arc lengths up to date.
    pub fn measure(&mut self) {
        if let (true, Source::Curves(curves)) = (self.has_arcs(), &self.shape.source) {
            self.shape.arcs.resize_with(curves.len(), Arcs::default);
            let has_gradient = !self.style.gradient.is_empty();
            self.shape.arcs.iter_mut().zip(curves).for_each(|(arcs, curve)| arcs.measure(curve, has_gradient));
        }
    }

    pub fn bounds(&self) -> Bounds {
        let (bounds, transform) = (self.shape.bounds, &self.transform);
        let placed = if *transform == DAffine3::IDENTITY { bounds } else { bounds.transformed(transform) };
        placed.padded(self.radius())
    }

    /// In the world. A tube stays round under an uneven scale, and takes the middle one of the three.
    fn radius(&self) -> f64 {
        self.style.radius.map_or(0.0, |radius| {
            let mut scales = axis_scales(self.transform.matrix3);
            scales.sort_by(f64::total_cmp);
            radius * scales[1]
        })
    }

    /// As in SVG, a pattern of odd length is gone through twice.
    fn dash_lengths(&self) -> impl Iterator<Item = f64> {
        let dash = &self.style.dash;
        dash.iter().copied().cycle().take(dash.len() << (dash.len() % 2))
    }

    pub fn dash_period(&self) -> f64 {
        self.dash_lengths().sum()
    }

    fn dash_count(&self) -> usize {
        self.dash_lengths().count() / 2
    }

    pub fn table_len(&self) -> usize {
        self.dash_count() + self.style.gradient.len()
    }

    /// Appends the dashes, then the gradient's colours.
    pub fn write_table(&self, table: &mut Vec<Vec4>) {
        let (period, drawn) = (self.dash_period().max(1e-30), self.dash_lengths().step_by(2).sum());
        let (mut lengths, mut start) = (self.dash_lengths(), 0.0);
        while let (Some(on), Some(off)) = (lengths.next(), lengths.next()) {
            table.push(DVec4::new(start, start + on, period, drawn).min(DVec4::splat(1e37)).as_vec4());
            start += on + off;
        }
        table.extend(self.style.gradient.iter().map(|stop| Vec4::new(stop.r, stop.g, stop.b, stop.a)));
    }

    pub fn flags(&self, target: &Target) -> u8 {
        let style = &self.style;
        let hides = self.is_opaque() && target.depth.is_some() && !style.on_top;
        let (opaque, searched) = match self.technique() {
            // The depth buffer sorts out a tube that hides, so its segments need mind only their neighbours.
            Technique::Tube => (hides, !hides),
            Technique::Line => (self.has_core(), true),
            Technique::Ribbon => (self.has_core(), false),
        };
        let shown = style.radius.is_some() || style.width > 0.0;
        let flags = [
            (shown, records::SHOWN),
            (self.is_measured(), records::MEASURED),
            (opaque, records::OPAQUE),
            (searched, records::SEARCHED),
            (self.technique() == Technique::Ribbon, records::THIN),
        ];
        flags.iter().map(|&(set, flag)| u8::from(set) * flag).sum()
    }

    /// The record, given where [`write_table`](Self::write_table) wrote.
    pub fn record(&self, table: u32, target: &Target) -> records::Object {
        let style = &self.style;
        let dash_count = self.dash_count() as u32;
        let alpha = style.opacity * if style.gradient.is_empty() { style.color.a } else { 1.0 };
        records::Object {
            to_world: Wide::columns(self.transform),
            color: [style.color.r, style.color.g, style.color.b, alpha]
                .map(|channel| (channel * 65535.0).round() as u16),
            half_width: style.width / 2.0,
            radius: style.radius.map_or(0.0, |_| self.radius().clamp(1e-30, 1e20) as f32),
            flags: self.flags(target),
            cap: match style.cap {
                Cap::Round => 0,
                Cap::Butt => 1,
                Cap::Square => 2,
            },
            join: match style.join {
                Join::Round => 0,
                Join::Miter => 1,
                Join::Bevel => 2,
            },
            dashes: table,
            dash_count,
            colors: table + dash_count,
            color_count: style.gradient.len() as u32,
            scale: axis_scales(self.transform.matrix3).into_iter().fold(0.0, f64::max) as f32,
            padding: [0; 2],
        }
    }
}

fn axis_scales(matrix: DMat3) -> [f64; 3] {
    [0, 1, 2].map(|axis| matrix.col(axis).length())
}
