//! The built-in scene: an eight-metre long-keeled sloop, with the lines that a loftsman would draw on her.
//!
//! Lengths are in metres. x points forward, y up from the waterline, and z to starboard. Each side is one cubic
//! B-spline surface, with u from the stem aft and v from the sheer down, cut at the waterline to take two colours.

use anyhow::{Context, Result};
use loftsman::curve::{self, BSpline, Curve, Natural, NaturalEnds, Spacing};
use loftsman::glam::DVec3;
use loftsman::scene::{CurveDefinition, Definition, Ends, Family, Object, Scene, SurfaceDefinition, SurfaceKind};
use loftsman::style::Color;
use loftsman::surface::{Nurbs, Surface};

/// Control points: one column for each place along the hull, each running downwards.
type Grid = Vec<Vec<DVec3>>;

/// The table of offsets, from the sheer down: where each row of control points leaves the stem, then its heights and
/// its half-breadths. Every row ends on the plane of the transom. The third row's heights are solved for.
#[rustfmt::skip]
const OFFSETS: [(f64, [f64; 6], [f64; 6]); 8] = [
    (4.70, [ 1.18,  1.03,  0.75,  0.56,  0.66,  0.80], [0.00, 0.52, 1.26, 1.36, 1.04, 0.78]),
    (4.42, [ 0.80,  0.70,  0.51,  0.38,  0.48,  0.60], [0.00, 0.43, 1.20, 1.42, 1.07, 0.80]),
    (3.62, [ 0.00,  0.00,  0.00,  0.00,  0.00,  0.00], [0.00, 0.28, 1.02, 1.40, 0.88, 0.44]),
    (2.62, [-0.40, -0.41, -0.43, -0.42, -0.36, -0.28], [0.00, 0.14, 0.54, 0.78, 0.28, 0.04]),
    (1.90, [-0.70, -0.70, -0.69, -0.68, -0.67, -0.66], [0.00, 0.07, 0.18, 0.19, 0.07, 0.03]),
    (1.36, [-1.02, -1.03, -1.04, -1.05, -1.06, -1.07], [0.00, 0.08, 0.13, 0.12, 0.06, 0.03]),
    (0.92, [-1.25, -1.27, -1.30, -1.34, -1.37, -1.39], [0.00, 0.11, 0.17, 0.15, 0.07, 0.03]),
    (0.66, [-1.27, -1.28, -1.31, -1.35, -1.38, -1.40], [0.00, 0.00, 0.00, 0.00, 0.00, 0.00]),
];
/// How far each column stands from the stem towards the transom. These make x grow evenly with u.
const COLUMNS: [f64; 6] = [0.0, 1.0 / 9.0, 1.0 / 3.0, 2.0 / 3.0, 8.0 / 9.0, 1.0];
const KNOTS_DOWN: [f64; 12] = [0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0, 5.0, 5.0];
/// The v of the waterline.
const WATERLINE: f64 = 1.0;
/// The rise of the deck's middle control point over the sheer, as a share of the half-breadth.
const CAMBER: f64 = 0.22;
/// The radius of the rail round the deck.
const RAIL: f64 = 0.028;
/// How far a traced line may stray from the hull.
const ACCURACY: f64 = 2e-4;

const NIGHT: Color = Color::hex(0x12263a);
const IVORY: Color = Color::hex(0xfff6e0);
const OXIDE: Color = Color::hex(0xcf5136);
const TEAK: Color = Color::hex(0xd2a56d);
const MAHOGANY: Color = Color::hex(0x9a4f26);
const INK: Color = Color::hex(0x1b2f45);
const SEA: Color = Color::hex(0x2b9ac4);
const GOLD: Color = Color::hex(0xe8aa2c);

/// The scene that is shown when no file is named. It is made of plain objects, so it can be edited and saved.
pub fn scene() -> Scene {
    build().expect("the built-in offsets are sound")
}

