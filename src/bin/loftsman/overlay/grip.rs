//! What can be taken hold of: control points, track keys and tangent handles, in their object's own space.
//!
//! An object's points are counted in one run: a surface's row by row, a track's one component after another.

use loftsman::curve::Spacing;
use loftsman::glam::{DVec3, DVec4};
use loftsman::scene::{CurveDefinition, Definition, TrackDefinition, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Point,
    /// The handle of the tangent with which the curve reaches the point.
    Arriving,
    /// The handle of the tangent with which it goes on.
    Leaving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grip {
    pub index: usize,
    pub role: Role,
}

impl Grip {
    pub fn point(index: usize) -> Self {
        Self { index, role: Role::Point }
    }

    /// A point and the two handles that it may have.
    pub fn all_at(index: usize) -> [Self; 3] {
        [Role::Point, Role::Arriving, Role::Leaving].map(|role| Self { index, role })
    }

    /// Where the grip is, if the object has it. A handle is at the Bézier point that its tangent stands for.
    pub fn position(self, definition: &Definition) -> Option<DVec3> {
        match (definition, self.role) {
            (Definition::Curve(curve), Role::Point) => curve.points.get(self.index).map(|point| point.get()),
            (Definition::Curve(curve), _) => {
                Some(curve.points.get(self.index)?.get() + self.tangent(curve)? * self.lever(curve)?)
            }
            (Definition::Surface(surface), Role::Point) => {
                let columns = surface.points.first()?.len();
                surface.points.get(self.index.checked_div(columns)?)?.get(self.index % columns).map(|point| point.get())
            }
            (Definition::Track(track), _) => self.on_graph(track),
            _ => None,
        }
    }

    /// The tangent that a handle shows.
    fn tangent(self, curve: &CurveDefinition) -> Option<DVec3> {
        let leaves = self.role == Role::Leaving;
        let tangent = match curve.end_tangents {
            Some([first, _]) if leaves && self.index == 0 => first,
            Some([_, last]) if !leaves && self.index + 1 == curve.points.len() => last,
            _ => {
                let own = if leaves { &curve.tangents_out } else { &curve.tangents_in };
                *own.as_ref().or(curve.tangents.as_ref())?.get(self.index)?
            }
        };
        Some(tangent.get())
    }

    /// A handle's offset from its point for each unit of tangent: a third of the parameter step, signed.
    pub fn lever(self, curve: &CurveDefinition) -> Option<f64> {
        let count = curve.points.len();
        let (span, sign) = if self.role == Role::Leaving { (self.index, 1.0) } else { (self.index + count - 1, -1.0) };
        let span = span.checked_rem(count).filter(|span| span + 1 < count || curve.is_closed())?;
        let chord = curve.points[span].get().distance(curve.points[(span + 1) % count].get());
        let step = match (&curve.times, curve.spacing) {
            (Some(times), _) => times.get(span + 1)? - times[span],
            (None, Some(Spacing::Chordal)) => chord,
            (None, Some(Spacing::Centripetal)) => chord.sqrt(),
            (None, _) => 1.0,
        };
        (step > 0.0).then_some(sign * step / 3.0)
    }

    /// The key, and the component of its value, that a track's grip belongs to.
    pub fn key(self, track: &TrackDefinition) -> (usize, usize) {
        let keys = track.times.len().max(1);
        (self.index % keys, self.index / keys)
    }

    fn on_graph(self, track: &TrackDefinition) -> Option<DVec3> {
        let (key, component) = self.key(track);
        let number = |values: &[Value]| numbers(*values.get(key)?).nth(component);
        let point = DVec3::new(*track.times.get(key)?, number(&track.values)?, 0.0);
        let (neighbor, own) = match self.role {
            Role::Point => return Some(point),
            Role::Arriving => (key.checked_sub(1)?, &track.tangents_in),
            Role::Leaving => (key + 1, &track.tangents_out),
        };
        let slope = number(own.as_ref().or(track.tangents.as_ref())?)?;
        Some(point + DVec3::new(1.0, slope, 0.0) * (track.times.get(neighbor)? - point.x) / 3.0)
    }
}

pub fn point_count(definition: &Definition) -> usize {
    match definition {
        Definition::Curve(curve) => curve.points.len(),
        Definition::Surface(surface) => surface.points.iter().map(Vec::len).sum(),
        Definition::Track(track) => track.values.len() * track.values.first().map_or(0, |&key| numbers(key).count()),
        _ => 0,
    }
}

/// The numbers that a track's value is written with.
pub fn numbers(value: Value) -> impl Iterator<Item = f64> {
    let (padded, count) = match value {
        Value::Number(number) => (DVec4::X * number, 1),
        Value::Vector(vector) => (vector.get().extend(0.0), if vector.is_flat() { 2 } else { 3 }),
        Value::Rotation(quaternion) => (quaternion.into(), 4),
        _ => (DVec4::ZERO, 0),
    };
    padded.to_array().into_iter().take(count)
}
