//! The `sample_spheres._core` module: conversion only. `_core.pyi` describes it.

mod arrays;
mod runtime;

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::api;

#[pyfunction]
#[pyo3(signature = (request, progress=None))]
fn call<'py>(
    py: Python<'py>,
    request: &[u8],
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let request = request.to_vec();
    let watch = |percent| progress.iter().try_for_each(|tell| tell.call1((percent,)).map(drop));
    let session = &runtime::of_process(py)?.session;
    let answer = move |cancel: &_| Ok(api::answer(&request, session, cancel));
    let reply = runtime::run_watched(py, answer, watch)?;
    Ok(PyBytes::new(py, &reply))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // A panic is reported as an exception. Printing it too would open a dialog in Inkscape.
    std::panic::set_hook(Box::new(|_| {}));
    module.add("__version__", api::VERSION)?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    arrays::add_to(module)
}
