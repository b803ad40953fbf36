//! Making a graph as symmetric as its circles.

use std::collections::BTreeSet;

use kurbo::Circle;

use super::edges::{Edges, neighbours, sorted};
use crate::geometry::least_by;
use crate::geometry::sets::Sets;
use crate::sampling::symmetry::{Seat, Symmetry};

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
