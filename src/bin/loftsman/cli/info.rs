//! `loftsman info`.

use std::io::{self, Write};

use anyhow::Result;
use loftsman::formats::printable;
use loftsman::glam::DVec3;
use loftsman::scene::{Object, Shape};
use loftsman::{Bounds, Curve};
use rayon::prelude::*;
use serde::Serialize;

use super::model::Source;
use crate::console::count;

#[derive(clap::Args)]
pub struct Info {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize)]
struct Report<'a> {
    objects: Vec<Description<'a>>,
}

#[derive(Serialize)]
struct Description<'a> {
    r#type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    /// None for an equation with no solution.
    bounds: Option<[[f64; 3]; 2]>,
    #[serde(flatten)]
    details: Option<Details>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details {
    Curve {
        spans: usize,
        length: f64,
        continuity: Continuity,
        closed: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        domain: Option<[f64; 2]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pieces: Option<usize>,
    },
    Surface {
        patches: usize,
    },
    Track {
        spans: usize,
        domain: [f64; 2],
        #[serde(skip_serializing_if = "Option::is_none")]
        period: Option<f64>,
    },
}

#[derive(Serialize)]
struct Continuity {
    parametric: i8,
    geometric: i8,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let model = self.source.load()?;
        let objects = model.scene.objects.par_iter().zip(&model.shapes).map(|(o, shape)| describe(o, shape)).collect();
        let (report, mut out) = (Report { objects }, io::BufWriter::new(io::stdout().lock()));
        if self.json {
            serde_json::to_writer_pretty(&mut out, &report).map_err(io::Error::from)?;
            writeln!(out)?;
        } else {
            print(&mut out, &report.objects)?;
        }
        Ok(out.flush()?)
    }
}

fn describe<'a>(object: &'a Object, shape: &Shape) -> Description<'a> {
    let (bounds, details) = match shape {
        Shape::Curve(curve) => describe_curves(std::slice::from_ref(curve), None),
        Shape::Pieces(curves) => describe_curves(curves, Some(curves.len())),
        Shape::Surface(surface) => (surface.bounds(), Some(Details::Surface { patches: surface.patches().len() })),
        Shape::Track(track) => {
            let domain = track.domain().into_inner().into();
            (track.bounds(), Some(Details::Track { spans: track.span_count(), domain, period: track.period() }))
        }
        _ => (Bounds::EMPTY, None),
    };
    let bounds = (!bounds.is_empty()).then(|| [bounds.min.into(), bounds.max.into()]);
    Description { r#type: object.definition.type_name(), name: object.name.as_deref(), bounds, details }
}

fn describe_curves(curves: &[Curve], pieces: Option<usize>) -> (Bounds, Option<Details>) {
    let (parametric, geometric) = match curves {
        [] => (2, 2),
        [curve] => {
            let weakest = curve.continuity();
            (weakest.parametric, weakest.geometric)
        }
        // No piece goes on from where another ends.
        _ => (-1, -1),
    };
    let details = Details::Curve {
        spans: curves.iter().map(Curve::span_count).sum(),
        length: curves.iter().fold(0.0, |length, curve| length + curve.length()),
        continuity: Continuity { parametric, geometric },
        closed: !curves.is_empty() && curves.iter().all(Curve::is_closed),
        domain: if let [curve] = curves { Some(curve.domain().into_inner().into()) } else { None },
        pieces,
    };
    (curves.iter().map(Curve::bounds).fold(Bounds::EMPTY, Bounds::union), Some(details))
}

fn print(out: &mut impl Write, objects: &[Description<'_>]) -> io::Result<()> {
    let mut whole = Bounds::EMPTY;
    for (index, object) in objects.iter().enumerate() {
        let name = object.name.map(|name| format!(" \"{}\"", printable(name))).unwrap_or_default();
        let bounds = Bounds::of(object.bounds.iter().flatten());
        let details = object.details.as_ref().map(in_words).unwrap_or_default();
        writeln!(out, "{index}: {}{name}, {details}, {}", object.r#type, extent(bounds))?;
        whole = whole.union(bounds);
    }
    if objects.len() != 1 {
        writeln!(out, "{}, {}", count(objects.len(), "object", "objects"), extent(whole))?;
    }
    Ok(())
}

fn in_words(details: &Details) -> String {
    match details {
        Details::Curve { spans, length, continuity: Continuity { parametric, geometric }, closed, pieces, .. } => {
            let pieces = pieces.map(|pieces| count(pieces, "piece", "pieces") + ", ").unwrap_or_default();
            let closed = if *closed { "closed, " } else { "" };
            let joints = if *parametric < 0 { "with a gap".into() } else { format!("C{parametric} and G{geometric}") };
            format!("{pieces}{closed}{}, length {}, {joints}", count(*spans, "span", "spans"), rounded(*length))
        }
        Details::Surface { patches } => count(*patches, "patch", "patches"),
        Details::Track { spans, domain, period } => {
            let [start, end] = domain.map(rounded);
            let period = period.map(|period| format!(", period {}", rounded(period))).unwrap_or_default();
            format!("{}, times {start} to {end}{period}", count(*spans, "span", "spans"))
        }
    }
}

fn extent(bounds: Bounds) -> String {
    let corner = |point: DVec3| point.to_array().map(rounded).join(", ");
    if bounds.is_empty() {
        "empty".into()
    } else {
        format!("from ({}) to ({})", corner(bounds.min), corner(bounds.max))
    }
}

/// Nine significant digits, which keeps centimetres in map coordinates.
fn rounded(number: f64) -> String {
    super::sample::Shortest(format!("{number:.8e}").parse().unwrap_or(number)).to_string()
}
