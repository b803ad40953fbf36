//! Making a limb that is moved over another cover it wholly.
//!
//! Two limbs may be interleaved in the stack, as when one path above all the colours holds the ink
//! of both. No object can be moved in the stack without changing the picture elsewhere. So each
//! object of the one behind that would show through gets a hole in the shape of the one in front.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kurbo::{Affine, Circle, Point, Rect, Shape};
use rayon::prelude::*;

use super::bound::Bound;
use super::domain::MARGIN;
use super::field::Field;
use super::layers::Layer;
use super::once::cached;
use super::pose::Pose;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::rig::Rig;

use crate::svg::paint;
use crate::svg::scene::{Kind, Scene};
use crate::{Cancel, Result};

/// An overlap counts if it holds a disc of this share of the size. Less is two outlines touching.
const SLIVER: f64 = 0.004;

/// A hole stays this far within the mesh of what is in front, and so just within its paint.
pub const INSET: f64 = 1.6 * MARGIN;

/// Holes that are less than twice this apart are joined.
const CRACK: f64 = 2.5 * INSET;

/// What of an object is to be left out. Areas are in the unit frame of the object's piece.
pub struct Hole {
    /// At rest, the area of the layer that loses it. The object may be in other layers too.
    pub layer: Polygons,
    /// In the pose.
    pub area: Vec<Vec<Point>>,
}

/// The holes of each object, by its node and its piece.
pub type Holes = HashMap<(usize, usize), Vec<Hole>>;

/// Each by its node and its piece.
type Objects = Vec<(usize, usize)>;

/// The objects of one layer that would show through another, and the hole that they need.
type Showing = Option<Arc<(Objects, Polygons)>>;

/// A layer that is in front of another, both by their places in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing {
    pub front: usize,
    pub back: usize,
    pub cover: Cover,
}

/// All that a pose has to do with how two layers cross.
#[derive(PartialEq)]
struct Situation {
    /// The first vertex of the body, and all vertices of the pieces that the layers are in.
    vertices: Vec<Point>,
    roots: Vec<Circle>,
}

/// What was found for each pair of limbs in the last pose. A drag moves one limb, so most of it
/// holds for the next pose too. It changes no result.
#[derive(Default)]
pub struct Memo(Mutex<BTreeMap<Crossing, (Situation, Showing)>>);

/// A pose of a creature.
pub struct Crossings<'a> {
    pub scene: &'a Scene,
    pub rig: &'a Rig,
    pub layers: &'a [Layer],
    pub fields: &'a [Field],
    /// The paths and shards of the figure.
    pub leaves: &'a [&'a Bound],
    /// The root of each limb in the pose, in root units.
    pub roots: &'a [Circle],
    pub memo: &'a Memo,
    pub cancel: &'a Cancel,
}

/// How much of another layer one in front of it is to cover.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cover {
    /// All that it overlaps. The user has asked for that.
    Wholly,
    /// All but what hid it at rest. A cut limb covers the body that was painted on behind it, but a
    /// trouser leg stays under the jacket.
    AsACutLimb,
    /// All but what it overlapped at rest. A chin goes over a collar, although the neck goes into that.
    AsAChin,
    /// What it has newly come over, unless the stack has it wholly behind that.
    IfInterleaved,
}

