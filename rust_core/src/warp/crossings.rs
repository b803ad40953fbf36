//! Making a limb that is moved over another cover it wholly.
//!
//! Two limbs may be interleaved in the stack, as when one path above all the colours holds the ink
//! of both. No object can be moved in the stack without changing the picture elsewhere. So each
//! object of the one behind that would show through gets a hole in the shape of the one in front.

use std::collections::HashMap;

use kurbo::{Affine, Circle, Point, Shape};

use super::bound::Bound;
use super::domain::{self, Domain, MARGIN};
use super::field::Field;
use super::pose::Pose;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::rig::Rig;
use crate::rig::anatomy::Division;
use crate::rig::limbs::{Facing, Role, Side};
use crate::svg::scene::{Kind, Scene};
use crate::{Cancel, Result};

/// An overlap counts if it holds a disc of this share of the size. Less is two outlines touching.
const SLIVER: f64 = 0.004;

/// A hole stays this far within the mesh of what is in front, and so just within its paint.
const INSET: f64 = 1.6 * MARGIN;

/// Whose paint moves as one, and is in front of other paint or behind it as a whole.
pub struct Layer {
    /// Its limb, unless it is the trunk.
    limb: Option<usize>,
    /// The pieces that have any of it, each with the loops of vertices around that.
    outlines: Vec<(usize, Vec<Vec<usize>>)>,
    /// It is in front of those with less, unless the user says otherwise.
    rank: (i32, usize),
    /// Whether the body was painted on behind it, so that it must cover that even at rest.
    is_cut: bool,
    /// Whether it is a head that moves apart from the trunk.
    is_free_head: bool,
    /// Whether it is only an outline, through which all shows.
    is_hollow: bool,
}

/// What of an object is to be left out. Areas are in the unit frame of the object's piece.
pub struct Hole {
    /// At rest, the area of the layer that loses it. The object may be in other layers too.
    pub layer: Polygons,
    /// In the pose.
    pub area: Vec<Vec<Point>>,
}

/// The holes of each object, by its node and its piece.
pub type Holes = HashMap<(usize, usize), Vec<Hole>>;

/// The layers of a creature. `pieces` has each mesh, with the limb of each of its vertices, and
/// `heights` the place in the stack of the limbs that are parts.
pub fn layers(
    rig: &Rig,
    division: &Division,
    pieces: &[Option<(&Domain, Vec<Option<usize>>)>],
    heights: impl Fn(usize) -> usize,
) -> Vec<Layer> {
    let facing = rig.anatomy.as_ref().map_or(Facing::Front, |anatomy| anatomy.facing);
    let layer = |limb: Option<usize>| {
        let outline = |(piece, own): (usize, &Option<(&Domain, Vec<Option<usize>>)>)| {
            let (domain, limbs) = own.as_ref()?;
            let holder =
                |&[a, b, c]: &[usize; 3]| if limbs[b] == limbs[c] { limbs[b] } else { limbs[a] };
            let triangles = Vec::from_iter(
                domain.mesh.triangles.iter().filter(|one| holder(one) == limb).copied(),
            );
            (!triangles.is_empty()).then(|| (piece, domain::outline_loops(&triangles)))
        };
        let drawn = limb.and_then(|limb| division.limbs[limb]);
        let rank = limb.map_or((0, 0), |limb| {
            let (own, height) =
                (&rig.limbs()[limb], drawn.map_or_else(|| heights(limb), |drawn| drawn.height));
            let is_far = matches!(
                (facing, own.side),
                (Facing::Left, Some(Side::Right)) | (Facing::Right, Some(Side::Left))
            );
            let is_in_front = match drawn {
                _ if own.role == Role::Head => true,
                Some(drawn) if drawn.is_cut => true,
                Some(drawn) if drawn.is_grown && own.role == Role::Arm => !is_far,
                _ => height > division.trunk_height || (height == division.trunk_height && !is_far),
            };
            let precedence = match own.role {
                Role::Arm | Role::Wing => 3,
                Role::Head => 2,
                Role::Leg | Role::Tail => 1,
            };
            (
                if is_in_front { precedence } else { precedence - 4 },
                2 * height + usize::from(!is_far),
            )
        });
        let outlines = pieces.iter().enumerate().filter_map(outline).collect();
        let is_free_head = limb.is_some_and(|limb| rig.limbs()[limb].role == Role::Head)
            && drawn.is_none_or(|drawn| !drawn.is_grown);
        Layer {
            limb,
            outlines,
            rank,
            is_free_head,
            is_hollow: division.is_line_art,
            is_cut: drawn.is_some_and(|drawn| drawn.is_cut),
        }
    };
    std::iter::once(None).chain((0..rig.limbs().len()).map(Some)).map(layer).collect()
}

/// A pose of a creature.
pub struct Crossings<'a> {
    pub scene: &'a Scene,
    pub rig: &'a Rig,
    pub layers: &'a [Layer],
    pub fields: &'a [Field],
    pub cancel: &'a Cancel,
}

