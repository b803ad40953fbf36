//! Packing copies of one size. They cannot shrink, so a few too many are pushed in, all make way,
//! and those that stay stuck are taken out again. That is repeated ever more gently.
//!
//! A pair of numbers is a value in the first cycle and in the last. All were found by a search on
//! the jobs of the benchmarks.

use super::packer::{Intake, Packer};
use super::strain::{Climate, between};
use crate::Result;

/// More cycles gain little: 100 give about 1% fewer copies.
const CYCLES: usize = 180;

/// Sweeps of relaxation before and after the search of a cycle.
const SWEEPS: usize = 5;

/// The room that copies claim beyond the gap, as a share of the size. It spreads them evenly.
const SLACK: (f64, f64) = (0.05, 0.02);

/// The share of the copies that a cycle adds.
const BATCH: (f64, f64) = (0.02, 0.005);

/// The overlap energy from which a copy is stuck.
const STUCK: (f64, f64) = (1e-3, 2e-4);

/// The pressure. It only makes a large motif worth more than a small one.
const PRESSURE: f64 = 0.02;

/// The overlap energy that the first copies may have.
const FIRST_STRAIN: f64 = 0.03;

/// After this share of the cycles, only copies that fit at once are added.
const PUSHING: f64 = 0.9;

/// Every search is open to this share of the copies, those with the most strain.
const FOCUS: f64 = 0.25;

/// The others take their turn once in so many searches.
const TURN: usize = 9;

/// A cycle takes out at most this many times as many copies as it adds.
const EVICTIONS: f64 = 1.5;

/// The first copies are put in while that adds more than one in so many.
const WORTH_REPEATING: usize = 20;

/// Lets the copies with the most strain search for a better pose, and a few of the others.
fn search(packer: &mut Packer, climate: Climate) -> Result<()> {
    packer.relax(climate, SWEEPS)?;
    let strains = packer.strains(climate);
    let mut sorted = strains.clone();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let bar = sorted.get((sorted.len() as f64 * FOCUS) as usize).copied().unwrap_or(0.0);
    let turn = packer.random.u32(..TURN as u32) as usize;
    packer.reseat(climate, |i| strains[i] > bar || i % TURN == turn)
}

pub fn pack(packer: &mut Packer) -> Result<()> {
    let size = packer.rules.largest;
    let mut intake = Intake {
        size,
        least_size: size,
        ceilings: (size, size),
        most_strain: FIRST_STRAIN,
        most_copies: usize::MAX,
    };
    while packer.insert(Climate::rough(PRESSURE, 0.0), intake)? * WORTH_REPEATING
        > packer.layout.copies().len()
    {
        packer.relax(Climate::rough(0.0, SLACK.0), SWEEPS)?;
    }
    for cycle in 0..CYCLES {
        let share = cycle as f64 / CYCLES as f64;
        packer.cancel.report(share);
        let climate = Climate::rough(PRESSURE, between(SLACK, share));
        let (strains, stuck) = (packer.strains(Climate::rough(0.0, 0.0)), between(STUCK, share));
        let batch = strains.len() as f64 * between(BATCH, share);
        packer.evict(&strains, stuck, (batch * EVICTIONS).ceil() as usize);
        intake.most_copies = (batch.ceil() as usize).max(1);
        intake.most_strain = if share < PUSHING { f64::INFINITY } else { stuck };
        packer.insert(climate, intake)?;
        search(packer, climate)?;
        packer.relax(Climate::rough(0.0, SLACK.1), SWEEPS)?;
    }
    Ok(())
}
