//! A pin for each circle of a cover: its centre, or a point on the artwork near it.
//!
//! A circle that covers a bend or two limbs can have its centre in the air, where a pin would hold
//! nothing. Pins are placed for one circle of each orbit and then mirrored.

use kurbo::{Circle, Point, Vec2};

use super::partition::Partition;
use super::symmetry::{Layout, Orbit, Seat, Symmetry};
use crate::geometry::{Region, TOLERANCE, least_by, polyline};

/// A pin that was off the artwork goes at most a circle's radius over this into it. That is deep
/// enough to get a grip and still near the centre. Found by trial.
const RADIUS_PER_DEPTH: f64 = 3.0;

/// On a mirror, a pin moves up to this much farther from its centre for each unit of depth that it
/// gains. It is above 1 so that the pin does not stop at the outline.
const DEPTH_REWARD: f64 = 1.5;

/// To stay on its mirror, a pin goes at most this many radii from its centre. Along a slit, the
/// mirror may meet the artwork only far away, where the pin would hold something else.
const MIRROR_REACH: f64 = 2.0;

/// The stretch of an edge from which a pin may set off inwards. From a corner, the edge's normal
/// may point outside, so the ends are left out.
const EDGE_MIDDLE: (f64, f64) = (0.05, 0.95);

/// A pin that has gone some way inwards must be this share of that way from the outline.
/// Otherwise it has passed the middle of the stroke. Found by trial.
const MIN_CLEARANCE_SHARE: f64 = 0.7;

/// What is left of a depth that proved too great, for the next try. Small steps end close to the
/// middle of the stroke.
const DEPTH_DECAY: f64 = 0.85;

/// The depth at which a pin gives up and stays on the outline: far below any part's width.
const MIN_DEPTH: f64 = 1e-9;

/// Pins closer than this share of their circle's radius look like one. Found by trial.
const SAME_SPOT: f64 = 0.02;

/// A pin that has to move keeps this share of its radius from the others, so that it can be picked
/// on its own. Found by trial.
const ROOM_AFTER_MOVING: f64 = 0.15;

/// A free place is sought on rings about the pin, which are this share of the radius apart.
const RING_SPACING: f64 = 0.1;

/// How many rings are tried. At [`RING_SPACING`], the last is still within the circle.
const RINGS: u32 = 8;

/// How many places are tried on each ring. They are then closer together than pins may be.
const PLACES_PER_RING: u32 = 16;

/// The turn from one place to the next. The golden angle spreads any number of them evenly.
const GOLDEN_ANGLE: f64 = 2.4;

/// The pins, in the order of the layout's circles, and as symmetric as they are.
///
/// `places` has an entry for each circle. If it holds a point, the pin goes to the artwork
/// there, wherever the centre is.
pub fn place(
    region: &Region,
    symmetry: &Symmetry,
    layout: &Layout,
    partition: &Partition,
    places: &[Option<Point>],
) -> Vec<Point> {
    // Centres on the artwork will be pins, so the pins that must move keep clear of them all.
    let centres = symmetry.circles(layout).into_iter().map(|circle| circle.center);
    let mut taken: Vec<Point> = centres.filter(|&p| is_well_inside(region, p)).collect();
    let mut pins = Vec::new();
    for orbit in layout {
        let (centre, depth) = (orbit.circle.center, orbit.circle.radius / RADIUS_PER_DEPTH);
        let circle = pins.len();
        // A circle on a mirror keeps its pin there, or the pins would not be symmetric.
        let pin = match places[circle].filter(|_| orbit.seat == Seat::Free) {
            Some(place) => inwards(region, place, depth),
            None if is_well_inside(region, centre) => centre,
            None => on_mirror(region, symmetry, orbit, depth, &taken)
                .unwrap_or_else(|| on_main_piece(region, partition, circle, centre, depth)),
        };
        let pin = set_apart(region, symmetry, orbit, pin, &pins);
        for copy in symmetry.images(orbit.seat).iter().map(|&map| map * pin) {
            // The drawing need not be exactly symmetric, so a mirror image can miss it. It then goes
            // no deeper into it than the pin is.
            let as_deep = || inwards(region, copy, region.clearance(pin).max(TOLERANCE).min(depth));
            let copy = if region.tree.contains(copy) { copy } else { as_deep() };
            pins.push(copy);
            taken.push(copy);
        }
    }
    debug_assert_eq!(pins.len(), symmetry.count(layout));
    pins
}

