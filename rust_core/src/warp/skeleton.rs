//! Where the joints go that the user has not placed.
//!
//! The bones hang as a tree from the middle of the body. A placed joint bends the chain between
//! itself and the body, and everything else is carried along by the bone that it hangs on.

use kurbo::{Affine, Line, Point};

use super::bending_ways::Jointed;
use super::reach::{angle_between, length, reach, span, turned};
use super::skin::Target;
use crate::geometry::{least_by, polyline, sets::Sets};
use crate::rig::limbs::Role;

/// A limb's first bone is a collar bone or a hip, and part of the body, if the limb has two more
/// and it is shorter than this share of the whole.
const COLLAR: f64 = 0.23;

/// So is a first bone that ends within this many radii of the branch that it starts at.
const TRUNK_REACH: f64 = 2.0;

/// A bone is of the trunk if both its joints have this share of the largest radius, and this many
/// times the radius at the end of the limb.
const TRUNK: (f64, f64) = (0.7, 1.25);

/// Branches that are shorter than this share of all the bones are toes or ears. A chain that cannot
/// reach its target goes on past them.
const MINOR: f64 = 0.06;

/// Rounds of restoring the lengths of the bones in loops.
const LOOP_ROUNDS: usize = 200;

/// A joint of a rig, with what a pose asks of it.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub rest: Point,
    pub radius: f64,
    /// Where the user has put it, if anywhere.
    pub placed: Option<Point>,
    /// The angle by which the user has turned it, against the bone that it hangs on.
    pub turn: f64,
    /// Whether the chain that reaches its place bends the other way.
    pub is_flipped: bool,
    /// The angle that it keeps, however the bone that it hangs on is turned.
    pub planted: Option<f64>,
    /// Whether a part hangs from it.
    pub is_hinge: bool,
    /// Whether the rig says that the body hangs from it.
    pub is_root: bool,
}

/// What a joint hangs on.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    None,
    Bone(usize),
    /// It is the root of a separate tree, which rides on the bone that ends at this joint.
    Rides(usize),
}

struct Skeleton<'a> {
    joints: &'a [Goal],
    limbs: &'a [Jointed],
    neighbours: Vec<Vec<usize>>,
    links: Vec<Link>,
    /// Every joint comes after the one that it hangs on.
    order: Vec<usize>,
    places: Vec<Point>,
    /// The rotation of the bone that each joint hangs on.
    angles: Vec<f64>,
    /// Whether a joint has its final place.
    is_set: Vec<bool>,
}

