//! Moving a grip, together with whatever has to stay joined to it.

use anyhow::{Result, ensure};
use loftsman::Bounds;
use loftsman::glam::{DAffine3, DMat3, DVec3};
use loftsman::scene::{CurveDefinition, Definition, Family, SurfaceDefinition, TrackDefinition};

use super::Document;
use super::lists::{is_joined, set_number, tangents_of};
use crate::overlay::{Grip, Role};

/// Points of two nets are one if they are within this share of the held net's size: files round them apart.
const SAME_POINT: f64 = 1e-5;
/// A Bézier joint is smooth if its handles are in line to within about this angle.
const IN_LINE: f64 = 1e-3;
/// A key stops short of its neighbour by this share of the time that was between them.
const KEY_GAP: f64 = 0.01;

/// A grip that is held. Positions are in its object's own space.
#[derive(Clone, Debug)]
pub struct Drag {
    pub object: usize,
    pub grip: Grip,
    pub start: DVec3,
    followers: Vec<Follower>,
    moves_both_tangents: bool,
    /// The times between which a track's key must stay.
    times: [f64; 2],
}

#[derive(Clone, Debug)]
struct Follower {
    object: usize,
    index: usize,
    start: DVec3,
    motion: Motion,
}

#[derive(Clone, Copy, Debug)]
enum Motion {
    /// By the same step, which this matrix takes into the follower's own space.
    Along(DMat3),
    /// Round a joint, to stay opposite the held handle and in proportion to it.
    Opposite { joint: DVec3 },
}

impl Drag {
    /// Takes hold of a grip. If it is to move `alone`, tangents break and patches part.
    pub fn new(document: &Document, transforms: &[DAffine3], object: usize, grip: Grip, alone: bool) -> Option<Self> {
        let definition = &document.scene().objects.get(object)?.definition;
        let mut drag = Self {
            object,
            grip,
            start: grip.position(definition)?,
            followers: Vec::new(),
            moves_both_tangents: !alone && is_joined(definition, grip.index),
            times: [f64::MIN, f64::MAX],
        };
        match definition {
            Definition::Track(track) => drag.times = room_for_key(track, grip.key(track).0),
            _ if alone || grip.role != Role::Point => {}
            Definition::Curve(curve) => drag.follow_along_curve(curve),
            Definition::Surface(surface) => drag.follow_across_seams(surface, document, transforms),
            _ => {}
        }
        Some(drag)
    }

    pub fn move_to(&self, document: &mut Document, position: DVec3) -> Result<()> {
        let definition = document.scene().objects.get(self.object).map(|object| &object.definition);
        // A key or a reload may come in the middle of a drag.
        ensure!(definition.and_then(|keys| self.grip.position(keys)).is_some(), "what was being dragged is gone");
        if matches!(definition, Some(Definition::Track(_))) || self.grip.role != Role::Point {
            return document.modify(self.object, |object, _| {
                match &mut object.definition {
                    Definition::Curve(curve) => self.move_handle(curve, position),
                    Definition::Track(track) => self.move_on_graph(track, position),
                    _ => {}
                }
                Ok(())
            });
        }
        document.move_point(self.object, self.grip.index, position)?;
        self.followers.iter().try_for_each(|follower| {
            let position = match follower.motion {
                // Points that were equal stay equal to the last bit.
                Motion::Along(matrix) if matrix == DMat3::IDENTITY && follower.start == self.start => position,
                Motion::Along(matrix) => follower.start + matrix * (position - self.start),
                Motion::Opposite { joint } => {
                    joint + (joint - position) * (joint.distance(follower.start) / joint.distance(self.start))
                }
            };
            document.move_point(follower.object, follower.index, position)
        })
    }

    fn move_handle(&self, curve: &mut CurveDefinition, position: DVec3) {
        let Some(lever) = self.grip.lever(curve) else { return };
        let tangent = (position - curve.points[self.grip.index].get()) / lever;
        match &mut curve.end_tangents {
            Some(ends) => ends[usize::from(self.grip.role == Role::Arriving)].set(tangent),
            None => tangents_of!(curve).change(self.grip, self.moves_both_tangents, |old| old.set(tangent)),
        }
    }

