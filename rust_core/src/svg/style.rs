//! The inherited properties that decide what a shape paints.

use kurbo::{Cap, Join};
use svgtypes::Length;

use super::colour::{self, BLACK, Rgba};
use super::document::Element;
use super::renderer::Renderer;
use super::units::{self, share};

/// The named font sizes, as multiples of `medium`.
const FONT_SIZES: &[(&str, f64)] = &[
    ("xx-small", 0.5),
    ("x-small", 2.0 / 3.0),
    ("small", 5.0 / 6.0),
    ("medium", 1.0),
    ("large", 7.0 / 6.0),
    ("x-large", 1.5),
    ("xx-large", 2.0),
];

/// The step of `larger` and `smaller`.
const FONT_STEP: f64 = 1.2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Paint<'a> {
    None,
    Colour(Rgba),
    Current,
    ContextFill,
    ContextStroke,
    /// A gradient or a pattern by its `url()`, and what is written after that.
    Server {
        url: &'a str,
        fallback: &'a str,
    },
}

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub fill: Paint<'a>,
    pub stroke: Paint<'a>,
    /// The fill and stroke of the shape or clone that a marker or symbol is drawn for.
    pub context: [Paint<'a>; 2],
    /// The clone whose variables count.
    pub host: Option<Element<'a>>,
    pub fill_opacity: f64,
    pub stroke_opacity: f64,
    pub color: Rgba,
    pub fill_even_odd: bool,
    pub clip_even_odd: bool,
    pub stroke_width: Length,
    pub is_stroke_below: bool,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f64,
    /// As written.
    pub dashes: &'a str,
    pub dash_offset: Length,
    pub visible: bool,
    pub font_size: f64,
    /// The start, middle and end markers, as written. To Inkscape the shorthand is a fourth, which
    /// it draws on every node beside the others.
    pub markers: [&'a str; 4],
}

fn keyword<T: Copy>(value: &str, table: &[(&str, T)], renderer: Renderer) -> Option<T> {
    let is_meant = |name: &str| match renderer {
        Renderer::Inkscape => name == value,
        Renderer::Web => name.eq_ignore_ascii_case(value),
    };
    table.iter().find(|entry| is_meant(entry.0)).map(|entry| entry.1)
}

impl<'a> Paint<'a> {
    pub fn parse(value: &'a str, renderer: Renderer) -> Option<Self> {
        let named = [
            ("none", Self::None),
            ("currentColor", Self::Current),
            ("context-fill", Self::ContextFill),
            ("context-stroke", Self::ContextStroke),
        ];
        if let Some(end) = value.find(')').filter(|_| value.starts_with("url(")) {
            return Some(Self::Server { url: &value[..=end], fallback: value[end + 1..].trim() });
        }
        keyword(value, &named, renderer)
            .or_else(|| colour::parse(value, renderer).map(Self::Colour))
    }
}

fn font_size(value: &str, inherited: f64, renderer: Renderer) -> Option<f64> {
    let steps = [("larger", FONT_STEP), ("smaller", 1.0 / FONT_STEP)];
    let named = keyword(value, FONT_SIZES, renderer).map(|factor| factor * renderer.font_size());
    let stepped = || keyword(value, &steps, renderer).map(|factor| factor * inherited);
    named.or_else(stepped).or_else(|| {
        Some(units::resolve(units::parse_length(value, renderer)?, inherited, inherited))
    })
}

impl<'a> Style<'a> {
    pub fn initial(renderer: Renderer) -> Self {
        Self {
            fill: Paint::Colour(BLACK),
            stroke: Paint::None,
            context: [Paint::None; 2],
            host: None,
            fill_opacity: 1.0,
            stroke_opacity: 1.0,
            color: BLACK,
            fill_even_odd: false,
            clip_even_odd: false,
            stroke_width: Length::new_number(1.0),
            is_stroke_below: false,
            cap: Cap::Butt,
            join: Join::Miter,
            miter_limit: 4.0,
            dashes: "none",
            dash_offset: Length::zero(),
            visible: true,
            font_size: renderer.font_size(),
            markers: ["none"; 4],
        }
    }

    /// The style of an element where it stands in the document, rather than where it is used.
    pub fn at(element: Element<'a>) -> Self {
        element.parent().map_or_else(|| Self::initial(element.renderer()), Self::at).child(element)
    }

    /// The style that a clone with this style hands to its original.
    pub fn through_clone(self, clone: Element<'a>) -> Self {
        let host = if clone.sets_variables() { Some(clone) } else { self.host.or(Some(clone)) };
        Self { context: self.paints(), host, ..self }
    }

    /// The style of `element`, if this is its parent's. Invalid values are ignored, as in CSS.
    pub fn child(&self, element: Element<'a>) -> Self {
        const RULES: &[(&str, bool)] = &[("nonzero", false), ("evenodd", true)];
        const CAPS: &[(&str, Cap)] =
            &[("butt", Cap::Butt), ("round", Cap::Round), ("square", Cap::Square)];
        const JOINS: &[(&str, Join)] =
            &[("miter", Join::Miter), ("round", Join::Round), ("bevel", Join::Bevel)];
        const SHOWN: &[(&str, bool)] = &[("visible", true), ("hidden", false), ("collapse", false)];
        let (mut style, renderer) = (*self, element.renderer());
        let is_web = renderer == Renderer::Web;
        for (name, value) in element.declarations_within(self.host) {
            macro_rules! set {
                ($($field:ident $([$index:expr])?),+ = $parsed:expr) => {{$(
                    let new = match value {
                        "inherit" => Some(self.$field$([$index])?),
                        "unset" | "revert" if is_web => Some(self.$field$([$index])?),
                        "initial" if is_web => Some(Self::initial(renderer).$field$([$index])?),
                        _ => $parsed,
                    };
                    style.$field$([$index])? = new.unwrap_or(style.$field$([$index])?);
                )+}};
            }
            match name {
                "fill" => set!(fill = Paint::parse(value, renderer)),
                "stroke" => set!(stroke = Paint::parse(value, renderer)),
                "fill-opacity" => set!(fill_opacity = share(value)),
                "stroke-opacity" => set!(stroke_opacity = share(value)),
                "color" => set!(color = colour::parse(value, renderer)),
                "fill-rule" => set!(fill_even_odd = keyword(value, RULES, renderer)),
                "clip-rule" => set!(clip_even_odd = keyword(value, RULES, renderer)),
                "stroke-width" => set!(stroke_width = units::parse_length(value, renderer)),
                "paint-order" => set!(
                    is_stroke_below = Some(
                        value.split("fill").next().is_some_and(|first| first.contains("stroke"))
                    )
                ),
                "stroke-linecap" => set!(cap = keyword(value, CAPS, renderer)),
                "stroke-linejoin" => set!(join = keyword(value, JOINS, renderer)),
                "stroke-miterlimit" => set!(miter_limit = value.parse().ok()),
                "stroke-dasharray" => set!(dashes = Some(value)),
                "stroke-dashoffset" => set!(dash_offset = units::parse_length(value, renderer)),
                "visibility" if is_web => set!(visible = keyword(value, SHOWN, renderer)),
                "font-size" => set!(font_size = font_size(value, self.font_size, renderer)),
                "marker" if is_web => set!(markers[0], markers[1], markers[2] = Some(value)),
                "marker" => set!(markers[3] = Some(value)),
                "marker-start" => set!(markers[0] = Some(value)),
                "marker-mid" => set!(markers[1] = Some(value)),
                "marker-end" => set!(markers[2] = Some(value)),
                _ => {}
            }
        }
        style
    }

    /// The offset and an even number of lengths, if the stroke is dashed. Percentages are of `whole`.
    pub fn dashing(&self, whole: f64, renderer: Renderer) -> Option<(f64, Vec<f64>)> {
        let resolved = |length| units::resolve(length, whole, self.font_size);
        let words = self.dashes.split([',', ' ', '\t', '\n']).filter(|word| !word.is_empty());
        let lengths = words.map(|word| units::parse_length(word, renderer).map(resolved));
        let lengths: Vec<f64> = lengths.collect::<Option<_>>()?;
        let is_dashed = lengths.iter().all(|&own| own >= 0.0) && lengths.iter().sum::<f64>() > 0.0;
        is_dashed.then(|| (resolved(self.dash_offset), lengths.repeat(1 + lengths.len() % 2)))
    }

    /// The fill and the stroke, with `context-fill` and `context-stroke` looked up.
    pub fn paints(&self) -> [Paint<'a>; 2] {
        [self.fill, self.stroke].map(|paint| match paint {
            Paint::ContextFill => self.context[0],
            Paint::ContextStroke => self.context[1],
            paint => paint,
        })
    }
}