impl Skeleton<'_> {
    fn bone_length(&self, a: usize, b: usize) -> f64 {
        length(self.joints[a].rest - self.joints[b].rest)
    }

    /// The joints that are reached from `start` without passing `barred`, each with the one before.
    fn spread(&self, start: usize, barred: Option<usize>) -> Vec<(usize, Option<usize>)> {
        let (mut found, mut is_found) = (vec![(start, barred)], vec![false; self.joints.len()]);
        barred.into_iter().chain([start]).for_each(|joint| is_found[joint] = true);
        let mut next = 0;
        while let Some(&(joint, _)) = found.get(next) {
            for &other in &self.neighbours[joint] {
                if !std::mem::replace(&mut is_found[other], true) {
                    found.push((other, Some(joint)));
                }
            }
            next += 1;
        }
        found
    }

    fn total_length(&self, branch: &[(usize, Option<usize>)]) -> f64 {
        branch.iter().filter_map(|&(joint, before)| Some(self.bone_length(joint, before?))).sum()
    }

    /// The joint that a tree hangs from: its hinge, or else where its branches are best balanced.
    fn root(&self, tree: &[usize]) -> usize {
        let heaviest = |&joint: &usize| {
            let branches = self.neighbours[joint]
                .iter()
                .map(|&other| self.total_length(&self.spread(other, Some(joint))));
            branches.fold(0.0, f64::max)
        };
        let among = |is_fit: &dyn Fn(usize) -> bool| {
            least_by(tree.iter().copied().filter(|&joint| is_fit(joint)), heaviest)
        };
        among(&|joint| self.joints[joint].is_hinge || self.joints[joint].is_root)
            .or_else(|| among(&|joint| self.neighbours[joint].len() > 2))
            .or_else(|| among(&|joint| self.neighbours[joint].len() > 1))
            .or_else(|| among(&|joint| self.joints[joint].placed.is_none()))
            .unwrap_or(tree[0])
    }

    /// Hangs up the trees: the longest first, and parts last, each on the nearest bone before it.
    fn hang(&mut self, bones: &[(usize, usize)]) {
        let labels = Sets::joining(self.joints.len(), bones.iter().copied()).labels();
        let mut numbers: Vec<usize> = (0..labels.len()).collect();
        numbers.sort_by_key(|&joint| labels[joint]);
        let mut trees: Vec<_> = numbers
            .chunk_by(|&a, &b| labels[a] == labels[b])
            .map(|tree| self.spread(self.root(tree), None))
            .collect();
        trees.sort_by(|a, b| {
            let is_part = |tree: &[(usize, _)]| self.joints[tree[0].0].is_hinge;
            is_part(a).cmp(&is_part(b)).then(self.total_length(b).total_cmp(&self.total_length(a)))
        });
        for tree in trees {
            let root = self.joints[tree[0].0].rest;
            let distance = |&joint: &usize| {
                let inner = if let Link::Bone(inner) = self.links[joint] { inner } else { joint };
                polyline::nearest_on(
                    Line::new(self.joints[inner].rest, self.joints[joint].rest),
                    root,
                )
                .distance_squared(root)
            };
            // Only a bone can tell how the artwork is turned, so a lone joint is the last resort.
            let bone_ends =
                self.order.iter().filter(|&&one| matches!(self.links[one], Link::Bone(_)));
            let carrier = least_by(bone_ends.copied(), distance)
                .or_else(|| least_by(self.order.iter().copied(), distance))
                .map_or(Link::None, Link::Rides);
            for (joint, before) in tree {
                self.links[joint] = before.map_or(carrier, Link::Bone);
                self.order.push(joint);
            }
        }
    }

    /// Moves every joint that is not yet set along with what it hangs on.
    fn carry(&mut self) {
        for &joint in &self.order {
            let (carrier, angle) = match self.links[joint] {
                Link::None => continue,
                Link::Bone(inner) => (inner, self.angles[inner] + self.joints[inner].turn),
                Link::Rides(end) => (end, self.angles[end]),
            };
            let at_rest = self.joints[joint].rest - self.joints[carrier].rest;
            if !self.is_set[joint] {
                // A head is turned about its neck.
                let is_head =
                    |limb: &Jointed| limb.role == Role::Head && limb.joints.last() == Some(&joint);
                let nod =
                    if self.limbs.iter().any(is_head) { self.joints[joint].turn } else { 0.0 };
                self.places[joint] = self.places[carrier] + turned(at_rest, angle + nod);
                self.angles[joint] = angle;
            } else if self.links[joint] == Link::Bone(carrier) {
                self.angles[joint] =
                    angle_between(at_rest, self.places[joint] - self.places[carrier]);
            }
        }
    }

    /// The chain that bends to take `end` to `target`, from the body outwards.
    fn chain(&self, end: usize, target: Point) -> Vec<usize> {
        let whole: f64 = (0..self.links.len())
            .map(|joint| {
                if let Link::Bone(inner) = self.links[joint] {
                    self.bone_length(joint, inner)
                } else {
                    0.0
                }
            })
            .sum();
        let places =
            |chain: &[usize]| Vec::from_iter(chain.iter().map(|&joint| self.places[joint]));
        let mut chain = vec![end];
        while let Link::Bone(inner) = self.links[chain[0]] {
            let outer = chain[0];
            chain.insert(0, inner);
            let is_minor = |&side: &usize| {
                let branch = self.spread(side, Some(inner));
                self.total_length(&branch) < MINOR * whole
                    && branch.iter().all(|one| self.joints[one.0].placed.is_none())
            };
            let mut sides = self.neighbours[inner]
                .iter()
                .copied()
                .filter(|&side| side != outer && self.links[inner] != Link::Bone(side))
                .peekable();
            let can_reach =
                chain.len() > 2 && span(&places(&chain)) >= length(target - self.places[inner]);
            if self.is_set[inner]
                || (sides.peek().is_some() && (can_reach || !sides.all(|side| is_minor(&side))))
            {
                break;
            }
        }
        while chain.len() > 3 && self.is_in_body(&chain) {
            chain.remove(0);
        }
        chain
    }

    /// The same for a joint of a limb, which bends no farther in than its root.
    fn chain_in(&self, limb: &Jointed, end: usize) -> Vec<usize> {
        let inner = &limb.joints[..limb.joints.iter().take_while(|&&joint| joint != end).count()];
        let first = inner.iter().rposition(|&joint| self.is_set[joint]).unwrap_or(0);
        limb.joints[first..=inner.len()].to_vec()
    }

    /// Whether the first bone of a chain is a collar bone, a hip or the spine, and not the limb's.
    fn is_in_body(&self, chain: &[usize]) -> bool {
        let [inner, outer, end] =
            [chain[0], chain[1], chain[chain.len() - 1]].map(|joint| self.joints[joint].radius);
        let bone = self.bone_length(chain[0], chain[1]);
        let whole: f64 = chain.windows(2).map(|pair| self.bone_length(pair[0], pair[1])).sum();
        let is_collar = self.neighbours[chain[0]].len() > 2
            && (bone < COLLAR * whole || bone < TRUNK_REACH * inner);
        let thickest = self.joints.iter().map(|joint| joint.radius).fold(0.0, f64::max);
        is_collar || inner.min(outer) > (TRUNK.0 * thickest).max(TRUNK.1 * end)
    }

    fn place(&mut self, joint: usize, target: Point) {
        let limb = self.limbs.iter().find(|limb| limb.joints[1..].contains(&joint));
        let chain =
            limb.map_or_else(|| self.chain(joint, target), |limb| self.chain_in(limb, joint));
        let places: Vec<Point> = chain.iter().map(|&one| self.places[one]).collect();
        let whole = limb.filter(|limb| limb.joints == chain);
        let way = whole.and_then(|limb| limb.way(&places, target, self.angles[chain[0]]));
        let mut reached = if chain.len() > 1 { reach(&places, target, way) } else { vec![target] };
        if self.joints[joint].is_flipped && chain.len() > 2 && target != places[0] {
            let across = Affine::reflect(places[0], target - places[0]);
            reached[1..chain.len() - 1].iter_mut().for_each(|place| *place = across * *place);
        }
        for (one, place) in chain.into_iter().zip(reached) {
            (self.places[one], self.is_set[one]) = (place, true);
        }
        self.carry();
    }

    /// The tree leaves one bone of each loop out. This shares its stretch among the others.
    fn close_loops(&mut self, bones: &[(usize, usize)]) {
        let is_in_loop = |&&(a, b): &&(usize, usize)| {
            self.neighbours[a].iter().any(|&other| {
                other != b && self.spread(other, Some(a)).iter().any(|one| one.0 == b)
            })
        };
        let is_extra = |&(a, b): &(usize, usize)| {
            self.links[a] != Link::Bone(b) && self.links[b] != Link::Bone(a)
        };
        if !bones.iter().any(is_extra) {
            return;
        }
        let looped: Vec<(usize, usize)> = bones.iter().filter(is_in_loop).copied().collect();
        let freedom: Vec<f64> = (0..self.joints.len())
            .map(|joint| {
                f64::from(self.joints[joint].placed.is_none() && self.links[joint] != Link::None)
            })
            .collect();
        for &(a, b) in looped.iter().cycle().take(LOOP_ROUNDS * looped.len()) {
            let bone = self.places[b] - self.places[a];
            if freedom[a] + freedom[b] > 0.0 && length(bone) > 0.0 {
                let pull = bone * (1.0 - self.bone_length(a, b) / length(bone))
                    / (freedom[a] + freedom[b]);
                self.places[a] += pull * freedom[a];
                self.places[b] -= pull * freedom[b];
            }
            (self.is_set[a], self.is_set[b]) = (true, true);
        }
        self.carry();
    }
}

