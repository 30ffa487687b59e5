//! Writing free-form OBJ. Everything is written as a B-spline, the one basis that every reader of free forms knows.

use std::io::{self, Write};
use std::ops::Range;

use glam::DVec3;

use super::basis::bezier_knots;
use crate::curve::Curve;
use crate::formats::numbers::Exact;
use crate::formats::placed::{Geometry, Placed, chains};
use crate::formats::printable;
use crate::surface::Patch;

/// Long statements are continued on the next line after this many numbers.
const PER_LINE: usize = 16;

pub(in crate::formats) fn write(objects: &[Placed], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Free-form curves and surfaces, written by Loftsman")?;
    let mut writer = Writer { out, vertices: 0 };
    for (index, Placed { name, geometry, .. }) in objects.iter().enumerate() {
        match name.as_deref().filter(|name| !name.trim().is_empty()) {
            // `#` would start a comment, and a backslash at the end would swallow the next line.
            Some(name) => writeln!(writer.out, "o {}", printable(name).replace(['#', '\\'], "_"))?,
            None => writeln!(writer.out, "o object_{index}")?,
        }
        match geometry {
            Geometry::Curves(curves) => {
                for curve in curves {
                    chains(curve).into_iter().try_for_each(|spans| writer.chain(curve, spans))?;
                }
            }
            Geometry::Surface(surface) => surface.patches().iter().try_for_each(|patch| writer.patch(patch))?,
        }
    }
    Ok(())
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    vertices: usize,
}

impl Writer<'_> {
    fn chain(&mut self, curve: &Curve, spans: Range<usize>) -> io::Result<()> {
        let first = self.vertices;
        let mut joints = vec![*curve.span_domain(spans.start).start()];
        let mut joint_weight = None;
        for (index, span) in spans.filter_map(|index| Some((index, curve.bezier(index)?))) {
            // A joint has one weight for both its spans. Scaling all of a span's weights leaves it unchanged.
            let factor = joint_weight.zip(span.weights()).map_or(1.0, |(joint, weights)| joint / weights[0]);
            for (at, &point) in span.points().iter().enumerate().skip(usize::from(joints.len() > 1)) {
                joint_weight = span.weights().map(|weights| factor * weights[at]);
                self.vertex(point, joint_weight)?;
            }
            joints.push(*curve.span_domain(index).end());
        }
        self.element(first, curve.is_rational(), &[(curve.degree(), &joints)])
    }

    fn patch(&mut self, patch: &Patch) -> io::Result<()> {
        let first = self.vertices;
        let [along_u, along_v] = patch.degrees();
        for at in (0..=along_v).flat_map(|j| (0..=along_u).map(move |i| i * (along_v + 1) + j)) {
            self.vertex(patch.points()[at], patch.weights().map(|weights| weights[at]))?;
        }
        self.element(first, patch.weights().is_some(), &[(along_u, &[0.0, 1.0]), (along_v, &[0.0, 1.0])])
    }

    fn vertex(&mut self, point: DVec3, weight: Option<f64>) -> io::Result<()> {
        self.vertices += 1;
        self.statement("v", point.to_array().into_iter().chain(weight))
    }

    /// A curve or a surface of all the vertices from `first` on. Each side is a degree and its joints' parameters.
    fn element(&mut self, first: usize, is_rational: bool, sides: &[(usize, &[f64])]) -> io::Result<()> {
        writeln!(self.out, "cstype {}bspline", if is_rational { "rat " } else { "" })?;
        self.statement("deg", sides.iter().map(|&(degree, _)| degree as f64))?;
        let ranges = sides.iter().flat_map(|(_, joints)| [joints[0], joints[joints.len() - 1]]);
        let indices = (first + 1..=self.vertices).map(|index| index as f64);
        self.statement(if sides.len() == 1 { "curv" } else { "surf" }, ranges.chain(indices))?;
        for (keyword, &(degree, joints)) in ["parm u", "parm v"].into_iter().zip(sides) {
            self.statement(keyword, bezier_knots(joints, degree))?;
        }
        writeln!(self.out, "end")
    }

    fn statement(&mut self, keyword: &str, numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
        write!(self.out, "{keyword}")?;
        for (at, number) in numbers.into_iter().enumerate() {
            let space = if at > 0 && at % PER_LINE == 0 { " \\\n " } else { " " };
            write!(self.out, "{space}{}", Exact(number))?;
        }
        writeln!(self.out)
    }
}
