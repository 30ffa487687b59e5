//! Mesh files, read back by the rules of their formats, and meshes of other people's patch files.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use loftsman::curve::Linear;
use loftsman::formats::{self, MeshFormat, ReadOptions, WriteError, write_mesh};
use loftsman::glam::DVec3;
use loftsman::scene::Shape;
use loftsman::surface::{Mesh, Patch, Surface};
use serde_json::Value;

use super::assert_near;
use super::inspect::{Census, Triangle, rounded, solid_volume, triangles};
use super::shapes::{moved, sphere};
use super::tolerance::assert_covers;

/// What a file holds.
struct Contents {
    vertex_count: usize,
    triangles: Vec<Triangle>,
    normals: Vec<Triangle>,
}

fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..][..4].try_into().unwrap()) as usize
}

fn vector(bytes: &[u8], at: usize) -> DVec3 {
    [0, 4, 8].map(|k| f64::from(f32::from_bits(word(bytes, at + k) as u32))).into()
}

fn read_obj(text: &str) -> Contents {
    let lines = |tag| {
        text.lines().filter_map(move |line| line.strip_prefix(tag)).map(|rest| rest.split(' ').collect::<Vec<_>>())
    };
    let [points, normals] = ["v ", "vn "]
        .map(|tag| lines(tag).map(|words| [0, 1, 2].map(|k| words[k].parse().unwrap()).into()).collect::<Vec<DVec3>>());
    let corners = |table: &[DVec3], field: usize| {
        let look_up = |corner: &str| table[corner.split('/').nth(field).unwrap().parse::<usize>().unwrap() - 1];
        lines("f ").map(|words| [0, 1, 2].map(|k| look_up(words[k]))).collect()
    };
    Contents { vertex_count: points.len(), triangles: corners(&points, 0), normals: corners(&normals, 2) }
}

fn read_stl(bytes: &[u8]) -> Contents {
    assert!(!bytes.starts_with(b"solid") && bytes.len() == 84 + 50 * word(bytes, 80));
    let records =
        bytes[84..].chunks(50).map(|record| ([12, 24, 36].map(|at| vector(record, at)), [vector(record, 0); 3]));
    let (triangles, normals) = records.unzip();
    Contents { vertex_count: 3 * word(bytes, 80), triangles, normals }
}

fn read_ply(bytes: &[u8]) -> Contents {
    let start = bytes.windows(11).position(|window| window == b"end_header\n").unwrap() + 11;
    let header = str::from_utf8(&bytes[..start]).unwrap();
    let count = |name: &str| header.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse::<usize>().unwrap();
    let (vertex_count, stride) = (count("element vertex "), if header.contains("double x") { 36 } else { 24 });
    let (vertices, faces) = bytes[start..].split_at(stride * vertex_count);
    assert_eq!(faces.len(), 13 * count("element face "));
    let double = |at: usize| f64::from_le_bytes(vertices[at..][..8].try_into().unwrap());
    let point = |at: usize| if stride == 24 { vector(vertices, at) } else { [at, at + 8, at + 16].map(double).into() };
    let places = faces.chunks(13).map(|face| [1, 5, 9].map(|at| stride * word(face, at)));
    let (triangles, normals) =
        places.map(|at| (at.map(point), at.map(|at| vector(vertices, at + stride - 12)))).unzip();
    Contents { vertex_count, triangles, normals }
}

fn read_glb(bytes: &[u8]) -> Contents {
    assert_eq!((&bytes[..4], word(bytes, 4), word(bytes, 8), word(bytes, 12) % 4), (&b"glTF"[..], 2, bytes.len(), 0));
    let (text, data) = bytes[20..].split_at(word(bytes, 12));
    let json: Value = serde_json::from_slice(text).unwrap();
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let view = |accessor: &Value| {
        let view = &json["bufferViews"][number(&json["accessors"][number(accessor)]["bufferView"])];
        &data[8 + number(&view["byteOffset"])..][..number(&view["byteLength"])]
    };
    let primitive = &json["meshes"][0]["primitives"][0];
    let [points, normals] = ["POSITION", "NORMAL"].map(|name| view(&primitive["attributes"][name]));
    let origin = DVec3::from_array(serde_json::from_value(json["nodes"][0]["translation"].clone()).unwrap());
    let places = view(&primitive["indices"]).chunks(12).map(|face| [0, 4, 8].map(|at| 12 * word(face, at)));
    let (triangles, normals) =
        places.map(|at| (at.map(|at| origin + vector(points, at)), at.map(|at| vector(normals, at)))).unzip();
    Contents { vertex_count: points.len() / 12, triangles, normals }
}