    fn move_on_graph(&self, track: &mut TrackDefinition, position: DVec3) {
        let (key, component) = self.grip.key(track);
        if self.grip.role == Role::Point {
            track.times[key] = position.x.clamp(self.times[0], self.times[1]);
            return set_number(&mut track.values[key], component, position.y);
        }
        let value = crate::overlay::numbers(track.values[key]).nth(component).unwrap_or_default();
        // A handle that is pulled past its key stands upright and does not turn over.
        let reach = self.start.x - track.times[key];
        let run = reach * ((position.x - track.times[key]) / reach).max(KEY_GAP);
        let slope = (position.y - value) / run;
        let grip = Grip { index: key, ..self.grip };
        tangents_of!(track).change(grip, self.moves_both_tangents, |old| set_number(old, component, slope));
    }

    /// The repeated end of a closed curve, and the handles of a smooth joint in a Bézier chain.
    fn follow_along_curve(&mut self, curve: &CurveDefinition) {
        let (object, index, last) = (self.object, self.grip.index, curve.points.len() - 1);
        let at = |index: usize| curve.points[index].get();
        let mut follow = |index, motion| self.followers.push(Follower { object, index, start: at(index), motion });
        let along = Motion::Along(DMat3::IDENTITY);
        let repeats_start = curve.is_closed() && last > 0 && at(0) == at(last);
        if repeats_start && (index == 0 || index == last) {
            follow(last - index, along);
        }
        let Some(degree) = curve.degree.filter(|&degree| curve.family == Family::Bezier && degree >= 3) else { return };
        let count = curve.points.len() - usize::from(repeats_start);
        let joint = (index + degree / 2) / degree * degree;
        if !curve.is_closed() && (joint == 0 || joint >= last) {
            return;
        }
        let [before, joint, after] = [joint + count - 1, joint, joint + 1].map(|index| index % count);
        let [arriving, leaving] = [at(joint) - at(before), at(after) - at(joint)].map(DVec3::try_normalize);
        if !arriving.zip(leaving).is_some_and(|(arriving, leaving)| arriving.distance(leaving) < IN_LINE) {
            return;
        }
        if index % count == joint {
            [before, after].into_iter().for_each(|handle| follow(handle, along));
        } else if index == before || index == after {
            follow(before + after - index, Motion::Opposite { joint: at(joint) });
        }
    }

    /// The points on the rim of any net that lie where the held one does.
    fn follow_across_seams(&mut self, held: &SurfaceDefinition, document: &Document, transforms: &[DAffine3]) {
        if !rim(held).any(|(index, _)| index == self.grip.index) {
            return;
        }
        let to_world = transforms[self.object];
        let place = to_world.transform_point3(self.start);
        let within = SAME_POINT * Bounds::of(held.points.iter().flatten()).transformed(&to_world).diagonal();
        for (object, (other, transform)) in document.scene().objects.iter().zip(transforms).enumerate() {
            let Definition::Surface(surface) = &other.definition else { continue };
            let is_alike = transform.matrix3 == to_world.matrix3;
            let matrix = if is_alike { DMat3::IDENTITY } else { transform.matrix3.inverse() * to_world.matrix3 };
            let joined = rim(surface).filter(|&(index, point)| {
                (object, index) != (self.object, self.grip.index)
                    && transform.transform_point3(point).distance(place) <= within
            });
            let motion = Motion::Along(matrix);
            self.followers.extend(joined.map(|(index, start)| Follower { object, index, start, motion }));
        }
    }
}

/// The points in the first and last rows and columns of a net, with their indices.
fn rim(surface: &SurfaceDefinition) -> impl Iterator<Item = (usize, DVec3)> {
    let (rows, columns) = (surface.points.len(), surface.points[0].len());
    let is_outer = |index: usize, count: usize| index == 0 || index + 1 == count;
    let points = surface.points.iter().flatten().map(|point| point.get()).enumerate();
    points.filter(move |(index, _)| is_outer(index / columns, rows) || is_outer(index % columns, columns))
}

fn room_for_key(track: &TrackDefinition, key: usize) -> [f64; 2] {
    let (times, time) = (&track.times, track.times[key]);
    let before = times[..key].last().copied().or(track.period.map(|period| times[times.len() - 1] - period));
    let after = times.get(key + 1).copied().or(track.period.map(|period| times[0] + period));
    let short_of = |neighbor: f64| neighbor + KEY_GAP * (time - neighbor);
    [before.map_or(f64::MIN, short_of).min(time), after.map_or(f64::MAX, short_of).max(time)]
}
