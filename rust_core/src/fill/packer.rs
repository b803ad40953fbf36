//! The moves that improve a layout. `mixed_sizes`, `one_size` and `polish` say when each is made.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use fastrand::Rng;
use kurbo::Circle;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::{Copy, Layout};
use super::neighbours::Neighbours;
use super::overlap::{self, Objective, Overlap};
use super::search::Search;
use super::{relaxation, verify, voids};
use crate::geometry::least_by;
use crate::{Cancel, Error, Result, limits};

/// A void is tried if it holds a disc of this share of the size.
const LEAST_VOID: f64 = 0.14;

/// Copies search at the same time only this share of their size apart.
const SEARCH_APART: f64 = 0.15;

/// How many other motifs a copy tries to become in one search.
const OTHER_MOTIFS: usize = 2;

/// Threshold accepting: a candidate is taken even if it is a little worse, since its neighbours
/// have not yet made way for it. This times the squared pressure is the most that it may lose, as a
/// share of the area.
const ACCEPTANCE_THRESHOLD: f64 = 1.4;

/// In the end two motifs are at most this many times their tolerances apart.
const SPREAD: f64 = 1.1;

/// A motif is due if it is within this many copies of the one that is furthest behind.
const DUE: f64 = 1.5;

/// So many voids are tried for each copy that may be added.
const TRIES_PER_COPY: usize = 3;

/// Two copies press on each other if they are within this share of the size beyond the gap.
const TOUCHING: f64 = 0.01;

/// Two sizes are alike if the smaller is this share of the other.
const ALIKE: f64 = 0.8;

/// So many voids are tried for a copy that must be placed.
const VOIDS_PER_PLACE: usize = 6;

/// A copy that breaks a guarantee is shrunk by these factors in turn, before it is given up.
const SHRINKING: [f64; 6] = [0.997, 0.99, 0.975, 0.95, 0.9, 0.8];

/// The copies that one round may add. Their sizes are these times the scale of their variant.
#[derive(Clone, Copy)]
pub struct Insertion {
    /// The size that they start with.
    pub size: f64,
    /// One that has to shrink below this is not taken.
    pub least_size: f64,
    /// The range that their ceilings are drawn from.
    pub ceilings: (f64, f64),
    /// Where sizes follow a picture, they go where the size that is due is in this range. That size
    /// is then their ceiling.
    pub grades: (f64, f64),
    /// The most overlap energy that one may have, as a share of its squared size.
    pub most_energy: f64,
    pub most_copies: usize,
}

impl Insertion {
    /// Any number of copies that keep one `size`, anywhere.
    pub fn of(size: f64, most_energy: f64) -> Self {
        let (ceilings, grades) = ((size, size), (0.0, f64::INFINITY));
        Self { size, least_size: size, ceilings, grades, most_energy, most_copies: usize::MAX }
    }
}

pub struct Packer<'a, 'c> {
    pub constraints: &'c Constraints<'a>,
    pub layout: Layout<'a>,
    pub random: Rng,
    pub cancel: &'c Cancel,
    /// The shares of the whole job that are done when this packer starts, and when it ends.
    pub progress: [f64; 2],
}

