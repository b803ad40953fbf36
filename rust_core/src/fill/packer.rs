//! The moves that improve a layout. `mixed_sizes`, `one_size` and `polish` say when each is made.

use fastrand::Rng;
use kurbo::Circle;
use rayon::prelude::*;

use super::layout::{Copy, Layout, USUAL_NEIGHBOURS};
use super::rules::Rules;
use super::search::Search;
use super::strain::{Climate, Strain};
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

/// A new pose is taken even if it is a little worse, since its neighbours have not yet made way for
/// it. This times the squared pressure is the most that it may lose, as a share of the area.
const DARING: f64 = 1.4;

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
pub struct Intake {
    /// The size that they start with.
    pub size: f64,
    /// One that has to shrink below this is not taken.
    pub least_size: f64,
    /// The range that their ceilings are drawn from.
    pub ceilings: (f64, f64),
    /// The most overlap energy that one may have, as a share of its squared size.
    pub most_strain: f64,
    pub most_copies: usize,
}

pub struct Packer<'a> {
    pub rules: &'a Rules<'a>,
    pub layout: Layout<'a>,
    pub random: Rng,
    pub cancel: &'a Cancel,
}

impl<'a> Packer<'a> {
    fn neighbours(&self, copy: &Copy, number: Option<usize>, slack: f64) -> Vec<Copy<'a>> {
        self.layout.around(copy.centre, copy.reach() + self.rules.gap + slack * copy.size, number)
    }

    fn strain(&self, copy: &Copy, number: Option<usize>, climate: Climate) -> Strain {
        Strain::of(copy, &self.neighbours(copy, number, climate.slack), self.rules, climate)
    }

    /// The overlap energy of each copy, as a share of its squared size.
    pub fn strains(&self, climate: Climate) -> Vec<f64> {
        let copies = self.layout.copies().par_iter().enumerate();
        copies
            .map(|(i, copy)| self.strain(copy, Some(i), climate).energy / (copy.size * copy.size))
            .collect()
    }

    /// Lets every copy give way to its neighbours and grow, `sweeps` times or until all are at rest.
    pub fn relax(&mut self, climate: Climate, sweeps: usize) -> Result<()> {
        let batches = self.layout.batches(|_| self.rules.gap);
        let mut is_awake = vec![true; self.layout.copies().len()];
        let mut drifts = vec![kurbo::Vec2::ZERO; is_awake.len()];
        for batch in batches.iter().cycle().take(sweeps * batches.len()) {
            self.cancel.check()?;
            let awake: Vec<usize> = batch.iter().copied().filter(|&i| is_awake[i]).collect();
            let ease = |&i: &usize| {
                let copy = self.layout.copies()[i].moved(drifts[i] * MOMENTUM);
                let mut near = Vec::with_capacity(USUAL_NEIGHBOURS);
                let mut numbers = Vec::with_capacity(USUAL_NEIGHBOURS);
                let radius = copy.reach() + self.rules.gap + climate.slack * copy.size;
                self.layout.near(copy.centre, radius, |k, other| {
                    if k != i {
                        near.push(other);
                        numbers.push(k);
                    }
                });
                (
                    Strain::of(&copy, &near, self.rules, climate).eased(
                        &copy,
                        self.rules,
                        climate.pressure,
                    ),
                    numbers,
                )
            };
            let eased: Vec<_> = awake.par_iter().with_min_len(LEAST_PER_THREAD).map(ease).collect();
            for (i, (new, neighbours)) in awake.into_iter().zip(eased) {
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

    /// Lets each copy that is `wanted` look for a better pose nearby, as any motif that the shares allow.
    pub fn reseat(&mut self, climate: Climate, wanted: impl Fn(usize) -> bool) -> Result<()> {
        let rules = self.rules;
        for mut batch in self.layout.batches(|copy| rules.gap + SEARCH_APART * copy.size) {
            self.cancel.check()?;
            batch.retain(|&i| wanted(i));
            let (seed, counts) = (self.random.u64(..), self.layout.counts());
            let leads = rules.leads(counts);
            let search = |&i: &usize| {
                let (copy, mut random) = (self.layout.copies()[i], Rng::with_seed(seed ^ i as u64));
                let own = copy.form.motif;
                let search = Search::new(&self.layout, rules, climate, copy, Some(i));
                let has_cause = |other: usize| {
                    rules.swaps_freely
                        || rules.evens_out(&leads, own, other)
                        || search.twins(&copy, other) < search.twins(&copy, own)
                };
                let mut motifs: Vec<usize> = (0..counts.len())
                    .filter(|&other| other != own && rules.may_change(counts, &leads, own, other))
                    .filter(|&other| has_cause(other))
                    .collect();
                random.shuffle(&mut motifs);
                motifs.truncate(OTHER_MOTIFS);
                motifs.push(own);
                let forms: Vec<_> = motifs
                    .iter()
                    .flat_map(|&motif| rules.forms_for(motif, copy.centre, copy.size))
                    .collect();
                let (cost, found) = search.best(&forms, &mut random);
                // A form that no longer follows the field gives way to any that does.
                let suits = forms.iter().any(|&form| std::ptr::eq(form, copy.form));
                let leeway = DARING * random.f64() * climate.pressure.powi(2) * copy.area();
                let to_beat = if suits { search.settled(copy, 0).0 + leeway } else { 0.0 };
                (cost < to_beat).then_some(found)
            };
            let found: Vec<_> = batch.par_iter().map(search).collect();
            for (i, new) in batch.into_iter().zip(found) {
                let (counts, old) = (self.layout.counts(), self.layout.copies()[i].form.motif);
                if let Some(new) = new.filter(|new| {
                    rules.may_change(counts, &rules.leads(counts), old, new.form.motif)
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
            let mut leads = self.rules.leads(&counts);
            let behind = leads.iter().copied().fold(f64::INFINITY, f64::min);
            let is_due: Vec<bool> =
                leads.iter().map(|&lead| lead < behind + DUE && lead <= behind.max(0.0)).collect();
            self.layout.near(void.center, size / 2.0 + self.rules.gap, |_, copy| {
                leads[copy.form.motif] += 1.0
            });
            let motif =
                least_by((0..counts.len()).filter(|&motif| is_due[motif]), |&motif| leads[motif])
                    .unwrap_or(0);
            counts[motif] += 1;
            motif
        };
        voids.iter().map(&mut offer).collect()
    }

    /// Puts copies into the largest voids. Gives how many.
    pub fn insert(&mut self, climate: Climate, intake: Intake) -> Result<usize> {
        self.cancel.check()?;
        let (rules, before) = (self.rules, self.layout.copies().len());
        let mut voids = voids::find(
            &self.layout,
            rules,
            intake.size,
            LEAST_VOID * intake.size * rules.stoutness,
            &mut self.random,
        )?;
        voids.truncate(intake.most_copies.saturating_mul(TRIES_PER_COPY));
        let (seed, motifs) = (self.random.u64(..), self.offers(&voids, intake.size));
        let search = |(i, (void, &motif)): (usize, (&Circle, &usize))| {
            let mut random = Rng::with_seed(seed ^ i as u64);
            let ceiling =
                intake.ceilings.0 + (intake.ceilings.1 - intake.ceilings.0) * random.f64();
            let forms = rules.forms_for(motif, void.center, intake.size);
            let like = Copy::new(forms[0], void.center, 0.0, intake.size.min(ceiling), ceiling);
            let (cost, found) =
                Search::new(&self.layout, rules, climate, like, None).best(&forms, &mut random);
            (cost.is_finite() && found.size >= intake.least_size).then_some(found)
        };
        let found: Vec<Copy> =
            voids.par_iter().zip(&motifs).enumerate().filter_map(search).collect();
        let strain = |packer: &Self, copy: &Copy| {
            packer.strain(copy, None, climate).energy / (copy.size * copy.size)
        };
        let mut waiting: Vec<(f64, Copy)> =
            found.into_par_iter().map(|copy| (strain(self, &copy), copy)).collect();
        waiting.retain(|pose| pose.0 <= intake.most_strain);
        if rules.smallest == rules.largest {
            waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        // A motif that is ahead waits for the others, so that one which fits easily cannot crowd them out.
        loop {
            let count = waiting.len();
            waiting.retain(|(_, copy)| {
                let (counts, motif) = (self.layout.counts(), copy.form.motif);
                let leads = rules.leads(counts);
                let is_ahead = leads[motif] + 1.0 - rules.shares[motif]
                    > rules.tolerance(counts, motif)
                    || (0..counts.len()).any(|k| {
                        leads[motif] > leads[k] + 1.0
                            && leads[k] - rules.shares[k] < -rules.tolerance(counts, k)
                    });
                if !is_ahead
                    && self.layout.copies().len() - before < intake.most_copies
                    && strain(self, copy) <= intake.most_strain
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

    /// Takes out the copies with more `strain` than `most`, but of neighbours only the worst, and
    /// no more than `count`. Gives how many.
    pub fn evict(&mut self, strains: &[f64], most: f64, count: usize) -> usize {
        let is_worst = |&i: &usize| {
            let (copy, mut is_worst) = (&self.layout.copies()[i], true);
            self.layout.near(copy.centre, 2.0 * copy.reach() + self.rules.gap, |k, _| {
                is_worst &= (strains[k], k) <= (strains[i], i)
            });
            is_worst
        };
        let mut evicted: Vec<usize> =
            (0..strains.len()).filter(|&i| strains[i] > most).filter(is_worst).collect();
        evicted.sort_by(|&a, &b| strains[b].total_cmp(&strains[a]));
        evicted.truncate(count);
        self.layout.remove(&evicted);
        evicted.len()
    }

    /// Lets every copy grow by this factor beyond its ceiling, within the range of sizes.
    pub fn raise_ceilings(&mut self, factor: f64) {
        for i in 0..self.layout.copies().len() {
            let mut copy = self.layout.copies()[i];
            copy.ceiling = (copy.ceiling * factor).min(self.rules.largest);
            self.layout.replace(i, copy);
        }
    }

    /// Takes out the smallest copies of motifs that are too far ahead of another.
    pub fn balance(&mut self) {
        let (rules, copies, mut counts) =
            (self.rules, self.layout.copies(), self.layout.counts().to_vec());
        let mut gone = Vec::new();
        loop {
            let leads = rules.leads(&counts);
            let first = least_by((0..leads.len()).filter(|&k| counts[k] > 0), |&k| -leads[k]);
            let (Some(first), Some(last)) = (first, least_by(0..leads.len(), |&k| leads[k])) else {
                break;
            };
            let allowed = rules.tolerance(&counts, first) + rules.tolerance(&counts, last);
            let is_forced = rules.kept.iter().any(|&kept| kept > 0);
            if leads[first] - leads[last] <= SPREAD * allowed || counts[last] == 0 || is_forced {
                break;
            }
            let own =
                (0..copies.len()).filter(|i| copies[*i].form.motif == first && !gone.contains(i));
            gone.extend(least_by(own, |&i| copies[i].size));
            counts[first] -= 1;
        }
        self.layout.remove(&gone);
    }

    fn is_clear(&self, copy: &Copy, number: usize, gone: &[bool]) -> bool {
        let mut neighbours = Vec::new();
        self.layout.near(copy.centre, copy.reach() + self.rules.gap, |k, other| {
            neighbours.extend((k != number && !gone[k]).then_some(other));
        });
        verify::is_clear(copy, &neighbours, self.rules)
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
                        copy.form,
                        copy.centre,
                        copy.angle,
                        (copy.size * factor).max(self.rules.smallest),
                        copy.ceiling,
                    )
                });
                let tries = if copy.size > self.rules.smallest { usize::MAX } else { 1 };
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
