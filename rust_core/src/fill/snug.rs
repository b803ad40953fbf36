//! Copies that only just fit. The schedules need a little room to work in, so here copies are put
//! in one by one, and pressed into place.

use super::constraints::Constraints;
use super::layout::Copy;
use super::overlap::{Objective, Surrogate};
use super::setup::Setup;
use super::sizes::Sizes;
use super::variant::POLISH_TOLERANCE;
use crate::Result;
use crate::geometry::least_by;

/// They are tested at this share of their size, since two outlines that touch cannot be told from
/// two that cross.
const TOUCHING: f64 = 0.999;

/// How often all copies are woken, and the steps that they may then take. The last digits count.
const PRESSES: (usize, usize) = (30, 3);

/// The fill is done when so many tries in a row have failed.
const FAILURES: usize = 40;

/// Copies of the smallest of some `sizes`.
pub fn pack<'a>(setup: &Setup<'a>, sizes: Sizes) -> Result<(Constraints<'a>, Vec<Copy<'a>>)> {
    let (size, exact) = (sizes.smallest, Sizes { largest: sizes.smallest, ..sizes.exact() });
    // The polish keeps its tolerance clear around each copy, and here there is no room for that.
    let (gap, margin) =
        (exact.gap - 2.0 * POLISH_TOLERANCE * size, exact.margin - POLISH_TOLERANCE * size);
    let (closer, constraints) =
        (setup.constraints(Sizes { gap, margin, ..exact })?, setup.constraints(exact)?);
    let at =
        |share: f64| move |copy: Copy<'a>| copy.sized(0.0, [share * size * copy.variant.scale; 2]);
    let pressed = Objective { surrogate: Surrogate::Corners, pressure: 0.0, slack: 0.0 };
    let (mut copies, mut failures, mut random) = (Vec::new(), 0, None);
    while failures < FAILURES {
        let mut packer = setup.packer(&closer, copies.clone(), [1.0; 2]);
        packer.random = random.take().unwrap_or(packer.random);
        let surpluses = constraints.surpluses(packer.layout.counts());
        let motif = least_by(0..surpluses.len(), |&motif| surpluses[motif]).unwrap_or(0);
        failures += 1;
        if let Some((_, copy)) = packer.best_place(motif, size, Objective::rough(0.0, 0.0))? {
            packer.layout.add(copy);
            (0..PRESSES.0).try_for_each(|_| packer.relax(pressed, PRESSES.1))?;
            packer.constraints = &constraints;
            packer.change(at(TOUCHING));
            if packer.suspects().is_empty() {
                (copies, failures) =
                    (packer.layout.copies().iter().copied().map(at(1.0)).collect(), 0);
            }
        }
        random = Some(packer.random);
    }
    Ok((constraints, copies))
}
