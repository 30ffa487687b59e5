//! The pipelines, each compiled when it is first needed and only with the features that are in use.

use std::collections::HashMap;

use wgpu::ShaderStages;

use super::object::Technique;
use crate::gpu::buffer::{self, READ, UNIFORM, WRITE};
use crate::gpu::shader::{Shader, compute_pipeline, pipeline_layout, shader};
use crate::render::{Target, frame};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Module {
    Flatten,
    Link,
    Draw(Technique),
}

impl Module {
    #[rustfmt::skip]
    fn shader(self) -> Shader {
        match self {
            Self::Flatten => shader!(
                "common/frame", "strokes/types", "strokes/page", "strokes/wide", "strokes/span", "strokes/pen",
                "strokes/count", "strokes/walk", "strokes/merge", "strokes/allocate", "strokes/evaluate",
                "strokes/seam",
            ),
            Self::Link => shader!("strokes/types", "strokes/page", "strokes/tree", "strokes/outline", "strokes/link"),
            Self::Draw(Technique::Ribbon) => shader!(
                "common/frame", "common/color", "strokes/types", "strokes/paint", "strokes/ribbon",
            ),
            Self::Draw(Technique::Line) => shader!(
                "common/frame", "common/color", "strokes/types", "strokes/paint", "strokes/tree", "strokes/outline",
                "strokes/pattern", "strokes/segment", "strokes/line",
            ),
            Self::Draw(Technique::Tube) => shader!(
                "common/frame", "common/color", "strokes/types", "strokes/paint", "strokes/tree", "strokes/outline",
                "strokes/pattern", "strokes/segment", "common/light", "strokes/tube",
            ),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kernel {
    Count { measured: bool },
    Walk,
    SumSpans,
    SumBlocks,
    SumGroups,
    Evaluate { measured: bool },
    CloseSeam,
    Join,
    MergeBoxes { level: u32 },
    FindRivals,
}

/// With a depth buffer, what is opaque is drawn twice, so that its soft edges hide nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    /// Writes the depth of fully covered pixels, and for tubes their colour.
    Cores,
    /// Tests depth, and leaves it as it is.
    Blended,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Drawing {
    pub technique: Technique,
    pub pass: Pass,
    pub on_top: bool,
    pub measured: bool,
    pub searched: bool,
}

pub(super) struct Layouts {
    frame: wgpu::BindGroupLayout,
    pub flatten: wgpu::BindGroupLayout,
    pub link: wgpu::BindGroupLayout,
    pub draw: wgpu::BindGroupLayout,
}

pub(super) struct Pipelines {
    pub device: wgpu::Device,
    pub target: Target,
    pub layouts: Layouts,
    modules: HashMap<Module, wgpu::ShaderModule>,
    kernels: HashMap<Kernel, wgpu::ComputePipeline>,
    drawings: HashMap<Drawing, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, target: &Target) -> Self {
        let page = [UNIFORM, UNIFORM, READ, READ, WRITE, WRITE, WRITE, WRITE];
        let layouts = Layouts {
            frame: frame::layout(device),
            flatten: buffer::layout(device, ShaderStages::COMPUTE, &[&page[..], &[READ, READ]].concat()),
            link: buffer::layout(device, ShaderStages::COMPUTE, &[&page[..], &[WRITE]].concat()),
            draw: buffer::layout(device, ShaderStages::VERTEX_FRAGMENT, &[UNIFORM, READ, READ, READ, READ, READ]),
        };
        let (modules, kernels, drawings) = Default::default();
        Self { device: device.clone(), target: *target, layouts, modules, kernels, drawings }
    }

    fn module(&mut self, module: Module) -> wgpu::ShaderModule {
        self.modules.entry(module).or_insert_with(|| module.shader().compile(&self.device)).clone()
    }

    pub fn kernel(&mut self, kernel: Kernel) -> wgpu::ComputePipeline {
        let (module, entry_point, constant) = match kernel {
            Kernel::Count { measured } => (Module::Flatten, "count", Some(("ANY_MEASURED", measured.into()))),
            Kernel::Walk => (Module::Flatten, "walk", None),
            Kernel::SumSpans => (Module::Flatten, "sum_spans", None),
            Kernel::SumBlocks => (Module::Flatten, "sum_blocks", None),
            Kernel::SumGroups => (Module::Flatten, "sum_groups", None),
            Kernel::Evaluate { measured } => (Module::Flatten, "evaluate", Some(("ANY_MEASURED", measured.into()))),
            Kernel::CloseSeam => (Module::Flatten, "close_seam", None),
            Kernel::Join => (Module::Link, "join", None),
            Kernel::MergeBoxes { level } => (Module::Link, "merge_boxes", Some(("LEVEL", level.into()))),
            Kernel::FindRivals => (Module::Link, "find_rivals", None),
        };
        let compiled = self.module(module);
        let groups =
            [&self.layouts.frame, if module == Module::Link { &self.layouts.link } else { &self.layouts.flatten }];
        let create = || compute_pipeline(&self.device, &compiled, entry_point, &groups, constant.as_slice());
        self.kernels.entry(kernel).or_insert_with(create).clone()
    }

    pub fn drawing(&mut self, drawing: Drawing) -> wgpu::RenderPipeline {
        let module = self.module(Module::Draw(drawing.technique));
        if !self.drawings.contains_key(&drawing) {
            self.drawings.insert(drawing, self.create_drawing(drawing, &module));
        }
        self.drawings[&drawing].clone()
    }

    fn create_drawing(&self, drawing: Drawing, module: &wgpu::ShaderModule) -> wgpu::RenderPipeline {
        let (target, cores) = (&self.target, drawing.pass == Pass::Cores);
        let mut constants =
            vec![target.color_constant(), ("CORES", cores.into()), ("MULTISAMPLED", (target.samples > 1).into())];
        let (topology, fragment) = if drawing.technique == Technique::Ribbon {
            (wgpu::PrimitiveTopology::TriangleStrip, if cores { "fragment_of_core" } else { "fragment" })
        } else {
            constants.extend([("ANY_MEASURED", drawing.measured.into()), ("ANY_SEARCHED", drawing.searched.into())]);
            let tested = target.depth.is_some() && !drawing.on_top;
            (wgpu::PrimitiveTopology::TriangleList, if tested { "fragment_with_depth" } else { "fragment" })
        };
        let mut color = target.color_state();
        if cores && drawing.technique != Technique::Tube {
            color.write_mask = wgpu::ColorWrites::empty();
        }
        let mut depth_stencil = target.depth_state(cores);
        if let Some(depth) = depth_stencil.as_mut().filter(|_| drawing.on_top) {
            depth.depth_compare = Some(wgpu::CompareFunction::Always);
        }
        let compilation_options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("strokes"),
            layout: Some(&pipeline_layout(&self.device, &[&self.layouts.frame, &self.layouts.draw])),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: compilation_options.clone(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil,
            multisample: target.multisample_state(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options,
                targets: &[Some(color)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shaders_are_portable() {
        let drawn = [Technique::Ribbon, Technique::Line, Technique::Tube].map(Module::Draw);
        for module in [Module::Flatten, Module::Link].into_iter().chain(drawn) {
            crate::gpu::shader::assert_portable(&module.shader());
        }
    }
}
