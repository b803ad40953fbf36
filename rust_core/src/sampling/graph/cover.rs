//! The skeleton of a cover.

use std::cmp::Reverse;

use kurbo::{Circle, Point};

use super::edges::{Edges, neighbours, sorted};
use crate::geometry::circle::touch;
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by, rank};
use crate::sampling::territory::Territories;

/// About how much of a straight line is off the region.
fn share_in_air(region: &Region, from: Point, to: Point) -> f64 {
    const STEPS: u32 = 32;
    let off =
        |&i: &u32| !region.tree.contains(from.lerp(to, (f64::from(i) + 0.5) / f64::from(STEPS)));
    (0..STEPS).filter(off).count() as f64 / f64::from(STEPS)
}

/// Drops the edges that others make needless: the clearly longest side of a triangle, and one
/// that crosses open space where three others lead round. Neither ever disconnects the graph.
fn without_shortcuts(mut edges: Edges, pins: &[Point], region: &Region) -> Edges {
    let mut neighbours = neighbours(&edges, pins.len());
    let length = |a: usize, b: usize| pins[a].distance(pins[b]);
    let in_air = |&(a, b): &(usize, usize)| share_in_air(region, pins[a], pins[b]);
    edges.sort_by_cached_key(|edge| Reverse((rank(in_air(edge)), rank(length(edge.0, edge.1)))));
    edges.retain(|&(a, b)| {
        let others = |of: usize| neighbours[of].iter().copied().filter(move |&v| v != a && v != b);
        let is_longest = |via: usize| length(a, via).max(length(via, b)) < 0.999 * length(a, b);
        let leads_round = |u: usize| others(b).any(|v| u == v || neighbours[u].contains(&v));
        let is_shortcut = others(a).any(|via| neighbours[b].contains(&via) && is_longest(via))
            || (in_air(&(a, b)) > 0.35 && others(a).any(leads_round));
        if is_shortcut {
            neighbours[a].retain(|&v| v != b);
            neighbours[b].retain(|&v| v != a);
        }
        !is_shortcut
    });
    edges
}

/// Joins touching circles whose pinned pieces meet within the artwork. Circles that meet only
/// through other pieces are joined where a part of the artwork would otherwise fall in two.
pub fn between_touching(
    region: &Region,
    circles: &[Circle],
    pins: &[Point],
    territories: &Territories,
) -> Edges {
    let Territories { mesh, owners, pieces, main_vertices, .. } = territories;
    let anywhere = |p: Point| least_by(0..owners.len(), |&v| mesh.points[v].distance_squared(p));
    let home = |(i, &pin): (usize, &Point)| {
        territories.nearest_main_vertex(i, pin).or_else(|| anywhere(pin))
    };
    let Some(homes) = pins.iter().enumerate().map(home).collect::<Option<Vec<usize>>>() else {
        return Edges::new();
    };
    let touching = |&(a, b): &(usize, usize)| touch(&circles[a], &circles[b]);
    let at_home = |v: usize| pieces[v] == pieces[homes[owners[v]]];
    let borders = mesh
        .sides()
        .filter(|&(a, b)| at_home(a) && at_home(b))
        .map(|(a, b)| (owners[a], owners[b]));
    let pinned_in_other_cell = homes.iter().enumerate().map(|(i, &home)| (i, owners[home]));
    let mut edges = without_shortcuts(
        sorted(borders.chain(pinned_in_other_cell).filter(touching)),
        pins,
        region,
    );

    let (mut joined, parts) = (Sets::new(circles.len()), mesh.parts());
    for &(a, b) in &edges {
        joined.join(a, b);
    }
    let pairs = (0..circles.len()).flat_map(|a| (0..a).map(move |b| (b, a)));
    let held = |v: usize| main_vertices[owners[v]].binary_search(&v).is_ok();
    let shared = mesh.sides().filter(|&(a, b)| owners[a] < owners[b] && held(a) && held(b));
    let on_one_part = pairs.filter(|&(a, b)| parts[homes[a]] == parts[homes[b]]);
    let spare = on_one_part.chain(shared.map(|(a, b)| (owners[a], owners[b])));
    let mut spare: Edges = spare.filter(touching).collect();
    spare.sort_by_key(|&(a, b)| rank(pins[a].distance(pins[b])));
    edges.extend(spare.into_iter().filter(|&(a, b)| joined.join(a, b)));
    edges
}
