//! Painting frames with resvg.

use kurbo::{Affine, Rect};
use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg;

use super::svg;
use super::view::View;
use crate::svg::document::Document;
use crate::warp::RestDocument;
use crate::warp::film::{Film, Layer, Looks};
use crate::{Cancel, Error, Result};

/// A box of whole pixels: its left, its top, its width and its height.
pub type Patch = [u32; 4];

/// Paints the frames of one film.
pub struct Painter<'a> {
    view: &'a View,
    tolerance: f64,
    /// All that is still and lies below whatever moves, which is painted once.
    backdrop: Pixmap,
    above: &'a [Layer],
}

impl<'a> Painter<'a> {
    pub fn new(film: &'a Film, view: &'a View) -> Result<Self> {
        let (below, above) =
            film.layers.split_at(film.layers.iter().take_while(|layer| layer.is_still()).count());
        let backdrop = Pixmap::new(view.pixels[0], view.pixels[1]).expect("the view has pixels");
        let blank = Self { view, tolerance: film.tolerance, backdrop, above: below };
        Ok(Self { backdrop: blank.frame(0)?, above, ..blank })
    }

    pub fn frame(&self, frame: usize) -> Result<Pixmap> {
        let text = svg::in_pixels(self.above, self.view, self.tolerance, frame);
        let mut resolvers = usvg::Resolvers::default();
        resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
        let tree = usvg::Tree::from_str(&text, &usvg::Options::default(), &resolvers).map_err(
            |error| {
                Error::Input(format!(
                    "the drawing cannot be painted ({error}); \
                 simplify it, or choose a vector format"
                ))
            },
        )?;
        let mut picture = self.backdrop.clone();
        resvg::render(&tree, Transform::identity(), &mut picture.as_mut());
        Ok(picture)
    }

    /// Paints so many `frames` on all cores, a few at a time, and hands each batch over in order.
    pub fn batches(
        &self,
        frames: usize,
        cancel: &Cancel,
        mut take: impl FnMut(Vec<Pixmap>) -> Result<()>,
    ) -> Result<()> {
        let frames = Vec::from_iter(0..frames);
        for batch in frames.chunks(2 * rayon::current_num_threads()) {
            cancel.check()?;
            take(batch.par_iter().map(|&frame| self.frame(frame)).collect::<Result<_>>()?)?;
        }
        Ok(())
    }
}

/// One element at rest, in a `window` of root units that is so many pixels wide. With it come the
/// map from root units to those, and what could not be painted.
pub fn still(
    rest: &RestDocument,
    document: &Document,
    element: usize,
    window: Rect,
    width: u32,
) -> Result<(Pixmap, Affine, Vec<String>)> {
    /// In pixels.
    const TOLERANCE: f64 = 0.1;
    let (view, notices) = (View::new(window, Some(width)), Default::default());
    let looks = Looks {
        rest,
        document,
        to_film: view.to_film(),
        window: view.size().to_rect(),
        notices: &notices,
    };
    let layers =
        rest.scene.roots(&[element]).into_iter().flat_map(|own| looks.still(own)).collect();
    let film = Film { layers, tolerance: TOLERANCE, notices: Vec::new() };
    let notices = notices.into_inner().expect("no other thread has had it");
    Ok((Painter::new(&film, &view)?.backdrop, view.to_film(), Vec::from_iter(notices)))
}

/// A picture's red, green, blue and opacity, with the colours not multiplied by that.
pub fn straight(picture: &Pixmap) -> Vec<[u8; 4]> {
    let own = |pixel: &resvg::tiny_skia::PremultipliedColorU8| match pixel.alpha() {
        0 => [0; 4],
        _ => {
            let colour = pixel.demultiply();
            [colour.red(), colour.green(), colour.blue(), colour.alpha()]
        }
    };
    picture.pixels().iter().map(own).collect()
}

/// The box around the pixels that differ in two pictures of some `width`. It has at least one.
pub fn changed<T: PartialEq>(before: &[T], after: &[T], width: u32) -> Patch {
    let (mut left, mut right, mut rows) = (usize::MAX, 0, None);
    for (y, (a, b)) in before.chunks(width as usize).zip(after.chunks(width as usize)).enumerate() {
        if let Some(first) = a.iter().zip(b).position(|(a, b)| a != b) {
            let last = a.iter().zip(b).rposition(|(a, b)| a != b).unwrap_or(first);
            (left, right, rows) =
                (left.min(first), right.max(last), Some((rows.map_or(y, |(top, _)| top), y)));
        }
    }
    rows.map_or([0, 0, 1, 1], |(top, bottom)| {
        [left, top, right - left + 1, bottom - top + 1].map(|own| own as u32)
    })
}

/// The pixels of a picture of some `width` that are in a box.
pub fn cropped<T: Copy>(pixels: &[T], width: u32, patch: Patch) -> Vec<T> {
    let [left, top, across, down] = patch.map(|own| own as usize);
    pixels
        .chunks(width as usize)
        .skip(top)
        .take(down)
        .flat_map(|row| &row[left..left + across])
        .copied()
        .collect()
}
