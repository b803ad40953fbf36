//! Some elements of a document that are read as one shape.

use serde::Deserialize;

use super::backdrop::{self, Split};
use super::paint::Reading;
use super::scene::Scene;

/// Some elements of a document, which make one shape, and how to read them.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Artwork {
    pub elements: Vec<usize>,
    pub reading: Reading,
    /// Whether a backdrop among them is left out.
    pub without_backdrop: bool,
}

impl Artwork {
    /// The elements that count, and those that are left out.
    pub fn split(&self, scene: &Scene) -> Split {
        if self.without_backdrop {
            return backdrop::split(scene, &self.elements);
        }
        Split { foreground: self.elements.clone(), backdrop: Vec::new() }
    }
}
