//! What paint does in a mask: it shows the masked object, hides it again, or does neither.

use kurbo::{Affine, BezPath, Circle, Point, Rect, Shape};

use super::colour::{self, ColourMatrix, LUMINANCE, Rgba};
use super::document::Element;
use super::units::{self, Units};

/// A mask that lets less than this through rounds to nothing in an 8-bit picture.
const FAINTEST: f64 = 0.5 / 255.0;

/// Colours tried between two stops. A colour matrix can make the middle differ from the ends.
const TRIES: u32 = 4;

/// A gradient that repeats more often than this on a shape is too fine to count as anything but
/// solid.
const MOST_REPEATS: f64 = 200.0;

/// How far a band's circles may stray, as a share of their radius.
const ROUNDNESS: f64 = 1e-5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    Shows,
    /// It is opaque and dark, and so undoes what lies below it.
    Hides,
    None,
}

/// How the colours at one place in a mask become its strength.
#[derive(Debug, Clone, Default)]
pub struct Shading {
    pub by_luminance: bool,
    /// The filters on the way out of the mask, innermost first.
    pub matrices: Vec<ColourMatrix>,
}

impl Shading {
    /// The shading within an element that has these filters.
    pub fn within(&self, matrices: &[ColourMatrix]) -> Self {
        Self { matrices: [matrices, &self.matrices].concat(), ..*self }
    }

    pub fn effect(&self, colour: Rgba) -> Effect {
        let filtered = self.matrices.iter().fold(colour, |colour, matrix| matrix.apply(colour));
        let luminance: f64 = (0..3).map(|i| LUMINANCE[i] * filtered[i]).sum();
        match filtered[3] * if self.by_luminance { luminance } else { 1.0 } {
            strength if strength > FAINTEST => Effect::Shows,
            _ if colour[3] >= 1.0 => Effect::Hides,
            _ => Effect::None,
        }
    }

