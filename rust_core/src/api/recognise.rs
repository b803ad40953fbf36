//! Finding the figures of a document's rigs, and the figure that a new pin was put on.

use kurbo::Point;
use rayon::prelude::*;
use serde::Deserialize;

use super::shapes::in_order;
use super::wire::Array;
use crate::geometry::least_by;
use crate::rig::recognise::{self, Known, KnownPin, Sighting, Sought, SparePin};
use crate::svg::{Arcs, Artwork, Scene, Source, landmarks};
use crate::{Cancel, Result};

/// An object that a rig remembers.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct KnownObject {
    landmarks: Array,
    piece: usize,
    /// The element that has its id, or its place in its group.
    likely: Option<usize>,
}

/// All that a rig remembers of its figure.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct KnownFigure {
    key: String,
    size: f64,
    objects: Vec<KnownObject>,
    pins: Vec<KnownPin>,
    /// Whether the document lists the rig. Otherwise a pin has brought it, and only copies count.
    is_listed: bool,
}

/// Finds the figure of each listed rig, in their order, and then every copy of a figure.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Recognise {
    source: Source,
    figures: Vec<KnownFigure>,
    spare_pins: Vec<SparePin>,
}

impl Recognise {
    pub fn run(self, cancel: &Cancel) -> Result<Vec<Sighting>> {
        let landmarks = self.source.open(|document| {
            Ok(landmarks::landmarks(document, &Scene::new(document, Arcs::Editable, cancel)?, &[0]))
        })?;
        let known = |KnownObject { landmarks, piece, likely }| Known {
            landmarks: landmarks.points(),
            piece,
            likely,
        };
        let sought = |KnownFigure { key, size, objects, pins, is_listed }| Sought {
            key,
            size,
            objects: objects.into_iter().map(known).collect(),
            pins,
            is_listed,
        };
        let rigs: Vec<Sought> = self.figures.into_iter().map(sought).collect();
        Ok(recognise::recognise(&landmarks, &rigs, &self.spare_pins))
    }
}

/// For each of some points, the artwork that it lies on, or else the nearest.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Nearest {
    source: Source,
    artworks: Vec<Artwork>,
    points: Vec<Point>,
}

impl Nearest {
    pub fn run(self, cancel: &Cancel) -> Result<Vec<Option<usize>>> {
        self.source.open(|document| {
            let scene = Scene::new(document, Arcs::Exact, cancel)?;
            let distances = |artwork: &Artwork| {
                let elements = artwork.split(&scene).foreground;
                let region = scene.region(&elements, artwork.reading, cancel)?;
                // Text has no region until it is outlined, but it has landmarks.
                let marks = landmarks::landmarks(document, &scene, &elements);
                let distance = |&p: &Point| match &region {
                    Some(region) => -region.clearance(region.frame.to_unit(p)) * region.frame.size,
                    None => marks
                        .iter()
                        .flat_map(|one| &one.points)
                        .map(|q| q.distance(p))
                        .fold(f64::MAX, f64::min),
                };
                Ok(Vec::from_iter(self.points.iter().map(distance)))
            };
            let distances = in_order(self.artworks.par_iter().map(distances))?;
            let nearest =
                |point: usize| least_by(0..distances.len(), |&artwork| distances[artwork][point]);
            Ok((0..self.points.len()).map(nearest).collect())
        })
    }
}
