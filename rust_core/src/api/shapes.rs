//! Shapes from documents, path data and polygons.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::wire::{Array, Shape};
use crate::geometry::Region;
use crate::svg::backdrop::{self, Split};
use crate::svg::obstacles::Obstacle;
use crate::svg::{Arcs, Reading, Scene, Source, path_data};
use crate::{Cancel, Error, Result};

/// Some elements of a document, which make one shape, and how to read them.
#[derive(Deserialize)]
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

/// The reply of a call that reads artwork.
#[derive(Serialize)]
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

/// What each of several artworks in one document paints.
#[derive(Deserialize)]
pub struct ReadShapes {
    source: Source,
    artworks: Vec<Artwork>,
}

#[derive(Serialize)]
pub struct Found {
    shape: Shape,
    /// The elements of the artwork that are a backdrop, whether or not they were left out.
    backdrop: Vec<usize>,
}

impl ReadShapes {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Vec<Found>>> {
        let scene = self.source.open(|document| Scene::new(document, Arcs::Exact, cancel))?;
        with_regions(&scene, &Vec::from_iter(&self.artworks), cancel, |regions| {
            let found = |(region, artwork): (&Region, &Artwork)| Found {
                shape: Shape::new(region, scene.page.pixels_per_unit),
                backdrop: backdrop::split(&scene, &artwork.elements).backdrop,
            };
            Ok(regions.iter().zip(&self.artworks).map(found).collect())
        })
    }
}

/// A shape without a document.
#[derive(Deserialize)]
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