    /// The effect of a fade from one colour to another. It shows if any part of it does.
    fn effect_between(&self, from: Rgba, to: Rgba) -> Effect {
        let mixed = |i| {
            std::array::from_fn(|k| from[k] + (to[k] - from[k]) * f64::from(i) / f64::from(TRIES))
        };
        let effects: Vec<Effect> = (0..=TRIES).map(|i| self.effect(mixed(i))).collect();
        [Effect::Shows, Effect::None]
            .into_iter()
            .find(|one| effects.contains(one))
            .unwrap_or(Effect::Hides)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spread {
    Pad,
    Repeat,
    Reflect,
}

/// A gradient as it lies on one shape. In its own space a linear one runs from 0 to 1 along x, and
/// a radial one from its focus to the unit circle.
#[derive(Debug, Clone)]
pub struct Gradient {
    pub to_shape: Affine,
    pub focus: Option<Point>,
    /// At least one, in rising order from 0 to 1.
    pub stops: Vec<(f64, Rgba)>,
    pub spread: Spread,
}

impl Gradient {
    /// Reads a gradient for a shape with these `bounds`, painted at this `opacity`.
    pub fn read(server: Element, units: &Units, bounds: Rect, opacity: f64) -> Option<Self> {
        let stops_of =
            |one: Element<'_>| one.children().filter(|stop| stop.tag() == "stop").count();
        let source = server.templates().find(|&one| stops_of(one) > 0)?;
        let mut stops: Vec<(f64, Rgba)> = Vec::new();
        for stop in source.children().filter(|stop| stop.tag() == "stop") {
            let offset = stop.attribute("offset").and_then(units::share).unwrap_or(0.0);
            let mut colour = colour::of_stop(stop);
            colour[3] *= opacity;
            stops.push((offset.clamp(stops.last().map_or(0.0, |last| last.0), 1.0), colour));
        }
        stops.insert(0, (0.0, stops[0].1));
        stops.push((1.0, stops[stops.len() - 1].1));

        let inherited = |name| server.templates().find_map(|one| one.attribute(name));
        let in_user_space = inherited("gradientUnits") == Some("userSpaceOnUse");
        let units =
            if in_user_space { *units } else { Units { viewport: (1.0, 1.0).into(), ..*units } };
        let get =
            |name, default| units.length(name, inherited(name).unwrap_or(default)).unwrap_or(0.0);
        let (placed, focus) = if server.tag() == "linearGradient" {
            let (x, y) = (get("x1", "0"), get("y1", "0"));
            let (dx, dy) = (get("x2", "100%") - x, get("y2", "0") - y);
            (Affine::new([dx, dy, -dy, dx, x, y]), None)
        } else {
            let (centre, radius) =
                ([inherited("cx"), inherited("cy")].map(|c| c.unwrap_or("50%")), get("r", "50%"));
            let placed =
                Affine::new([radius, 0.0, 0.0, radius, get("cx", "50%"), get("cy", "50%")]);
            (
                placed,
                Some(placed.inverse() * Point::new(get("fx", centre[0]), get("fy", centre[1]))),
            )
        };
        let own =
            inherited("gradientTransform").and_then(units::parse_transform).unwrap_or_default();
        let spread = match inherited("spreadMethod") {
            Some("repeat") => Spread::Repeat,
            Some("reflect") => Spread::Reflect,
            _ => Spread::Pad,
        };
        let to_shape =
            if in_user_space { Affine::IDENTITY } else { units::onto(bounds) } * own * placed;
        Some(Self { to_shape, focus, stops, spread })
    }

    /// The stretches between stops, over as many repeats as reach from `least` to `most`.
    fn stretches(&self, shading: &Shading, least: f64, most: f64) -> Vec<(f64, f64, Effect)> {
        let once = self
            .stops
            .windows(2)
            .map(|two| (two[0].0, two[1].0, shading.effect_between(two[0].1, two[1].1)));
        let once: Vec<_> = once.collect();
        if self.spread == Spread::Pad {
            let (before, after) = ((least, 0.0, once[0].2), (1.0, most, once[once.len() - 1].2));
            return [&[before], &once[..], &[after]].concat();
        }
        let mut all = Vec::new();
        for repeat in least.floor() as i64..most.ceil() as i64 {
            let (start, is_reversed) =
                (repeat as f64, self.spread == Spread::Reflect && repeat % 2 != 0);
            if is_reversed {
                all.extend(
                    once.iter()
                        .rev()
                        .map(|&(a, b, effect)| (start + 1.0 - b, start + 1.0 - a, effect)),
                );
            } else {
                all.extend(once.iter().map(|&(a, b, effect)| (start + a, start + b, effect)));
            }
        }
        all
    }

    /// Bands of one effect each that cover `bounds`, in the shape's space, to be filled even-odd.
    /// A band without an outline is everywhere.
    pub fn bands(&self, shading: &Shading, bounds: Rect) -> Vec<(Option<BezPath>, Effect)> {
        let reach = self.to_shape.inverse().transform_rect_bbox(bounds);
        let (least, most) = match self.focus {
            None => (reach.x0, reach.x1),
            // The circles grow by at least this on every side, if the focus lies within them.
            Some(focus) => (
                0.0,
                (reach.size().to_vec2().hypot() + reach.center().distance(focus))
                    / (1.0 - focus.to_vec2().hypot()),
            ),
        };
        // A gradient without extent has its last colour.
        if !self.to_shape.determinant().is_normal() {
            return vec![(None, shading.effect(self.stops[self.stops.len() - 1].1))];
        }
        if !(most >= least && most.is_finite())
            || (self.spread != Spread::Pad && most - least > MOST_REPEATS)
        {
            let effects = self.stops.iter().map(|stop| shading.effect(stop.1));
            return vec![(
                None,
                effects.min_by_key(|&effect| effect != Effect::Shows).unwrap_or(Effect::None),
            )];
        }
        let mut stretches = self.stretches(shading, least, most);
        stretches.retain(|&(from, to, _)| to > from);
        let runs: Vec<_> = stretches
            .chunk_by(|a, b| a.2 == b.2)
            .map(|run| (run[0].0, run[run.len() - 1].1, run[0].2))
            .collect();
        let band = |from: f64, to: f64| match self.focus {
            None => Rect::new(from, reach.y0, to, reach.y1).to_path(ROUNDNESS),
            Some(focus) => {
                let circle =
                    |t: f64| Circle::new(focus.lerp(Point::ZERO, t), t).to_path(ROUNDNESS * to);
                circle(to).into_iter().chain(circle(from)).collect()
            }
        };
        let outline = |from, to| (runs.len() > 1).then(|| self.to_shape * band(from, to));
        runs.iter().map(|&(from, to, effect)| (outline(from, to), effect)).collect()
    }
}