impl<'a> Packer<'a, '_> {
    /// Tells that a `share` of its own work is done.
    pub fn report(&self, share: f64) {
        self.cancel.report(self.progress[0] + share * (self.progress[1] - self.progress[0]));
    }

    pub fn change(&mut self, new: impl Fn(Copy<'a>) -> Copy<'a>) {
        for i in 0..self.layout.copies().len() {
            self.layout.replace(i, new(self.layout.copies()[i]));
        }
    }

    /// The overlap energy of a copy as a share of its squared size, if it has this `number`.
    fn energy(&self, copy: &Copy<'a>, number: Option<usize>, objective: Objective) -> f64 {
        let radius = copy.reach() + self.constraints.gap + objective.slack * copy.size;
        let neighbours = self.layout.around(copy.centre, radius, number);
        Overlap::of(copy, neighbours, self.constraints, objective).energy / (copy.size * copy.size)
    }

    /// That of each copy.
    pub fn energies(&self, objective: Objective) -> Vec<f64> {
        let copies = self.layout.copies().par_iter().enumerate();
        copies.map(|(i, copy)| self.energy(copy, Some(i), objective)).collect()
    }

    /// Lets every copy give way to its neighbours and grow, `sweeps` times or until all are at rest.
    pub fn relax(&mut self, objective: Objective, sweeps: usize) -> Result<()> {
        relaxation::relax(&mut self.layout, self.constraints, objective, sweeps, self.cancel)
    }

    /// Lets each copy that is `wanted` look for a better place and angle nearby, as any motif that
    /// the shares allow.
    pub fn relocate(
        &mut self,
        objective: Objective,
        wanted: impl Fn(usize) -> bool + Sync,
    ) -> Result<()> {
        let constraints = self.constraints;
        let apart = |copy: &Copy| constraints.gap + SEARCH_APART * copy.size;
        for batch in Neighbours::new(&self.layout, wanted, apart).batches() {
            self.cancel.check()?;
            let (seed, counts) = (self.random.u64(..), self.layout.counts());
            let surpluses = constraints.surpluses(counts);
            let search = |&i: &usize| {
                let (copy, mut random) = (self.layout.copies()[i], Rng::with_seed(seed ^ i as u64));
                let own = copy.variant.motif;
                let search = Search::new(&self.layout, constraints, objective, copy, Some(i));
                let has_cause = |other: usize| {
                    constraints.swaps_freely
                        || constraints.evens_out(&surpluses, own, other)
                        || search.same_motif_neighbours(&copy, other)
                            < search.same_motif_neighbours(&copy, own)
                };
                let mut motifs: Vec<usize> = (0..counts.len())
                    .filter(|&other| {
                        other != own && constraints.may_change(counts, &surpluses, own, other)
                    })
                    .filter(|&other| has_cause(other))
                    .collect();
                random.shuffle(&mut motifs);
                motifs.truncate(OTHER_MOTIFS);
                motifs.push(own);
                let variants: Vec<_> = motifs
                    .iter()
                    .flat_map(|&motif| constraints.variants_for(motif, copy.centre, copy.size))
                    .collect();
                let (cost, found) = search.best(&variants, &mut random);
                // A variant that no longer follows the field gives way to any that does.
                let suits = variants.iter().any(|&variant| std::ptr::eq(variant, copy.variant));
                let leeway =
                    ACCEPTANCE_THRESHOLD * random.f64() * objective.pressure.powi(2) * copy.area();
                let to_beat = if suits { search.settled(copy, 0).0 + leeway } else { 0.0 };
                (cost < to_beat).then_some(found)
            };
            let found: Vec<_> = batch.par_iter().map(search).collect();
            for (i, new) in batch.into_iter().zip(found) {
                let (counts, old) = (self.layout.counts(), self.layout.copies()[i].variant.motif);
                if let Some(new) = new.filter(|new| {
                    constraints.may_change(
                        counts,
                        &constraints.surpluses(counts),
                        old,
                        new.variant.motif,
                    )
                }) {
                    self.layout.replace(i, new);
                }
            }
        }
        Ok(())
    }

    /// A motif for each void: the one that is furthest behind, and not already beside it.
    fn offers(&self, voids: &[Circle], size: f64) -> Vec<usize> {
        let mut counts = self.layout.counts().to_vec();
        let mut offer = |void: &Circle| {
            let mut surpluses = self.constraints.surpluses(&counts);
            let behind = surpluses.iter().copied().fold(f64::INFINITY, f64::min);
            let is_due: Vec<bool> = surpluses
                .iter()
                .map(|&surplus| surplus < behind + DUE && surplus <= behind.max(0.0))
                .collect();
            self.layout.near(void.center, size / 2.0 + self.constraints.gap, |_, copy| {
                surpluses[copy.variant.motif] += 1.0
            });
            let motif = least_by((0..counts.len()).filter(|&motif| is_due[motif]), |&motif| {
                surpluses[motif]
            })
            .unwrap_or(0);
            counts[motif] += 1;
            motif
        };
        voids.iter().map(&mut offer).collect()
    }

    /// The best copy of a motif for each of some voids, if one is found, with its overlap energy as
    /// a share of its squared size.
    fn candidates(
        &mut self,
        voids: &[Circle],
        motifs: &[usize],
        objective: Objective,
        insertion: Insertion,
    ) -> Vec<(f64, Copy<'a>)> {
        let (constraints, seed) = (self.constraints, self.random.u64(..));
        let search = |(i, (void, &motif)): (usize, (&Circle, &usize))| {
            let (mut random, (low, high)) = (Rng::with_seed(seed ^ i as u64), insertion.ceilings);
            let ceiling =
                constraints.grade(void.center).unwrap_or(low + (high - low) * random.f64());
            let scale = constraints.variants[motif][0].scale;
            let [size, floor, ceiling] =
                [insertion.size, constraints.smallest.min(ceiling), ceiling].map(|own| own * scale);
            let variants = constraints.variants_for(motif, void.center, size);
            let like = Copy::new(variants[0], void.center, size).sized(size, [floor, ceiling]);
            let (cost, found) = Search::new(&self.layout, constraints, objective, like, None)
                .best(&variants, &mut random);
            (cost.is_finite() && found.size >= insertion.least_size * scale)
                .then(|| (self.energy(&found, None, objective), found))
        };
        voids.par_iter().zip(motifs).enumerate().filter_map(search).collect()
    }

    /// The best place for a copy of a motif that has a fixed `size`, with its overlap energy.
    pub fn best_place(
        &mut self,
        motif: usize,
        size: f64,
        objective: Objective,
    ) -> Result<Option<(f64, Copy<'a>)>> {
        let insertion = Insertion { least_size: 0.0, ..Insertion::of(size, f64::INFINITY) };
        let own = size * self.constraints.variants[motif][0].scale;
        let mut voids = voids::find(
            &self.layout,
            self.constraints,
            own,
            (0.0, insertion.grades),
            &mut self.random,
        )?;
        voids.truncate(VOIDS_PER_PLACE);
        let found = self.candidates(&voids, &[motif; VOIDS_PER_PLACE], objective, insertion);
        Ok(least_by(found, |one| one.0).map(|(energy, copy)| (energy, copy.sized(own, [own; 2]))))
    }

    /// Puts copies into the largest voids. Gives how many.
    pub fn insert(&mut self, objective: Objective, insertion: Insertion) -> Result<usize> {
        self.cancel.check()?;
        let (constraints, before) = (self.constraints, self.layout.copies().len());
        // Of the motifs that are furthest behind, the largest needs its room first.
        let surpluses = constraints.surpluses(self.layout.counts());
        let behind = surpluses.iter().copied().fold(f64::INFINITY, f64::min);
        let due = (0..surpluses.len()).filter(|&motif| surpluses[motif] < behind + DUE);
        let size =
            insertion.size * due.map(|own| constraints.variants[own][0].scale).fold(0.0, f64::max);
        let wanted = (LEAST_VOID * size * constraints.fatness, insertion.grades);
        let mut voids = voids::find(&self.layout, constraints, size, wanted, &mut self.random)?;
        voids.truncate(insertion.most_copies.saturating_mul(TRIES_PER_COPY));
        let mut waiting = self.candidates(&voids, &self.offers(&voids, size), objective, insertion);
        waiting.retain(|candidate| candidate.0 <= insertion.most_energy);
        if constraints.smallest == constraints.largest {
            waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        // A motif that is ahead waits for the others, so that one which fits easily cannot crowd
        // them out.
        loop {
            let count = waiting.len();
            waiting.retain(|(_, copy)| {
                let (counts, motif) = (self.layout.counts(), copy.variant.motif);
                let surpluses = constraints.surpluses(counts);
                let is_ahead = surpluses[motif] + 1.0 - constraints.shares[motif]
                    > constraints.tolerance(counts, motif)
                    || (0..counts.len()).any(|k| {
                        surpluses[motif] > surpluses[k] + 1.0
                            && surpluses[k] - constraints.shares[k]
                                < -constraints.tolerance(counts, k)
                    });
                if !is_ahead
                    && self.layout.copies().len() - before < insertion.most_copies
                    && self.energy(copy, None, objective) <= insertion.most_energy
                {
                    self.layout.add(*copy);
                }
                is_ahead
            });
            if waiting.len() == count {
                break;
            }
        }
        if self.layout.copies().len() > constraints.most_copies {
            return Err(too_many());
        }
        Ok(self.layout.copies().len() - before)
    }

    /// The copy to take out where the one with this `number` is stuck. If its motif is behind, that
    /// is a neighbour which it overlaps, since each that it lacks in the end costs one of all others.
    fn stand_in(&self, number: usize, counts: &[usize]) -> usize {
        let (copy, surpluses) = (&self.layout.copies()[number], self.constraints.surpluses(counts));
        let mut best = (surpluses[copy.variant.motif], number);
        if best.0 - 1.0 < -self.constraints.tolerance(counts, copy.variant.motif) {
            self.layout.near(copy.centre, copy.reach() + self.constraints.gap, |k, other| {
                let gap = self.constraints.gap + TOUCHING * copy.size;
                // A larger one would leave a void, the more so if this one lies in its hole.
                let is_alike =
                    ALIKE * other.size / other.variant.scale <= copy.size / copy.variant.scale;
                if surpluses[other.variant.motif] > best.0
                    && is_alike
                    && overlap::are_within(copy, &other, gap)
                {
                    best = (surpluses[other.variant.motif], k);
                }
            });
        }
        best.1
    }

    /// Takes out the copies whose `energies` are above `most`, but of neighbours only the worst, and
    /// no more than `count`. Gives how many.
    pub fn evict(&mut self, energies: &[f64], most: f64, count: usize) -> usize {
        let is_worst = |&i: &usize| {
            let (copy, mut is_worst) = (&self.layout.copies()[i], true);
            self.layout.near(copy.centre, 2.0 * copy.reach() + self.constraints.gap, |k, _| {
                is_worst &= (energies[k], k) <= (energies[i], i)
            });
            is_worst
        };
        let mut evicted: Vec<usize> =
            (0..energies.len()).filter(|&i| energies[i] > most).filter(is_worst).collect();
        evicted.sort_by(|&a, &b| energies[b].total_cmp(&energies[a]));
        evicted.truncate(count);
        let mut counts = self.layout.counts().to_vec();
        for i in &mut evicted {
            *i = self.stand_in(*i, &counts);
            let own = &mut counts[self.layout.copies()[*i].variant.motif];
            *own = own.saturating_sub(1);
        }
        self.layout.remove(&evicted);
        evicted.len()
    }

    /// Takes out the smallest copies of motifs that are too far ahead of another.
    pub fn balance(&mut self) {
        let (constraints, copies, mut counts) =
            (self.constraints, self.layout.copies(), self.layout.counts().to_vec());
        let mut gone = Vec::new();
        loop {
            let surpluses = constraints.surpluses(&counts);
            let first =
                least_by((0..surpluses.len()).filter(|&k| counts[k] > 0), |&k| -surpluses[k]);
            let (Some(first), Some(last)) =
                (first, least_by(0..surpluses.len(), |&k| surpluses[k]))
            else {
                break;
            };
            let allowed =
                constraints.tolerance(&counts, first) + constraints.tolerance(&counts, last);
            let is_forced = constraints.kept.iter().any(|&kept| kept > 0);
            if surpluses[first] - surpluses[last] <= SPREAD * allowed
                || counts[last] == 0
                || is_forced
            {
                break;
            }
            let own = (0..copies.len())
                .filter(|i| copies[*i].variant.motif == first && !gone.contains(i));
            gone.extend(least_by(own, |&i| copies[i].size));
            counts[first] -= 1;
        }
        self.layout.remove(&gone);
    }

    fn is_clear(&self, copy: &Copy, number: usize, gone: &[bool]) -> bool {
        let mut neighbours = Vec::new();
        self.layout.near(copy.centre, copy.reach() + self.constraints.gap, |k, other| {
            neighbours.extend((k != number && !gone[k]).then_some(other));
        });
        verify::is_clear(copy, &neighbours, self.constraints)
    }

    /// The copies that break a guarantee.
    pub fn suspects(&self) -> Vec<usize> {
        let (copies, gone) = (self.layout.copies(), vec![false; self.layout.copies().len()]);
        (0..copies.len())
            .into_par_iter()
            .filter(|&i| !self.is_clear(&copies[i], i, &gone))
            .collect()
    }

    /// Makes the guarantees hold: a copy that breaks one shrinks, or else is taken out.
    pub fn enforce(&mut self) -> Result<()> {
        let (copies, mut gone) = (self.layout.copies(), vec![false; self.layout.copies().len()]);
        let mut suspects = self.suspects();
        // Of two copies in conflict, the smaller is the smaller loss.
        suspects.sort_by(|&a, &b| copies[a].size.total_cmp(&copies[b].size));
        for may_remove in [false, true] {
            for &i in &suspects {
                self.cancel.check()?;
                let copy = self.layout.copies()[i];
                let shrunk = [1.0].iter().chain(&SHRINKING).map(|by| copy.resized(copy.size * by));
                let tries = if copy.size > copy.floor { usize::MAX } else { 1 };
                match shrunk.take(tries).find(|smaller| self.is_clear(smaller, i, &gone)) {
                    Some(smaller) => self.layout.replace(i, smaller),
                    None => gone[i] = may_remove,
                }
            }
        }
        self.layout.remove(&Vec::from_iter((0..gone.len()).filter(|&i| gone[i])));
        Ok(())
    }
}

/// The error for a fill that is past the limit.
pub fn too_many() -> Error {
    Error::Limit(format!(
        "this fill needs more than {} copies; raise the sizes or the gap",
        limits::COPIES
    ))
}