fn round_trip(mesh: &Mesh, name: &str) -> Contents {
    let folder = tempfile::tempdir().unwrap();
    write_mesh(mesh, folder.path().join(name)).unwrap();
    let bytes = fs::read(folder.path().join(name)).unwrap();
    match MeshFormat::from_path(name).unwrap() {
        MeshFormat::Obj => read_obj(str::from_utf8(&bytes).unwrap()),
        MeshFormat::Stl => read_stl(&bytes),
        MeshFormat::Ply => read_ply(&bytes),
        _ => read_glb(&bytes),
    }
}

#[test]
fn a_can_is_watertight_in_every_format_with_its_rims_sharp() {
    let outline = Linear::through([[0.0, 1.0], [1.0, 1.0], [1.0, -1.0], [0.0, -1.0]]).build().unwrap();
    let mesh = Mesh::new(&Surface::revolve(&outline, DVec3::ZERO, DVec3::Y, TAU).unwrap(), 1e-3).unwrap();
    let rims = mesh.positions().len() - 2;
    let counts = [("can.obj", rims + 2), ("can.PLY", rims + 2), ("can.glb", 2 * rims + 2), ("can.stl", 6 * rims)];
    for (name, vertex_count) in counts {
        let file = round_trip(&mesh, name);
        assert_eq!((Census::of(&file.triangles), file.vertex_count), (Census::watertight(2), vertex_count), "{name}");
        assert_eq!(file.triangles, if name == "can.obj" { triangles(&mesh) } else { rounded(&triangles(&mesh)) });
        for (corners, normals) in file.triangles.iter().zip(&file.normals) {
            let is_lid = corners.iter().all(|corner| corner.y == corners[0].y);
            for (&corner, &normal) in corners.iter().zip(normals) {
                let sharp = if is_lid { DVec3::Y * corner.y } else { corner.with_y(0.0) };
                match name {
                    "can.PLY" => assert_near(normal, corner.normalize(), 0.02),
                    "can.stl" => assert_near(normal, sharp, 0.05),
                    _ => assert_near(normal, sharp, 1e-6),
                }
            }
        }
    }
}

#[test]
fn far_from_the_origin_only_stl_is_refused_and_the_old_file_stays() {
    let mesh = Mesh::new(&moved(sphere().patches(), 0.1, DVec3::splat(5e6)), 1e-3).unwrap();
    for name in ["far.obj", "far.ply", "far.glb"] {
        let corners = round_trip(&mesh, name).triangles.concat();
        assert!(corners.iter().all(|corner| (corner.distance(DVec3::splat(5e6)) - 0.1).abs() < 1e-7), "{name}");
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("far.stl");
    fs::write(&path, "old").unwrap();
    assert!(write_mesh(&mesh, &path).unwrap_err().to_string().contains("nearer the origin"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert!(matches!(write_mesh(&mesh, folder.path().join("far.step")), Err(WriteError::Extension { .. })));
}

fn corpus_patches(name: &str) -> Vec<Patch> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus").join(name);
    let shapes = formats::read(path, &ReadOptions::default()).unwrap().scene.build().unwrap();
    shapes
        .into_iter()
        .filter_map(|shape| if let Shape::Surface(surface) = shape { Some(surface) } else { None })
        .flatten()
        .collect()
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn closed_models_from_the_corpus_are_solids() {
    for (name, euler) in [("bpt/sphere.bpt", 2), ("newell/sphere.bez", 2), ("bv/sphere.bv", 2), ("bv/tor.bv", 0)] {
        for tolerance in [1.0, 1e-2, 1e-3] {
            println!("{name} at {tolerance}");
            assert!(solid_volume(&Mesh::new(&corpus_patches(name), tolerance).unwrap(), euler) > 0.0);
        }
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn open_models_from_the_corpus_are_covered_without_slivers() {
    let names = [
        "bpt/teapot_mkeeter.bpt",
        "bpt/teapotCGA.bpt",
        "bpt/gumbo.bpt",
        "newell/teacup",
        "newell/shuttle.bez",
        "bv/bi4jor.bv",
    ];
    for name in names {
        let patches = corpus_patches(name);
        let size = patches.iter().cloned().collect::<Surface>().bounds().diagonal();
        let mesh = Mesh::new(&patches, 5e-4 * size).unwrap();
        let census = Census::of(&rounded(&triangles(&mesh)));
        assert_eq!((census.degenerate_triangles, census.clashing_edges), (0, 0), "{name}");
        assert_covers(&mesh, &patches, 5);
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn a_corpus_model_with_four_triangles_on_an_edge_is_not_watertight() {
    let mesh = Mesh::new(&corpus_patches("obj/iga_cube_trimmed.obj"), 1e-2).unwrap();
    let census = Census::of(&triangles(&mesh));
    assert!(census.open_edges == 0 && census.clashing_edges > 0, "{census:?}");
    assert!(!mesh.is_closed());
}