/// The lowest and the highest node of some objects.
fn span<'a>(leaves: impl IntoIterator<Item = &'a Bound>) -> Option<(usize, usize)> {
    leaves
        .into_iter()
        .map(|leaf| (leaf.node, leaf.node))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn overlaps(a: &Polygons, b: &Polygons) -> Result<bool> {
    Ok(a.bounds().overlaps(b.bounds()) && !a.intersect(b)?.is_empty())
}

/// Each pair of layers in a pose, from the hindmost to the front.
pub fn order(rig: &Rig, layers: &[Layer], pose: &Pose) -> Vec<Crossing> {
    let level = |layer: usize| {
        let joints = layers[layer].limb.map_or(&[][..], |limb| &rig.limbs()[limb].joints);
        joints.iter().find_map(|id| pose.levels.get(id)).copied().unwrap_or(0)
    };
    let crossing = |front: usize, back: usize| {
        let is_painted_on = layers[front].is_cut && layers[back].outlines[0].0 == 0;
        let cover = match level(front) != level(back) {
            true => Cover::Wholly,
            false if is_painted_on => Cover::AsACutLimb,
            false if layers[front].is_free_head && layers[back].limb.is_none() => Cover::AsAChin,
            false => Cover::IfInterleaved,
        };
        Crossing { front, back, cover }
    };
    let mut order =
        Vec::from_iter((0..layers.len()).filter(|&layer| !layers[layer].outlines.is_empty()));
    order.sort_by_key(|&layer| (level(layer), layers[layer].rank));
    let pairs =
        (0..order.len()).flat_map(|back| (back + 1..order.len()).map(move |front| (front, back)));
    pairs.map(|(front, back)| crossing(order[front], order[back])).collect()
}

impl Crossings<'_> {
    /// From the unit frame of a piece to the frame that all are compared in, where the posed body is.
    fn to_common(&self, piece: usize) -> Affine {
        let (body, own) = (&self.fields[0], self.fields[piece].frame());
        let size = self.fields.iter().map(|field| field.frame().size).fold(0.0, f64::max);
        let middle = body.frame().to_user(body.positions[0]);
        Affine::scale(1.0 / size)
            * Affine::translate(-middle.to_vec2())
            * own.unit_from_user().inverse()
    }

    fn area(&self, loops: &[Vec<usize>], points: &[Point], map: Affine) -> Result<Polygons> {
        let ring = |ring: &Vec<usize>| ring.iter().map(|&v| map * points[v]).collect();
        Polygons::fill(&Vec::from_iter(loops.iter().map(ring)), false)
    }

    fn posed(&self, layer: &Layer) -> Result<Polygons> {
        let area = |(piece, loops): &(usize, Vec<Vec<usize>>)| {
            self.area(loops, &self.fields[*piece].positions, self.to_common(*piece))
        };
        Polygons::union(layer.outlines.iter().map(area).collect::<Result<_>>()?, self.cancel)
    }

    /// Where the pose takes what a layer had in common with another at rest.
    fn old_overlap(&self, layer: &Layer, other: &Layer) -> Result<Polygons> {
        let mut images = Vec::new();
        for ((piece, loops), (beside, theirs)) in layer
            .outlines
            .iter()
            .flat_map(|own| other.outlines.iter().map(move |theirs| (own, theirs)))
        {
            let (field, across) = (&self.fields[*piece], &self.fields[*beside]);
            let between =
                field.frame().unit_from_user() * across.frame().unit_from_user().inverse();
            let common = self
                .area(loops, &field.domain.mesh.points, Affine::IDENTITY)?
                .intersect(&self.area(theirs, &across.domain.mesh.points, between)?)?;
            images.push(self.image(*piece, &common)?);
        }
        Polygons::union(images, self.cancel)
    }

    fn image(&self, piece: usize, area: &Polygons) -> Result<Polygons> {
        let (field, map) = (&self.fields[piece], self.to_common(piece));
        let ring = |ring: &Vec<Point>| {
            polyline::subdivide(ring, 0.01).into_iter().map(|p| map * field.at(p).0).collect()
        };
        Polygons::fill(&Vec::from_iter(area.rings().iter().map(ring)), false)
    }

    /// The objects that paint any of a layer within a `window` of the pose.
    fn objects_at(&self, layer: &Layer, window: &Polygons) -> Result<Vec<&Bound>> {
        let mut found = Vec::new();
        for (piece, loops) in &layer.outlines {
            let (field, map, bounds) =
                (&self.fields[*piece], self.to_common(*piece), window.bounds());
            let own = self.area(loops, &field.domain.mesh.points, Affine::IDENTITY)?;
            let under = |corners: &&[usize; 3]| {
                polyline::bounds(corners.map(|v| map * field.positions[v]))
                    .is_some_and(|own| own.overlaps(bounds))
            };
            let triangles = field.domain.mesh.triangles.iter().filter(under);
            let near = Polygons::fill(
                &Vec::from_iter(
                    triangles.map(|corners| corners.map(|v| field.domain.mesh.points[v]).to_vec()),
                ),
                false,
            )?
            .intersect(&own)?;
            for &leaf in self.leaves.iter().filter(|leaf| leaf.piece == *piece) {
                let paint = leaf.paint(self.scene, &field.domain, self.cancel)?;
                if paint.bounds().overlaps(near.bounds())
                    && overlaps(&self.image(*piece, &paint.intersect(&near)?)?, window)?
                {
                    found.push(leaf);
                }
            }
        }
        Ok(found)
    }

    /// What the pose may leave interleaved: what the artist drew so, and the crease at a limb's root.
    fn spared(&self, front: &Layer, back: &Layer, cover: Cover) -> Result<Polygons> {
        let to_common = self.to_common(0) * self.fields[0].frame().unit_from_user();
        let socket = |limb: usize| {
            let circle = to_common * self.roots[limb].to_path(self.roots[limb].radius / 100.0);
            Polygons::fill(&paint::rings_of(&circle)?, false)
        };
        match cover {
            Cover::Wholly => Ok(Polygons::default()),
            Cover::AsACutLimb => {
                let image = |&(piece, _): &(usize, _)| {
                    self.image(piece, &front.tucked_in(&self.fields[piece].domain)?)
                };
                let all = front.outlines.iter().map(image);
                Polygons::union(all.collect::<Result<_>>()?, self.cancel)
            }
            Cover::AsAChin => Ok(self.old_overlap(front, back)?.grown(2.0 * MARGIN)),
            Cover::IfInterleaved => {
                let old = [self.old_overlap(front, back), self.old_overlap(back, front)];
                let all = old.into_iter().chain(front.limb.xor(back.limb).map(socket));
                Polygons::union(all.collect::<Result<_>>()?, self.cancel)
            }
        }
    }

    fn bounds(&self, layer: &Layer) -> Rect {
        let corners = layer.outlines.iter().flat_map(|(piece, loops)| {
            let (positions, map) = (&self.fields[*piece].positions, self.to_common(*piece));
            loops.iter().flatten().map(move |&v| map * positions[v])
        });
        polyline::bounds(corners).unwrap_or_default()
    }

    /// Each layer comes with a place for its area in the pose.
    fn showing_through(
        &self,
        (front, above): (&Layer, &OnceLock<Polygons>),
        (back, below): (&Layer, &OnceLock<Polygons>),
        cover: Cover,
    ) -> Result<Showing> {
        // If the stack has one wholly above the other, that covers it wholly as it is.
        let is_settled = |upper: Option<(usize, usize)>, lower: Option<(usize, usize)>| {
            upper.zip(lower).is_none_or(|(upper, lower)| {
                !front.is_hollow
                    && (lower.1 < upper.0 || (cover == Cover::IfInterleaved && upper.1 < lower.0))
            })
        };
        let of_pieces = |layer: &Layer| {
            span(
                self.leaves
                    .iter()
                    .copied()
                    .filter(|leaf| layer.outlines.iter().any(|one| one.0 == leaf.piece)),
            )
        };
        if !self.bounds(front).overlaps(self.bounds(back))
            || is_settled(of_pieces(front), of_pieces(back))
        {
            return Ok(None);
        }
        let above = cached(above, || self.posed(front))?;
        let overlap = above.intersect(cached(below, || self.posed(back))?)?;
        if overlap.grown(-SLIVER).is_empty() {
            return Ok(None);
        }
        let spared = self.spared(front, back, cover)?;
        let crossing = overlap.subtract(&spared)?.grown(-SLIVER);
        if crossing.is_empty() {
            return Ok(None);
        }
        let (upper, mut lower) =
            (span(self.objects_at(front, &crossing)?), self.objects_at(back, &crossing)?);
        if !front.is_hollow && is_settled(upper, span(lower.iter().copied())) {
            return Ok(None);
        }
        // A flat colour on itself shows nothing through.
        let has_stroke =
            |leaf: &Bound| leaf.shape(self.scene).is_some_and(|shape| shape.stroke.is_some());
        let lowest = upper.filter(|_| !front.is_hollow).map_or(0, |upper| upper.0);
        lower.retain(|leaf| leaf.node > lowest || (leaf.node == lowest && has_stroke(leaf)));
        let objects = lower.iter().map(|leaf| (leaf.node, leaf.piece)).collect();
        Ok(Some(Arc::new((objects, above.grown(-INSET).subtract(&spared)?))))
    }

    /// The same, unless it is known from the last pose. `areas` has a place for each layer's.
    fn crossing(&self, crossing: Crossing, areas: &[OnceLock<Polygons>]) -> Result<Showing> {
        let [front, back] = [crossing.front, crossing.back].map(|i| (&self.layers[i], &areas[i]));
        let mut vertices = vec![self.fields[0].positions[0]];
        for (piece, _) in front.0.outlines.iter().chain(&back.0.outlines) {
            vertices.extend(&self.fields[*piece].positions);
        }
        let limbs = front.0.limb.into_iter().chain(back.0.limb);
        let situation = Situation { vertices, roots: limbs.map(|limb| self.roots[limb]).collect() };
        let memo = || self.memo.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = memo().get(&crossing).filter(|known| known.0 == situation) {
            return Ok(known.clone());
        }
        let mut showing = self.showing_through(front, back, crossing.cover)?;
        // An object has one clip at most, and markers cannot be cut apart.
        for (objects, _) in showing.iter_mut().map(Arc::make_mut) {
            objects.retain(|&(node, _)| {
                let node = &self.scene.nodes[node];
                node.clip.is_none() && matches!(&node.kind, Kind::Path(shape) if !shape.has_markers)
            });
        }
        memo().insert(crossing, (situation, showing.clone()));
        Ok(showing)
    }

    fn all(&self, pose: &Pose) -> Result<Vec<(Crossing, Showing)>> {
        let areas = vec![OnceLock::new(); self.layers.len()];
        let own = |crossing: Crossing| Ok((crossing, self.crossing(crossing, &areas)?));
        order(self.rig, self.layers, pose).into_par_iter().map(own).collect()
    }

    /// The crossings of a pose at which any objects would show through, with those objects.
    pub fn showing(&self, pose: &Pose) -> Result<Vec<(Crossing, Objects)>> {
        let own = |(crossing, showing): (Crossing, Showing)| Some((crossing, showing?.0.clone()));
        Ok(self.all(pose)?.into_iter().filter_map(own).collect())
    }

    /// The holes that a pose needs in some objects.
    pub fn holes(&self, pose: &Pose) -> Result<Holes> {
        let mut holes = Holes::new();
        for crossings in self.all(pose)?.chunk_by(|a, b| a.0.back == b.0.back) {
            let back = &self.layers[crossings[0].0.back];
            let mut lost = HashMap::<(usize, usize), Vec<Polygons>>::new();
            for showing in crossings.iter().filter_map(|one| one.1.as_ref()) {
                let (objects, hole) = &**showing;
                objects.iter().for_each(|&key| lost.entry(key).or_default().push(hole.clone()));
            }
            for (piece, loops) in &back.outlines {
                let (points, into_piece) =
                    (&self.fields[*piece].domain.mesh.points, self.to_common(*piece).inverse());
                let at_rest = OnceLock::new();
                for (&key, areas) in lost.iter().filter(|one| one.0.1 == *piece) {
                    let layer =
                        cached(&at_rest, || self.area(loops, points, Affine::IDENTITY))?.clone();
                    let mut area = Polygons::union(areas.clone(), self.cancel)?;
                    if areas.len() > 1 {
                        // Each is inset by itself, which leaves a crack where a limb joins the trunk.
                        area = area.grown(CRACK).grown(-CRACK);
                    }
                    let mut area = area.rings();
                    area.iter_mut().flatten().for_each(|p| *p = into_piece * *p);
                    holes.entry(key).or_default().push(Hole { layer, area });
                }
            }
        }
        Ok(holes)
    }
}
