//! A film as SVG: one frame of it, or all of them by SMIL.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use kurbo::{Affine, BezPath, Cap, Join, PathEl, Stroke};

use super::keys::{self, Carriage, Key};
use super::numbers::{FINE, Precision, SHARES, matrix};
use super::smil;
use super::view::View;
use crate::motion::Timing;
use crate::svg::colour::Rgba;
use crate::svg::excerpts::Excerpt;
use crate::svg::path_data;
use crate::warp::film::{self, Cut, Effect, Gradient, Layer, Paint, Shape, Spread, Stretch, at};

/// What is written of a film.
#[derive(Clone, Copy)]
pub enum Time {
    Frame(usize),
    /// A program that plays nothing shows the first frame.
    All(Timing),
}

/// Each point is a step from the last node, which is short, and the same wherever a part is moved.
fn path_data(path: &BezPath, precision: Precision) -> String {
    let (mut text, mut last, mut start) = (String::new(), [0, 0], [0, 0]);
    for element in path.elements() {
        let mut end = start;
        text.push(match element {
            PathEl::MoveTo(_) => 'm',
            PathEl::LineTo(_) => 'l',
            PathEl::QuadTo(..) => 'q',
            PathEl::CurveTo(..) => 'c',
            PathEl::ClosePath => 'z',
        });
        for point in path_data::points(element) {
            end = [point.x, point.y].map(|own| precision.steps(own));
            for step in [end[0] - last[0], end[1] - last[1]] {
                text.extend((step >= 0 && !text.ends_with(char::is_alphabetic)).then_some(' '));
                precision.push_steps(&mut text, step);
            }
        }
        (start, last) = (if matches!(element, PathEl::MoveTo(_)) { end } else { start }, end);
    }
    text
}

