//! One search for a tight cover: random moves, a descent after each, and an exact finish.

use std::ops::Range;

use kurbo::Point;

use super::spill::Spill;
use super::targets;
use crate::Result;
use crate::geometry::circle::gap;
use crate::geometry::least_by;
use crate::geometry::union::Union;
use crate::lbfgs::Descent;
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::cover::Cover;
use crate::sampling::methods::job::{Job, affordable_steps};
use crate::sampling::methods::start;
use crate::sampling::symmetry::{Layout, Seat};

/// A descent runs in bursts of this many steps, and is judged after each. Found by trial.
const STEPS_PER_BURST: usize = 2;

/// The most bursts that one descent gets. Found by trial.
const MAX_BURSTS: usize = 30;

/// A descent is given up if this many more bursts, each as good as its last, would not bring it
/// down to what it has to beat. Found by trial.
const BURSTS_TO_CATCH_UP: f64 = 10.0;

/// A descent has converged once a burst gains less than this share of the area for each circle.
/// That is far less than two optima usually differ by.
const CONVERGED_SHARE: f64 = 3.6e-3;

/// A step that gains less area than this makes no headway. Found by trial.
const MIN_GAIN: f64 = 1e-7;

/// The radius of a moved circle that has no other to take its size from. Any small one will do,
/// since the descent grows it.
const LONE_RADIUS: f64 = 0.05;

/// A moved circle's radius is a random share, in this range, of that of the circle nearest to it.
/// Starting too large does better than too small. This and the next two were found by trial.
const RADIUS_SHARES: Range<f64> = 0.9..1.6;

/// A moved circle goes this share of the way to the centre of that circle, since many of the
/// places that are drawn lie on the outline.
const STEP_IN: f64 = 0.3;

/// The nearest circle backs away by this share of the same distance.
const STEP_BACK: f64 = 0.5;

/// At first, a move that adds this share of one circle's spill is kept about one time in three.
/// Found by trial.
const FIRST_TEMPERATURE: f64 = 0.36;

/// What each round of the finish multiplies the springs' stiffness by. Found by trial.
const STIFFENING: f64 = 1.7;

/// A finish of `n` rounds takes `n` times this many steps in each, so one number sets its effort.
const FINISHING_STEPS: usize = 10;

/// About the most missed corners for each orbit that a round patches. It bounds the new points.
const PATCHES_PER_ORBIT: usize = 10;

/// A layout, and the area of its circles' union once they cover the region.
#[derive(Clone)]
pub struct Candidate {
    pub layout: Layout,
    pub area: f64,
}

/// One search, with its own random numbers and buffers.
pub struct Search<'a> {
    job: &'a Job<'a>,
    cloud: &'a Cloud,
    spill: Spill<'a>,
    descent: Descent,
    random: fastrand::Rng,
    /// The best so far. It may leave small gaps, so its area is an estimate.
    best: Candidate,
}

impl<'a> Search<'a> {
    /// Begins a search with a descent from `first`.
    pub fn new(
        job: &'a Job,
        cloud: &'a Cloud,
        spill: Spill<'a>,
        first: &Layout,
        seed: usize,
    ) -> Self {
        let mut search = Self {
            job,
            cloud,
            spill,
            descent: Descent::default(),
            random: fastrand::Rng::with_seed(seed as u64),
            best: Candidate { layout: first.clone(), area: f64::INFINITY },
        };
        search.descend_from(first, f64::INFINITY);
        search
    }

    /// Tries up to `moves` random moves, by simulated annealing: a move that makes the layout a
    /// little worse may be kept too, though less and less often.
    pub fn explore(&mut self, moves: usize) -> Result<()> {
        let Job { region, symmetry, cancel } = *self.job;
        let count = symmetry.count(&self.best.layout);
        // Each move changes only a few circles, so the moves dwindle later than other steps do.
        let moves = affordable_steps(moves, count / 2);
        let mut current = self.best.clone();
        for left in (0..moves).rev() {
            cancel.check()?;
            let mut layout =
                start::with_random_move(&current.layout, self.cloud, symmetry, &mut self.random);
            self.size_moved_circles(&mut layout);
            let spill_each = (current.area - region.area).max(0.0) / count as f64;
            let temperature = FIRST_TEMPERATURE * spill_each * left as f64 / moves as f64;
            let bar = current.area - temperature * (1.0 - self.random.f64()).ln();
            if let Some(found) = self.descend_from(&layout, bar) {
                current = found;
            }
        }
        Ok(())
    }

