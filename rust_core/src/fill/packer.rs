//! The moves that improve a layout. `mixed_sizes`, `one_size` and `polish` say when each is made.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use fastrand::Rng;
use kurbo::Circle;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::{Copy, Layout, USUAL_NEIGHBOURS};
use super::overlap::{Objective, Overlap};
use super::search::Search;
use super::{verify, voids};
use crate::geometry::least_by;
use crate::{Cancel, Error, Result, limits};

/// A void is tried if it holds a disc of this share of the size.
const LEAST_VOID: f64 = 0.14;

/// Copies search at the same time only this share of their size apart.
const SEARCH_APART: f64 = 0.15;

/// A copy that has moved less than this share of its size does not disturb its neighbours.
const AT_REST: f64 = 2e-4;

/// A step goes on by this share of the one before it, which carries pushes across the layout sooner.
const MOMENTUM: f64 = 0.5;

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

/// Fewer copies than this are not worth sharing among threads for one step each.
const LEAST_PER_THREAD: usize = 6;

/// A copy that breaks a guarantee is shrunk by these factors in turn, before it is given up.
const SHRINKING: [f64; 6] = [0.997, 0.99, 0.975, 0.95, 0.9, 0.8];

/// The copies that one round may add.
#[derive(Clone, Copy)]
pub struct Insertion {
    /// The size that they start with.
    pub size: f64,
    /// One that has to shrink below this is not taken.
    pub least_size: f64,
    /// The range that their ceilings are drawn from.
    pub ceilings: (f64, f64),
    /// The most overlap energy that one may have, as a share of its squared size.
    pub most_energy: f64,
    pub most_copies: usize,
}

pub struct Packer<'a> {
    pub constraints: &'a Constraints<'a>,
    pub layout: Layout<'a>,
    pub random: Rng,
    pub cancel: &'a Cancel,
}

