//! `loftsman convert`.

use std::path::PathBuf;

use anyhow::Result;
use loftsman::formats::{self, WriteError};

use super::input::{self, Input};
use super::values::refuse;
use crate::console;
use crate::opened::Opened;

#[derive(clap::Args)]
pub struct Convert {
    /// A file of any known format, or - for standard input
    #[arg(required_unless_present = "formula")]
    file: Option<PathBuf>,
    /// The file to write: a scene (.json), .svg, free-form .obj or .bpt
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub fn run(self) -> Result<()> {
        let Opened { scene, is_scene_file, .. } = self.input.open(self.file.as_slice())?;
        // A scene file loses nothing when it is written again.
        if !is_scene_file {
            input::protect(self.file.as_deref(), &self.output)?;
        }
        let warnings = match formats::write(&scene, &self.output) {
            Err(error @ WriteError::Extension { .. }) => refuse(error),
            written => written?,
        };
        for warning in warnings {
            console::warning(format_args!("{}: {warning}", self.output.display()));
        }
        Ok(())
    }
}
