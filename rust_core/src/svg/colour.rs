//! Colours, and the filters that change them.

use super::document::Element;
use super::renderer::Renderer;
use super::units;

/// Red, green, blue and opacity, each from 0 to 1.
pub type Rgba = [f64; 4];

pub const BLACK: Rgba = [0.0, 0.0, 0.0, 1.0];

/// The share of each of red, green and blue in a colour's luminance, as SVG gives them.
pub const LUMINANCE: [f64; 3] = [0.2125, 0.7154, 0.0721];

/// How light a colour looks, from 0 to 1.
pub fn lightness([red, green, blue]: [f64; 3]) -> f64 {
    0.3 * red + 0.6 * green + 0.1 * blue
}

/// The notations that browsers know and svgtypes does not. Only a mask would tell their shade.
const NEWER_NOTATIONS: [&str; 8] =
    ["lab(", "lch(", "oklab(", "oklch(", "hwb(", "color(", "color-mix(", "light-dark("];

/// Whether Inkscape can read a colour. It knows no notation with an opacity in it.
fn is_known_to_inkscape(text: &str) -> bool {
    match text.split_once('(') {
        Some((name, arguments)) => {
            matches!(name, "rgb" | "hsl") && arguments.matches(',').count() == 2
        }
        None => text
            .strip_prefix('#')
            .map_or(text != "transparent", |digits| matches!(digits.len(), 3 | 6)),
    }
}

pub fn parse(text: &str, renderer: Renderer) -> Option<Rgba> {
    let text = text.split(" icc-color").next().unwrap_or(text).trim().to_ascii_lowercase();
    if renderer == Renderer::Inkscape && !is_known_to_inkscape(&text) {
        return None;
    }
    // The opacity after a slash, as in `rgb(0 0 0 / 50%)`.
    let (plain, opacity) = match text.strip_suffix(')').and_then(|inner| inner.rsplit_once('/')) {
        Some((colour, opacity)) => (format!("{})", colour.trim_end()), units::share(opacity)?),
        None => (text.clone(), 1.0),
    };
    let is_newer = NEWER_NOTATIONS.iter().any(|name| text.starts_with(name));
    let colour = plain.parse().ok().or(is_newer.then(svgtypes::Color::gray))?;
    let [red, green, blue, alpha] =
        [colour.red, colour.green, colour.blue, colour.alpha].map(|c| f64::from(c) / 255.0);
    Some([red, green, blue, alpha * opacity.clamp(0.0, 1.0)])
}

/// The colour of a gradient's stop.
pub fn of_stop(stop: Element) -> Rgba {
    let read = |text| parse(text, stop.renderer());
    let own = stop.property("stop-color");
    let current = || {
        std::iter::successors(Some(stop), |e| e.parent())
            .find_map(|e| e.property("color").and_then(read))
    };
    let colour = if own.is_some_and(|text| text.eq_ignore_ascii_case("currentColor")) {
        current()
    } else {
        own.and_then(read)
    };
    let [red, green, blue, alpha] = colour.unwrap_or(BLACK);
    [
        red,
        green,
        blue,
        alpha * stop.property("stop-opacity").and_then(units::share).unwrap_or(1.0).clamp(0.0, 1.0),
    ]
}

/// An `<feColorMatrix>`: for each channel, the weights of the four and a constant.
#[derive(Debug, Clone, Copy)]
pub struct ColourMatrix([[f64; 5]; 4]);

impl ColourMatrix {
    const IDENTITY: Self = Self([
        [1.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 1.0, 0.0],
    ]);

    pub fn read(primitive: Element) -> Self {
        let [red, green, blue] = LUMINANCE;
        let numbers = svgtypes::NumberListParser::from(primitive.attribute("values").unwrap_or(""));
        let numbers: Vec<f64> = numbers.map_while(Result::ok).collect();
        match (primitive.attribute("type").unwrap_or("matrix"), numbers.as_chunks().0) {
            ("luminanceToAlpha", _) => {
                Self([[0.0; 5], [0.0; 5], [0.0; 5], [red, green, blue, 0.0, 0.0]])
            }
            ("matrix", &[a, b, c, d]) => Self([a, b, c, d]),
            // Saturation and hue leave luminance and opacity as they are, and a mask sees no more.
            _ => Self::IDENTITY,
        }
    }

    pub fn apply(&self, colour: Rgba) -> Rgba {
        self.0.map(|row| ((0..4).map(|i| row[i] * colour[i]).sum::<f64>() + row[4]).clamp(0.0, 1.0))
    }

    pub fn keeps_opacity(&self) -> bool {
        self.0[3] == Self::IDENTITY.0[3]
    }
}
