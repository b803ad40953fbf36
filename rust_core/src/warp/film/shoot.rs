//! Going through all the frames once, for what must be known before any is drawn.

use std::collections::BTreeSet;
use std::ops::Range;

use kurbo::{Affine, Point, Rect};
use rayon::prelude::*;

use super::Film;
use super::layers::Stage;
use super::looks::Looks;
use super::take::{Crossed, Take};
use crate::geometry::polyline;
use crate::rig::movement::scale;
use crate::svg::document::Document;
use crate::warp::bound::Bound;
use crate::warp::domain::MARGIN;
use crate::warp::field::Field;
use crate::warp::{Binding, Pose, Solution, Target};
use crate::{Cancel, Result};

/// How far a curve may be from its true place, as a share of the smallest figure's size.
const TOLERANCE: f64 = 1e-3;

/// Frames that are solved and held at one time.
const REEL: usize = 64;

/// Limbs are looked at for crossings whenever a joint has moved by this share of the figure's size.
const MOVED: f64 = 0.04;

/// A bound figure, and its pose in each frame.
pub struct Role<'a> {
    pub binding: &'a Binding,
    pub pose: Box<dyn Fn(usize) -> Pose + Sync + 'a>,
}

struct Actor<'a> {
    role: Role<'a>,
    crossed: Crossed,
    bounds: Rect,
    /// All its frames, if they are few enough to keep.
    solved: Vec<Solution>,
}

pub struct Shoot<'a> {
    cast: Vec<Actor<'a>>,
    frames: usize,
}

fn reels(frames: usize) -> impl Iterator<Item = Range<usize>> {
    (0..frames).step_by(REEL).map(move |start| start..frames.min(start + REEL))
}

/// Two corners of the box around what a piece paints, whose strokes reach so far beyond its mesh.
fn painted_box(field: &Field, unmeshed: f64) -> [Point; 2] {
    let places = field.positions.iter().map(|&p| field.frame().to_user(p));
    let room = unmeshed - MARGIN * field.frame().size;
    let Rect { x0, y0, x1, y1 } = polyline::bounds(places).unwrap_or_default().inflate(room, room);
    [Point::new(x0, y0), Point::new(x1, y1)]
}

impl Role<'_> {
    fn solve(&self, frames: Range<usize>, cancel: &Cancel) -> Result<Vec<Solution>> {
        frames.into_par_iter().map(|frame| self.binding.warp(&(self.pose)(frame), cancel)).collect()
    }

    /// Two corners of the box around each bitmap in a pose. It need not stay within its mesh.
    fn bitmap_boxes(&self, solution: &Solution) -> Vec<Point> {
        let own = |leaf: &Bound| {
            let (field, outline) = (&solution.fields[leaf.piece], leaf.embedding.as_ref()?);
            let motion = leaf.grip.as_ref()?.motion(field);
            let places =
                outline.tests.iter().map(|test| field.frame().to_user(motion * test.point));
            polyline::bounds(places).map(|own| [own.origin(), Point::new(own.x1, own.y1)])
        };
        self.binding.objects.iter().flat_map(Bound::leaves).filter_map(own).flatten().collect()
    }

    /// Half of the widest stroke that the meshes leave out.
    fn unmeshed(&self) -> f64 {
        let scene = &self.binding.document.scene;
        let width = |leaf: &Bound| {
            let shape = leaf.shape(scene).filter(|shape| shape.stroke.is_some())?;
            Some(shape.pen.width * scale(scene.nodes[leaf.node].ctm) / 2.0)
        };
        let leaves = self.binding.objects.iter().flat_map(Bound::leaves);
        leaves.filter(|_| !self.binding.has_strokes).filter_map(width).fold(0.0, f64::max)
    }
}

