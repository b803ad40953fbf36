//! Clips, masks and viewports around artwork that moves within them.
//!
//! None may cut off in a frame what it let through at rest. So one that hid nothing of an object
//! is taken off it, and one that hid some of it goes along with that object.

use std::sync::{Arc, OnceLock};

use kurbo::{Rect, Shape};

use super::looks::{Looks, are_white};
use super::{Cut, Effect, Layer, under};
use crate::geometry::grid::Polygons;
use crate::svg::paint;
use crate::svg::scene::{Kind, Node};
use crate::warp::bound::Bound;
use crate::{Cancel, Frame, Result};

#[derive(Clone, Copy)]
pub enum Source {
    /// The node of its content.
    Clip(usize),
    Mask(usize),
    Window(Rect),
}

/// A clip, a mask or a viewport.
pub struct Limit<'a> {
    pub node: &'a Node,
    pub source: Source,
    /// The object that has it, if that is in a figure.
    pub owner: Option<&'a Bound>,
    /// Whether it is a mask that has shades, and so does more than hide.
    pub shades: bool,
    at_rest: Arc<Cut>,
    /// As it follows the piece of its owner.
    pub bent: OnceLock<Arc<Cut>>,
}

impl<'a> Limit<'a> {
    pub fn all_of(looks: &Looks, node: &'a Node, owner: Option<&'a Bound>) -> Vec<Self> {
        let window = if let Kind::Viewport(viewport) = &node.kind { viewport.window } else { None };
        // A mask that is bent has no region, so that is a limit of its own.
        let region = node.mask.as_ref().and_then(|mask| mask.window).filter(|_| owner.is_some());
        let all = [
            window.map(Source::Window).zip(looks.window_of(node)),
            region.map(|own| (Source::Window(own), Cut::Clip(looks.rectangle(node, own)))),
            node.clip.map(|content| (Source::Clip(content), Cut::Clip(looks.still(content)))),
            node.mask.as_ref().map(|mask| Source::Mask(mask.content)).zip(looks.mask_of(node)),
        ];
        let limit = |(source, cut): (Source, Cut)| {
            let shades = matches!(&cut, Cut::Mask { content, .. } if !are_white(content));
            Self { node, source, owner, shades, at_rest: Arc::new(cut), bent: OnceLock::new() }
        };
        all.into_iter().flatten().map(limit).collect()
    }

    /// What it lets through at rest, in a unit frame.
    pub fn shown(&self, looks: &Looks, frame: Frame, cancel: &Cancel) -> Result<Polygons> {
        match self.source {
            Source::Clip(content) | Source::Mask(content) => {
                looks.rest.scene.uncut_paint(content, frame, cancel)
            }
            Source::Window(window) => {
                let outline = frame.unit_from_user() * self.node.ctm * window.to_path(1.0);
                Polygons::fill(&paint::rings_of(&outline)?, false)
            }
        }
    }

    /// Some layers within it as it is at rest.
    pub fn around(&self, layers: Vec<Layer>) -> Vec<Layer> {
        under(Effect::Cut(Arc::clone(&self.at_rest)), layers)
    }
}
