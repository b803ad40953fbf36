//! The skeleton of a cover.
//!
//! Touching circles are joined where the pieces of the artwork that they are pinned on meet. That
//! alone does not keep limbs apart: two circles can both reach over a gap, and be pinned on its two
//! sides. So an edge must also be *direct*, which means that the path between its pins within the
//! artwork is not much longer than the edge. Whatever then falls apart is joined up again.

use std::cmp::Reverse;

use kurbo::{Circle, Point};

use super::detours::{DetourTest, hung_from_forks, share_outside};
use super::edges::{Edges, neighbours, sorted};
use super::geodesics::Geodesics;
use super::mirror::permutations;
use crate::geometry::circle::touch;
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by, rank};
use crate::sampling::partition::Partition;
use crate::sampling::symmetry::Symmetry;

/// A side of a triangle is clearly the longest if the others are below this share of it. Sides
/// that are equal by symmetry then both stay, whichever way rounding falls.
const CLEARLY_SHORTER: f64 = 0.999;

/// An edge crosses open space if more than such a share of it is off the region. The lower limit
/// applies once the triangles are gone, or it would save their longest sides. Found by trial.
const MAX_SHARES_OUTSIDE: [f64; 2] = [0.35, 0.28];

/// The edges of a cover's skeleton.
#[derive(Default)]
pub struct CoverGraph {
    pub edges: Edges,
    /// Those of the edges that are not direct, and are there because a part would fall in two.
    pub indirect: Edges,
}

/// The skeleton of a cover. It connects the pins of each part of the artwork, is as symmetric as
/// the circles, and has only direct edges unless a part cannot be connected without others.
pub fn of_cover(
    region: &Region,
    symmetry: &Symmetry,
    circles: &[Circle],
    pins: &[Point],
    partition: &Partition,
) -> CoverGraph {
    let Some(anchors) = anchors(pins, partition) else { return CoverGraph::default() };
    let detours = DetourTest {
        geodesics: Geodesics::new(region, &partition.mesh, pins),
        permutations: permutations(circles, symmetry),
    };
    let touching = |&(a, b): &(usize, usize)| touch(&circles[a], &circles[b]);
    let shortest_first = |mut edges: Edges| {
        edges.sort_by_key(|&(a, b)| rank(pins[a].distance(pins[b])));
        edges
    };

    let mut edges = sorted(bordering(&anchors, partition).filter(touching));
    edges.retain(|&edge| !detours.is_indirect(edge));
    for limit in MAX_SHARES_OUTSIDE {
        drop_shortcuts(&mut edges, pins, region, limit);
    }

    // What is still apart is joined by Kruskal's method, from ever less welcome kinds of edge.
    // The first kind is any other direct edge between touching circles.
    let mut joined = Sets::joining(circles.len(), edges.iter().copied());
    let spare = shortest_first(spare_pairs(&anchors, partition).filter(touching).collect());
    join_up(&mut edges, &mut joined, spare, |edge| !detours.is_indirect(edge));

    let mut indirect = Edges::new();
    if detours.has_divided_part(&mut joined) {
        // Circles that lie between two pins of one limb can all be pinned on another. Those two
        // pins are then next to each other, though their circles do not touch.
        let mut adjacent = shortest_first(detours.geodesics.adjacent_pins());
        join_up(&mut edges, &mut joined, adjacent.clone(), |edge| !detours.is_indirect(edge));

        // With too few pins for a bend, no direct edge leads round it. The least detour must do.
        adjacent.retain(|&(a, b)| joined.find(a) != joined.find(b));
        adjacent.sort_by_cached_key(|&edge| rank(detours.detour(edge)));
        join_up(&mut indirect, &mut joined, adjacent, |_| true);
    }
    debug_assert!(!detours.has_divided_part(&mut joined));
    edges.extend(&indirect);
    let mut edges = hung_from_forks(detours.with_images(edges), region, pins, &detours);
    // An edge that has moved may have closed a triangle.
    drop_shortcuts(&mut edges, pins, region, f64::INFINITY);
    CoverGraph { edges: detours.with_images(edges), indirect: detours.with_images(indirect) }
}