fn build() -> Result<Scene> {
    let sections = sections()?;
    let side: Grid = sections.iter().map(|section| section.control_points().to_vec()).collect();
    let sheer: Vec<DVec3> = side.iter().map(|column| column[0]).collect();
    let starboard = [planking(&sections)?, lines(&Nurbs::new(&side).build()?)?, deck_lines(&sheer)?].concat();

    let mut objects = deck_and_transom(&side);
    for object in starboard {
        let name = object.name.clone().unwrap_or_default();
        objects.push(mirrored(object.clone()).named(format!("{name}, port")));
        objects.push(object.named(format!("{name}, starboard")));
    }
    objects.extend(rudder_and_tiller());

    let mut scene = Scene::new(objects);
    scene.background = Some(NIGHT.into());
    Ok(scene)
}

/// The point of the raked transom's plane at a height and a half-breadth.
fn on_transom(y: f64, z: f64) -> DVec3 {
    DVec3::new(-3.3 - 0.6 * y, y, z)
}

/// The columns of the table as curves, with the third point of each raised so that v = `WATERLINE` is level.
fn sections() -> Result<Vec<Curve>> {
    // The blending functions of the second, third and fourth points there.
    const SHARES: [f64; 3] = [1.0 / 4.0, 7.0 / 12.0, 1.0 / 6.0];
    let height = |row: usize, column: usize| match row {
        2 => -(SHARES[0] * OFFSETS[1].1[column] + SHARES[2] * OFFSETS[3].1[column]) / SHARES[1],
        _ => OFFSETS[row].1[column],
    };
    let point = |row: usize, column: usize| {
        let (stem, _, breadths) = OFFSETS[row];
        let x = stem + (on_transom(height(row, 5), 0.0).x - stem) * COLUMNS[column];
        DVec3::new(x, height(row, column), breadths[column])
    };
    let section =
        |column| Ok(BSpline::new((0..OFFSETS.len()).map(|row| point(row, column))).knots(KNOTS_DOWN).build()?);
    (0..COLUMNS.len()).map(section).collect()
}

/// The starboard side above and below the waterline. A triple knot there leaves a row of points that both can share.
fn planking(sections: &[Curve]) -> Result<Vec<Object>> {
    let cut = |section: &Curve| Ok(section.with_knot(WATERLINE)?.with_knot(WATERLINE)?.control_points().to_vec());
    let grid: Grid = sections.iter().map(cut).collect::<Result<_>>()?;
    Ok(vec![
        surface("topsides", IVORY, grid.iter().map(|column| column[..4].to_vec()).collect()),
        surface("bottom", OXIDE, grid.iter().map(|column| column[3..].to_vec()).collect()),
    ])
}

fn deck_and_transom(side: &Grid) -> Vec<Object> {
    let across = |edge: DVec3, middle: DVec3| vec![edge, middle, edge.with_z(-edge.z)];
    let stern = &side[side.len() - 1];
    let deck = side.iter().map(|column| across(column[0], crown(column[0])));
    let middle = |row: usize| if row == 0 { crown(stern[0]) } else { stern[row].with_z(0.0) };
    let transom = (0..stern.len()).map(|row| across(stern[row], middle(row)));
    let taffrail = CurveDefinition::new(Family::Bezier, across(stern[0], middle(0)).into_iter().map(tidy));
    let mut taffrail = painted(Object::new(taffrail).named("taffrail"), MAHOGANY);
    taffrail.style.radius = Some(RAIL);
    vec![surface("deck", TEAK, deck.collect()), surface("transom", MAHOGANY, transom.collect()), taffrail]
}

/// The deck's middle control point beside a point of the sheer. It leans aft as the transom does, to lie in its plane.
fn crown(sheer: DVec3) -> DVec3 {
    sheer.with_z(0.0) + on_transom(CAMBER * sheer.z, 0.0) - on_transom(0.0, 0.0)
}

