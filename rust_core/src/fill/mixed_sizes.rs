//! Packing copies of many sizes: the large ones first, under a high pressure, which then falls.
//!
//! The constants of the schedule were fitted by a search on the jobs of the benchmarks. See
//! [the module](super).

use super::constraints::Constraints;
use super::options::SizeMix;
use super::overlap::{Objective, between};
use super::packer::{Insertion, Packer};
use crate::Result;

/// The pressure while copies come in, and that at the end of the cooling. Under the first, copies
/// are soft enough to slide past each other.
pub const PRESSURE: (f64, f64) = (0.12, 0.004);

/// The overlap energy that a new copy may have while it is hot, and while it cools.
pub const MOST_ENERGY: (f64, f64) = (0.04, 0.002);

/// From one level of size to the next where copies grow as far as they can, and where the mix sets
/// their sizes.
const LEVEL_STEP: (f64, f64) = (0.35, 0.78);

/// A new copy is taken if it keeps this share of its level's size.
const LEAST_KEPT: f64 = 0.5;

/// Rounds of searching: for the largest copies, for each later level, and while cooling. A pair
/// of numbers is the full effort and the light one.
const FIRST_ROUNDS: [usize; 2] = [8, 5];
const LEVEL_ROUNDS: [usize; 2] = [3, 2];
const COOLING_ROUNDS: [usize; 2] = [6, 4];

/// Sweeps of relaxation before and after each search.
const SWEEPS: [usize; 2] = [6, 4];

/// Copies are put in again and again while that adds more than one in so many.
const WORTH_REPEATING: usize = 10;

/// In a mix, the levels above the last take up this share of the room.
const PLANNED_SHARE: f64 = 0.97;

/// Once all levels are in, a copy may outgrow its planned size by this factor, to close gaps.
const LEEWAY: f64 = 1.12;

/// The share of the work that is done when the cooling begins.
const HOT_SHARE: f64 = 0.65;

/// Where copies grow as far as they can, those in the gaps make their number at least this factor
/// times this power of the ratio of the capacities at the smallest and the largest size.
///
/// This and the next were found by trial on fills of up to 3,000 discs, squares, rings, crosses and
/// leaves. The estimate stayed below the true count, except for 8 squares that tiled their container
/// and for thin open rings, which pack poorly. For those it was about twice the count.
const GAP_FILLING: (f64, f64) = (0.14, 0.65);

/// A fill has at least this share of the copies that are expected.
const LEAST_OF_EXPECTED: f64 = 0.7;

/// Lets all copies give way, look for a better place, and give way again.
pub fn improve(packer: &mut Packer, objective: Objective) -> Result<()> {
    let sweeps = packer.constraints.effort(SWEEPS);
    packer.relax(objective, sweeps)?;
    packer.relocate(objective, |_| true)?;
    packer.relax(objective, sweeps)
}

/// Puts in copies until there are as many as `insertion` allows, or hardly any more fit.
pub fn insert_repeatedly(
    packer: &mut Packer,
    objective: Objective,
    insertion: &mut Insertion,
) -> Result<()> {
    while insertion.most_copies > 0 {
        let added = packer.insert(objective, *insertion)?;
        insertion.most_copies -= added;
        if added * WORTH_REPEATING <= packer.layout.copies().len() {
            break;
        }
    }
    Ok(())
}

/// The share of the room that the copies take up once a `share` of the levels is in.
fn planned(mix: SizeMix, share: f64) -> Option<f64> {
    match mix {
        SizeMix::Large => None,
        SizeMix::Even => Some(PLANNED_SHARE * share * (2.0 - share).sqrt()),
        SizeMix::Small => Some(PLANNED_SHARE * share * share.sqrt()),
    }
}

/// How many steps lead from the largest size down to the smallest.
fn level_count(constraints: &Constraints, mix: SizeMix) -> usize {
    let step = if mix == SizeMix::Large { LEVEL_STEP.0 } else { LEVEL_STEP.1 };
    (libm::log(constraints.smallest / constraints.largest) / libm::log(step)).ceil().max(1.0)
        as usize
}

