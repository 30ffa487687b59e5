//! The ways from one key to the next.

/// How a track passes from one key to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// Holds each key's value until the next key's time.
    Step,
    /// Takes the nearest key's value; halfway between two, the earlier one's.
    Nearest,
    /// Moves at a constant rate. Rotations turn the short way, at a constant angular speed.
    Linear,
    /// Follows the linear path, starting and stopping at rest: 3t² − 2t³.
    Ease,
    /// Cubics with the tangents given, per unit of time.
    Hermite,
    /// Cubics whose slope at each key is that of the parabola through it and its neighbours.
    #[default]
    CatmullRom,
    /// Catmull-Rom shaped by tension, continuity and bias.
    KochanekBartels,
    /// Cubics with a continuous second derivative.
    Natural,
    /// Cubics that never overshoot: each coordinate stays between the keys on either side.
    Monotone,
    /// Every third key is passed through, and the two between are handles in the plane of time and value.
    Bezier,
    /// The keys are the control points of a cubic B-spline in the plane of time and value.
    BSpline,
}