impl<'a> Packer<'a> {
    fn neighbours(&self, copy: &Copy, number: Option<usize>, slack: f64) -> Vec<Copy<'a>> {
        self.layout.around(
            copy.centre,
            copy.reach() + self.constraints.gap + slack * copy.size,
            number,
        )
    }

    fn overlap(&self, copy: &Copy, number: Option<usize>, objective: Objective) -> Overlap {
        Overlap::of(
            copy,
            &self.neighbours(copy, number, objective.slack),
            self.constraints,
            objective,
        )
    }

    /// The overlap energy of each copy, as a share of its squared size.
    pub fn energies(&self, objective: Objective) -> Vec<f64> {
        let copies = self.layout.copies().par_iter().enumerate();
        copies
            .map(|(i, copy)| {
                self.overlap(copy, Some(i), objective).energy / (copy.size * copy.size)
            })
            .collect()
    }

    /// Lets every copy give way to its neighbours and grow, `sweeps` times or until all are at rest.
    pub fn relax(&mut self, objective: Objective, sweeps: usize) -> Result<()> {
        let batches = self.layout.batches(|_| self.constraints.gap);
        let mut is_awake = vec![true; self.layout.copies().len()];
        let mut drifts = vec![kurbo::Vec2::ZERO; is_awake.len()];
        for batch in batches.iter().cycle().take(sweeps * batches.len()) {
            self.cancel.check()?;
            let awake: Vec<usize> = batch.iter().copied().filter(|&i| is_awake[i]).collect();
            let descend = |&i: &usize| {
                let copy = self.layout.copies()[i].moved(drifts[i] * MOMENTUM);
                let mut near = Vec::with_capacity(USUAL_NEIGHBOURS);
                let mut numbers = Vec::with_capacity(USUAL_NEIGHBOURS);
                let radius = copy.reach() + self.constraints.gap + objective.slack * copy.size;
                self.layout.near(copy.centre, radius, |k, other| {
                    if k != i {
                        near.push(other);
                        numbers.push(k);
                    }
                });
                (
                    Overlap::of(&copy, &near, self.constraints, objective).descended(
                        &copy,
                        self.constraints,
                        objective.pressure,
                    ),
                    numbers,
                )
            };
            let descended: Vec<_> =
                awake.par_iter().with_min_len(LEAST_PER_THREAD).map(descend).collect();
            for (i, (new, neighbours)) in awake.into_iter().zip(descended) {
                let old = self.layout.copies()[i];
                drifts[i] = new.centre - old.centre;
                let moved = drifts[i].x.abs() + drifts[i].y.abs() + (new.size - old.size).abs();
                is_awake[i] = moved / old.size + (new.angle - old.angle).abs() > AT_REST;
                if is_awake[i] {
                    neighbours.into_iter().for_each(|k| is_awake[k] = true);
                }
                self.layout.replace(i, new);
            }
        }
        Ok(())
    }

    /// Lets each copy that is `wanted` look for a better place and angle nearby, as any motif that
    /// the shares allow.
    pub fn relocate(&mut self, objective: Objective, wanted: impl Fn(usize) -> bool) -> Result<()> {
        let constraints = self.constraints;
        for mut batch in self.layout.batches(|copy| constraints.gap + SEARCH_APART * copy.size) {
            self.cancel.check()?;
            batch.retain(|&i| wanted(i));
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

    /// Puts copies into the largest voids. Gives how many.
    pub fn insert(&mut self, objective: Objective, insertion: Insertion) -> Result<usize> {
        self.cancel.check()?;
        let (constraints, before) = (self.constraints, self.layout.copies().len());
        let mut voids = voids::find(
            &self.layout,
            constraints,
            insertion.size,
            LEAST_VOID * insertion.size * constraints.fatness,
            &mut self.random,
        )?;
        voids.truncate(insertion.most_copies.saturating_mul(TRIES_PER_COPY));
        let (seed, motifs) = (self.random.u64(..), self.offers(&voids, insertion.size));
        let search = |(i, (void, &motif)): (usize, (&Circle, &usize))| {
            let mut random = Rng::with_seed(seed ^ i as u64);
            let ceiling =
                insertion.ceilings.0 + (insertion.ceilings.1 - insertion.ceilings.0) * random.f64();
            let variants = constraints.variants_for(motif, void.center, insertion.size);
            let like =
                Copy::new(variants[0], void.center, 0.0, insertion.size.min(ceiling), ceiling);
            let (cost, found) = Search::new(&self.layout, constraints, objective, like, None)
                .best(&variants, &mut random);
            (cost.is_finite() && found.size >= insertion.least_size).then_some(found)
        };
        let found: Vec<Copy> =
            voids.par_iter().zip(&motifs).enumerate().filter_map(search).collect();
        let overlap = |packer: &Self, copy: &Copy| {
            packer.overlap(copy, None, objective).energy / (copy.size * copy.size)
        };
        let mut waiting: Vec<(f64, Copy)> =
            found.into_par_iter().map(|copy| (overlap(self, &copy), copy)).collect();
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
                    && overlap(self, copy) <= insertion.most_energy
                {
                    self.layout.add(*copy);
                }
                is_ahead
            });
            if waiting.len() == count {
                break;
            }
        }
        if self.layout.copies().len() > limits::COPIES {
            return Err(too_many());
        }
        Ok(self.layout.copies().len() - before)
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
        self.layout.remove(&evicted);
        evicted.len()
    }

    /// Lets every copy grow by this factor beyond its ceiling, within the range of sizes.
    pub fn raise_ceilings(&mut self, factor: f64) {
        for i in 0..self.layout.copies().len() {
            let mut copy = self.layout.copies()[i];
            copy.ceiling = (copy.ceiling * factor).min(self.constraints.largest);
            self.layout.replace(i, copy);
        }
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

    /// Makes the guarantees hold: a copy that breaks one shrinks, or else is taken out.
    pub fn enforce(&mut self) -> Result<()> {
        let (copies, mut gone) = (self.layout.copies(), vec![false; self.layout.copies().len()]);
        let mut suspects: Vec<usize> = (0..copies.len())
            .into_par_iter()
            .filter(|&i| !self.is_clear(&copies[i], i, &gone))
            .collect();
        // Of two copies in conflict, the smaller is the smaller loss.
        suspects.sort_by(|&a, &b| copies[a].size.total_cmp(&copies[b].size));
        for may_remove in [false, true] {
            for &i in &suspects {
                self.cancel.check()?;
                let copy = self.layout.copies()[i];
                let shrunk = [1.0].iter().chain(&SHRINKING).map(|factor| {
                    Copy::new(
                        copy.variant,
                        copy.centre,
                        copy.angle,
                        (copy.size * factor).max(self.constraints.smallest),
                        copy.ceiling,
                    )
                });
                let tries = if copy.size > self.constraints.smallest { usize::MAX } else { 1 };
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
