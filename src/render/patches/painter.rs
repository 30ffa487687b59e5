//! The render pipelines, and the draws of a frame.

use std::collections::HashMap;
use std::ops::Range;

use wgpu::BufferUsages as Usages;
use wgpu::Face;

use super::data::{Totals, VERTEX_BYTES};
use super::layer::{Census, Layer};
use super::tessellator::Tessellator;
use crate::gpu::buffer;
use crate::gpu::shader::{self, Shader, shader};
use crate::render::{Frame, Portion, Target, frame};
use crate::style::Shading;

const SHADER: Shader =
    shader!("common/frame", "common/color", "common/direction", "common/light", "patches/octahedron", "patches/shade");

/// What the usual vertex shader hands on.
const VECTORS_A_VERTEX: u32 = 3;

/// A layer, and which of its faces are left out.
type Draw = (Layer, Option<Face>);

pub(super) struct Painter {
    device: wgpu::Device,
    target: Target,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
    /// For a view that does not mirror, and for one that does.
    handedness: [wgpu::BindGroup; 2],
    is_mirrored: bool,
    pipelines: HashMap<Draw, wgpu::RenderPipeline>,
    draws: Vec<Draw>,
}

impl Painter {
    pub(super) fn new(device: &wgpu::Device, target: &Target) -> Self {
        let own = buffer::layout(device, wgpu::ShaderStages::FRAGMENT, &[buffer::UNIFORM]);
        let bind = |sign: f32| {
            buffer::bind(device, &own, &[&buffer::filled(device, "handedness", &[sign; 4], Usages::UNIFORM)])
        };
        Self {
            device: device.clone(),
            target: *target,
            module: SHADER.compile(device),
            layout: shader::pipeline_layout(device, &[&frame::layout(device), &own]),
            handedness: [1.0, -1.0].map(bind),
            is_mirrored: false,
            pipelines: HashMap::new(),
            draws: Vec::new(),
        }
    }

    /// Chooses the draws. What is translucent is not sorted, but its back faces come before its front faces.
    pub(super) fn prepare(&mut self, frame: &Frame<'_>, census: &Census) {
        // An ordinary projection mirrors once, by turning z round.
        self.is_mirrored = (frame.clip_from_anchored.determinant() > 0.0) != self.target.reversed_depth;
        let [back, front] = if self.is_mirrored { [Face::Front, Face::Back] } else { [Face::Back, Face::Front] };
        let (translucent, opaque): (Vec<_>, Vec<_>) =
            Layer::all().filter(|&layer| census.has(layer)).partition(|layer| matches!(layer, Layer::Translucent(_)));
        self.draws = opaque.into_iter().map(|layer| (layer, None)).collect();
        for left_out in [front, back] {
            self.draws.extend(translucent.iter().map(|&layer| (layer, Some(left_out))));
        }
        for &draw in &self.draws {
            if !self.pipelines.contains_key(&draw) {
                self.pipelines.insert(draw, self.pipeline(draw));
            }
        }
    }

    pub(super) fn draw_calls(&self) -> u64 {
        self.draws.len() as u64
    }

    pub(super) fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        mesh: &Tessellator,
        mut portion: Option<(&mut Portion, &Totals)>,
    ) {
        pass.set_bind_group(1, &self.handedness[usize::from(self.is_mirrored)], &[]);
        pass.set_vertex_buffer(0, mesh.vertices.buffer.slice(..));
        pass.set_index_buffer(mesh.indices.buffer.slice(..), wgpu::IndexFormat::Uint32);
        for draw in &self.draws {
            pass.set_pipeline(&self.pipelines[draw]);
            if let Some((portion, totals)) = &mut portion {
                let (whole, corners) = (totals.draws[draw.0.number()], if draw.0 == Layer::Wires { 2 } else { 3 });
                let Range { start, end } = portion.cut(whole.index_count / corners, VECTORS_A_VERTEX);
                pass.draw_indexed(whole.first_index + start * corners..whole.first_index + end * corners, 0, 0..1);
            } else {
                let offset = draw.0.number() * size_of::<wgpu::util::DrawIndexedIndirectArgs>();
                pass.draw_indexed_indirect(&mesh.totals, offset as u64);
            }
        }
    }

    fn pipeline(&self, (layer, cull_mode): Draw) -> wgpu::RenderPipeline {
        use wgpu::PrimitiveTopology::{LineList, TriangleList};

        let (vertex, fragment) = entry_points(layer);
        let topology = if layer == Layer::Wires { LineList } else { TriangleList };
        let is_opaque = !matches!(layer, Layer::Translucent(_));
        let color = if is_opaque { self.target.color.into() } else { self.target.color_state() };
        let constants = &[self.target.color_constant()];
        let compilation_options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: compilation_options.clone(),
                buffers: &[Some(wgpu::VertexBufferLayout {
                    array_stride: VERTEX_BYTES,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Snorm16x2, 2 => Unorm8x4],
                })],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options,
                targets: &[Some(color)],
            }),
            primitive: wgpu::PrimitiveState { topology, cull_mode, ..Default::default() },
            depth_stencil: self.target.depth_state(is_opaque),
            multisample: self.target.multisample_state(),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// The vertex shader and the fragment shader.
fn entry_points(layer: Layer) -> (&'static str, &'static str) {
    let (Layer::Opaque(shading) | Layer::Translucent(shading)) = layer else { return ("place_wire", "wire") };
    match shading {
        Shading::Lit => ("place", "lit"),
        Shading::Flat => ("place", "unlit"),
        Shading::Normals => ("place", "normals"),
        Shading::Zebra => ("place_inspected", "zebra"),
        Shading::Curvature => ("place_inspected", "gaussian"),
    }
}

#[test]
fn shading_is_portable() {
    shader::assert_portable(&SHADER);
}
