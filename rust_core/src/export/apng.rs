//! Animated PNG. Each frame holds only the box that differs from the last.

use std::io::{self, Write};

use resvg::tiny_skia::Pixmap;

use super::pixels::{changed, cropped, straight};
use crate::motion::Timing;

/// An encoder for a picture with opacity.
pub fn encoder<W: Write>(file: W, [width, height]: [u32; 2]) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder
}

pub struct Apng<W: Write> {
    writer: png::Writer<W>,
    last: Option<Vec<[u8; 4]>>,
}

impl<W: Write> Apng<W> {
    pub fn new(file: W, pixels: [u32; 2], timing: Timing) -> io::Result<Self> {
        let mut encoder = encoder(file, pixels);
        encoder.set_animated(timing.frames as u32, 0)?;
        encoder.set_frame_delay(1, timing.fps)?;
        Ok(Self { writer: encoder.write_header()?, last: None })
    }

    pub fn add(&mut self, picture: &Pixmap) -> io::Result<()> {
        let (pixels, width) = (straight(picture), picture.width());
        let patch = self
            .last
            .as_ref()
            .map_or([0, 0, width, picture.height()], |last| changed(last, &pixels, width));
        self.writer.reset_frame_position()?;
        self.writer.set_frame_dimension(patch[2], patch[3])?;
        self.writer.set_frame_position(patch[0], patch[1])?;
        self.writer.write_image_data(cropped(&pixels, width, patch).as_flattened())?;
        self.last = Some(pixels);
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        Ok(self.writer.finish()?)
    }
}
