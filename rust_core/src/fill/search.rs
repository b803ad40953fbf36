//! Finding the best pose for one copy among its neighbours.
//!
//! The room around it is drawn on a small grid. Many random poses slide downhill on that, which is
//! cheap, and the best few are then settled against the neighbours themselves.

use fastrand::Rng;
use kurbo::{Point, Rect, Vec2};

use super::distance::DistanceGrid;
use super::form::Form;
use super::layout::{Copy, Layout};
use super::rules::Rules;
use super::strain::{Climate, Detail, Strain};

/// Cells along a side of the small grid.
const CELLS: f64 = 20.0;

/// How far the centre of a pose starts from the place that is searched, as a share of the size.
const SCATTER: f64 = 0.27;

/// The grid goes this share of the size beyond the farthest that a pose starts.
const BORDER: f64 = 0.15;

/// Distances on it are not worked out beyond this share of the size. Few circles are larger.
const DEEPEST: f64 = 0.25;

/// The poses that start. After each step the worse half is dropped.
const STARTS: usize = 20;

/// The poses that are settled against the neighbours.
const FINALISTS: usize = 2;

/// The steps that they take there.
const FINAL_STEPS: usize = 3;

/// What a neighbour of the same motif costs, as a share of the copy's area.
const SAME_MOTIF: f64 = 0.08;

/// Under less pressure than this, such a neighbour costs as much as under this.
const LEAST_DISLIKE: f64 = 0.01;

/// Two copies are neighbours to the eye within this share of the sum of their reaches.
const BESIDE: f64 = 1.05;

/// A search around one place.
pub struct Search<'a, 'r> {
    rules: &'r Rules<'a>,
    climate: Climate,
    neighbours: Vec<Copy<'a>>,
    /// The place, size and ceiling that poses start from.
    like: Copy<'a>,
    half_side: f64,
}

impl<'a, 'r> Search<'a, 'r> {
    /// A search for a copy `like` this one, as if that with the number `but` were not there.
    pub fn new(
        layout: &Layout<'a>,
        rules: &'r Rules<'a>,
        climate: Climate,
        like: Copy<'a>,
        but: Option<usize>,
    ) -> Self {
        let half_side = like.reach() + like.size * (SCATTER + BORDER);
        let neighbours =
            layout.around(like.centre, half_side + rules.gap + DEEPEST * like.size, but);
        Self { rules, climate, neighbours, like, half_side }
    }

    /// The room to spare around the place.
    fn grid(&self) -> DistanceGrid {
        let Copy { centre, size, .. } = self.like;
        let area = Rect::from_center_size(centre, (2.0 * self.half_side, 2.0 * self.half_side));
        let (deepest, room) = (DEEPEST * size, &self.rules.room.grid);
        let mut grid = DistanceGrid::constant(area, area.width() / CELLS, 2.0 * deepest);
        if room.at(centre).0 < self.half_side + deepest {
            grid.lower(centre, area.width(), |p| room.at(p).0 - self.climate.slack * size);
        }
        for other in &self.neighbours {
            let (to_form, gap) =
                (other.to_form(), self.rules.gap + self.climate.slack * size.min(other.size));
            grid.lower(other.centre, other.reach() + gap + deepest, |p| {
                other.form.distance(to_form * p).0 * other.size - gap
            });
        }
        grid
    }

    /// How many of the neighbours of a copy are of one motif.
    pub fn twins(&self, copy: &Copy, motif: usize) -> usize {
        let is_twin = |other: &&Copy| {
            let apart = BESIDE * (copy.reach() + other.reach()) + self.rules.gap;
            other.form.motif == motif && other.centre.distance_squared(copy.centre) < apart * apart
        };
        if self.rules.forms.len() > 1 { self.neighbours.iter().filter(is_twin).count() } else { 0 }
    }

    /// What a pose is worth, the less the better.
    fn cost(&self, copy: &Copy, strain: &Strain) -> f64 {
        let twins = self.twins(copy, copy.form.motif);
        let dislike = SAME_MOTIF * twins as f64 * self.climate.pressure.max(LEAST_DISLIKE);
        strain.energy + (dislike - self.climate.pressure) * copy.area()
    }

    /// A pose after some steps against the neighbours, with its cost.
    pub fn settled(&self, mut copy: Copy<'a>, steps: usize) -> (f64, Copy<'a>) {
        let mut best = (f64::INFINITY, copy);
        for _ in 0..=steps {
            let strain = Strain::of(&copy, &self.neighbours, self.rules, self.climate);
            let cost = self.cost(&copy, &strain);
            if cost < best.0 {
                best = (cost, copy);
            }
            copy = strain.eased(&copy, self.rules, self.climate.pressure);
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

    /// The best pose that is found for any of `forms`, with its cost.
    pub fn best(&self, forms: &[&'a Form], random: &mut Rng) -> (f64, Copy<'a>) {
        debug_assert!(self.climate.detail == Detail::Circles);
        let (grid, Copy { centre, size, ceiling, .. }) = (self.grid(), self.like);
        let mut start = || {
            let offset = Vec2::new(random.f64() - random.f64(), random.f64() - random.f64());
            let centre = centre + offset * SCATTER * size;
            let form = forms[random.u32(..forms.len() as u32) as usize];
            (0.0, Copy::new(form, centre, self.rules.any_angle(centre, random), size, ceiling))
        };
        let mut poses: Vec<(f64, Copy)> = (0..STARTS).map(|_| start()).collect();
        let pressure = self.climate.pressure;
        // The first heat has one more step, as a random pose says little before it has moved.
        let mut steps = 2;
        while poses.len() > FINALISTS {
            for (cost, copy) in &mut poses {
                for _ in 0..steps {
                    let mut strain = Strain::default();
                    strain.press(copy, &copy.form.circles, |p, _| grid.at(p));
                    *cost = strain.energy - pressure * copy.area();
                    *copy = strain.eased(copy, self.rules, pressure);
                }
            }
            poses.sort_by(|a, b| a.0.total_cmp(&b.0));
            poses.truncate(poses.len() / 2);
            steps = 1;
        }
        let finalists = poses.iter().filter(|pose| self.is_in_view(pose.1.centre));
        let settled = finalists.map(|pose| self.settled(pose.1, FINAL_STEPS));
        settled
            .fold((f64::INFINITY, self.like), |best, new| if new.0 < best.0 { new } else { best })
    }
}
