//! An outline with its fill and its stroke.

use std::sync::Arc;

use kurbo::Stroke;

use super::ink::Ink;
use super::path_data::Outline;
use super::renderer::Renderer;

#[derive(Debug, Clone)]
pub struct Path {
    pub outline: Arc<Outline>,
    pub fill: Option<Ink>,
    pub even_odd: bool,
    pub stroke: Option<Ink>,
    /// By `paint-order`.
    pub is_stroke_below: bool,
    pub pen: Stroke,
    /// The offset and the lengths of its dashes. To the painted region, their gaps count as paint.
    pub dashes: Option<Arc<(f64, Vec<f64>)>>,
    /// Whether the pen's width is in the root's units, whatever the transform.
    pub fixed_width: bool,
    /// Whose way of drawing a stroke without length counts.
    pub renderer: Renderer,
    pub has_markers: bool,
    /// Whether it has a marker on each node between its ends.
    pub marks_nodes: bool,
}
