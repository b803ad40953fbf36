//! Binding figures, and posing them. A binding is the one thing that outlives a call.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kurbo::{Affine, Point};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::shapes::Read;
use super::wire::Array;
use super::{Outcome, guarded};
use crate::rig::{Figure, Rig};
use crate::svg::{Arcs, Scene, Source};
use crate::warp::gestures::least_degrees;
use crate::warp::{self, Binding, Contact, Origin, Plan, Pose, RestDocument, Solution, Tint};
use crate::{Cancel, Error, Result};

/// The bindings of one caller, by the handles that it has chosen for them.
#[derive(Default)]
pub struct Session(Mutex<HashMap<u64, Arc<Binding>>>);

impl Session {
    fn bindings(&self) -> MutexGuard<'_, HashMap<u64, Arc<Binding>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, handle: u64) -> Result<Arc<Binding>> {
        let found = self.bindings().get(&handle).cloned();
        found.ok_or_else(|| Error::Internal(format!("no binding has the handle {handle}")))
    }

    /// The paint of a bound figure at rest, by what it moves with.
    pub(super) fn tints(&self, handle: u64, cancel: &Cancel) -> Result<Vec<Tint>> {
        self.get(handle)?.tints(cancel)
    }

    /// Frees the bindings with these handles.
    pub(super) fn release(&self, handles: &[u64]) {
        let released = Vec::from_iter(handles.iter().map(|handle| self.bindings().remove(handle)));
        drop(released);
    }
}

/// A figure and its rig, and the handle that their binding is to have.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ToBind {
    handle: u64,
    figure: Figure,
    rig: Rig,
}

/// Binds some figures of a document that holds them at rest. One that fails stops no other.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Bind {
    source: Source,
    figures: Vec<ToBind>,
    /// Elements that are never given a transform, such as layers.
    unmovable: HashSet<usize>,
    /// Text that flows along or within another object.
    flowing: HashSet<usize>,
}

impl Bind {
    /// For each figure, how each of its joints meets the artwork.
    pub(super) fn run(
        self,
        session: &Session,
        cancel: &Cancel,
    ) -> Result<Vec<Outcome<Read<Vec<Contact>>>>> {
        let Self { source, figures, unmovable, flowing } = self;
        let document = Arc::new(source.open(|open| {
            Ok(RestDocument::new(
                open,
                Scene::new(open, Arcs::Editable, cancel)?,
                unmovable,
                flowing,
            ))
        })?);
        let bind = |ToBind { handle, figure, rig }| {
            let obstacles =
                document.scene.obstacles(&figure.artwork.split(&document.scene).foreground);
            if !obstacles.is_empty() {
                return Ok(Read::Obstructed(obstacles));
            }
            let Some(binding) = Binding::new(Arc::clone(&document), &figure, rig, cancel)? else {
                return Ok(Read::Empty(0));
            };
            cancel.check()?;
            let contacts = binding.contacts.clone();
            session.bindings().insert(handle, Arc::new(binding));
            Ok(Read::Done(contacts))
        };
        Ok(figures.into_par_iter().map(|one| guarded(|| bind(one)).into()).collect())
    }
}

/// A joint in a pose.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct PosedJoint {
    /// In root units.
    place: Point,
    /// How far the artwork there is turned, clockwise in the rig's own units.
    degrees: f64,
}

fn joints(solution: &Solution) -> Vec<PosedJoint> {
    let posed = solution.joints.iter();
    posed
        .map(|one| PosedJoint { place: one.place, degrees: least_degrees(one.angle.to_degrees()) })
        .collect()
}

/// An object or a pin that the user has put on a pose.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Addition {
    /// Some points of it.
    points: Vec<Array>,
    /// The pieces that it may lie on, from the top down.
    pieces: Vec<usize>,
}

/// The joints of a bound figure in a pose, and where what lies on that pose would be at rest.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Solve {
    handle: u64,
    pose: Pose,
    additions: Vec<Addition>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Solved {
    joints: Vec<PosedJoint>,
    /// An addition without points, or whose pieces paint nothing, has none.
    origins: Vec<Option<Origin>>,
}

impl Solve {
    pub fn run(self, session: &Session, cancel: &Cancel) -> Result<Solved> {
        let binding = session.get(self.handle)?;
        let solution = binding.solve(&self.pose, cancel)?;
        let origin = |Addition { points, pieces }: &Addition| {
            binding.trace_back(
                &solution,
                &Vec::from_iter(points.iter().flat_map(Array::points)),
                pieces,
            )
        };
        Ok(Solved {
            joints: joints(&solution),
            origins: self.additions.par_iter().map(origin).collect(),
        })
    }
}

/// A bound figure, and the pose to draw it in. Figures of one call were bound in one call.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ToDraw {
    handle: u64,
    pose: Pose,
    /// Points in root units to take through the body's warp.
    points: Vec<Point>,
    /// Path data to take through it, each with its map into root units.
    paths: Vec<(String, Affine)>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Drawn {
    #[serde(flatten)]
    plan: Plan,
    /// The elements of the artwork that were left out, and so stay as they are.
    backdrop: Vec<usize>,
    joints: Vec<PosedJoint>,
    points: Vec<Point>,
    paths: Vec<String>,
}

/// The edits that pose each figure. One that fails stops no other.
pub(super) fn draw(
    figures: &[ToDraw],
    session: &Session,
    cancel: &Cancel,
) -> Result<Vec<Outcome<Drawn>>> {
    let solve = |one: &ToDraw| {
        let binding = session.get(one.handle)?;
        Ok((guarded(|| binding.solve(&one.pose, cancel))?, binding))
    };
    let solved: Vec<Result<(Solution, Arc<Binding>)>> = figures.par_iter().map(solve).collect();
    let posed = solved.iter().flatten().map(|(solution, binding)| (&**binding, solution));
    let mut plans = warp::draw(&Vec::from_iter(posed), cancel)?.into_iter();
    let drawn = |(asked, solved): (&ToDraw, &Result<(Solution, Arc<Binding>)>)| {
        let (solution, binding) = solved.as_ref().map_err(Clone::clone)?;
        let bend =
            |(data, map): &(String, Affine)| warp::bend_path_data(solution.field(), data, *map);
        Ok(Drawn {
            plan: plans.next().expect("each solved figure has a plan")?,
            backdrop: binding.backdrop.clone(),
            joints: joints(solution),
            points: asked.points.iter().map(|&p| solution.field().map(p)).collect(),
            paths: asked.paths.iter().map(bend).collect(),
        })
    };
    Ok(figures.iter().zip(&solved).map(drawn).map(Outcome::from).collect())
}
