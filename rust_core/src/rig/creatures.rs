//! The rig of a creature: a joint for each circle of its physique, with the limbs named.

use kurbo::{Affine, Circle, Line, Point};

use super::anatomy::{Chain, Hints, Physique};
use super::figure::BODY;
use super::joints::{Joint, Rig};
use super::limbs::{Anatomy, Facing, Limb, Role};
use crate::geometry::{least_by, polyline};

/// Two limbs mirror each other if their joints do within this share of their length.
const MIRRORED: f64 = 0.12;

/// A joint of a silhouette stands for one of a limb within this share of the limb's length.
const SAME_JOINT: f64 = 0.25;

/// The same for the end of a limb, which may be at its toes rather than its ankle.
const SAME_END: f64 = 0.5;

/// A silhouette with more ends than this that are in no limb is a leaf or a tree.
const LOOSE_ENDS: usize = 3;

fn anatomy(physique: &Physique, hints: &Hints, root: String, limbs: Vec<Limb>) -> Anatomy {
    Anatomy {
        facing: physique.facing,
        is_facing_given: hints.facing.is_some(),
        root,
        limbs,
        cuts: physique.cuts.clone(),
        gifts: Vec::new(),
        auto_parts: hints.auto_parts,
        is_silhouette: physique.is_silhouette,
    }
}

/// Makes a figure that faces us mirror itself about a line, if it nearly does. Says whether it did.
pub fn symmetrise(physique: &mut Physique, mirror: Line) -> bool {
    let flip = Affine::reflect(mirror.p0, mirror.p1 - mirror.p0);
    let mirrored = |(own, _, is_given): &(Chain, _, bool)| {
        let is_twin = |other: &&Chain| {
            let mut pairs = own.joints.iter().zip(&other.joints);
            (other.role, other.joints.len()) == (own.role, own.joints.len())
                && pairs.all(|(a, b)| a.center.distance(flip * b.center) < MIRRORED * own.length())
        };
        let twin = physique.limbs.iter().map(|one| &one.0).find(is_twin).filter(|_| !is_given)?;
        let mean = |(a, b): (&Circle, &Circle)| {
            Circle::new(a.center.midpoint(flip * b.center), a.radius.midpoint(b.radius))
        };
        Some(Vec::from_iter(own.joints.iter().zip(&twin.joints).map(mean)))
    };
    let all: Option<Vec<_>> = physique.limbs.iter().map(mirrored).collect();
    let Some(all) = all.filter(|_| physique.facing == Facing::Front) else { return false };
    physique.limbs.iter_mut().zip(all).for_each(|(limb, joints)| limb.0.joints = joints);
    for joint in [&mut physique.pelvis, &mut physique.chest] {
        joint.center = joint.center.midpoint(flip * joint.center);
    }
    true
}

/// The rig of a physique. The ids of its joints are numbers.
pub fn rig_of(physique: &Physique, hints: &Hints) -> Rig {
    let mut rig = Rig::new(true);
    let mut add = |circle: Circle, from: Option<&String>| {
        let (id, rest, radius) = (rig.joints.len().to_string(), circle.center, circle.radius);
        let (piece, is_hinge, is_on_paint) = (BODY, false, true);
        rig.joints.push(Joint { id: id.clone(), rest, radius, piece, is_hinge, is_on_paint });
        rig.bones.extend(from.map(|from| (from.clone(), id.clone())));
        id
    };
    let pelvis = add(physique.pelvis, None);
    let chest = add(physique.chest, Some(&pelvis));
    let limb = |(chain, side, is_given): &(Chain, _, _)| {
        let to = |joint: Circle| joint.center.distance(chain.root().center);
        let is_on_chest = match chain.role {
            Role::Leg => to(physique.chest) < to(physique.pelvis),
            role => role != Role::Tail,
        };
        let mut joints = vec![add(chain.root(), Some(if is_on_chest { &chest } else { &pelvis }))];
        chain.joints[1..].iter().for_each(|&joint| joints.push(add(joint, joints.last())));
        Limb { role: chain.role, joints, side: *side, is_given: *is_given }
    };
    let limbs = physique.limbs.iter().map(limb).collect();
    rig.anatomy = Some(anatomy(physique, hints, pelvis, limbs));
    rig
}

