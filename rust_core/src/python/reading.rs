//! Scenes and regions.

use std::sync::Arc;

use kurbo::Point;
use pyo3::prelude::*;

use super::convert::{self, Array, Points};
use super::runtime::run;
use crate::{Frame, Reading};

#[pyclass(frozen, module = "sample_spheres._core")]
pub struct Region(pub Arc<crate::Region>);

#[pymethods]
impl Region {
    #[new]
    fn new(frame: [f64; 3], unit_rings: Vec<Points>) -> Self {
        let frame = Frame { centre: Point::new(frame[0], frame[1]), size: frame[2] };
        Self(Arc::new(crate::Region::from_parts(
            frame,
            unit_rings.iter().map(convert::points).collect(),
        )))
    }

    #[staticmethod]
    fn from_polygons(py: Python<'_>, polygons: Vec<Vec<Points>>, even_odd: bool) -> PyResult<Self> {
        let polygons: Vec<Vec<_>> =
            polygons.iter().map(|rings| rings.iter().map(convert::points).collect()).collect();
        run(py, move |cancel| crate::Region::from_polygons(&polygons, even_odd, cancel))
            .map(|r| Self(r.into()))
    }

    #[staticmethod]
    fn from_path_data(py: Python<'_>, data: String, even_odd: bool) -> PyResult<Self> {
        run(py, move |cancel| crate::Region::from_path_data(&data, even_odd, cancel))
            .map(|r| Self(r.into()))
    }

    #[getter]
    fn frame(&self) -> (f64, f64, f64) {
        let Frame { centre, size } = self.0.frame();
        (centre.x, centre.y, size)
    }

    #[getter]
    fn area(&self) -> f64 {
        self.0.user_area()
    }

    fn unit_rings<'py>(&self, py: Python<'py>) -> Vec<Array<'py>> {
        self.0.unit_rings().iter().map(|ring| convert::array(py, ring)).collect()
    }

    fn clearance(&self, x: f64, y: f64) -> f64 {
        self.0.clearance(self.0.frame.to_unit(Point::new(x, y))) * self.0.frame.size
    }
}

#[pyclass(frozen, module = "sample_spheres._core")]
pub struct Scene(pub Arc<crate::Scene>);

#[pymethods]
impl Scene {
    #[new]
    fn new(py: Python<'_>, xml: String, editable: bool) -> PyResult<Self> {
        run(py, move |cancel| crate::Scene::parse(&xml, editable, cancel))
            .map(|scene| Self(scene.into()))
    }

    #[getter]
    fn pixels_per_unit(&self) -> f64 {
        self.0.pixels_per_unit()
    }

    #[getter]
    fn viewport(&self) -> (f64, f64) {
        self.0.viewport().into()
    }

    fn obstacles(&self, elements: Vec<usize>) -> Vec<usize> {
        self.0.obstacles(&elements)
    }

    fn region(
        &self,
        py: Python<'_>,
        elements: Vec<usize>,
        strokes: bool,
        fill_holes: bool,
    ) -> PyResult<Option<Region>> {
        let scene = Arc::clone(&self.0);
        let region = run(py, move |cancel| {
            scene.region(&elements, Reading { strokes, fill_holes }, cancel)
        })?;
        Ok(region.map(|region| Region(region.into())))
    }

    fn landmarks<'py>(
        &self,
        py: Python<'py>,
        elements: Vec<usize>,
    ) -> PyResult<Vec<(usize, Array<'py>)>> {
        let scene = Arc::clone(&self.0);
        let found = run(py, move |_| Ok(scene.landmarks(&elements)))?;
        Ok(found.iter().map(|(element, points)| (*element, convert::array(py, points))).collect())
    }

    fn transforms(&self, element: usize) -> Option<([f64; 6], [f64; 6])> {
        self.0.transforms(element).map(|(outer, own)| (outer.as_coeffs(), own.as_coeffs()))
    }

    fn sheet_declarations(&self, element: usize) -> Vec<(String, String)> {
        self.0.sheet_declarations(element).to_vec()
    }
}

#[pyfunction]
pub fn parse_transform(text: &str) -> Option<[f64; 6]> {
    crate::svg::units::parse_transform(text).map(kurbo::Affine::as_coeffs)
}
