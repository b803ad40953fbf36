//! The colours that a fill reads: those of its picture, its palette and its motifs.

use kurbo::{Affine, Point, Rect};
use resvg::tiny_skia::Pixmap;

use crate::export;
use crate::fill::{Picture, Rgb};
use crate::geometry::polyline;
use crate::svg::colour::{self, lightness};
use crate::svg::document::Document;
use crate::svg::{Arcs, Renderer, Scene};
use crate::warp::RestDocument;
use crate::{Cancel, Error, Region, Result};

/// Pixels along the longer side of the container. The smallest copy that the limit allows still has
/// a few across it.
const PICTURE_SIDE: f64 = 1400.0;

/// The same for a motif, and the step between the places where its tones are read.
const MOTIF_SIDE: f64 = 160.0;
const TONE_STEP: f64 = 0.01;

/// The tones of a motif are sorted into so many classes.
const TONES: usize = 24;

pub fn palette(colours: &[String]) -> Result<Vec<Rgb>> {
    let read = |text: &String| match colour::parse(text, Renderer::Web) {
        Some([red, green, blue, _]) => Ok([red, green, blue]),
        None => Err(Error::Option(format!(
            "the palette must have colours, such as red or #ffeedd, not {text:?}"
        ))),
    };
    colours.iter().map(read).collect()
}

/// Paints single objects of a document.
pub struct Easel<'a> {
    document: &'a Document<'a>,
    rest: RestDocument,
    /// What could not be painted as it is, each as a sentence for the user.
    pub notices: Vec<String>,
}

impl<'a> Easel<'a> {
    pub fn new(document: &'a Document, elements: &[usize], cancel: &Cancel) -> Result<Self> {
        let scene = Scene::of(document, elements, &[], Arcs::Editable, cancel)?;
        let rest = RestDocument::new(document, scene, Default::default(), Default::default());
        Ok(Self { document, rest, notices: Vec::new() })
    }

    /// An element over the box of a region, and the map from that region's unit frame to pixels.
    fn paint(&mut self, element: usize, region: &Region, side: f64) -> Result<(Pixmap, Affine)> {
        let to_user = region.frame.unit_from_user().inverse();
        let bounds: Rect = polyline::bounds(region.rings.concat()).unwrap_or_default();
        let width = (side * bounds.width()).ceil() as u32;
        let window = to_user.transform_rect_bbox(bounds);
        let (pixels, to_pixels, notices) =
            export::still(&self.rest, self.document, element, window, width)?;
        self.notices.extend(notices.iter().map(|notice| format!("in the picture, {notice}")));
        Ok((pixels, to_pixels * to_user))
    }

    pub fn picture(&mut self, element: usize, container: &Region) -> Result<Picture> {
        let (pixmap, to_pixels) = self.paint(element, container, PICTURE_SIDE)?;
        if pixmap.pixels().iter().all(|pixel| pixel.alpha() == 0) {
            return Err(Error::Input(
                "the picture paints nothing where the container is; move it under that".into(),
            ));
        }
        let on_white = pixmap.pixels().iter().map(|pixel| {
            // Resampling a bitmap can leave a channel above its opacity.
            let white = u8::MAX - pixel.alpha();
            [pixel.red(), pixel.green(), pixel.blue()].map(|own| own.saturating_add(white))
        });
        Ok(Picture { to_pixels, width: pixmap.width() as usize, pixels: on_white.collect() })
    }

    /// Each lightness that a motif has, with its share of the area. One of a single colour has none.
    pub fn tones(&mut self, element: usize, shape: &Region) -> Result<Vec<(f64, f64)>> {
        if self.rest.scene.has_one_colour(element) {
            return Ok(Vec::new());
        }
        let (notices, (pixmap, to_pixels)) =
            (self.notices.len(), self.paint(element, shape, MOTIF_SIDE)?);
        self.notices.truncate(notices);
        // A motif that is too thin to be hit counts as middling.
        let mut classes = [(0.0, 0.0); TONES];
        classes[TONES / 2] = (f64::EPSILON / 2.0, f64::EPSILON);
        for Point { x, y } in shape.scatter(TONE_STEP).into_iter().map(|p| to_pixels * p) {
            let Some(pixel) = pixmap.pixel(x as u32, y as u32).map(|own| own.demultiply()) else {
                continue;
            };
            let [red, green, blue, weight] =
                [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]
                    .map(|own| f64::from(own) / 255.0);
            let tone = lightness([red, green, blue]);
            let class = &mut classes[((tone * TONES as f64) as usize).min(TONES - 1)];
            *class = (class.0 + weight * tone, class.1 + weight);
        }
        let all: f64 = classes.iter().map(|class| class.1).sum();
        let used = classes.into_iter().filter(|class| class.1 > 0.0);
        Ok(used.map(|(sum, weight)| (sum / weight, weight / all)).collect())
    }
}