impl<'a> Actor<'a> {
    /// It tells `report` how many frames it has gone through.
    fn new(role: Role<'a>, frames: usize, report: impl Fn(usize), cancel: &Cancel) -> Result<Self> {
        let (binding, unmeshed) = (role.binding, role.unmeshed());
        let (mut crossed, mut corners, mut solved) = (Crossed::new(), Vec::new(), Vec::new());
        let mut looked_at: Option<(Vec<Target>, Pose)> = None;
        for reel in reels(frames) {
            let (solutions, mut due) = (role.solve(reel.clone(), cancel)?, Vec::new());
            for (pose, solution) in reel.clone().map(&role.pose).zip(&solutions) {
                let is_near =
                    |(a, b): (&Target, &Target)| a.place.distance(b.place) < MOVED * binding.size();
                let is_known = |(joints, last): &(Vec<Target>, Pose)| {
                    last.levels == pose.levels && joints.iter().zip(&solution.joints).all(is_near)
                };
                if !looked_at.as_ref().is_some_and(is_known) {
                    looked_at = Some((solution.joints.clone(), pose.clone()));
                    due.push((solution, pose));
                }
            }
            let found = due.par_iter().map(|(solution, pose)| {
                binding.crossings(solution, cancel, |crossings| crossings.showing(pose))
            });
            for (crossing, objects) in found.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                crossed.entry(crossing).or_default().extend(objects);
            }
            let fields = solutions.iter().flat_map(|solution| &solution.fields);
            corners.extend(fields.flat_map(|field| painted_box(field, unmeshed)));
            corners.extend(solutions.iter().flat_map(|solution| role.bitmap_boxes(solution)));
            report(reel.end);
            if frames <= REEL {
                solved = solutions;
            }
        }
        Ok(Self { role, crossed, bounds: polyline::bounds(corners).unwrap_or_default(), solved })
    }
}

impl<'a> Shoot<'a> {
    /// There is at least one role, and all were bound together. It reports up to a `share` of the
    /// whole work as done.
    pub fn new(roles: Vec<Role<'a>>, frames: usize, share: f64, cancel: &Cancel) -> Result<Self> {
        let all = (roles.len() * frames) as f64;
        let actor = |(i, role): (usize, Role<'a>)| {
            let report = |done: usize| cancel.report(share * (i * frames + done) as f64 / all);
            Actor::new(role, frames, report, cancel)
        };
        Ok(Self { cast: roles.into_iter().enumerate().map(actor).collect::<Result<_>>()?, frames })
    }

    /// Of all that the figures paint in any frame, in root units.
    pub fn bounds(&self) -> Rect {
        self.cast.iter().map(|actor| actor.bounds).reduce(|a, b| a.union(b)).unwrap_or_default()
    }

    /// The runs of frames that can be filmed one after the other in little memory.
    pub fn reels(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        reels(self.frames)
    }

    /// The film of some frames, of a `document` that the figures were bound in. `to_film` takes
    /// root units to pixels, and the picture shows the `window` of those.
    pub fn film(
        &self,
        frames: Range<usize>,
        document: &Document,
        (to_film, window): (Affine, Rect),
        cancel: &Cancel,
    ) -> Result<Film> {
        let unsolved = if self.frames <= REEL { 0..0 } else { frames.clone() };
        let later = |actor: &Actor| actor.role.solve(unsolved.clone(), cancel);
        let later: Vec<Vec<Solution>> = self.cast.iter().map(later).collect::<Result<_>>()?;
        let rest = &*self.cast[0].role.binding.document;
        let mut takes = Vec::new();
        for (Actor { role, crossed, solved, .. }, later) in self.cast.iter().zip(&later) {
            let solutions = solved.iter().take(frames.end).skip(frames.start).chain(later);
            let poses = frames.clone().map(&role.pose);
            takes.push(Take::new(role.binding, solutions.zip(poses), crossed, cancel));
        }
        let size = self.cast.iter().map(|actor| actor.role.binding.size()).fold(f64::MAX, f64::min);
        let looks = Looks { rest, document, to_film, window, notices: &Default::default() };
        let tolerance = TOLERANCE * size;
        let layers = Stage::new(looks, &takes, tolerance).layers()?;
        let notices: BTreeSet<String> =
            std::mem::take(&mut looks.notices.lock().expect("no thread is left"));
        Ok(Film { layers, tolerance: tolerance * scale(to_film), notices: Vec::from_iter(notices) })
    }
}
