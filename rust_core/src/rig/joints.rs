//! The joints and bones of a rig, and the edits that a user makes to them.

use std::collections::HashMap;

use kurbo::{Affine, Line, Point};
use serde::{Deserialize, Serialize};

use super::figure::BODY;
use super::limbs::{Anatomy, Limb, Role};
use crate::geometry::{least_by, polyline};

/// A new joint splits a bone only if it is at least this share of the length from either end.
const CLEAR_OF_THE_ENDS: f64 = 0.1;

/// A new joint splits a bone only if it is at most this share of the length beside it.
const BESIDE_THE_BONE: f64 = 0.3;

/// A place that the artwork is held by. The user sees it as a pin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Joint {
    /// The id of its pin.
    pub id: String,
    pub rest: Point,
    /// Of the circle that it stands for.
    pub radius: f64,
    /// The piece of the figure that it moves.
    pub piece: usize,
    /// Whether that piece is a part, and hangs from it.
    pub is_hinge: bool,
    /// Whether it was put on the paint. If that paint is gone, the joint holds nothing, whereas one
    /// that was put beside the paint is a handle on it.
    pub is_on_paint: bool,
}

/// Joints and bones. Places and radii are in the rig's own units, so they stay as they are when
/// the figure is moved, turned or scaled.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Rig {
    /// From the rig's units to the root's. They were the same when it was made.
    pub frame: Affine,
    pub joints: Vec<Joint>,
    /// Pairs of joints, by id. A rig that is not jointed has the lines of its graph here.
    pub bones: Vec<(String, String)>,
    /// Whether the joints method made it, so that its bones are those of a skeleton.
    pub is_jointed: bool,
    /// Only the rig of a creature has one.
    pub anatomy: Option<Anatomy>,
}

impl Rig {
    /// One without joints, for a figure as it stands.
    pub fn new(is_jointed: bool) -> Self {
        let (joints, bones, anatomy) = Default::default();
        Self { frame: Affine::IDENTITY, joints, bones, is_jointed, anatomy }
    }

    pub fn limbs(&self) -> &[Limb] {
        self.anatomy.as_ref().map_or(&[], |anatomy| &anatomy.limbs)
    }

    /// The joint of a creature that all others hang from.
    pub fn root(&self) -> Option<usize> {
        let root = &self.anatomy.as_ref()?.root;
        self.joints.iter().position(|joint| joint.id == *root)
    }

    /// Whether a leg's root is behind the middle of those of all legs.
    pub fn is_hind(&self, leg: &Limb) -> bool {
        let (numbers, sign) =
            (self.numbers(), self.anatomy.as_ref().map_or(0.0, |own| own.facing.sign()));
        let ahead = |limb: &Limb| sign * self.joints[numbers[&*limb.joints[0]]].rest.x;
        let all = self.limbs().iter().filter(|limb| limb.role == Role::Leg).map(ahead);
        ahead(leg) < all.clone().fold(f64::MAX, f64::min).midpoint(all.fold(f64::MIN, f64::max))
    }

    /// The joints of each limb, by their places in the list.
    pub fn numbered_limbs(&self) -> Vec<Vec<usize>> {
        let numbers = self.numbers();
        let numbered = |limb: &Limb| limb.joints.iter().map(|id| numbers[&**id]).collect();
        self.limbs().iter().map(numbered).collect()
    }

    /// For each joint that bones join to `root`, the next one on the way there.
    pub fn inner_joints(&self, root: usize) -> Vec<Option<usize>> {
        let (bones, mut inner) = (self.numbered_bones(), vec![None; self.joints.len()]);
        let mut pending = std::collections::VecDeque::from([root]);
        while let Some(joint) = pending.pop_front() {
            for (_, outer) in
                bones.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(|one| one.0 == joint)
            {
                if outer != root && inner[outer].is_none() {
                    inner[outer] = Some(joint);
                    pending.push_back(outer);
                }
            }
        }
        inner
    }

    /// Sorts the joints, the largest first, and makes their ids their numbers.
    pub fn renumber(&mut self) {
        self.joints.sort_by(|a, b| b.radius.total_cmp(&a.radius));
        let numbers: HashMap<String, usize> =
            self.joints.iter().map(|joint| joint.id.clone()).zip(0..).collect();
        let named = self.anatomy.iter_mut().flat_map(|Anatomy { root, limbs, .. }| {
            limbs.iter_mut().flat_map(|limb| &mut limb.joints).chain([root])
        });
        let ends = self.bones.iter_mut().flat_map(|(a, b)| [a, b]);
        for id in self.joints.iter_mut().map(|joint| &mut joint.id).chain(ends).chain(named) {
            *id = numbers[id].to_string();
        }
    }

