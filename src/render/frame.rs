//! A view as the shaders see it. `shaders/common/frame.wgsl` explains the anchor.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, DVec4, Mat4, Vec2, Vec3, Vec4Swizzles};

use super::{Target, View};
use crate::gpu::buffer;

/// What every part of the renderer is told about the frame that it prepares.
pub(super) struct Frame<'a> {
    pub(super) view: &'a View,
    pub(super) anchor: DVec3,
    pub(super) clip_from_anchored: DMat4,
    pub(super) view_from_anchored: DMat4,
    /// Group 0 of every shader that includes `common/frame`. The renderer sets it before any part draws.
    pub(super) bind_group: &'a wgpu::BindGroup,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    clip_from_anchored: Mat4,
    view_from_anchored: Mat4,
    size: Vec2,
    tolerance: f32,
    perspective: f32,
    pixels_per_unit: f32,
    towards_viewer: f32,
    padding: [u32; 2],
}

/// The buffer that holds the frame's uniform.
pub(super) struct FrameBuffer {
    buffer: wgpu::Buffer,
    pub(super) bind_group: wgpu::BindGroup,
}

/// The layout of group 0.
pub(super) fn layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
    buffer::layout(device, stages, &[buffer::UNIFORM])
}

/// Two f32 vectors whose sum is the point to some 48 bits.
pub(super) fn split(point: DVec3) -> (Vec3, Vec3) {
    let high = point.as_vec3();
    (high, (point - high.as_dvec3()).as_vec3())
}

impl FrameBuffer {
    /// The bytes that each frame uploads.
    pub(super) const SIZE: u64 = size_of::<Uniform>() as u64;

    pub(super) fn new(device: &wgpu::Device) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let buffer = buffer::zeroed(device, "frame", Self::SIZE, usage);
        Self { bind_group: buffer::bind(device, &layout(device), &[&buffer]), buffer }
    }

    pub(super) fn write<'a>(&'a self, queue: &wgpu::Queue, view: &'a View, target: &Target) -> Frame<'a> {
        let anchor = view.anchor();
        let mut view_from_anchored = view.view_from_world * DMat4::from_translation(anchor);
        if view.is_perspective() {
            // The anchor is the eye, so anything left here is rounding.
            view_from_anchored.w_axis = DVec4::W;
        }
        let clip_from_anchored = view.clip_from_view * view_from_anchored;
        let size = glam::UVec2::from(view.size).as_vec2();
        let view_scale = view_from_anchored.row(1).xyz().length();
        let uniform = Uniform {
            clip_from_anchored: clip_from_anchored.as_mat4(),
            view_from_anchored: view_from_anchored.as_mat4(),
            size,
            tolerance: view.tolerance as f32,
            perspective: f32::from(view.is_perspective()),
            pixels_per_unit: (view.clip_from_view.y_axis.y.abs() * view_scale) as f32 * size.y / 2.0,
            towards_viewer: if target.reversed_depth { 1.0 } else { -1.0 },
            padding: [0; 2],
        };
        queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(&uniform));
        Frame { view, anchor, clip_from_anchored, view_from_anchored, bind_group: &self.bind_group }
    }
}
