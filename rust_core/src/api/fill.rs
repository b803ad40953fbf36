//! Filling a container with motifs: how motifs bend, and the packing.

use kurbo::{Affine, Rect, Vec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::painting::{self, Easel};
use super::shapes::{Read, in_order};
use super::wire::Array;
use crate::fill::{self, Bent, Colouring, Job, Lengths, Options, flex};
use crate::svg::document::Document;
use crate::svg::{Arcs, Part, Scene, Source, lengths};
use crate::{Cancel, Error, Region, Result};

/// A container with this share of its object's area is all of that.
const COVERED: f64 = 0.99;

/// Builds the scene, and does `work` on it unless something in `elements` cannot be read.
pub fn with_scene<T>(
    source: &Source,
    elements: &[usize],
    cancel: &Cancel,
    work: impl FnOnce(&Document, &Scene) -> Result<T>,
) -> Result<Read<T>> {
    source.open(|document| {
        let scene = Scene::of(document, elements, &[], Arcs::Exact, cancel)?;
        let obstacles = scene.obstacles(elements);
        if obstacles.is_empty() {
            work(document, &scene).map(Read::Done)
        } else {
            Ok(Read::Obstructed(obstacles))
        }
    })
}

/// An object, and what messages call it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Named {
    element: usize,
    name: String,
}

impl Named {
    fn painted(&self, scene: &Scene, cancel: &Cancel) -> Result<Region> {
        scene.part(&[self.element], Part::Everything, false, cancel)?.ok_or_else(|| {
            Error::Input(format!(
                "{} paints nothing; choose visible artwork that has a fill or a stroke",
                self.name
            ))
        })
    }
}

/// The bent variants of each of some motifs.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Flex {
    source: Source,
    motifs: Vec<Named>,
    strength: f64,
    /// Whether the variants are for following a curved field.
    follows: bool,
    seed: u64,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct BentVariants {
    at_rest: Array,
    /// The joints and the curl of each.
    poses: Vec<(Array, f64)>,
}

