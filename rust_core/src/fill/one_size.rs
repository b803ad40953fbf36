//! Packing copies of one size. They cannot shrink, so a few too many are pushed in, all make way,
//! and those that stay stuck are taken out again. That is repeated ever more gently.
//!
//! A pair of numbers is a value in the first cycle and in the last. All were fitted by a search on
//! the jobs of the benchmarks. See [the module](super).

use super::overlap::{Objective, between};
use super::packer::{Insertion, Packer};
use crate::Result;

/// With the full effort, and with the light one. More gain little.
const CYCLES: [usize; 2] = [140, 60];

/// Sweeps of relaxation before and after the search of a cycle.
const SWEEPS: usize = 5;

/// The room that copies claim beyond the gap, as a share of the size. It spreads them evenly.
const SLACK: (f64, f64) = (0.05, 0.02);

/// The share of the copies that a cycle adds.
const BATCH: (f64, f64) = (0.02, 0.005);

/// The overlap energy from which a copy is stuck.
const STUCK: (f64, f64) = (1e-3, 4e-4);

/// The pressure. It only makes a large motif worth more than a small one.
const PRESSURE: f64 = 0.02;

/// The overlap energy that the first copies may have.
const FIRST_ENERGY: f64 = 0.03;

/// After this share of the cycles, only copies that fit at once are added.
const PUSHING: f64 = 0.9;

/// Every search is open to this share of the copies, those with the most overlap.
const FOCUS: f64 = 0.25;

/// The others take their turn once in so many searches.
const TURN: usize = 9;

/// A cycle takes out at most this many times as many copies as it adds.
const EVICTIONS: f64 = 1.5;

/// The first copies are put in while that adds more than one in so many.
const WORTH_REPEATING: usize = 20;

/// Lets the copies with the most overlap search for a better place and angle, and a few of the
/// others.
fn search(packer: &mut Packer, objective: Objective) -> Result<()> {
    packer.relax(objective, SWEEPS)?;
    let energies = packer.energies(objective);
    let mut sorted = energies.clone();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let bar = sorted.get((sorted.len() as f64 * FOCUS) as usize).copied().unwrap_or(0.0);
    let turn = packer.random.u32(..TURN as u32) as usize;
    packer.relocate(objective, |i| energies[i] > bar || i % TURN == turn)
}

pub fn pack(packer: &mut Packer) -> Result<()> {
    let mut insertion = Insertion::of(packer.constraints.largest, FIRST_ENERGY);
    while packer.insert(Objective::rough(PRESSURE, 0.0), insertion)? * WORTH_REPEATING
        > packer.layout.copies().len()
    {
        packer.relax(Objective::rough(0.0, SLACK.0), SWEEPS)?;
    }
    let cycles = packer.constraints.effort(CYCLES);
    for cycle in 0..cycles {
        let share = cycle as f64 / cycles as f64;
        packer.report(share);
        let objective = Objective::rough(PRESSURE, between(SLACK, share));
        let (energies, stuck) =
            (packer.energies(Objective::rough(0.0, 0.0)), between(STUCK, share));
        let batch = energies.len() as f64 * between(BATCH, share);
        packer.evict(&energies, stuck, (batch * EVICTIONS).ceil() as usize);
        insertion.most_copies = (batch.ceil() as usize).max(1);
        insertion.most_energy = if share < PUSHING { f64::INFINITY } else { stuck };
        packer.insert(objective, insertion)?;
        search(packer, objective)?;
        packer.relax(Objective::rough(0.0, SLACK.1), SWEEPS)?;
    }
    Ok(())
}
