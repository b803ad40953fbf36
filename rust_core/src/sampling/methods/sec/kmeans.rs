//! The paper's iteration: k-means with smallest enclosing circles in place of centroids.

use kurbo::{Affine, Circle, Point};

use crate::sampling::methods::blocks::LANES;
use crate::sampling::methods::cloud::{Assigner, Cloud};
use crate::sampling::methods::start;
use crate::sampling::symmetry::{Layout, Symmetry};

/// A centre has settled once a round moves it by less than this share of its radius. The exact
/// rounds that follow move it about as far anyway. Found by trial.
const SETTLED_SHARE: f64 = 0.02;

/// Runs the iteration, and keeps its buffers from one run to the next.
pub struct KMeans<'a> {
    cloud: &'a Cloud,
    symmetry: &'a Symmetry,
    assigner: Assigner,
    circles: Vec<Circle>,
    /// For each circle, its orbit and the map back onto the orbit's own circle.
    members: Vec<(usize, Affine)>,
    /// The circle of each point in the last round.
    owners: Vec<u32>,
    /// Whether each orbit has won or lost a point. Most soon have not, and keep their circle.
    changed: Vec<bool>,
    /// The points of each orbit that has changed, mapped back onto its own circle.
    clusters: Vec<Vec<Point>>,
}

impl<'a> KMeans<'a> {
    pub fn new(cloud: &'a Cloud, symmetry: &'a Symmetry) -> Self {
        Self {
            cloud,
            symmetry,
            assigner: cloud.assigner(),
            circles: Vec::new(),
            members: Vec::new(),
            owners: vec![0; cloud.points.len()],
            changed: Vec::new(),
            clusters: Vec::new(),
        }
    }

    /// Iterates until every centre has settled, or `rounds` times.
    pub fn settle(&mut self, layout: &mut Layout, rounds: usize) {
        let count = self.symmetry.count(layout);
        self.begin(layout);
        for _ in 0..rounds {
            self.gather(layout);
            let settled = self.enclose(layout);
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

    /// Forgets the last round, for a layout whose orbits are new.
    fn begin(&mut self, layout: &Layout) {
        self.members = self.symmetry.members(layout).map(|(i, map)| (i, map.inverse())).collect();
        self.changed = vec![true; layout.len()];
        self.clusters.resize_with(layout.len(), Vec::new);
        self.owners.fill(0);
    }

    /// Gives each point to the nearest centre, and collects the clusters that this changes.
    fn gather(&mut self, layout: &Layout) {
        self.symmetry.expand(layout, &mut self.circles);
        let owners = self.assigner.owners(&self.circles);

        // Mark the orbits that win or lose a point. Comparing whole blocks skips most points.
        let blocks = self.owners.chunks_mut(LANES).zip(owners.chunks(LANES));
        for (old, new) in blocks.filter(|(old, new)| old != new) {
            for (old, &new) in old.iter_mut().zip(new) {
                self.changed[self.members[*old as usize].0] |= *old != new;
                self.changed[self.members[new as usize].0] |= *old != new;
                *old = new;
            }
        }

        // Neighbouring points mostly share an owner, so they are copied a run at a time.
        self.clusters.iter_mut().for_each(Vec::clear);
        let has_copies = self.circles.len() > layout.len();
        let mut rest = &self.cloud.points[..];
        for run in owners.chunk_by(|a, b| a == b) {
            let (orbit, back) = self.members[run[0] as usize];
            let points;
            (points, rest) = rest.split_at(run.len());
            if !self.changed[orbit] {
                continue;
            }
            if has_copies {
                self.clusters[orbit].extend(points.iter().map(|&p| back * p));
            } else {
                self.clusters[orbit].extend_from_slice(points);
            }
        }
    }

    /// Fits a new circle to each cluster that changed, and removes the orbits that have no points.
    /// Returns whether all the centres have settled.
    fn enclose(&mut self, layout: &mut Layout) -> bool {
        let mut settled = true;
        let mut clusters = self.clusters.iter_mut().zip(&mut self.changed);
        layout.retain_mut(|orbit| {
            let (points, changed) = clusters.next().expect("each orbit has a cluster");
            if !*changed {
                return true;
            }
            let Some(circle) = self.symmetry.enclose(orbit.seat, points) else { return false };
            settled &= circle.center.distance(orbit.circle.center) < SETTLED_SHARE * circle.radius;
            orbit.circle = circle;
            *changed = false;
            true
        });
        settled
    }
}
