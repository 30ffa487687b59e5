//! Values that can be written in more than one form.

use std::borrow::Cow;
use std::fmt;

use glam::DVec4;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor, value::SeqAccessDeserializer};
use serde::{Serialize, Serializer};

use super::Point;
use crate::curve::PerPoint;
use crate::track::Kind;

/// What a track holds at a key, and what a rotation or a scale is set to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// One number.
    Number(f64),
    /// Two or three numbers.
    Vector(Point),
    /// A quaternion: x, y, z, w.
    Rotation([f64; 4]),
}

impl Value {
    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Number(_) => Kind::Number,
            Self::Vector(vector) if vector.is_flat() => Kind::Vector2,
            Self::Vector(_) => Kind::Vector3,
            Self::Rotation(_) => Kind::Rotation,
        }
    }

    /// The numbers, with zeros after the last.
    pub fn channels(self) -> DVec4 {
        match self {
            Self::Number(number) => DVec4::ZERO.with_x(number),
            Self::Vector(vector) => vector.get().extend(0.0),
            Self::Rotation(quaternion) => quaternion.into(),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl<P: Into<Point>> From<P> for Value {
    fn from(vector: P) -> Self {
        Self::Vector(vector.into())
    }
}

impl From<glam::DQuat> for Value {
    fn from(rotation: glam::DQuat) -> Self {
        Self::Rotation(rotation.to_array())
    }
}

/// The first four numbers of a list, and how many it has in all.
pub(super) fn short_list<'de, A: SeqAccess<'de>>(mut list: A) -> Result<([f64; 4], usize), A::Error> {
    let (mut numbers, mut count) = ([0.0; 4], 0);
    while let Some(number) = list.next_element()? {
        if let Some(slot) = numbers.get_mut(count) {
            *slot = number;
        }
        count += 1;
    }
    Ok((numbers, count))
}

/// A type that is written as a number or as a list. serde's `untagged` would lose the place and cause of a mistake.
trait NumberOrList: From<f64> {
    const EXPECTED: &str;
    fn from_list<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error>;
}

impl NumberOrList for Value {
    const EXPECTED: &str = "a number, a vector of 2 or 3 numbers, or a quaternion of 4";

    fn from_list<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error> {
        match short_list(list)? {
            ([x, y, ..], 2) => Ok([x, y].into()),
            ([x, y, z, _], 3) => Ok([x, y, z].into()),
            (quaternion, 4) => Ok(Self::Rotation(quaternion)),
            (_, count) => Err(de::Error::invalid_length(count, &Self::EXPECTED)),
        }
    }
}

impl NumberOrList for PerPoint {
    const EXPECTED: &str = "a number, or a list with one for each point";

    fn from_list<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Self::Each)
    }
}

struct EitherForm<T>(std::marker::PhantomData<T>);

impl<'de, T: NumberOrList> Visitor<'de> for EitherForm<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(T::EXPECTED)
    }

    fn visit_f64<E>(self, number: f64) -> Result<T, E> {
        Ok(number.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<T, E> {
        Ok((number as f64).into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<T, E> {
        Ok((number as f64).into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        T::from_list(list)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm(std::marker::PhantomData))
    }
}

impl<'de> Deserialize<'de> for PerPoint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm(std::marker::PhantomData))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => number.serialize(serializer),
            Self::Vector(vector) => vector.serialize(serializer),
            Self::Rotation(quaternion) => quaternion.serialize(serializer),
        }
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["number", "array"], "items": {"type": "number"}, "minItems": 2, "maxItems": 4})
    }
}

impl Serialize for PerPoint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::All(number) => number.serialize(serializer),
            Self::Each(numbers) => numbers.serialize(serializer),
        }
    }
}

impl JsonSchema for PerPoint {
    fn schema_name() -> Cow<'static, str> {
        "PerPoint".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["number", "array"], "items": {"type": "number"}})
    }
}