impl Flex {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Vec<BentVariants>>> {
        let elements: Vec<usize> = self.motifs.iter().map(|motif| motif.element).collect();
        with_scene(&self.source, &elements, cancel, |_, scene| {
            in_order(self.motifs.par_iter().map(|motif| {
                let found = flex::bent_variants(
                    &motif.painted(scene, cancel)?,
                    self.strength,
                    self.follows,
                    self.seed,
                    cancel,
                )?;
                let poses =
                    found.variants.into_iter().map(|one| (Array::of_points(one.joints), one.curl));
                Ok(BentVariants {
                    at_rest: Array::of_points(found.at_rest),
                    poses: poses.collect(),
                })
            }))
        })
    }
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Motif {
    object: Named,
    /// The element and the curl of each bent shape.
    bent: Vec<(usize, f64)>,
    share: f64,
    kept: usize,
}

impl Motif {
    fn read(&self, scene: &Scene, cancel: &Cancel) -> Result<fill::Motif> {
        let name = self.object.name.clone();
        let bent = |&(element, curl): &(usize, f64)| {
            let shape = Named { element, name: name.clone() }.painted(scene, cancel)?;
            Ok(Bent { shape, halo: scene.halo(element), curl })
        };
        let (shape, bent) =
            (self.object.painted(scene, cancel)?, in_order(self.bent.par_iter().map(bent))?);
        let halo = scene.halo(self.object.element);
        Ok(fill::Motif { name, shape, halo, bent, share: self.share, kept: self.kept })
    }
}

/// Copies of motifs that pack a container.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Fill {
    source: Source,
    container: Named,
    motifs: Vec<Motif>,
    avoided: Vec<usize>,
    /// Earlier copies that stay.
    kept: Vec<usize>,
    guides: Vec<usize>,
    picture: Option<usize>,
    /// As the user typed them.
    palette: Vec<String>,
    lengths: Lengths<String>,
    options: Options,
    wants_outlines: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Placed {
    motif: usize,
    bend: Option<usize>,
    matrix: Affine,
    colour: Option<[u8; 3]>,
    repeats: Vec<Vec2>,
    in_pattern: Vec<Vec2>,
    outline: Vec<Array>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Filled {
    copies: Vec<Placed>,
    coverage: f64,
    bounds: Rect,
    pattern: Rect,
    repeats: Vec<Vec2>,
    /// For each motif that is to be coloured, its lightnesses with their shares. A flat one has none.
    tones: Vec<Vec<(f64, f64)>>,
    notices: Vec<String>,
}

impl Fill {
    fn job(&self, scene: &Scene, cancel: &Cancel) -> Result<Job> {
        let Named { element, name } = &self.container;
        let palette = painting::palette(&self.palette)?;
        let found = scene.container(*element, cancel)?.ok_or_else(|| {
            Error::Input(format!(
                "{name} encloses no area; choose a visible shape as the container"
            ))
        })?;
        let container = found.region;
        let length = |text: &Option<String>| {
            lengths::typed_length(
                text.as_deref()?,
                container.frame.size,
                scene.page.pixels_per_unit,
            )
        };
        let Lengths { min_size, max_size, gap, margin } = &self.lengths;
        // The container's own stroke is avoided, but a tile has no edge to keep away from.
        let rim = found.rim.filter(|_| !self.options.tile);
        let avoided = [scene.part(&self.avoided, Part::Everything, false, cancel)?, rim];
        Ok(Job {
            motifs: in_order(self.motifs.par_iter().map(|motif| motif.read(scene, cancel)))?,
            avoided: avoided.into_iter().flatten().collect(),
            kept: scene.part(&self.kept, Part::Everything, false, cancel)?,
            guides: scene.centre_lines(&self.guides),
            picture: None,
            palette,
            lengths: Lengths {
                min_size: length(min_size),
                max_size: length(max_size),
                gap: length(gap),
                margin: length(margin),
            },
            options: self.options.clone(),
            container,
        })
    }

    /// A notice if a photo is its own container, and so is not covered as a mosaic is meant to be.
    fn partly_covered(
        &self,
        scene: &Scene,
        container: &Region,
        cancel: &Cancel,
    ) -> Result<Option<String>> {
        let Named { element, name } = &self.container;
        if self.picture != Some(*element) {
            return Ok(None);
        }
        let whole = scene.part(&[*element], Part::Fills, false, cancel)?;
        Ok(whole.filter(|whole| container.user_area() < COVERED * whole.user_area()).map(|_| {
            format!(
                "only what is dark in {name} is filled, since it has no transparency; to cover all \
                 of it, draw a rectangle on it and fill that"
            )
        }))
    }

    pub fn run(self, cancel: &Cancel) -> Result<Read<Filled>> {
        let motifs = Vec::from_iter(self.motifs.iter().map(|motif| motif.object.element));
        let bent =
            Vec::from_iter(self.motifs.iter().flat_map(|motif| &motif.bent).map(|own| own.0));
        let (container, picture) = (&[self.container.element][..], self.picture.as_slice());
        let elements =
            [container, picture, &self.avoided, &self.kept, &self.guides, &motifs, &bent].concat();
        with_scene(&self.source, &elements, cancel, |document, scene| {
            let mut job = self.job(scene, cancel)?;
            let coloured = if self.options.colour == Colouring::Motif { &[] } else { &motifs[..] };
            let mut easel = Easel::new(document, &[picture, coloured].concat(), cancel)?;
            job.picture = self.picture.map(|own| easel.picture(own, &job.container)).transpose()?;
            let tones = coloured
                .iter()
                .zip(&job.motifs)
                .map(|(&own, motif)| easel.tones(own, &motif.shape));
            let (tones, mut notices) = (tones.collect::<Result<_>>()?, easel.notices);
            notices.extend(self.partly_covered(scene, &job.container, cancel)?);
            let fill::Filled { copies, coverage, bounds, pattern, repeats } = job.run(cancel)?;
            let travelling = |fill::Placed { motif, bend, matrix, colour, repeats, in_pattern }| {
                let own = &job.motifs[motif];
                let shape = bend.map_or(&own.shape, |i| &own.bent[i].shape);
                let ring = |ring: &Vec<_>| {
                    Array::of_points(ring.iter().map(|&p| matrix * shape.frame.to_user(p)))
                };
                let outline =
                    shape.rings.iter().filter(|_| self.wants_outlines).map(ring).collect();
                let colour = colour.map(|own| own.map(|share| (255.0 * share).round() as u8));
                Placed { motif, bend, matrix, colour, repeats, in_pattern, outline }
            };
            let copies = copies.into_iter().map(travelling).collect();
            Ok(Filled { copies, coverage, bounds, pattern, repeats, tones, notices })
        })
    }
}
