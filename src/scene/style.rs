//! The keys that say how an object looks.

use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::error::{exclusive, given, require, require_applicable, require_positive};
use super::quoting::quote;
use super::{SceneError, lenient};
use crate::style::{Cap, Color, Join, Shading, Style};

/// A colour, with the CSS text that it was written as.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct CssColor {
    text: Box<str>,
    color: Color,
}

impl CssColor {
    /// The colour.
    pub fn get(&self) -> Color {
        self.color
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl FromStr for CssColor {
    type Err = SceneError;

    fn from_str(text: &str) -> Result<Self, SceneError> {
        let channels = csscolorparser::parse(text).map(|color| color.to_array()).ok();
        let channels = channels.filter(|channels| channels.iter().all(|channel| !channel.is_nan()));
        let [r, g, b, a] = channels.ok_or_else(|| not_a_color(text))?.map(|channel| channel.clamp(0.0, 1.0));
        Ok(Self { text: text.into(), color: Color { r, g, b, a } })
    }
}

fn not_a_color(text: &str) -> SceneError {
    if !text.is_empty() && text.chars().all(|letter| letter.is_alphabetic() || letter == ' ') {
        let names = csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str());
        return super::SceneCause::unknown("colour", text, names.chain(["transparent"])).into();
    }
    SceneError::invalid(format!("{} is not a CSS colour such as `teal`, `#1d6fa5` or `rgb(0 128 128)`", quote(text)))
}

impl TryFrom<String> for CssColor {
    type Error = SceneError;

    fn try_from(text: String) -> Result<Self, SceneError> {
        text.parse()
    }
}

impl From<CssColor> for String {
    fn from(color: CssColor) -> Self {
        color.text.into()
    }
}

/// Spells the colour in hexadecimal, which rounds it to eight bits a channel.
impl From<Color> for CssColor {
    fn from(Color { r, g, b, a }: Color) -> Self {
        let [r, g, b, a] = csscolorparser::Color::new(r, g, b, a).to_rgba8();
        let rounded = csscolorparser::Color::from_rgba8(r, g, b, a);
        let [r, g, b, a] = rounded.to_array();
        Self { text: rounded.to_css_hex().to_string().into(), color: Color { r, g, b, a } }
    }
}

/// What an object is drawn as, which decides the style keys that apply to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drawn {
    Line,
    Region,
    Surface,
}

impl Drawn {
    pub(super) fn takes(self, key: &str) -> bool {
        match key {
            "color" | "opacity" | "controls" => true,
            "shading" | "wireframe" | "iso_curves" => self == Self::Surface,
            "fill" => self == Self::Region,
            "gradient" | "width" | "cap" | "join" | "dash" | "radius" | "on_top" => self != Self::Surface,
            _ => false,
        }
    }
}

/// How an object looks. What is left out has a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ObjectStyle {
    /// The colour of a line or a surface.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<CssColor>,
    /// Two or more colours spread along a curve, in place of `color`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gradient: Option<Vec<CssColor>>,
    /// From 0, unseen, to 1, solid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opacity: Option<f64>,
    /// A line's width in pixels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// The shape of a line's ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cap: Option<Cap>,
    /// The shape of a line's corners.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub join: Option<Join>,
    /// Lengths drawn and skipped in turn, in model units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dash: Option<Vec<f64>>,
    /// Draws a curve as a lit tube of this radius, in model units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// Draws a line in front of everything else.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_top: Option<bool>,
    /// Fills the region where an implicit plane curve's formula is negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fill: Option<CssColor>,
    /// How a surface is coloured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shading: Option<Shading>,
    /// Draws the edges of a surface's triangles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wireframe: Option<bool>,
    /// How many curves of constant u, and of constant v, to draw on each patch.
    #[serde(default, deserialize_with = "lenient::count", skip_serializing_if = "Option::is_none")]
    pub iso_curves: Option<usize>,
    /// Shows the control points and their polygon or net.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub controls: Option<bool>,
}

impl ObjectStyle {
    /// The most iso-curves that a patch may ask for each way.
    const MAX_ISO_CURVES: usize = 1000;
    /// The widest line, in pixels.
    pub(crate) const MAX_WIDTH: f64 = 1e5;

    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The style to draw with: these keys, and defaults for the rest.
    pub(super) fn resolve(&self, default_color: Color) -> Style {
        let default = Style::new(self.color.as_ref().map_or(default_color, CssColor::get));
        Style {
            gradient: self.gradient.iter().flatten().map(CssColor::get).collect(),
            opacity: self.opacity.map_or(default.opacity, |opacity| opacity as f32),
            width: self.width.map_or(default.width, |width| width as f32),
            cap: self.cap.unwrap_or(default.cap),
            join: self.join.unwrap_or(default.join),
            dash: self.dash.clone().unwrap_or_default(),
            radius: self.radius,
            on_top: self.on_top.unwrap_or(default.on_top),
            fill: self.fill.as_ref().map(CssColor::get),
            shading: self.shading.unwrap_or(default.shading),
            wireframe: self.wireframe.unwrap_or(default.wireframe),
            ..default
        }
    }

    pub(super) fn validate(&self, drawn: Drawn) -> Result<(), SceneError> {
        let given =
            given!(self, gradient, width, cap, join, dash, radius, on_top, fill, shading, wireframe, iso_curves);
        let subject = match drawn {
            Drawn::Line | Drawn::Region => "this kind of curve",
            Drawn::Surface => "a surface",
        };
        require_applicable(given, |key| drawn.takes(key), subject)?;
        exclusive(("color", self.color.is_some()), ("gradient", self.gradient.is_some()))?;
        let stops = self.gradient.as_ref().map_or(2, Vec::len);
        require(stops >= 2, "gradient", || format!("a gradient needs at least 2 colours, but has {stops}"))?;
        let opacity = self.opacity.unwrap_or(1.0);
        require((0.0..=1.0).contains(&opacity), "opacity", || format!("must be from 0 to 1, but is {opacity}"))?;
        let (width, most) = (self.width.unwrap_or(1.0), Self::MAX_WIDTH);
        require((0.0..=most).contains(&width), "width", || format!("must be from 0 to {most}, but is {width:?}"))?;
        require_positive("radius", self.radius)?;
        let (count, most) = (self.iso_curves.unwrap_or(0), Self::MAX_ISO_CURVES);
        require(count <= most, "iso_curves", || format!("must be at most {most}, but is {count}"))?;
        validate_dash(self.dash.as_deref().unwrap_or_default()).map_err(|error| error.under("dash"))
    }
}

fn validate_dash(lengths: &[f64]) -> Result<(), SceneError> {
    if let Some(index) = lengths.iter().position(|&length| !(length >= 0.0 && length.is_finite())) {
        return Err(SceneError::invalid(format!("must be 0 or more, but is {}", lengths[index])).at(index));
    }
    let total: f64 = lengths.iter().sum();
    if !(lengths.is_empty() || (total > 0.0 && total.is_finite())) {
        return Err(SceneError::invalid(format!("the lengths must add up to more than 0, but add up to {total}")));
    }
    Ok(())
}
