//! The pins and the skeleton of a cover, made to suit each other.
//!
//! A circle around a curled tail has its centre in the air or just on the tail's tip, and so that
//! tip is where its pin goes. No edge can reach a pin there without jumping over the curl. Such a
//! pin slides back along its limb to where an edge can reach it.

use std::f64::consts::TAU;

use kurbo::{Circle, Point};

use super::graph::{self, Edges, Geodesics};
use super::partition::Partition;
use super::pins;
use super::symmetry::{Layout, Symmetry};
use crate::geometry::{Region, least_by};

/// The most detour from its neighbour that a pin's new place may have. It is below what an edge may
/// have, because the pin still moves from that place to the middle of its stroke.
const NEW_PLACE_DETOUR: f64 = 1.4;

/// A centre that is deeper in the artwork than this share of its radius always keeps its pin. One
/// that is less deep only grazes the artwork. Found by trial.
const FIRM_DEPTH: f64 = 0.1;

/// A pin for each of a layout's `circles`, and the skeleton between those pins.
pub fn pins_and_skeleton(
    region: &Region,
    symmetry: &Symmetry,
    layout: &Layout,
    circles: &[Circle],
) -> (Vec<Point>, Edges) {
    let partition = Partition::new(region, circles);
    let attempt = |places: &[Option<Point>]| {
        let pins = pins::place(region, symmetry, layout, &partition, places);
        let skeleton = graph::of_cover(region, symmetry, circles, &pins, &partition);
        (pins, skeleton)
    };

    let (pins, skeleton) = attempt(&vec![None; circles.len()]);
    let places = reachable_places(region, &partition, circles, &pins, &skeleton.indirect);
    if places.iter().any(Option::is_some) {
        // A pin that moves can spoil its other edges, so the move must prove itself.
        let (moved_pins, moved_skeleton) = attempt(&places);
        if moved_skeleton.indirect.len() < skeleton.indirect.len() {
            return (moved_pins, moved_skeleton.edges);
        }
    }
    (pins, skeleton.edges)
}

/// For each pin that may move and is at the end of an `indirect` edge, the nearest place along the
/// artwork that belongs to its circle and that the edge could reach directly.
fn reachable_places(
    region: &Region,
    partition: &Partition,
    circles: &[Circle],
    pins: &[Point],
    indirect: &Edges,
) -> Vec<Option<Point>> {
    let mut places = vec![None; pins.len()];
    if indirect.is_empty() {
        return places;
    }
    let points = &partition.mesh.points;
    let geodesics = Geodesics::new(region, &partition.mesh, pins);
    for (pin, neighbour) in indirect.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        let Circle { center, radius } = circles[pin];
        if region.clearance(center) > FIRM_DEPTH * radius {
            continue;
        }
        // No place in the circle that is direct has a longer path from the neighbour than this.
        let from = pins[neighbour];
        let longest_path = NEW_PLACE_DETOUR * (from.distance(center) + radius);
        let from_neighbour = geodesics.lengths_from(neighbour, longest_path);
        let is_direct =
            |&v: &usize| from_neighbour[v] <= NEW_PLACE_DETOUR * from.distance(points[v]);

        // A limb that curls up within the circle is about as long as the circle's rim.
        let from_pin = geodesics.lengths_from(pin, TAU * radius);
        let on_limb = partition.main_vertices(pin).filter(|&v| from_pin[v].is_finite());
        let nearest = least_by(on_limb.filter(is_direct), |&v| from_pin[v]);
        places[pin] = places[pin].or(nearest.map(|v| points[v]));
    }
    places
}
