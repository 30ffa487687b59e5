//! The structs and constants of `shaders/patches/data.wgsl`, which explains them.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec4};

use crate::render::frame::split;

pub(super) const MOST_STEPS: u32 = 32;
pub(super) const DEEPEST_LEVEL: u32 = 12;
const RUNGS: usize = 6;
pub(super) const LAYERS: usize = 11;

pub(super) const VERTEX_BYTES: u64 = 20;
pub(super) const INDEX_BYTES: u64 = 4;
pub(super) const TILE_BYTES: u64 = 32;
/// The counts that stand before a page's tiles.
pub(super) const TILES_HEADER_BYTES: u64 = 64;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Settings {
    pub(super) basis: Mat4,
    pub(super) cull_limit: Vec2,
    pub(super) nearest: f32,
    pub(super) tolerances_per_unit: f32,
    pub(super) w_per_unit: f32,
    pub(super) widest_secant: f32,
    pub(super) typical_radius: f32,
    pub(super) deepest_level: u32,
    pub(super) vertex_capacity: u32,
    pub(super) index_capacity: u32,
    pub(super) padding: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Motion {
    pub(super) linear: [Vec4; 3],
    pub(super) anchor_high: Vec3,
    pub(super) stretch: f32,
    pub(super) anchor_low: Vec4,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Totals {
    pub(super) draws: [wgpu::util::DrawIndexedIndirectArgs; LAYERS],
    pub(super) patches_drawn: u32,
    pub(super) patches_culled: u32,
    pub(super) patches_coarsened: u32,
    pub(super) triangles: u32,
    rung: u32,
    levels_cut: u32,
    pub(super) vertices_wanted: u32,
    pub(super) indices_wanted: u32,
    pub(super) spare_tiles_wanted: u32,
    vertices_taken: u32,
    by_rung: [[u32; RUNGS]; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Place([Vec4; 2]);

impl From<DVec3> for Place {
    fn from(point: DVec3) -> Self {
        let (high, low) = split(point);
        Self([high.extend(0.0), low.extend(0.0)])
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Edge {
    pub(super) first_point: u32,
    pub(super) degree: u32,
    pub(super) reversed: u32,
    pub(super) density: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Record {
    pub(super) center: Place,
    pub(super) corners: [Place; 4],
    pub(super) edges: [Edge; 4],
    pub(super) density: Vec2,
    pub(super) size: f32,
    pub(super) first_point: u32,
    pub(super) degrees: [u32; 2],
    pub(super) padding: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub(super) struct Look {
    pub(super) color: [u8; 4],
    pub(super) layer: u32,
    pub(super) wireframe: u32,
    pub(super) motion: u32,
}

impl Look {
    pub(super) const VACANT: Self = Self { color: [0; 4], layer: 0xffff, wireframe: 0, motion: 0 };
}
