//! Cem Yuksel's binary curve collections, in which knitted garments are published yarn by yarn.
//!
//! Little-endian: a header of 64 bytes, then for each curve a count, negative if it is closed, and its points.

use glam::DVec3;
use rayon::prelude::*;

use super::ReadError;
use super::limits::{self, MAX_OBJECTS, MAX_POINTS};
use super::numbers::bounded;
use super::report::Report;
use super::text::decode;
use super::wording::quoted;
use crate::scene::{Axis, CurveDefinition, Family, Object, Scene};
use crate::space::distance_to_segment;
use crate::style::Color;

pub(super) const MAGIC: &[u8] = b"BCC";
const HEADER: usize = 64;
/// The header's way to say that counts and coordinates take four bytes each.
pub(super) const FOUR_BYTE_NUMBERS: u8 = 0x44;
const YARN: Color = Color::hex(0xc8553d);
/// The points at which the distance to the next strand is measured.
const PROBES: usize = 96;

struct Header {
    family: Family,
    dimensions: usize,
    up: Option<Axis>,
    curves: u64,
    points: u64,
}

struct Strand {
    points: Vec<DVec3>,
    is_closed: bool,
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let (header, mut rest) =
        bytes.split_first_chunk().ok_or_else(|| ReadError::invalid("it ends inside its header"))?;
    let header = Header::parse(header)?;
    let mut strands = Vec::new();
    for index in 1..=header.curves {
        let strand = take_strand(&mut rest, header.dimensions);
        strands.push(strand.map_err(|why| ReadError::invalid(format!("curve {index} of {}: {why}", header.curves)))?);
    }
    let points: usize = strands.iter().map(|strand| strand.points.len()).sum();
    if points as u64 != header.points {
        report.warn(format!("the header promises {} points, but there are {points}", header.points));
    }
    report.omit(rest.len(), "byte[s] after the last curve", None);
    report.omit(strands.extract_if(.., |strand| strand.points.is_empty()).count(), "curve[s] without points", None);

    let radius = radius(&strands);
    let mut scene = Scene::new(strands.into_iter().map(|Strand { points, is_closed }| {
        let is_dot = points.len() == 1;
        let mut curve = CurveDefinition::new(if is_dot { Family::Linear } else { header.family }, points);
        curve.closed = (is_closed && !is_dot).then_some(true);
        let mut object = Object::new(curve);
        (object.style.color, object.style.radius) = (Some(YARN.into()), radius);
        object
    }));
    scene.up = header.up;
    Ok(scene)
}

impl Header {
    fn parse(bytes: &[u8; HEADER]) -> Result<Self, ReadError> {
        if !bytes.starts_with(MAGIC) || bytes[3] != FOUR_BYTE_NUMBERS {
            return Err(ReadError::unsupported("only BCC files of four-byte numbers are supported"));
        }
        let family = match &bytes[4..6] {
            b"C0" => Family::CatmullRom,
            b"BS" => Family::BSpline,
            b"PL" => Family::Linear,
            other => {
                let other = quoted(&decode(other));
                return Err(ReadError::unsupported(format!(
                    "BCC curve type {other} is not supported: C0, BS and PL are"
                )));
            }
        };
        let dimensions = usize::from(bytes[6]);
        if !(2..=3).contains(&dimensions) {
            return Err(ReadError::unsupported(format!("points of {dimensions} dimensions are not supported")));
        }
        let [curves, points] = [1, 2].map(|word| u64::from_le_bytes(bytes.as_chunks().0[word]));
        limits::check(points, MAX_POINTS, "points")?;
        limits::check(curves, MAX_OBJECTS, "curves")?;
        let up = [Axis::X, Axis::Y, Axis::Z].get(usize::from(bytes[7])).copied();
        Ok(Self { family, dimensions, up, curves, points })
    }
}

fn take_strand(rest: &mut &[u8], dimensions: usize) -> Result<Strand, String> {
    let (count, body) = rest.split_first_chunk().ok_or("the file ends before it")?;
    let count = i32::from_le_bytes(*count);
    let length = count.unsigned_abs() as usize;
    let (body, after) = (body.split_at_checked(length.saturating_mul(4 * dimensions)))
        .ok_or_else(|| format!("the file ends before its {length} points do"))?;
    *rest = after;
    let point = |(index, bytes): (usize, &[u8])| {
        let mut point = DVec3::ZERO;
        for (axis, bytes) in bytes.as_chunks().0.iter().enumerate() {
            let value = bounded(f32::from_le_bytes(*bytes).into());
            point[axis] = value.map_err(|error| format!("point {}: {error}", index + 1))?;
        }
        Ok(point)
    };
    let points = body.chunks(4 * dimensions).enumerate().map(point).collect::<Result<_, String>>()?;
    Ok(Strand { points, is_closed: count < 0 })
}

/// A radius at which neighbouring strands just touch. The file has none, but in knitting the strands do touch.
fn radius(strands: &[Strand]) -> Option<f64> {
    let points = || strands.iter().flat_map(|strand| &strand.points);
    let probes: Vec<_> = points().step_by(points().count() / PROBES + 1).collect();
    let mut gaps: Vec<_> = probes.par_iter().filter_map(|&&probe| gap_to_next_strand(probe, strands)).collect();
    gaps.sort_by(f64::total_cmp);
    // Strands that lie far apart for their detail are not fabric, and would swell into blobs.
    let step = strands.iter().flat_map(|strand| strand.points.windows(2)).map(|pair| pair[0].distance(pair[1]));
    let mean_step = step.sum::<f64>() / points().count() as f64;
    let radius = gaps.get(gaps.len() / 2).map_or(0.25 * mean_step, |gap| (0.5 * gap).min(2.0 * mean_step));
    (radius > 0.0).then_some(radius)
}

/// The distance to the nearest place where some strand passes by, other than the probe's own place.
fn gap_to_next_strand(probe: DVec3, strands: &[Strand]) -> Option<f64> {
    let passing = strands.iter().flat_map(|strand| strand.points.windows(3)).filter_map(|near| {
        let [before, here, after] = [near[0], near[1], near[2]].map(|point| point.distance_squared(probe));
        let is_closest = here > 0.0 && here <= before && here <= after;
        is_closest
            .then(|| distance_to_segment(probe, [near[1], near[0]]).min(distance_to_segment(probe, [near[1], near[2]])))
    });
    passing.min_by(f64::total_cmp)
}
