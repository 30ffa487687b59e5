//! The lists that run beside an object's points: tangents, times and values.

use loftsman::curve::PerPoint;
use loftsman::scene::{Definition, Value};

use crate::overlay::{Grip, Role, numbers};

/// Tangents in either of their spellings: `tangents`, or `tangents_in` and `tangents_out`.
pub struct Tangents<'a, T>(pub [&'a mut Option<Vec<T>>; 3]);

/// The [`Tangents`] of a curve's or a track's definition.
macro_rules! tangents_of {
    ($keys:expr) => {
        super::lists::Tangents([&mut $keys.tangents, &mut $keys.tangents_in, &mut $keys.tangents_out])
    };
}
pub(super) use tangents_of;

impl<'a, T: Copy + PartialEq> Tangents<'a, T> {
    pub fn lists(self) -> impl Iterator<Item = &'a mut Vec<T>> {
        self.0.into_iter().flatten()
    }

    /// Changes the tangent on one side of a point, and with `joined` the other side's too.
    pub fn change(self, Grip { index, role }: Grip, joined: bool, change: impl Fn(&mut T)) {
        let [both, arriving, leaving] = self.0;
        if !joined && let Some(both) = both.take() {
            (*arriving, *leaving) = (Some(both.clone()), Some(both));
        }
        let sides = [(both, true), (arriving, role == Role::Arriving), (leaving, role == Role::Leaving)];
        for (list, is_held) in sides {
            list.iter_mut().filter(|_| joined || is_held).for_each(|list| change(&mut list[index]));
        }
    }

    /// Makes a point's arriving tangent its leaving one, and returns to one list if that was the last to differ.
    fn join(self, index: usize) {
        let [both, arriving, leaving] = self.0;
        if let (Some(arriving), Some(leaving)) = (arriving.as_mut(), leaving.as_ref()) {
            arriving[index] = leaving[index];
        }
        if arriving.is_some() && arriving == leaving {
            (*both, *arriving) = (leaving.take(), None);
        }
    }
}

/// Whether a point's two tangents are the same.
pub fn is_joined(definition: &Definition, index: usize) -> bool {
    fn agree<T: PartialEq>(arriving: &Option<Vec<T>>, leaving: &Option<Vec<T>>, index: usize) -> bool {
        arriving.as_ref().map(|list| list.get(index)) == leaving.as_ref().map(|list| list.get(index))
    }
    match definition {
        Definition::Curve(curve) => agree(&curve.tangents_in, &curve.tangents_out, index),
        Definition::Track(track) => agree(&track.tangents_in, &track.tangents_out, Grip::point(index).key(track).0),
        _ => true,
    }
}

/// Gives a point the same tangent on both sides.
pub fn join(definition: &mut Definition, index: usize) {
    match definition {
        Definition::Curve(curve) => tangents_of!(curve).join(index),
        Definition::Track(track) => {
            let (key, _) = Grip::point(index).key(track);
            tangents_of!(track).join(key);
        }
        _ => {}
    }
}

/// A value of the same kind as `like`, made of these numbers.
pub fn value_like(like: Value, [x, y, z, w]: [f64; 4]) -> Value {
    match like {
        Value::Vector(vector) if vector.is_flat() => [x, y].into(),
        Value::Vector(_) => [x, y, z].into(),
        Value::Rotation(_) => Value::Rotation([x, y, z, w]),
        _ => x.into(),
    }
}

pub fn set_number(value: &mut Value, component: usize, number: f64) {
    let mut all = [0.0; 4];
    all.iter_mut().zip(numbers(*value)).for_each(|(slot, old)| *slot = old);
    all[component] = number;
    *value = value_like(*value, all);
}

/// Adds a time at an index: halfway between its neighbours, or one step beyond an end.
pub fn insert_time(times: &mut Vec<f64>, at: usize) {
    let time = match (&times[..at], &times[at..]) {
        ([.., before], [after, ..]) => before.midpoint(*after),
        ([.., far, near], []) | ([], [near, far, ..]) => 2.0 * near - far,
        ([only], []) => only + 1.0,
        ([], after) => after.first().map_or(0.0, |only| only - 1.0),
    };
    times.insert(at, time);
}

/// Sets a tension, a continuity or a bias at one point, or with no point at all `count` of them.
pub fn set_per_point(key: &mut Option<PerPoint>, point: Option<usize>, count: usize, number: f64) {
    let Some(point) = point else { return *key = Some(PerPoint::All(number)) };
    let mut each = match key.take() {
        Some(PerPoint::Each(each)) => each,
        Some(PerPoint::All(all)) => vec![all; count],
        None => vec![0.0; count],
    };
    each[point] = number;
    *key = Some(PerPoint::Each(each));
}
