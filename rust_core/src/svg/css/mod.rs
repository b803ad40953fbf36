//! CSS, on Servo's `cssparser` and `selectors`: from style sheets and `style` attributes to the
//! declarations that apply to each element.

pub mod cascade;
mod conditions;
pub mod declarations;
mod functions;
mod selector;
pub mod sheet;
pub mod transform;
