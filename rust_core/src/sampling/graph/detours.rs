//! Telling the edges that follow a limb from those that jump to another, by their detour: how many
//! times longer than the edge the path between its pins is, within the artwork.

use kurbo::Point;

use super::edges::{Edges, neighbours, sorted};
use super::geodesics::Geodesics;
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by};

/// An edge is direct if the path between its pins is at most this many times as long. The path
/// round a right angle is up to 1.41 times as long, and the mesh adds about a tenth, so an edge may
/// still cut the corner of an elbow.
const MAX_DETOUR: f64 = 1.6;

/// An edge with this much detour leads round a bend or a fork. This and the next two were found by
/// trial.
const FORK_DETOUR: f64 = 1.3;

/// An edge with less detour than this only grazes the outline.
const STRAIGHT_DETOUR: f64 = 1.2;

/// An edge that is moved to a fork may be this many times as long as its path was.
const MAX_LENGTHENING: f64 = 1.2;

/// An edge that is much in the air is no elbow's. If the move leaves less of it there, it may grow
/// further, by this times its share in the air. Found by trial.
const LENGTHENING_IN_THE_AIR: f64 = 0.6;

/// The points at which an edge is tested for being off the region. They give its share to 3%.
const OUTSIDE_PROBES: u32 = 32;

/// The mirror image of an edge crosses a slit, which the edge itself does not, if its detour is
/// this many times the edge's. The mesh alone makes the two differ by far less.
const SLIT_DETOUR: f64 = 1.5;

/// Tells which edges stay on a limb, in the same way on both sides of a mirror.
pub struct DetourTest<'a> {
    pub geodesics: Geodesics<'a>,
    /// For each map of the symmetry but the identity, the circle that it takes each circle to.
    pub permutations: Vec<Vec<usize>>,
}

impl DetourTest<'_> {
    /// The images of an edge under the symmetry, without the edge itself.
    fn images(&self, (a, b): (usize, usize)) -> impl Iterator<Item = (usize, usize)> {
        self.permutations.iter().map(move |to| (to[a], to[b]))
    }

    /// Whether an edge joins two limbs of one part, or has a mirror image that does. The mesh is
    /// not symmetric, so an edge near the limit could otherwise pass on one side alone.
    pub fn is_indirect(&self, edge: (usize, usize)) -> bool {
        std::iter::once(edge).chain(self.images(edge)).any(|(a, b)| {
            self.geodesics.are_on_one_part(a, b)
                && self.geodesics.detour(a, b, MAX_DETOUR).is_none()
        })
    }

    /// How many times longer than an edge the path between its pins is. Between parts it is
    /// infinite.
    pub fn detour(&self, (a, b): (usize, usize)) -> f64 {
        self.geodesics.detour(a, b, f64::INFINITY).unwrap_or(f64::INFINITY)
    }

    /// The greatest detour of an edge and its images.
    fn worst_detour(&self, edge: (usize, usize)) -> f64 {
        self.images(edge).map(|image| self.detour(image)).fold(self.detour(edge), f64::max)
    }

    /// Whether some part of the artwork has pins that are not `joined` yet.
    pub fn has_divided_part(&self, joined: &mut Sets) -> bool {
        let labels = joined.labels();
        let mut pairs = (0..labels.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        pairs.any(|(a, b)| labels[a] != labels[b] && self.geodesics.are_on_one_part(a, b))
    }

    /// The edges together with their mirror images, since ties may have fallen either way.
    ///
    /// A slit can be too slight to spoil a symmetry and still part two limbs. An image that crosses
    /// such a slit is left out.
    pub fn with_images(&self, edges: Edges) -> Edges {
        let edges = sorted(edges);
        let mut all = edges.clone();
        for &edge in &edges {
            let is_new =
                |&(a, b): &(usize, usize)| edges.binary_search(&(a.min(b), a.max(b))).is_err();
            let crosses_slit = |&(a, b): &(usize, usize)| {
                let limit = MAX_DETOUR.max(SLIT_DETOUR * self.detour(edge));
                self.geodesics.are_on_one_part(a, b) && self.geodesics.detour(a, b, limit).is_none()
            };
            all.extend(self.images(edge).filter(|image| is_new(image) && !crosses_slit(image)));
        }
        sorted(all)
    }
}

/// Moves each edge that leads from one limb to another to where the two part.
///
/// Such an edge can be as direct as one that cuts the corner of an elbow. But only at a fork does
/// a neighbour of one end have a path to the other end that is straight, and hardly longer.
pub fn hung_from_forks(
    mut edges: Edges,
    region: &Region,
    pins: &[Point],
    detours: &DetourTest,
) -> Edges {
    let neighbours = neighbours(&edges, pins.len());
    let length = |&(a, b): &(usize, usize)| pins[a].distance(pins[b]);
    let in_the_air = |edge| {
        let share = |(a, b): (usize, usize)| share_outside(region, pins[a], pins[b]);
        detours.images(edge).map(share).fold(share(edge), f64::max)
    };
    for i in 0..edges.len() {
        let old @ (a, b) = edges[i];
        let detour = detours.worst_detour(old);
        if !(FORK_DETOUR..f64::INFINITY).contains(&detour) {
            continue;
        }
        let is_short_enough = |new: (usize, usize)| {
            let excess = length(&new) / (detour * length(&old)) - MAX_LENGTHENING;
            excess < 0.0
                || (excess < LENGTHENING_IN_THE_AIR * in_the_air(old)
                    && in_the_air(new) * length(&new) < in_the_air(old) * length(&old))
        };
        // A neighbour's own edge may have moved, so that it no longer stands for this end.
        let others = edges.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, &edge)| edge);
        let parts = Sets::joining(pins.len(), others).labels();
        let from_a = neighbours[a].iter().map(|&fork| (fork, b));
        let from_b = neighbours[b].iter().map(|&fork| (a, fork));
        let straight = from_a.chain(from_b).filter(|&(from, to)| {
            from != to
                && (parts[from], parts[to]) == (parts[a], parts[b])
                && is_short_enough((from, to))
                && detours.worst_detour((from, to)) < STRAIGHT_DETOUR
        });
        edges[i] = least_by(straight, length).unwrap_or(old);
    }
    sorted(edges)
}

/// About how much of a straight line is off the region.
pub fn share_outside(region: &Region, from: Point, to: Point) -> f64 {
    let probe = |i: u32| from.lerp(to, (f64::from(i) + 0.5) / f64::from(OUTSIDE_PROBES));
    let misses = (0..OUTSIDE_PROBES).filter(|&i| !region.tree.contains(probe(i))).count();
    misses as f64 / f64::from(OUTSIDE_PROBES)
}
