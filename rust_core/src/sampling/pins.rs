//! A pin for each circle of a cover: its centre, or a point on the artwork near it.

use kurbo::{Point, Vec2};

use super::symmetry::{Layout, Orbit, Symmetry};
use super::territory::Territories;
use crate::geometry::{Region, TOLERANCE, least_by, polyline};

/// From the outline near `p` inwards, to the middle of the stroke or to `depth` if that is less.
fn inwards(region: &Region, p: Point, mut depth: f64) -> Point {
    let nearest = region.tree.nearest(p);
    let edge = nearest.edge;
    // Off a corner the normal may point outside, so stay clear of the edge's ends.
    let foot = edge.p0.lerp(edge.p1, polyline::foot(edge, p).clamp(0.05, 0.95));
    let normal = (edge.p1 - edge.p0).normalize().turn_90();
    while depth > 1e-9 {
        if region.clearance(foot + depth * normal) > 0.7 * depth {
            return foot + depth * normal;
        }
        depth *= 0.85;
    }
    foot
}

/// `pin`, unless it would share a spot with an `earlier` pin or its own image, as the pins of
/// concentric circles do. Then a free place on the artwork a little way off.
fn apart(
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
    if is_free(pin, 0.02 * radius) {
        return pin;
    }
    let step = |i: u32| 0.1 * radius * f64::from(1 + i / 16) * Vec2::from_angle(f64::from(i) * 2.4);
    let mut around = (0..128).map(|i| symmetry.project(orbit.seat, pin + step(i)));
    around.find(|&p| is_free(p, 0.15 * radius) && region.tree.contains(p)).unwrap_or(pin)
}

/// The pins, in the order of the layout's circles, and as symmetric as they are.
pub fn place(
    region: &Region,
    symmetry: &Symmetry,
    layout: &Layout,
    territories: &Territories,
) -> Vec<Point> {
    let is_on = |p: Point| region.clearance(p) > TOLERANCE;
    let circles = symmetry.circles(layout);
    let mut taken: Vec<Point> = circles.iter().map(|c| c.center).filter(|&p| is_on(p)).collect();
    let mut pins = Vec::new();
    for orbit in layout {
        let (centre, depth) = (orbit.circle.center, orbit.circle.radius / 3.0);
        let is_clear = |p: &Point| taken.iter().all(|other| other.distance(*p) > depth / 2.0);
        let on_mirror = || {
            let places =
                symmetry.places(orbit.seat).into_iter().filter(|&p| region.tree.contains(p));
            let cost = |&p: &Point| p.distance(centre) - 1.5 * region.clearance(p).min(depth);
            least_by(places.filter(is_clear), cost)
        };
        let on_own_piece = || {
            let nearest = region.tree.nearest(centre).point;
            let held = territories
                .nearest_main_vertex(pins.len(), centre)
                .map(|v| territories.mesh.points[v]);
            match held.filter(|held| held.distance(nearest) > territories.step) {
                Some(held) if is_on(held) => held,
                held => inwards(region, held.unwrap_or(nearest), depth),
            }
        };
        let pin = if is_on(centre) { centre } else { on_mirror().unwrap_or_else(on_own_piece) };
        let pin = apart(region, symmetry, orbit, pin, &pins);
        for copy in symmetry.images(orbit.seat).iter().map(|&map| map * pin) {
            let copy = if region.tree.contains(copy) { copy } else { inwards(region, copy, depth) };
            pins.push(copy);
            taken.push(copy);
        }
    }
    pins
}
