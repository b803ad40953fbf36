//! Circles, pins and a graph for each of several shapes.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shapes::in_order;
use super::wire::{Array, Shape};
use crate::sampling::{self, Fit, Measures, Options, Trial};
use crate::svg::lengths;
use crate::{Cancel, Result};

#[derive(Deserialize)]
pub struct Sample {
    shapes: Vec<Shape>,
    options: Options,
    /// As the user typed it. It depends on each shape's size and units.
    min_radius: Option<String>,
}

/// A [`sampling::Sample`] as it travels.
#[derive(Serialize)]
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

impl Sample {
    pub fn run(self, cancel: &Cancel) -> Result<Vec<Sampled>> {
        in_order(self.shapes.par_iter().map(|shape| self.one(shape, cancel)))
    }

    fn one(&self, shape: &Shape, cancel: &Cancel) -> Result<Sampled> {
        let length = |text| lengths::typed_length(text, shape.size, shape.pixels_per_unit);
        let options =
            Options { min_radius: self.min_radius.as_deref().and_then(length), ..self.options };
        let found = sampling::sample(&shape.region(), &options, cancel)?;
        Ok(Sampled {
            circles: Array::of_circles(&found.circles),
            pins: Array::of_points(found.pins),
            edges: found.edges,
            measures: found.measures,
            fit: found.fit,
            trials: found.trials,
            mirrors: Array::of_points(found.mirrors.iter().flat_map(|line| [line.p0, line.p1])),
            axis: found.axis.into_iter().map(Array::of_points).collect(),
        })
    }
}
