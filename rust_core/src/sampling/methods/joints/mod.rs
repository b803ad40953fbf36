//! `joints`: the fewest circles whose tapered capsules stand for the region.
//!
//! The `body` is the region without specks and small holes. Its axis is cut back to the `limbs`,
//! which fall into `chains` between ends and branches, and each chain gets joints at its `bends`.
//! That makes a `joint_graph`. Under a symmetry only one `wedge` of it is kept. Last, it is brought
//! to the `count` that was asked for, and `refine` fits its capsules to the outline.
//!
//! The thresholds and weights in these modules were found by trial, and not derived. They were
//! judged on silhouettes and on eight drawn figures with known joints, which are other people's
//! artwork and not in this repository. The examples are not known to have been held out.
//! `benchmarks/fit_joints.py` lists those constants, and scores other values for them.

mod bends;
mod body;
mod chains;
mod count;
mod joint_graph;
mod limbs;
mod refine;
mod wedge;

use crate::geometry::{Axis, Region};
use crate::sampling::fit::Fit;
use crate::sampling::measures::Measures;
use crate::sampling::options::Options;
use crate::sampling::raw_sample::RawSample;
use crate::sampling::symmetry::Symmetry;
use crate::{Cancel, Error, Result, limits};
use joint_graph::JointGraph;

/// The factor of the scale axis. It drops only the branches into the bluntest corners.
const AXIS_SCALE: f64 = 1.05;

/// The joints that the options ask for, pinned at their centres and joined by their bones.
///
/// `found` is the region's symmetry. The joints have less if the count does not suit all of it, or
/// if a limb has no mirror image.
pub fn place(
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<RawSample> {
    let body = body::of(region, options.detail)?;
    let axis = Axis::new(&body, AXIS_SCALE, cancel)?;
    let least = options.count.or(options.min_count).unwrap_or(1);
    let most = options.count.or(options.max_count).unwrap_or(limits::CIRCLES);
    let allowed = least..=most.max(least);
    let plain = count::graph_near(&axis, options.detail, &allowed, cancel)?;

    for symmetry in found.fallbacks() {
        cancel.check()?;
        let Some(mut graph) = wedge::fold(&plain, &symmetry) else { continue };
        if !count::reach(&mut graph, &symmetry, &allowed) {
            continue;
        }
        // Without symmetry, a joint with no place inside is put on the outline, which will do.
        if !graph.snap_to_artwork(region, &symmetry) && symmetry.mirrors().next().is_some() {
            continue;
        }
        refine::fit_to_outline(&mut graph, region, &body, &symmetry);
        return measured(&graph.unfolded(&symmetry), region, symmetry);
    }
    Err(Error::Input("the shape is too thin to hold a joint; use the sec or tight method".into()))
}

/// Scores a graph that has all its images.
fn measured(graph: &JointGraph, region: &Region, symmetry: Symmetry) -> Result<RawSample> {
    let circles: Vec<_> = graph.joints.iter().map(|joint| joint.circle).collect();
    let capsules: Vec<_> = graph.pieces().into_iter().map(|ends| graph.capsule(ends)).collect();
    Ok(RawSample {
        symmetry,
        pins: circles.iter().map(|circle| circle.center).collect(),
        skeleton: graph.bones.clone(),
        fit: Fit::of_capsules(region, &capsules)?,
        measures: Measures::new(region, &circles),
        circles,
        trials: Vec::new(),
        axis: None,
    })
}
