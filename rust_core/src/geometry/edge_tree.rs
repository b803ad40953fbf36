//! A bounding-box tree over the edges of closed rings.
//!
//! Below the level of whole rings, each node is a run of consecutive edges. Seen from outside its
//! box, a run winds exactly as its chord does, so winding numbers and areas need only the edges
//! near the query and a logarithmic number of chords.

use std::ops::Range;

use kurbo::{Line, Point, Rect};

use super::polyline;

/// The most edges in a leaf. Testing a few edges is quicker than testing more boxes. Found by trial.
const LEAF: usize = 8;

/// A box around a run of edges or around several rings. Nodes are stored depth first.
#[derive(Debug, Clone)]
struct Node {
    bounds: Rect,
    edges: Range<usize>,
    /// The index just past this node's subtree. Its first child, if any, comes right after it.
    skip: usize,
    /// Whether the node is a run of `edges`. Otherwise it holds several whole rings.
    is_run: bool,
}

/// The point of an outline that is nearest to a query.
#[derive(Debug, Clone, Copy)]
pub struct Nearest {
    pub point: Point,
    pub distance: f64,
    pub edge: Line,
}

/// The edges of an outline, arranged for questions about points and discs.
#[derive(Debug, Clone, Default)]
pub struct EdgeTree {
    edges: Vec<Line>,
    nodes: Vec<Node>,
}

/// The squared distance from `p` to a box.
pub fn distance2(bounds: &Rect, p: Point) -> f64 {
    let dx = (bounds.x0 - p.x).max(p.x - bounds.x1).max(0.0);
    let dy = (bounds.y0 - p.y).max(p.y - bounds.y1).max(0.0);
    dx * dx + dy * dy
}

impl EdgeTree {
    /// The tree of closed `rings`. Empty ones are left out.
    pub fn new(rings: &[Vec<Point>]) -> Self {
        let centre = |ring: &[Point]| polyline::bounds(ring.iter().copied()).map(|b| b.center());
        let mut rings: Vec<_> = rings.iter().filter_map(|r| Some((centre(r)?, &r[..]))).collect();
        let mut tree = Self::default();
        if !rings.is_empty() {
            tree.add_rings(&mut rings);
        }
        tree
    }

    /// Adds a node whose children, if any, `fill` adds, returning the box around them.
    fn add_node(
        &mut self,
        run: Option<Range<usize>>,
        fill: impl FnOnce(&mut Self) -> Rect,
    ) -> Rect {
        let index = self.nodes.len();
        let (is_run, edges) = (run.is_some(), run.unwrap_or(0..0));
        self.nodes.push(Node { bounds: Rect::ZERO, edges, skip: 0, is_run });
        self.nodes[index].bounds = fill(self);
        self.nodes[index].skip = self.nodes.len();
        self.nodes[index].bounds
    }

    /// Adds the subtree of some rings, each given with its centre, by halving them across the
    /// longer side. Returns the box around them.
    fn add_rings(&mut self, rings: &mut [(Point, &[Point])]) -> Rect {
        if let [(_, ring)] = rings {
            let start = self.edges.len();
            self.edges.extend(polyline::edges(ring));
            return self.add_run(start..self.edges.len());
        }
        let spread = polyline::bounds(rings.iter().map(|r| r.0)).unwrap_or_default();
        let key = |p: Point| if spread.width() > spread.height() { p.x } else { p.y };
        rings.sort_by(|a, b| key(a.0).total_cmp(&key(b.0)));
        let (low, high) = rings.split_at_mut(rings.len() / 2);
        self.add_node(None, |tree| tree.add_rings(low).union(tree.add_rings(high)))
    }

    /// Adds the subtree of a run of edges by halving it. Returns the box around them.
    fn add_run(&mut self, run: Range<usize>) -> Rect {
        self.add_node(Some(run.clone()), |tree| {
            if run.len() <= LEAF {
                let ends = tree.edges[run].iter().flat_map(|e| [e.p0, e.p1]);
                return polyline::bounds(ends).unwrap_or_default();
            }
            let middle = run.start + run.len() / 2;
            tree.add_run(run.start..middle).union(tree.add_run(middle..run.end))
        })
    }

    /// All the edges, ring by ring.
    pub fn edges(&self) -> &[Line] {
        &self.edges
    }

