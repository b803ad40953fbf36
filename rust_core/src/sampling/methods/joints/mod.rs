//! `joints`: the fewest circles whose tapered capsules stand for the region.
//!
//! The `body` is the region without specks and small holes. Its axis is cut back to the `limbs`,
//! which fall into `chains` between ends and branches, and each chain gets joints at its `bends`.
//! That makes a `rig`. Under a symmetry only one `wedge` of it is kept. Last, it is brought to the
//! `count` that was asked for, and `refine` fits its capsules to the outline.

mod bends;
mod body;
mod chains;
mod count;
mod limbs;
mod refine;
mod rig;
mod wedge;

use crate::geometry::{Axis, Region};
use crate::sampling::fit::Fit;
use crate::sampling::measures::Measures;
use crate::sampling::options::Options;
use crate::sampling::placement::Placement;
use crate::sampling::symmetry::Symmetry;
use crate::{Cancel, Error, Result, limits};

/// The factor of the scale axis. It drops only the branches into the bluntest corners.
const AXIS_SCALE: f64 = 1.05;

/// The joints that the options ask for, pinned at their centres and joined by their bones.
///
/// `found` is the region's symmetry. The joints have less if the count does not suit all of it, or
/// if a limb has no twin.
pub fn place(
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<Placement> {
    let body = body::of(region, options.detail)?;
    let axis = Axis::new(&body, AXIS_SCALE, cancel)?;
    let least = options.count.or(options.min_count).unwrap_or(1);
    let most = options.count.or(options.max_count).unwrap_or(limits::CIRCLES);
    let allowed = least..=most.max(least);
    let plain = count::rig_near(&axis, options.detail, &allowed, cancel)?;

    for symmetry in found.fallbacks() {
        cancel.check()?;
        let Some(mut rig) = wedge::fold(&plain, &symmetry) else { continue };
        if !count::reach(&mut rig, &symmetry, &allowed) {
            continue;
        }
        // Without symmetry, a joint that finds no place inside is put on the outline, which will do.
        if !rig.settle(region, &symmetry) && symmetry.mirrors().next().is_some() {
            continue;
        }
        refine::fit_to_outline(&mut rig, region, &body, &symmetry);
        return measured(&rig.unfolded(&symmetry), region, symmetry);
    }
    Err(Error::Input("the shape is too thin to hold a joint; use the sec or tight method".into()))
}

/// Scores a rig that has all its images.
fn measured(rig: &rig::Rig, region: &Region, symmetry: Symmetry) -> Result<Placement> {
    let circles: Vec<_> = rig.joints.iter().map(|joint| joint.circle).collect();
    let capsules: Vec<_> = rig.pieces().into_iter().map(|ends| rig.capsule(ends)).collect();
    Ok(Placement {
        symmetry,
        pins: circles.iter().map(|circle| circle.center).collect(),
        skeleton: rig.bones.clone(),
        fit: Fit::of_capsules(region, &capsules)?,
        measures: Measures::new(region, &circles),
        circles,
        trials: Vec::new(),
        axis: None,
    })
}
