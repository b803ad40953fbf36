//! A region cut into power cells.
//!
//! Circles cover a region exactly when each holds the piece of it in its own power cell, and a
//! circle holds a piece exactly when it holds the piece's corners. So those corners are all the
//! points that a cover has to be tested on. With equal radii the cells are Voronoi cells.

use kurbo::{Circle, Line, Point, Rect, Vec2};

use super::polyline;
use super::region::Region;

/// Every cell is cut from a square that reaches this far from the origin, which holds the unit
/// frame with a margin.
const HALF_SIDE: f64 = 0.6;

/// A site is near if its squared distance is below this over the number of sites. Among sites that
/// are spread evenly, about six are. It affects only the order of the cuts.
const NEAR_AREA: f64 = 2.0;

/// A corner that is this close to a wall lies on it but for rounding.
const ON_WALL: f64 = 1e-12;

/// The points where `side` is not positive.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Vec2,
    offset: f64,
}

impl HalfPlane {
    /// Negative inside the half plane and positive outside, in proportion to the distance.
    fn side(&self, p: Point) -> f64 {
        self.normal.dot(p.to_vec2()) - self.offset
    }

    /// Whether any part of a box is in the half plane.
    fn meets(&self, b: &Rect) -> bool {
        let Vec2 { x, y } = self.normal;
        (x * b.x0).min(x * b.x1) + (y * b.y0).min(y * b.y1) <= self.offset
    }

    /// Whether all of a box is in the half plane.
    fn holds(&self, b: &Rect) -> bool {
        !Self { normal: -self.normal, offset: -self.offset }.meets(b)
    }
}

/// Where an edge enters and leaves the cell within `walls`, from 0 at its start to 1 at its end.
#[inline]
fn span_inside(walls: &[HalfPlane], edge: Line) -> Option<(f64, f64)> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for wall in walls {
        match (wall.side(edge.p0), wall.side(edge.p1)) {
            (a, b) if a > 0.0 && b > 0.0 => return None,
            (a, b) if a > 0.0 => enter = enter.max(a / (a - b)),
            (a, b) if b > 0.0 => leave = leave.min(a / (a - b)),
            _ => {}
        }
    }
    (enter <= leave).then_some((enter, leave))
}

/// Cuts cells, and keeps its buffers from one call to the next.
#[derive(Default)]
pub struct Cells {
    cell: Vec<Point>,
    /// Takes the cell after each cut, and is then swapped with it.
    spare: Vec<Point>,
    walls: Vec<HalfPlane>,
    /// Those of the walls that cut a box of edges.
    crossing: Vec<HalfPlane>,
}

impl Cells {
    /// Appends the corners of the piece of `region` that lies in the cell of `sites[own]`.
    pub fn corners(&mut self, region: &Region, sites: &[Circle], own: usize, out: &mut Vec<Point>) {
        self.cut(sites, own);
        let Some(bounds) = polyline::bounds(self.cell.iter().copied()) else { return };
        // They are the cell's own corners within the region, and the ends of the outline's edges
        // within the cell.
        out.extend(self.cell.iter().filter(|&&p| region.tree.contains(p)));
        let near = |b: &Rect| b.overlaps(bounds) && self.walls.iter().all(|wall| wall.meets(b));
        region.tree.for_runs(near, |b, edges| {
            self.crossing.clear();
            self.crossing.extend(self.walls.iter().filter(|wall| !wall.holds(b)));
            if self.crossing.is_empty() {
                return out.extend(edges.iter().map(|edge| edge.p0));
            }
            for &edge in edges {
                let Some((enter, leave)) = span_inside(&self.crossing, edge) else { continue };
                out.push(edge.p0.lerp(edge.p1, enter));
                // An end that is not cut off is the start of the next edge.
                if leave < 1.0 {
                    out.push(edge.p0.lerp(edge.p1, leave));
                }
            }
        });
    }

    /// Sets `cell` to the convex cell and `walls` to the half planes that bound it.
    fn cut(&mut self, sites: &[Circle], own: usize) {
        let (low, high) = (-HALF_SIDE, HALF_SIDE);
        self.cell.clear();
        self.cell.extend([(low, low), (high, low), (high, high), (low, high)].map(Point::from));
        self.walls.clear();

        // The nearest sites cut first, after which most of the others miss the cell.
        let site = &sites[own];
        let is_near = |other: &Circle| {
            other.center.distance_squared(site.center) < NEAR_AREA / sites.len() as f64
        };
        let others = || sites.iter().enumerate().filter(|&(i, _)| i != own);
        let near = others().filter(|(_, other)| is_near(other));
        let far = others().filter(|(_, other)| !is_near(other));
        // Half the power of the origin. Two sites' powers are equal on a line that these give.
        let lift = |c: &Circle| (c.center.to_vec2().hypot2() - c.radius * c.radius) / 2.0;
        for (i, other) in near.chain(far) {
            // Of identical sites, the first gets the whole cell.
            if i < own && other == site {
                return self.cell.clear();
            }
            let normal = other.center - site.center;
            let wall = HalfPlane { normal, offset: lift(other) - lift(site) };
            if self.cell.iter().any(|&p| wall.side(p) > 0.0) {
                polyline::clip(&self.cell, |p| wall.side(p), &mut self.spare);
                std::mem::swap(&mut self.cell, &mut self.spare);
                self.walls.push(wall);
            }
        }
        // Later cuts may have taken away all that an earlier wall touched.
        let cell = &self.cell;
        self.walls.retain(|wall| cell.iter().any(|&p| wall.side(p) > -ON_WALL));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::circle::{gap, power};
    use crate::geometry::{least_by, smallest_enclosing_circle};
    use crate::testing::{region_of, scribble, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn corners_enclose_every_point_of_their_cell(
            seed: u64,
            discs in prop::collection::vec((-0.5..0.5, -0.5..0.5, 0.0..0.3), 1..10),
        ) {
            let region = region_of(&[scribble(seed, 15)]);
            let sites: Vec<_> = discs.iter().map(|&(x, y, r)| Circle::new((x, y), r)).collect();
            let enclose = |own| {
                let mut corners = Vec::new();
                Cells::default().corners(&region, &sites, own, &mut corners);
                assert!(corners.iter().all(|&p| region.clearance(p) > -1e-9));
                smallest_enclosing_circle(&corners)
            };
            let circles: Vec<_> = (0..sites.len()).map(enclose).collect();
            for p in region.scatter(0.02).into_iter().chain(region.rim(300)) {
                let own = least_by(0..sites.len(), |&i| power(&sites[i], p)).unwrap();
                prop_assert!(gap(&circles[own].unwrap(), p) < 1e-9);
            }
        }
    }
}
