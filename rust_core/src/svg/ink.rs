//! What a fill or a stroke leaves on the page.

use kurbo::{BezPath, Rect, Shape};

use super::colour::{self, Rgba};
use super::document::Element;
use super::renderer::Renderer;
use super::style::{Paint, Style};
use super::units::{self, Units};

/// The shade of a pattern or a mesh, which counts as solid whatever it holds.
const SOLID: Rgba = [1.0; 4];

#[derive(Debug, Clone, Copy)]
pub struct Ink {
    /// With the fill's or the stroke's opacity.
    pub colour: Rgba,
    /// What it looks like from afar, with its opacity. A pattern or a mesh has no such colour.
    pub tint: Option<Rgba>,
    /// The gradient or pattern element.
    pub server: Option<usize>,
    /// The place of its gradient among the scene's, where those are read.
    pub gradient: Option<usize>,
}

impl Default for Ink {
    fn default() -> Self {
        Self { colour: SOLID, tint: None, server: None, gradient: None }
    }
}

/// Whether a gradient or a pattern paints anything. Fades and gaps count as solid.
fn paints(server: Element, units: &Units) -> bool {
    let is_stop = |stop: &Element| stop.tag() == "stop";
    let has_content = || server.templates().any(|one| one.children().next().is_some());
    let has_side = |name| {
        server.templates().find_map(|one| units.get(one, name)).is_some_and(|side| side > 0.0)
    };
    match server.tag() {
        "linearGradient" | "radialGradient" => {
            let source = server.templates().find(|one| one.children().any(|stop| is_stop(&stop)));
            source.is_some_and(|one| {
                one.children().filter(is_stop).any(|stop| colour::of_stop(stop)[3] > 0.0)
            })
        }
        "pattern" => has_content() && has_side("width") && has_side("height"),
        "meshgradient" | "hatch" => has_content(),
        "solidcolor" | "solidColor" => {
            server.property("solid-opacity").and_then(units::share) != Some(0.0)
        }
        _ => false,
    }
}

fn mean_of_stops(server: Element) -> Option<Rgba> {
    let stops = |one: Element| {
        Vec::from_iter(one.children().filter(|stop| stop.tag() == "stop").map(colour::of_stop))
    };
    let stops = server.templates().map(stops).find(|own| !own.is_empty())?;
    Some([0, 1, 2, 3].map(|i| stops.iter().map(|stop| stop[i]).sum::<f64>() / stops.len() as f64))
}

/// Whether a gradient is laid over a box, and the shape's box has no area to lay it over.
fn lacks_box(server: Element, bounds: impl FnOnce() -> Rect) -> bool {
    let units = server.templates().find_map(|one| one.attribute("gradientUnits"));
    server.tag().ends_with("Gradient") && units != Some("userSpaceOnUse") && bounds().area() == 0.0
}

fn ink(
    paint: Paint,
    style: &Style,
    shape: Element,
    outline: &BezPath,
    units: &Units,
) -> Option<Ink> {
    let renderer = shape.renderer();
    match paint {
        Paint::Colour(colour) => Some(Ink { colour, tint: Some(colour), ..Ink::default() }),
        Paint::Current => {
            Some(Ink { colour: style.color, tint: Some(style.color), ..Ink::default() })
        }
        Paint::Server { url, fallback } => {
            let server = shape.by_url(url);
            let is_usable = |&server: &Element| {
                paints(server, units)
                    && !(renderer == Renderer::Web && lacks_box(server, || outline.bounding_box()))
            };
            match (server.filter(is_usable), server, renderer) {
                (Some(server), ..) => Some(Ink {
                    server: Some(server.number),
                    tint: mean_of_stops(server),
                    ..Ink::default()
                }),
                (None, Some(_), Renderer::Inkscape) => None,
                (None, ..) => ink(Paint::parse(fallback, renderer)?, style, shape, outline, units),
            }
        }
        Paint::None | Paint::ContextFill | Paint::ContextStroke => None,
    }
}

/// The fill and the stroke of a shape. One that leaves nothing is `None`.
pub fn of_shape(
    style: &Style,
    shape: Element,
    outline: &BezPath,
    units: &Units,
) -> [Option<Ink>; 2] {
    let [fill, stroke] = style.paints();
    [(fill, style.fill_opacity), (stroke, style.stroke_opacity)].map(|(paint, opacity)| {
        let mut ink = ink(paint, style, shape, outline, units)?;
        ink.tint.iter_mut().chain([&mut ink.colour]).for_each(|own| own[3] *= opacity.min(1.0));
        (style.visible && ink.colour[3] > 0.0).then_some(ink)
    })
}