    /// Visits the edges in boxes that are `near`, with their index, and a chord without an index
    /// for each run of the others.
    #[inline]
    pub fn trace(&self, near: impl Fn(&Rect) -> bool, mut visit: impl FnMut(Line, Option<usize>)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if near(&node.bounds) {
                index += 1;
                // A leaf's subtree ends right after it.
                if node.skip == index {
                    node.edges.clone().for_each(|i| visit(self.edges[i], Some(i)));
                }
            } else {
                index = node.skip;
                if node.is_run {
                    let (first, last) = (node.edges.start, node.edges.end - 1);
                    visit(Line::new(self.edges[first].p0, self.edges[last].p1), None);
                }
            }
        }
    }

    /// Visits the edges in boxes that are `near`, a few at a time, with the box around them.
    #[inline]
    pub fn for_runs(&self, near: impl Fn(&Rect) -> bool, mut visit: impl FnMut(&Rect, &[Line])) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let is_near = near(&node.bounds);
            if is_near && node.skip == index + 1 {
                visit(&node.bounds, &self.edges[node.edges.clone()]);
            }
            index = if is_near { index + 1 } else { node.skip };
        }
    }

    /// Whether `p` is inside, by the even-odd rule.
    pub fn contains(&self, p: Point) -> bool {
        let mut inside = false;
        self.trace(
            |b| b.x0 <= p.x && p.x <= b.x1 && b.y0 <= p.y && p.y <= b.y1,
            |Line { p0, p1 }, _| {
                // Count the edges that cross the level ray from `p` to the right.
                let left = (p1 - p0).cross(p - p0) > 0.0;
                inside ^= ((p0.y > p.y) != (p1.y > p.y)) & (left == (p1.y > p0.y));
            },
        );
        inside
    }

    /// Where the outline crosses the level line at `y`, from left to right.
    pub fn crossings(&self, y: f64) -> Vec<f64> {
        let mut found = Vec::new();
        self.trace(
            |b| b.y0 <= y && y <= b.y1,
            |Line { p0, p1 }, _| {
                if (p0.y > y) != (p1.y > y) {
                    found.push(p0.x + (p1.x - p0.x) * (y - p0.y) / (p1.y - p0.y));
                }
            },
        );
        found.sort_by(f64::total_cmp);
        found
    }

    /// The nearest point of the outline, which must have an edge.
    pub fn nearest(&self, p: Point) -> Nearest {
        let mut best = (f64::INFINITY, self.edges[0]);
        self.descend(0, p, &mut best);
        let (distance, edge) = (best.0.sqrt(), best.1);
        Nearest { point: polyline::nearest_on(edge, p), distance, edge }
    }

    /// Improves `best`, a squared distance and its edge, by the edges under a node.
    fn descend(&self, index: usize, p: Point, best: &mut (f64, Line)) {
        let node = &self.nodes[index];
        if node.skip == index + 1 {
            for &edge in &self.edges[node.edges.clone()] {
                let distance2 = polyline::nearest_on(edge, p).distance_squared(p);
                if distance2 < best.0 {
                    *best = (distance2, edge);
                }
            }
            return;
        }
        // The nearer child goes first, after which the other can often be skipped.
        let children = [index + 1, self.nodes[index + 1].skip];
        let [a, b] = children.map(|i| (distance2(&self.nodes[i].bounds, p), i));
        for (distance2, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if distance2 < best.0 {
                self.descend(child, p, best);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{scribble, seeded};
    use kurbo::{BezPath, Shape};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn agrees_with_a_scan_of_all_edges(seed: u64, x in -0.2..1.2, y in -0.2..1.2) {
            let rings = [scribble(seed, 40), scribble(!seed, 25), scribble(seed ^ 1, 3)];
            let (tree, p) = (EdgeTree::new(&rings), Point::new(x, y));
            let path = BezPath::from_path_segments(tree.edges().iter().map(|&e| e.into()));
            prop_assert_eq!(tree.contains(p), path.winding(p) % 2 != 0);
            let distances = tree.edges().iter().map(|&e| polyline::nearest_on(e, p).distance(p));
            prop_assert!((tree.nearest(p).distance - distances.fold(f64::INFINITY, f64::min)).abs() < 1e-14);
        }
    }
}
