//! Exact questions about a polygon.

use kurbo::{Line, Point, Rect, Vec2};

use super::distance::Slope;
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::polyline;

/// Closed rings that do not cross.
#[derive(Debug, Clone)]
pub struct Outline {
    pub rings: Vec<Vec<Point>>,
    pub tree: EdgeTree,
}

fn cross(a: Line, b: Line) -> bool {
    let parts = |line: Line, other: Line| {
        let side = |p: Point| (line.p1 - line.p0).cross(p - line.p0);
        side(other.p0) * side(other.p1) < 0.0
    };
    parts(a, b) && parts(b, a)
}

impl Outline {
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        Self { tree: EdgeTree::new(&rings), rings }
    }

    /// With fewer vertices, none of the old ones farther than `tolerance` from it. A ring that is
    /// smaller than that stays as it is.
    pub fn simplified(&self, tolerance: f64) -> Self {
        let simplify = |ring: &Vec<Point>| {
            let simple = polyline::simplify_ring(ring, tolerance);
            if simple.len() > 2 { simple } else { ring.clone() }
        };
        Self::new(self.rings.iter().map(simplify).collect())
    }

    /// The distance from `p`, which is negative inside.
    pub fn distance(&self, p: Point) -> Slope {
        let nearest = self.tree.nearest(p);
        let distance = if self.tree.contains(p) { -nearest.distance } else { nearest.distance };
        (distance, if distance == 0.0 { Vec2::ZERO } else { (p - nearest.point) / distance })
    }

    /// Whether a segment crosses the outline, or comes closer to it than `clearance`.
    pub fn is_near(&self, segment: Line, clearance: f64) -> bool {
        let around = Rect::from_points(segment.p0, segment.p1).inflate(clearance, clearance);
        let is_close = |edge: Line, p: Point| {
            polyline::nearest_on(edge, p).distance_squared(p) < clearance * clearance
        };
        let mut is_near = false;
        self.tree.trace(
            |bounds| bounds.overlaps(around),
            |edge, index| {
                is_near |= index.is_some()
                    && (cross(edge, segment)
                        || is_close(edge, segment.p0)
                        || is_close(edge, segment.p1)
                        || is_close(segment, edge.p0));
            },
        );
        is_near
    }

    /// The vertices that point outwards, or else those that point inwards.
    pub fn corners(&self, outwards: bool) -> impl Iterator<Item = Point> + '_ {
        self.rings.iter().flat_map(move |ring| {
            (0..ring.len()).filter_map(move |i| {
                let [before, at, after] = [0, 1, 2].map(|k| ring[(i + k) % ring.len()]);
                (((at - before).cross(after - at) > 0.0) == outwards).then_some(at)
            })
        })
    }

    /// The area and its centre.
    pub fn mass(&self) -> (f64, Point) {
        let (mut area, mut moment) = (0.0, Vec2::ZERO);
        for edge in self.tree.edges() {
            let (a, b) = (edge.p0.to_vec2(), edge.p1.to_vec2());
            area += a.cross(b) / 2.0;
            moment += (a + b) * a.cross(b) / 6.0;
        }
        (area, (moment / area).to_point())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rectangle;

    #[test]
    fn a_segment_through_a_bar_is_near_though_its_ends_are_far() {
        let bar = Outline::new(vec![rectangle(-5.0, 0.0, 5.0, 0.1)]);
        assert!(bar.is_near(Line::new((0.0, -3.0), (0.0, 3.0)), 0.0));
        assert!(bar.is_near(Line::new((5.9, -3.0), (5.9, 3.0)), 1.0));
        assert!(!bar.is_near(Line::new((6.1, -3.0), (6.1, 3.0)), 1.0));
    }
}
