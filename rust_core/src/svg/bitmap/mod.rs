//! An `<image>` as a shape. Its pixels are not read until something asks what it paints.

mod decoding;
mod tracing;

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use base64::Engine;
use kurbo::{Affine, BezPath, Point, Rect, Size, Stroke};
use svgtypes::AspectRatio;

use self::decoding::{Fault, Pixels};
use super::document::Element;
use super::ink::Ink;
use super::painted_path::Path;
use super::path_data::Outline;
use super::renderer::Renderer;
use super::units::{self, Units};
use crate::geometry::polyline;
use crate::limits;

/// A message shows at most so many characters of a link.
const SHOWN: usize = 120;

enum Origin {
    /// A `data:` URL.
    Embedded(String),
    File(PathBuf),
    /// A link for which the caller has found no file.
    Missing(String),
}

impl Origin {
    fn bytes(&self) -> Result<Vec<u8>, Fault> {
        let shown = |link: &str| format!("{:?}", String::from_iter(link.chars().take(SHOWN)));
        match self {
            Self::Embedded(url) => data_url::DataUrl::process(url)
                .ok()
                .and_then(|url| Some(url.decode_to_vec().ok()?.0))
                .ok_or_else(|| {
                    "is a damaged image (its data is not base64); import it again".into()
                }),
            Self::File(path) => {
                let mut bytes = Vec::new();
                let read = |file: File| file.take(limits::BITMAP_BYTES).read_to_end(&mut bytes);
                File::open(path).and_then(read).map_err(|error| {
                    let name = shown(&path.to_string_lossy());
                    format!("links to {name}, which cannot be read ({error}); embed the image")
                })?;
                Ok(bytes)
            }
            Self::Missing(link) if link.contains("//") && !link.starts_with("file:///") => {
                Err(format!("links to {}, and no URL is ever opened; embed the image", shown(link)))
            }
            Self::Missing(link) => Err(format!(
                "links to {}, which is not found as an ordinary file; put it back, or embed it",
                shown(link)
            )),
        }
    }
}

/// The size in pixels of the image in a `data:` URL, if it can be read.
pub fn size_of(url: &str) -> Option<Size> {
    let pixels = decoding::decode(&Origin::Embedded(url.into()).bytes().ok()?).ok()?;
    Some(Size::new(pixels.width as f64, pixels.height as f64))
}

/// What is known of a bitmap once it has been read.
pub struct Traced {
    /// In pixels.
    pub size: Size,
    /// From those to its own space.
    pub fit: Affine,
    /// What is shown of that space, if that cuts the image off.
    pub window: Option<Rect>,
    /// What is opaque.
    shape: Path,
    pub is_cut_out: bool,
    is_turned: bool,
}

pub struct Bitmap {
    origin: Origin,
    corner: Point,
    /// The width and the height, where they are given.
    sides: [Option<f64>; 2],
    aspect: AspectRatio,
    renderer: Renderer,
    traced: OnceLock<Result<Traced, Fault>>,
    dark: OnceLock<Option<Path>>,
    url: OnceLock<Option<Arc<str>>>,
}

impl std::fmt::Debug for Bitmap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Bitmap({})", self.bounds())
    }
}

/// The shape of some rings in pixels, as a bitmap is placed.
fn shape(rings: Vec<Vec<Point>>, fit: Affine, window: Option<Rect>, pixels: &Pixels) -> Path {
    let mut path = BezPath::new();
    for mut ring in rings {
        ring.iter_mut().for_each(|p| *p = fit * *p);
        for Rect { x0, y0, x1, y1 } in window.into_iter() {
            for (x, y, limit) in
                [(-1.0, 0.0, -x0), (1.0, 0.0, x1), (0.0, -1.0, -y0), (0.0, 1.0, y1)]
            {
                polyline::clip(
                    &std::mem::take(&mut ring),
                    |p| x * p.x + y * p.y - limit,
                    &mut ring,
                );
            }
        }
        if let [first, others @ ..] = &ring[..] {
            path.move_to(*first);
            others.iter().for_each(|&p| path.line_to(p));
            path.close_path();
        }
    }
    Path {
        outline: Arc::new(Outline { path, within_arcs: Vec::new() }),
        fill: Some(Ink { tint: Some(pixels.tint()), ..Ink::default() }),
        even_odd: true,
        stroke: None,
        is_stroke_below: false,
        pen: Stroke::default(),
        dashes: None,
        fixed_width: false,
        renderer: Renderer::default(),
        // Like a path with markers, it cannot be split or cut.
        has_markers: true,
        marks_nodes: false,
    }
}

