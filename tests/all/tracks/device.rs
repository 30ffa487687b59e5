//! The compute shader against the CPU.

use loftsman::glam::{DVec4, Vec4};
use loftsman::gpu::TrackSampler;
use loftsman::track::{Interpolation, Keys, Track};
use loftsman::{Gpu, GpuError, wgpu};

use super::{Dice, INTERPOLATIONS};
use crate::support::{gpu, small_gpu};

const UNIX_TIME: f64 = 1_750_000_000.0;

/// Tracks of every interpolation and kind, of which half are loops.
fn assortment(count: usize, start: f64) -> Vec<Track> {
    let mut dice = Dice::new(30);
    let track = |index: usize| {
        let (interpolation, loops) = (INTERPOLATIONS[index % 11].1, index % 2 == 1);
        let times = dice.times(start, [4, 7, 4, 1, 7][index % 5]);
        match index % 3 {
            0 => dice.track(interpolation, &times, loops, |dice| dice.number(-1.0, 1.0)).untyped(),
            1 => dice.track(interpolation, &times, loops, Dice::vector).untyped(),
            _ => dice.track(interpolation, &times, loops, Dice::rotation).untyped(),
        }
    };
    (0..count).map(track).collect()
}

fn assert_agrees(gpu: &Gpu, tracks: &[Track], times: impl IntoIterator<Item = f64>) {
    let uploaded = TrackSampler::new(gpu.device(), tracks).unwrap();
    for time in times {
        gpu.run(|encoder| uploaded.encode(encoder, time)).unwrap().unwrap();
        let values: Vec<Vec4> = gpu.read(uploaded.values()).unwrap();
        assert_eq!(values.len(), tracks.len());
        for (index, (value, track)) in values.iter().zip(tracks).enumerate() {
            let expected = track.sample(time);
            assert!(value.as_dvec4().abs_diff_eq(expected, 1e-5), "track {index} at {time}: {value} for {expected}");
        }
    }
}

#[test]
fn a_hundred_thousand_tracks_agree_with_the_cpu() {
    assert_agrees(&gpu(), &assortment(100_000, -1.0), [0.0, 2.3]);
}

#[test]
fn times_keep_their_digits_far_from_zero() {
    let gpu = gpu();
    let offsets = [-1e5, -0.7, 0.0, 0.001, 1.234, 3.9, 12.0, 86_400.01];
    assert_agrees(&gpu, &assortment(330, UNIX_TIME), offsets.map(|offset| UNIX_TIME + offset));
    assert_agrees(
        &gpu,
        &assortment(330, 0.0),
        offsets.map(|offset| UNIX_TIME + offset).into_iter().chain([-UNIX_TIME]),
    );
}

#[test]
fn steps_change_at_the_same_instant() {
    let times = [-2.0, 2.0, UNIX_TIME + 0.1, UNIX_TIME + 0.2];
    let track =
        |interpolation| Keys::new(times, [1.0, 2.0, 3.0, 4.0]).interpolation(interpolation).build().unwrap().untyped();
    let instants = times.into_iter().chain([times[2].midpoint(times[3])]);
    let instants = instants.flat_map(|time| [time.next_down(), time, time.next_up()]).chain([0.0, 1e-9]);
    assert_agrees(&gpu(), &[Interpolation::Step, Interpolation::Nearest].map(track), instants);
}

#[test]
fn small_bindings_split_the_tracks_and_a_long_one_too() {
    let mut dice = Dice::new(31);
    let times = dice.times(0.0, 30_000);
    let mut tracks = assortment(4000, 0.0);
    tracks.insert(0, dice.track(Interpolation::Natural, &times, true, Dice::vector).untyped());
    // A binding of 1 MiB holds 10,922 pieces.
    let borders = [10_922, 21_844].into_iter().flat_map(|key| [times[key] - 0.1, times[key]]);
    assert_agrees(&small_gpu(), &tracks, borders.chain([1.0, times[29_999] + 1.0, -5.0]));
}

#[test]
fn one_encoder_can_evaluate_twice() {
    let (gpu, ramp) = (gpu(), Keys::new([0.0, 8.0], [0.0, 8.0]).interpolation(Interpolation::Linear).build().unwrap());
    let tracks = TrackSampler::new(gpu.device(), [&ramp]).unwrap();
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC;
    let both =
        gpu.device().create_buffer(&wgpu::BufferDescriptor { label: None, size: 32, usage, mapped_at_creation: false });
    let record = |encoder: &mut wgpu::CommandEncoder| {
        for (offset, time) in [(0, 2.0), (16, 5.0)] {
            tracks.encode(encoder, time).unwrap();
            encoder.copy_buffer_to_buffer(tracks.values(), 0, &both, offset, 16);
        }
    };
    gpu.run(record).unwrap();
    assert_eq!(gpu.read::<Vec4>(&both).unwrap(), [Vec4::X * 2.0, Vec4::X * 5.0]);
}

#[test]
fn what_the_device_cannot_hold_is_refused() {
    let gpu = small_gpu();
    let track = |end: f64, value: f64| Keys::new([0.0, end], [0.0, value]).build().unwrap();
    for unfit in [track(1.0, 1e40), track(1e19, 1.0), track(1e-15, 1.0)] {
        assert!(matches!(TrackSampler::new(gpu.device(), [&unfit]), Err(GpuError::Invalid { .. })));
    }
    let fit = track(1.0, 1.0);
    assert!(matches!(
        TrackSampler::new(gpu.device(), std::iter::repeat_n(&fit, 65_537)),
        Err(GpuError::TooLarge { .. })
    ));
    let none = TrackSampler::new::<DVec4>(gpu.device(), []).unwrap();
    assert_eq!(gpu.run(|encoder| none.encode(encoder, 0.0)), Ok(Ok(())));
    assert!(gpu.run(|encoder| none.encode(encoder, f64::NAN)).unwrap().is_err());
}
