//! Letting all copies give way to their neighbours, a small step at a time.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use kurbo::Vec2;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::{Copy, Layout};
use super::neighbours::Neighbours;
use super::overlap::{Objective, Overlap};
use crate::{Cancel, Result};

/// A copy that has moved less than this share of its size does not disturb its neighbours.
const AT_REST: f64 = 2e-4;

/// A step goes on by this share of the one before it, which carries pushes across the layout sooner.
const MOMENTUM: f64 = 0.5;

/// Neighbours are found anew after so many sweeps. They include those that are this share of the
/// size farther off than matters, which may come close until then.
const SWEEPS_PER_LIST: usize = 10;
const SKIN: f64 = 0.2;

/// Fewer copies than this are not worth sharing among threads for one step each.
const LEAST_PER_THREAD: usize = 6;

/// Takes `sweeps` steps with each copy, or until all are at rest.
pub fn relax<'a>(
    layout: &mut Layout<'a>,
    constraints: &Constraints,
    objective: Objective,
    sweeps: usize,
    cancel: &Cancel,
) -> Result<()> {
    let mut is_awake = vec![true; layout.copies().len()];
    let mut drifts = vec![Vec2::ZERO; is_awake.len()];
    for done in (0..sweeps).step_by(SWEEPS_PER_LIST) {
        let near = |copy: &Copy| constraints.gap + (objective.slack + SKIN) * copy.size;
        let neighbours = Neighbours::new(layout, |_| true, near);
        let (batches, mut copies) = (neighbours.batches(), layout.copies().to_vec());
        for batch in batches.iter().cycle().take(SWEEPS_PER_LIST.min(sweeps - done) * batches.len())
        {
            cancel.check()?;
            let awake: Vec<usize> = batch.iter().copied().filter(|&i| is_awake[i]).collect();
            let descend = |&i: &usize| -> Copy<'a> {
                let copy = copies[i].moved(drifts[i] * MOMENTUM);
                let others = neighbours.of(i).iter().map(|&(k, shift)| copies[k].moved(shift));
                let overlap = Overlap::of(&copy, others, constraints, objective);
                overlap.descended(&copy, constraints, objective.pressure)
            };
            let descended: Vec<_> =
                awake.par_iter().with_min_len(LEAST_PER_THREAD).map(descend).collect();
            for (i, new) in awake.into_iter().zip(descended) {
                let old = std::mem::replace(&mut copies[i], new);
                drifts[i] = new.centre - old.centre;
                let moved = drifts[i].x.abs() + drifts[i].y.abs() + (new.size - old.size).abs();
                is_awake[i] = moved / old.size + (new.angle - old.angle).abs() > AT_REST;
                if is_awake[i] {
                    neighbours.of(i).iter().for_each(|other| is_awake[other.0] = true);
                }
            }
        }
        copies.into_iter().enumerate().for_each(|(i, copy)| layout.replace(i, copy));
        if !is_awake.contains(&true) {
            break;
        }
    }
    Ok(())
}
