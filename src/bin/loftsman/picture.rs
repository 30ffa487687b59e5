//! PNG files.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use loftsman::Image;
use loftsman::formats::write_atomically;

/// Writes an image to a file, whole or not at all.
pub fn save(image: &Image, path: &Path) -> Result<()> {
    deliver(path, |out| {
        let mut writer = encoder(out, image.size()).write_header()?;
        writer.write_image_data(image.pixels().as_flattened())?;
        Ok(writer.finish()?)
    })
}

/// Writes an animated PNG that loops. Frames are drawn as they are written, so only one is in memory.
pub fn save_animation(
    frames: impl ExactSizeIterator<Item = Result<Image>>,
    size: [u32; 2],
    seconds_a_frame: f64,
    path: &Path,
) -> Result<()> {
    deliver(path, |out| {
        let mut encoder = encoder(out, size);
        encoder.set_animated(frames.len().try_into()?, 0)?;
        let (numerator, denominator) = fraction(seconds_a_frame);
        encoder.set_frame_delay(numerator, denominator)?;
        let mut writer = encoder.write_header()?;
        for frame in frames {
            writer.write_image_data(frame?.pixels().as_flattened())?;
        }
        Ok(writer.finish()?)
    })
}

/// A frame's delay is a fraction of two 16-bit numbers.
fn fraction(seconds: f64) -> (u16, u16) {
    // Divisible by all the usual frame rates.
    let denominator = (60_000.0 / seconds.max(1.0)).max(1.0).floor();
    (((seconds * denominator).round() as u16).max(1), denominator as u16)
}

fn encoder<W: Write>(out: W, [width, height]: [u32; 2]) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    encoder
}

/// Sends what `write` makes to a file, or to standard output for `-`.
fn deliver(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    // The encoder's error does not give the stream's as its source, which would hide a closed pipe.
    let write = |out: &mut dyn Write| {
        write(out).map_err(|error| match error.downcast() {
            Ok(png::EncodingError::IoError(error)) => error.into(),
            Ok(error) => error.into(),
            Err(error) => error,
        })
    };
    if path == Path::new("-") {
        return write(&mut io::stdout().lock());
    }
    // A frame that cannot be drawn is not the file's fault, and keeps its own error.
    let mut failure = None;
    let written = write_atomically(path, |out| {
        write(out).map_err(|error| {
            error.downcast().unwrap_or_else(|error| io::Error::other(failure.insert(error).to_string()))
        })
    });
    failure.map_or_else(|| Ok(written?), Err)
}
