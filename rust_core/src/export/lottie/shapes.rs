//! The items in a Lottie layer of shapes: paths, their paints, and groups of those.

use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Stroke, StrokeOpts, Vec2};

use super::Writer;
use super::properties::{Properties, fixed, keyed, list, transform, without_skew};
use crate::export::keys;
use crate::export::numbers::{FINE, Precision, SHARES};
use crate::rig::movement::scale;
use crate::svg::colour::Rgba;
use crate::svg::path_data;
use crate::warp::film::{Effect, Gradient, Layer, Paint, Shape, Spread};

/// The farthest that a focus may be from its centre, in percent of the radius.
const FARTHEST_FOCUS: f64 = 99.0;

/// The steps in which a colour fades into another. The players then agree to a few levels.
const FADE_STEPS: u32 = 6;

fn group(items: Vec<String>, transform: &str) -> String {
    let last = format!(r#"{{"ty":"tr",{transform}}}"#);
    format!(r#"{{"ty":"gr","it":{}}}"#, list(items.into_iter().chain([last]).collect()))
}

/// Some items under a linear map.
fn mapped(items: Vec<String>, map: Affine) -> String {
    let (first, sides, last) = without_skew(map);
    let own = |sides: [f64; 2], degrees: f64| {
        let (sides, origin) = (fixed(&format!("[{}]", FINE.list(sides, ','))), fixed("[0,0]"));
        transform(&origin, &origin, &sides, &fixed(&FINE.of(degrees)), &fixed("100"))
    };
    group(vec![group(items, &own([100.0; 2], first))], &own(sides, last))
}

/// One subpath as Lottie has it: nodes, with their handles as steps from them. With `merges`, its
/// last node is its first again.
fn subpath(elements: &[PathEl], merges: bool, precision: Precision) -> String {
    let mut nodes: Vec<(Point, Vec2, Vec2)> = Vec::new();
    for &element in elements {
        let from = nodes.last().map_or(Point::ZERO, |last| last.0);
        let (out, into, to) = match element {
            PathEl::MoveTo(to) | PathEl::LineTo(to) => (from, to, to),
            PathEl::QuadTo(handle, to) => {
                (from.lerp(handle, 2.0 / 3.0), to.lerp(handle, 2.0 / 3.0), to)
            }
            PathEl::CurveTo(out, into, to) => (out, into, to),
            PathEl::ClosePath => continue,
        };
        nodes.last_mut().into_iter().for_each(|last| last.2 = out - from);
        nodes.push((to, into - to, Vec2::ZERO));
    }
    if let Some(last) = nodes.pop_if(|_| merges) {
        nodes[0].1 = last.1;
    }
    let all = |part: fn(&(Point, Vec2, Vec2)) -> Vec2| {
        list(
            nodes
                .iter()
                .map(part)
                .map(|own| format!("[{}]", precision.list([own.x, own.y], ',')))
                .collect(),
        )
    };
    let is_closed = elements.last() == Some(&PathEl::ClosePath);
    format!(
        r#"{{"c":{is_closed},"v":{},"i":{},"o":{}}}"#,
        all(|own| own.0.to_vec2()),
        all(|own| own.1),
        all(|own| own.2)
    )
}

/// An item for each subpath of some outlines, after a `map`. Each has only the keys that it needs.
fn paths(
    outlines: &[BezPath],
    map: Affine,
    Properties { timing, tolerance }: Properties,
) -> Vec<String> {
    let mut frames = Vec::from_iter(outlines.iter().map(path_data::subpaths));
    let next = || {
        frames.iter_mut().map(|own| Some(map * BezPath::from_vec(own.next()?.to_vec()))).collect()
    };
    let item = |own: Vec<BezPath>| {
        let comes_back = |path: &BezPath| match path.elements() {
            [first, _, .., last, PathEl::ClosePath] => first
                .end_point()
                .zip(last.end_point())
                .is_some_and(|(a, b)| a.distance(b) < tolerance / 10.0),
            _ => false,
        };
        let (keys, merges) =
            (keys::of_outlines(&own, tolerance, timing), own.iter().all(comes_back));
        let value = |frame: usize| {
            let (outline, precision) = keys::spelt(&own[frame], &keys, tolerance);
            subpath(outline.elements(), merges, precision)
        };
        format!(
            r#"{{"ty":"sh","ks":{}}}"#,
            if keys.is_empty() { fixed(&value(0)) } else { keyed(&keys, value) }
        )
    };
    std::iter::from_fn(next)
        .filter(|own: &Vec<BezPath>| own[0].segments().next().is_some())
        .map(item)
        .collect()
}

fn ellipse_of(paint: &Paint) -> Affine {
    if let Paint::Gradient(own) = paint {
        own.ellipse.unwrap_or_default()
    } else {
        Affine::IDENTITY
    }
}

/// The keys of a stroke, beside those of its paint.
fn pen_keys(pen: &Stroke, unit: f64) -> String {
    let cap = match pen.start_cap {
        Cap::Butt => 1,
        Cap::Round => 2,
        Cap::Square => 3,
    };
    let join = match pen.join {
        Join::Miter => 1,
        Join::Round => 2,
        Join::Bevel => 3,
    };
    let length = |own: f64| fixed(&SHARES.of(unit * own));
    let mut text = format!(
        r#""w":{},"lc":{cap},"lj":{join},"ml":{}"#,
        length(pen.width),
        SHARES.of(pen.miter_limit)
    );
    if !pen.dash_pattern.is_empty() {
        let dashes = ["d", "g"]
            .into_iter()
            .cycle()
            .zip(pen.dash_pattern.iter().copied())
            .chain([("o", pen.dash_offset)]);
        let own = |(i, (kind, own)): (usize, (&str, f64))| {
            format!(r#"{{"n":"{kind}","nm":"{kind}{i}","v":{}}}"#, length(own))
        };
        text += &format!(r#","d":{}"#, list(dashes.enumerate().map(own).collect()));
    }
    text
}

/// Some stops, with more between any two that differ in both colour and opacity. rlottie mixes
/// those after multiplying the one by the other, which SVG does not.
fn refined(stops: &[(f64, Rgba)]) -> Vec<(f64, Rgba)> {
    let between = |pair: &[(f64, Rgba)]| {
        let [(from, a), (to, b)] = [pair[0], pair[1]];
        let steps = if from < to && a[3] != b[3] && a[..3] != b[..3] { FADE_STEPS } else { 1 };
        let shares = (1..=steps).map(move |step| f64::from(step) / f64::from(steps));
        shares
            .map(move |t| (from + t * (to - from), [0, 1, 2, 3].map(|i| a[i] + t * (b[i] - a[i]))))
    };
    stops.iter().copied().take(1).chain(stops.windows(2).flat_map(between)).collect()
}

impl Writer<'_> {
    /// The keys of a gradient, whose places go through a `map` that keeps circles.
    fn gradient_keys(&mut self, gradient: &Gradient, map: Affine) -> String {
        if gradient.spread != Spread::Pad {
            self.notices.insert(
                "Lottie has no spread of a gradient, so one that repeats \
                 or reflects goes on in its last colour",
            );
        }
        let all = refined(&gradient.stops);
        let colours =
            all.iter().flat_map(|&(offset, [red, green, blue, _])| [offset, red, green, blue]);
        let has_opacity = all.iter().any(|stop| stop.1[3] < 1.0);
        let opacities = all.iter().filter(|_| has_opacity).flat_map(|stop| [stop.0, stop.1[3]]);
        let stops = fixed(&format!("[{}]", Precision(4).list(colours.chain(opacities), ',')));
        let places = gradient.places.iter().map(|&[x, y, x2, y2, radius]| {
            (map * Point::new(x, y), map * Point::new(x2, y2), radius * scale(map))
        });
        let (places, properties) = (Vec::from_iter(places), self.properties);
        let points = |of: &dyn Fn(&(Point, Point, f64)) -> Point| {
            let values = Vec::from_iter(places.iter().map(of).map(|p| vec![p.x, p.y]));
            properties.numbers(&values, Precision::within(properties.tolerance, true))
        };
        let head = format!(
            r#""o":{},"g":{{"p":{},"k":{stops}}},"s":{}"#,
            fixed("100"),
            all.len(),
            points(&|own| own.0)
        );
        if gradient.ellipse.is_none() {
            return format!(r#"{head},"t":1,"e":{}"#, points(&|own| own.1));
        }
        // The end is put towards the focus, which is then a share of the way there.
        let (centre, focus, radius) = places[0];
        let off_centre = (100.0 * centre.distance(focus) / radius).min(FARTHEST_FOCUS);
        let end = points(&|&(centre, focus, radius)| {
            centre
                + radius
                    * Vec2::from_angle(if off_centre < 1.0 {
                        0.0
                    } else {
                        (focus - centre).atan2()
                    })
        });
        format!(
            r#"{head},"t":2,"e":{end},"h":{},"a":{}"#,
            fixed(&SHARES.of(off_centre)),
            fixed("0")
        )
    }

    /// The item that fills, or with a `pen` strokes. `rest` is its other keys.
    fn paint(&mut self, paint: &Paint, kinds: [&str; 2], map: Affine, rest: &str) -> String {
        let [red, green, blue, opacity] = match paint {
            Paint::Gradient(gradient) => {
                return format!(
                    r#"{{"ty":"{}",{},{rest}}}"#,
                    kinds[1],
                    self.gradient_keys(gradient, map)
                );
            }
            Paint::Colour(colour) => *colour,
            Paint::Pattern(_, opacity) => {
                self.notices.insert("Lottie has no patterns, so they have become grey");
                [0.5, 0.5, 0.5, *opacity]
            }
        };
        let colour = fixed(&format!("[{}]", Precision(4).list([red, green, blue, 1.0], ',')));
        format!(
            r#"{{"ty":"{}","c":{colour},"o":{},{rest}}}"#,
            kinds[0],
            fixed(&SHARES.of(100.0 * opacity))
        )
    }

    /// Some outlines of a shape with a fill. A gradient that is no circle or no right angle in the
    /// picture is one in a space of its own.
    fn filled(
        &mut self,
        outlines: &[BezPath],
        space: Affine,
        paint: &Paint,
        even_odd: bool,
    ) -> String {
        let own = space * ellipse_of(paint);
        let is_plain = own == Affine::IDENTITY || !matches!(paint, Paint::Gradient(_));
        let outer = if is_plain {
            Affine::IDENTITY
        } else {
            own.with_translation(Vec2::ZERO).pre_scale(1.0 / scale(own))
        };
        let properties = Properties {
            tolerance: self.properties.tolerance / outer.spectral_norm(),
            ..self.properties
        };
        let mut items = paths(outlines, outer.inverse() * space, properties);
        items.push(self.paint(
            paint,
            ["fl", "gf"],
            outer.inverse() * own,
            &format!(r#""r":{}"#, 1 + u8::from(even_odd)),
        ));
        if is_plain {
            group(items, &properties.unmoved(&fixed("100")))
        } else {
            mapped(items, outer)
        }
    }

    /// From the top down.
    fn shape(&mut self, shape: &Shape) -> Vec<String> {
        let Shape { outlines, space, even_odd, .. } = shape;
        let is_elliptic = |paint: &Paint| ellipse_of(paint) != Affine::IDENTITY;
        let Some((paint, pen)) = &shape.stroke else {
            return shape
                .fill
                .iter()
                .map(|fill| self.filled(outlines, *space, fill, *even_odd))
                .collect();
        };
        let (is_plain, unmoved) = (
            *space == Affine::IDENTITY && !is_elliptic(paint),
            self.properties.unmoved(&fixed("100")),
        );
        let mut fill = shape.fill.as_ref();
        let stroke = if !is_plain && outlines.len() == 1 {
            let outline = kurbo::stroke(
                &outlines[0],
                pen,
                &StrokeOpts::default(),
                self.properties.tolerance / space.spectral_norm() / 4.0,
            );
            self.filled(&[outline], *space, paint, false)
        } else {
            if !is_plain {
                self.notices.insert(
                    "Lottie cannot stretch a stroke that bends, so its \
                     width and its gradient have become even",
                );
            }
            let own = ellipse_of(paint);
            let mut paints =
                vec![self.paint(paint, ["st", "gs"], *space * own, &pen_keys(pen, scale(*space)))];
            // One set of paths serves both paints, if it can.
            if let Some(fill) = fill.take_if(|fill| is_plain && !is_elliptic(fill)) {
                let fill = self.paint(
                    fill,
                    ["fl", "gf"],
                    *space,
                    &format!(r#""r":{}"#, 1 + u8::from(*even_odd)),
                );
                paints.insert(usize::from(!shape.is_stroke_below), fill);
            }
            group([paths(outlines, *space, self.properties), paints].concat(), &unmoved)
        };
        let mut items =
            Vec::from_iter(fill.map(|fill| self.filled(outlines, *space, fill, *even_odd)));
        items.insert(if shape.is_stroke_below { items.len() } else { 0 }, stroke);
        items
    }

    /// The opacity that an effect gives. It takes note of one that Lottie lacks.
    pub(super) fn opacity(&mut self, effect: &Effect) -> String {
        if let Effect::Filter(..) = effect {
            self.notices
                .insert("Lottie has no filters, such as blurs and shadows, so those are left out");
        }
        match effect {
            Effect::Shown(shown) => self.properties.showing(shown),
            Effect::Opacity(opacity) => fixed(&SHARES.of(100.0 * opacity)),
            _ => fixed("100"),
        }
    }

    /// The items of some layers that are all simple, from the top down.
    pub(super) fn items(&mut self, layers: &[Layer]) -> Vec<String> {
        let mut items = Vec::new();
        for layer in layers.iter().rev() {
            match layer {
                Layer::Shape(shape) => items.extend(self.shape(shape)),
                Layer::Bitmap(_) => unreachable!("a bitmap is not simple"),
                Layer::Foreign(..) => drop(
                    self.notices
                        .insert("Lottie takes only PNG and JPEG, so other images are left out"),
                ),
                // The job tells of text.
                Layer::Text(..) => {}
                Layer::Group(Effect::Motion(motions), layers) => {
                    items.push(group(self.items(layers), &self.properties.moved(motions, layers)));
                }
                Layer::Group(Effect::Stretch(stretch), layers) => {
                    let transforms = self.properties.stretched(stretch, layers);
                    items.extend(
                        transforms
                            .iter()
                            .fold(self.items(layers), |inner, own| vec![group(inner, own)]),
                    );
                }
                Layer::Group(effect, layers) => {
                    let opacity = self.opacity(effect);
                    items.push(group(self.items(layers), &self.properties.unmoved(&opacity)));
                }
            }
        }
        items
    }
}