/// Whether `p` is on the artwork by more than the outline's own error.
fn is_well_inside(region: &Region, p: Point) -> bool {
    region.clearance(p) > TOLERANCE
}

/// For a circle that sits on a mirror, a place on both the mirror and the artwork that is near its
/// centre, about `depth` inside, and clear of the places that are `taken`.
fn on_mirror(
    region: &Region,
    symmetry: &Symmetry,
    orbit: &Orbit,
    depth: f64,
    taken: &[Point],
) -> Option<Point> {
    let Circle { center, radius } = orbit.circle;
    let is_near =
        |&p: &Point| p.distance(center) < MIRROR_REACH * radius && region.tree.contains(p);
    let places = symmetry.places(orbit.seat).into_iter().filter(is_near);
    let is_clear = |p: &Point| taken.iter().all(|other| other.distance(*p) > depth / 2.0);
    least_by(places.filter(is_clear), |&p| {
        p.distance(center) - DEPTH_REWARD * region.clearance(p).min(depth)
    })
}

/// A place near `centre` on the stretch of the artwork that the circle with this index stands for.
fn on_main_piece(
    region: &Region,
    partition: &Partition,
    circle: usize,
    centre: Point,
    depth: f64,
) -> Point {
    let nearest = region.tree.nearest(centre).point;
    let own = partition.nearest_main_vertex(circle, centre).map(|v| partition.mesh.points[v]);
    // Within a step of the mesh, the two are the same place and the outline gives it more exactly.
    // Farther apart, the nearest artwork is another circle's.
    match own.filter(|own| own.distance(nearest) > partition.step) {
        Some(own) if is_well_inside(region, own) => own,
        Some(own) => inwards(region, own, depth),
        None => inwards(region, nearest, depth),
    }
}

/// From the outline near `p` inwards, to the middle of the stroke or to `depth` if that is less.
fn inwards(region: &Region, p: Point, mut depth: f64) -> Point {
    let edge = region.tree.nearest(p).edge;
    let foot = edge.p0.lerp(edge.p1, polyline::foot(edge, p).clamp(EDGE_MIDDLE.0, EDGE_MIDDLE.1));
    let normal = (edge.p1 - edge.p0).normalize().turn_90();
    while depth > MIN_DEPTH {
        let place = foot + depth * normal;
        if region.clearance(place) > MIN_CLEARANCE_SHARE * depth {
            return place;
        }
        depth *= DEPTH_DECAY;
    }
    foot
}

/// `pin`, unless it would share a spot with an `earlier` pin or its own image, as the pins of
/// concentric circles do. Then it is a free place on the artwork a little way off.
fn set_apart(
    region: &Region,
    symmetry: &Symmetry,
    orbit: &Orbit,
    pin: Point,
    earlier: &[Point],
) -> Point {
    let radius = orbit.circle.radius;
    let is_free = |p: Point, room: f64| {
        let images = symmetry.images(orbit.seat)[1..].iter().map(|&map| map * p);
        images.chain(earlier.iter().copied()).all(|other| other.distance(p) > room)
    };
    if is_free(pin, SAME_SPOT * radius) {
        return pin;
    }
    let offset = |i: u32| {
        let ring = f64::from(1 + i / PLACES_PER_RING);
        RING_SPACING * radius * ring * Vec2::from_angle(f64::from(i) * GOLDEN_ANGLE)
    };
    (0..RINGS * PLACES_PER_RING)
        .map(|i| symmetry.project(orbit.seat, pin + offset(i)))
        .find(|&p| is_free(p, ROOM_AFTER_MOVING * radius) && region.tree.contains(p))
        .unwrap_or(pin)
}
