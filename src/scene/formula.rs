//! The keys of curves that are given by formulas.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::error::require;
use super::{Point, SceneError, Shape, lenient};
use crate::Bounds;
use crate::formula::{Explicit, Implicit, Method, Parametric, SpaceCurve};

/// The graph of y = f(x).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExplicitDefinition {
    /// A formula in x.
    #[serde(deserialize_with = "lenient::formula")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub y: String,
    /// The first and last x.
    pub range: [f64; 2],
}

impl ExplicitDefinition {
    /// The graph of a formula over a range of x.
    pub fn new(y: impl Into<String>, range: [f64; 2]) -> Self {
        Self { y: y.into(), range }
    }

    pub(super) fn builder(&self) -> Explicit {
        Explicit::new(&self.y, self.range[0]..=self.range[1])
    }

    pub(super) fn build(&self) -> Result<Shape, SceneError> {
        Ok(Shape::Pieces(self.builder().build()?))
    }
}

/// A curve with a formula for each coordinate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ParametricDefinition {
    /// A formula in t.
    #[serde(deserialize_with = "lenient::formula")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub x: String,
    /// A formula in t.
    #[serde(deserialize_with = "lenient::formula")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub y: String,
    /// A formula in t. Without it the curve is flat.
    #[serde(default, deserialize_with = "lenient::optional_formula", skip_serializing_if = "Option::is_none")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub z: Option<String>,
    /// The first and last t.
    pub range: [f64; 2],
}

impl ParametricDefinition {
    /// A flat curve over a range of t.
    pub fn new(x: impl Into<String>, y: impl Into<String>, range: [f64; 2]) -> Self {
        Self { x: x.into(), y: y.into(), z: None, range }
    }

    pub(super) fn builder(&self) -> Parametric {
        Parametric::new([&self.x, &self.y, self.z.as_deref().unwrap_or("0")], self.range[0]..=self.range[1])
    }

    pub(super) fn build(&self) -> Result<Shape, SceneError> {
        Ok(Shape::Pieces(self.builder().build()?))
    }
}

/// The plane curve f(x, y) = 0, or the space curve f(x, y, z) = g(x, y, z) = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ImplicitDefinition {
    /// A formula or an equation.
    #[serde(deserialize_with = "lenient::formula")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub f: String,
    /// A second formula or equation, for a space curve.
    #[serde(default, deserialize_with = "lenient::optional_formula", skip_serializing_if = "Option::is_none")]
    #[schemars(extend("type" = ["string", "number"]))]
    pub g: Option<String>,
    /// The least and greatest corners of the box to search.
    pub bounds: [Point; 2],
    /// How the curve is traced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
}

impl ImplicitDefinition {
    /// A plane curve within a box.
    pub fn new(f: impl Into<String>, bounds: [impl Into<Point>; 2]) -> Self {
        Self { f: f.into(), g: None, bounds: bounds.map(Into::into), method: None }
    }

    pub(super) fn validate(&self) -> Result<(), SceneError> {
        let chains_in_space = self.g.is_some() && self.method == Some(Method::Chain);
        require(!chains_in_space, "method", || "`chain` traces only plane curves, and `g` makes a space curve".into())
    }

    pub(super) fn build(&self) -> Result<Shape, SceneError> {
        let bounds = Bounds { min: self.bounds[0].get(), max: self.bounds[1].get() };
        Ok(match &self.g {
            None => Shape::Implicit { curve: Implicit::new(&self.f, bounds)?, method: self.method.unwrap_or_default() },
            Some(g) => Shape::Pieces(SpaceCurve::new(&self.f, g, bounds)?.trace()?),
        })
    }
}
