//! Curves from formulas: explicit, parametric and implicit, in the plane and in space.
//!
//! Each gives ordinary [`Curve`](crate::curve::Curve)s, one for every piece or branch.
//!
//! ```
//! use loftsman::Bounds;
//! use loftsman::formula::{Explicit, Implicit, Method};
//!
//! let pieces = Explicit::new("1/x", -5.0..=5.0).build()?;
//! assert_eq!(pieces.len(), 2);
//!
//! let cubic = Implicit::new("y^2 = x^3 - x", Bounds::of([[-2.0, -2.0], [2.0, 2.0]]))?;
//! let branches = cubic.trace(Method::Subdivision)?;
//! assert_eq!(branches.iter().filter(|branch| branch.is_closed()).count(), 1);
//! # Ok::<(), loftsman::formula::FormulaError>(())
//! ```

mod branch;
mod classify;
mod error;
mod expression;
mod functions;
mod graph;
mod implicit;
pub(crate) mod interval;
mod limits;
pub(crate) mod number;
mod parser;
mod polyline;
mod space_curve;
mod span;
mod tokens;
pub(crate) mod tree;

pub use classify::{Plot, classify};
pub use error::{FormulaError, SyntaxError};
pub use expression::Formula;
pub use graph::{Explicit, Parametric};
pub use implicit::{ChainCode, Implicit, Method, Side};
pub use space_curve::SpaceCurve;