    /// Keeps of each limb what still hangs together from its end, and drops one that is no more.
    pub fn mend_limbs(&mut self) {
        let Some(Anatomy { limbs, root, .. }) = &mut self.anatomy else { return };
        let has = |id: &String| self.joints.iter().any(|joint| joint.id == *id);
        let is_bone = |a: &String, b: &String| {
            self.bones.iter().any(|one| (&one.0, &one.1) == (a, b) || (&one.0, &one.1) == (b, a))
        };
        for limb in limbs.iter_mut() {
            limb.joints.retain(has);
            let runs = limb.joints.chunk_by(is_bone);
            limb.joints = runs.max_by_key(|run| run.len()).unwrap_or_default().to_vec();
        }
        limbs.retain(|limb| limb.joints.len() > 1);
        if !has(root) {
            self.anatomy = None;
        }
    }

    /// Puts a new joint into a bone, and into the limb that has that bone.
    pub fn split(&mut self, id: String, (a, b): (usize, usize), rest: Point) {
        let ends = [a, b].map(|joint| self.joints[joint].id.clone());
        let is_it = |x: &String, y: &String| ends.contains(x) && ends.contains(y);
        self.bones.retain(|(x, y)| !is_it(x, y));
        self.bones.extend(ends.iter().map(|end| (end.clone(), id.clone())));
        for limb in self.anatomy.iter_mut().flat_map(|anatomy| &mut anatomy.limbs) {
            if let Some(i) = limb.joints.windows(2).position(|pair| is_it(&pair[0], &pair[1])) {
                limb.joints.insert(i + 1, id.clone());
            }
        }
        let (a, b) = (&self.joints[a], &self.joints[b]);
        let radius =
            a.radius + (b.radius - a.radius) * polyline::foot(Line::new(a.rest, b.rest), rest);
        self.joints.push(Joint {
            id,
            rest,
            radius,
            piece: a.piece,
            is_hinge: false,
            is_on_paint: false,
        });
    }

    /// The place of each joint in the list, by id.
    pub fn numbers(&self) -> HashMap<&str, usize> {
        self.joints.iter().enumerate().map(|(i, joint)| (joint.id.as_str(), i)).collect()
    }

    /// The bones as pairs of places in the list of joints.
    pub fn numbered_bones(&self) -> Vec<(usize, usize)> {
        let numbers = self.numbers();
        let numbered = |(a, b): &(String, String)| Some((*numbers.get(&**a)?, *numbers.get(&**b)?));
        self.bones.iter().filter_map(numbered).filter(|(a, b)| a != b).collect()
    }

    /// Of some joints, the one that rests nearest to `place`.
    pub fn nearest(&self, among: impl IntoIterator<Item = usize>, place: Point) -> Option<usize> {
        least_by(among, |&joint| self.joints[joint].rest.distance_squared(place))
    }

