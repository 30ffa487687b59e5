//! Edits upload little, and end in the same picture as starting afresh.

use loftsman::curve::{Bezier, CatmullRom, Linear, Natural};
use loftsman::glam::{DAffine3, DVec2, DVec3};
use loftsman::style::{Color, Join, Style};
use loftsman::{Curve, Handle};

use super::judge::*;

fn spiral(count: u32) -> Vec<DVec2> {
    let point = |share: f64| DVec2::from_angle(20.0 * share) * (20.0 + 50.0 * share);
    (0..count).map(|i| point(f64::from(i) / f64::from(count))).collect()
}

#[test]
fn only_what_changed_is_uploaded() {
    let mut easel = Easel::new();
    let mut long = Natural::through(spiral(20_000)).build().unwrap();
    let short = easel.0.renderer_mut().insert(&polyline(spiral(3)), &ink(1.0)).unwrap();
    let handle = easel.0.renderer_mut().insert(&long, &ink(1.0)).unwrap();
    assert!(easel.shoot(&flat()).stats.bytes_uploaded > 20_000 * 12);
    let camera_only = easel.shoot(&above([3.0, 4.0], 90.0)).stats.bytes_uploaded;
    assert!(camera_only < 1024, "{camera_only}");

    let mut cost = |change: &dyn Fn(&mut loftsman::Renderer)| {
        change(easel.0.renderer_mut());
        easel.shoot(&flat()).stats.bytes_uploaded - camera_only
    };
    assert_eq!(cost(&|renderer| renderer.update(handle, &long).unwrap()), 0);
    long.move_point(10_000, [0.0, 0.0]).unwrap();
    assert!((1..8192).contains(&cost(&|renderer| renderer.update(handle, &long).unwrap())));
    assert!(cost(&|renderer| renderer.set_transform(handle, DAffine3::from_rotation_z(1.0)).unwrap()) < 256);
    assert!(cost(&|renderer| renderer.set_style(handle, &Style::new(RED)).unwrap()) < 256);
    assert!(cost(&|renderer| renderer.update(short, &polyline(spiral(9))).unwrap()) < 1024);
    assert!(cost(&|renderer| _ = renderer.insert(&polyline(spiral(9)), &ink(1.0)).unwrap()) < 1024);
    assert!(cost(&|renderer| renderer.remove(short).unwrap()) < 256);
}

#[test]
fn any_run_of_edits_ends_like_a_fresh_start() {
    let mut random = dice();
    let styles = [
        Style::new(RED),
        Style::new(BLUE).width(7.0).join(Join::Miter).opacity(0.6),
        ink(4.0).dash([9.0, 6.0]),
        ink(4.0).dash([5.0, 8.0]),
        ink(5.0).gradient([RED, BLUE]),
        Style::new(Color::WHITE).radius(3.0),
        ink(1.0).on_top(true),
    ];
    let curve = |kind: usize, count: usize| {
        let points = spiral(3 * count as u32 + 4);
        let built = match kind {
            0 => Linear::through(points).closed().build(),
            1 => CatmullRom::through(points).build(),
            2 => Natural::through(points).closed().build(),
            _ => Bezier::new(points).degree(3).build(),
        };
        built.unwrap()
    };
    let (mut edited, mut fresh) = (Easel::new(), Easel::new());
    let mut objects: Vec<(Handle, Vec<Curve>, &Style, DAffine3)> = Vec::new();
    for step in 0..150 {
        let renderer = edited.0.renderer_mut();
        let chosen = random(objects.len().max(1));
        match (random(8), objects.get_mut(chosen)) {
            (0, Some((handle, ..))) => {
                renderer.remove(*handle).unwrap();
                objects.remove(chosen);
            }
            (1 | 2, Some((handle, _, style, _))) => {
                *style = &styles[random(styles.len())];
                renderer.set_style(*handle, style).unwrap();
            }
            (3, Some((handle, _, _, transform))) => {
                *transform = DAffine3::from_rotation_z(random(6) as f64);
                renderer.set_transform(*handle, *transform).unwrap();
            }
            (4, Some((handle, curves, ..))) => {
                *curves = (0..1 + random(2)).map(|_| curve(random(4), random(3))).collect();
                renderer.update(*handle, &*curves).unwrap();
            }
            (5 | 6, Some((handle, curves, ..))) => {
                let index = random(curves[0].control_points().len());
                curves[0].move_point(index, DVec3::new(random(60) as f64, random(60) as f64, 0.0)).unwrap();
                renderer.update(*handle, &*curves).unwrap();
            }
            _ => {
                let (curves, style) = (vec![curve(random(4), random(5))], &styles[random(styles.len())]);
                objects.push((renderer.insert(&curves, style).unwrap(), curves, style, DAffine3::IDENTITY));
            }
        }
        if random(3) == 0 {
            let Picture { image, view, .. } = edited.shoot(&flat());
            let mut handles = Vec::new();
            for (_, curves, style, transform) in &objects {
                handles.push(fresh.0.renderer_mut().insert(curves, style).unwrap());
                fresh.0.renderer_mut().set_transform(handles[handles.len() - 1], *transform).unwrap();
            }
            assert!(image == fresh.0.render_view(&view, Color::TRANSPARENT).unwrap(), "after step {step}");
            handles.into_iter().for_each(|handle| fresh.0.renderer_mut().remove(handle).unwrap());
        }
    }
}

#[test]
fn a_refused_update_changes_nothing() {
    let mut easel = Easel::new();
    let handle = easel.0.renderer_mut().insert(&polyline(spiral(9)), &ink(2.0)).unwrap();
    let before = easel.shoot(&flat()).image;
    let too_far = vec![polyline(spiral(5)), polyline([[0.0, 0.0], [1e30, 0.0]])];
    let error = easel.0.renderer_mut().update(handle, &too_far).unwrap_err();
    assert!(error.to_string().contains("1e20"), "{error}");
    assert!(before == easel.shoot(&flat()).image);
}
