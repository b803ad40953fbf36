//! A figure that is bound to its rig: all that posing needs and that depends on no pose.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use kurbo::{Affine, Circle, Line, Point};
use rayon::prelude::*;
use serde::Serialize;

use super::bound::{Binder, Bound};
use super::crossings::{self, Crossing, Crossings, Holes, Memo};
use super::deformer::{self, Deformer};
use super::domain::Domain;
use super::field::{FARTHEST, Field};
use super::layers::{self, Layer};
use super::limb_skin::LimbSkin;
use super::patchwork::{self, Swatch};
use super::plan::{Plan, Planner};
use super::pose::Pose;
use super::skin::{Armature, Target};
use super::solution::Solution;
use super::survey::{Decisions, Survey};
use crate::geometry::least_by;
use crate::rig::anatomy::Division;
use crate::rig::movement::scale;
use crate::rig::{BODY, Figure, Joint, Rig};
use crate::svg::Scene;
use crate::svg::document::Document;
use crate::svg::mesh_gradient::MeshGradient;
use crate::{Cancel, Region, Result};

/// A joint that was on the paint has lost it if none is within its radius. That is taken to be at
/// least and at most these shares of the size, which leaves room for retouching an outline.
const LOST: (f64, f64) = (0.01, 0.05);

/// An object lies on a piece if most of it is within this share of the figure's size from it.
const NEAR: f64 = 0.05;

/// An object can be traced back if the pose bends its place by less than this share of that size.
const UNBENT: f64 = 0.03;

/// A limb has left its place if a joint of it is off by this share of that size.
const AWAY: f64 = 0.002;

/// A document at rest, which the bindings of all its figures share.
pub struct RestDocument {
    pub scene: Scene,
    /// The mesh gradients that paint anything, by element.
    pub(super) meshes: HashMap<usize, MeshGradient>,
    /// Elements that are never given a transform, such as layers.
    unmovable: HashSet<usize>,
    /// Text that flows along or within another object.
    flowing: HashSet<usize>,
}

impl RestDocument {
    /// The `scene` has editable arcs.
    pub fn new(
        document: &Document,
        scene: Scene,
        unmovable: HashSet<usize>,
        flowing: HashSet<usize>,
    ) -> Self {
        let elements = (0..document.len()).map(|number| document.element(number));
        let meshes = elements.filter(|element| element.tag() == "meshgradient");
        let meshes =
            meshes.filter_map(|one| Some((one.number, MeshGradient::read(one)?))).collect();
        Self { scene, meshes, unmovable, flowing }
    }
}

/// What warps a piece.
enum Warper {
    /// The `joints` that hold it, by their places in the rig, and the `bones` between those, by
    /// their places in that list.
    Pins {
        joints: Vec<usize>,
        bones: Vec<(usize, usize)>,
        deformer: Deformer,
    },
    Limbs(LimbSkin),
}

/// A piece of the figure that paints something, or a sheet of a creature's body.
struct Piece {
    /// Its number in the figure and the rig.
    number: usize,
    warper: Warper,
}

/// The meshes, the skinning weights and the factorised matrices of a figure, and the place of each
/// of its paths in those meshes.
pub struct Binding {
    pub document: Arc<RestDocument>,
    pub rig: Rig,
    pieces: Vec<Piece>,
    pub(super) objects: Vec<Bound>,
    /// Whether the meshes hold the strokes too.
    pub(super) has_strokes: bool,
    /// Only a creature has any.
    pub(super) layers: Vec<Layer>,
    crossings: Memo,
    /// The elements of the artwork that were left out, and so stay as they are.
    pub backdrop: Vec<usize>,
    pub contacts: Vec<Contact>,
}

/// How a joint meets the artwork of its piece.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Contact {
    OnPaint,
    /// It is a handle on the nearest paint.
    Beside,
    /// What it held is hidden or deleted, so it moves nothing.
    Lost,
}

/// Where something that lies on a pose would be at rest.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Origin {
    /// The piece that it lies on, or else the nearest.
    pub piece: usize,
    /// The rigid motion by which the pose brings it from there.
    pub motion: Affine,
    pub is_on_artwork: bool,
    /// Whether the pose bends its place so that no rigid motion will do.
    pub is_across_a_bend: bool,
}

