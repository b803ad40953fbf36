//! Poses and their edits, and the mesher and solver that the benchmarks time alone.

use std::collections::HashSet;
use std::sync::Arc;

use kurbo::{Affine, Point};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::convert::{self, Array, Points, rectangle};
use super::reading::{Region, Scene};
use super::runtime::run;
use crate::Mesh;
use crate::warp::{self, Domain, Edit, Pin, Planner, arap};

#[pyclass(frozen, module = "sample_spheres._core")]
pub struct Field(Arc<warp::Field>);

/// An edit as its name and its keyword arguments.
fn describe(py: Python<'_>, edit: Edit) -> PyResult<(&'static str, Bound<'_, PyDict>)> {
    let fields = PyDict::new(py);
    macro_rules! named {
        ($name:literal, $($field:ident = $value:expr),+) => {{
            $(fields.set_item(stringify!($field), $value)?;)+
            $name
        }};
    }
    let six = Affine::as_coeffs;
    let name = match edit {
        Edit::Move { transform, motion } => {
            named!("move", transform = six(transform), motion = six(motion))
        }
        Edit::Bend { data, same_nodes, unfill, servers, bounds, drift } => {
            named!(
                "bend",
                data = data,
                same_nodes = same_nodes,
                unfill = unfill,
                servers = servers,
                bounds = rectangle(bounds),
                drift = six(drift)
            )
        }
        Edit::Unlink { transform, target } => {
            named!("unlink", transform = six(transform), target = target)
        }
        Edit::Unnest { transform, content, window, size } => {
            named!(
                "unnest",
                transform = six(transform),
                content = six(content),
                window = window.map(rectangle),
                size = [size.width, size.height]
            )
        }
        Edit::Outline { transform } => named!("outline", transform = six(transform)),
        Edit::Own { property, definition, transform, region } => {
            named!(
                "own",
                name = property,
                definition = definition,
                transform = six(transform),
                region = region.map(rectangle)
            )
        }
    };
    Ok((name, fields))
}

type Described<'py> = (usize, (&'static str, Bound<'py, PyDict>));

#[pymethods]
impl Field {
    #[new]
    fn new(
        py: Python<'_>,
        region: &Region,
        names: Vec<String>,
        rest: Points,
        now: Points,
    ) -> PyResult<Self> {
        let places = convert::points(&rest).into_iter().zip(convert::points(&now));
        let pins: Vec<_> = names
            .into_iter()
            .zip(places)
            .map(|(name, (rest, now))| Pin { name, rest, now })
            .collect();
        let region = Arc::clone(&region.0);
        run(py, move |cancel| warp::pose(&region, &pins, cancel)).map(|field| Self(field.into()))
    }

    fn map<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Array<'py>> {
        let (field, points) = (Arc::clone(&self.0), convert::points(&points));
        let images: Vec<_> = run(py, move |_| Ok(points.iter().map(|&p| field.map(p)).collect()))?;
        Ok(convert::array(py, &images))
    }

    fn unmap(&self, x: f64, y: f64) -> (f64, f64) {
        self.0.unmap(Point::new(x, y)).into()
    }

    fn map_path(&self, py: Python<'_>, data: String, placement: [f64; 6]) -> PyResult<String> {
        let field = Arc::clone(&self.0);
        run(py, move |_| Ok(field.map_path(&data, Affine::new(placement))))
    }

    fn plan<'py>(
        &self,
        py: Python<'py>,
        scene: &Scene,
        elements: Vec<usize>,
        fixed: HashSet<usize>,
        private: HashSet<usize>,
    ) -> PyResult<Vec<Described<'py>>> {
        let (field, scene) = (Arc::clone(&self.0), Arc::clone(&scene.0));
        let edits = run(py, move |cancel| {
            Planner { scene: &scene, field: &field, fixed: &fixed, private: &private, cancel }
                .plan(&elements)
        })?;
        edits.into_iter().map(|(element, edit)| Ok((element, describe(py, edit)?))).collect()
    }
}

#[pyfunction]
pub fn landmarks_of_path<'py>(py: Python<'py>, data: &str) -> Array<'py> {
    convert::array(py, &warp::landmarks_of_path(data))
}

#[pyfunction]
pub fn mesh<'py>(
    py: Python<'py>,
    region: &Region,
    pins: Points,
) -> PyResult<(Array<'py>, Array<'py, i64>, Vec<usize>)> {
    let (region, frame) = (Arc::clone(&region.0), region.0.frame());
    let pins: Vec<_> = convert::points(&pins).into_iter().map(|p| frame.to_unit(p)).collect();
    let Domain { mesh, pins } = run(py, move |cancel| Domain::new(&region, &pins, cancel))?;
    let points: Vec<_> = mesh.points.iter().map(|&p| frame.to_user(p)).collect();
    let triangles = mesh.triangles.iter().map(|triangle| triangle.map(|v| v as i64));
    Ok((convert::array(py, &points), convert::table(py, triangles), pins))
}

#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    points: Points,
    triangles: PyReadonlyArray2<i64>,
    held: Vec<usize>,
    targets: Points,
    steps: usize,
) -> PyResult<Array<'py>> {
    let triangles = triangles
        .as_array()
        .rows()
        .into_iter()
        .map(|row| [0, 1, 2].map(|i| row[i] as usize))
        .collect();
    let (mesh, targets) =
        (Mesh { points: convert::points(&points), triangles }, convert::points(&targets));
    let positions = run(py, move |cancel| {
        let (mut positions, mut free) = (mesh.points.clone(), vec![true; mesh.points.len()]);
        for (vertex, target) in held.into_iter().zip(targets) {
            (positions[vertex], free[vertex]) = (target, false);
        }
        let stiffness = vec![1.0; mesh.triangles.len()];
        let problem =
            arap::Problem { mesh: &mesh, stiffness: &stiffness, free: &free, springs: &[] };
        problem.solve(&mesh.points, &mut positions, steps, cancel)?;
        Ok(positions)
    })?;
    Ok(convert::array(py, &positions))
}