/// The attributes for a colour, and for its opacity if that is not full.
fn colour([name, opacity]: [&str; 2], [red, green, blue, alpha]: Rgba) -> String {
    let [red, green, blue] = [red, green, blue].map(|channel| (255.0 * channel).round() as u8);
    let own = format!(r##" {name}="#{red:02x}{green:02x}{blue:02x}""##);
    if alpha < 1.0 { format!(r#"{own} {opacity}="{}""#, SHARES.of(alpha)) } else { own }
}

fn pen_attributes(pen: &Stroke, precision: Precision) -> String {
    let mut text = format!(r#" stroke-width="{}""#, precision.of(pen.width));
    text += match pen.start_cap {
        Cap::Butt => "",
        Cap::Round => r#" stroke-linecap="round""#,
        Cap::Square => r#" stroke-linecap="square""#,
    };
    text += &match pen.join {
        Join::Miter => format!(r#" stroke-miterlimit="{}""#, SHARES.of(pen.miter_limit)),
        Join::Round => r#" stroke-linejoin="round""#.into(),
        Join::Bevel => r#" stroke-linejoin="bevel""#.into(),
    };
    if !pen.dash_pattern.is_empty() {
        let (dashes, offset) =
            (FINE.list(pen.dash_pattern.iter().copied(), ' '), FINE.of(pen.dash_offset));
        text += &format!(r#" stroke-dasharray="{dashes}" stroke-dashoffset="{offset}""#);
    }
    text
}

fn element(tag: &str, attributes: &str, content: &str) -> String {
    if content.is_empty() {
        format!("<{tag}{attributes}/>\n")
    } else {
        format!("<{tag}{attributes}>{content}</{tag}>\n")
    }
}

/// Whether some layers may stand in a `clipPath`, which holds no groups and counts no strokes.
fn are_plain(layers: &[Layer]) -> bool {
    layers.iter().all(|layer| matches!(layer, Layer::Shape(shape) if shape.stroke.is_none()))
}

/// What the shapes that are being written are for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Picture,
    Clip,
    /// They are painted black, in a mask.
    Hiding,
}

struct Writer<'a> {
    view: &'a View,
    tolerance: f64,
    time: Time,
    definitions: BTreeMap<String, String>,
    /// The attribute that applies each cut which has been defined.
    cuts: HashMap<*const Cut, String>,
}

impl Writer<'_> {
    fn frame(&self) -> usize {
        if let Time::Frame(frame) = self.time { frame } else { 0 }
    }

    /// What `write` makes of the timing, if there is any.
    fn animated(&self, write: impl FnOnce(Timing) -> String) -> String {
        if let Time::All(timing) = self.time { write(timing) } else { String::new() }
    }

    fn define(&mut self, tag: &str, attributes: &str, content: &str) -> String {
        let id = format!("d{}", self.definitions.len());
        self.definitions
            .insert(id.clone(), element(tag, &format!(r#" id="{id}"{attributes}"#), content));
        format!("url(#{id})")
    }

    fn excerpt(&mut self, excerpt: &Excerpt) -> String {
        for (id, xml) in &excerpt.definitions {
            self.definitions.entry(id.clone()).or_insert_with(|| xml.clone());
        }
        excerpt.xml.clone()
    }

    /// WebKit does not play a `gradientTransform`, so it is the ends that move.
    fn gradient(&mut self, gradient: &Gradient, tolerance: f64) -> String {
        let (tag, names) = match gradient.ellipse {
            Some(_) => ("radialGradient", &["cx", "cy", "fx", "fy", "r"][..]),
            None => ("linearGradient", &["x1", "y1", "x2", "y2"][..]),
        };
        let precision = Precision::within(tolerance, true);
        let (mut attributes, mut content) =
            (r#" gradientUnits="userSpaceOnUse""#.to_owned(), String::new());
        let places = Vec::from_iter(gradient.places.iter().map(Vec::from));
        for (i, name) in names.iter().enumerate() {
            let value = |frame: usize| precision.of(at(&places, frame)[i]);
            attributes += &format!(r#" {name}="{}""#, value(self.frame()));
            content += &self.animated(|timing| {
                smil::animate(name, &keys::keys(&places, tolerance, timing), timing, value)
            });
        }
        attributes += match gradient.spread {
            Spread::Pad => "",
            Spread::Repeat => r#" spreadMethod="repeat""#,
            Spread::Reflect => r#" spreadMethod="reflect""#,
        };
        if let Some(ellipse) = gradient.ellipse.filter(|&own| own != Affine::IDENTITY) {
            attributes += &format!(r#" gradientTransform="{}""#, matrix(ellipse));
        }
        for &(offset, own) in &gradient.stops {
            content += &format!(
                r#"<stop offset="{}"{}/>"#,
                FINE.of(offset),
                colour(["stop-color", "stop-opacity"], own)
            );
        }
        self.define(tag, &attributes, &content)
    }

    fn paint(&mut self, name: &str, paint: &Paint, tolerance: f64) -> String {
        match paint {
            Paint::Colour(own) => colour([name, &format!("{name}-opacity")], *own),
            Paint::Gradient(gradient) => {
                format!(r#" {name}="{}""#, self.gradient(gradient, tolerance))
            }
            Paint::Pattern(url, opacity) => {
                format!(
                    r#" {name}="{}" {name}-opacity="{}""#,
                    self.excerpt(url),
                    SHARES.of(*opacity)
                )
            }
        }
    }

    fn shape(&mut self, shape: &Shape, purpose: Purpose) -> String {
        let tolerance = self.tolerance / shape.space.spectral_norm();
        let keys: Vec<Key> = match self.time {
            Time::All(timing) => keys::of_outlines(&shape.outlines, tolerance, timing),
            Time::Frame(_) => Vec::new(),
        };
        let data = |frame: usize| {
            let (outline, precision) = keys::spelt(at(&shape.outlines, frame), &keys, tolerance);
            path_data(&outline, precision)
        };
        let mut attributes = format!(r#" d="{}""#, data(self.frame()));
        if shape.space != Affine::IDENTITY {
            attributes += &format!(r#" transform="{}""#, matrix(shape.space));
        }
        if shape.even_odd {
            attributes += if purpose == Purpose::Clip {
                r#" clip-rule="evenodd""#
            } else {
                r#" fill-rule="evenodd""#
            };
        }
        if purpose == Purpose::Picture {
            attributes += &shape
                .fill
                .as_ref()
                .map_or(r#" fill="none""#.into(), |own| self.paint("fill", own, tolerance));
            if let Some((paint, pen)) = &shape.stroke {
                attributes += &self.paint("stroke", paint, tolerance);
                attributes += &pen_attributes(pen, Precision::within(tolerance / 10.0, true));
                attributes += if shape.is_stroke_below { r#" paint-order="stroke""# } else { "" };
            }
        }
        element(
            "path",
            &attributes,
            &self.animated(|timing| smil::animate("d", &keys, timing, data)),
        )
    }

    /// The attribute that applies a cut.
    fn cut(&mut self, cut: &Arc<Cut>) -> String {
        if let Some(known) = self.cuts.get(&Arc::as_ptr(cut)) {
            return known.clone();
        }
        // What moves may rest outside the picture.
        let (width, height) = self.view.size().into();
        let [x, y, width, height] =
            [-width, -height, 3.0 * width, 3.0 * height].map(|side| side.round());
        let region = format!(r#" x="{x}" y="{y}" width="{width}" height="{height}""#);
        let (content, more) = match &**cut {
            Cut::Clip(content) if are_plain(content) => (self.layers(content, Purpose::Clip), None),
            Cut::Clip(content) | Cut::Mask { content, by_luminance: true } => {
                (self.layers(content, Purpose::Picture), Some(""))
            }
            Cut::Mask { content, .. } => {
                (self.layers(content, Purpose::Picture), Some(r#" style="mask-type:alpha""#))
            }
            Cut::Hole { covers, spared } => {
                let all = format!(r##"<rect{region} fill="#fff"/>"##);
                (
                    all + &self.layers(covers, Purpose::Hiding)
                        + &self.layers(spared, Purpose::Picture),
                    Some(""),
                )
            }
        };
        let attribute = match more {
            None => format!(r#" clip-path="{}""#, self.define("clipPath", "", &content)),
            Some(more) => format!(
                r#" mask="{}""#,
                self.define(
                    "mask",
                    &format!(r#" maskUnits="userSpaceOnUse"{region}{more}"#),
                    &content
                )
            ),
        };
        self.cuts.insert(Arc::as_ptr(cut), attribute.clone());
        attribute
    }

    fn moved(&self, motions: &[Affine], layers: &[Layer], content: String) -> String {
        let Time::All(timing) = self.time else {
            let own = FINE.list(at(motions, self.frame()).as_coeffs(), ' ');
            return element("g", &format!(r#" transform="matrix({own})""#), &content);
        };
        let carriage = Carriage::new(
            motions,
            film::bounds(layers).unwrap_or_default(),
            self.tolerance,
            timing,
        );
        let Carriage { pivot, shifts, degrees, tolerances, timing } = carriage;
        let precision = Precision::within(self.tolerance, true);
        let pivot = precision.list([pivot.x, pivot.y], ' ');
        let shift = |frame: usize| precision.list(shifts[frame].iter().copied(), ' ');
        let turn = |frame: usize| format!("{} {pivot}", SHARES.of(degrees[frame][0]));
        let within =
            |kind: &str, keys: Vec<Key>, value: &dyn Fn(usize) -> String, content: String| {
                let attributes = format!(r#" transform="{kind}({})""#, value(0));
                element("g", &attributes, &(smil::transform(kind, &keys, timing, value) + &content))
            };
        let turned = within("rotate", keys::keys(&degrees, tolerances[1], timing), &turn, content);
        within("translate", keys::keys(&shifts, tolerances[0], timing), &shift, turned)
    }

    fn stretched(&self, stretch: &Stretch, layers: &[Layer], content: String) -> String {
        let (scalings, tolerance) = keys::scalings(stretch, layers, self.tolerance);
        let scaled = |factors: &[Vec<f64>], content: String| {
            let value = |frame: usize| Precision(4).list(factors[frame].iter().copied(), ' ');
            let animation = self.animated(|timing| {
                smil::transform("scale", &keys::keys(factors, tolerance, timing), timing, value)
            });
            element(
                "g",
                &format!(r#" transform="scale({})""#, value(self.frame())),
                &(animation + &content),
            )
        };
        let within = |transform: String, content: String| {
            element("g", &format!(r#" transform="{transform}""#), &content)
        };
        let [there, back] = [1.0, -1.0]
            .map(|sign| SHARES.list([sign * stretch.centre.x, sign * stretch.centre.y], ' '));
        let diagonal =
            scaled(&scalings[0], within(format!("rotate(-45) translate({back})"), content));
        within(
            format!("translate({there})"),
            scaled(&scalings[1], within("rotate(45)".into(), diagonal)),
        )
    }

    fn group(&mut self, effect: &Effect, layers: &[Layer], purpose: Purpose) -> String {
        if matches!((effect, self.time), (Effect::Shown(shown), Time::Frame(frame)) if !shown[frame])
        {
            return String::new();
        }
        let content = self.layers(layers, purpose);
        let attributes = match effect {
            Effect::Motion(motions) => return self.moved(motions, layers, content),
            Effect::Stretch(stretch) => return self.stretched(stretch, layers, content),
            Effect::Shown(shown) => {
                let Time::All(timing) = self.time else { return content };
                let attributes = format!(r#" display="{}""#, smil::display(shown[0]));
                return element("g", &attributes, &(smil::showing(shown, timing) + &content));
            }
            Effect::Filter(filter, space) => {
                let attributes = format!(
                    r#" transform="{}" style="filter:{}""#,
                    matrix(*space),
                    self.excerpt(filter)
                );
                return element(
                    "g",
                    &attributes,
                    &element(
                        "g",
                        &format!(r#" transform="{}""#, matrix(space.inverse())),
                        &content,
                    ),
                );
            }
            Effect::Opacity(opacity) => format!(r#" opacity="{}""#, SHARES.of(*opacity)),
            Effect::Blend(mode) => format!(r#" style="isolation:isolate;mix-blend-mode:{mode}""#),
            Effect::Cut(cut) => self.cut(cut),
        };
        element("g", &attributes, &content)
    }

    fn layers(&mut self, layers: &[Layer], purpose: Purpose) -> String {
        let own = |layer: &Layer| match layer {
            Layer::Shape(shape) => self.shape(shape, purpose),
            Layer::Bitmap(bitmap) => format!(
                r#"<image width="{}" height="{}" transform="{}"{} href="{}"/>"#,
                bitmap.pixels.width,
                bitmap.pixels.height,
                matrix(bitmap.space),
                if bitmap.is_blocky { r#" style="image-rendering:pixelated""# } else { "" },
                bitmap.url
            ),
            Layer::Foreign(object, space) | Layer::Text(object, space) => {
                element("g", &format!(r#" transform="{}""#, matrix(*space)), &self.excerpt(object))
            }
            Layer::Group(effect, layers) => self.group(effect, layers, purpose),
        };
        layers.iter().map(own).collect()
    }
}

fn written(layers: &[Layer], view: &View, tolerance: f64, time: Time) -> String {
    let mut writer =
        Writer { view, tolerance, time, definitions: BTreeMap::new(), cuts: HashMap::new() };
    let content = writer.layers(layers, Purpose::Picture);
    let definitions = String::from_iter(writer.definitions.into_values());
    if definitions.is_empty() { content } else { element("defs", "", &definitions) + &content }
}

fn root(view: &View, more: &str, content: &str) -> String {
    let [width, height] = view.pixels;
    element(
        "svg",
        &format!(r#" xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"{more}"#),
        content,
    )
}

/// A file whose `viewBox` is the window, in the drawing's own units.
pub fn document(layers: &[Layer], view: &View, tolerance: f64, time: Time) -> String {
    let window = view.window;
    let sides =
        [window.x0, window.y0, window.width(), window.height()].map(|side| side.to_string());
    let placed = format!(r#" transform="{}""#, matrix(view.to_film().inverse()));
    let content = element("g", &placed, &format!("\n{}", written(layers, view, tolerance, time)));
    // Ids begin with a hash of the picture, so that two can be pasted into one web page.
    let mark =
        format!("s{:x}-", BuildHasherDefault::<DefaultHasher>::new().hash_one(&content) as u32);
    let marked = |text: String, before: &str| text.replace(before, &format!("{before}{mark}"));
    let content = [r#" id=""#, "url(#", r##" href="#"##].into_iter().fold(content, marked);
    root(view, &format!(r#" viewBox="{}""#, sides.join(" ")), &content)
}

/// One frame in pixels, for a renderer that would lose artwork far from the origin.
pub fn in_pixels(layers: &[Layer], view: &View, tolerance: f64, frame: usize) -> String {
    root(view, "", &written(layers, view, tolerance, Time::Frame(frame)))
}