/// Some paint of a figure at rest, and what it moves with.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Tint {
    piece: usize,
    /// The place of its limb in the rig.
    limb: Option<usize>,
    is_scenery: bool,
    /// In root units, to be filled even-odd.
    rings: Vec<Vec<Point>>,
}

fn contact(rig: &Rig, joint: &Joint, region: Option<&Region>) -> Contact {
    let Some(region) = region else { return Contact::Lost };
    let (gap, size) = (-region.user_clearance(rig.frame * joint.rest), region.frame.size);
    let slack = (joint.radius * scale(rig.frame)).clamp(LOST.0 * size, LOST.1 * size);
    match gap <= 0.0 {
        true => Contact::OnPaint,
        false if joint.is_on_paint && gap > slack => Contact::Lost,
        false => Contact::Beside,
    }
}

/// A joint that has lost its paint still leads a bone that runs through other paint, as the head of
/// a figure whose head is hidden leads its chest. It becomes a handle on that.
fn keep_ends_of_painted_bones(rig: &Rig, regions: &[Option<Region>], contacts: &mut [Contact]) {
    let before = contacts.to_vec();
    for (inner, end) in rig.numbered_bones().into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
        let region = regions.get(rig.joints[end].piece).and_then(Option::as_ref);
        if let (Some(region), Contact::OnPaint, Contact::Lost) =
            (region, before[inner], before[end])
        {
            let [from, to] = [inner, end].map(|joint| rig.frame * rig.joints[joint].rest);
            let is_in_reach = region.user_clearance(to) > -deformer::ASTRAY * region.frame.size;
            if rig.is_jointed && is_in_reach && region.user_clearance(from.midpoint(to)) > 0.0 {
                contacts[end] = Contact::Beside;
            }
        }
    }
}

impl Piece {
    fn new(
        rig: &Rig,
        number: usize,
        region: Region,
        contacts: &[Contact],
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut joints: Vec<usize> = rig.joints_of(number).collect();
        // If no joint holds anything, they are handles, or the error says that they are too far.
        if joints.iter().any(|&joint| contacts[joint] != Contact::Lost) {
            joints.retain(|&joint| contacts[joint] != Contact::Lost);
        }
        let own = |joint: usize| joints.binary_search(&joint).ok();
        let bones =
            rig.numbered_bones().into_iter().filter_map(|(a, b)| own(a).zip(own(b))).collect();
        let pin =
            |&joint: &usize| (rig.joints[joint].id.clone(), rig.frame * rig.joints[joint].rest);
        let deformer = Deformer::new(region, joints.iter().map(pin).collect(), cancel)?;
        Ok(Self { number, warper: Warper::Pins { joints, bones, deformer } })
    }

    fn region(&self) -> &Region {
        match &self.warper {
            Warper::Pins { deformer, .. } => &deformer.region,
            Warper::Limbs(skin) => &skin.region,
        }
    }

    fn domain(&self) -> &Domain {
        match &self.warper {
            Warper::Pins { deformer, .. } => &deformer.domain,
            Warper::Limbs(skin) => &skin.domain,
        }
    }
}

/// The layers of a creature. A part that is a limb is one of them.
fn layers_of(
    scene: &Scene,
    (figure, rig): (&Figure, &Rig),
    division: &Division,
    pieces: &[Piece],
) -> Vec<Layer> {
    let numbers = Vec::from_iter(rig.numbered_limbs().iter().map(|limb| rig.joints[limb[0]].piece));
    let limbs = |piece: &Piece| match &piece.warper {
        Warper::Limbs(skin) => skin.limbs.clone(),
        Warper::Pins { deformer, .. } => {
            let limb = numbers.iter().position(|&number| number == piece.number)?;
            Some(vec![Some(limb); deformer.domain.mesh.points.len()])
        }
    };
    let height = |limb: usize| {
        scene.roots(&figure.pieces(scene)[numbers[limb]]).into_iter().max().unwrap_or(0)
    };
    let pieces = Vec::from_iter(pieces.iter().map(|piece| Some(piece.domain()).zip(limbs(piece))));
    layers::of(rig, division, &pieces, height)
}

