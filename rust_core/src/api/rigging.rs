//! Making the rigs of figures.

use std::collections::BTreeMap;

use kurbo::{Affine, Point};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::sample::{Sampled, Sampling};
use super::shapes::{Read, in_order, with_regions};
use super::wire::Shape;
use crate::rig::anatomy::{self, Hints, Picture};
use crate::rig::{BODY, Figure, Rig, rigging};
use crate::sampling::{self, Method, Options, Sample};
use crate::svg::scene::Kind;
use crate::svg::{Arcs, Artwork, Reading, Scene, Source, backdrop};
use crate::{Cancel, Error, Region, Result};

/// Samples some figures of a document, and gives each a rig.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct RigFigures {
    source: Source,
    figures: Vec<Figure>,
    /// One for each figure.
    hints: Vec<Hints>,
    sampling: Sampling,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Rigged {
    /// All that the figure paints.
    shape: Shape,
    /// The elements of the artwork that are a backdrop, whether or not they were left out.
    backdrop: Vec<usize>,
    /// That of the body, and then of each part.
    sample: Sampled,
    /// The ids of its joints are the numbers of the sample's pins.
    rig: Rig,
    /// What its joints are called, by id.
    labels: BTreeMap<String, String>,
}

fn painted(regions: Vec<Option<Region>>) -> Result<Vec<Region>> {
    let named = |(piece, region): (usize, Option<Region>)| {
        region.ok_or_else(|| match piece {
            BODY => Error::Option(
                "the parts are all of the figure; leave some objects to be its body".into(),
            ),
            _ => Error::Input("a part paints nothing; choose visible artwork".into()),
        })
    };
    regions.into_iter().enumerate().map(named).collect()
}

/// The rig of a creature by its anatomy, and of anything else by the axis of each piece.
fn jointed(
    scene: &Scene,
    (figure, hints): (&Figure, &Hints),
    whole: Region,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Sample, Rig)> {
    let has_parts = !figure.parts.is_empty();
    let pieces = if has_parts { painted(figure.regions(scene, cancel)?)? } else { Vec::new() };
    // A creature has the joints that it needs, so one that is to have so many is none.
    if options.count.or(options.min_count).or(options.max_count).is_none() {
        let (elements, reading) = (figure.artwork.split(scene).foreground, figure.artwork.reading);
        let picture =
            Picture::new(scene, (&elements, reading), whole.frame, Affine::IDENTITY, cancel)?;
        if let Some(physique) = anatomy::describe(&picture, hints)? {
            return rigging::rig_of_creature(physique, hints, (&whole, &pieces), options, cancel);
        }
    }
    let size = whole.frame.size;
    rigging::rig_with_parts(&if has_parts { pieces } else { vec![whole] }, size, options, cancel)
}

impl RigFigures {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Vec<Rigged>>> {
        let elements = |own: &Figure| [own.artwork.elements.clone(), own.parts.concat()].concat();
        let all = Vec::from_iter(self.figures.iter().flat_map(elements));
        let scene = self.source.open(|open| Scene::of(open, &all, &[], Arcs::Exact, cancel))?;
        let rigged = |((figure, hints), whole): ((&Figure, &Hints), Region)| {
            let shape = Shape::new(&whole, scene.page.pixels_per_unit);
            let options = self.sampling.options_for(&shape);
            let (sample, rig) = if options.method == Method::Joints {
                jointed(&scene, (figure, hints), whole, &options, cancel)?
            } else {
                let sample = sampling::sample(&whole, &options, cancel)?;
                let rig = rigging::rig_of(&sample, false);
                (sample, rig)
            };
            let backdrop = backdrop::split(&scene, &figure.artwork.elements).backdrop;
            Ok(Rigged { shape, backdrop, sample: sample.into(), labels: rig.labels(), rig })
        };
        let artworks = Vec::from_iter(self.figures.iter().map(|figure| &figure.artwork));
        with_regions(&scene, &artworks, cancel, |regions| {
            in_order(self.figures.par_iter().zip(&self.hints).zip(regions).map(rigged))
        })
    }
}

/// Gives the rig of a figure at rest joints for the figure's last part, and keeps the others.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FreePart {
    source: Source,
    figure: Figure,
    rig: Rig,
    sampling: Sampling,
}

impl FreePart {
    /// The ids of the new joints are numbers.
    pub fn run(mut self, cancel: &Cancel) -> Result<Read<Rig>> {
        let scene = self.source.open(|document| Scene::new(document, Arcs::Exact, cancel))?;
        with_regions(&scene, &[&self.figure.artwork], cancel, |whole| {
            let shape = Shape::new(&whole[0], scene.page.pixels_per_unit);
            let mut others = self.figure.regions(&scene, cancel)?;
            let [_, part] = &painted(vec![others[BODY].clone(), others.pop().flatten()])?[..]
            else {
                unreachable!("two regions go in")
            };
            let options = self.sampling.options_for(&shape);
            rigging::free(&mut self.rig, part, &others, (shape.size, 0), &options, cancel)?;
            Ok(self.rig)
        })
    }
}

/// The topmost paint of some artwork at a place in root units.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Pick {
    source: Source,
    artwork: Artwork,
    at: Point,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Picked {
    /// What the user would select: a shape, or the outermost clone or text that shows it.
    object: usize,
    /// Of the subpaths there that can move by themselves.
    area: f64,
}

impl Pick {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Option<Picked>>> {
        let scene = self.source.open(|document| Scene::new(document, Arcs::Editable, cancel))?;
        with_regions(&scene, &[&self.artwork], cancel, |whole| {
            let elements = self.artwork.split(&scene).foreground;
            let read = (&elements[..], Reading { strokes: true, ..self.artwork.reading });
            let picture = Picture::new(&scene, read, whole[0].frame, Affine::IDENTITY, cancel)?;
            let picked = |(patch, area): (usize, f64)| {
                let shape = picture.patches[patch].node;
                let shows =
                    |&node: &usize| matches!(scene.nodes[node].kind, Kind::Clone | Kind::Text(_));
                let node = scene.ancestors(shape).filter(shows).last().unwrap_or(shape);
                Picked { object: scene.nodes[node].element, area }
            };
            Ok(picture.patches_at(self.at).next().map(picked))
        })
    }
}
