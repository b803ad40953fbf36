//! CSS, on Servo's `cssparser` and `selectors`: from style sheets and `style` attributes to the
//! declarations that apply to each element.

pub mod cascade;
mod conditions;
pub mod declarations;
mod functions;
mod selector;
pub mod sheet;
pub mod transform;

/// SVG 2's geometry properties: the lengths that place and size a basic shape, as attributes or in
/// CSS.
pub const GEOMETRY_PROPERTIES: [&str; 9] =
    ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];
