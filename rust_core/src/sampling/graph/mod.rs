//! The edges between circles.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use kurbo::{Circle, Point};

use super::symmetry::{Seat, Symmetry};
use super::territory::Territories;
use crate::geometry::circle::touch;
use crate::geometry::sets::Sets;
use crate::geometry::{Axis, Region, least_by, rank};
use crate::{Error, Result, limits};

pub type Edges = Vec<(usize, usize)>;

/// Each pair of different circles once, the lower index first, in order.
pub fn sorted(edges: impl IntoIterator<Item = (usize, usize)>) -> Edges {
    let pairs = edges.into_iter().filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b)));
    pairs.collect::<BTreeSet<_>>().into_iter().collect()
}

pub fn complete(count: usize) -> Result<Edges> {
    if count > limits::COMPLETE_GRAPH {
        return Err(Error::Limit(format!(
            "a complete graph can join at most {} circles, and there are {count}; use fewer \
             circles or the skeleton graph",
            limits::COMPLETE_GRAPH
        )));
    }
    Ok((0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))).collect())
}

fn nearest(circles: &[Circle], p: Point) -> usize {
    least_by(0..circles.len(), |&i| circles[i].center.distance_squared(p)).unwrap_or(0)
}

/// Joins balls that follow each other along the axis. Every point of the axis goes to the ball
/// that is nearest along it, and balls are joined where their stretches meet.
pub fn along_axis(axis: &Axis, balls: &[Circle]) -> Edges {
    let homes: Vec<usize> = balls.iter().map(|ball| nearest(&axis.balls, ball.center)).collect();
    // Measured from its rim, a large ball wins a junction, and the limbs attach to it.
    let mut lengths = vec![0.0; axis.balls.len()];
    let (mut owners, mut queue) = (vec![None; axis.balls.len()], BinaryHeap::new());
    let mut edges = Edges::new();
    for (ball, &home) in homes.iter().enumerate() {
        lengths[home] = -balls[ball].radius;
        edges.push((ball, *owners[home].get_or_insert(ball)));
    }
    let spread = |from: usize, lengths: &[f64], queue: &mut BinaryHeap<_>| {
        for &to in &axis.links[from] {
            let length = lengths[from] + axis.balls[from].center.distance(axis.balls[to].center);
            queue.push(Reverse((rank(length), length.to_bits(), to, from)));
        }
    };
    homes.iter().for_each(|&home| spread(home, &lengths, &mut queue));
    while let Some(Reverse((_, length, to, from))) = queue.pop() {
        if owners[to].is_none() {
            (owners[to], lengths[to]) = (owners[from], f64::from_bits(length));
            spread(to, &lengths, &mut queue);
        }
    }
    sorted(axis.edges().filter_map(|(a, b)| owners[a].zip(owners[b])).chain(edges))
}

fn neighbours(edges: &Edges, count: usize) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    neighbours
}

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

/// The edges together with their mirror images, since ties may have fallen either way.
///
/// A slit can be too slight to spoil a symmetry and still part two limbs. So an image is left out
/// if its ends are joined already, but only by a long way round.
pub fn symmetrised(edges: Edges, circles: &[Circle], symmetry: &Symmetry) -> Edges {
    const DETOUR: usize = 4;
    let (neighbours, mut joined) = (neighbours(&edges, circles.len()), Sets::new(circles.len()));
    for &(a, b) in &edges {
        joined.join(a, b);
    }
    let components = joined.labels();
    let is_plausible = |&(a, b): &(usize, usize)| {
        let further = |ring: &BTreeSet<usize>| {
            Some(ring.iter().flat_map(|&v| &neighbours[v]).copied().collect())
        };
        let rings = std::iter::successors(Some(BTreeSet::from([a])), further);
        components[a] != components[b] || rings.take(DETOUR + 1).any(|ring| ring.contains(&b))
    };
    let mut all = edges.clone();
    for &map in &symmetry.images(Seat::Free)[1..] {
        let twin = |circle: &Circle| {
            let distance = |other: &Circle| {
                other.center.distance(map * circle.center)
                    + 0.01 * (other.radius - circle.radius).abs()
            };
            least_by(0..circles.len(), |&i| distance(&circles[i])).unwrap_or(0)
        };
        let twins: Vec<usize> = circles.iter().map(twin).collect();
        all.extend(edges.iter().map(|&(a, b)| (twins[a], twins[b])).filter(is_plausible));
    }
    sorted(all)
}
