//! Dividing the body of a creature among its trunk and its limbs, for a binding.

use std::cell::LazyCell;

use kurbo::{Affine, Circle, Point};

use super::body::Body;
use super::claims;
use super::cutting::{Cut, Ink};
use super::gifts;
use super::joining::{self, Joining};
use super::physique::{self, Chain, Owner, disc};
use super::picture::Picture;
use super::sheets::{Sheets, Sorter};
use super::sleeves;
use crate::geometry::raster::{self, Mask};
use crate::geometry::{Region, least_by, polyline};
use crate::rig::figure::BODY;
use crate::rig::joints::Rig;
use crate::rig::limbs::{Anatomy, Role};
use crate::svg::{Reading, Scene};
use crate::{Cancel, Result};

/// The trunk is firm where it is thick enough for a disc of this share of its spine's radius.
const FIRM: f64 = 0.3;

/// The trunk gives way within this many of a limb's radii from its bones, and as far as this many
/// behind its root.
const YIELDING: (f64, f64) = (1.45, 0.5);

/// It gives way to a head up to this many of the skull's radii, within the cone above the neck that
/// has this cosine. Shoulders that are higher than the neck are outside that.
const HEAD_ROOM: (f64, f64) = (2.5, 0.25);

/// It gives way this many pixels around a face, or this share of the spine's radius.
const FACE_ROOM: (f64, f64) = (6.0, 0.25);

/// How a limb is drawn.
#[derive(Debug, Clone)]
pub struct Drawn {
    /// Whether the trunk's sheet has any of it.
    pub is_grown: bool,
    pub is_cut: bool,
    /// The rings around what the trunk hides of a cut limb at rest, in root units.
    pub tucked_in: Vec<Vec<Point>>,
    /// The node that most of it is seen in, which is its height in the stack.
    pub height: usize,
}

pub struct Division {
    pub sheets: Sheets,
    /// For each limb of the rig, unless it is a part that the user has named.
    pub limbs: Vec<Option<Drawn>>,
    pub trunk_height: usize,
    /// Then a limb hides nothing by its own paint.
    pub is_line_art: bool,
    /// The pixels of the trunk that no limb moves.
    pub firm: Mask,
    /// Those of what is painted on the head. It keeps its shape even on the body's own outline.
    pub face: Mask,
    /// From root units.
    pub to_pixels: Affine,
}

/// The spine, and each limb that is in the body with its place in the rig, in pixels.
fn chains(rig: &Rig, to_pixels: Affine) -> (Chain, Vec<(usize, Chain)>) {
    let circle = |&joint: &usize| {
        physique::mapped(Circle::new(rig.joints[joint].rest, rig.joints[joint].radius), to_pixels)
    };
    let (numbered, root) = (rig.numbered_limbs(), rig.root().unwrap_or(0));
    let (inner, in_limbs) = (rig.inner_joints(root), numbered.concat());
    let hubs =
        numbered.iter().filter_map(|limb| inner[limb[0]]).filter(|hub| !in_limbs.contains(hub));
    let chest = least_by(hubs, |&hub| -rig.joints[hub].rest.distance(rig.joints[root].rest))
        .unwrap_or(root);
    let chain = |(i, joints): (usize, &Vec<usize>)| {
        let is_in_body = joints.iter().all(|&joint| rig.joints[joint].piece == BODY);
        is_in_body.then(|| {
            (i, Chain { role: rig.limbs()[i].role, joints: joints.iter().map(circle).collect() })
        })
    };
    // A spine has no role, and nothing asks for that.
    let spine = Chain { role: Role::Tail, joints: [root, chest].iter().map(circle).collect() };
    (spine, numbered.iter().enumerate().filter_map(chain).collect())
}

/// Of the patches that count, the node of the one that is seen most along a chain.
fn height(picture: &Picture, chain: &Chain, counts: impl Fn(usize) -> bool) -> usize {
    let around = chain.around(0.7 * chain.radius());
    let mut seen = Vec::from_iter(
        around.pixels().filter_map(|pixel| picture.seen_at(pixel)).filter(|&patch| counts(patch)),
    );
    seen.sort_unstable();
    let most = seen.chunk_by(usize::eq).max_by_key(|run| run.len());
    most.map_or(0, |run| picture.patches[run[0]].node)
}

/// What of a `trunk` stays put, whatever the limbs do that have `grown` out of it.
fn firm(mut trunk: Mask, spine: &Chain, grown: &[&Chain], face: &Mask) -> Mask {
    let mut spared = Mask::default();
    for limb in grown {
        let (root, end, heading) = (limb.root(), limb.end(), limb.heading());
        let mut yielding = limb.around(YIELDING.0 * limb.radius().max(root.radius));
        if limb.role == Role::Head {
            let is_above = |p: Point| polyline::heading(root.center, p).dot(heading) > HEAD_ROOM.1;
            let above = disc(Circle::new(end.center, HEAD_ROOM.0 * end.radius)).such_that(is_above);
            yielding = &(&above | &disc(Circle::new(end.center, 1.15 * end.radius)))
                | &limb.around(1.3 * root.radius);
            spared = face.grown(FACE_ROOM.0.max(FACE_ROOM.1 * spine.radius()));
        }
        trunk = &trunk - &yielding.such_that(|p| limb.past_the_root(p) > -YIELDING.1 * root.radius);
    }
    let middle = spine.root().center.midpoint(spine.end().center);
    let thick = trunk.opened(FIRM * spine.radius()).part_at(middle);
    &(&thick | &spine.stations().into_iter().map(raster::pixel_at).collect()) - &spared
}

