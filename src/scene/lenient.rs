//! Values that programs and people write in a second way, which can mean only one thing.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Unexpected, Visitor};

/// A count, which may be written as `2.0`.
struct Whole(u32);

pub(super) fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    Whole::deserialize(deserializer).map(|Whole(version)| Some(version))
}

pub(crate) fn whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    Whole::deserialize(deserializer).map(|Whole(number)| number as usize)
}

pub(crate) fn optional_whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<usize>, D::Error> {
    Option::deserialize(deserializer).map(|number| number.map(|Whole(number)| number as usize))
}

/// For a key that may be absent, but not `null`.
pub(super) fn count<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<usize>, D::Error> {
    whole(deserializer).map(Some)
}

pub(super) fn counts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<[usize; 2]>, D::Error> {
    deserializer.deserialize_any(WholePairVisitor).map(|pair| Some(pair.map(|count| count as usize)))
}

pub(super) fn formula<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    deserializer.deserialize_any(FormulaVisitor)
}

pub(super) fn optional_formula<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    formula(deserializer).map(Some)
}

/// The parts of a visitor that say what it wants, and that treat an integer as any other number.
macro_rules! expects_a_number {
    ($value:ty, $words:literal) => {
        type Value = $value;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str($words)
        }

        fn visit_i64<E: de::Error>(self, number: i64) -> Result<$value, E> {
            self.visit_f64(number as f64)
        }

        fn visit_u64<E: de::Error>(self, number: u64) -> Result<$value, E> {
            self.visit_f64(number as f64)
        }
    };
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WholeVisitor)
    }
}

struct WholeVisitor;

impl Visitor<'_> for WholeVisitor {
    expects_a_number!(Whole, "a whole number from 0 to 4294967295");

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Whole, E> {
        let whole = number as u32;
        if f64::from(whole) == number {
            Ok(Whole(whole))
        } else {
            Err(E::invalid_value(Unexpected::Other(&format!("number `{number}`")), &self))
        }
    }
}

/// A count for each of u and v, or one for both.
struct WholePairVisitor;

impl<'de> Visitor<'de> for WholePairVisitor {
    expects_a_number!([u32; 2], "a whole number, or a list of 2");

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<[u32; 2], E> {
        WholeVisitor.visit_f64(number).map(|Whole(both)| [both; 2])
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<[u32; 2], A::Error> {
        match Vec::deserialize(de::value::SeqAccessDeserializer::new(list))?[..] {
            [Whole(u), Whole(v)] => Ok([u, v]),
            ref other => Err(de::Error::invalid_length(other.len(), &self)),
        }
    }
}

/// A formula, which may be a bare number.
struct FormulaVisitor;

impl Visitor<'_> for FormulaVisitor {
    expects_a_number!(String, "a formula in quotes, or a number");

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }
}
