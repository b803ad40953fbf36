//! A document with its styles, clones, viewports, clips and markers resolved.

use std::sync::Arc;

use kurbo::{Affine, Rect, Stroke};

use super::colour::ColourMatrix;
use super::ink::Ink;
use super::obstacles::Obstacle;
use super::page::Page;
use super::path_data::Outline;
use super::renderer::Renderer;
use super::shading::Gradient;

#[derive(Debug, Clone)]
pub struct Path {
    pub outline: Arc<Outline>,
    pub fill: Option<Ink>,
    pub even_odd: bool,
    pub stroke: Option<Ink>,
    /// By `paint-order`. It matters only in a mask.
    pub is_stroke_below: bool,
    pub pen: Stroke,
    /// Whether the pen's width is in the root's units, whatever the transform.
    pub fixed_width: bool,
    /// Whose way of drawing a stroke without length counts.
    pub renderer: Renderer,
    pub has_markers: bool,
    /// Whether it has a marker on each node between its ends.
    pub marks_nodes: bool,
}

#[derive(Debug, Clone)]
pub struct Viewport {
    /// The map from the content to the element's own space.
    pub content: Affine,
    /// The rectangle there that is shown, if the rest is hidden.
    pub window: Option<Rect>,
    /// What percentages in the content refer to.
    pub size: kurbo::Size,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Group,
    /// A `<use>`. Its child is what it shows.
    Clone,
    /// A nested `<svg>`, a symbol or a marker.
    Viewport(Box<Viewport>),
    /// A path or a basic shape. Its children are its markers.
    Path(Box<Path>),
    /// Text, with its anchor and font size as a square. Its child is its outline, if it has one.
    Text(Rect),
    /// A bitmap, embedded HTML or a clone from another file, with its box.
    Unreadable(Rect),
}

/// A mask. Its content is a group.
#[derive(Debug, Clone)]
pub struct Mask {
    pub content: usize,
    /// The rectangle that it is limited to, if any, in the masked element's space.
    pub window: Option<Rect>,
    pub by_luminance: bool,
}

#[derive(Debug, Clone)]
pub struct Node {
    /// The element's place in document order.
    pub element: usize,
    pub parent: Option<usize>,
    pub kind: Kind,
    /// From the element's own user space to the root's.
    pub ctm: Affine,
    /// The same for the space that its `transform` maps into.
    pub outer: Affine,
    pub transform: Affine,
    pub children: Vec<usize>,
    /// The group that holds the content of its clip path.
    pub clip: Option<usize>,
    pub mask: Option<Mask>,
    /// The filter element, and its region if that is fixed in user space.
    pub filter: Option<(usize, Rect)>,
    pub opacity: f64,
    /// In a mask, what its filter does to colours.
    pub matrices: Vec<ColourMatrix>,
    /// Why it cannot be read as it is.
    pub obstacle: Option<Box<Obstacle>>,
}

/// Everything that a document displays. Node 0 is the root.
#[derive(Debug, Clone)]
pub struct Scene {
    pub(crate) nodes: Vec<Node>,
    /// The node of each element that is displayed where it stands, and not only through a clone.
    pub(crate) displayed: Vec<Option<usize>>,
    /// The gradients that paint in masks.
    pub(crate) gradients: Vec<Gradient>,
    pub(crate) page: Page,
}

impl Node {
    /// The groups that hold the content of its clip and its mask.
    pub fn cuts(&self) -> impl Iterator<Item = usize> + use<> {
        self.clip.into_iter().chain(self.mask.as_ref().map(|mask| mask.content))
    }
}

impl Scene {
    /// The nodes of those `elements` that are displayed.
    pub(crate) fn roots(&self, elements: &[usize]) -> Vec<usize> {
        elements.iter().filter_map(|&element| *self.displayed.get(element)?).collect()
    }

    pub(crate) fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(self.nodes[node].parent, |&node| self.nodes[node].parent)
    }

    /// The box of a node's geometry, without strokes and markers, in its own user space.
    pub(crate) fn object_bounds(&self, node: usize) -> Option<Rect> {
        self.bounds_in(node, self.nodes[node].ctm.inverse())
    }

    fn bounds_in(&self, node: usize, space: Affine) -> Option<Rect> {
        use kurbo::ParamCurveExtrema;
        let node = &self.nodes[node];
        let union = |a: Rect, b| a.union(b);
        if let Kind::Path(shape) = &node.kind {
            let map = space * node.ctm;
            return shape.outline.path.segments().map(|s| (map * s).bounding_box()).reduce(union);
        }
        node.children.iter().filter_map(|&child| self.bounds_in(child, space)).reduce(union)
    }

    /// What keeps `elements`, or their clips and masks, from being read, in document order.
    pub fn obstacles(&self, elements: &[usize]) -> Vec<(usize, Obstacle)> {
        let mut stack = self.roots(elements);
        let mut above: Vec<_> = stack.iter().flat_map(|&root| self.ancestors(root)).collect();
        above.sort_unstable();
        above.dedup();
        stack.extend(above.iter().flat_map(|&node| self.nodes[node].cuts()));
        let of_node = |node: &Node| Some((node.element, *node.obstacle.clone()?));
        let mut found: Vec<_> =
            above.iter().filter_map(|&node| of_node(&self.nodes[node])).collect();
        while let Some(node) = stack.pop().map(|node| &self.nodes[node]) {
            found.extend(of_node(node));
            stack.extend(node.children.iter().copied().chain(node.cuts()));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
