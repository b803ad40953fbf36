//! The inherited properties that decide what a shape paints.

use kurbo::{Cap, Join};
use svgtypes::{Color, Length, Paint, PaintFallback};

use super::document::Element;
use super::scene::Ink;
use super::units::{self, FONT_SIZE, share};

#[derive(Debug, Clone, Copy)]
pub struct Style<'a> {
    pub fill: Paint<'a>,
    pub stroke: Paint<'a>,
    /// The fill and stroke of the shape or clone that a marker or symbol is drawn for.
    pub context: [Paint<'a>; 2],
    pub fill_opacity: f64,
    pub stroke_opacity: f64,
    pub color: Color,
    pub fill_even_odd: bool,
    pub clip_even_odd: bool,
    pub stroke_width: Length,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f64,
    pub visible: bool,
    pub font_size: f64,
    /// The start, middle and end markers, as written.
    pub markers: [&'a str; 3],
}

fn paint(value: &str) -> Option<Paint<'_>> {
    // A colour in a notation unknown here, such as `var(--ink)`, still paints.
    let unknown = || value.ends_with(')').then_some(Paint::Color(Color::gray()));
    let colour = value.split(" icc-color").next().unwrap_or(value);
    Paint::from_str(colour).ok().or_else(unknown)
}

fn keyword<T: Copy>(value: &str, table: &[(&str, T)]) -> Option<T> {
    table.iter().find(|entry| entry.0.eq_ignore_ascii_case(value)).map(|entry| entry.1)
}

impl<'a> Style<'a> {
    pub fn initial() -> Self {
        Self {
            fill: Paint::Color(Color::black()),
            stroke: Paint::None,
            context: [Paint::None; 2],
            fill_opacity: 1.0,
            stroke_opacity: 1.0,
            color: Color::black(),
            fill_even_odd: false,
            clip_even_odd: false,
            stroke_width: Length::new_number(1.0),
            cap: Cap::Butt,
            join: Join::Miter,
            miter_limit: 4.0,
            visible: true,
            font_size: FONT_SIZE,
            markers: ["none"; 3],
        }
    }

    /// The style of an element where it stands in the document, rather than where it is used.
    pub fn at(element: Element<'a>) -> Self {
        element.parent().map_or_else(Self::initial, Self::at).child(element)
    }

    /// The style of `element`, if this is its parent's. Invalid values are ignored, as in CSS.
    pub fn child(&self, element: Element<'a>) -> Self {
        const RULES: &[(&str, bool)] = &[("nonzero", false), ("evenodd", true)];
        const CAPS: &[(&str, Cap)] =
            &[("butt", Cap::Butt), ("round", Cap::Round), ("square", Cap::Square)];
        const JOINS: &[(&str, Join)] =
            &[("miter", Join::Miter), ("round", Join::Round), ("bevel", Join::Bevel)];
        const SHOWN: &[(&str, bool)] = &[("visible", true), ("hidden", false), ("collapse", false)];
        let mut style = *self;
        for (name, value) in element.declarations() {
            macro_rules! set {
                ($($field:ident $([$index:expr])?),+ = $parsed:expr) => {{$(
                    let new = if value == "inherit" { Some(self.$field$([$index])?) } else { $parsed };
                    style.$field$([$index])? = new.unwrap_or(style.$field$([$index])?);
                )+}};
            }
            let font_size = |length| units::resolve(length, self.font_size, self.font_size);
            match name {
                "fill" => set!(fill = paint(value)),
                "stroke" => set!(stroke = paint(value)),
                "fill-opacity" => set!(fill_opacity = share(value)),
                "stroke-opacity" => set!(stroke_opacity = share(value)),
                "color" => set!(color = value.parse().ok()),
                "fill-rule" => set!(fill_even_odd = keyword(value, RULES)),
                "clip-rule" => set!(clip_even_odd = keyword(value, RULES)),
                "stroke-width" => set!(stroke_width = value.parse().ok()),
                "stroke-linecap" => set!(cap = keyword(value, CAPS)),
                "stroke-linejoin" => set!(join = keyword(value, JOINS)),
                "stroke-miterlimit" => set!(miter_limit = value.parse().ok()),
                "visibility" => set!(visible = keyword(value, SHOWN)),
                "font-size" => set!(font_size = value.parse().ok().map(font_size)),
                "marker" => set!(markers[0], markers[1], markers[2] = Some(value)),
                "marker-start" => set!(markers[0] = Some(value)),
                "marker-mid" => set!(markers[1] = Some(value)),
                "marker-end" => set!(markers[2] = Some(value)),
                _ => {}
            }
        }
        style
    }

    /// The fill and the stroke, with `context-fill` and `context-stroke` looked up.
    pub fn paints(&self) -> [Paint<'a>; 2] {
        [self.fill, self.stroke].map(|paint| match paint {
            Paint::ContextFill => self.context[0],
            Paint::ContextStroke => self.context[1],
            paint => paint,
        })
    }

    /// What the fill and the stroke of `element` leave on the page.
    pub fn inks(&self, element: Element) -> [Option<Ink>; 2] {
        let [fill, stroke] = self.paints();
        [(fill, self.fill_opacity), (stroke, self.stroke_opacity)].map(|(paint, opacity)| {
            self.ink(paint, opacity, element).filter(|_| self.visible && opacity > 0.0)
        })
    }

    fn ink(&self, paint: Paint, opacity: f64, element: Element) -> Option<Ink> {
        let color = match paint {
            Paint::Color(color) => color,
            Paint::CurrentColor => self.color,
            Paint::FuncIRI(id, fallback) => {
                if let Some(server) = element.by_id(id).filter(|&server| paints(server)) {
                    return Some(Ink { server: Some(server.number), ..Ink::default() });
                }
                match fallback? {
                    PaintFallback::None => return None,
                    PaintFallback::CurrentColor => self.color,
                    PaintFallback::Color(color) => color,
                }
            }
            _ => return None,
        };
        let black = (color.red, color.green, color.blue) == (0, 0, 0);
        let opaque = color.alpha == 255 && opacity >= 1.0;
        (color.alpha > 0).then_some(Ink { black, opaque, server: None })
    }
}

/// Whether a gradient or a pattern paints anything. Fades and gaps count as solid.
fn paints(server: Element) -> bool {
    let shows = |stop: Element| stop.property("stop-opacity").and_then(share) != Some(0.0);
    let mut chain = server.templates();
    match server.tag() {
        "linearGradient" | "radialGradient" => {
            let stops =
                |gradient: Element<'_>| gradient.children().any(|stop| stop.tag() == "stop");
            let source = chain.find(|&gradient| stops(gradient));
            source.is_some_and(|g| g.children().filter(|stop| stop.tag() == "stop").any(shows))
        }
        "pattern" | "meshgradient" | "hatch" => chain.any(|s| s.children().next().is_some()),
        tag => tag == "solidcolor" || tag == "solidColor",
    }
}
