//! GIF. All frames share one palette and are not dithered, so flat colours stay flat and still.

use std::collections::HashMap;
use std::io::{self, Write};

use quantette::PaletteSize;
use quantette::deps::palette::Srgb;
use quantette::wu::{BinnerU8x3, WuU8x3};
use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, PremultipliedColorU8};

use super::pixels::{changed, cropped};
use crate::motion::Timing;

/// Browsers slow down any frame that is shorter than two hundredths of a second.
pub const MOST_FPS: u16 = 50;

/// The index of the clear colour.
const CLEAR: u8 = 255;

/// A colour that has this share of the painted pixels is kept exactly. So at most 200 are.
const COMMON: f64 = 0.005;

/// More than edges are half clear if this share of the painted pixels is, and its neighbours are
/// within so many levels of it.
const HAZY: f64 = 0.005;
const EVEN: u8 = 16;

/// What a pixel looks like on white, unless it is more than half clear.
fn on_white(pixel: PremultipliedColorU8) -> Option<[u8; 3]> {
    let channels = [pixel.red(), pixel.green(), pixel.blue()];
    (pixel.alpha() > u8::MAX / 2).then(|| channels.map(|own| own + (u8::MAX - pixel.alpha())))
}

/// Whether a picture has more that is half clear than the edges of its shapes.
pub fn is_hazy(picture: &Pixmap) -> bool {
    let (pixels, width) = (picture.pixels(), picture.width() as usize);
    let alpha = |i: usize| pixels.get(i).map_or(0, |own| own.alpha());
    let is_like =
        |i: usize, k: usize| !matches!(alpha(k), 0 | u8::MAX) && alpha(k).abs_diff(alpha(i)) < EVEN;
    let hazy = (0..pixels.len())
        .filter(|&i| [0, 1, 2, width, 2 * width].iter().all(|step| is_like(i, i + step)));
    hazy.count() as f64 > HAZY * pixels.iter().filter(|own| own.alpha() > 0).count() as f64
}

/// The common colours of some pictures, and others by Wu's method for the rest.
fn palette(pictures: &[Pixmap]) -> Vec<[u8; 3]> {
    let mut counts = HashMap::<[u8; 3], usize>::new();
    for run in pictures.iter().flat_map(|picture| picture.pixels().chunk_by(|a, b| a == b)) {
        on_white(run[0])
            .into_iter()
            .for_each(|colour| *counts.entry(colour).or_default() += run.len());
    }
    let least = (COMMON * counts.values().sum::<usize>() as f64) as usize;
    let mut palette = Vec::from_iter(counts.iter().filter(|one| *one.1 > least).map(|one| *one.0));
    palette.sort_unstable();
    // By the root of its count, so that a small eye is not lost to the shades of a large sky.
    let weighted = counts.iter().filter(|one| *one.1 <= least);
    let others =
        Vec::from_iter(weighted.flat_map(|(&own, count)| vec![Srgb::from(own); count.isqrt()]));
    if let Ok(wu) = WuU8x3::run_slice(&others, BinnerU8x3::<32, 32, 32>::new()) {
        let room = PaletteSize::from_usize_clamped(usize::from(CLEAR) - palette.len());
        palette.extend(wu.palette(room).iter().map(|&own: &Srgb<u8>| <[u8; 3]>::from(own)));
    }
    palette
}

/// For each pixel, the nearest colour of a palette.
fn indexed(picture: &Pixmap, palette: &[[u8; 3]]) -> Vec<u8> {
    let (mut known, mut indices) = (HashMap::new(), Vec::with_capacity(picture.pixels().len()));
    for run in picture.pixels().chunk_by(|a, b| a == b) {
        let nearest = |colour: [u8; 3]| {
            let gap = |&i: &usize| {
                (0..3).map(|k| u32::from(palette[i][k].abs_diff(colour[k])).pow(2)).sum::<u32>()
            };
            (0..palette.len()).min_by_key(gap).unwrap_or(0) as u8
        };
        let index = on_white(run[0])
            .map_or(CLEAR, |colour| *known.entry(colour).or_insert_with(|| nearest(colour)));
        indices.extend(std::iter::repeat_n(index, run.len()));
    }
    indices
}

pub struct Gif<W: Write> {
    encoder: ::gif::Encoder<W>,
    palette: Vec<[u8; 3]>,
    timing: Timing,
    /// Whether a backdrop leaves nothing clear. A frame then holds only what differs from the last.
    is_opaque: bool,
    last: Vec<u8>,
    added: usize,
}

impl<W: Write> Gif<W> {
    /// The palette is that of some `samples` of its frames.
    pub fn new(file: W, samples: &[Pixmap], timing: Timing) -> io::Result<Self> {
        let (palette, [width, height]) =
            (palette(samples), [samples[0].width(), samples[0].height()]);
        let is_opaque =
            samples.iter().flat_map(Pixmap::pixels).all(|&pixel| on_white(pixel).is_some());
        let mut table = palette.clone();
        table.resize(usize::from(CLEAR) + 1, [u8::MAX; 3]);
        let mut encoder =
            ::gif::Encoder::new(file, width as u16, height as u16, table.as_flattened())
                .map_err(io::Error::other)?;
        encoder.set_repeat(::gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self {
            encoder,
            palette,
            timing,
            is_opaque,
            last: vec![CLEAR; (width * height) as usize],
            added: 0,
        })
    }

    pub fn add(&mut self, pictures: &[Pixmap]) -> io::Result<()> {
        let Self { palette, timing, is_opaque, last, added, .. } = &*self;
        let mut all: Vec<Vec<u8>> =
            pictures.par_iter().map(|picture| indexed(picture, palette)).collect();
        // Delays are whole hundredths, so they are mixed to add up.
        let end = |frame: usize| (100.0 * frame as f64 / f64::from(timing.fps)).round() as usize;
        let frame = |i: usize| {
            let (below, width) =
                (if *is_opaque && i > 0 { &all[i - 1] } else { last }, pictures[i].width());
            let patch @ [left, top, across, down] = changed(below, &all[i], width);
            let pairs =
                cropped(&all[i], width, patch).into_iter().zip(cropped(below, width, patch));
            let mut frame = ::gif::Frame {
                delay: (end(added + i + 1) - end(added + i)) as u16,
                dispose: if *is_opaque {
                    ::gif::DisposalMethod::Keep
                } else {
                    ::gif::DisposalMethod::Background
                },
                transparent: Some(CLEAR),
                buffer: pairs.map(|(own, below)| if own == below { CLEAR } else { own }).collect(),
                ..Default::default()
            };
            [frame.left, frame.top, frame.width, frame.height] =
                [left, top, across, down].map(|own| own as u16);
            frame.make_lzw_pre_encoded();
            frame
        };
        let frames: Vec<::gif::Frame> = (0..all.len()).into_par_iter().map(frame).collect();
        for frame in &frames {
            self.encoder.write_lzw_pre_encoded_frame(frame).map_err(io::Error::other)?;
        }
        self.added += frames.len();
        if let Some(last) = all.pop().filter(|_| self.is_opaque) {
            self.last = last;
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map_err(io::Error::other)?.flush()
    }
}