impl Binding {
    /// Binds a figure to its rig, unless it paints nothing.
    pub fn new(
        document: Arc<RestDocument>,
        figure: &Figure,
        rig: Rig,
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let scene = &document.scene;
        let (elements, mut regions) = (figure.pieces(scene), figure.regions(scene, cancel)?);
        let division = match (&regions[BODY], rig.anatomy.as_ref().filter(|one| !one.is_silhouette))
        {
            (Some(body), Some(anatomy)) => Division::new(
                scene,
                (&elements[BODY], figure.artwork.reading),
                body,
                (&rig, anatomy),
                cancel,
            )?,
            _ => None,
        };
        let sheets = division.as_ref().map_or(&[][..], |division| &division.sheets.all);
        let of_joint = |joint: &Joint| {
            let own = sheets.iter().map(|sheet| &sheet.region).filter(|_| joint.piece == BODY);
            let nearest = least_by(own, |region| -region.user_clearance(rig.frame * joint.rest));
            contact(&rig, joint, nearest.or(regions.get(joint.piece).and_then(Option::as_ref)))
        };
        let mut contacts: Vec<Contact> = rig.joints.iter().map(of_joint).collect();
        keep_ends_of_painted_bones(&rig, &regions, &mut contacts);
        if let Some(body) = regions[BODY].take_if(|_| division.is_some()) {
            let mut beside = rig
                .joints_of(BODY)
                .filter(|&joint| contacts[joint] == Contact::Beside)
                .map(|joint| &rig.joints[joint]);
            beside.try_for_each(|joint| {
                deformer::check_reach(&body, &joint.id, rig.frame * joint.rest)
            })?;
        }

        let sheet = |sheet: usize| {
            let division = division.as_ref().expect("it has sheets");
            Ok(Piece {
                number: BODY,
                warper: Warper::Limbs(LimbSkin::new(&rig, division, sheet, cancel)?),
            })
        };
        let painted =
            regions.into_par_iter().enumerate().filter_map(|(i, region)| Some((i, region?)));
        let others =
            painted.map(|(number, region)| Piece::new(&rig, number, region, &contacts, cancel));
        let pieces = (0..sheets.len()).into_par_iter().map(sheet).chain(others);
        let pieces: Vec<Piece> = pieces.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        if pieces.is_empty() {
            return Ok(None);
        }
        for piece in &pieces {
            let Warper::Pins { joints, .. } = &piece.warper else { continue };
            for &joint in joints {
                if contacts[joint] == Contact::Lost {
                    contacts[joint] = Contact::Beside;
                }
            }
        }

        let layers = division
            .as_ref()
            .map_or(Vec::new(), |division| layers_of(scene, (figure, &rig), division, &pieces));
        let of_part = |(i, piece): (usize, &Piece)| {
            let elements = piece.number.checked_sub(1).map_or(&[][..], |part| &figure.parts[part]);
            scene.roots(elements).into_iter().map(move |node| (node, i))
        };
        let (tops, shards) =
            division.map(|own| (own.sheets.tops, own.sheets.shards)).unwrap_or_default();
        let place = |joint: usize| rig.frame * rig.joints[joint].rest;
        let binder = Binder {
            scene,
            bones: rig
                .numbered_bones()
                .into_iter()
                .map(|(a, b)| Line::new(place(a), place(b)))
                .collect(),
            domains: pieces.iter().map(Piece::domain).collect(),
            parts: pieces.iter().enumerate().flat_map(of_part).chain(tops).collect(),
            shards,
        };
        let split = figure.artwork.split(scene);
        let objects = scene
            .roots(&split.foreground)
            .par_iter()
            .map(|&root| binder.bind(root, 0, &[]))
            .collect();
        Ok(Some(Self {
            document,
            rig,
            pieces,
            objects,
            has_strokes: figure.artwork.reading.strokes,
            layers,
            crossings: Memo::default(),
            backdrop: split.backdrop,
            contacts,
        }))
    }