    /// How many bones each joint has.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.joints.len()];
        self.numbered_bones()
            .into_iter()
            .flat_map(<[usize; 2]>::from)
            .for_each(|end| degrees[end] += 1);
        degrees
    }

    /// The limb that a joint is in, from its root to its end. In a skeleton that names none there,
    /// it is the run of bones without a branch.
    pub fn limb_at(&self, joint: usize) -> Vec<usize> {
        let (bones, degrees, mut run) = (self.numbered_bones(), self.degrees(), vec![joint]);
        if let Some(limb) = self.numbered_limbs().into_iter().find(|limb| limb.contains(&joint)) {
            return if degrees[joint] > 2 && limb[0] == joint { run } else { limb };
        }
        for _ in (0..2).filter(|_| self.is_jointed) {
            run.reverse();
            while let Some(&last) = run.last().filter(|&&last| degrees[last] <= 2) {
                let mut ways = bones.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
                let Some((_, next)) = ways.find(|way| way.0 == last && !run.contains(&way.1))
                else {
                    break;
                };
                run.push(next);
            }
        }
        let is_inner = |joint: usize| (self.joints[joint].is_hinge, degrees[joint]);
        if is_inner(run[0]) < is_inner(run[run.len() - 1]) {
            run.reverse();
        }
        run
    }

    /// The joints of one piece.
    pub fn joints_of(&self, piece: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.joints.len()).filter(move |&joint| self.joints[joint].piece == piece)
    }

    /// For each part, the nearest joint of the body and the part's hinge. The graph shows these.
    pub fn links(&self) -> Vec<(usize, usize)> {
        let hinges = self.joints.iter().enumerate().filter(|(_, joint)| joint.is_hinge);
        hinges
            .filter_map(|(i, hinge)| Some((self.nearest(self.joints_of(BODY), hinge.rest)?, i)))
            .collect()
    }

    /// Takes a joint out. In a skeleton, its nearest neighbour takes over its bones.
    pub fn remove(&mut self, id: &str) {
        let Some(&gone) = self.numbers().get(id) else { return };
        let bones = self.numbered_bones();
        let other_end = |&(a, b): &(usize, usize)| (a == gone || b == gone).then(|| a + b - gone);
        let neighbours: Vec<usize> = bones.iter().filter_map(other_end).collect();
        self.bones.retain(|(a, b)| a != id && b != id);
        let heir = self.nearest(neighbours.iter().copied(), self.joints[gone].rest);
        if let Some(heir) = heir.filter(|_| self.is_jointed) {
            self.joints[heir].is_hinge |= self.joints[gone].is_hinge;
            for anatomy in self.anatomy.iter_mut().filter(|anatomy| anatomy.root == id) {
                anatomy.root = self.joints[heir].id.clone();
            }
            for other in neighbours {
                if other != heir
                    && !bones.contains(&(heir, other))
                    && !bones.contains(&(other, heir))
                {
                    self.bones.push((self.joints[heir].id.clone(), self.joints[other].id.clone()));
                }
            }
        }
        self.joints.remove(gone);
        self.mend_limbs();
    }

    /// Adds a joint to a `piece`, or else to that of the nearest joint. In a skeleton it splits the
    /// bone that it lies on, and otherwise gets a bone from the nearest joint.
    pub fn add(&mut self, id: String, rest: Point, piece: Option<usize>) {
        let is_eligible =
            |joint: usize| piece.is_none_or(|piece| self.joints[joint].piece == piece);
        let nearest = self.nearest((0..self.joints.len()).filter(|&j| is_eligible(j)), rest);
        if self.is_jointed {
            let to_joint = nearest.map_or(0.0, |joint| self.joints[joint].rest.distance(rest));
            let beside = |(a, b): (usize, usize)| {
                let bone = Line::new(self.joints[a].rest, self.joints[b].rest);
                let distance = polyline::nearest_on(bone, rest).distance(rest);
                let along = polyline::foot(bone, rest);
                let lies_on = (CLEAR_OF_THE_ENDS..1.0 - CLEAR_OF_THE_ENDS).contains(&along)
                    && distance < to_joint.min(BESIDE_THE_BONE * bone.length());
                (lies_on && is_eligible(a)).then_some((distance, [a, b]))
            };
            let bones = self.numbered_bones().into_iter().filter_map(beside);
            if let Some((_, [a, b])) = least_by(bones, |bone| bone.0) {
                return self.split(id, (a, b), rest);
            }
            self.bones.extend(nearest.map(|joint| (self.joints[joint].id.clone(), id.clone())));
        }
        let radius = nearest.map_or(0.0, |joint| self.joints[joint].radius);
        let piece = piece.or(nearest.map(|joint| self.joints[joint].piece)).unwrap_or(BODY);
        let is_hinge = piece != BODY && nearest.is_none();
        self.joints.push(Joint { id, rest, radius, piece, is_hinge, is_on_paint: false });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arm() -> Rig {
        let mut rig = Rig::new(true);
        for (id, x) in [("shoulder", 0.0), ("hand", 10.0), ("elbow", 4.0)] {
            rig.add(id.into(), Point::new(x, 0.0), Some(1));
        }
        rig
    }

    #[test]
    fn a_joint_on_a_bone_splits_it_and_one_beside_gets_its_own() {
        let mut rig = arm();
        assert_eq!(rig.numbered_bones(), [(0, 2), (1, 2)]);
        rig.add("thumb".into(), Point::new(9.0, 3.0), None);
        assert_eq!(rig.numbered_bones(), [(0, 2), (1, 2), (1, 3)]);
        assert_eq!(rig.joints[3].piece, 1);
    }

    #[test]
    fn the_nearest_neighbour_takes_over_the_bones_and_the_hinge() {
        let mut rig = arm();
        rig.remove("elbow");
        assert_eq!(rig.bones, [("shoulder".into(), "hand".into())]);
        rig.remove("shoulder");
        assert!(rig.bones.is_empty() && rig.joints[0].is_hinge);
    }
}
