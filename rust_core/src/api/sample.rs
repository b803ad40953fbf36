//! Circles, pins and a graph for a shape.

use serde::{Deserialize, Serialize};

use super::wire::{Array, Shape};
use crate::sampling::{self, Fit, Measures, Options, Trial};
use crate::svg::lengths;
use crate::{Cancel, Result};

/// How to sample.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Sampling {
    options: Options,
    /// As the user typed it. It depends on each shape's size and units.
    min_radius: Option<String>,
}

impl Sampling {
    /// The options for one shape.
    pub fn options_for(&self, shape: &Shape) -> Options {
        let length = |text| lengths::typed_length(text, shape.size, shape.pixels_per_unit);
        Options { min_radius: self.min_radius.as_deref().and_then(length), ..self.options }
    }
}

/// Samples a shape without a document.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct SampleShape {
    shape: Shape,
    sampling: Sampling,
}

/// A [`sampling::Sample`] as it travels.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Sampled {
    circles: Array,
    pins: Array,
    edges: Vec<(usize, usize)>,
    measures: Measures,
    fit: Fit,
    trials: Vec<Trial>,
    /// Two points on each.
    mirrors: Array,
    axis: Vec<Array>,
}

impl SampleShape {
    pub fn run(self, cancel: &Cancel) -> Result<Sampled> {
        let options = self.sampling.options_for(&self.shape);
        Ok(sampling::sample(&self.shape.region(), &options, cancel)?.into())
    }
}

impl From<sampling::Sample> for Sampled {
    fn from(found: sampling::Sample) -> Self {
        Self {
            circles: Array::of_circles(&found.circles),
            pins: Array::of_points(found.pins),
            edges: found.edges,
            measures: found.measures,
            fit: found.fit,
            trials: found.trials,
            mirrors: Array::of_points(found.mirrors.iter().flat_map(|line| [line.p0, line.p1])),
            axis: found.axis.into_iter().map(Array::of_points).collect(),
        }
    }
}
