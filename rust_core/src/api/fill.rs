//! Filling a container with motifs: which object is what, how motifs bend, and the packing.

use kurbo::{Affine, Rect, Vec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shapes::{Read, in_order};
use super::wire::Array;
use crate::fill::{self, Bent, Job, Lengths, Options, flex};
use crate::geometry::{least_by, polyline};
use crate::svg::{Arcs, Part, Scene, Source, lengths};
use crate::{Cancel, Error, Region, Result};

/// Builds the scene, and does `work` on it unless something in `elements` cannot be read.
fn with_scene<T>(
    source: &Source,
    elements: &[usize],
    cancel: &Cancel,
    work: impl FnOnce(&Scene) -> Result<T>,
) -> Result<Read<T>> {
    let scene = source.open(|document| Scene::new(document, Arcs::Exact, cancel))?;
    let obstacles = scene.obstacles(elements);
    if obstacles.is_empty() {
        work(&scene).map(Read::Done)
    } else {
        Ok(Read::Obstructed(obstacles))
    }
}

/// What a container fills, or else what its outline encloses.
fn inside(scene: &Scene, element: usize, cancel: &Cancel) -> Result<Option<Region>> {
    match scene.part(&[element], Part::Fills, false, cancel)? {
        None => scene.part(&[element], Part::Enclosed, false, cancel),
        filled => Ok(filled),
    }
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

/// What the selected objects could be in a fill.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Appraise {
    source: Source,
    elements: Vec<usize>,
    /// The container, if it is known.
    container: Option<usize>,
    /// Whether open lines are guides, and so cannot be the container.
    has_guides: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Appraisal {
    /// That which was given, or else the element with the largest box.
    container: Option<usize>,
    guides: Vec<usize>,
    /// The elements whose middle lies within the container's outline.
    on_container: Vec<usize>,
}

impl Appraise {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Appraisal>> {
        let all = [&self.elements[..], self.container.as_slice()].concat();
        with_scene(&self.source, &all, cancel, |scene| {
            let (guides, others): (Vec<usize>, Vec<usize>) = all.iter().partition(|&&one| {
                self.has_guides && Some(one) != self.container && scene.is_line(one)
            });
            let enclosed = in_order(
                others.par_iter().map(|&one| scene.part(&[one], Part::Enclosed, true, cancel)),
            )?;
            let regions = || {
                others
                    .iter()
                    .copied()
                    .zip(&enclosed)
                    .filter_map(|(one, region)| Some((one, region.as_ref()?)))
            };
            let box_area = |region: &Region| {
                polyline::bounds(region.rings.concat())
                    .map_or(0.0, |unit| unit.area() * region.frame.size.powi(2))
            };
            let container =
                self.container.or(least_by(regions(), |one| -box_area(one.1)).map(|one| one.0));
            let around = regions().find(|one| Some(one.0) == container).map(|one| one.1);
            let lies_on = |region: &Region| {
                around.is_some_and(|around| {
                    around.tree.contains(around.frame.to_unit(region.frame.centre))
                })
            };
            let on_container = regions().filter(|one| lies_on(one.1)).map(|one| one.0).collect();
            Ok(Appraisal { container, guides, on_container })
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
        with_scene(&self.source, &elements, cancel, |scene| {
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
            Ok(Bent { shape: Named { element, name: name.clone() }.painted(scene, cancel)?, curl })
        };
        let (shape, bent) =
            (self.object.painted(scene, cancel)?, in_order(self.bent.par_iter().map(bent))?);
        Ok(fill::Motif { name, shape, bent, share: self.share, kept: self.kept })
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
    /// As the user typed them.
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
    repeats: Vec<Vec2>,
    outline: Vec<Array>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Filled {
    copies: Vec<Placed>,
    coverage: f64,
    bounds: Rect,
}

impl Fill {
    fn job(&self, scene: &Scene, cancel: &Cancel) -> Result<Job> {
        let Named { element, name } = &self.container;
        let container = inside(scene, *element, cancel)?.ok_or_else(|| {
            Error::Input(format!(
                "{name} encloses no area; choose a visible shape as the container"
            ))
        })?;
        let length = |text: &Option<String>| {
            lengths::typed_length(
                text.as_deref()?,
                container.frame.size,
                scene.page.pixels_per_unit,
            )
        };
        let Lengths { min_size, max_size, gap, margin } = &self.lengths;
        // The container's own stroke is avoided, but a tile has no edge to keep away from.
        let rim: &[usize] = if self.options.tile { &[] } else { &[*element] };
        let avoided = [
            scene.part(&self.avoided, Part::Everything, false, cancel)?,
            scene.part(rim, Part::Strokes, false, cancel)?,
        ];
        Ok(Job {
            motifs: in_order(self.motifs.par_iter().map(|motif| motif.read(scene, cancel)))?,
            avoided: avoided.into_iter().flatten().collect(),
            kept: scene.part(&self.kept, Part::Everything, false, cancel)?,
            guides: scene.centre_lines(&self.guides),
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

    pub fn run(self, cancel: &Cancel) -> Result<Read<Filled>> {
        let motifs = self.motifs.iter().map(|motif| motif.object.element);
        let elements =
            [&[self.container.element][..], &self.avoided, &self.kept, &Vec::from_iter(motifs)]
                .concat();
        with_scene(&self.source, &elements, cancel, |scene| {
            let job = self.job(scene, cancel)?;
            let fill::Filled { copies, coverage, bounds } = job.run(cancel)?;
            let travelling = |fill::Placed { motif, bend, matrix, repeats }| {
                let own = &job.motifs[motif];
                let shape = bend.map_or(&own.shape, |i| &own.bent[i].shape);
                let ring = |ring: &Vec<_>| {
                    Array::of_points(ring.iter().map(|&p| matrix * shape.frame.to_user(p)))
                };
                let outline =
                    shape.rings.iter().filter(|_| self.wants_outlines).map(ring).collect();
                Placed { motif, bend, matrix, repeats, outline }
            };
            Ok(Filled { copies: copies.into_iter().map(travelling).collect(), coverage, bounds })
        })
    }
}
