//! Arranging a given list of copies at one size, as large as they fit.
//!
//! All go in at a size that is a little too large, the largest first. That size then follows the
//! overlaps: it grows while they are shallower than a bar that falls, and shrinks while they are
//! deeper. The constants were found by trial, on leaves and on letters.

use fastrand::Rng;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::Copy;
use super::overlap::{Objective, between};
use super::packer::Packer;
use super::polish;
use super::setup::Setup;
use crate::Result;
use crate::geometry::least_by;

const CYCLES: usize = 70;

/// Sweeps of relaxation before and after the search of a cycle.
const SWEEPS: usize = 4;

/// The bar for the overlaps, as a share of the size, in the first cycle and in the last.
const DEPTH: (f64, f64) = (0.08, 0.004);

/// The size changes by this share of what the overlaps lack to that bar, and at most by this share.
const GAIN: f64 = 0.5;
const MOST_CHANGE: f64 = 0.05;

/// The pressure. It only lets a search accept a place that is a little worse.
const PRESSURE: f64 = 0.02;

/// Few motifs can be arranged in very different ways, so the best of several tries is taken: as
/// many as place this many copies in all, up to the second number.
const TRIES: (usize, usize) = (200, 12);

/// The automatic gap and the grid of the free space suit the size at the start, which is judged by
/// area. In a narrow container the size ends below this share of that. Then all starts again from
/// the size reached, up to so many times, but from no less than the last share of the start before.
const FAR_BELOW: f64 = 0.6;
const RESTARTS: usize = 4;
const LEAST_RESTART: f64 = 0.25;

/// While some copy is not clear, the size falls by this share, and each time by more.
const SHRINKING: (f64, f64) = (0.003, 1.25);

/// A size below this share of the container's means that there is no room at all.
pub const HOPELESS: f64 = 1e-4;

/// A place is not looked for at a size below this share, since that tries millions of points.
const FINEST_SEARCH: f64 = 4e-3;

fn resize(packer: &mut Packer, size: f64) {
    packer.change(|copy| copy.sized(0.0, [size * copy.variant.scale; 2]));
}

/// Moves the copy with the most overlap into one of the largest voids, if it has less there.
fn move_worst(packer: &mut Packer, size: f64, objective: Objective) -> Result<()> {
    let energies = packer.energies(objective);
    // By chance, so that one which cannot be helped does not take every turn.
    let urgencies = Vec::from_iter(energies.iter().map(|energy| energy * packer.random.f64()));
    let Some(worst) = least_by(0..energies.len(), |&i| -urgencies[i]) else { return Ok(()) };
    let old = packer.layout.copies()[worst];
    packer.layout.remove(&[worst]);
    let found = packer.best_place(old.variant.motif, size, objective)?;
    packer.layout.add(found.filter(|new| new.0 < energies[worst]).map_or(old, |new| new.1));
    Ok(())
}

/// Lowers the size until the guarantees hold, and gives it.
fn clear(packer: &mut Packer, mut size: f64) -> Result<f64> {
    let mut shrinking = SHRINKING.0;
    while size > HOPELESS && !polish::settles(packer)? {
        (size, shrinking) = (size * (1.0 - shrinking), (shrinking * SHRINKING.1).min(0.5));
        resize(packer, size);
    }
    Ok(size)
}

/// Arranges some `motifs`, and gives their size.
fn arrange(packer: &mut Packer, motifs: &[usize], most: f64) -> Result<f64> {
    let (objective, mut size) = (Objective::rough(PRESSURE, 0.0), packer.constraints.largest);
    while let Some(&motif) = motifs.get(packer.layout.copies().len()) {
        match packer.best_place(motif, size, objective)? {
            Some((_, copy)) => packer.layout.add(copy),
            None if size < FINEST_SEARCH => return Ok(0.0),
            None => {
                size *= 1.0 - 4.0 * MOST_CHANGE;
                resize(packer, size);
            }
        }
    }
    for cycle in 0..CYCLES {
        packer.report(cycle as f64 / CYCLES as f64);
        packer.relax(objective, SWEEPS)?;
        move_worst(packer, size, objective)?;
        packer.relocate(objective, |_| true)?;
        packer.relax(objective, SWEEPS)?;
        // The worst must come clear in the end, so it counts as much as all the others.
        let energies = packer.energies(objective);
        let mean = energies.iter().sum::<f64>() / energies.len() as f64;
        let depth = mean.midpoint(energies.iter().copied().fold(0.0, f64::max) / 2.0).sqrt();
        let lack = between(DEPTH, cycle as f64 / (CYCLES - 1) as f64) - depth;
        size = (size * (1.0 + (GAIN * lack).clamp(-MOST_CHANGE, MOST_CHANGE))).min(most);
        resize(packer, size);
    }
    clear(packer, size)
}

pub struct Arrangement<'a> {
    pub constraints: Constraints<'a>,
    pub copies: Vec<Copy<'a>>,
    /// That of each copy is this times the scale of its variant. It may be below min-size.
    pub size: f64,
}

/// The best of several tries that `start` at one size, brought down to max-size.
fn starting_at<'a>(setup: &Setup<'a>, motifs: &[usize], start: f64) -> Result<Arrangement<'a>> {
    let (possible, most) = (setup.largest_possible(), setup.lengths.bounds()?[1]);
    let constraints = setup.constraints(setup.lengths.with_sizes(start, start))?;
    let constraints = Constraints { may_swap: false, ..constraints };
    let tries = (TRIES.0 / motifs.len()).clamp(1, TRIES.1);
    let attempt = |number: usize| {
        let progress = [number, number + 1].map(|done| done as f64 / tries as f64);
        let mut packer = setup.packer(&constraints, Vec::new(), progress);
        packer.random = Rng::with_seed(packer.random.u64(..) ^ number as u64);
        Ok((arrange(&mut packer, motifs, possible)?, packer))
    };
    let all: Vec<(f64, Packer)> = (0..tries).into_par_iter().map(attempt).collect::<Result<_>>()?;
    let (mut size, mut packer) = least_by(all, |one| -one.0).expect("there was a try");
    if size > most {
        polish::deflate(&mut packer, |_, copy| [most * copy.variant.scale; 2])?;
        size = clear(&mut packer, most)?;
    }
    let copies = packer.layout.copies().to_vec();
    Ok(Arrangement { constraints, copies, size })
}

/// One copy for each entry of `motifs`, no larger than max-size.
pub fn of<'a>(setup: &Setup<'a>, mut motifs: Vec<usize>) -> Result<Arrangement<'a>> {
    let area = |motif: usize| {
        let variant = &setup.variants[motif][0];
        variant.area * variant.scale * variant.scale
    };
    motifs.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
    let most = setup.lengths.bounds()?[1];
    let mut start = setup.size_for(motifs.len() as f64).min(setup.largest_possible());
    let mut best = starting_at(setup, &motifs, start)?;
    for _ in 0..RESTARTS {
        if best.size >= most.min(FAR_BELOW * start) || start < FINEST_SEARCH {
            break;
        }
        start = best.size.max(LEAST_RESTART * start);
        let other = starting_at(setup, &motifs, start)?;
        if other.size > best.size {
            best = other;
        }
    }
    Ok(best)
}
