//! The types that a track can hold.

use glam::{DQuat, DVec2, DVec3, DVec4, Quat, Vec2, Vec3, Vec4};

/// What a track's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One number.
    Number,
    /// Two numbers.
    Vector2,
    /// Three numbers.
    Vector3,
    /// Four numbers, such as a colour.
    Vector4,
    /// A unit quaternion: x, y, z, w.
    Rotation,
}

impl Kind {
    /// How many numbers a value has.
    pub fn dimensions(self) -> usize {
        match self {
            Self::Number => 1,
            Self::Vector2 => 2,
            Self::Vector3 => 3,
            Self::Vector4 | Self::Rotation => 4,
        }
    }
}

mod sealed {
    pub trait Sealed {}
}

/// A type that a track can hold, as up to four channels: a number, a vector or a quaternion, in `f32` or `f64`.
///
/// The trait is sealed. Animate a type of your own through the vector that has as many numbers.
pub trait Animatable: Copy + sealed::Sealed {
    /// How many channels there are, and whether they are a rotation.
    const KIND: Kind;

    /// The channels, with zeros after the last.
    fn to_channels(self) -> DVec4;

    /// The value that has these channels.
    fn from_channels(channels: DVec4) -> Self;
}

macro_rules! animatable {
    ($($value:ty: $kind:ident, $to:expr, $from:expr;)*) => {$(
        impl sealed::Sealed for $value {}

        impl Animatable for $value {
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn to_channels(self) -> DVec4 {
                let convert: fn(Self) -> DVec4 = $to;
                convert(self)
            }

            #[inline]
            fn from_channels(channels: DVec4) -> Self {
                let convert: fn(DVec4) -> Self = $from;
                convert(channels)
            }
        }
    )*};
}

animatable! {
    f64: Number, |x| DVec4::ZERO.with_x(x), |channels| channels.x;
    f32: Number, |x| f64::from(x).to_channels(), |channels| channels.x as f32;
    DVec2: Vector2, |vector| vector.extend(0.0).extend(0.0), |channels| channels.truncate().truncate();
    Vec2: Vector2, |vector| vector.as_dvec2().to_channels(), |channels| DVec2::from_channels(channels).as_vec2();
    DVec3: Vector3, |vector| vector.extend(0.0), DVec4::truncate;
    Vec3: Vector3, |vector| vector.as_dvec3().to_channels(), |channels| channels.truncate().as_vec3();
    DVec4: Vector4, |vector| vector, |channels| channels;
    Vec4: Vector4, |vector| vector.as_dvec4(), |channels| channels.as_vec4();
    DQuat: Rotation, DVec4::from, DQuat::from_vec4;
    Quat: Rotation, |rotation| rotation.as_dquat().into(), |channels| DQuat::from_vec4(channels).as_quat();
}