fn overlaps(a: &Polygons, b: &Polygons) -> Result<bool> {
    Ok(a.bounds().overlaps(b.bounds()) && !a.intersect(b)?.is_empty())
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
    fn objects_at<'b>(
        &self,
        leaves: &[&'b Bound],
        layer: &Layer,
        window: &Polygons,
    ) -> Result<Vec<&'b Bound>> {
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
            for &leaf in leaves.iter().filter(|leaf| leaf.piece == *piece) {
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

    fn level(&self, layer: &Layer, pose: &Pose) -> i32 {
        let joints = layer.limb.map_or(&[][..], |limb| &self.rig.limbs()[limb].joints);
        joints.iter().find_map(|id| pose.levels.get(id)).copied().unwrap_or(0)
    }

    /// The holes that a pose needs in some objects. `roots` are the posed roots of the limbs.
    pub fn holes(&self, leaves: &[&Bound], pose: &Pose, roots: &[Circle]) -> Result<Holes> {
        let mut order =
            Vec::from_iter(self.layers.iter().filter(|layer| !layer.outlines.is_empty()));
        order.sort_by_key(|layer| (self.level(layer, pose), layer.rank));
        let posed = order.iter().map(|layer| self.posed(layer)).collect::<Result<Vec<_>>>()?;
        let span = |layer: &Layer| {
            let own =
                leaves.iter().filter(|leaf| layer.outlines.iter().any(|one| one.0 == leaf.piece));
            own.fold((usize::MAX, 0), |(low, high), leaf| (low.min(leaf.node), high.max(leaf.node)))
        };
        let (spans, mut holes) =
            (Vec::from_iter(order.iter().map(|layer| span(layer))), Holes::new());
        for (b, back) in order.iter().enumerate() {
            let mut lost = HashMap::<(usize, usize), Vec<Polygons>>::new();
            for (f, front) in order.iter().enumerate().skip(b + 1) {
                let is_asked = self.level(front, pose) != self.level(back, pose)
                    || (front.is_cut && back.limb.is_none());
                // A chin goes over a collar, although the neck goes into it.
                let is_chin = back.limb.is_none() && front.is_free_head;
                let is_settled = !front.is_hollow
                    && (spans[b].1 < spans[f].0
                        || (!is_asked && !is_chin && spans[f].1 < spans[b].0));
                if is_settled || !posed[b].bounds().overlaps(posed[f].bounds()) {
                    continue;
                }
                let mut crossing = posed[b].intersect(&posed[f])?;
                let mut spared = Polygons::default();
                if is_chin && !is_asked {
                    spared = self.old_overlap(front, back)?.grown(2.0 * MARGIN);
                    crossing = crossing.subtract(&spared)?;
                } else if !is_asked && !crossing.is_empty() {
                    // What the artist has interleaved stays so, and a joint may crease.
                    let to_common = self.to_common(0) * self.fields[0].frame().unit_from_user();
                    let socket = |limb: usize| {
                        Polygons::fill(
                            &super::folds::rings_of(
                                &(to_common * roots[limb].to_path(roots[limb].radius / 100.0)),
                            )?,
                            false,
                        )
                    };
                    let mut all =
                        vec![self.old_overlap(front, back)?, self.old_overlap(back, front)?];
                    for limb in front.limb.xor(back.limb).into_iter() {
                        all.push(socket(limb)?);
                    }
                    spared = Polygons::union(all, self.cancel)?;
                    crossing = crossing.subtract(&spared)?;
                }
                let crossing = crossing.grown(-SLIVER);
                if crossing.is_empty() {
                    continue;
                }
                let (above, below) = (
                    self.objects_at(leaves, front, &crossing)?,
                    self.objects_at(leaves, back, &crossing)?,
                );
                let nodes = above.iter().map(|leaf| leaf.node);
                let Some((lowest, highest)) = nodes.clone().min().zip(nodes.max()) else {
                    continue;
                };
                if !is_asked
                    && !is_chin
                    && !front.is_hollow
                    && below.iter().all(|leaf| leaf.node > highest)
                {
                    continue;
                }
                // A flat colour on itself shows nothing through.
                let is_flat = |leaf: &Bound| {
                    leaf.shape(self.scene).is_some_and(|shape| shape.stroke.is_none())
                };
                let shows = |leaf: &&Bound| {
                    front.is_hollow || leaf.node > lowest || (leaf.node == lowest && !is_flat(leaf))
                };
                let hole = posed[f].grown(-INSET).subtract(&spared)?;
                for leaf in below.into_iter().filter(shows) {
                    lost.entry((leaf.node, leaf.piece)).or_default().push(hole.clone());
                }
            }
            for ((node, piece), areas) in lost {
                let (domain, own) =
                    (&self.fields[piece].domain, back.outlines.iter().find(|one| one.0 == piece));
                let own = self.area(
                    &own.expect("the layer has the object").1,
                    &domain.mesh.points,
                    Affine::IDENTITY,
                )?;
                let mut rings = Polygons::union(areas, self.cancel)?.rings();
                let into_piece = self.to_common(piece).inverse();
                rings.iter_mut().flatten().for_each(|p| *p = into_piece * *p);
                holes.entry((node, piece)).or_default().push(Hole { layer: own, area: rings });
            }
        }
        // An object has one clip at most, and markers cannot be cut apart.
        holes.retain(|&(node, _), _| {
            let node = &self.scene.nodes[node];
            node.clip.is_none() && matches!(&node.kind, Kind::Path(shape) if !shape.has_markers)
        });
        Ok(holes)
    }
}
