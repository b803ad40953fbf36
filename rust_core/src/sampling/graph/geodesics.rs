//! Geodesic distances: how far apart pins are along paths that stay on the artwork.
//!
//! Two pins on neighbouring fingers are close in a straight line, but the path from one to the
//! other leads through the palm. Paths are measured along the sides of a mesh. That makes them a
//! little too long, and never too short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use kurbo::{Line, Point, Rect};

use super::edges::{Edges, sorted};
use crate::geometry::{Mesh, Region, least_by, polyline, rank};

/// Measures the paths between the pins on one region.
pub struct Geodesics<'a> {
    region: &'a Region,
    mesh: &'a Mesh,
    pins: &'a [Point],
    /// For each pin, the corners of the triangle that it lies in. Its paths begin at these.
    corners: Vec<[usize; 3]>,
    /// For each pin, the name of the part of the artwork that it lies on.
    parts: Vec<usize>,
    /// The neighbours of vertex `v` are `neighbours[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    neighbours: Vec<usize>,
}

impl<'a> Geodesics<'a> {
    /// `mesh` must be a mesh of the region with at least one triangle.
    pub fn new(region: &'a Region, mesh: &'a Mesh, pins: &'a [Point]) -> Self {
        debug_assert!(!mesh.triangles.is_empty());
        let corners = triangles_at(mesh, pins);
        let part_of_vertex = mesh.parts();
        let parts = corners.iter().map(|corners| part_of_vertex[corners[0]]).collect();
        let (starts, neighbours) = vertex_neighbours(mesh);
        Self { region, mesh, pins, corners, parts, starts, neighbours }
    }

    /// Whether any path leads from one pin to the other.
    pub fn are_on_one_part(&self, a: usize, b: usize) -> bool {
        self.parts[a] == self.parts[b]
    }

    /// The path between two pins over their distance in a straight line, unless that is above
    /// `limit` or there is no path.
    pub fn detour(&self, a: usize, b: usize, limit: f64) -> Option<f64> {
        if !self.are_on_one_part(a, b) {
            return None;
        }
        let line = Line::new(self.pins[a], self.pins[b]);
        if !crosses_outline(self.region, line) {
            return Some(1.0);
        }
        Some(self.length(a, b, limit * line.length())? / line.length())
    }

    /// The length of the shortest path between two pins, unless it is above `limit`.
    ///
    /// This is the A* search. A vertex waits in the queue by the least that a path through it can
    /// come to, which is the path to it and then a straight line to the goal.
    fn length(&self, from: usize, to: usize, limit: f64) -> Option<f64> {
        let points = &self.mesh.points;
        let mut lengths = vec![f64::INFINITY; points.len()];
        let mut queue = BinaryHeap::new();
        let estimate = |v: usize, length: f64| length + points[v].distance(self.pins[to]);
        for v in self.corners[from] {
            lengths[v] = self.pins[from].distance(points[v]);
            queue.push(Reverse((rank(estimate(v, lengths[v])), v)));
        }
        while let Some(Reverse((queued_as, at))) = queue.pop() {
            let least = estimate(at, lengths[at]);
            if queued_as > rank(least) {
                // A shorter path to this vertex was found while it waited.
                continue;
            }
            if least > limit {
                break;
            }
            if self.corners[to].contains(&at) {
                // From here the straight line is on the artwork, so the estimate is the length.
                return Some(least);
            }
            for &next in self.neighbours_of(at) {
                let length = lengths[at] + points[at].distance(points[next]);
                if length < lengths[next] {
                    lengths[next] = length;
                    queue.push(Reverse((rank(estimate(next, length)), next)));
                }
            }
        }
        None
    }

    /// For each vertex, the length of the shortest path to it from a pin. Where that is above
    /// `limit`, it is infinite.
    pub fn lengths_from(&self, pin: usize, limit: f64) -> Vec<f64> {
        self.nearest_pins(pin..pin + 1, limit).into_iter().map(|(length, _)| length).collect()
    }

    /// For each vertex, the shortest path to it from any of `pins`, and which pin that is. Paths
    /// that are longer than `limit` do not count.
    ///
    /// This is Dijkstra's search from all those pins at once.
    fn nearest_pins(&self, pins: Range<usize>, limit: f64) -> Vec<(f64, Option<usize>)> {
        let points = &self.mesh.points;
        let mut nearest = vec![(f64::INFINITY, None); points.len()];
        let mut queue = BinaryHeap::new();
        let mut offer = |v: usize, length: f64, pin: usize, queue: &mut BinaryHeap<_>| {
            if length < nearest[v].0 && length <= limit {
                nearest[v] = (length, Some(pin));
                queue.push(Reverse((rank(length), length.to_bits(), v, pin)));
            }
        };
        for pin in pins {
            for v in self.corners[pin] {
                offer(v, self.pins[pin].distance(points[v]), pin, &mut queue);
            }
        }
        while let Some(Reverse((_, length, at, pin))) = queue.pop() {
            for &next in self.neighbours_of(at) {
                let length = f64::from_bits(length) + points[at].distance(points[next]);
                offer(next, length, pin, &mut queue);
            }
        }
        nearest
    }

