//! What every method hands back, before it is put in order and into user units.

use kurbo::{Circle, Point};

use super::count::Trial;
use super::fit::Fit;
use super::graph::Edges;
use super::measures::Measures;
use super::symmetry::Symmetry;
use crate::geometry::{Axis, Region};

/// Circles with their pins, their skeleton and their scores, in the unit frame.
pub struct RawSample {
    /// The symmetry that the circles have, which can be less than the region has.
    pub symmetry: Symmetry,
    pub circles: Vec<Circle>,
    /// One for each circle.
    pub pins: Vec<Point>,
    pub skeleton: Edges,
    pub fit: Fit,
    pub measures: Measures,
    /// The counts that were weighed, if the method weighed any.
    pub trials: Vec<Trial>,
    /// The scale axis, if the method computed it on its way.
    pub axis: Option<Axis>,
}

impl RawSample {
    /// Scores the circles while `connect` makes their pins and their skeleton.
    pub fn new(
        region: &Region,
        symmetry: Symmetry,
        circles: Vec<Circle>,
        connect: impl FnOnce(&Symmetry, &[Circle]) -> (Vec<Point>, Edges) + Send,
    ) -> Self {
        let ((pins, skeleton), (fit, measures)) = rayon::join(
            || connect(&symmetry, &circles),
            || (Fit::new(region, &circles), Measures::new(region, &circles)),
        );
        debug_assert_eq!(pins.len(), circles.len(), "each circle has one pin");
        debug_assert!(skeleton.iter().all(|&(a, b)| a != b && a.max(b) < circles.len()));
        Self { symmetry, circles, pins, skeleton, fit, measures, trials: Vec::new(), axis: None }
    }
}
