//! What an animation shows of a drawing, and at what size.

use kurbo::{Affine, Rect, Size};

use crate::{Error, Result, limits};

/// Pixels along the longer side, unless the user says how wide it is to be.
const USUAL_SIDE: f64 = 512.0;

/// Where the page must grow, it leaves this share of the figures' size to spare.
const ROOM: f64 = 0.015;

/// A figure is within the page if it sticks out by less than this share of its size.
const ON_THE_EDGE: f64 = 0.002;

pub struct View {
    /// In root units.
    pub window: Rect,
    pub pixels: [u32; 2],
}

/// The `page`, grown on each side where that would cut some `figures`. With no page, just those.
pub fn window(page: Option<Rect>, figures: Rect) -> Rect {
    let size = figures.size().max_side();
    let roomy = figures.inflate(ROOM * size, ROOM * size);
    let Some(page) = page else { return roomy };
    let side = |own: f64, figure: f64, grown: f64, outwards: f64| {
        if outwards * (figure - own) > ON_THE_EDGE * size { grown } else { own }
    };
    Rect::new(
        side(page.x0, figures.x0, roomy.x0, -1.0),
        side(page.y0, figures.y0, roomy.y0, -1.0),
        side(page.x1, figures.x1, roomy.x1, 1.0),
        side(page.y1, figures.y1, roomy.y1, 1.0),
    )
}

impl View {
    pub fn new(window: Rect, width: Option<u32>) -> Self {
        let usual = USUAL_SIDE / window.size().max_side();
        let scale = width.map_or(usual, |width| f64::from(width) / window.width());
        let pixels = |side: f64| (scale * side).round().max(1.0) as u32;
        Self { window, pixels: [window.width(), window.height()].map(pixels) }
    }

    pub fn size(&self) -> Size {
        Size::new(self.pixels[0].into(), self.pixels[1].into())
    }

    /// From root units to pixels. The window covers the picture, so that a backdrop leaves no line
    /// where the height was rounded up.
    pub fn to_film(&self) -> Affine {
        let (size, window) = (self.size(), self.window);
        let scale = (size.width / window.width()).max(size.height / window.height());
        Affine::translate(-window.center().to_vec2())
            .then_scale(scale)
            .then_translate(size.to_vec2() / 2.0)
    }

    /// Refuses a clip of so many frames, if it would have too many pixels.
    pub fn check(&self, frames: usize) -> Result<()> {
        let [width, height] = self.pixels;
        if width.max(height) > limits::FRAME_SIDE {
            return Err(Error::Limit(format!(
                "a frame would have {width} by {height} pixels, and a \
                 side may have {}; give a smaller width",
                limits::FRAME_SIDE
            )));
        } else if u64::from(width * height) * frames as u64 > limits::PIXELS {
            return Err(Error::Limit(format!(
                "{frames} frames of {width} by {height} are more than {} million \
                 pixels; give a smaller width, or fewer frames a second",
                limits::PIXELS / 1_000_000
            )));
        }
        Ok(())
    }
}
