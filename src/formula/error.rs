//! What can be wrong with a formula, or with the curve asked of it.

use std::fmt;

use crate::curve::CurveError;

/// The characters shown on each side of a mistake in a long formula.
const CONTEXT: usize = 36;

/// Why a formula gives no curve.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FormulaError {
    /// The text cannot be read.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// The text has this many characters, which is over the limit.
    #[error("the formula has {0} characters, but the limit is {limit}", limit = super::parser::MAX_LENGTH)]
    TooLong(usize),
    /// The range is empty, backwards, not finite, or too narrow for f64 to divide.
    #[error("the range must rise from one finite number to a clearly greater one, but runs from {0:?} to {1:?}")]
    Range(f64, f64),
    /// Along one axis the bounds, or the box that cuts poles, are empty, backwards, not finite, or too narrow for f64 to divide.
    #[error("the bounds must rise from one finite {axis} to a clearly greater one, but run from {min:?} to {max:?}")]
    Bounds {
        /// `x`, `y` or `z`.
        axis: char,
        /// The lower bound.
        min: f64,
        /// The upper bound.
        max: f64,
    },
    /// The tolerance is not a positive number.
    #[error("the tolerance must be positive and finite, but is {0}")]
    Tolerance(f64),
    /// A chain code was asked for on a grid that is too coarse or too fine.
    #[error("the grid must have from 2 to {limit} cells a side, but has {0}", limit = super::implicit::MAX_CELLS)]
    Cells(usize),
    /// An explicit or parametric formula has no value anywhere in its range.
    #[error("the formula has no value anywhere from {0} to {1}")]
    Undefined(f64, f64),
    /// The curve needs more work than the fixed limit.
    #[error("the curve has too much detail to follow, or fills a whole area; try a smaller range or smaller bounds")]
    TooIntricate,
    /// The fitted spans do not make a curve.
    #[error(transparent)]
    Curve(#[from] CurveError),
}

impl FormulaError {
    /// Which text holds a syntax error, where several were given: x, y and z count from 0, and so do f and g.
    pub fn formula_index(&self) -> Option<usize> {
        match self {
            Self::Syntax(error) => Some(error.formula_index),
            _ => None,
        }
    }

    pub(super) fn in_formula(mut self, index: usize) -> Self {
        if let Self::Syntax(error) = &mut self {
            error.formula_index = index;
        }
        self
    }
}

/// A mistake at one character of a formula. It is displayed with the text, and a caret under the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct SyntaxError {
    text: String,
    position: usize,
    cause: String,
    formula_index: usize,
}

impl SyntaxError {
    pub(super) fn new(text: &str, position: usize, cause: impl Into<String>) -> Self {
        Self { text: text.to_owned(), position, cause: cause.into(), formula_index: 0 }
    }

    /// The number of characters before the mistake.
    pub fn position(&self) -> usize {
        self.position
    }

    /// What is wrong, in one line.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let skipped = self.position.saturating_sub(CONTEXT);
        let mut rest = self.text.chars().skip(skipped).map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = rest.by_ref().take(2 * CONTEXT).collect();
        let before = if skipped > 0 { "..." } else { "" };
        let after = if rest.next().is_some() { "..." } else { "" };
        let indent = before.len() + self.position - skipped;
        write!(out, "{}, at character {}\n  {before}{shown}{after}\n  {:indent$}^", self.cause, self.position + 1, "")
    }
}
