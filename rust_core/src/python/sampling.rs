//! Sampling, and the two building blocks that the benchmarks time alone.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::convert::{self, Array, Points};
use super::reading::Region;
use super::runtime::run;
use crate::sampling::{CountRule, Graph, Method, Options};
use crate::{Axis, Error};

fn choice<T: Copy>(options: &Bound<'_, PyAny>, name: &str, table: &[(&str, T)]) -> PyResult<T> {
    let value: String = options.getattr(name)?.extract()?;
    let found = table.iter().find(|entry| entry.0 == value).map(|entry| entry.1);
    Ok(found.ok_or_else(|| Error::Option(format!("{name} cannot be {value:?}")))?)
}

/// Reads a checked `SampleOptions`, whose minimum radius has been resolved apart.
fn read_options(options: &Bound<'_, PyAny>, min_radius: Option<f64>) -> PyResult<Options> {
    let number = |name| options.getattr(name)?.extract::<f64>();
    let count = |name| options.getattr(name)?.extract::<Option<usize>>();
    let rules =
        [("balanced", CountRule::Balanced), ("paper", CountRule::Paper), ("area", CountRule::Area)];
    let graphs =
        [("skeleton", Graph::Skeleton), ("complete", Graph::Complete), ("none", Graph::None)];
    Ok(Options {
        method: choice(
            options,
            "method",
            &[("sec", Method::Sec), ("mat", Method::Mat), ("tight", Method::Tight)],
        )?,
        count: count("count")?,
        min_count: count("min_count")?,
        max_count: count("max_count")?,
        min_radius,
        max_spill: options.getattr("max_spill")?.extract()?,
        count_rule: choice(options, "count_rule", &rules)?,
        weights: [
            number("weight_overlap")?,
            number("weight_exterior")?,
            number("weight_adjacency")?,
            number("weight_asymmetry")?,
        ]
        .into(),
        spacing: number("spacing")?,
        axis_scale: number("axis_scale")?,
        graph: choice(options, "graph", &graphs)?,
        symmetric: choice(options, "symmetry", &[("auto", true), ("off", false)])?,
        axis: options.getattr("axis")?.extract()?,
    })
}

#[pyfunction]
pub fn sample<'py>(
    region: &Region,
    options: &Bound<'py, PyAny>,
    min_radius: Option<f64>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, region, options) =
        (options.py(), Arc::clone(&region.0), read_options(options, min_radius)?);
    let found = run(py, move |cancel| crate::sample(&region, &options, cancel))?;
    let circles = found.circles.iter().map(|c| [c.center.x, c.center.y, c.radius]);
    let result = PyDict::new(py);
    result.set_item("circles", convert::table(py, circles))?;
    result.set_item("pins", convert::array(py, &found.pins))?;
    result.set_item(
        "edges",
        convert::table(py, found.edges.iter().map(|e| [e.0 as i64, e.1 as i64])),
    )?;
    result.set_item("measures", found.measures.to_array())?;
    result.set_item("fit", [found.fit.covered, found.fit.spill, found.fit.protrusion])?;
    result.set_item("costs", found.trials.iter().map(|t| (t.count, t.cost)).collect::<Vec<_>>())?;
    result.set_item(
        "mirrors",
        convert::table(py, found.mirrors.iter().map(|l| [l.p0.x, l.p0.y, l.p1.x, l.p1.y])),
    )?;
    result.set_item(
        "axis",
        found.axis.iter().map(|branch| convert::array(py, branch)).collect::<Vec<_>>(),
    )?;
    Ok(result)
}

#[pyfunction]
pub fn medial_axis<'py>(
    py: Python<'py>,
    region: &Region,
    scale: f64,
) -> PyResult<(Array<'py>, Array<'py, i64>)> {
    let (region, frame) = (Arc::clone(&region.0), region.0.frame());
    let axis = run(py, move |cancel| Axis::new(&region, scale, cancel))?;
    let balls = axis.balls.iter().map(|&ball| frame.circle_to_user(ball));
    let links = axis.edges().map(|(a, b)| [a as i64, b as i64]);
    Ok((
        convert::table(py, balls.map(|c| [c.center.x, c.center.y, c.radius])),
        convert::table(py, links),
    ))
}

#[pyfunction]
pub fn smallest_enclosing_circle(py: Python<'_>, points: Points) -> Option<(f64, f64, f64)> {
    let points = convert::points(&points);
    py.detach(|| crate::smallest_enclosing_circle(&points))
        .map(|c| (c.center.x, c.center.y, c.radius))
}
