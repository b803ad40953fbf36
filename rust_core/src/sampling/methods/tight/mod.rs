//! `tight`: unequal circles that cover the region with the least spill.
//!
//! A descent on [`Spill`] finds the nearest optimum. To reach better ones, a random circle is
//! moved to a random place and the descent is repeated. A few such searches run side by side,
//! and the worse half is dropped on the way. The springs are then stiffened on the exact corners
//! that the circles miss. All loops are bounded by counts, not by the clock.

mod spill;

use kurbo::{Point, Vec2};
use rayon::prelude::*;

use crate::Result;
use crate::geometry::circle::gap;
use crate::geometry::union::Union;
use crate::geometry::{Region, least_by, polyline};
use crate::lbfgs::Descent;
use crate::sampling::methods::cloud::{self, Cloud};
use crate::sampling::methods::cover::Cover;
use crate::sampling::methods::job::{CoverMethod, Job, affordable_steps};
use crate::sampling::methods::{sec, start};
use crate::sampling::symmetry::{Layout, Seat};
use spill::Spill;

/// Soft enough that circles slide past each other, stiff enough that the ranking holds later.
const STIFFNESS: f64 = 10.0;

/// The searches still running in each stage, and the moves that each makes there.
const STAGES: [(usize, usize); 2] = [(4, 80), (2, 220)];

/// Covers a region with unequal circles that spill little.
pub struct Tight;

impl CoverMethod for Tight {
    fn draft(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        draft(job, cloud, count)
    }

    fn solve(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        solve(job, cloud, count)
    }
}

/// The points to cover during the search: the outline's tips and more between, and the inside.
/// With fewer, the search learns to slip gaps between them.
fn targets(region: &Region, count: usize) -> Vec<Point> {
    let budget = (90 * count.max(12)).min(6000 + 15 * count);
    let step = region.perimeter / budget as f64;
    let ring = |ring: &Vec<Point>| {
        polyline::subdivide(&polyline::simplify_ring(ring, step / 6.0), 1.5 * step)
    };
    let rim: Vec<Point> = region.rings.iter().flat_map(ring).collect();
    let few = rim.iter().step_by(1 + rim.len() / (2 * budget)).copied();
    few.chain(cloud::interior(region, budget)).collect()
}

/// Points of the region around `p`, `step` apart. A gap would slide off a single point.
fn patch(region: &Region, p: Point, step: f64) -> Vec<Point> {
    let nearest = region.tree.nearest(p);
    if nearest.distance < 1e-9 {
        let along = step * (nearest.edge.p1 - nearest.edge.p0).normalize();
        return (-4..=4).map(|i| region.tree.nearest(p + f64::from(i) * along).point).collect();
    }
    let square = (0..25).map(|i| p + step * Vec2::new(f64::from(i % 5 - 2), f64::from(i / 5 - 2)));
    square.filter(|&q| region.tree.contains(q)).collect()
}

/// One search, with its best layout so far and that layout's estimated area.
struct Search<'a> {
    job: &'a Job<'a>,
    cloud: &'a Cloud,
    spill: Spill<'a>,
    descent: Descent,
    random: fastrand::Rng,
    best: (Layout, f64),
}

impl<'a> Search<'a> {
    fn new(job: &'a Job, cloud: &'a Cloud, spill: Spill<'a>, first: &Layout, seed: usize) -> Self {
        let (descent, random) = (Descent::default(), fastrand::Rng::with_seed(seed as u64));
        let mut search =
            Self { job, cloud, spill, descent, random, best: (first.clone(), f64::INFINITY) };
        search.attempt(first);
        search
    }

    /// Descends from `layout`, giving up as soon as it is unlikely to catch up with the best.
    fn attempt(&mut self, layout: &Layout) {
        self.spill.begin(&mut self.descent, layout);
        let (mut area, mut before) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..10 {
            area = self.spill.advance(&mut self.descent, 8, 1e-7);
            let gain = before - self.descent.value;
            if area - 3.0 * gain > self.best.1 || gain < 1e-4 * area {
                break;
            }
            before = self.descent.value;
        }
        if area < self.best.1 {
            self.best = (self.spill.layout.clone(), area);
        }
    }

