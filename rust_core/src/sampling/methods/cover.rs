//! Making a layout cover the whole region, and not only its sample points.

use kurbo::{Circle, Point};

use super::cloud::Cloud;
use super::start;
use crate::geometry::cells::Cells;
use crate::geometry::{Region, least_by};
use crate::sampling::symmetry::{self, Layout, Orbit, Symmetry};

/// A circle with no more than this radius covers nothing but rounding error, and is unused.
const UNUSED_RADIUS: f64 = 1e-3 * MIN_RADIUS;

/// The least radius that an unused circle is given. It is too small to add to the spill.
const MIN_RADIUS: f64 = 1e-4;

/// About the most points that are tried as the place of an unused circle. Each try looks at all
/// the circles, and any roomy place will do.
const MAX_PLACES_TRIED: usize = 1000;

/// Encloses each circle's piece of the region. The pieces make up the region, so after any of
/// these passes the circles cover it. A circle whose piece is empty is left with no radius.
pub struct Cover<'a> {
    region: &'a Region,
    symmetry: &'a Symmetry,
    cells: Cells,
    sites: Vec<Circle>,
    corners: Vec<Point>,
}

impl<'a> Cover<'a> {
    pub fn new(region: &'a Region, symmetry: &'a Symmetry) -> Self {
        Self { region, symmetry, cells: Cells::default(), sites: Vec::new(), corners: Vec::new() }
    }

    /// One exact round of the paper's iteration, on Voronoi cells.
    pub fn recentre(&mut self, layout: &mut Layout) {
        // The power cells of circles with equal radii are their Voronoi cells.
        layout.iter_mut().for_each(|orbit| orbit.circle.radius = 0.0);
        self.shrink(layout);
    }

    /// The same on power cells. If the circles covered already, none of them grows.
    pub fn shrink(&mut self, layout: &mut Layout) {
        let symmetry = self.symmetry;
        self.refit(layout, |orbit, corners| symmetry.enclose(orbit.seat, corners));
    }

    /// Sets the radii alone, and appends the corners that were outside their circle to `missed`.
    pub fn resize(&mut self, layout: &mut Layout, missed: &mut Vec<Point>) {
        self.refit(layout, |orbit, corners| {
            let Circle { center, radius } = orbit.circle;
            missed.extend(corners.iter().filter(|p| p.distance(center) > radius));
            symmetry::enclose_about(center, corners)
        });
    }

    /// Gives each orbit the circle that `fit` makes from the corners of its pieces.
    fn refit(
        &mut self,
        layout: &mut Layout,
        mut fit: impl FnMut(&Orbit, &mut Vec<Point>) -> Option<Circle>,
    ) {
        self.symmetry.expand(layout, &mut self.sites);
        let mut site = 0;
        for orbit in layout {
            self.corners.clear();
            // One circle must serve all the copies, so their corners are mapped back onto it.
            for map in self.symmetry.images(orbit.seat) {
                let (known, back) = (self.corners.len(), map.inverse());
                self.cells.corners(self.region, &self.sites, site, &mut self.corners);
                self.corners[known..].iter_mut().for_each(|p| *p = back * *p);
                site += 1;
            }
            orbit.circle =
                fit(orbit, &mut self.corners).unwrap_or(Circle::new(orbit.circle.center, 0.0));
        }
    }

    /// Gives the circles that the cover does not need a place inside the region, away from the
    /// others, so that the count is kept at no cost in spill.
    pub fn place_unused(&self, layout: &mut Layout, cloud: &Cloud) {
        let count = self.symmetry.count(layout);
        layout.retain(|orbit| orbit.circle.radius > UNUSED_RADIUS);
        let used = layout.len();
        start::fill(self.symmetry, layout, count, |circles| self.roomiest_place(cloud, circles));
        for Orbit { circle, seat } in &mut layout[used..] {
            // Moving onto a mirror may have taken it off the region.
            if !self.region.tree.contains(circle.center) {
                let deepest = least_by(self.symmetry.places(*seat), |&p| -self.region.clearance(p));
                circle.center = deepest.unwrap_or(circle.center);
            }
            circle.radius = self.region.clearance(circle.center).max(MIN_RADIUS);
        }
        debug_assert!(layout.iter().all(|orbit| orbit.circle.radius > 0.0));
    }

    /// The point that is farthest from both the outline and the centres, and the room that it has.
    fn roomiest_place(&self, cloud: &Cloud, circles: &[Circle]) -> (Point, f64) {
        let with_room = |&p: &Point| {
            let apart = circles.iter().map(|c| c.center.distance(p) / 2.0).fold(1.0, f64::min);
            // In line art every point is on the outline. The second term then tells them apart.
            let inside = self.region.clearance(p).max(0.0) + MIN_RADIUS * apart;
            (p, apart.min(inside))
        };
        let places = cloud.points.iter().step_by(1 + cloud.points.len() / MAX_PLACES_TRIED);
        least_by(places.map(with_room), |&(_, room)| -room).unwrap_or_default()
    }
}