/// Adds each of the `spare` edges, in order, that joins what is still apart and `is_welcome`.
fn join_up(
    edges: &mut Edges,
    joined: &mut Sets,
    spare: Edges,
    is_welcome: impl Fn((usize, usize)) -> bool,
) {
    for (a, b) in spare {
        // The test may search the mesh, so it comes last.
        if joined.find(a) != joined.find(b) && is_welcome((a, b)) {
            joined.join(a, b);
            edges.push((a, b));
        }
    }
}

/// For each pin, the vertex that marks the piece it stands for: the nearest of its circle's main
/// pieces, or of the whole mesh if its circle has none. It is `None` if the mesh is empty.
fn anchors(pins: &[Point], partition: &Partition) -> Option<Vec<usize>> {
    let points = &partition.mesh.points;
    let anchor = |(circle, &pin): (usize, &Point)| {
        partition
            .nearest_main_vertex(circle, pin)
            .or_else(|| least_by(0..points.len(), |&v| points[v].distance_squared(pin)))
    };
    pins.iter().enumerate().map(anchor).collect()
}

/// The pairs of circles whose pinned pieces meet, with repeats.
fn bordering(anchors: &[usize], partition: &Partition) -> impl Iterator<Item = (usize, usize)> {
    let Partition { mesh, owners, pieces, .. } = partition;
    let is_pinned = move |v: usize| pieces[v] == pieces[anchors[owners[v]]];
    let borders = mesh.sides().filter(move |&(a, b)| is_pinned(a) && is_pinned(b));
    // A circle with no piece of its own borders on the one in whose piece its pin lies.
    let pinned_in_other_cell = anchors.iter().enumerate().map(|(i, &anchor)| (i, owners[anchor]));
    borders.map(|(a, b)| (owners[a], owners[b])).chain(pinned_in_other_cell)
}

/// The pairs of circles that may be joined to keep the graph in one piece: those pinned on one
/// part of the artwork, and those whose main pieces meet, whether they are pinned or not.
fn spare_pairs(anchors: &[usize], partition: &Partition) -> impl Iterator<Item = (usize, usize)> {
    let Partition { mesh, owners, .. } = partition;
    let parts = mesh.parts();
    let pairs = (0..anchors.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let on_one_part = pairs.filter(move |&(a, b)| parts[anchors[a]] == parts[anchors[b]]);
    let borders = mesh
        .sides()
        .filter(|&(a, b)| owners[a] < owners[b] && partition.is_main(a) && partition.is_main(b));
    on_one_part.chain(borders.map(|(a, b)| (owners[a], owners[b])))
}

/// Drops the edges that others make needless: the clearly longest side of a triangle, and one
/// that crosses open space where up to three others lead round. Neither disconnects the graph.
fn drop_shortcuts(edges: &mut Edges, pins: &[Point], region: &Region, max_share_outside: f64) {
    let mut neighbours = neighbours(edges, pins.len());
    let length = |a: usize, b: usize| pins[a].distance(pins[b]);
    let outside = |a: usize, b: usize| share_outside(region, pins[a], pins[b]);
    // Dropping one edge can make another needed, so the worst go first.
    edges.sort_by_cached_key(|&(a, b)| Reverse((rank(outside(a, b)), rank(length(a, b)))));
    edges.retain(|&(a, b)| {
        let others = |of: usize| neighbours[of].iter().copied().filter(move |&v| v != a && v != b);
        let is_longest_side = others(a).any(|via| {
            neighbours[b].contains(&via)
                && length(a, via).max(length(via, b)) < CLEARLY_SHORTER * length(a, b)
        });
        let leads_round = |u: usize| others(b).any(|v| u == v || neighbours[u].contains(&v));
        let is_shortcut =
            is_longest_side || (outside(a, b) > max_share_outside && others(a).any(leads_round));
        if is_shortcut {
            neighbours[a].retain(|&v| v != b);
            neighbours[b].retain(|&v| v != a);
        }
        !is_shortcut
    });
}