/// How each limb is joined, and the cuts that free some: along the user's loops, each for the limb
/// that has most of its bones in it, and around sleeves that are the trunk's.
fn joinings_and_cuts(
    body: &Body,
    anatomy: &Anatomy,
    (spine, limbs): (&Chain, &[Chain]),
    owners: &mut [Owner],
    cancel: &Cancel,
) -> Result<(Vec<Joining>, Vec<Cut>)> {
    let (mut cuts, ink) = (Vec::new(), LazyCell::new(|| Ink::of(body)));
    for ring in &anatomy.cuts {
        let ring = [Vec::from_iter(ring.iter().map(|&p| body.picture.to_pixels * p))];
        let looped = Mask::from_iter(raster::inside(&ring));
        let shares = limbs.iter().map(|limb| limb.share_in(&looped)).enumerate();
        if let Some((limb, _)) = least_by(shares.filter(|one| one.1 > 0.0), |one| -one.1) {
            let chains = (spine, &limbs[limb], limb);
            cuts.push(Cut::new((body, &ink), &ring[0], chains, owners, cancel)?);
        }
    }
    let mut joinings = vec![Joining::Grown; limbs.len()];
    if anatomy.auto_parts && !body.is_line_art {
        joinings = joining::all(body, owners, spine, limbs);
        for (i, arm) in limbs.iter().enumerate().filter(|one| one.1.role == Role::Arm) {
            let ring = sleeves::loop_around(body, owners, spine, (i, arm, joinings[i]), cancel)?;
            // Where lines are drawn, a guess that misses them shows.
            if let Some(ring) =
                ring.filter(|_| cuts.iter().all(|cut| cut.limb != i) && !ink.outlines())
            {
                cuts.push(Cut::new((body, &ink), &ring, (spine, arm, i), owners, cancel)?);
            }
        }
    }
    cuts.iter().for_each(|cut| joinings[cut.limb] = Joining::Hinged);
    Ok((joinings, cuts))
}

impl Division {
    /// Divides what some elements paint, which is `whole`, by the limbs of their rig.
    pub fn new(
        scene: &Scene,
        (elements, reading): (&[usize], Reading),
        whole: &Region,
        (rig, anatomy): (&Rig, &Anatomy),
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        // Strokes that were left out of the shape must go with their limbs all the same.
        let read = (elements, Reading { strokes: true, ..reading });
        let picture = &Picture::new(scene, read, whole.frame, rig.frame, cancel)?;
        let (spine, numbered) = chains(rig, picture.to_pixels);
        let (numbers, limbs): (Vec<usize>, Vec<Chain>) = numbered.into_iter().unzip();
        let joints = Vec::from_iter(rig.joints.iter().map(|joint| picture.to_pixels * joint.rest));
        let Some(mut body) = Body::new(picture, Some(&joints)) else { return Ok(None) };

        let mut owners = claims::owners(&body, &spine, &limbs);
        let given = gifts::changes(picture, rig, &numbers, &owners);
        for &(patch, owner) in &given {
            (owners[patch], body.is_scenery[patch]) = (owner, owner == Owner::Scenery);
        }
        let body = &body;
        let (joinings, mut cuts) =
            joinings_and_cuts(body, anatomy, (&spine, &limbs), &mut owners, cancel)?;
        cuts.iter_mut().for_each(|cut| cut.limb = numbers[cut.limb]);
        let face = body.paint_of(
            &owners,
            |owner| matches!(owner, Owner::Limb(limb) if limbs[limb].role == Role::Head),
        );
        for owner in &mut owners {
            if let Owner::Limb(limb) = *owner {
                *owner = if joinings[limb] == Joining::Grown {
                    Owner::Trunk
                } else {
                    Owner::Limb(numbers[limb])
                };
            }
        }
        let grown = Vec::from_iter(
            limbs.iter().zip(&joinings).filter(|one| *one.1 != Joining::Hinged).map(|one| one.0),
        );
        if !body.is_line_art {
            joining::pass_on_leftovers(body, &mut owners, grown.iter().copied().chain([&spine]));
        }
        for &(patch, owner) in &given {
            owners[patch] =
                if let Owner::Limb(limb) = owner { Owner::Limb(numbers[limb]) } else { owner };
        }
        let sorter = Sorter { scene, body, owners: &owners, cuts: &cuts, cancel };
        let Some(sheets) = sorter.sheets(&scene.roots(elements), reading.fill_holes)? else {
            return Ok(None);
        };

        let mut drawn = vec![None; anatomy.limbs.len()];
        for ((limb, &number), &joining) in limbs.iter().zip(&numbers).zip(&joinings) {
            let is_grown = joining != Joining::Hinged;
            let own_cuts = || cuts.iter().filter(|cut| cut.limb == number);
            let is_cut = own_cuts().next().is_some();
            let hidden = own_cuts().map(|cut| cut.tucked_in(body, &owners)).reduce(|a, b| &a & &b);
            let mut tucked_in = picture.polygons_of(&hidden.unwrap_or_default())?.rings();
            tucked_in.iter_mut().flatten().for_each(|p| *p = picture.frame.to_user(*p));
            drawn[number] = Some(Drawn {
                is_grown,
                is_cut,
                tucked_in,
                height: height(picture, limb, |patch| {
                    is_grown || is_cut || owners[patch] == Owner::Limb(number)
                }),
            });
        }
        let trunk = if body.is_line_art {
            body.solid.clone()
        } else {
            body.paint_of(&owners, |owner| owner == Owner::Trunk)
        };
        Ok(Some(Self {
            sheets,
            limbs: drawn,
            trunk_height: height(picture, &spine, |patch| owners[patch] == Owner::Trunk),
            is_line_art: body.is_line_art,
            firm: firm(trunk, &spine, &grown, &face),
            face,
            to_pixels: picture.to_pixels * rig.frame.inverse(),
        }))
    }
}
