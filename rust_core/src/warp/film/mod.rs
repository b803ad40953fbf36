//! A drawing with its figures in many poses at once, which every format is written from.
//!
//! A single pose is a list of edits, whose nodes differ from the next pose's. Here each path is
//! split once for all the frames, what moves rigidly in all of them has only a motion, and styles
//! and clones are resolved. Places are in the pixels of the picture.

mod following;
mod holes;
mod layers;
mod limits;
mod looks;
mod shapes;
mod shoot;
mod stretch;
mod take;

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect, Shape as _, Size, Stroke};

pub use looks::Looks;
pub use shoot::{Role, Shoot};
pub use stretch::Stretch;

use crate::svg::colour::Rgba;
use crate::svg::excerpts::Excerpt;
pub use crate::svg::shading::Spread;

/// A value for each frame, or a single one for all.
pub type Frames<T> = Vec<T>;

/// The value in one frame.
pub fn at<T>(values: &[T], frame: usize) -> &T {
    &values[frame.min(values.len() - 1)]
}

pub struct Film {
    /// From the bottom up, as in all lists of layers.
    pub layers: Vec<Layer>,
    /// How far a curve may be from its true place.
    pub tolerance: f64,
    /// What the drawing has and no format can show, each as a sentence for the user.
    pub notices: Vec<String>,
}

#[derive(Clone)]
pub enum Layer {
    Shape(Box<Shape>),
    Bitmap(Box<Bitmap>),
    /// An embedded image of another kind, or a text that could not be outlined, with the map from
    /// its own space.
    Foreign(Excerpt, Affine),
    Text(Excerpt, Affine),
    Group(Effect, Vec<Layer>),
}

/// A PNG or a JPEG.
#[derive(Clone)]
pub struct Bitmap {
    /// It holds the file.
    pub url: Arc<str>,
    pub pixels: Size,
    /// The map from those.
    pub space: Affine,
    /// Whether its pixels are to show as squares.
    pub is_blocky: bool,
}

#[derive(Clone)]
pub enum Effect {
    /// It is rigid, and has no other motion in it.
    Motion(Frames<Affine>),
    /// It has only shapes in it, and only fills.
    Stretch(Stretch),
    Shown(Frames<bool>),
    Opacity(f64),
    /// A `mix-blend-mode`. With `normal`, the group only keeps its own blending to itself.
    Blend(String),
    /// The value of a `filter`, with the map from the space that it works in.
    Filter(Excerpt, Affine),
    Cut(Arc<Cut>),
}

pub enum Cut {
    /// Its shapes are white.
    Clip(Vec<Layer>),
    Mask {
        content: Vec<Layer>,
        by_luminance: bool,
    },
    /// It hides what a limb `covers`, but for what is `spared`. The shapes of both are white.
    Hole {
        covers: Vec<Layer>,
        spared: Vec<Layer>,
    },
}

#[derive(Clone)]
pub struct Shape {
    /// They all have the same commands.
    pub outlines: Frames<BezPath>,
    /// The map from its own space. It keeps that only for a pattern, or a pen that is not round.
    pub space: Affine,
    pub fill: Option<Paint>,
    pub even_odd: bool,
    pub stroke: Option<(Paint, Stroke)>,
    pub is_stroke_below: bool,
}

#[derive(Clone)]
pub enum Paint {
    Colour(Rgba),
    Gradient(Gradient),
    /// Its `url()` and its opacity.
    Pattern(Excerpt, f64),
}

#[derive(Clone)]
pub struct Gradient {
    pub stops: Vec<(f64, Rgba)>,
    pub spread: Spread,
    /// A radial one has a linear map that makes an ellipse of its circle. It keeps areas.
    pub ellipse: Option<Affine>,
    /// Of a linear one, the x and the y of its start and of its end. Of a radial one, those of its
    /// centre and of its focus, and then its radius, all before that map.
    pub places: Frames<[f64; 5]>,
}

impl Layer {
    /// Whether it is the same in all frames.
    pub fn is_still(&self) -> bool {
        let all = |layers: &[Layer]| layers.iter().all(Layer::is_still);
        match self {
            Self::Shape(shape) => shape.outlines.len() == 1,
            Self::Bitmap(_) | Self::Foreign(..) | Self::Text(..) => true,
            Self::Group(Effect::Motion(_) | Effect::Stretch(_) | Effect::Shown(_), _) => false,
            Self::Group(Effect::Cut(cut), layers) => {
                all(layers)
                    && match &**cut {
                        Cut::Clip(content) | Cut::Mask { content, .. } => all(content),
                        Cut::Hole { covers, spared } => all(covers) && all(spared),
                    }
            }
            Self::Group(_, layers) => all(layers),
        }
    }
}

/// A box around the outlines of some layers in their first frame, before any motion.
pub fn bounds(layers: &[Layer]) -> Option<Rect> {
    let own = |layer: &Layer| match layer {
        Layer::Shape(shape) => {
            Some(shape.space.transform_rect_bbox(shape.outlines[0].bounding_box()))
        }
        Layer::Bitmap(own) => Some(own.space.transform_rect_bbox(own.pixels.to_rect())),
        Layer::Foreign(..) | Layer::Text(..) => None,
        Layer::Group(_, layers) => bounds(layers),
    };
    layers.iter().filter_map(own).reduce(|a, b| a.union(b))
}

/// Some layers under an effect, unless there are none.
fn under(effect: Effect, layers: Vec<Layer>) -> Vec<Layer> {
    if layers.is_empty() { layers } else { vec![Layer::Group(effect, layers)] }
}

/// Some layers that are seen only in some frames.
fn shown_in(frames: Frames<bool>, layers: Vec<Layer>) -> Vec<Layer> {
    match (frames.contains(&true), frames.contains(&false)) {
        (true, true) => under(Effect::Shown(frames), layers),
        (true, false) => layers,
        (false, _) => Vec::new(),
    }
}
