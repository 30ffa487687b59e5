//! The records that the CPU and the shaders share. `types.wgsl` and `page.wgsl` explain their fields.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec4, Vec4};

pub(super) const WORKGROUP: u32 = 64;
pub(super) const RADIX: u32 = 128;
pub(super) const MOST_RUNS: usize = 8;
/// The prefix sum has room for 4096 blocks, and one entry marks the end.
pub(super) const MOST_PAGE_SPANS: u32 = 4096 * RADIX - 1;
/// Of the tree of boxes.
pub(super) const LEVELS: u32 = 5;

pub(super) const NOTE_BYTES: u64 = 112;
pub(super) const POINT_BYTES: u64 = 16;
pub(super) const LINK_BYTES: u64 = 32;
/// Of the heap, the tables and the boxes.
pub(super) const ENTRY_BYTES: u64 = 16;
/// Where `State::draws` starts, and `State::hard`.
pub(super) const DRAWS_OFFSET: u64 = std::mem::offset_of!(Report, draws) as u64;
pub(super) const HARD_OFFSET: u64 = size_of::<Report>() as u64 + 16 * (32 + 4096);

pub(super) const SHOWN: u8 = 1;
pub(super) const MEASURED: u8 = 2;
pub(super) const OPAQUE: u8 = 4;
pub(super) const SEARCHED: u8 = 8;
pub(super) const THIN: u8 = 16;
pub(super) const FROM_HOST: u32 = 4;

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct Wide {
    pub high: Vec4,
    pub low: Vec4,
}

impl Wide {
    pub fn of(value: DVec4) -> Self {
        let high = value.as_vec4();
        Self { high, low: (value - high.as_dvec4()).as_vec4() }
    }

    pub fn columns(transform: DAffine3) -> [Self; 4] {
        transform.to_cols_array_2d().map(|[x, y, z]| Self::of(DVec4::new(x, y, z, 0.0)))
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Eye {
    pub from_world: [Wide; 4],
    pub to_view: [Vec4; 3],
    pub clip_z: Vec4,
    pub near_plane: Vec4,
    pub w_slope: f32,
    pub w_offset: f32,
    pub scale: f32,
    pub stretch: f32,
    pub depth_step: f32,
    pub coplanar: f32,
    pub zero: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct Object {
    pub to_world: [Wide; 4],
    pub color: [u16; 4],
    pub half_width: f32,
    pub flags: u8,
    pub cap: u8,
    pub join: u16,
    pub radius: f32,
    pub scale: f32,
    pub dashes: u32,
    pub dash_count: u32,
    pub colors: u32,
    pub color_count: u32,
    pub padding: [u32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct Part {
    pub first_span: u32,
    pub span_count: u32,
    pub spans_before: u32,
    pub spans_in_all: u32,
    pub object: u32,
    pub basis: u32,
    pub rows: u32,
    pub arcs: u32,
    pub intervals: u32,
    pub step: u32,
    pub order: u32,
    pub host: u32,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct Page {
    pub span_count: u32,
    pub part_count: u32,
    pub capacity: u32,
    pub padding: u32,
    pub runs: [[u32; 4]; MOST_RUNS],
}

/// The start of `State`, which is read back.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Report {
    pub walk_workgroups: u32,
    pub link_workgroups: u32,
    pub hard_count: u32,
    pub exhausted: u32,
    pub fixed_points: u32,
    pub optional_points: u32,
    pub spans_in_view: u32,
    pub spans_with_optional_points: u32,
    pub divisor: u32,
    pub point_count: u32,
    pub capacity: u32,
    pub padding: u32,
    pub draws: [wgpu::util::DrawIndirectArgs; MOST_RUNS],
}

impl Report {
    pub fn points_needed(&self) -> u32 {
        self.fixed_points + self.optional_points
    }
}
