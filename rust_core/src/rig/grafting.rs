//! Taking a drawn limb, a cut or a facing from a fresh rig into one that the user has worked on, and
//! taking a limb or a cut out again.

use kurbo::{Affine, Point};

use super::figure::BODY;
use super::joints::{Joint, Rig};
use super::limbs::{Facing, Limb, Side};
use super::movement::scale;
use crate::geometry::{least_by, polyline};

/// A joint of a fresh rig is one that was given to it within this share of its limb's length.
const SAME_PLACE: f64 = 1e-6;

impl Rig {
    /// The same rig in the units that `frame` takes to the root's.
    pub fn in_units_of(mut self, frame: Affine) -> Self {
        if self.frame == frame {
            return self;
        }
        let map = frame.inverse() * std::mem::replace(&mut self.frame, frame);
        for joint in &mut self.joints {
            (joint.rest, joint.radius) = (map * joint.rest, joint.radius * scale(map));
        }
        if let Some(anatomy) = &mut self.anatomy {
            anatomy.cuts.iter_mut().flatten().for_each(|p| *p = map * *p);
            anatomy.gifts.iter_mut().for_each(|gift| *gift = gift.mapped(map));
            if map.determinant() < 0.0 {
                anatomy.facing = match anatomy.facing {
                    Facing::Left => Facing::Right,
                    Facing::Right => Facing::Left,
                    Facing::Front => Facing::Front,
                };
                for side in anatomy.limbs.iter_mut().filter_map(|limb| limb.side.as_mut()) {
                    *side = if *side == Side::Left { Side::Right } else { Side::Left };
                }
            }
        }
        self
    }

    /// The root and the end of a limb.
    fn ends_of(&self, limb: &Limb) -> [Point; 2] {
        let numbers = self.numbers();
        [0, limb.joints.len() - 1].map(|i| self.joints[numbers[&*limb.joints[i]]].rest)
    }

    /// Whether it has a limb like that of an `other` rig, at the very same place.
    fn has_limb(&self, other: &Self, limb: &Limb) -> bool {
        let [root, end] = other.ends_of(limb);
        self.limbs().iter().filter(|own| own.role == limb.role).any(|own| {
            let own = self.ends_of(own);
            own[0].distance(root) + own[1].distance(end) < SAME_PLACE * root.distance(end)
        })
    }

    /// Adds a limb of a `fresh` rig, in place of those of its own that it has replaced there.
    fn graft_limb(&mut self, fresh: &Self, limb: &Limb) {
        let [root, end] = fresh.ends_of(limb);
        let is_replaced = |own: &&Limb| {
            !fresh.has_limb(self, own) && self.ends_of(own)[1].distance(end) < root.distance(end)
        };
        let gone = self.limbs().iter().filter(is_replaced).flat_map(|own| own.joints.iter().rev());
        let is_root = |id: &&String| self.anatomy.as_ref().is_some_and(|own| own.root == **id);
        let mut piece = BODY;
        for id in Vec::from_iter(gone.filter(|id| !is_root(id)).cloned()) {
            piece = self.numbers().get(&*id).map_or(piece, |&joint| self.joints[joint].piece);
            self.remove(&id);
        }
        let (numbers, in_limbs) = (fresh.numbers(), self.numbered_limbs().concat());
        let hub = fresh.bones.iter().find(|bone| bone.1 == limb.joints[0]);
        let hub = hub.map_or(root, |bone| fresh.joints[numbers[&*bone.0]].rest);
        let trunk = self.joints_of(BODY).filter(|joint| !in_limbs.contains(joint));
        let hub = self.nearest(trunk, hub).or(self.root()).filter(|_| piece == BODY);
        self.bones.extend(hub.map(|hub| (self.joints[hub].id.clone(), limb.joints[0].clone())));
        self.bones.extend(limb.joints.windows(2).map(|pair| (pair[0].clone(), pair[1].clone())));
        for (i, id) in limb.joints.iter().enumerate() {
            let is_hinge = i == 0 && piece != BODY;
            self.joints.push(Joint { piece, is_hinge, ..fresh.joints[numbers[&**id]].clone() });
        }
        self.anatomy.iter_mut().for_each(|anatomy| anatomy.limbs.push(limb.clone()));
    }

    /// Takes what is new in a `fresh` rig that was given its limbs and something more. Its other
    /// joints stay as they are. Both are of a creature, and have the same units and no id in common.
    pub fn graft(&mut self, fresh: &Self) {
        let (Some(own), Some(found)) = (&self.anatomy, &fresh.anatomy) else { return };
        let is_new_cut = |ring: &&Vec<Point>| {
            let slack = SAME_PLACE * ring[0].distance(ring[ring.len() / 2]);
            own.cuts.iter().all(|old| old[0].distance(ring[0]) > slack)
        };
        let cuts = Vec::from_iter(found.cuts.iter().filter(is_new_cut));
        let is_new = |limb: &&Limb| {
            let is_cut = cuts.iter().any(|ring| polyline::encloses(ring, fresh.ends_of(limb)[1]));
            !own.is_silhouette && (limb.is_given || is_cut) && !self.has_limb(fresh, limb)
        };
        for limb in Vec::from_iter(found.limbs.iter().filter(is_new)) {
            self.graft_limb(fresh, limb);
        }
        let side = |own: &Limb| {
            let gap = |limb: &&Limb| fresh.ends_of(limb)[1].distance(self.ends_of(own)[1]);
            let alike = found.limbs.iter().filter(|limb| limb.role == own.role);
            least_by(alike, gap).map_or(own.side, |limb| limb.side)
        };
        let sides = Vec::from_iter(self.limbs().iter().map(side));
        let Some(anatomy) = &mut self.anatomy else { return };
        anatomy.limbs.iter_mut().zip(sides).for_each(|(limb, side)| limb.side = side);
        anatomy.cuts.clone_from(&found.cuts);
    }

    pub fn remove_cuts_around(&mut self, place: Point) {
        if let Some(anatomy) = &mut self.anatomy {
            anatomy.cuts.retain(|ring| !polyline::encloses(ring, place));
        }
    }

    /// Takes out the limb that has a joint, and its cuts. Gives the ids of the joints that are gone.
    pub fn remove_limb(&mut self, id: &String) -> Vec<String> {
        let Some(limb) = self.limbs().iter().find(|limb| limb.joints.contains(id)).cloned() else {
            return Vec::new();
        };
        self.remove_cuts_around(self.ends_of(&limb)[1]);
        let mut gone = Vec::new();
        for id in limb.joints.iter().rev() {
            // Its root stays if that is the pelvis, or if anything else hangs from it.
            let is_shared = self.bones.iter().filter(|(a, b)| a == id || b == id).count() > 1
                || self.anatomy.as_ref().is_some_and(|anatomy| anatomy.root == *id);
            if !(is_shared && *id == limb.joints[0]) {
                self.remove(id);
                gone.push(id.clone());
            }
        }
        gone
    }
}
