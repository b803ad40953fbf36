//! Lengths, transforms and viewports.

use std::str::FromStr;

use kurbo::{Affine, Rect, Size, Vec2};
use svgtypes::{Align, AspectRatio, Length, LengthUnit};

use super::document::Element;

/// The size of `medium` text in Inkscape.
pub const FONT_SIZE: f64 = 12.0;

/// What relative lengths refer to.
#[derive(Debug, Clone, Copy)]
pub struct Units {
    pub viewport: Size,
    pub font_size: f64,
}

/// A length in user units, where 100% is `whole`.
pub fn resolve(length: Length, whole: f64, font_size: f64) -> f64 {
    length.number
        * match length.unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => font_size,
            LengthUnit::Ex => font_size / 2.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent => whole / 100.0,
        }
}

/// A number or a percentage, such as an opacity.
pub fn share(value: &str) -> Option<f64> {
    Some(resolve(value.trim().parse().ok()?, 1.0, 0.0))
}

/// A length that a user typed, in the root's user units. Unlike in a document, `px` and the other
/// units are those of the page. `whole` is 100%.
pub fn typed_length(text: &str, whole: f64, pixels_per_unit: f64) -> Option<f64> {
    let length: Length = text.split_whitespace().collect::<String>().parse().ok()?;
    match length.unit {
        LengthUnit::None | LengthUnit::Percent => Some(resolve(length, whole, 0.0)),
        LengthUnit::Em | LengthUnit::Ex => None,
        _ => Some(resolve(length, whole, 0.0) / pixels_per_unit),
    }
}

impl Units {
    /// What a percentage means where it has no direction.
    pub fn diagonal(&self) -> f64 {
        self.viewport.to_vec2().hypot() / std::f64::consts::SQRT_2
    }

    /// A length attribute.
    pub fn get(&self, element: Element, name: &str) -> Option<f64> {
        self.length(name, element.attribute(name)?)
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
        Some(resolve(value.trim().parse().ok()?, whole, self.font_size))
    }

    /// Two length attributes that default to zero.
    pub fn pair(&self, element: Element, x: &str, y: &str) -> Vec2 {
        Vec2::new(self.get(element, x).unwrap_or(0.0), self.get(element, y).unwrap_or(0.0))
    }

    /// The element's own transform. `bounds` gives its box, which CSS can turn it about.
    pub fn transform(&self, element: Element, bounds: impl FnOnce() -> Option<Rect>) -> Affine {
        let Some(transform) = element.property("transform").and_then(parse_transform) else {
            return Affine::IDENTITY;
        };
        let own_box = matches!(element.property("transform-box"), Some("fill-box" | "stroke-box"));
        let within = own_box.then(bounds).flatten().unwrap_or(self.viewport.to_rect());
        let origin = element.property("transform-origin").map(svgtypes::TransformOrigin::from_str);
        let offset = origin.and_then(Result::ok).map_or(Vec2::ZERO, |origin| {
            let x = resolve(origin.x_offset, within.width(), self.font_size);
            Vec2::new(x, resolve(origin.y_offset, within.height(), self.font_size))
        });
        let pivot = within.origin().to_vec2() + offset;
        Affine::translate(pivot) * transform * Affine::translate(-pivot)
    }
}

/// A transform list, as an attribute or with the units that CSS adds.
pub fn parse_transform(text: &str) -> Option<Affine> {
    let plain = || svgtypes::Transform::from_str(&text.replace("px", "").replace("deg", ""));
    let t = svgtypes::Transform::from_str(text).or_else(|_| plain()).ok()?;
    Some(Affine::new([t.a, t.b, t.c, t.d, t.e, t.f]))
}

pub fn view_box(element: Element) -> Option<Rect> {
    let b = svgtypes::ViewBox::from_str(element.attribute("viewBox")?).ok()?;
    Some(Rect::new(b.x, b.y, b.x + b.w, b.y + b.h))
}

/// The map from the element's `viewBox`, if it has one, into a viewport of `size` at the origin.
pub fn fit_view_box(element: Element, size: Size) -> Affine {
    let Some(view) = view_box(element) else { return Affine::IDENTITY };
    let aspect = element.attribute("preserveAspectRatio").map(AspectRatio::from_str);
    let aspect = aspect.and_then(Result::ok).unwrap_or_default();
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

/// Whether a viewport cuts off what overflows it.
pub fn clips_overflow(element: Element) -> bool {
    !matches!(element.property("overflow"), Some("visible" | "auto"))
}

/// The map from the unit square onto a box.
pub fn onto(bounds: Rect) -> Affine {
    Affine::new([bounds.width(), 0.0, 0.0, bounds.height(), bounds.x0, bounds.y0])
}

/// The root's viewport in its own user units, and the CSS pixels in one of those.
pub fn page(root: Element) -> (Size, f64) {
    let side = |name| {
        let length = Length::from_str(root.attribute(name)?.trim()).ok()?;
        Some(resolve(length, 0.0, FONT_SIZE)).filter(|&side| side > 0.0)
    };
    let (width, height) = (side("width"), side("height"));
    let Some(view) = view_box(root) else {
        return (Size::new(width.unwrap_or(100.0), height.unwrap_or(100.0)), 1.0);
    };
    let scales = [width.map(|w| w / view.width()), height.map(|h| h / view.height())];
    (view.size(), scales.into_iter().flatten().reduce(f64::min).unwrap_or(1.0))
}