    fn explore(&mut self, moves: usize) -> Result<()> {
        let symmetry = self.job.symmetry;
        for _ in 0..affordable_steps(moves, symmetry.count(&self.best.0)) {
            self.job.cancel.check()?;
            let mut layout =
                start::with_random_move(&self.best.0, self.cloud, symmetry, &mut self.random);
            // A newcomer takes over one side of the circle that held its place.
            let known = layout.iter().take_while(|orbit| orbit.circle.radius > 0.0).count();
            let (old, new) = layout.split_at_mut(known);
            for circle in new.iter_mut().map(|orbit| &mut orbit.circle) {
                circle.radius = 0.05;
                if let Some(host) =
                    least_by(old.iter_mut(), |host| gap(&host.circle, circle.center))
                {
                    circle.radius = host.circle.radius * (0.55 + 0.4 * self.random.f64());
                    host.circle.radius *= 0.8;
                }
            }
            self.attempt(&layout);
        }
        Ok(())
    }

    /// The best exact cover met while stiffening the springs in `rounds` steps, and its area.
    fn finish(mut self, rounds: usize) -> Result<(Layout, f64)> {
        let Job { region, symmetry, .. } = *self.job;
        let (mut cover, mut union) = (Cover::new(region, symmetry), Union::default());
        let (mut layout, mut best) = (self.best.0, (Layout::new(), f64::INFINITY));
        for round in 0..=rounds {
            self.job.cancel.check()?;
            let (mut covering, mut missed) = (layout.clone(), Vec::new());
            cover.resize(&mut covering, &mut missed);
            let area = union.area(&symmetry.circles(&covering));
            if area < best.1 {
                best = (covering, area);
            }
            if round < rounds {
                let circles = symmetry.circles(&layout);
                let few = missed.iter().step_by(1 + missed.len() / (20 * layout.len()));
                let corners =
                    few.flat_map(|&p| symmetry.images(Seat::Free).iter().map(move |&map| map * p));
                let around =
                    |p| patch(region, p, circles.iter().map(|c| gap(c, p)).fold(1.0, f64::min));
                self.spill.require(corners.flat_map(around).collect());
                self.spill.stiffness *= 1.7;
                self.spill.begin(&mut self.descent, &layout);
                self.spill.advance(&mut self.descent, 10 * rounds, 1e-9);
                layout.clone_from(&self.spill.layout);
            }
        }
        cover.place_unused(&mut best.0, self.cloud);
        Ok(best)
    }
}

fn spill<'a>(job: &'a Job, count: usize) -> Spill<'a> {
    Spill::new(job.symmetry, targets(job.region, count), STIFFNESS)
}

/// A quick cover, to compare counts by.
fn draft(job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
    let mut search =
        Search::new(job, cloud, spill(job, count), &sec::clusters(job, cloud, count), 0);
    search.explore(10)?;
    Ok(search.finish(2)?.0)
}

/// The full search. It never spills more than the paper's method, which is its start.
fn solve(job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
    let (first, spill) = (sec::draft(job, cloud, count), spill(job, count));
    let begin = |seed| Search::new(job, cloud, spill.clone(), &first, seed);
    let mut searches: Vec<_> = (0..STAGES[0].0).into_par_iter().map(begin).collect();
    for (running, moves) in STAGES {
        searches.sort_by(|a, b| a.best.1.total_cmp(&b.best.1));
        searches.truncate(running);
        searches.par_iter_mut().try_for_each(|search| search.explore(moves))?;
    }
    let covers = searches.into_par_iter().map(|search| search.finish((1400 / count).clamp(3, 7)));
    let fallback = Union::default().area(&job.symmetry.circles(&first));
    let best = least_by(covers.collect::<Result<Vec<_>>>()?, |cover| cover.1);
    Ok(best.filter(|cover| cover.1 < fallback).map_or(first, |cover| cover.0))
}