impl Bitmap {
    pub fn new(element: Element, units: &Units) -> Self {
        let link = element.href().unwrap_or("");
        let origin = match element.linked_file() {
            _ if link.get(..5).is_some_and(|own| own.eq_ignore_ascii_case("data:")) => {
                Origin::Embedded(link.into())
            }
            Some(path) => Origin::File(path.into()),
            None => Origin::Missing(link.into()),
        };
        Self {
            origin,
            corner: units.pair(element, "x", "y").to_point(),
            sides: ["width", "height"].map(|name| units.get(element, name).map(|own| own.max(0.0))),
            aspect: units::aspect(element),
            renderer: element.renderer(),
            traced: OnceLock::new(),
            dark: OnceLock::new(),
            url: OnceLock::new(),
        }
    }

    /// The box that the element states. Only one that lacks a side has to be read for it.
    pub fn bounds(&self) -> Rect {
        match (self.sides, || self.traced().ok()) {
            ([Some(width), Some(height)], _) => {
                Rect::from_origin_size(self.corner, (width, height))
            }
            (_, traced) => self.bounds_for(traced().map_or(Size::ZERO, |own| own.size)),
        }
    }

    fn bounds_for(&self, pixels: Size) -> Rect {
        // A browser takes a missing side from the other, and Inkscape from the pixels.
        let scale = match (self.sides, self.renderer) {
            ([Some(width), None], Renderer::Web) => width / pixels.width.max(1.0),
            ([None, Some(height)], Renderer::Web) => height / pixels.height.max(1.0),
            _ => 1.0,
        };
        let [width, height] = self.sides;
        let size = (width.unwrap_or(scale * pixels.width), height.unwrap_or(scale * pixels.height));
        Rect::from_origin_size(self.corner, size)
    }

    fn pixels(&self) -> Result<Pixels, Fault> {
        decoding::decode(&self.origin.bytes()?)
    }

    pub fn traced(&self) -> Result<&Traced, &Fault> {
        let trace = || {
            let pixels = self.pixels()?;
            let size = Size::new(pixels.width as f64, pixels.height as f64);
            let bounds = self.bounds_for(size);
            let fit = units::fit(size.to_rect(), bounds.size(), self.aspect)
                .then_translate(self.corner.to_vec2());
            let window = self.aspect.slice.then_some(bounds);
            let shape = shape(pixels.opaque_part(), fit, window, &pixels);
            Ok(Traced {
                size,
                fit,
                window,
                shape,
                is_cut_out: pixels.is_cut_out(),
                is_turned: pixels.is_turned,
            })
        };
        self.traced.get_or_init(trace).as_ref()
    }

    /// What is opaque in it, if it can be read.
    pub fn shape(&self) -> Option<&Path> {
        Some(&self.traced().ok()?.shape)
    }

    /// The same if it is a cut-out, and otherwise what is dark.
    pub fn as_container(&self) -> Option<&Path> {
        let traced = self.traced().ok()?;
        let dark = || {
            let pixels = self.pixels().ok()?;
            Some(shape(pixels.dark_part(), traced.fit, traced.window, &pixels))
        };
        if traced.is_cut_out { Some(&traced.shape) } else { self.dark.get_or_init(dark).as_ref() }
    }

    /// A `data:` URL that every renderer shows alike, if it can be read.
    pub fn url(&self) -> Option<Arc<str>> {
        let url = || {
            let is_turned = self.traced().ok()?.is_turned;
            let bytes =
                if is_turned { self.pixels().ok()?.to_png() } else { self.origin.bytes().ok()? };
            let kind = if bytes.starts_with(decoding::PNG) { "png" } else { "jpeg" };
            let data = base64::engine::general_purpose::STANDARD.encode(bytes);
            Some(format!("data:image/{kind};base64,{data}").into())
        };
        self.url.get_or_init(url).clone()
    }
}
