//! A document with its styles, clones, viewports, clips and markers resolved.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::bitmap::Bitmap;
use super::colour::ColourMatrix;
use super::obstacles::Obstacle;
use super::page::Page;
pub use super::painted_path::Path;
use super::shading::Gradient;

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
    Bitmap(Arc<Bitmap>),
    /// Embedded HTML, a clone from another file or a bitmap in a mask, with its box.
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
    /// The box in its own space that its filter may paint in.
    pub halo: Option<Rect>,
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
    /// The gradients that paint in masks, and in a scene that is to be posed all others too.
    pub(crate) gradients: Vec<Gradient>,
    pub(crate) page: Page,
}

impl Node {
    /// The shape of a path, or that of what is opaque in a bitmap.
    pub fn shape(&self) -> Option<&Path> {
        match &self.kind {
            Kind::Path(shape) => Some(shape),
            Kind::Bitmap(bitmap) => bitmap.shape(),
            _ => None,
        }
    }

    /// Why it cannot be read as it is. A bitmap is read to find out.
    fn obstacle(&self) -> Option<Obstacle> {
        let of_bitmap = || match &self.kind {
            Kind::Bitmap(bitmap) => {
                Some(Obstacle::Bitmap { fault: bitmap.traced().err()?.clone() })
            }
            _ => None,
        };
        self.obstacle.as_deref().cloned().or_else(of_bitmap)
    }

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
        } else if let Kind::Bitmap(bitmap) = &node.kind {
            return Some((space * node.ctm).transform_rect_bbox(bitmap.bounds()));
        }
        node.children.iter().filter_map(|&child| self.bounds_in(child, space)).reduce(union)
    }

    /// The box of an element's geometry in root units, if it is displayed.
    pub fn bounds(&self, element: usize) -> Option<Rect> {
        self.bounds_in(self.displayed[element]?, Affine::IDENTITY)
    }

    /// The node of an element and all that are in it.
    fn within(&self, element: usize) -> impl Iterator<Item = &Node> {
        let mut pending = self.roots(&[element]);
        std::iter::from_fn(move || {
            pending
                .pop()
                .map(|index| &self.nodes[index])
                .inspect(|own| pending.extend(&own.children))
        })
    }

    /// The box in root units that the filters in an element may paint in, if it has any.
    pub fn halo(&self, element: usize) -> Option<Rect> {
        let halos =
            self.within(element).filter_map(|own| Some(own.ctm.transform_rect_bbox(own.halo?)));
        halos.reduce(|a, b| a.union(b))
    }

    /// Whether all that an element paints has one plain colour, however opaque.
    pub fn has_one_colour(&self, element: usize) -> bool {
        let mut first = None;
        self.within(element).all(|node| match &node.kind {
            Kind::Path(shape) if !shape.has_markers => {
                shape.fill.iter().chain(&shape.stroke).all(|ink| {
                    ink.server.is_none() && first.get_or_insert(ink.colour)[..3] == ink.colour[..3]
                })
            }
            Kind::Path(_) | Kind::Bitmap(_) => false,
            _ => true,
        })
    }

    /// What keeps `elements`, or their clips and masks, from being read, in document order.
    pub fn obstacles(&self, elements: &[usize]) -> Vec<(usize, Obstacle)> {
        let mut stack = self.roots(elements);
        let mut above: Vec<_> = stack.iter().flat_map(|&root| self.ancestors(root)).collect();
        above.sort_unstable();
        above.dedup();
        stack.extend(above.iter().flat_map(|&node| self.nodes[node].cuts()));
        let of_node = |node: &Node| Some((node.element, node.obstacle()?));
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
