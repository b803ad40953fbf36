//! A region cut into power cells.
//!
//! Circles cover a region exactly when each holds the piece of it in its own power cell, and a
//! circle holds a piece exactly when it holds the piece's corners. So those corners are all the
//! points that a cover has to be tested on. With equal radii the cells are Voronoi cells.

use kurbo::{Circle, Line, Point, Rect, Vec2};

use super::polyline;
use super::region::Region;

/// The points where `side` is not positive.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Vec2,
    offset: f64,
}

impl HalfPlane {
    fn side(&self, p: Point) -> f64 {
        self.normal.dot(p.to_vec2()) - self.offset
    }

    fn meets(&self, b: &Rect) -> bool {
        let Vec2 { x, y } = self.normal;
        (x * b.x0).min(x * b.x1) + (y * b.y0).min(y * b.y1) <= self.offset
    }
}

/// Cuts cells, and keeps its buffers from one call to the next.
#[derive(Default)]
pub struct Cells {
    cell: Vec<Point>,
    spare: Vec<Point>,
    walls: Vec<HalfPlane>,
}

impl Cells {
    /// Appends the corners of the piece of `region` that lies in the cell of `sites[own]`.
    pub fn corners(&mut self, region: &Region, sites: &[Circle], own: usize, out: &mut Vec<Point>) {
        self.cut(sites, own);
        let Some(bounds) = polyline::bounds(self.cell.iter().copied()) else { return };
        out.extend(self.cell.iter().filter(|&&p| region.tree.contains(p)));
        let walls = &self.walls;
        let near = |b: &Rect| b.overlaps(bounds) && walls.iter().all(|wall| wall.meets(b));
        region.tree.trace(near, |Line { p0, p1 }, index| {
            if index.is_none() {
                return;
            }
            let (mut enter, mut leave) = (0f64, 1f64);
            for wall in walls {
                match (wall.side(p0), wall.side(p1)) {
                    (a, b) if a > 0.0 && b > 0.0 => return,
                    (a, b) if a > 0.0 => enter = enter.max(a / (a - b)),
                    (a, b) if b > 0.0 => leave = leave.min(a / (a - b)),
                    _ => {}
                }
            }
            if enter <= leave {
                out.push(p0.lerp(p1, enter));
                // An end that is not cut off is the start of the next edge.
                if leave < 1.0 {
                    out.push(p0.lerp(p1, leave));
                }
            }
        });
    }

    /// Sets `cell` to the convex cell and `walls` to the half planes that bound it.
    fn cut(&mut self, sites: &[Circle], own: usize) {
        self.cell.clear();
        self.cell.extend([(-0.6, -0.6), (0.6, -0.6), (0.6, 0.6), (-0.6, 0.6)].map(Point::from));
        self.walls.clear();
        let lift = |c: &Circle| (c.center.to_vec2().hypot2() - c.radius * c.radius) / 2.0;
        let site = &sites[own];
        // The nearest sites cut first, after which most of the others miss the cell.
        let is_near =
            |other: &Circle| other.center.distance_squared(site.center) < 2.0 / sites.len() as f64;
        let others = || sites.iter().enumerate().filter(|&(i, _)| i != own);
        for (i, other) in
            others().filter(|o| is_near(o.1)).chain(others().filter(|o| !is_near(o.1)))
        {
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
        let cell = &self.cell;
        self.walls.retain(|wall| cell.iter().any(|&p| wall.side(p) > -1e-12));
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
