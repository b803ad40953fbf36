//! From a region to circles, pins and a graph.
//!
//! [`sample`] first looks for the region's `symmetry`. One of the `methods` then places circles
//! that have it; for a cover, `count` decides how many. Each circle gets one of the `pins` and the
//! `graph` joins them, which for a cover is the work of `connect`. Last, `fit` and `measures` say
//! how good the result is.
//!
//! All lengths here are in the unit frame, where the region has size 1, unless they are said to
//! be in user units. "The paper" is Wei et al. 2020.

mod capsule;
mod connect;
mod count;
mod fit;
mod graph;
mod measures;
mod methods;
mod options;
mod partition;
mod pins;
mod raw_sample;
mod symmetry;

use kurbo::{Circle, Line, Point};

pub(crate) use capsule::Capsule;
pub use count::Trial;
pub use fit::Fit;
pub(crate) use graph::complete as complete_graph;
pub use measures::Measures;
pub use options::{Graph, Method, Options};

use crate::geometry::{Axis, Region};
use crate::{Cancel, Result};
use methods::job::CoverMethod;
use methods::sec::Sec;
use methods::tight::Tight;
use methods::{joints, mat};
use raw_sample::RawSample;
use symmetry::{Symmetry, detect};

/// Circles that stand for a region, in user units.
#[derive(Debug, Clone)]
pub struct Sample {
    /// Largest first.
    pub circles: Vec<Circle>,
    /// One for each circle, on the region.
    pub pins: Vec<Point>,
    /// Sorted pairs of circles, the lower index first.
    pub edges: Vec<(usize, usize)>,
    /// The paper's four measures.
    pub measures: Measures,
    /// How well the circles match the region.
    pub fit: Fit,
    /// The counts that the automatic count weighed, in rising order.
    pub trials: Vec<Trial>,
    /// The mirror lines that the result is symmetric about.
    pub mirrors: Vec<Line>,
    /// The branches of the scale axis, if they were asked for.
    pub axis: Vec<Vec<Point>>,
}

/// Samples a region with circles. The options must be in their documented ranges.
pub fn sample(region: &Region, options: &Options, cancel: &Cancel) -> Result<Sample> {
    let found = if options.symmetric { detect::symmetry(region) } else { Symmetry::none() };
    let raw = match options.method {
        Method::Sec => cover(&Sec, region, &found, options, cancel)?,
        Method::Tight => cover(&Tight, region, &found, options, cancel)?,
        Method::Mat => inscribe(region, &found, options, cancel)?,
        Method::Joints => joints::place(region, &found, options, cancel)?,
    };
    cancel.check()?;
    finish(raw, region, options, cancel)
}

/// The lines that a region is symmetric about, in user units.
pub fn mirrors(region: &Region) -> Vec<Line> {
    let to_user = region.frame.unit_from_user().inverse();
    detect::symmetry(region).mirrors().map(|line| to_user * line).collect()
}

/// The sample that some joints and bones make of a region. They are in user units.
pub fn of_skeleton(
    region: &Region,
    (joints, bones): (&[Circle], &[(usize, usize)]),
    options: &Options,
    cancel: &Cancel,
) -> Result<Sample> {
    let frame = region.frame;
    let to_unit = |one: &Circle| Circle::new(frame.to_unit(one.center), one.radius / frame.size);
    let circles = Vec::from_iter(joints.iter().map(to_unit));
    let capsule = |&(a, b): &(usize, usize)| Capsule { from: circles[a], to: circles[b] };
    let raw = RawSample {
        symmetry: Symmetry::none(),
        pins: circles.iter().map(|circle| circle.center).collect(),
        skeleton: bones.to_vec(),
        fit: Fit::of_capsules(region, &Vec::from_iter(bones.iter().map(capsule)))?,
        measures: Measures::new(region, &circles),
        circles,
        trials: Vec::new(),
        axis: None,
    };
    finish(raw, region, options, cancel)
}

/// Covers the region with circles, and joins those that are neighbours on the artwork.
fn cover(
    method: &dyn CoverMethod,
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<RawSample> {
    let (symmetry, layout, trials) = count::choose(method, region, found, options, cancel)?;
    let circles = symmetry.circles(&layout);
    let raw = RawSample::new(region, symmetry, circles, |symmetry, circles| {
        connect::pins_and_skeleton(region, symmetry, &layout, circles)
    });
    Ok(RawSample { trials, ..raw })
}

/// Puts balls inside the region, pins them at their centres, and joins them along the axis.
fn inscribe(
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<RawSample> {
    let axis = Axis::new(region, options.axis_scale, cancel)?;
    let (symmetry, balls) = mat::balls(region, &axis, found, options, cancel)?;
    let raw = RawSample::new(region, symmetry, balls, |symmetry, balls| {
        let pins = balls.iter().map(|ball| ball.center).collect();
        (pins, graph::symmetrised(graph::along_axis(&axis, balls), balls, symmetry))
    });
    Ok(RawSample { axis: Some(axis), ..raw })
}

/// Adds the graph and the axis that were asked for, sorts the circles, and leaves the unit frame.
fn finish(raw: RawSample, region: &Region, options: &Options, cancel: &Cancel) -> Result<Sample> {
    let RawSample { symmetry, circles, pins, skeleton, fit, measures, trials, axis } = raw;
    let edges = match options.graph {
        Graph::Skeleton => skeleton,
        Graph::Complete => graph::complete(circles.len())?,
        Graph::None => Vec::new(),
    };
    let branches = match (options.axis, axis) {
        (false, _) => Vec::new(),
        (true, Some(axis)) => axis.branches(),
        (true, None) => Axis::new(region, options.axis_scale, cancel)?.branches(),
    };

    // The largest circle comes first, so the edges must be numbered afresh.
    let mut order: Vec<usize> = (0..circles.len()).collect();
    order.sort_by(|&a, &b| circles[b].radius.total_cmp(&circles[a].radius));
    let mut new_index = vec![0; order.len()];
    for (new, &old) in order.iter().enumerate() {
        new_index[old] = new;
    }

    let frame = region.frame;
    let line_to_user = |line: Line| Line::new(frame.to_user(line.p0), frame.to_user(line.p1));
    let chain_to_user = |chain: Vec<Point>| chain.into_iter().map(|p| frame.to_user(p)).collect();
    Ok(Sample {
        circles: order.iter().map(|&i| frame.circle_to_user(circles[i])).collect(),
        pins: order.iter().map(|&i| frame.to_user(pins[i])).collect(),
        edges: graph::sorted(edges.into_iter().map(|(a, b)| (new_index[a], new_index[b]))),
        measures,
        fit,
        trials,
        mirrors: symmetry.mirrors().map(line_to_user).collect(),
        axis: branches.into_iter().map(chain_to_user).collect(),
    })
}
