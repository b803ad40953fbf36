//! A sprite sheet, and its atlas in the array form of TexturePacker's JSON.

use std::io::{self, Write};

use resvg::tiny_skia::Pixmap;
use serde_json::{Value, json};

use super::apng::encoder;
use super::pixels::straight;
use crate::motion::Timing;
use crate::{Error, Result, limits};

/// Clear pixels between two frames, so that a texture filter does not blend them.
const GAP: u32 = 2;

pub struct Layout {
    frame: [u32; 2],
    columns: u32,
    size: [u32; 2],
}

impl Layout {
    /// As near to a square as can be.
    pub fn new(frame: [u32; 2], frames: usize) -> Result<Self> {
        let size = |columns: u32| {
            let counts = [columns, (frames as u32).div_ceil(columns)];
            [0, 1].map(|i| counts[i].saturating_mul(frame[i].saturating_add(GAP)) - GAP)
        };
        let columns =
            (1..=frames as u32).min_by_key(|&columns| size(columns).into_iter().max()).unwrap_or(1);
        let size @ [width, height] = size(columns);
        if width.max(height) > limits::SHEET_SIDE {
            return Err(Error::Limit(format!(
                "the sheet would have {width} by {height} pixels, and a side may have \
                 {}; give a smaller width, or fewer frames a second",
                limits::SHEET_SIDE
            )));
        }
        Ok(Self { frame, columns, size })
    }

    fn corner(&self, frame: u32) -> [u32; 2] {
        [frame % self.columns * (self.frame[0] + GAP), frame / self.columns * (self.frame[1] + GAP)]
    }

    /// `image` is the name of the sheet's file. Durations are whole milliseconds that add up.
    pub fn atlas(&self, image: &str, timing: Timing) -> Value {
        let ([w, h], end) = (self.frame, |frame: u32| {
            (1000.0 * f64::from(frame) / f64::from(timing.fps)).round() as u32
        });
        let frame = |frame: u32| {
            let [x, y] = self.corner(frame);
            json!({
                "filename": format!("{frame:04}"),
                "frame": {"x": x, "y": y, "w": w, "h": h},
                "rotated": false,
                "trimmed": false,
                "spriteSourceSize": {"x": 0, "y": 0, "w": w, "h": h},
                "sourceSize": {"w": w, "h": h},
                "duration": end(frame + 1) - end(frame),
            })
        };
        let size = json!({"w": self.size[0], "h": self.size[1]});
        json!({
            "frames": Vec::from_iter((0..timing.frames as u32).map(frame)),
            "meta": {"image": image, "format": "RGBA8888", "size": size, "scale": "1"},
        })
    }
}

pub struct Sheet<'a> {
    layout: &'a Layout,
    pixels: Vec<[u8; 4]>,
    added: u32,
}

impl<'a> Sheet<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, pixels: vec![[0; 4]; (layout.size[0] * layout.size[1]) as usize], added: 0 }
    }

    pub fn add(&mut self, picture: &Pixmap) {
        let ([left, top], width) =
            (self.layout.corner(self.added).map(|own| own as usize), picture.width() as usize);
        let rows = self.pixels.chunks_mut(self.layout.size[0] as usize).skip(top);
        rows.zip(straight(picture).chunks(width))
            .for_each(|(row, own)| row[left..left + width].copy_from_slice(own));
        self.added += 1;
    }

    pub fn write(&self, file: impl Write) -> io::Result<()> {
        let mut writer = encoder(file, self.layout.size).write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}
