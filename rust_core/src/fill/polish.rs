//! The last steps: from the circles to the true outlines, and from small overlaps to none.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use super::layout::Copy;
use super::overlap::{Objective, Surrogate, between};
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

/// Copies shrink in so many steps, so that one which lies in another's hole can make way.
const DEFLATING_STEPS: u32 = 6;
const DEFLATING_SWEEPS: usize = 20;

/// A copy that shrinks claims this share of the length that it loses. Most are narrower than long.
const CLAIMED: f64 = 0.7;

fn fine(pressure: f64, slack: f64) -> Objective {
    Objective { surrogate: Surrogate::Corners, pressure, slack }
}

/// Lets the copies settle, and says whether all the guarantees hold then.
pub fn settles(packer: &mut Packer) -> Result<bool> {
    packer.relax(fine(0.0, SLACK), SETTLING_SWEEPS)?;
    Ok(packer.suspects().is_empty())
}

/// Gives each copy, by its number, new `bounds` on its size, and brings it to the upper one. Each
/// keeps claiming the room that it gives up, so that they end evenly spaced.
pub fn deflate(packer: &mut Packer, bounds: impl Fn(usize, &Copy) -> [f64; 2]) -> Result<()> {
    let copies = packer.layout.copies().iter().enumerate();
    let goals = Vec::from_iter(copies.map(|(i, copy)| bounds(i, copy)));
    let sizes = |packer: &Packer| packer.layout.copies().iter().map(|copy| copy.size).sum::<f64>();
    let at_first = sizes(packer);
    for left in (1..=DEFLATING_STEPS).rev() {
        for (i, &[_, goal]) in goals.iter().enumerate() {
            let copy = packer.layout.copies()[i];
            let size =
                if left > 1 { between((copy.size, goal), 1.0 / f64::from(left)) } else { goal };
            packer.layout.replace(i, copy.sized(size, [size; 2]));
        }
        let claimed = CLAIMED * (at_first / sizes(packer) - 1.0).max(0.0);
        packer.relax(fine(0.0, SLACK + claimed), DEFLATING_SWEEPS)?;
    }
    for (i, goal) in goals.into_iter().enumerate() {
        packer.layout.replace(i, packer.layout.copies()[i].sized(goal[1], goal));
    }
    Ok(())
}

pub fn finish(packer: &mut Packer) -> Result<()> {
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
    packer.enforce()
}
