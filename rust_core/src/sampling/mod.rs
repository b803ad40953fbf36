//! From a region to circles, pins and a graph.

mod count;
mod fit;
mod graph;
mod measures;
mod methods;
mod options;
mod pins;
mod symmetry;
mod territory;

use kurbo::{Circle, Line, Point};

pub use count::Trial;
pub use fit::Fit;
pub use measures::Measures;
pub use options::{CountRule, Graph, Method, Options};

use crate::{Axis, Cancel, Region, Result};
use methods::mat;
use symmetry::{Symmetry, detect};
use territory::Territories;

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
    let wants_axis = options.axis || options.method == Method::Mat;
    let axis =
        if wants_axis { Axis::new(region, options.axis_scale, cancel)? } else { Axis::default() };
    let (symmetry, circles, layout, trials);
    if options.method == Method::Mat {
        (symmetry, circles) = mat::balls(region, &axis, found, options, cancel)?;
        (layout, trials) = Default::default();
    } else {
        (symmetry, layout, trials) = count::choose(region, &found, options, cancel)?;
        circles = symmetry.circles(&layout);
    }
    let rig = || {
        if options.method == Method::Mat {
            return (
                circles.iter().map(|ball| ball.center).collect(),
                graph::along_axis(&axis, &circles),
            );
        }
        let territories = Territories::new(region, &circles);
        let pins = pins::place(region, &symmetry, &layout, &territories);
        let skeleton = graph::between_touching(region, &circles, &pins, &territories);
        (pins, skeleton)
    };
    let scores = || (Fit::new(region, &circles), Measures::new(region, &circles));
    let ((pins, skeleton), (fit, measures)) = rayon::join(rig, scores);
    cancel.check()?;
    let edges = match options.graph {
        Graph::Skeleton => graph::symmetrised(skeleton, &circles, &symmetry),
        Graph::Complete => graph::complete(circles.len())?,
        Graph::None => Vec::new(),
    };

    let mut order: Vec<usize> = (0..circles.len()).collect();
    order.sort_by(|&a, &b| circles[b].radius.total_cmp(&circles[a].radius));
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(new, &old)| place[old] = new);
    let frame = region.frame;
    let to_user = |points: Vec<Point>| points.into_iter().map(|p| frame.to_user(p)).collect();
    Ok(Sample {
        circles: order.iter().map(|&i| frame.circle_to_user(circles[i])).collect(),
        pins: to_user(order.iter().map(|&i| pins[i]).collect()),
        edges: graph::sorted(edges.into_iter().map(|(a, b)| (place[a], place[b]))),
        measures,
        fit,
        trials,
        mirrors: symmetry
            .mirrors()
            .map(|l| Line::new(frame.to_user(l.p0), frame.to_user(l.p1)))
            .collect(),
        axis: if options.axis {
            axis.branches().into_iter().map(to_user).collect()
        } else {
            Vec::new()
        },
    })
}
