//! The `sample_spheres._core` module: conversion only. `_core.pyi` describes it.

mod convert;
mod reading;
mod runtime;
mod sampling;
mod warping;

use pyo3::prelude::*;

use crate::limits;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // A panic is reported as an exception. Printing it too would open a dialog in Inkscape.
    std::panic::set_hook(Box::new(|_| {}));
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_CIRCLES", limits::CIRCLES)?;
    module.add("MAX_DEPTH", limits::DEPTH)?;
    module.add_class::<reading::Region>()?;
    module.add_class::<reading::Scene>()?;
    module.add_class::<warping::Field>()?;
    module.add_function(wrap_pyfunction!(reading::parse_transform, module)?)?;
    module.add_function(wrap_pyfunction!(sampling::sample, module)?)?;
    module.add_function(wrap_pyfunction!(sampling::medial_axis, module)?)?;
    module.add_function(wrap_pyfunction!(sampling::smallest_enclosing_circle, module)?)?;
    module.add_function(wrap_pyfunction!(warping::landmarks_of_path, module)?)?;
    module.add_function(wrap_pyfunction!(warping::mesh, module)?)?;
    module.add_function(wrap_pyfunction!(warping::solve, module)?)
}
