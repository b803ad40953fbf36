//! The skeleton of a cover.

use std::cmp::Reverse;

use kurbo::{Circle, Point};

use super::edges::{Edges, neighbours, sorted};
use crate::geometry::circle::touch;
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by, rank};
use crate::sampling::territory::Territories;

/// A side of a triangle is clearly the longest if the others are below this share of it. Sides
/// that are equal by symmetry then both stay, whichever way rounding falls.
const CLEARLY_SHORTER: f64 = 0.999;

/// An edge crosses open space if more than this share of it is off the region. Found by trial.
const MAX_SHARE_IN_AIR: f64 = 0.35;

/// The points at which an edge is tested for being off the region. They give its share to 3%.
const AIR_PROBES: u32 = 32;

/// Joins touching circles whose pinned pieces meet within the artwork. Circles that meet only
/// through other pieces are joined where a part of the artwork would otherwise fall in two.
pub fn between_touching(
    region: &Region,
    circles: &[Circle],
    pins: &[Point],
    territories: &Territories,
) -> Edges {
    let Some(anchors) = anchors(pins, territories) else { return Edges::new() };
    let touching = |&(a, b): &(usize, usize)| touch(&circles[a], &circles[b]);
    let bordering = sorted(bordering(&anchors, territories).filter(touching));
    let mut edges = without_shortcuts(bordering, pins, region);

    // Kruskal's method: the shortest spare edges that join what is still apart.
    let mut joined = Sets::joining(circles.len(), edges.iter().copied());
    let mut spare: Edges = spare_pairs(&anchors, territories).filter(touching).collect();
    spare.sort_by_key(|&(a, b)| rank(pins[a].distance(pins[b])));
    edges.extend(spare.into_iter().filter(|&(a, b)| joined.join(a, b)));
    edges
}

/// For each pin, the vertex that marks the piece it stands for: the nearest of its circle's main
/// pieces, or of the whole mesh if its circle has none. It is `None` if the mesh is empty.
fn anchors(pins: &[Point], territories: &Territories) -> Option<Vec<usize>> {
    let points = &territories.mesh.points;
    let anchor = |(circle, &pin): (usize, &Point)| {
        territories
            .nearest_main_vertex(circle, pin)
            .or_else(|| least_by(0..points.len(), |&v| points[v].distance_squared(pin)))
    };
    pins.iter().enumerate().map(anchor).collect()
}

/// The pairs of circles whose pinned pieces meet, with repeats.
fn bordering(anchors: &[usize], territories: &Territories) -> impl Iterator<Item = (usize, usize)> {
    let Territories { mesh, owners, pieces, .. } = territories;
    let is_pinned = move |v: usize| pieces[v] == pieces[anchors[owners[v]]];
    let borders = mesh.sides().filter(move |&(a, b)| is_pinned(a) && is_pinned(b));
    // A circle with no piece of its own borders on the one in whose piece its pin lies.
    let pinned_in_other_cell = anchors.iter().enumerate().map(|(i, &anchor)| (i, owners[anchor]));
    borders.map(|(a, b)| (owners[a], owners[b])).chain(pinned_in_other_cell)
}

/// The pairs of circles that may be joined to keep the graph in one piece: those pinned on one
/// part of the artwork, and those whose main pieces meet, whether they are pinned or not.
fn spare_pairs(
    anchors: &[usize],
    territories: &Territories,
) -> impl Iterator<Item = (usize, usize)> {
    let Territories { mesh, owners, .. } = territories;
    let parts = mesh.parts();
    let pairs = (0..anchors.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let on_one_part = pairs.filter(move |&(a, b)| parts[anchors[a]] == parts[anchors[b]]);
    let borders = mesh.sides().filter(|&(a, b)| {
        owners[a] < owners[b] && territories.is_main(a) && territories.is_main(b)
    });
    on_one_part.chain(borders.map(|(a, b)| (owners[a], owners[b])))
}

/// Drops the edges that others make needless: the clearly longest side of a triangle, and one
/// that crosses open space where up to three others lead round. Neither disconnects the graph.
fn without_shortcuts(mut edges: Edges, pins: &[Point], region: &Region) -> Edges {
    let mut neighbours = neighbours(&edges, pins.len());
    let length = |a: usize, b: usize| pins[a].distance(pins[b]);
    let in_air = |a: usize, b: usize| share_in_air(region, pins[a], pins[b]);
    // Dropping one edge can make another needed, so the worst go first.
    edges.sort_by_cached_key(|&(a, b)| Reverse((rank(in_air(a, b)), rank(length(a, b)))));
    edges.retain(|&(a, b)| {
        let others = |of: usize| neighbours[of].iter().copied().filter(move |&v| v != a && v != b);
        let is_longest_side = others(a).any(|via| {
            neighbours[b].contains(&via)
                && length(a, via).max(length(via, b)) < CLEARLY_SHORTER * length(a, b)
        });
        let leads_round = |u: usize| others(b).any(|v| u == v || neighbours[u].contains(&v));
        let is_shortcut =
            is_longest_side || (in_air(a, b) > MAX_SHARE_IN_AIR && others(a).any(leads_round));
        if is_shortcut {
            neighbours[a].retain(|&v| v != b);
            neighbours[b].retain(|&v| v != a);
        }
        !is_shortcut
    });
    edges
}

/// About how much of a straight line is off the region.
fn share_in_air(region: &Region, from: Point, to: Point) -> f64 {
    let probe = |i: u32| from.lerp(to, (f64::from(i) + 0.5) / f64::from(AIR_PROBES));
    let misses = (0..AIR_PROBES).filter(|&i| !region.tree.contains(probe(i))).count();
    misses as f64 / f64::from(AIR_PROBES)
}
