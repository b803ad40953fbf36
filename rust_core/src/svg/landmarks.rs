//! Points by which artwork is recognised after an editor has moved it or rewritten its paths.

use kurbo::{Affine, BezPath, ParamCurve, Point, Shape};

use crate::Scene;
use crate::svg::path_data;
use crate::svg::scene::Kind;

/// Three points on each segment. Segments too short to survive rounding have none.
fn landmarks(path: &BezPath, ctm: Affine) -> Vec<Point> {
    let slight = 1e-5 * path.bounding_box().size().max_side();
    let points =
        path.segments().map(|s| [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| s.to_cubic().eval(t)));
    let long = points.filter(|points| points.iter().any(|p| p.distance(points[0]) > slight));
    long.flat_map(|[_, a, b, c]| [a, b, c]).map(|p| ctm * p).collect()
}

/// The landmarks that [`Scene::landmarks`] gives for a path with this data and no transform.
pub fn landmarks_of_path(data: &str) -> Vec<Point> {
    landmarks(&path_data::parse(data, path_data::EDITABLE_ARCS).0.path, Affine::IDENTITY)
}

impl Scene {
    /// Each shape and text that `elements` display, in order, with points on it in root units.
    pub fn landmarks(&self, elements: &[usize]) -> Vec<(usize, Vec<Point>)> {
        let (mut stack, mut found) = (self.roots(elements), Vec::new());
        stack.reverse();
        while let Some(node) = stack.pop().map(|node| &self.nodes[node]) {
            match &node.kind {
                Kind::Figure(figure) => {
                    found.push((node.element, landmarks(&figure.outline.path, node.ctm)))
                }
                Kind::Text(em) => found.push((node.element, landmarks(&em.to_path(1.0), node.ctm))),
                _ => stack.extend(node.children.iter().rev()),
            }
        }
        found
    }

    /// For a displayed element, the map from its parent's content to root units, and its own
    /// transform.
    pub fn transforms(&self, element: usize) -> Option<(Affine, Affine)> {
        let node = &self.nodes[(*self.displayed.get(element)?)?];
        Some((node.outer, node.transform))
    }
}
