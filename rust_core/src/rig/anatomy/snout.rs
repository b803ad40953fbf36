//! Finding the head of a figure that lies level, from the tip of its snout inwards.

use kurbo::{Circle, Point};

use super::body::Body;
use super::face::{self, Spot};
use super::head::head;
use super::physique::{Chain, disc, is_in};
use super::trace::{Ridges, Trace};
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask};

/// Ears, horns and most tails have less than this share of a level trunk's radius.
const EARS: f64 = 0.2;

/// A head has at most this share of it.
const LARGEST_HEAD: f64 = 0.7;

/// The middle of an animal's head is this many of its radii from the tip of its snout.
const SNOUT: f64 = 1.7;

/// It is the first disc there with this share of the largest one's radius.
const AS_LARGE: f64 = 0.9;

/// Its neck begins at least this many of its radii behind that, so that a hanging muzzle is clear.
const WITHERS: f64 = 1.5;

/// A head leaves the trunk less than the first of its radii below its middle, or keeps above the
/// second all the way. Anything lower is a leg.
const LOWEST_HEAD: (f64, f64) = (0.1, 0.9);

/// The head at the `side` of a figure that lies level around its `core`, where 1 is the right.
fn at_the_side(
    body: &Body,
    spots: &[Spot],
    core: Circle,
    barrel: &Mask,
    side: f64,
) -> Option<Chain> {
    let flesh = body.solid.opened((EARS * core.radius).max(2.0)).part_at(core.center);
    let is_ahead = |p: Point| side * (p.x - core.center.x) > 0.3 * core.radius;
    let is_not_a_leg = |trace: &Trace| {
        let below = |disc: &Circle| (disc.center.y - core.center.y) / core.radius;
        let own = trace.until(|disc| barrel.holds(disc.center));
        below(&own.root()) < LOWEST_HEAD.0 || own.0.iter().all(|disc| below(disc) < LOWEST_HEAD.1)
    };
    let traces = Ridges::new(&flesh, raster::pixel_at(core.center)).traces();
    let head_on = |trace: &Trace| {
        let own = trace.until(|disc| disc.radius > LARGEST_HEAD * core.radius);
        let eye =
            |disc: &Circle| face::eyes_in(Circle::new(disc.center, 0.9 * disc.radius), spots) > 0.0;
        let from = own.0.iter().position(eye).unwrap_or(0);
        let past_the_muzzle = |disc: &&Circle| {
            disc.center.distance(trace.tip()) > SNOUT * disc.radius.max(EARS * core.radius)
        };
        let first = *own.0[from..].iter().find(past_the_muzzle).unwrap_or(&own.root());
        let mut around = own.0.iter().copied().filter(|disc| is_in(first, disc.center));
        let most = around.clone().map(|disc| disc.radius).fold(0.0, f64::max);
        let middle = around.find(|disc| disc.radius > AS_LARGE * most)?;
        let mut inwards = trace.0.iter().copied().skip_while(|&disc| disc != middle);
        let is_neck = |disc: &Circle| {
            barrel.holds(disc.center)
                && disc.center.distance(middle.center) > WITHERS * middle.radius
        };
        Some(head(inwards.find(is_neck)?, middle))
    };
    let heads = traces
        .iter()
        .filter(|trace| {
            is_ahead(trace.until(|disc| barrel.holds(disc.center)).root().center)
                && is_not_a_leg(trace)
        })
        .filter_map(head_on);
    least_by(heads, |head| -likeness(head, (core, barrel), spots))
}

/// How much speaks for a head of a level figure: it has an eye, and is large, high and clear of the barrel.
fn likeness(head: &Chain, (core, barrel): (Circle, &Mask), spots: &[Spot]) -> f64 {
    let (middle, skull) = (head.end(), disc(head.end()));
    let (high, clear) = (
        ((core.center.y - middle.center.y) / core.radius).clamp(-1.0, 1.5),
        (&skull - barrel).area() / skull.area(),
    );
    (middle.radius / core.radius).min(0.5)
        * (0.5 + clear)
        * (1.0 + face::eyes_in(middle, spots).min(1.0) + 0.3 * high)
}

/// The likelier head of those at the two ends.
pub fn find(body: &Body, spots: &[Spot], core: Circle, barrel: &Mask) -> Option<Chain> {
    let sides = [-1.0, 1.0].map(|side| at_the_side(body, spots, core, barrel, side));
    least_by(sides.into_iter().flatten(), |head| -likeness(head, (core, barrel), spots))
}
