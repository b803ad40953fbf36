//! Telling the edges that follow a limb from those that jump to another, by their detour: how many
//! times longer than the edge the path between its pins is, within the artwork.

use kurbo::Point;

use super::edges::{Edges, neighbours, sorted};
use super::geodesics::Geodesics;
use crate::geometry::least_by;
use crate::geometry::sets::Sets;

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

/// Moves each edge by which one limb hangs from another to where the two part.
///
/// Such an edge can be as direct as one that cuts the corner of an elbow. But only at a fork does
/// a neighbour of one end have a path to the other end that is straight, and hardly longer.
pub fn hung_from_forks(mut edges: Edges, pins: &[Point], detours: &DetourTest) -> Edges {
    let neighbours = neighbours(&edges, pins.len());
    for i in 0..edges.len() {
        let (a, b) = edges[i];
        let detour = detours.worst_detour((a, b));
        if !(FORK_DETOUR..f64::INFINITY).contains(&detour) {
            continue;
        }
        let others = edges.iter().copied().filter(|&edge| edge != (a, b));
        let mut joined = Sets::joining(pins.len(), others);
        let from_a = neighbours[a].iter().map(|&fork| (fork, b));
        let from_b = neighbours[b].iter().map(|&fork| (a, fork));
        let length = |&(from, to): &(usize, usize)| pins[from].distance(pins[to]);
        let longest = MAX_LENGTHENING * detour * length(&(a, b));
        let straight = from_a.chain(from_b).filter(|&(from, to)| {
            from != to
                && joined.find(from) != joined.find(to)
                && length(&(from, to)) < longest
                && detours.worst_detour((from, to)) < STRAIGHT_DETOUR
        });
        edges[i] = least_by(straight, length).unwrap_or((a, b));
    }
    edges
}
