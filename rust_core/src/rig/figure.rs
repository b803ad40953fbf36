//! Artwork at rest, as pieces that move over each other.

use std::collections::HashSet;

use serde::Deserialize;

use crate::svg::{Artwork, Scene};
use crate::{Cancel, Region, Result};

/// The number of the piece that is no part. The parts are numbered on from it.
pub const BODY: usize = 0;

/// Artwork at rest, as pieces: the body, and the parts that move over it. Each piece keeps its
/// place in the stack.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Figure {
    /// All of it, with the parts.
    pub artwork: Artwork,
    /// The elements of each part. They are among those of the artwork, or lie in them.
    pub parts: Vec<Vec<usize>>,
}

impl Figure {
    /// The outermost elements of each piece, without a backdrop.
    pub fn pieces(&self, scene: &Scene) -> Vec<Vec<usize>> {
        let parts: HashSet<usize> = scene.roots(&self.parts.concat()).into_iter().collect();
        let holders: HashSet<usize> =
            parts.iter().flat_map(|&part| scene.ancestors(part)).collect();
        let mut pending = scene.roots(&self.artwork.split(scene).foreground);
        let mut body = Vec::new();
        pending.reverse();
        while let Some(node) = pending.pop() {
            if holders.contains(&node) {
                pending.extend(scene.nodes[node].children.iter().rev());
            } else if !parts.contains(&node) {
                body.push(scene.nodes[node].element);
            }
        }
        std::iter::once(body).chain(self.parts.iter().cloned()).collect()
    }

    /// What each piece paints. One that is hidden or has been deleted paints nothing.
    pub fn regions(&self, scene: &Scene, cancel: &Cancel) -> Result<Vec<Option<Region>>> {
        let region = |piece: &Vec<usize>| scene.region(piece, self.artwork.reading, cancel);
        self.pieces(scene).iter().map(region).collect()
    }
}
