//! Reads JSON a level at a time.
//!
//! serde's tagged enums buffer a whole object to find its tag, and forget where in it a mistake was. Here an object
//! is only split into keys and the text of their values. That is enough to look up `type` or `version` wherever it
//! stands, and to judge the keys. The text of each value then goes to serde_json, straight into its final type.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};
use serde_json::value::RawValue;
use serde_path_to_error::{Segment, Track};

use super::syntax;
use crate::scene::quoting::{excerpt, quote, without_position};
use crate::scene::{SceneCause, SceneError};

/// The text of one JSON value, known to be well formed.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct Node<'a>(#[serde(borrow)] &'a RawValue);

impl<'a> Node<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, SceneError> {
        serde_json::from_str(text).map_err(|error| syntax::explain(text, &error))
    }

    pub(super) fn text(self) -> &'a str {
        self.0.get()
    }

    /// Where the node starts in the text that it was parsed from.
    pub(super) fn offset_in(self, file: &str) -> usize {
        self.text().as_ptr().addr() - file.as_ptr().addr()
    }

    pub(super) fn members(self) -> Result<Members<'a>, SceneError> {
        serde_json::from_str(self.text()).map_err(|error| mismatch(&error))
    }

    pub(super) fn items(self) -> Result<Vec<Node<'a>>, SceneError> {
        serde_json::from_str(self.text()).map_err(|error| mismatch(&error))
    }
}

/// serde's complaint about a value, in the words of JSON instead of those of Rust.
fn mismatch(error: &serde_json::Error) -> SceneError {
    const LONGEST: usize = 400;
    let message = without_position(error);
    let unexpected = message.strip_prefix("invalid type: ").or(message.strip_prefix("invalid value: "));
    let parts =
        unexpected.map(|rest| ("", rest)).or(message.strip_prefix("invalid length ").map(|n| ("a list of ", n)));
    let Some((prefix, Some((found, expected)))) = parts.map(|(prefix, rest)| (prefix, rest.rsplit_once(", expected ")))
    else {
        return SceneError::invalid(match message.as_str() {
            "trailing characters" | "trailing comma" => "the list is too long".into(),
            "number out of range" => "numbers must be finite, but this is out of range".into(),
            _ => excerpt(&message, LONGEST),
        });
    };
    let plain = |words: &'_ str| match words {
        "f64" => "a number".to_owned(),
        "sequence" | "a sequence" => "a list".to_owned(),
        "map" => "an object".to_owned(),
        "a boolean" => "true or false".to_owned(),
        _ => excerpt(&words.replace("floating point", "number").replace("an array of length", "a list of"), 80),
    };
    SceneError::invalid(format!("expected {}, but found {prefix}{}", plain(expected), plain(found)))
}

impl de::Error for SceneError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::invalid(message.to_string())
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::from(SceneCause::unknown("key", key, known.iter().copied())).under(key)
    }

    fn missing_field(key: &'static str) -> Self {
        Self::invalid(format!("the key `{key}` is missing"))
    }
}

/// Hands a request on to serde_json, and keeps the path to any mistake.
macro_rules! delegate {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, SceneError> {
            let (mut json, mut track) = (serde_json::Deserializer::from_str(self.text()), Track::new());
            let result = serde_path_to_error::Deserializer::new(&mut json, &mut track).$method($($argument,)* visitor);
            result.map_err(|error| track.path().iter().rev().fold(mismatch(&error), inside))
        }
    )*};
}

fn inside(error: SceneError, segment: &Segment) -> SceneError {
    match segment {
        Segment::Seq { index } => error.at(*index),
        Segment::Map { key } => error.under(key),
        _ => error,
    }
}

impl<'de> Deserializer<'de> for Node<'de> {
    type Error = SceneError;

    /// An absent key never gets here, and `null` is no value for any.
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SceneError> {
        visitor.visit_some(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, SceneError> {
        self.members()?.unique()?.deserialize_any(visitor)
    }

    delegate! { deserialize_any() deserialize_tuple(length: usize) }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct seq
        tuple_struct map enum identifier ignored_any
    }
}

/// The keys of a JSON object, in order, each with the text of its value.
pub(super) struct Members<'a>(Vec<(Cow<'a, str>, Node<'a>)>);

impl<'a> Members<'a> {
    /// The value of a key; of a repeated one, the last.
    pub(super) fn get(&self, key: &str) -> Option<Node<'a>> {
        self.0.iter().rfind(|member| member.0 == key).map(|member| member.1)
    }

    /// Takes a key out, and returns its value.
    pub(super) fn remove(&mut self, key: &str) -> Option<Node<'a>> {
        self.0.iter().position(|member| member.0 == key).map(|index| self.0.remove(index).1)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|member| member.0.as_ref())
    }

    /// Moves the members with these keys to an object of their own.
    pub(super) fn split_off(&mut self, keys: &[&str]) -> Self {
        Self(self.0.extract_if(.., |member| keys.contains(&member.0.as_ref())).collect())
    }

    /// Fails if a key is repeated.
    pub(super) fn unique(self) -> Result<Self, SceneError> {
        let mut seen = HashSet::with_capacity(self.0.len());
        if let Some(key) = self.keys().find(|&key| !seen.insert(key)) {
            return Err(SceneError::invalid(format!("the key {} is given twice", quote(key))).under(key));
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Splitter)
    }
}

struct Splitter;

impl<'de> Visitor<'de> for Splitter {
    type Value = Members<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Members<'de>, A::Error> {
        #[derive(Deserialize)]
        struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

        let mut members = Vec::new();
        while let Some((Key(key), value)) = object.next_entry()? {
            members.push((key, value));
        }
        Ok(Members(members))
    }
}

impl<'de> Deserializer<'de> for Members<'de> {
    type Error = SceneError;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, SceneError> {
        self.0.reverse();
        visitor.visit_map(Unread(self))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// The members still to be read, the next one last.
struct Unread<'a>(Members<'a>);

impl<'de> MapAccess<'de> for Unread<'de> {
    type Error = SceneError;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, SceneError> {
        self.0.0.last().map(|(key, _)| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, SceneError> {
        let (key, value) = self.0.0.pop().ok_or_else(|| SceneError::invalid("a value has no key"))?;
        seed.deserialize(value).map_err(|error| error.under(&key))
    }
}

/// The keys that a struct's derived `Deserialize` knows.
pub(super) fn keys_of<'de, T: Deserialize<'de>>() -> &'static [&'static str] {
    let mut keys: &[&str] = &[];
    let _ = T::deserialize(KeyProbe(&mut keys));
    keys
}

struct KeyProbe<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for KeyProbe<'_> {
    type Error = de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom(""))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        *self.0 = keys;
        self.deserialize_any(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
