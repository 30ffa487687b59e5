//! The pipelines and dispatches of a sampler.

use std::collections::HashMap;

use wgpu::BufferUsages as Usages;

use crate::gpu::buffer::{self, READ, WRITE};
use crate::gpu::shader::{self, Shader};

/// Values for a shader's `override` constants.
pub(super) type Constants = Vec<(&'static str, u32)>;

/// Enough neighbouring invocations to fill a hardware GPU's memory transactions.
const HARDWARE_LANES: u32 = 32;

/// Kernels that read three storage buffers and write a fourth, and the work that has been queued for them.
#[derive(Debug)]
pub(super) struct Kernels {
    pub(super) device: wgpu::Device,
    /// The most invocations that share one run of samples.
    pub(super) most_lanes: u32,
    module: wgpu::ShaderModule,
    layout: wgpu::BindGroupLayout,
    pipelines: HashMap<(&'static str, Constants), wgpu::ComputePipeline>,
    dispatches: Vec<(wgpu::ComputePipeline, wgpu::BindGroup, u32)>,
    pub(super) outputs: Vec<wgpu::Buffer>,
    /// The outputs of the work before, in reverse order.
    spare: Vec<wgpu::Buffer>,
}

impl Kernels {
    pub(super) fn new(device: &wgpu::Device, shader: &Shader) -> Self {
        Self {
            device: device.clone(),
            most_lanes: if shader::is_software(device) { 1 } else { HARDWARE_LANES },
            module: shader.compile(device),
            layout: buffer::layout(device, wgpu::ShaderStages::COMPUTE, &[READ, READ, READ, WRITE]),
            pipelines: HashMap::new(),
            dispatches: Vec::new(),
            outputs: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The invocations that should share a run of this many samples.
    pub(super) fn lanes(&self, run: u32) -> u32 {
        1 << run.clamp(1, self.most_lanes).ilog2()
    }

    /// Replaces the queued work with what `queue` adds.
    pub(super) fn replace(&mut self, queue: impl FnOnce(&mut Self)) {
        self.dispatches.clear();
        self.spare = self.outputs.drain(..).rev().collect();
        queue(self);
        self.spare.clear();
    }

    /// The next output buffer: the one that stood in its place before, if that has the same size.
    pub(super) fn output(&mut self, bytes: u64) -> wgpu::Buffer {
        let usage = Usages::STORAGE | Usages::VERTEX | Usages::COPY_SRC;
        let spare = self.spare.pop().filter(|spare| spare.size() == bytes);
        let output = spare.unwrap_or_else(|| buffer::zeroed(&self.device, "samples", bytes, usage));
        self.outputs.push(output.clone());
        output
    }

    pub(super) fn input<T: bytemuck::Pod>(&self, label: &str, items: &[T]) -> wgpu::Buffer {
        buffer::filled(&self.device, label, items, Usages::STORAGE)
    }

    pub(super) fn add(
        &mut self,
        entry_point: &'static str,
        constants: Constants,
        buffers: [&wgpu::Buffer; 4],
        invocations: u32,
    ) {
        let pipeline = self.pipelines.entry((entry_point, constants)).or_insert_with_key(|(_, constants)| {
            let constants: Vec<_> = constants.iter().map(|&(name, value)| (name, f64::from(value))).collect();
            shader::compute_pipeline(&self.device, &self.module, entry_point, &[&self.layout], &constants)
        });
        self.dispatches.push((pipeline.clone(), buffer::bind(&self.device, &self.layout, &buffers), invocations));
    }

    pub(super) fn encode(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for (pipeline, bind_group, invocations) in &self.dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bind_group, &[]);
            shader::dispatch(&mut pass, *invocations);
        }
    }
}
