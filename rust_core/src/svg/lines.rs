//! The centre lines of paths, for guides.

use kurbo::{Line, PathEl, Shape};

use super::scene::{Kind, Node, Path, Scene};

/// A guide is flattened to this share of its size. Only its direction counts.
const GUIDE_TOLERANCE: f64 = 2e-4;

impl Scene {
    /// The paths and basic shapes in `elements`, without markers.
    fn shapes(&self, elements: &[usize]) -> Vec<(&Node, &Path)> {
        let (mut found, mut pending) = (Vec::new(), self.roots(elements));
        while let Some(node) = pending.pop().map(|index| &self.nodes[index]) {
            match &node.kind {
                Kind::Path(shape) => found.push((node, &**shape)),
                Kind::Bitmap(bitmap) => found.extend(bitmap.shape().map(|shape| (node, shape))),
                _ => pending.extend(&node.children),
            }
        }
        found
    }

    /// Whether an element is made of open paths without a fill, and nothing else.
    pub fn is_line(&self, element: usize) -> bool {
        let shapes = self.shapes(&[element]);
        let is_open = |shape: &Path| !shape.outline.path.elements().contains(&PathEl::ClosePath);
        !shapes.is_empty() && shapes.iter().all(|(_, shape)| shape.fill.is_none() && is_open(shape))
    }

    /// The paths in `elements` as short straight pieces in root units, each in its own direction.
    pub fn centre_lines(&self, elements: &[usize]) -> Vec<Line> {
        let mut lines = Vec::new();
        for (node, shape) in self.shapes(elements) {
            let (path, mut flat) = (node.ctm * &shape.outline.path, Vec::new());
            let tolerance = GUIDE_TOLERANCE * path.bounding_box().size().max_side();
            if path.is_finite() && tolerance > 0.0 {
                kurbo::flatten(&path, tolerance, |element| flat.push(element));
                lines.extend(kurbo::segments(flat).filter_map(|segment| segment.as_line()));
            }
        }
        lines
    }
}
