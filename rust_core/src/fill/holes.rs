//! Putting small copies into the holes of those that have been packed.
//!
//! A copy that can shrink would collapse as soon as another pressed through its rim. So its holes
//! stay closed until its size is final. The constants were found by trial, on rings and leaves.

use super::mixed_sizes::{self, PRESSURE};
use super::overlap::Objective;
use super::packer::{Insertion, Packer};
use super::polish;
use crate::Result;

/// From one level of size to the next.
const LEVEL_STEP: f64 = 0.7;

/// The overlap energy that a new copy may have. Those around it cannot make way.
const MOST_ENERGY: f64 = 2e-4;

/// Sweeps of relaxation after each level, and after its search.
const SWEEPS: usize = 6;

/// A copy whose size is final may still lose this share of it, or the polish could only take it out.
const GIVE: f64 = 0.02;

/// A copy in a hole may have holes itself. They are filled to this depth.
const DEPTH: usize = 3;

pub fn fill(packer: &mut Packer) -> Result<()> {
    let (largest, smallest) = (packer.constraints.largest, packer.constraints.smallest);
    let objective = Objective::rough(PRESSURE.1, 0.0);
    for _ in 0..DEPTH {
        packer.change(|copy| {
            let floor = copy.floor.max((1.0 - GIVE) * copy.size);
            copy.sized(copy.size, [copy.size; 2]).sized(copy.size, [floor, copy.size])
        });
        let (before, mut ceiling) = (packer.layout.copies().len(), largest);
        while ceiling > smallest {
            let size = (LEVEL_STEP * ceiling).max(smallest);
            let mut insertion = Insertion {
                least_size: LEVEL_STEP * size,
                ceilings: (ceiling, ceiling),
                ..Insertion::of(size, MOST_ENERGY)
            };
            mixed_sizes::insert_repeatedly(packer, objective, &mut insertion)?;
            packer.relax(objective, SWEEPS)?;
            packer.relocate(objective, |i| i >= before)?;
            packer.relax(objective, SWEEPS)?;
            ceiling = size;
        }
        polish::finish(packer)?;
        if packer.layout.copies().len() <= before {
            break;
        }
    }
    Ok(())
}
