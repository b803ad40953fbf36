//! Finding the best place and angle for one copy among its neighbours.
//!
//! The room around it is drawn on a small grid. Many random candidates slide downhill on that,
//! which is cheap, and the best is then settled against the neighbours themselves.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use fastrand::Rng;
use kurbo::{Point, Rect, Vec2};

use super::constraints::Constraints;
use super::distance::{DistanceGrid, Nodes};
use super::layout::{Copy, Layout};
use super::overlap::{Contacts, Objective, Overlap, Surrogate};
use super::quads::{Points, all};
use super::variant::Variant;

/// Cells along a side of the small grid.
const CELLS: f64 = 15.0;

/// How far the centre of a candidate starts from the place that is searched, as a share of the size.
const SCATTER: f64 = 0.33;

/// The grid goes this share of the size beyond the farthest that a candidate starts.
const BORDER: f64 = 0.15;

/// Distances on it are not worked out beyond this share of the size. Few circles are larger.
const DEEPEST: f64 = 0.25;

/// The candidates that start, with the full effort and with the light one. After each step the
/// worse half is dropped.
const STARTS: [usize; 2] = [24, 12];

/// The steps that the last one takes against the neighbours themselves.
const FINAL_STEPS: [usize; 2] = [4, 2];

/// What a neighbour of the same motif costs, as a share of the copy's area.
const SAME_MOTIF: f64 = 0.08;

/// Under less pressure than this, such a neighbour costs as much as under this.
const LEAST_PENALTY: f64 = 0.01;

/// Two copies are neighbours to the eye within this share of the sum of their reaches.
const BESIDE: f64 = 1.05;

/// A search around one place.
pub struct Search<'a, 'r> {
    constraints: &'r Constraints<'a>,
    objective: Objective,
    neighbours: Vec<Copy<'a>>,
    /// The place, size and ceiling that candidates start from.
    like: Copy<'a>,
    half_side: f64,
}

impl<'a, 'r> Search<'a, 'r> {
    /// A search for a copy `like` this one, as if that with the number `but` were not there.
    pub fn new(
        layout: &Layout<'a>,
        constraints: &'r Constraints<'a>,
        objective: Objective,
        like: Copy<'a>,
        but: Option<usize>,
    ) -> Self {
        let half_side = like.reach() + like.size * (SCATTER + BORDER);
        let neighbours =
            layout.around(like.centre, half_side + constraints.gap + DEEPEST * like.size, but);
        Self { constraints, objective, neighbours, like, half_side }
    }

    /// The room to spare around the place.
    fn grid(&self) -> DistanceGrid {
        let Copy { centre, size, .. } = self.like;
        let area = Rect::from_center_size(centre, (2.0 * self.half_side, 2.0 * self.half_side));
        let (deepest, space) = (DEEPEST * size, &self.constraints.space.grid);
        let mut grid = Nodes::constant(area, area.width() / CELLS, 2.0 * deepest);
        if space.at(centre).0 < self.half_side + deepest {
            let slack = all(self.objective.slack * size);
            grid.lower(centre, area.width(), |offsets| {
                space.around(centre, offsets).distance - slack
            });
        }
        for other in self.neighbours.iter().map(|other| other.facing(centre, self.like.area())) {
            let gap = self.constraints.gap + self.objective.slack * size.min(other.size);
            let to_variant = Points::all(other.back() / other.size);
            grid.lower(other.centre, other.reach() + gap + deepest, |offsets| {
                other.variant.distances(offsets.times(to_variant)).distance * all(other.size)
                    - all(gap)
            });
        }
        grid.into()
    }

    /// How many of the neighbours of a copy are of one motif.
    pub fn same_motif_neighbours(&self, copy: &Copy, motif: usize) -> usize {
        let is_same = |other: &&Copy| {
            let apart = BESIDE * (copy.reach() + other.reach()) + self.constraints.gap;
            other.variant.motif == motif
                && other.centre.distance_squared(copy.centre) < apart * apart
        };
        if self.constraints.variants.len() > 1 {
            self.neighbours.iter().filter(is_same).count()
        } else {
            0
        }
    }

    /// What a candidate is worth, the less the better.
    fn cost(&self, copy: &Copy, overlap: &Overlap) -> f64 {
        let same = self.same_motif_neighbours(copy, copy.variant.motif);
        let penalty = SAME_MOTIF * same as f64 * self.objective.pressure.max(LEAST_PENALTY);
        overlap.energy + (penalty - self.objective.pressure) * copy.area()
    }

    /// A candidate after some steps against the neighbours, with its cost.
    pub fn settled(&self, mut copy: Copy<'a>, steps: usize) -> (f64, Copy<'a>) {
        let mut best = (f64::INFINITY, copy);
        for _ in 0..=steps {
            let overlap = Overlap::of(
                &copy,
                self.neighbours.iter().copied(),
                self.constraints,
                self.objective,
            );
            let cost = self.cost(&copy, &overlap);
            if cost < best.0 {
                best = (cost, copy);
            }
            copy = overlap.descended(&copy, self.constraints, self.objective.pressure);
            if !self.is_in_view(copy.centre) {
                break;
            }
        }
        best
    }

    /// Whether all that a copy with this centre could touch is among the neighbours.
    fn is_in_view(&self, centre: Point) -> bool {
        let farthest = self.like.size * (SCATTER + BORDER + DEEPEST / 2.0);
        centre.distance_squared(self.like.centre) < farthest * farthest
    }

    /// The best candidate that is found for any of `variants`, with its cost.
    pub fn best(&self, variants: &[&'a Variant], random: &mut Rng) -> (f64, Copy<'a>) {
        debug_assert!(self.objective.surrogate == Surrogate::Circles);
        let (grid, Copy { centre, size, .. }) = (self.grid(), self.like);
        let mut start = || {
            let offset = Vec2::new(random.f64() - random.f64(), random.f64() - random.f64());
            let centre = centre + offset * SCATTER * size;
            let variant = variants[random.u32(..variants.len() as u32) as usize];
            (
                0.0,
                self.like
                    .with_variant(variant)
                    .posed(centre, self.constraints.any_angle(centre, random)),
            )
        };
        let mut candidates: Vec<(f64, Copy)> =
            (0..self.constraints.effort(STARTS)).map(|_| start()).collect();
        let pressure = self.objective.pressure;
        // The first round has one more step, as a random candidate says little before it has moved.
        let mut steps = 2;
        while candidates.len() > 1 {
            for (cost, copy) in &mut candidates {
                for _ in 0..steps {
                    let mut contacts = Contacts::default();
                    let spare = |offsets, _| grid.around(copy.centre, offsets);
                    contacts.add_field(copy, &copy.variant.circles.quads, spare);
                    let overlap = contacts.summed(copy);
                    *cost = overlap.energy - pressure * copy.area();
                    *copy = overlap.descended(copy, self.constraints, pressure);
                }
            }
            candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
            candidates.truncate(candidates.len() / 2);
            steps = 1;
        }
        match candidates[0].1 {
            best if self.is_in_view(best.centre) => {
                self.settled(best, self.constraints.effort(FINAL_STEPS))
            }
            _ => (f64::INFINITY, self.like),
        }
    }
}
