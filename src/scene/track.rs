//! The keys of an animation track.

use glam::DVec4;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::curve::require_tangents;
use super::curve_build::optional;
use super::error::{given, require_applicable};
use super::{Keyword, SceneError, Value};
use crate::curve::PerPoint;
use crate::track::{Interpolation, Keys, Kind, Track};

/// A number, a vector or a rotation that changes with time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TrackDefinition {
    /// How the track passes from key to key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interpolation: Option<Interpolation>,
    /// The time after which the track repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<f64>,
    /// The time of each key.
    pub times: Vec<f64>,
    /// The value at each key: all numbers, all vectors or all quaternions.
    pub values: Vec<Value>,
    /// For `hermite`: the rate of change at each key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangents: Option<Vec<Value>>,
    /// For `hermite`: the rate of change on arriving at each key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangents_in: Option<Vec<Value>>,
    /// For `hermite`: the rate of change on leaving each key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangents_out: Option<Vec<Value>>,
    /// For `kochanek-bartels`: shortens the tangents.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension: Option<PerPoint>,
    /// For `kochanek-bartels`: parts the arriving tangent from the leaving one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub continuity: Option<PerPoint>,
    /// For `kochanek-bartels`: leans the tangents towards the key before or after.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bias: Option<PerPoint>,
}

impl TrackDefinition {
    /// A track with only its keys given.
    pub fn new(times: impl Into<Vec<f64>>, values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self { times: times.into(), values: values.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub(super) fn validate(&self) -> Result<(), SceneError> {
        let interpolation = self.interpolation.unwrap_or_default();
        let subject = format_args!("a `{}` track", interpolation.name());
        let hermite = interpolation == Interpolation::Hermite;
        require_applicable(given!(self, tangents, tangents_in, tangents_out), |_| hermite, subject)?;
        let shaped = interpolation == Interpolation::KochanekBartels;
        require_applicable(given!(self, tension, continuity, bias), |_| shaped, subject)?;
        if hermite {
            require_tangents([&self.tangents, &self.tangents_in, &self.tangents_out])?;
        }
        Ok(())
    }

    pub(super) fn build(&self) -> Result<Track, SceneError> {
        let kind = self.kind();
        let list = |key, values: &Option<Vec<Value>>| channels(key, values.as_deref().unwrap_or_default(), kind);
        let mut keys = Keys::new(self.times.iter().copied(), channels("values", &self.values, kind)?).kind(kind);
        if self.tangents.is_some() {
            keys = keys.tangents(list("tangents", &self.tangents)?);
        } else if self.tangents_in.is_some() {
            keys = keys
                .broken_tangents(list("tangents_in", &self.tangents_in)?, list("tangents_out", &self.tangents_out)?);
        }
        keys = optional!(keys, self, period, tension, continuity, bias, interpolation);
        Ok(keys.build()?)
    }

    /// That of the first value; among vectors, three numbers if any has three.
    fn kind(&self) -> Kind {
        let tangents = [&self.tangents, &self.tangents_in, &self.tangents_out].into_iter().flatten().flatten();
        let leaves_plane = || self.values.iter().chain(tangents).any(|value| value.kind() == Kind::Vector3);
        match self.values.first().map_or(Kind::Number, |value| value.kind()) {
            Kind::Vector2 if leaves_plane() => Kind::Vector3,
            kind => kind,
        }
    }
}

fn channels(key: &str, values: &[Value], kind: Kind) -> Result<Vec<DVec4>, SceneError> {
    let noun = |kind| match kind {
        Kind::Number => "a number",
        Kind::Rotation => "a quaternion",
        _ => "a vector",
    };
    if let Some(index) = values.iter().position(|value| noun(value.kind()) != noun(kind)) {
        let message = format!("is {}, but the first value is {}", noun(values[index].kind()), noun(kind));
        return Err(SceneError::invalid(message).at(index).under(key));
    }
    Ok(values.iter().map(|value| value.channels()).collect())
}