    /// The size of the largest piece.
    pub(super) fn size(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.region().frame.size).fold(0.0, f64::max)
    }

    /// The segments of all its paths.
    pub fn segments(&self) -> usize {
        let paths = self.objects.iter().flat_map(Bound::leaves).flat_map(|leaf| &leaf.embedding);
        paths.map(|own| own.path.elements().len()).sum()
    }

    /// Places the joints, warps each piece to meet them, and finds where limbs cross.
    pub fn solve(&self, pose: &Pose, cancel: &Cancel) -> Result<Solution> {
        let solution = self.warp(pose, cancel)?;
        let holes = self.crossings(&solution, cancel, |crossings| crossings.holes(pose))?;
        Ok(Solution { holes, ..solution })
    }

    /// The same without the crossings.
    pub(super) fn warp(&self, pose: &Pose, cancel: &Cancel) -> Result<Solution> {
        let (rig, centre) = (&self.rig, self.pieces[0].region().frame.centre);
        let is_near = |place: Point| (rig.frame * place).distance(centre) < FARTHEST * self.size();
        if let Some((pin, _)) = pose.placed.iter().find(|(_, place)| !is_near(**place)) {
            return Err(deformer::too_far(pin));
        }
        let in_root = |target: Target| Target { place: rig.frame * target.place, ..target };
        let joints: Vec<Target> = pose.targets(rig).into_iter().map(in_root).collect();
        // In a figure that has been flipped, every turn goes the other way.
        let handedness = rig.frame.determinant().signum();

        let on_page = |target: &Target| Target { angle: handedness * target.angle, ..*target };
        let targets = Vec::from_iter(joints.iter().map(on_page));

        let deform = |piece: &Piece, body: Option<&Field>| match &piece.warper {
            Warper::Limbs(skin) => skin.deform(&targets, cancel),
            Warper::Pins { joints, bones, deformer } => {
                let target = |&joint: &usize| {
                    // Without bones, only the artwork below a part can tell how that is turned.
                    let carried =
                        body.map_or(0.0, |body| body.angle_at(rig.frame * rig.joints[joint].rest));
                    Target { angle: targets[joint].angle + carried, ..targets[joint] }
                };
                let is_turned = |&pin: &usize| {
                    let id = &rig.joints[joints[pin]].id;
                    pose.turns.contains_key(id) || (pose.has_bones && pose.planted.contains_key(id))
                };
                let armature = Armature {
                    bones: if pose.has_bones { bones.clone() } else { Vec::new() },
                    turned: (0..joints.len()).filter(is_turned).collect(),
                };
                deformer.deform(&armature, &Vec::from_iter(joints.iter().map(target)), cancel)
            }
        };
        let body = (!pose.has_bones).then(|| deform(&self.pieces[0], None)).transpose()?;
        let others = self.pieces[usize::from(body.is_some())..].par_iter();
        let others: Vec<_> = others.map(|piece| deform(piece, body.as_ref())).collect();
        let fields: Vec<Field> = body.map(Ok).into_iter().chain(others).collect::<Result<_>>()?;

        let limbs = rig.numbered_limbs();
        let is_away = |limb: &Vec<usize>| {
            let body = fields[0].motion_at(rig.frame * rig.joints[limb[0]].rest);
            let is_off = |&joint: &usize| {
                (body * rig.frame * rig.joints[joint].rest).distance(joints[joint].place)
                    > AWAY * self.size()
            };
            limb.iter().any(is_off)
        };
        let is_away = limbs.iter().map(is_away).collect();
        Ok(Solution { is_away, joints, fields, holes: Holes::new() })
    }

    pub(super) fn order(&self, pose: &Pose) -> Vec<Crossing> {
        crossings::order(&self.rig, &self.layers, pose)
    }

    /// Asks something about how the limbs of a solution cross.
    pub(super) fn crossings<T>(
        &self,
        solution: &Solution,
        cancel: &Cancel,
        ask: impl FnOnce(&Crossings) -> T,
    ) -> T {
        let (rig, Solution { joints, fields, .. }) = (&self.rig, solution);
        let socket = |limb: &Vec<usize>| {
            Circle::new(joints[limb[0]].place, rig.joints[limb[0]].radius * scale(rig.frame))
        };
        let (scene, layers, memo) = (&self.document.scene, &self.layers[..], &self.crossings);
        let roots = &Vec::from_iter(rig.numbered_limbs().iter().map(socket))[..];
        let objects = self.objects.iter().filter(|_| !layers.is_empty());
        let leaves = &Vec::from_iter(objects.flat_map(Bound::leaves))[..];
        ask(&Crossings { scene, rig, layers, fields, leaves, roots, memo, cancel })
    }

    /// The paint at rest, from the bottom up.
    pub fn tints(&self, cancel: &Cancel) -> Result<Vec<Tint>> {
        let domains = Vec::from_iter(self.pieces.iter().map(Piece::domain));
        let tint = |Swatch { piece, layer, rings }| {
            let Piece { number, warper } = &self.pieces[piece];
            let is_scenery = matches!(warper, Warper::Limbs(skin) if skin.limbs.is_none());
            let limb = layer.and_then(|layer| self.layers[layer].limb);
            Tint { piece: *number, limb, is_scenery, rings }
        };
        let found = patchwork::swatches(
            &self.document.scene,
            &self.objects,
            (&domains, &self.layers),
            cancel,
        )?;
        Ok(found.into_iter().map(tint).collect())
    }

    /// Where an object or a pin that lies on a pose would be at rest. It is given by some `points`,
    /// and lies on the first of the `pieces` that is under its middle.
    pub fn trace_back(
        &self,
        solution: &Solution,
        points: &[Point],
        pieces: &[usize],
    ) -> Option<Origin> {
        let size = self.size();
        let middle = points.iter().map(|p| p.to_vec2() / points.len() as f64).sum::<kurbo::Vec2>();
        let on_piece = |(piece, field): (&Piece, &Field)| {
            let region = piece.region();
            let all: Vec<(Point, Point)> = points.iter().map(|&p| (field.unmap(p), p)).collect();
            let near = Vec::from_iter(
                all.iter().filter(|one| region.user_clearance(one.0) > -NEAR * size),
            );
            let is_on_artwork = 2 * near.len() > all.len();
            let witnesses = if is_on_artwork { near } else { all.iter().collect() };
            let error = |motion: Affine| {
                witnesses.iter().map(|one| (motion * one.0).distance(one.1)).fold(0.0, f64::max)
            };
            let centre = field.unmap(middle.to_point());
            let places = std::iter::once(centre).chain(witnesses.iter().map(|one| one.0));
            let motion = least_by(places.map(|p| field.motion_at(p)), |&motion| error(motion))?;
            let is_across_a_bend = is_on_artwork && error(motion) > UNBENT * size;
            let origin = Origin { piece: piece.number, motion, is_on_artwork, is_across_a_bend };
            Some((origin, (-region.user_clearance(centre)).max(0.0)))
        };
        // Of the sheets of a body, those of limbs are taken to be above the trunk's.
        let posed = || self.pieces.iter().zip(&solution.fields).rev();
        let asked =
            pieces.iter().flat_map(|&number| posed().filter(move |one| one.0.number == number));
        let mut origins: Vec<(Origin, f64)> = asked.filter_map(on_piece).collect();
        origins.sort_by(|a, b| b.0.is_on_artwork.cmp(&a.0.is_on_artwork).then(a.1.total_cmp(&b.1)));
        // What is beside a creature is scenery, which no pose moves.
        let still = Origin {
            piece: BODY,
            motion: Affine::IDENTITY,
            is_on_artwork: false,
            is_across_a_bend: false,
        };
        let is_scenery = |origin: &Origin| {
            !origin.is_on_artwork
                && !self.layers.is_empty()
                && pieces.contains(&BODY)
                && points.len() > 1
        };
        origins
            .first()
            .filter(|_| !points.is_empty())
            .map(|one| if is_scenery(&one.0) { still } else { one.0 })
    }
}

/// The edits that give each figure its pose. Figures of one document are drawn together, since one
/// may hold a clone of what another moves.
pub fn draw(posed: &[(&Binding, &Solution)], cancel: &Cancel) -> Result<Vec<Result<Plan>>> {
    let Some((first, _)) = posed.first() else { return Ok(Vec::new()) };
    debug_assert!(posed.iter().all(|(binding, _)| Arc::ptr_eq(&binding.document, &first.document)));
    let RestDocument { scene, meshes, unmovable, flowing } = &*first.document;
    let surveys = posed.par_iter().map(|(binding, solution)| {
        binding.objects.iter().map(|one| Survey::new(scene, solution, one, cancel)).collect()
    });
    let surveys: Vec<Vec<Survey>> = surveys.collect::<Result<_>>()?;
    let decisions =
        Decisions::new(scene, &Vec::from_iter(surveys.iter().flatten()), unmovable, flowing);
    let plan = |((_, solution), surveys): (&(_, &Solution), &Vec<Survey>)| {
        Planner::new(scene, meshes, &decisions, solution, cancel).plan(surveys)
    };
    Ok(posed.par_iter().zip(&surveys).map(plan).collect())
}
