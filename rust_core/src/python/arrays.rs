//! What the library offers on NumPy arrays alone, where a copy would cost more than the work, and
//! the building blocks that the benchmarks time alone. No job on a document uses these.

use std::sync::Arc;

use kurbo::Point;
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use super::runtime::run;
use crate::api::wire::Shape;
use crate::geometry::{self, Axis, Mesh, Region};
use crate::warp::{self, Domain, arap, deformer};
use crate::{Error, Result};

type Array<'py, T = f64> = Bound<'py, PyArray2<T>>;

/// An `(n, 2)` array. The Python side checks its shape.
type Points<'py> = PyReadonlyArray2<'py, f64>;

fn points(array: &Points) -> Vec<Point> {
    match array.as_array().as_slice() {
        Some(flat) => flat.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect(),
        None => array.as_array().rows().into_iter().map(|row| Point::new(row[0], row[1])).collect(),
    }
}

fn table<T: Element, const N: usize>(
    py: Python<'_>,
    rows: impl IntoIterator<Item = [T; N]>,
) -> Array<'_, T> {
    let flat: Vec<T> = rows.into_iter().flatten().collect();
    Array2::from_shape_vec((flat.len() / N, N), flat).expect("whole rows").into_pyarray(py)
}

fn array(py: Python<'_>, points: impl IntoIterator<Item = Point>) -> Array<'_> {
    table(py, points.into_iter().map(|p| [p.x, p.y]))
}

/// The region of a [`Shape`] in JSON.
fn region(shape: &str) -> Result<Region> {
    let shape: Shape = serde_json::from_str(shape).map_err(|e| Error::Internal(e.to_string()))?;
    Ok(shape.region())
}

#[pyclass(frozen, module = "sample_spheres._core")]
struct Field(Arc<warp::Field>);

#[pymethods]
impl Field {
    #[new]
    fn new(py: Python<'_>, shape: String, rest: Points, now: Points) -> PyResult<Self> {
        let pins: Vec<_> = points(&rest).into_iter().zip(points(&now)).collect();
        run(py, move |cancel| deformer::warp(region(&shape)?, &pins, cancel))
            .map(|f| Self(f.into()))
    }

    fn map<'py>(&self, py: Python<'py>, places: Points) -> PyResult<Array<'py>> {
        let (field, places) = (Arc::clone(&self.0), points(&places));
        let images: Vec<_> = run(py, move |_| Ok(places.iter().map(|&p| field.map(p)).collect()))?;
        Ok(array(py, images))
    }
}

#[pyfunction]
fn smallest_enclosing_circle(py: Python<'_>, places: Points) -> Option<(f64, f64, f64)> {
    let places = points(&places);
    let circle = py.detach(|| geometry::smallest_enclosing_circle(&places))?;
    Some((circle.center.x, circle.center.y, circle.radius))
}

#[pyfunction]
fn medial_axis(py: Python<'_>, shape: String, scale: f64) -> PyResult<(Array<'_>, Array<'_, i64>)> {
    let (axis, frame) = run(py, move |cancel| {
        let region = region(&shape)?;
        Ok((Axis::new(&region, scale, cancel)?, region.frame))
    })?;
    let balls = axis.balls.iter().map(|&ball| frame.circle_to_user(ball));
    let links = axis.edges().map(|(a, b)| [a as i64, b as i64]);
    Ok((table(py, balls.map(|c| [c.center.x, c.center.y, c.radius])), table(py, links)))
}

#[pyfunction]
fn mesh<'py>(
    py: Python<'py>,
    shape: &str,
    pins: Points,
) -> PyResult<(Array<'py>, Array<'py, i64>, Vec<usize>)> {
    let region = region(shape)?;
    let frame = region.frame;
    let pins: Vec<_> = points(&pins).into_iter().map(|p| frame.to_unit(p)).collect();
    let Domain { mesh, pins, .. } = run(py, move |cancel| Domain::new(&region, &pins, cancel))?;
    let triangles = mesh.triangles.iter().map(|triangle| triangle.map(|v| v as i64));
    Ok((array(py, mesh.points.iter().map(|&p| frame.to_user(p))), table(py, triangles), pins))
}

#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    vertices: Points,
    triangles: PyReadonlyArray2<i64>,
    held: Vec<usize>,
    targets: Points,
    steps: usize,
) -> PyResult<Array<'py>> {
    let rows = triangles.as_array();
    let triangles = rows.rows().into_iter().map(|row| [0, 1, 2].map(|i| row[i] as usize)).collect();
    let (mesh, targets) = (Mesh { points: points(&vertices), triangles }, points(&targets));
    let positions = run(py, move |cancel| {
        let (mut positions, mut free) = (mesh.points.clone(), vec![true; mesh.points.len()]);
        for (vertex, target) in held.into_iter().zip(targets) {
            (positions[vertex], free[vertex]) = (target, false);
        }
        let stiffness = vec![1.0; mesh.triangles.len()];
        let solver = arap::Solver::new(&mesh, &stiffness, &free, Vec::new())?;
        solver.solve(&mesh.points, &[], &mut positions, steps, cancel)?;
        Ok(positions)
    })?;
    Ok(array(py, positions))
}

pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Field>()?;
    module.add_function(wrap_pyfunction!(smallest_enclosing_circle, module)?)?;
    module.add_function(wrap_pyfunction!(medial_axis, module)?)?;
    module.add_function(wrap_pyfunction!(mesh, module)?)?;
    module.add_function(wrap_pyfunction!(solve, module)?)
}
