//! SVG. Its y runs down the page and ours runs up, so y changes sign on the way in and on the way out.

mod inspect;
mod outline;
mod read;
mod sheets;
mod write;

pub(super) use read::read;
pub(super) use write::Drawing;
