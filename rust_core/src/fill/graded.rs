//! Packing copies whose sizes follow a picture: the large ones first, each where its size is due.
//!
//! The constants were found by trial, on the portrait in `examples/fill` and on smooth waves.

use super::mixed_sizes::{self, MOST_ENERGY, PRESSURE};
use super::overlap::{Objective, between};
use super::packer::{Insertion, Packer};
use crate::Result;

/// From one level of size to the next.
const LEVEL_STEP: f64 = 0.8;

/// A copy of a level goes where the size that is due is within these factors of its own. So a gap
/// among large copies stays empty, unless one that is nearly as large fits into it.
const DUE: (f64, f64) = (0.9, 1.5);

/// A new copy is taken if it keeps this share of its level's size.
const LEAST_KEPT: f64 = 0.75;

/// Rounds of searching while the pressure falls, and the share of the work that is done by then.
const COOLING_ROUNDS: usize = 5;
const HOT_SHARE: f64 = 0.55;

/// Copies have moved, so each is told again which size it may grow to.
fn regrade(packer: &mut Packer) {
    let constraints = packer.constraints;
    packer.change(|copy| {
        let ceiling = constraints.grade(copy.centre).unwrap_or(copy.ceiling);
        copy.sized(copy.size, [copy.floor, ceiling])
    });
}

pub fn pack(packer: &mut Packer) -> Result<()> {
    let sizes = (packer.constraints.largest, packer.constraints.smallest);
    let levels = (libm::log(sizes.1 / sizes.0) / libm::log(LEVEL_STEP)).ceil().max(1.0) as usize;
    let insertion = |level: usize, most_energy: f64| {
        let size = between(sizes, level as f64 / levels as f64).max(sizes.1);
        Insertion {
            least_size: LEAST_KEPT * size,
            grades: (DUE.0 * size, DUE.1 * size),
            ..Insertion::of(size, most_energy)
        }
    };
    let hot = Objective::rough(PRESSURE.0, 0.0);
    for level in 0..=levels {
        packer.report(HOT_SHARE * level as f64 / (levels + 1) as f64);
        mixed_sizes::insert_repeatedly(packer, hot, &mut insertion(level, MOST_ENERGY.0))?;
        mixed_sizes::improve(packer, hot)?;
        regrade(packer);
    }
    for round in 1..=COOLING_ROUNDS {
        packer.report(HOT_SHARE + (1.0 - HOT_SHARE) * (round - 1) as f64 / COOLING_ROUNDS as f64);
        let objective =
            Objective::rough(between(PRESSURE, round as f64 / COOLING_ROUNDS as f64), 0.0);
        for level in (0..=levels).filter(|level| (level + round) % 2 == 0 || *level == levels) {
            packer.insert(objective, insertion(level, MOST_ENERGY.1))?;
        }
        mixed_sizes::improve(packer, objective)?;
        regrade(packer);
    }
    Ok(())
}
