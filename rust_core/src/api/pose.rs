//! Posing rigs, and tracing what lies on a pose back to the rest shape.

use std::collections::HashSet;

use kurbo::{Affine, Point};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shapes::{Artwork, Read, in_order, with_regions};
use super::wire::Array;
use crate::geometry::Region;
use crate::svg::{Arcs, Scene, Source};
use crate::warp::{self, Armature, Decisions, Field, Pin, Plan, Planner, Survey};
use crate::{Cancel, Result};

/// Artwork at rest, and where its pins are.
#[derive(Deserialize)]
pub struct Rig {
    artwork: Artwork,
    /// What messages call each pin.
    names: Vec<String>,
    rest: Array,
    now: Array,
    armature: Armature,
    /// Points to take through the pose, or back through it.
    points: Array,
    /// Path data to take through the pose, each with its map into root units.
    paths: Vec<(String, Affine)>,
}

impl Rig {
    fn pins(&self) -> Vec<Pin> {
        let places = self.rest.points().into_iter().zip(self.now.points());
        let pin = |(name, (rest, now)): (&String, _)| Pin { name: name.clone(), rest, now };
        self.names.iter().zip(places).map(pin).collect()
    }
}

fn artworks(rigs: &[Rig]) -> Vec<&Artwork> {
    rigs.iter().map(|rig| &rig.artwork).collect()
}

/// The edits that pose some rigs of one document, which holds their artwork at rest.
#[derive(Deserialize)]
pub struct Pose {
    source: Source,
    rigs: Vec<Rig>,
    /// Elements that are never given a transform, such as layers.
    unmovable: HashSet<usize>,
    /// Text that flows along or within another object.
    flowing: HashSet<usize>,
}

#[derive(Serialize)]
pub struct Posed {
    #[serde(flatten)]
    plan: Plan,
    /// The elements of the artwork that were left out, and so stay as they are.
    backdrop: Vec<usize>,
    points: Array,
    paths: Vec<String>,
}

impl Pose {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Vec<Posed>>> {
        self.source.open(|document| {
            let scene = Scene::new(document, Arcs::Editable, cancel)?;
            with_regions(&scene, &artworks(&self.rigs), cancel, |regions| {
                let solve = |(rig, region): (&Rig, Region)| {
                    let field = warp::pose(&region, &rig.pins(), &rig.armature, cancel)?;
                    Ok((
                        Survey::of(&scene, &field, &rig.artwork.split(&scene).foreground, cancel)?,
                        field,
                    ))
                };
                let solved = in_order(self.rigs.par_iter().zip(regions).map(solve))?;
                let surveys: Vec<&Survey> =
                    solved.iter().flat_map(|(surveys, _)| surveys).collect();
                let decisions = Decisions::new(&scene, &surveys, &self.unmovable, &self.flowing);
                let plan = |(rig, (surveys, field)): (&Rig, &(Vec<Survey>, Field))| {
                    let bend =
                        |(data, map): &(String, Affine)| warp::bend_path_data(field, data, *map);
                    Ok(Posed {
                        plan: Planner::new(document, &scene, &decisions, field, cancel)
                            .plan(surveys)?,
                        points: Array::of_points(
                            rig.points.points().into_iter().map(|p| field.map(p)),
                        ),
                        backdrop: rig.artwork.split(&scene).backdrop,
                        paths: rig.paths.iter().map(bend).collect(),
                    })
                };
                in_order(self.rigs.par_iter().zip(&solved).map(plan))
            })
        })
    }
}

/// Where points that lie on the poses of some rigs were at rest.
#[derive(Deserialize)]
pub struct TraceBack {
    source: Source,
    rigs: Vec<Rig>,
}

#[derive(Serialize)]
pub struct Origin {
    place: Point,
    /// The rigid motion that brought its surroundings from there.
    motion: Affine,
    /// Its distance from the outline: positive on the artwork, negative beside it.
    clearance: f64,
}

impl TraceBack {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Vec<Vec<Origin>>>> {
        let scene = self.source.open(|document| Scene::new(document, Arcs::Editable, cancel))?;
        with_regions(&scene, &artworks(&self.rigs), cancel, |regions| {
            let trace = |(rig, region): (&Rig, Region)| {
                let field = warp::pose(&region, &rig.pins(), &rig.armature, cancel)?;
                let origin = |posed: Point| {
                    let place = field.unmap(posed);
                    let clearance =
                        region.clearance(region.frame.to_unit(place)) * region.frame.size;
                    Origin { place, motion: field.motion_at(place), clearance }
                };
                Ok(rig.points.points().into_iter().map(origin).collect())
            };
            in_order(self.rigs.par_iter().zip(regions).map(trace))
        })
    }
}
