//! From the bytes of a PNG or a JPEG to its pixels.

use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::limits;

pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\n";
const JPEG: &[u8] = b"\xff\xd8\xff";

/// Why an image cannot be read, and what to do about it. It follows the name of the element.
pub type Fault = String;

/// Red, green, blue and opacity, row by row.
pub struct Pixels {
    pub width: usize,
    pub height: usize,
    pub rgba: Vec<u8>,
    /// Whether they lie otherwise than in the file, as a camera's note in it asks.
    pub is_turned: bool,
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    let cause = Vec::from_iter(cause.to_string().split_whitespace().map(String::from)).join(" ");
    format!("is a damaged image ({}); save it again", cause.trim_matches(['"', '.']))
}

fn check_size(width: usize, height: usize) -> Result<(), Fault> {
    if width as u64 * height as u64 > limits::BITMAP_PIXELS {
        return Err(format!(
            "has {width} by {height} pixels, and an image may have {} million; scale it down",
            limits::BITMAP_PIXELS / 1_000_000
        ));
    }
    Ok(())
}

fn png(bytes: &[u8]) -> Result<Pixels, Fault> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let (width, height) = (width as usize, height as usize);
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut rgba = vec![0; reader.output_buffer_size().unwrap_or(0)];
    if reader.next_frame(&mut rgba).map_err(damaged)?.color_type == png::ColorType::GrayscaleAlpha {
        rgba = rgba
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[grey, alpha]| [grey, grey, grey, alpha])
            .collect();
    }
    Ok(Pixels { width, height, rgba, is_turned: false })
}

/// The orientation among the Exif tags of a photo, from 1 to 8.
fn orientation(tiff: &[u8]) -> Option<usize> {
    const TAG: usize = 0x112;
    const ENTRY: usize = 12;
    let number = |at: usize, length: usize| {
        let (bytes, join) =
            (tiff.get(at..)?.get(..length)?.iter(), |sum, &byte| sum << 8 | usize::from(byte));
        Some(if tiff.starts_with(b"II") { bytes.rev().fold(0, join) } else { bytes.fold(0, join) })
    };
    let table = number(4, 4)?;
    let mut entries = (0..number(table, 2)?).map(|i| table + 2 + ENTRY * i);
    number(entries.find(|&entry| number(entry, 2) == Some(TAG))? + 8, 2)
}

impl Pixels {
    /// As they are to be seen, given an Exif `orientation` other than 1.
    fn turned(self, orientation: usize) -> Self {
        let Self { width, height, .. } = self;
        let (is_swapped, flips_x, flips_y) = (
            orientation > 4,
            matches!(orientation, 2 | 3 | 7 | 8),
            matches!(orientation, 3 | 4 | 6 | 7),
        );
        let across = if is_swapped { height } else { width };
        let pixel = |i: usize| {
            let (x, y) =
                if is_swapped { (i / across, i % across) } else { (i % across, i / across) };
            let (x, y) =
                (if flips_x { width - 1 - x } else { x }, if flips_y { height - 1 - y } else { y });
            self.rgba.as_chunks::<4>().0[y * width + x]
        };
        let rgba = (0..width * height).flat_map(pixel).collect();
        Self { width: across, height: width * height / across, rgba, is_turned: true }
    }

    pub fn to_png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let written = encoder.write_header().and_then(|mut own| own.write_image_data(&self.rgba));
        written.expect("memory takes any picture");
        bytes
    }
}

fn jpeg(bytes: &[u8]) -> Result<Pixels, Fault> {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGBA);
    let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
    // Some cameras leave stray bytes between the headers, which every viewer skips. But pixels that
    // are missing must not be made up.
    let mut decoder =
        JpegDecoder::new_with_options(Cursor::new(bytes), options.set_strict_mode(false));
    decoder.decode_headers().map_err(damaged)?;
    decoder.set_options(options.set_strict_mode(true));
    let (width, height) = decoder.output_dimensions().unwrap_or_default();
    check_size(width, height)?;
    let pixels =
        Pixels { width, height, rgba: decoder.decode().map_err(damaged)?, is_turned: false };
    let turn =
        decoder.exif().and_then(|tiff| orientation(tiff)).filter(|own| (2..=8).contains(own));
    Ok(match turn {
        Some(orientation) if pixels.rgba.len() == 4 * width * height => pixels.turned(orientation),
        _ => pixels,
    })
}

/// The kind of a file is told by its first bytes, whatever it is called.
pub fn decode(bytes: &[u8]) -> Result<Pixels, Fault> {
    let pixels = match bytes {
        _ if bytes.starts_with(PNG) => png(bytes)?,
        _ if bytes.starts_with(JPEG) => jpeg(bytes)?,
        _ => return Err("is an image, but neither a PNG nor a JPEG; convert it to one".into()),
    };
    let is_whole = !pixels.rgba.is_empty() && pixels.rgba.len() == 4 * pixels.width * pixels.height;
    if is_whole { Ok(pixels) } else { Err(damaged("its pixels are not those that it states")) }
}
