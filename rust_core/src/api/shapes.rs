//! Shapes from documents, path data and polygons.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::wire::{Array, Shape};
use crate::geometry::Region;
use crate::svg::obstacles::Obstacle;
use crate::svg::{Arcs, Artwork, Reading, Scene, Source, path_data};
use crate::{Cancel, Error, Result};

/// The reply of a call that reads artwork.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Read<T> {
    Done(T),
    /// These elements cannot be read. If they are text, the caller can outline them and ask again.
    Obstructed(Vec<(usize, Obstacle)>),
    /// The artwork at this place in the request paints nothing.
    Empty(usize),
}

/// Reads each of `artworks`, across the cores, and hands their regions to `work`.
pub fn with_regions<T>(
    scene: &Scene,
    artworks: &[&Artwork],
    cancel: &Cancel,
    work: impl FnOnce(Vec<Region>) -> Result<T>,
) -> Result<Read<T>> {
    let chosen: Vec<Vec<usize>> = artworks.iter().map(|art| art.split(scene).foreground).collect();
    let obstacles = scene.obstacles(&chosen.concat());
    if !obstacles.is_empty() {
        return Ok(Read::Obstructed(obstacles));
    }
    let regions = in_order(
        artworks
            .par_iter()
            .zip(&chosen)
            .map(|(art, elements)| scene.region(elements, art.reading, cancel)),
    )?;
    match regions.iter().position(Option::is_none) {
        Some(place) => Ok(Read::Empty(place)),
        None => work(regions.into_iter().flatten().collect()).map(Read::Done),
    }
}

/// The results of parallel work, or the first error among them, whichever thread was quickest.
pub fn in_order<T: Send>(
    results: impl IndexedParallelIterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// What some elements of a document paint together.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ReadShape {
    source: Source,
    artwork: Artwork,
}

impl ReadShape {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Shape>> {
        let scene = self
            .source
            .open(|open| Scene::of(open, &self.artwork.elements, &[], Arcs::Exact, cancel))?;
        with_regions(&scene, &[&self.artwork], cancel, |regions| {
            Ok(Shape::new(&regions[0], scene.page.pixels_per_unit))
        })
    }
}

/// A shape without a document.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum MakeShape {
    /// What SVG path data encloses.
    Path { data: String, even_odd: bool },
    /// The union of polygons, each of which is some rings.
    Polygons { polygons: Vec<Vec<Array>>, even_odd: bool },
}

fn enclosed_by(data: &str, even_odd: bool, cancel: &Cancel) -> Result<Region> {
    let (_, is_well_formed) = path_data::parse(data, path_data::FINE_ARCS);
    if !is_well_formed {
        return Err(Error::Input(
            "the path data is malformed; give the value of a d attribute".into(),
        ));
    }
    // Well-formed path data has no character that means anything to XML.
    let rule = if even_odd { "evenodd" } else { "nonzero" };
    let xml = format!("<svg><path fill-rule='{rule}' d='{data}'/></svg>");
    let scene = Source { xml, ..Source::default() }.open(|d| Scene::new(d, Arcs::Exact, cancel))?;
    let region = scene.region(&[0], Reading { strokes: false, fill_holes: false }, cancel)?;
    region.ok_or_else(|| Error::Input("the path encloses no area; give a closed outline".into()))
}

impl MakeShape {
    pub fn run(self, cancel: &Cancel) -> Result<Shape> {
        let region = match self {
            Self::Path { data, even_odd } => enclosed_by(&data, even_odd, cancel)?,
            Self::Polygons { polygons, even_odd } => {
                let points = |rings: &Vec<Array>| rings.iter().map(Array::points).collect();
                Region::from_polygons(
                    &Vec::from_iter(polygons.iter().map(points)),
                    even_odd,
                    cancel,
                )?
            }
        };
        Ok(Shape::new(&region, 1.0))
    }
}