    /// About the area of the best layout so far, once it is made to cover the region.
    pub fn estimated_area(&self) -> f64 {
        self.best.area
    }

    /// Lets each moved circle take over one side of the circle that covered its new place.
    fn size_moved_circles(&mut self, layout: &mut Layout) {
        // The moved circles come last, and have no radius yet.
        let unmoved = layout.iter().take_while(|orbit| orbit.circle.radius > 0.0).count();
        let (unmoved, moved) = layout.split_at_mut(unmoved);
        for circle in moved.iter_mut().map(|orbit| &mut orbit.circle) {
            match least_by(unmoved.iter_mut(), |other| gap(&other.circle, circle.center)) {
                Some(nearest) => {
                    let Range { start, end } = RADIUS_SHARES;
                    let outwards = circle.center - nearest.circle.center;
                    circle.radius =
                        nearest.circle.radius * (start + (end - start) * self.random.f64());
                    circle.center -= STEP_IN * outwards;
                    nearest.circle.center -= STEP_BACK * outwards;
                }
                None => circle.radius = LONE_RADIUS,
            }
        }
    }

    /// Where a descent from `layout` ends, if that has less area than `bar`. It gives up as soon as
    /// it is unlikely to.
    fn descend_from(&mut self, layout: &Layout, bar: f64) -> Option<Candidate> {
        self.spill.begin(&mut self.descent, layout);
        let count = self.job.symmetry.count(layout) as f64;
        let (mut area, mut value_before) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..MAX_BURSTS {
            area = self.spill.advance(&mut self.descent, STEPS_PER_BURST, MIN_GAIN);
            let gain = value_before - self.descent.value;
            let is_hopeless = area - BURSTS_TO_CATCH_UP * gain > bar;
            if is_hopeless || gain < CONVERGED_SHARE * area / count {
                break;
            }
            value_before = self.descent.value;
        }
        let found = (area < bar).then(|| Candidate { layout: self.spill.layout.clone(), area })?;
        if area < self.best.area {
            self.best = found.clone();
        }
        Some(found)
    }

    /// The best exact cover that is met while stiffening the springs in `rounds` steps.
    pub fn finish(mut self, rounds: usize) -> Result<Candidate> {
        let Job { region, symmetry, cancel } = *self.job;
        let (mut cover, mut union) = (Cover::new(region, symmetry), Union::default());
        let mut layout = std::mem::take(&mut self.best.layout);
        let mut best = Candidate { layout: Layout::new(), area: f64::INFINITY };
        for round in 0..=rounds {
            cancel.check()?;
            // Setting the radii from the exact cells makes any layout a cover.
            let (mut covering, mut missed) = (layout.clone(), Vec::new());
            cover.resize(&mut covering, &mut missed);
            let area = union.area(&symmetry.circles(&covering));
            if area < best.area {
                best = Candidate { layout: covering, area };
            }
            if round < rounds {
                self.close_gaps(&mut layout, &missed, FINISHING_STEPS * rounds);
            }
        }
        cover.place_unused(&mut best.layout, self.cloud);
        Ok(best)
    }

    /// Descends again with stiffer springs, and with new ones around the corners that were missed.
    fn close_gaps(&mut self, layout: &mut Layout, missed: &[Point], steps: usize) {
        let Job { region, symmetry, .. } = *self.job;
        let circles = symmetry.circles(layout);
        let chosen = missed.iter().step_by(1 + missed.len() / (PATCHES_PER_ORBIT * layout.len()));
        // A corner is known only as mapped onto its orbit's own circle, so all its images are taken.
        let corners =
            chosen.flat_map(|&p| symmetry.images(Seat::Free).iter().map(move |&map| map * p));
        // The points of a patch are as far apart as its corner is from the nearest circle.
        let patch = |corner| {
            let step = circles.iter().map(|circle| gap(circle, corner)).fold(1.0, f64::min);
            targets::patch(region, corner, step)
        };
        self.spill.springs.require(corners.flat_map(patch).collect());
        self.spill.stiffness *= STIFFENING;
        self.spill.begin(&mut self.descent, layout);
        self.spill.advance(&mut self.descent, steps, MIN_GAIN);
        layout.clone_from(&self.spill.layout);
    }
}