/// The size that the copies of a `level` start with.
fn level_size(constraints: &Constraints, level: usize, levels: usize) -> f64 {
    between((constraints.largest, constraints.smallest), level.min(levels) as f64 / levels as f64)
        .max(constraints.smallest)
}

/// A low estimate of the number of copies, by which a fill is refused before any work is done.
pub fn fewest_copies(constraints: &Constraints, mix: SizeMix) -> f64 {
    let (levels, of_largest) =
        (level_count(constraints, mix), constraints.safe_capacity(constraints.largest));
    let ratio = constraints.safe_capacity(constraints.smallest) / of_largest;
    let with_gaps_filled = of_largest * GAP_FILLING.0 * libm::pow(ratio, GAP_FILLING.1);
    // Hollow motifs take up more than the plan counts on, and leave nothing for its last levels.
    let excess = constraints.capacity(constraints.largest) / of_largest;
    let taken =
        |level: usize| Some((excess * planned(mix, level as f64 / levels as f64)?).min(1.0));
    let of_level = |level: usize| {
        let [size, next] = [level, level + 1].map(|k| level_size(constraints, k, levels));
        Some((taken(level + 1)? - taken(level)?) * constraints.safe_capacity(size.midpoint(next)))
    };
    let as_planned: f64 = (0..levels).filter_map(of_level).sum();
    LEAST_OF_EXPECTED * of_largest.max(with_gaps_filled).max(as_planned)
}

pub fn pack(packer: &mut Packer, mix: SizeMix) -> Result<()> {
    let (constraints, hot) = (packer.constraints, Objective::rough(PRESSURE.0, 0.0));
    let [first_rounds, level_rounds, cooling_rounds] =
        [FIRST_ROUNDS, LEVEL_ROUNDS, COOLING_ROUNDS].map(|own| constraints.effort(own));
    let levels = level_count(constraints, mix);
    let size_at = |level: usize| level_size(constraints, level, levels);
    // The smallest copies are for what is left, and may grow into it.
    let filler_ceiling =
        if mix == SizeMix::Large { constraints.largest } else { size_at(levels / 2) };
    let mut insertion = Insertion {
        ceilings: (filler_ceiling, filler_ceiling),
        ..Insertion::of(constraints.largest, MOST_ENERGY.0)
    };
    for level in 0..=levels {
        packer.report(HOT_SHARE * level as f64 / (levels + 1) as f64);
        (insertion.size, insertion.least_size) = (size_at(level), LEAST_KEPT * size_at(level));
        let (mut own, mut rounds) =
            (insertion, if level == 0 { first_rounds } else { level_rounds });
        if let Some(wanted) =
            planned(mix, (level + 1) as f64 / levels as f64).filter(|_| level < levels)
        {
            let taken: f64 = packer
                .layout
                .copies()
                .iter()
                .map(|copy| 1.0 / constraints.capacity(copy.size / copy.variant.scale))
                .sum();
            own.ceilings = (size_at(level + 1), own.size);
            let places = constraints.capacity(own.ceilings.0.midpoint(own.size));
            own.most_copies = ((wanted - taken) * places).ceil() as usize;
            // While there is much room, there is nothing to search for.
            rounds = (wanted * level_rounds as f64) as usize;
            insert_repeatedly(packer, hot, &mut own)?;
            packer.relax(hot, constraints.effort(SWEEPS))?;
        }
        for _ in 0..rounds {
            insert_repeatedly(packer, hot, &mut own)?;
            improve(packer, hot)?;
        }
    }
    packer.change(|copy| {
        let ceiling = (LEEWAY * copy.ceiling).min(constraints.largest * copy.variant.scale);
        copy.sized(copy.size, [copy.floor, ceiling])
    });
    insertion.most_energy = MOST_ENERGY.1;
    for round in 1..=cooling_rounds {
        let share = round as f64 / cooling_rounds as f64;
        packer.report(HOT_SHARE + (1.0 - HOT_SHARE) * (round - 1) as f64 / cooling_rounds as f64);
        let objective = Objective::rough(between(PRESSURE, share), 0.0);
        packer.insert(objective, insertion)?;
        improve(packer, objective)?;
    }
    Ok(())
}
