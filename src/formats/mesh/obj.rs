//! Wavefront OBJ polygons.

use std::io::{self, Write};

use crate::formats::numbers::Exact;
use crate::surface::Mesh;

pub(super) fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Loftsman mesh, tolerance {}", Exact(mesh.tolerance()))?;
    for point in mesh.positions() {
        writeln!(out, "v {} {} {}", Exact(point.x), Exact(point.y), Exact(point.z))?;
    }
    for normal in mesh.normals() {
        let [x, y, z] = normal.to_array().map(|part| Exact((part * 1e9).round() / 1e9));
        writeln!(out, "vn {x} {y} {z}")?;
    }
    for (vertices, normals) in mesh.triangles().iter().zip(mesh.normal_indices()) {
        let ([a, b, c], [na, nb, nc]) = (vertices.map(|index| index + 1), normals.map(|index| index + 1));
        writeln!(out, "f {a}//{na} {b}//{nb} {c}//{nc}")?;
    }
    Ok(())
}