/// The joints of a limb among those of a rig that was fitted to a silhouette. Where the rig has
/// none at the limb's root or its middle, it gets one.
fn limb_among(rig: &mut Rig, chain: &Chain, root: usize, taken: &[Limb]) -> Option<Vec<String>> {
    let (inner, length) = (rig.inner_joints(root), chain.length());
    let ends = (0..inner.len()).filter(|&joint| {
        inner[joint].is_some() && (chain.role == Role::Head || !inner.contains(&Some(joint)))
    });
    let end = rig.nearest(ends, chain.end().center)?;
    let is_free =
        |joint: usize| !taken.iter().any(|limb| limb.joints[1..].contains(&rig.joints[joint].id));
    let mut way = Vec::from_iter(std::iter::successors(Some(end), |&joint| inner[joint]));
    let place = |rig: &Rig, joint: usize| rig.joints[joint].rest;
    let bone = |rig: &Rig, pair: &[usize]| Line::new(place(rig, pair[0]), place(rig, pair[1]));
    let last = least_by(0..way.len() - 1, |&i| {
        polyline::nearest_on(bone(rig, &way[i..]), chain.root().center)
            .distance(chain.root().center)
    })?;
    way.truncate(last + 2);
    let on_bone = polyline::nearest_on(bone(rig, &way[last..]), chain.root().center);
    let is_end =
        place(rig, end).distance(chain.end().center) < SAME_END * length + chain.end().radius;
    if !is_end || !way[..=last].iter().all(|&joint| is_free(joint)) {
        return None;
    }
    let split = |rig: &mut Rig, pair: &[usize], at: Point| {
        rig.split(rig.joints.len().to_string(), (pair[0], pair[1]), at);
        rig.joints.len() - 1
    };
    if last > 0 && on_bone.distance(place(rig, way[last])) < SAME_JOINT * length {
        way.pop();
    } else if chain.role != Role::Tail
        && on_bone.distance(place(rig, way[last + 1])) > SAME_JOINT * length
        && on_bone.distance(place(rig, way[last])) > SAME_JOINT * length
    {
        way[last + 1] = split(rig, &way[last..], on_bone);
    }
    if way.len() == 2 && matches!(chain.role, Role::Arm | Role::Leg) {
        let middle = bone(rig, &way).midpoint();
        let joint = split(rig, &way, middle);
        way.insert(1, joint);
    }
    Some(way.iter().rev().map(|&joint| rig.joints[joint].id.clone()).collect())
}

/// Names the limbs of a rig that was fitted to a silhouette. The ids of new joints are numbers.
pub fn name_limbs(rig: &mut Rig, physique: &Physique, hints: &Hints) {
    let bones = rig.numbered_bones();
    let branches = |joint: &usize| {
        bones.iter().filter(|bone| bone.0 == *joint || bone.1 == *joint).count() > 2
    };
    let Some(root) = rig.nearest((0..rig.joints.len()).filter(branches), physique.pelvis.center)
    else {
        return;
    };
    let (unnamed, mut limbs) = (rig.clone(), Vec::new());
    for (chain, side, _) in &physique.limbs {
        let joints = limb_among(rig, chain, root, &limbs);
        limbs.extend(joints.map(|joints| Limb {
            role: chain.role,
            joints,
            side: *side,
            is_given: false,
        }));
    }
    let inner = rig.inner_joints(root);
    let is_in_a_limb = |joint: usize| {
        limbs.iter().any(|limb: &Limb| limb.joints[1..].contains(&rig.joints[joint].id))
    };
    let is_loose = |&end: &usize| {
        !inner.contains(&Some(end))
            && !std::iter::successors(Some(end), |&joint| inner[joint]).any(is_in_a_limb)
    };
    let legs = limbs.iter().filter(|limb| limb.role == Role::Leg).count();
    if legs < 2 || (0..inner.len()).filter(is_loose).count() > LOOSE_ENDS {
        *rig = unnamed;
    } else {
        rig.anatomy = Some(anatomy(physique, hints, rig.joints[root].id.clone(), limbs));
    }
}
