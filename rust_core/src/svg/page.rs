//! The page of a document.

use kurbo::{Rect, Size};
use roxmltree::Node;

use super::lengths;
use super::renderer::Renderer;
use super::xml::attribute;

/// A side of a page that does not state its size.
const UNSTATED_SIDE: f64 = 100.0;

#[derive(Debug, Clone, Copy)]
pub struct Page {
    /// In the root's user units.
    pub area: Rect,
    /// Whether the document says how large it is.
    pub is_stated: bool,
    /// CSS pixels in one user unit of the root.
    pub pixels_per_unit: f64,
}

pub fn parse_view_box(text: &str) -> Option<Rect> {
    let view: svgtypes::ViewBox = text.parse().ok()?;
    Some(Rect::new(view.x, view.y, view.x + view.w, view.y + view.h))
}

impl Page {
    pub fn of(root: Node, renderer: Renderer) -> Self {
        let side = |name| {
            let length = lengths::parse_length(attribute(root, name)?, renderer)?;
            Some(lengths::resolve(length, 0.0, renderer.font_size())).filter(|&side| side > 0.0)
        };
        let (width, height) = (side("width"), side("height"));
        let Some(area) = attribute(root, "viewBox").and_then(parse_view_box) else {
            let size = Size::new(width.unwrap_or(UNSTATED_SIDE), height.unwrap_or(UNSTATED_SIDE));
            return Self {
                area: size.to_rect(),
                is_stated: width.and(height).is_some(),
                pixels_per_unit: 1.0,
            };
        };
        let scales = [width.map(|w| w / area.width()), height.map(|h| h / area.height())];
        Self {
            area,
            is_stated: true,
            pixels_per_unit: scales.into_iter().flatten().reduce(f64::min).unwrap_or(1.0),
        }
    }
}