    /// The pairs of pins that are next to each other on the artwork. Together they connect all the
    /// pins of each part.
    ///
    /// Every vertex goes to the pin with the shortest path to it, and pins are next to each other
    /// where their vertices meet.
    pub fn adjacent_pins(&self) -> Edges {
        let nearest = self.nearest_pins(0..self.pins.len(), f64::INFINITY);
        let owner = |v: usize| nearest[v].1;
        let meetings = self.mesh.sides().filter_map(|(a, b)| owner(a).zip(owner(b)));
        // A pin can lose all its corners to others. It is then next to whichever took the first.
        let at_corner = |pin: usize| Some((pin, owner(self.corners[pin][0])?));
        sorted(meetings.chain((0..self.pins.len()).filter_map(at_corner)))
    }

    fn neighbours_of(&self, vertex: usize) -> &[usize] {
        &self.neighbours[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// For each pin, the corners of the triangle that holds it.
fn triangles_at(mesh: &Mesh, pins: &[Point]) -> Vec<[usize; 3]> {
    // With the pins in order from left to right, a triangle need only test those in its column.
    let mut by_x: Vec<usize> = (0..pins.len()).collect();
    by_x.sort_by_key(|&pin| rank(pins[pin].x));
    let mut found = vec![None; pins.len()];
    for triangle in 0..mesh.triangles.len() {
        let [a, b, c] = mesh.corners(triangle);
        let (left, right) = (a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x));
        let first = by_x.partition_point(|&pin| pins[pin].x < left);
        for &pin in by_x[first..].iter().take_while(|&&pin| pins[pin].x <= right) {
            let is_left_of = |from: Point, to: Point| (to - from).cross(pins[pin] - from) >= 0.0;
            if is_left_of(a, b) && is_left_of(b, c) && is_left_of(c, a) {
                found[pin] = Some(triangle);
            }
        }
    }
    // Rounding can leave a pin on the outline in no triangle.
    let corners = |(found, &pin): (Option<usize>, &Point)| {
        mesh.triangles[found.unwrap_or_else(|| nearest_triangle(mesh, pin))]
    };
    found.into_iter().zip(pins).map(corners).collect()
}

/// The triangle with the side that is nearest to `p`.
fn nearest_triangle(mesh: &Mesh, p: Point) -> usize {
    let distance2 = |&triangle: &usize| {
        polyline::edges(&mesh.corners(triangle))
            .map(|side| polyline::nearest_on(side, p).distance_squared(p))
            .fold(f64::INFINITY, f64::min)
    };
    least_by(0..mesh.triangles.len(), distance2).unwrap_or(0)
}

/// Where each vertex's neighbours start in one long list, and that list.
///
/// Each triangle gives a vertex its other two corners, so a neighbour may be listed twice.
fn vertex_neighbours(mesh: &Mesh) -> (Vec<usize>, Vec<usize>) {
    let mut starts = vec![0; mesh.points.len() + 1];
    for &vertex in mesh.triangles.iter().flatten() {
        starts[vertex + 1] += 2;
    }
    for vertex in 0..mesh.points.len() {
        starts[vertex + 1] += starts[vertex];
    }
    let mut neighbours = vec![0; 6 * mesh.triangles.len()];
    let mut next_free = starts.clone();
    for (a, b) in mesh.sides() {
        for (vertex, neighbour) in [(a, b), (b, a)] {
            neighbours[next_free[vertex]] = neighbour;
            next_free[vertex] += 1;
        }
    }
    (starts, neighbours)
}

/// Whether a line crosses the region's outline or touches it.
fn crosses_outline(region: &Region, line: Line) -> bool {
    // Whether the ends of the second line are not both on one side of the line through the first.
    let straddles = |first: Line, second: Line| {
        let side = |p: Point| (first.p1 - first.p0).cross(p - first.p0);
        side(second.p0) * side(second.p1) <= 0.0
    };
    let bounds = Rect::from_points(line.p0, line.p1);
    let mut crosses = false;
    region.tree.trace(
        |near| near.overlaps(bounds),
        |edge, index| crosses |= index.is_some() && straddles(line, edge) && straddles(edge, line),
    );
    crosses && line.p0 != line.p1
}

#[cfg(test)]
mod tests {
    use kurbo::Circle;

    use super::*;
    use crate::sampling::partition::Partition;
    use crate::testing::{rectangle, region_of};

    /// A square with a slit from its right side to its middle, and an island in a hole.
    fn slit_square() -> Region {
        region_of(&[
            rectangle(-0.5, -0.5, 0.5, 0.5),
            rectangle(0.0, -0.001, 0.5, 0.001),
            rectangle(-0.45, 0.25, -0.25, 0.45),
            rectangle(-0.4, 0.3, -0.3, 0.4),
        ])
    }

    #[test]
    fn paths_lead_round_a_slit_and_not_to_an_island() {
        let region = slit_square();
        let mesh = Partition::new(&region, &[Circle::new((0.0, 0.0), 1.0)]).mesh;
        let pins = [(0.4, -0.1), (0.4, 0.1), (-0.1, 0.0), (-0.35, 0.35)].map(Point::from);
        let geodesics = Geodesics::new(&region, &mesh, &pins);

        let exact = 2.0 * 0.4f64.hypot(0.1) / 0.2;
        let measured = geodesics.detour(0, 1, f64::INFINITY).unwrap();
        assert!((exact..1.15 * exact).contains(&measured), "{measured} against {exact}");
        assert_eq!(geodesics.detour(0, 1, 2.0), None);
        assert_eq!(geodesics.detour(0, 2, 2.0), Some(1.0));
        assert_eq!(geodesics.detour(2, 3, f64::INFINITY), None);
        assert_eq!(geodesics.adjacent_pins(), [(0, 2), (1, 2)]);
    }
}
