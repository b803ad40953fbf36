//! Lengths and their units.

use svgtypes::{Length, LengthUnit};

use super::renderer::Renderer;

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

/// A length as a document spells it.
pub fn parse_length(text: &str, renderer: Renderer) -> Option<Length> {
    match (text.trim().strip_suffix("rem"), renderer) {
        (Some(number), Renderer::Web) => {
            Some(Length::new_number(number.parse::<f64>().ok()? * renderer.font_size()))
        }
        _ => text.trim().parse().ok(),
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
