//! Sampling a long uniform B-spline.

use anyhow::Result;
use bevy_curve::cubic_splines::{CubicBSpline, CubicGenerator};
use loftsman::curve::{BSpline, Sampler};
use loftsman::glam::{DVec3, Vec3, Vec3A};
use loftsman::gpu::{CurveSampler, Steps};
use loftsman::{Curve, Gpu, wgpu};
use rayon::prelude::*;

use crate::data::{agree, points};
use crate::race::Race;

const SPANS: usize = 128_000;
const STEPS: usize = 64;
const SAMPLES: usize = SPANS * STEPS;

/// Every side starts from a curve that is already built, and writes into memory that it already has.
pub fn races(gpu: &Gpu) -> Result<Vec<Race>> {
    let points = points(SPANS + 3);
    let curve = BSpline::new(&points).build()?;
    Ok(vec![against_store(gpu, &curve)?, against_upload(gpu, &curve, &points)?, on_the_cpu(&curve, &points)?])
}

fn load(sampler: &mut CurveSampler, curve: &Curve) -> Result<()> {
    Ok(sampler.load(std::slice::from_ref(curve), Steps::PerSpan(STEPS as u32), 0)?)
}

fn buffer(gpu: &Gpu, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let size = size as u64;
    gpu.device().create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
}

/// What a kernel stores at once: three of a WGSL type, which hold this many points.
#[derive(Clone, Copy)]
struct Item {
    third: &'static str,
    points: usize,
}

const ONE_POINT: Item = Item { third: "f32", points: 1 };
const FOUR_POINTS: Item = Item { third: "vec4f", points: 4 };

/// The floor for any evaluator: a kernel that writes as many points and computes nothing.
fn against_store(gpu: &Gpu, curve: &Curve) -> Result<Race> {
    let mut sampler = CurveSampler::new(gpu.device());
    load(&mut sampler, curve)?;
    let output = buffer(gpu, SAMPLES * size_of::<Vec3>(), wgpu::BufferUsages::STORAGE);
    let [mut a, mut b] = [1, STEPS].map(|run| store(gpu, &output, ONE_POINT, run));
    let [mut c, mut d] = [1, STEPS / 4].map(|run| store(gpu, &output, FOUR_POINTS, run));
    let mut ours = || Ok(gpu.run(|encoder| sampler.encode(encoder))?);
    Race::run("gpu_curves_vs_store", &mut ours, &mut [&mut a, &mut b, &mut c, &mut d])
}

/// Each invocation writes `run` items.
fn store<'a>(gpu: &'a Gpu, output: &wgpu::Buffer, item: Item, run: usize) -> impl FnMut() -> Result<()> + use<'a> {
    let Item { third, points } = item;
    let source = format!(
        "@group(0) @binding(0) var<storage, read_write> points: array<array<{third}, 3>>;
        @compute @workgroup_size(128) fn store(@builtin(global_invocation_id) id: vec3u) {{
            for (var i = 0u; i < {run}; i++) {{
                points[id.x * {run} + i] = array({third}(f32(i)), {third}(1.0), {third}(2.0));
            }}
        }}"
    );
    let (device, source) = (gpu.device(), wgpu::ShaderSource::Wgsl(source.into()));
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: output.as_entire_binding() }],
    });
    move || {
        Ok(gpu.run(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bind_group, &[]);
            pass.dispatch_workgroups((SAMPLES / points / run / 128) as u32, 1, 1);
        })?)
    }
}

/// Our time includes the upload of the control points.
fn against_upload(gpu: &Gpu, curve: &Curve, points: &[DVec3]) -> Result<Race> {
    let packed = CubicBSpline::new(points.iter().map(|point| point.as_vec3())).to_curve()?;
    let aligned = CubicBSpline::new(points.iter().map(|point| point.as_vec3a())).to_curve()?;
    let (mut packed_out, mut aligned_out) = (Vec::new(), Vec::new());
    let output = buffer(gpu, (SAMPLES + 1) * 16, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST);
    let upload = |bytes: &[u8]| Ok(gpu.run(|_| gpu.queue().write_buffer(&output, 0, bytes))?);

    let mut sampler = CurveSampler::new(gpu.device());
    let mut ours = || {
        load(&mut sampler, curve)?;
        Ok(gpu.run(|encoder| sampler.encode(encoder))?)
    };
    let mut with_vec3 = || {
        packed_out.clear();
        packed_out.extend(packed.iter_positions(SAMPLES));
        upload(bytemuck::cast_slice::<Vec3, u8>(&packed_out))
    };
    let mut with_vec3a = || {
        aligned_out.clear();
        aligned_out.extend(aligned.iter_positions(SAMPLES));
        upload(bytemuck::cast_slice::<Vec3A, u8>(&aligned_out))
    };
    let race = Race::run("gpu_curves_vs_bevy_upload", &mut ours, &mut [&mut with_vec3, &mut with_vec3a])?;
    agree("device samples", &sampler.read(gpu)?, packed_out.iter().map(|point| point.as_dvec3()), 1e-5)?;
    Ok(race)
}

fn on_the_cpu(curve: &Curve, points: &[DVec3]) -> Result<Race> {
    let packed = CubicBSpline::new(points.iter().map(|point| point.as_vec3())).to_curve()?;
    let aligned = CubicBSpline::new(points.iter().map(|point| point.as_vec3a())).to_curve()?;
    let mut our_out = vec![Vec3::ZERO; SAMPLES + 1];
    let (mut packed_out, mut aligned_out) = (vec![Vec3::ZERO; SAMPLES], vec![Vec3A::ZERO; SAMPLES]);

    let mut ours = || Ok(Sampler::per_span(STEPS).fill(curve, &mut our_out)?);
    let mut with_vec3 = || by_span(packed.segments(), &mut packed_out, |span, t| span.position(t));
    let mut with_vec3a = || by_span(aligned.segments(), &mut aligned_out, |span, t| span.position(t));
    let race = Race::run("cpu_curves_vs_bevy_rayon", &mut ours, &mut [&mut with_vec3, &mut with_vec3a])?;
    let ours: Vec<DVec3> = our_out[..SAMPLES].iter().map(|point| point.as_dvec3()).collect();
    agree("CPU samples", &ours, packed_out.iter().map(|point| point.as_dvec3()), 1e-5)?;
    Ok(race)
}

fn by_span<S: Sync, P: Send>(spans: &[S], out: &mut [P], position: impl Fn(&S, f32) -> P + Sync) -> Result<()> {
    out.par_chunks_exact_mut(STEPS).zip(spans).for_each(|(out, span)| {
        out.iter_mut().enumerate().for_each(|(step, out)| *out = position(span, step as f32 / STEPS as f32));
    });
    Ok(())
}
