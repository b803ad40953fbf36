//! Lengths, transforms and viewports.

use std::str::FromStr;

use kurbo::{Affine, Rect, Size, Vec2};
use svgtypes::{Align, AspectRatio};

use super::css;
use super::document::Element;
pub use super::lengths::{parse_length, resolve, share};
use super::page;
use super::renderer::Renderer;

/// What relative lengths refer to.
#[derive(Debug, Clone, Copy)]
pub struct Units {
    pub viewport: Size,
    pub font_size: f64,
    pub renderer: Renderer,
}

impl Units {
    /// What a percentage means where it has no direction.
    pub fn diagonal(&self) -> f64 {
        self.viewport.to_vec2().hypot() / std::f64::consts::SQRT_2
    }

    /// A length attribute.
    pub fn get(&self, element: Element, name: &str) -> Option<f64> {
        // The geometry of these can be given in CSS too.
        let is_property = matches!(element.tag(), "rect" | "circle" | "ellipse");
        self.length(
            name,
            if is_property { element.property(name) } else { element.attribute(name) }?,
        )
    }

    /// The value of a length attribute, whose name tells which side a percentage refers to.
    pub fn length(&self, name: &str, value: &str) -> Option<f64> {
        let whole = match name {
            "x" | "x1" | "x2" | "cx" | "rx" | "fx" | "width" | "refX" | "markerWidth" => {
                self.viewport.width
            }
            "r" | "fr" => self.diagonal(),
            _ => self.viewport.height,
        };
        Some(resolve(parse_length(value, self.renderer)?, whole, self.font_size))
    }

    /// Two length attributes that default to zero.
    pub fn pair(&self, element: Element, x: &str, y: &str) -> Vec2 {
        Vec2::new(self.get(element, x).unwrap_or(0.0), self.get(element, y).unwrap_or(0.0))
    }

    /// The element's own transform. CSS can turn it about its `own_box`, if that is known yet.
    pub fn transform(&self, element: Element, own_box: Option<Rect>) -> Affine {
        if self.renderer == Renderer::Inkscape {
            return element.attribute("transform").and_then(parse_transform).unwrap_or_default();
        }
        let within =
            own_box.filter(|_| turns_about_own_box(element)).unwrap_or(self.viewport.to_rect());
        let length = |text: &str, whole| {
            Some(resolve(parse_length(text, self.renderer)?, whole, self.font_size))
        };
        let list = |text| {
            parse_transform(text).or_else(|| css::transform::list(text, within.size(), &length))
        };
        let single =
            |name| css::transform::function(name, element.property(name)?, within.size(), &length);
        let parts = ["translate", "rotate", "scale"]
            .map(single)
            .into_iter()
            .chain([element.property("transform").and_then(list)]);
        let Some(transform) = parts.flatten().reduce(|a, b| a * b) else { return Affine::IDENTITY };

        let origin = element.property("transform-origin").map(svgtypes::TransformOrigin::from_str);
        let offset = origin.and_then(Result::ok).map_or(Vec2::ZERO, |origin| {
            let x = resolve(origin.x_offset, within.width(), self.font_size);
            Vec2::new(x, resolve(origin.y_offset, within.height(), self.font_size))
        });
        let pivot = within.origin().to_vec2() + offset;
        Affine::translate(pivot) * transform * Affine::translate(-pivot)
    }
}

/// Whether an element's transform depends on its own box.
pub fn turns_about_own_box(element: Element) -> bool {
    let own_boxes = ["fill-box", "stroke-box", "content-box", "border-box"];
    element.renderer() == Renderer::Web
        && element.property("transform-box").is_some_and(|b| own_boxes.contains(&b))
}

/// A transform list as an attribute spells it.
pub fn parse_transform(text: &str) -> Option<Affine> {
    let t = svgtypes::Transform::from_str(text).ok()?;
    Some(Affine::new([t.a, t.b, t.c, t.d, t.e, t.f]))
}

pub fn view_box(element: Element) -> Option<Rect> {
    page::parse_view_box(element.attribute("viewBox")?)
}

/// The map from the element's `viewBox`, if it has one, into a viewport of `size` at the origin.
pub fn fit_view_box(element: Element, size: Size) -> Affine {
    let Some(view) = view_box(element) else { return Affine::IDENTITY };
    fit(view, size, aspect(element))
}

pub fn aspect(element: Element) -> AspectRatio {
    let aspect = element.attribute("preserveAspectRatio").map(AspectRatio::from_str);
    aspect.and_then(Result::ok).unwrap_or_default()
}

/// The map that fits a `view` into a viewport of some `size`.
pub fn fit(view: Rect, size: Size, aspect: AspectRatio) -> Affine {
    let (mut x, mut y) = (size.width / view.width(), size.height / view.height());
    if aspect.align != Align::None {
        x = if aspect.slice { x.max(y) } else { x.min(y) };
        y = x;
    }
    let (across, down) = match aspect.align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    };
    let spare =
        (across * (size.width - x * view.width()), down * (size.height - y * view.height()));
    Affine::translate(spare)
        * Affine::scale_non_uniform(x, y)
        * Affine::translate(-view.origin().to_vec2())
}

/// Whether a viewport cuts off what overflows it. In Inkscape none does.
pub fn clips_overflow(element: Element) -> bool {
    // Where nothing around it says otherwise, what is inherited is `visible`.
    let is_declared = element.declarations().any(|(name, _)| name == "overflow");
    let overflow =
        element.property("overflow").unwrap_or(if is_declared { "visible" } else { "hidden" });
    element.renderer() == Renderer::Web && matches!(overflow, "hidden" | "scroll" | "clip")
}

/// The map from the unit square onto a box.
pub fn onto(bounds: Rect) -> Affine {
    Affine::new([bounds.width(), 0.0, 0.0, bounds.height(), bounds.x0, bounds.y0])
}