/// The toe rail, and the seams of planks that are sprung to follow it.
fn deck_lines(sheer: &[DVec3]) -> Result<Vec<Object>> {
    const PLANKS: u8 = 8;
    let along = |name: String, color: Color, v: f64| {
        let across = |&edge: &DVec3| edge.lerp(crown(edge), v).lerp(crown(edge).lerp(edge.with_z(-edge.z), v), v);
        let mut line = CurveDefinition::new(Family::BSpline, sheer.iter().map(across).map(tidy));
        line.ends = Some(Ends::Clamped);
        painted(Object::new(line).named(name), color)
    };
    let mut rail = along("rail".into(), MAHOGANY, 0.0);
    rail.style.radius = Some(RAIL);
    let seam = |plank: u8| {
        let mut seam = along(format!("deck seam {plank}"), MAHOGANY, f64::from(plank) / f64::from(2 * PLANKS + 1));
        seam.style.width = Some(0.8);
        seam
    };
    Ok([rail].into_iter().chain((1..=PLANKS).map(seam)).collect())
}

fn rudder_and_tiller() -> Vec<Object> {
    // From the head down: a height, the blade's width aft of the sternpost, and its half-thickness.
    const BLADE: [[f64; 3]; 6] = [
        [1.1, 0.13, 0.04],
        [0.5, 0.15, 0.04],
        [0.0, 0.22, 0.04],
        [-0.35, 0.8, 0.04],
        [-1.15, 0.95, 0.04],
        [-1.38, 0.2, 0.03],
    ];
    let foil = |[y, width, half]: [f64; 3], cap: f64| {
        let at = |aft: f64, z: f64| on_transom(y, z * cap) - DVec3::X * (0.012 + aft * width);
        vec![at(1.0, 0.0), at(0.5, half), at(0.0, half), at(0.0, -half), at(0.5, -half), at(1.0, 0.0)]
    };
    let blade = [foil(BLADE[0], 0.0)].into_iter().chain(BLADE.map(|row| foil(row, 1.0))).chain([foil(BLADE[5], 0.0)]);
    let head = on_transom(1.04, 0.0) - DVec3::X * 0.07;
    let tiller = [[0.0, 0.0], [0.5, -0.03], [0.95, 0.16], [1.5, 0.12]].map(|[x, y]| tidy(head + DVec3::new(x, y, 0.0)));
    let mut tiller = painted(Object::new(CurveDefinition::new(Family::Bezier, tiller)).named("tiller"), MAHOGANY);
    tiller.style.radius = Some(0.026);
    vec![surface("rudder", TEAK, blade.collect()), tiller]
}

/// The three families of a lines plan: where upright planes across, level planes, and upright planes along cut a side.
fn lines(side: &Surface) -> Result<Vec<Object>> {
    let families: [(&str, Color, usize, Vec<f64>); 3] = [
        ("station", INK, 0, (-4..=6).map(|k| 0.65 * f64::from(k)).collect()),
        ("waterline", SEA, 1, vec![0.5, 0.25, 0.0, -0.25, -0.5, -0.75, -1.0]),
        ("buttock", GOLD, 2, vec![0.3, 0.6, 0.9]),
    ];
    let mut objects = Vec::new();
    for (family, color, axis, levels) in families {
        for (level, number) in levels.into_iter().zip(1..) {
            let mut line = CurveDefinition::new(Family::Natural, trace(side, axis, level)?);
            (line.spacing, line.ends) = (Some(Spacing::Chordal), Some(Ends::NotAKnot));
            let mut line = painted(Object::new(line).named(format!("{family} {number}")), color);
            line.style.width = Some(1.5);
            objects.push(line);
        }
    }
    Ok(objects)
}

