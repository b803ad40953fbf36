//! Points and matrices to and from NumPy.

use kurbo::{Point, Rect};
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

pub type Array<'py, T = f64> = Bound<'py, PyArray2<T>>;

/// An `(n, 2)` array. The Python side checks its shape.
pub type Points<'py> = PyReadonlyArray2<'py, f64>;

pub fn points(array: &Points) -> Vec<Point> {
    match array.as_array().as_slice() {
        Some(flat) => flat.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect(),
        None => array.as_array().rows().into_iter().map(|row| Point::new(row[0], row[1])).collect(),
    }
}

pub fn table<T: Element, const N: usize>(
    py: Python<'_>,
    rows: impl IntoIterator<Item = [T; N]>,
) -> Array<'_, T> {
    let flat: Vec<T> = rows.into_iter().flatten().collect();
    Array2::from_shape_vec((flat.len() / N, N), flat).expect("whole rows").into_pyarray(py)
}

pub fn array<'py>(py: Python<'py>, points: &[Point]) -> Array<'py> {
    table(py, points.iter().map(|p| [p.x, p.y]))
}

/// As `x`, `y`, `width` and `height`.
pub fn rectangle(rect: Rect) -> [f64; 4] {
    [rect.x0, rect.y0, rect.width(), rect.height()]
}
