//! The `transform` property, which unlike the attribute has units and more functions.

use std::f64::consts::{PI, TAU};

use cssparser::{Parser, Token};
use kurbo::{Affine, Size};

use super::declarations::block;

fn angle(text: &str) -> Option<f64> {
    let units =
        [("deg", PI / 180.0), ("grad", PI / 200.0), ("rad", 1.0), ("turn", TAU), ("", PI / 180.0)];
    units
        .iter()
        .find_map(|(unit, radians)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * radians))
}

/// One function of a transform list. `length` resolves a length of which 100% is given.
pub fn function(
    name: &str,
    arguments: &str,
    within: Size,
    length: &dyn Fn(&str, f64) -> Option<f64>,
) -> Option<Affine> {
    let arguments: Vec<&str> =
        arguments.split([',', ' ']).filter(|text| !text.is_empty()).collect();
    let (x, y) = (|text| length(text, within.width), |text| length(text, within.height));
    let factor = |text| length(text, 1.0);
    Some(match (&*name.to_ascii_lowercase(), &arguments[..]) {
        ("matrix", &[a, b, c, d, e, f]) => {
            Affine::new([factor(a)?, factor(b)?, factor(c)?, factor(d)?, x(e)?, y(f)?])
        }
        ("translate" | "translatex", &[a]) => Affine::translate((x(a)?, 0.0)),
        ("translate" | "translate3d", &[a, b, ..]) => Affine::translate((x(a)?, y(b)?)),
        ("translatey", &[b]) => Affine::translate((0.0, y(b)?)),
        ("translatez", _) => Affine::IDENTITY,
        ("scale", &[a]) => Affine::scale(factor(a)?),
        ("scale" | "scale3d", &[a, b, ..]) => Affine::scale_non_uniform(factor(a)?, factor(b)?),
        ("scalex", &[a]) => Affine::scale_non_uniform(factor(a)?, 1.0),
        ("scaley", &[b]) => Affine::scale_non_uniform(1.0, factor(b)?),
        ("rotate" | "rotatez", &[turn]) => Affine::rotate(angle(turn)?),
        ("rotate", &[turn, a, b]) => Affine::rotate_about(angle(turn)?, (x(a)?, y(b)?)),
        // Without perspective, a turn out of the page only foreshortens.
        ("rotatex", &[turn]) => Affine::scale_non_uniform(1.0, angle(turn)?.cos()),
        ("rotatey", &[turn]) => Affine::scale_non_uniform(angle(turn)?.cos(), 1.0),
        ("skew" | "skewx", &[a]) => Affine::skew(angle(a)?.tan(), 0.0),
        ("skewy", &[b]) => Affine::skew(0.0, angle(b)?.tan()),
        ("skew", &[a, b]) => Affine::skew(angle(a)?.tan(), angle(b)?.tan()),
        _ => return None,
    })
}

/// A transform list, whose percentages are of a box of the size `within`.
pub fn list(text: &str, within: Size, length: &dyn Fn(&str, f64) -> Option<f64>) -> Option<Affine> {
    let (mut input, mut total) = (Parser::new(text), Affine::IDENTITY);
    while let Ok(token) = input.next().cloned() {
        match token {
            Token::Function(name) => total *= function(&name, block(&mut input), within, length)?,
            Token::Ident(word) if word.eq_ignore_ascii_case("none") => {}
            _ => return None,
        }
    }
    Some(total)
}
