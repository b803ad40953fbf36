//! What cannot be read as it is. It is reported, never guessed at.

use serde::Serialize;

use super::css::GEOMETRY_PROPERTIES;
use super::css::declarations::spell;
use super::document::Element;
use super::renderer::Renderer;

/// The filter primitives that make colours which no shape has.
const RECOLOURING: [&str; 6] = [
    "feFlood",
    "feImage",
    "feTurbulence",
    "feComponentTransfer",
    "feDiffuseLighting",
    "feSpecularLighting",
];

/// The properties whose values decide a shape, besides the geometry properties.
const SHAPING: [&str; 3] = ["stroke-width", "transform", "transform-origin"];

/// What is left in a value if it needs more than the reader can work out.
const UNKNOWN_FUNCTIONS: [&str; 6] = ["calc(", "min(", "max(", "clamp(", "matrix3d(", "rotate3d("];

/// The properties that decide the outlines of text, and that a clone can hand to it.
const OF_TEXT: [&str; 9] = [
    "font",
    "letter-spacing",
    "word-spacing",
    "line-height",
    "text-",
    "writing-mode",
    "direction",
    "white-space",
    "dominant-baseline",
];

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Obstacle {
    /// Text that has not been outlined. If a clone shows it, `font` is the style that it inherits.
    Text {
        font: String,
        is_decorated: bool,
    },
    /// An image, with why it cannot be read and what to do about that.
    Bitmap {
        fault: String,
    },
    ForeignObject,
    /// A clone of something in another file.
    External,
    /// A filter in a mask, which makes colours of its own with this primitive.
    MaskFilter {
        primitive: String,
    },
    /// CSS that browsers follow and the reader does not.
    Css {
        property: String,
    },
}

/// The first property of an element that the reader cannot follow.
pub fn in_style(element: Element) -> Option<Obstacle> {
    let is_unknown = |name: &&str| {
        element.property(name).is_some_and(|value| match *name {
            "clip-path" | "mask" | "mask-image" => {
                value.contains('(') && !value.starts_with("url(")
            }
            "d" => value.starts_with("path("),
            _ => UNKNOWN_FUNCTIONS.iter().any(|function| value.contains(function)),
        })
    };
    let mut names = SHAPING.into_iter().chain(GEOMETRY_PROPERTIES).chain([
        "clip-path",
        "mask",
        "mask-image",
        "d",
    ]);
    // Inkscape follows none of these, and so neither does the reader for it.
    let property = (element.renderer() == Renderer::Web).then(|| names.find(is_unknown))??;
    Some(Obstacle::Css { property: property.into() })
}

/// The first primitive of a filter that keeps a mask from being read.
pub fn in_mask_filter(filter: Element) -> Option<Obstacle> {
    let primitive = filter.children().find(|primitive| RECOLOURING.contains(&primitive.tag()))?;
    Some(Obstacle::MaskFilter { primitive: primitive.tag().into() })
}

/// Whether a text has an underline or the like, from the elements `around` it or within it.
pub fn is_decorated<'a>(text: Element<'a>, around: impl Iterator<Item = Element<'a>>) -> bool {
    let decorates = |element: Element| {
        let names = ["text-decoration", "text-decoration-line"];
        names.iter().filter_map(|name| element.property(name)).any(|value| value.contains("line"))
    };
    let mut pending = vec![text];
    let within =
        std::iter::from_fn(|| pending.pop().inspect(|part| pending.extend(part.children())));
    around.chain(within).any(decorates)
}

/// The style that text inherits from the elements `around` it, outermost first, if a clone is among
/// them. Other text is outlined where it stands.
pub fn cloned_font<'a>(around: impl Iterator<Item = Element<'a>>, font_size: f64) -> String {
    let mut around: Vec<Element> = around.collect();
    // What is in a definition inherits from where that stands, and not from what uses it.
    let definition =
        around.iter().rposition(|one| matches!(one.tag(), "clipPath" | "mask" | "marker"));
    around.drain(..definition.unwrap_or(0));
    if around.iter().all(|one| one.tag() != "use") {
        return String::new();
    }
    let declarations = around.iter().flat_map(|one| one.declarations());
    let of_text =
        declarations.filter(|(name, _)| OF_TEXT.iter().any(|start| name.starts_with(start)));
    let spelt: String = of_text.filter_map(|(name, value)| spell(name, value)).collect();
    format!("{spelt}font-size:{font_size}px")
}