/// A skeleton at rest.
fn hung<'a>(joints: &'a [Goal], bones: &[(usize, usize)], limbs: &'a [Jointed]) -> Skeleton<'a> {
    let mut neighbours = vec![Vec::new(); joints.len()];
    for &(a, b) in bones {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut skeleton = Skeleton {
        joints,
        limbs,
        neighbours,
        links: vec![Link::None; joints.len()],
        order: Vec::new(),
        places: joints.iter().map(|joint| joint.rest).collect(),
        angles: vec![0.0; joints.len()],
        is_set: vec![false; joints.len()],
    };
    skeleton.hang(bones);
    skeleton
}

/// What each joint hangs on, and an order in which each comes after that.
pub fn links(joints: &[Goal], bones: &[(usize, usize)]) -> (Vec<Link>, Vec<usize>) {
    let Skeleton { links, order, .. } = hung(joints, bones, &[]);
    (links, order)
}

/// The place of each joint, and the angle by which the artwork at it is turned.
pub fn follow(joints: &[Goal], bones: &[(usize, usize)], limbs: &[Jointed]) -> Vec<Target> {
    let mut skeleton = hung(joints, bones, limbs);
    skeleton.carry();
    for joint in skeleton.order.clone() {
        if let Some(target) = joints[joint].placed {
            skeleton.place(joint, target);
        }
    }
    skeleton.close_loops(bones);
    let target = |i: usize| {
        let is_end = skeleton.neighbours[i].len() == 1;
        let angle = joints[i].planted.filter(|_| is_end).unwrap_or(skeleton.angles[i]);
        Target { place: skeleton.places[i], angle: angle + joints[i].turn }
    };
    (0..joints.len()).map(target).collect()
}
