//! Scenes as JSON text.

mod keys;
mod node;
mod read;
mod schema;
mod source;
mod syntax;
mod write;

pub(super) use source::Source;
