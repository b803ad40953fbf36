//! The last steps: from the circles to the true outlines, and from small overlaps to none.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use super::overlap::{Objective, Surrogate};
use super::packer::Packer;
use crate::Result;

/// The falling pressures under which copies close up on their corners.
const PRESSURES: [f64; 2] = [0.004, 0.001];

/// Sweeps under each pressure.
const SWEEPS: usize = 6;

/// Sweeps without a pressure. Copies that cannot shrink need them all, and others rest much sooner.
const SETTLING_SWEEPS: usize = 40;

/// Copies aim this share of their size beyond the gap, since relaxation never quite arrives.
const SLACK: f64 = 0.002;

/// A copy with more overlap energy than this, after settling, is stuck.
const STUCK: f64 = 1e-7;

/// One in so many copies is taken out at a time, since each that goes frees those around it.
const EVICTED_AT_ONCE: usize = 200;

/// What is stuck after so many tries is left to the test on the true outlines.
const MOST_TRIES: usize = 30;

pub fn finish(packer: &mut Packer) -> Result<()> {
    let fine = |pressure, slack| Objective { surrogate: Surrogate::Corners, pressure, slack };
    for pressure in PRESSURES {
        packer.relax(fine(pressure, SLACK), SWEEPS)?;
    }
    for _ in 0..MOST_TRIES {
        packer.relax(fine(0.0, SLACK), SETTLING_SWEEPS)?;
        let energies = packer.energies(fine(0.0, 0.0));
        if packer.evict(&energies, STUCK, energies.len() / EVICTED_AT_ONCE + 1) == 0 {
            break;
        }
    }
    packer.enforce()?;
    packer.balance();
    Ok(())
}
