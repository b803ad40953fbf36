//! Points by which artwork is recognised after an editor has moved it or rewritten its paths.

use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Point, Shape};

use super::document::{Document, Element};
use super::scene::{Kind, Scene};
use super::{path_data, rounding};

/// Points kept of each object: enough to fix an affine map twice over.
const POINTS: usize = 6;

/// A segment shorter than this share of its path may not survive rounding.
const SLIGHT: f64 = 1e-5;

/// Rounding is never assumed to move a point by more than this share of its object's size.
const MOST_ROUNDING: f64 = 0.02;

/// The attributes that an editor rewrites to move a shape without a transform.
const GEOMETRY: [&str; 8] = ["d", "points", "x", "y", "cx", "cy", "x1", "y1"];

/// A shape or a text that is displayed. Everything is in root units.
#[derive(Debug, Clone, PartialEq)]
pub struct Landmarks {
    pub element: usize,
    /// What the user selects to select it: the outermost clone that shows it, or else itself.
    pub object: usize,
    /// A few points, spread along its outline.
    pub points: Vec<Point>,
    /// How far rounding may have moved the points.
    pub rounding: f64,
}

/// How far rounding may have moved a point of an element's outline, in its own units.
fn own_rounding(element: Element, path: &BezPath) -> f64 {
    let texts = GEOMETRY.iter().filter_map(|name| element.attribute(name));
    let digits = texts.map(rounding::digits).max().unwrap_or(f64::DIGITS as usize);
    let bounds = path.bounding_box();
    let magnitude = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(f64::abs);
    let step = rounding::step(magnitude.into_iter().fold(0.0, f64::max), digits);
    rounding::accumulated(step, path.elements().len()).min(MOST_ROUNDING * bounds.size().max_side())
}

/// Three points on each segment, except on those that rounding could make or remove.
fn points_along(path: &BezPath, rounding: f64) -> Vec<Point> {
    let slight = SLIGHT * path.bounding_box().size().max_side();
    let mut found = Vec::new();
    for subpath in path_data::subpaths(path) {
        let mut segments: Vec<_> = kurbo::segments(subpath.iter().copied()).collect();
        let closes_a_gap =
            |last: &mut PathSeg| matches!(last, PathSeg::Line(line) if line.length() < rounding);
        if subpath.last() == Some(&PathEl::ClosePath) {
            segments.pop_if(closes_a_gap);
        }
        for segment in segments {
            let [start, rest @ ..] =
                [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| segment.to_cubic().eval(t));
            if rest.iter().any(|p| p.distance(start) > slight) {
                found.extend(rest);
            }
        }
    }
    found
}

/// The first and the last of `all`, and evenly spaced ones between.
fn few(all: &[Point]) -> Vec<Point> {
    let count = POINTS.min(all.len());
    (0..count).map(|i| all[i * (all.len() - 1) / (count - 1).max(1)]).collect()
}

/// Each shape and text that `elements` display, in order.
pub fn landmarks(document: &Document, scene: &Scene, elements: &[usize]) -> Vec<Landmarks> {
    let roots = scene.roots(elements).into_iter().rev().map(|root| (root, None));
    let (mut stack, mut found) = (Vec::from_iter(roots), Vec::new());
    while let Some((node, clone)) = stack.pop().map(|(node, clone)| (&scene.nodes[node], clone)) {
        let path = match &node.kind {
            Kind::Path(shape) => &shape.outline.path,
            Kind::Bitmap(bitmap) => &bitmap.bounds().to_path(1.0),
            Kind::Text(em) => &em.to_path(1.0),
            Kind::Group | Kind::Clone | Kind::Viewport(_) | Kind::Unreadable(_) => {
                let clone = clone.or(matches!(node.kind, Kind::Clone).then_some(node.element));
                stack.extend(node.children.iter().rev().map(|&child| (child, clone)));
                continue;
            }
        };
        let rounding = own_rounding(document.element(node.element), path);
        let all: Vec<_> = points_along(path, rounding).into_iter().map(|p| node.ctm * p).collect();
        found.push(Landmarks {
            element: node.element,
            object: clone.unwrap_or(node.element),
            points: few(&all),
            rounding: rounding * node.ctm.spectral_norm(),
        });
    }
    found
}
