//! The paper's iteration: k-means with smallest enclosing circles in place of centroids.

use std::ops::Range;

use kurbo::{Affine, Circle, Point, Vec2};

use crate::geometry::welzl::{Ball, PIVOTS};
use crate::sampling::methods::blocks::vectorised;
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::clusters::Clusters;
use crate::sampling::methods::start;
use crate::sampling::symmetry::{Layout, Orbit, Seat, Symmetry};

/// A centre has settled once a round moves it by less than this share of its radius. The exact
/// rounds that follow move it about as far anyway. Found by trial.
const SETTLED_SHARE: f64 = 0.02;

/// A point that an orbit's circle rests on.
#[derive(Clone, Copy)]
struct Pivot {
    /// Its index in the cloud.
    point: usize,
    /// The copy that it belongs to.
    circle: usize,
    /// Where it is once mapped back onto the orbit's own circle.
    place: Vec2,
}

/// One of the circles that an orbit stands for.
struct Member {
    orbit: usize,
    /// From the orbit's own circle to this one.
    map: Affine,
    back: Affine,
}

/// Runs the iteration, and keeps its buffers from one run to the next.
pub struct KMeans<'a> {
    cloud: &'a Cloud,
    symmetry: &'a Symmetry,
    clusters: Clusters,
    circles: Vec<Circle>,
    members: Vec<Member>,
    /// Whether each orbit has won or lost a point. Most soon have not, and keep their circle.
    changed: Vec<bool>,
    /// Those of each orbit in the last round. Most are still its own, and nearly fix its circle.
    pivots: Vec<Vec<Pivot>>,
}

impl<'a> KMeans<'a> {
    pub fn new(cloud: &'a Cloud, symmetry: &'a Symmetry) -> Self {
        Self {
            cloud,
            symmetry,
            clusters: Clusters::new(cloud),
            circles: Vec::new(),
            members: Vec::new(),
            changed: Vec::new(),
            pivots: Vec::new(),
        }
    }

    /// Iterates until every centre has settled, or `rounds` times.
    pub fn settle(&mut self, layout: &mut Layout, rounds: usize) {
        let count = self.symmetry.count(layout);
        self.begin(layout);
        for _ in 0..rounds {
            self.symmetry.expand(layout, &mut self.circles);
            self.clusters
                .assign(&self.circles, |circle| self.changed[self.members[circle].orbit] = true);
            let settled = vectorised(
                #[inline(always)]
                || self.enclose_all(layout),
            );
            if self.symmetry.count(layout) < count {
                // A cluster went empty. Its circle starts again at the worst place.
                start::fill(self.symmetry, layout, count, |circles| {
                    start::farthest(self.cloud, circles)
                });
                self.begin(layout);
            } else if settled {
                break;
            }
        }
        debug_assert_eq!(self.symmetry.count(layout), count);
    }

    /// Forgets the last round, for a layout whose orbits are new. It has as many circles as ever.
    fn begin(&mut self, layout: &Layout) {
        let member = |(orbit, map): (usize, Affine)| Member { orbit, map, back: map.inverse() };
        self.members.clear();
        self.members.extend(self.symmetry.members(layout).map(member));
        self.changed.clear();
        self.changed.resize(layout.len(), true);
        self.pivots.resize_with(layout.len(), Vec::new);
        self.pivots.iter_mut().for_each(Vec::clear);
    }

    /// Fits a new circle to each cluster that changed, and removes the orbits that have no points.
    /// Returns whether all the centres have settled.
    #[inline(always)]
    fn enclose_all(&mut self, layout: &mut Layout) -> bool {
        let (mut settled, mut copies, mut kept) = (true, 0..0, 0);
        for index in 0..layout.len() {
            let Orbit { circle: old, seat } = layout[index];
            copies = copies.end..copies.end + self.symmetry.images(seat).len();
            let has_changed = std::mem::take(&mut self.changed[index]);
            let new = if has_changed { self.enclose(&layout[index], &copies) } else { Some(old) };
            if let Some(circle) = new {
                let least_move = SETTLED_SHARE * circle.radius;
                settled &= !has_changed
                    || circle.center.distance_squared(old.center) < least_move * least_move;
                layout[kept] = Orbit { circle, seat };
                kept += 1;
            }
        }
        layout.truncate(kept);
        settled
    }

    /// The smallest circle on the orbit's seat around the points of its `copies`, if there are any.
    #[inline(always)]
    fn enclose(&mut self, orbit: &Orbit, copies: &Range<usize>) -> Option<Circle> {
        let index = self.members[copies.start].orbit;
        let mut pivots = std::mem::take(&mut self.pivots[index]);
        pivots.retain(|pivot| self.clusters.owner(pivot.point) == pivot.circle);
        if pivots.is_empty() {
            pivots.push(self.farthest(orbit.seat, copies, orbit.circle.center)?);
        }
        let mut ball = Ball::at(pivots[0].place);
        for pivot in &pivots[1..] {
            ball.take(pivot.place);
        }
        let mut far = pivots[0];
        let mut centre = orbit.circle.center;
        for _ in 0..PIVOTS {
            // A circle where the mirrors meet cannot move.
            centre = if orbit.seat == Seat::Centre { centre } else { ball.centre.to_point() };
            far = self.farthest(orbit.seat, copies, centre)?;
            if !ball.take(far.place) {
                break;
            }
            pivots.push(far);
        }
        pivots.retain(|pivot| ball.support.contains(&pivot.place));
        self.pivots[index] = pivots;
        let centre = self.symmetry.project(orbit.seat, centre);
        Some(Circle::new(centre, centre.distance(far.place.to_point())))
    }

    /// Of the points of an orbit's `copies`, mapped back, the one that is farthest from `from`.
    ///
    /// On a mirror their images count too, so that the smallest circle is centred on it.
    #[inline(always)]
    fn farthest(&self, seat: Seat, copies: &Range<usize>, from: Point) -> Option<Pivot> {
        let (mut best, mut most) = (None, -1.0);
        let reflection = self.symmetry.reflection(seat);
        for circle in copies.clone() {
            let Member { mut map, mut back, .. } = self.members[circle];
            for is_image in [false, true] {
                if is_image {
                    let Some(reflect) = reflection else { break };
                    (map, back) = (map * reflect, reflect * back);
                }
                let Some((point, p)) = self.clusters.farthest(circle, map * from) else { break };
                let place = back * p;
                if place.distance_squared(from) > most {
                    most = place.distance_squared(from);
                    best = Some(Pivot { point, circle, place: place.to_vec2() });
                }
            }
        }
        best
    }
}
