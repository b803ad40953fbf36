//! Making a graph as symmetric as its circles.

use std::collections::BTreeSet;

use kurbo::{Affine, Circle};

use super::edges::{Edges, neighbours, sorted};
use crate::geometry::least_by;
use crate::geometry::sets::Sets;
use crate::sampling::symmetry::{Seat, Symmetry};

/// A path of more edges than this is long. A tie that fell differently on the two sides of a
/// mirror leaves a shorter one. Found by trial.
const SHORT_PATH_EDGES: usize = 4;

/// The weight of the radius in matching a circle to its image. It is small because it only has to
/// tell concentric circles apart.
const RADIUS_WEIGHT: f64 = 0.01;

/// The edges together with their mirror images, since ties may have fallen either way.
///
/// A slit can be too slight to spoil a symmetry and still part two limbs. So an image is left out
/// if its ends are joined already, but only by a long path.
pub fn symmetrised(edges: Edges, circles: &[Circle], symmetry: &Symmetry) -> Edges {
    let neighbours = neighbours(&edges, circles.len());
    let components = Sets::joining(circles.len(), edges.iter().copied()).labels();
    let is_plausible = |&(a, b): &(usize, usize)| {
        components[a] != components[b] || has_short_path(&neighbours, a, b)
    };
    let mut all = edges.clone();
    for to in permutations(circles, symmetry) {
        all.extend(edges.iter().map(|&(a, b)| (to[a], to[b])).filter(is_plausible));
    }
    sorted(all)
}

/// For each map of the symmetry but the identity, the circle that it takes each circle to.
pub fn permutations(circles: &[Circle], symmetry: &Symmetry) -> Vec<Vec<usize>> {
    let image = |map: Affine, circle: &Circle| {
        let mismatch = |other: &Circle| {
            other.center.distance(map * circle.center)
                + RADIUS_WEIGHT * (other.radius - circle.radius).abs()
        };
        least_by(0..circles.len(), |&i| mismatch(&circles[i])).unwrap_or(0)
    };
    let maps = &symmetry.images(Seat::Free)[1..];
    maps.iter().map(|&map| circles.iter().map(|circle| image(map, circle)).collect()).collect()
}

/// Whether at most [`SHORT_PATH_EDGES`] edges lead from one circle to another.
fn has_short_path(neighbours: &[Vec<usize>], from: usize, to: usize) -> bool {
    let one_edge_on = |reached: &BTreeSet<usize>| {
        Some(reached.iter().flat_map(|&circle| &neighbours[circle]).copied().collect())
    };
    std::iter::successors(Some(BTreeSet::from([from])), one_edge_on)
        .take(SHORT_PATH_EDGES + 1)
        .any(|reached| reached.contains(&to))
}