/// Points for a spline along which one coordinate of the side equals `level`, as few as the accuracy allows.
///
/// A station crosses each line of constant v at most once, and the other lines cross each line of constant u at most
/// once. So one parameter is stepped along the line, and the other is found by halving.
fn trace(side: &Surface, axis: usize, level: f64) -> Result<Vec<DVec3>> {
    const SCAN: u8 = 32;
    let [length, depth] = side.domain().map(|range| *range.end());
    let point = |along: f64, across: f64| {
        let (u, v) = if axis == 0 { (across, along) } else { (along, across) };
        side.point(u * length, v * depth).unwrap_or_default()
    };
    let is_cut = |along: f64| point(along, 0.0)[axis] > level && point(along, 1.0)[axis] < level;
    let crossing = |along: f64| point(along, last_where(0.0, 1.0, |across| point(along, across)[axis] > level));

    let inside = (0..=SCAN).map(|k| f64::from(k) / f64::from(SCAN)).find(|&along| is_cut(along));
    let inside = inside.context("a line misses the hull")?;
    let [start, end] = [0.0, 1.0].map(|limit| last_where(inside, limit, is_cut));
    let mut nodes: Vec<(f64, DVec3)> =
        (0..=4).map(|k| start + (end - start) * f64::from(k) / 4.0).map(|s| (s, crossing(s))).collect();
    loop {
        let points: Vec<DVec3> = nodes.iter().map(|&(_, point)| tidy(point)).collect();
        let batten = Natural::through(&points).spacing(curve::Spacing::Chordal).ends(NaturalEnds::NotAKnot).build()?;
        let between = |pair: &[(f64, DVec3)], share: f64| {
            let along = pair[0].0 + share * (pair[1].0 - pair[0].0);
            (along, crossing(along))
        };
        let strays = |point: DVec3| batten.closest(point).point.distance(point) > ACCURACY;
        let unfair = nodes.windows(2).filter(|pair| [0.3, 0.7].into_iter().any(|share| strays(between(pair, share).1)));
        let more: Vec<_> = unfair.map(|pair| between(pair, 0.5)).collect();
        if more.is_empty() {
            return Ok(points);
        }
        nodes.extend(more);
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
}

/// The furthest value on the way from `inside` to `outside` at which a condition still holds.
fn last_where(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = inside.midpoint(outside);
        *if holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    inside
}

/// A B-spline surface with the default degrees and clamped, even knots.
fn surface(name: &str, color: Color, grid: Grid) -> Object {
    let grid = grid.into_iter().map(|column| column.into_iter().map(tidy));
    painted(Object::new(SurfaceDefinition::new(SurfaceKind::Nurbs, grid)).named(name), color)
}

fn painted(mut object: Object, color: Color) -> Object {
    object.style.color = Some(color.into());
    object
}

/// The same on the port side.
fn mirrored(mut object: Object) -> Object {
    let points: Vec<_> = match &mut object.definition {
        Definition::Curve(curve) => curve.points.iter_mut().collect(),
        Definition::Surface(surface) => {
            // Reversing u as well keeps the normals on the same side of the planking.
            surface.points.reverse();
            surface.points.iter_mut().flatten().collect()
        }
        _ => Vec::new(),
    };
    points.into_iter().for_each(|point| point.set(tidy(point.get() * DVec3::new(1.0, 1.0, -1.0))));
    object
}

/// Rounds to a hundredth of a millimetre, so that a saved scene is easy to read.
fn tidy(point: DVec3) -> DVec3 {
    (point * 1e5).round() / 1e5 + 0.0
}

#[cfg(test)]
mod tests {
    use loftsman::scene::Shape;
    use loftsman::surface::Mesh;

    use super::*;

    #[test]
    fn the_boat_is_watertight_and_can_be_saved() {
        let scene = scene();
        assert_eq!(Scene::from_json(&scene.to_json().unwrap()).unwrap(), scene);
        let shapes = scene.build().unwrap();
        let patches =
            shapes.iter().flat_map(|shape| if let Shape::Surface(surface) = shape { surface.patches() } else { &[] });
        let mesh = Mesh::new(patches, 5e-3).unwrap();
        // The hull and the rudder are two bodies, each with an Euler characteristic of 2.
        assert!(mesh.is_closed() && mesh.positions().len() - mesh.triangles().len() / 2 == 4);
    }

    #[test]
    fn the_paint_meets_at_a_level_waterline() {
        assert!(sections().unwrap().iter().all(|section| section.point(WATERLINE).y.abs() < 1e-15));
    }
}
