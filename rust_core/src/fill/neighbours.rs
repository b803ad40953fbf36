//! Which copies are near which, found once for many steps.

use kurbo::Vec2;
use rayon::prelude::*;

use super::layout::{Copy, Layout};

/// The copies whose neighbours are found in one go, and kept in one list.
const RUN: usize = 64;

/// A copy by its number, and the step to where it appears if that is across the seam of a tile.
pub type Neighbour = (usize, Vec2);

struct Run {
    all: Vec<Neighbour>,
    /// Where those of each copy end.
    ends: Vec<usize>,
}

pub struct Neighbours {
    runs: Vec<Run>,
    /// The copies that they were found for.
    wanted: Vec<usize>,
}

impl Neighbours {
    /// For each copy that is `wanted`, those that may be within a `distance` of it.
    pub fn new(
        layout: &Layout,
        wanted: impl Fn(usize) -> bool + Sync,
        distance: impl Fn(&Copy) -> f64 + Sync,
    ) -> Self {
        let copies = layout.copies();
        let run = |(first, few): (usize, &[Copy])| {
            let (mut all, mut ends) = (Vec::new(), Vec::with_capacity(RUN));
            for (number, copy) in (first * RUN..).zip(few) {
                if wanted(number) {
                    layout.near(copy.centre, copy.reach() + distance(copy), |k, other| {
                        all.extend((k != number).then_some((k, other.centre - copies[k].centre)));
                    });
                }
                ends.push(all.len());
            }
            Run { all, ends }
        };
        let runs = copies.par_chunks(RUN).enumerate().map(run).collect();
        Self { runs, wanted: (0..copies.len()).filter(|&number| wanted(number)).collect() }
    }

    pub fn of(&self, number: usize) -> &[Neighbour] {
        let (Run { all, ends }, place) = (&self.runs[number / RUN], number % RUN);
        &all[place.checked_sub(1).map_or(0, |before| ends[before])..ends[place]]
    }

    /// The copies in batches, none of which has two neighbours. The copies of a batch can move at
    /// the same time, with the same result on any number of threads.
    pub fn batches(&self) -> Vec<Vec<usize>> {
        let (mut batches, mut is_taken) = (Vec::<Vec<usize>>::new(), Vec::new());
        let mut batch_of = vec![None; RUN * self.runs.len()];
        for &number in &self.wanted {
            is_taken.clear();
            is_taken.resize(batches.len(), false);
            let taken = self.of(number).iter().filter_map(|other| batch_of[other.0]);
            taken.for_each(|batch: usize| is_taken[batch] = true);
            let batch = is_taken.iter().position(|taken| !taken).unwrap_or(batches.len());
            batches.resize_with(batches.len().max(batch + 1), Vec::new);
            batches[batch].push(number);
            batch_of[number] = Some(batch);
        }
        batches
    }
}
