//! Finding the arms, the legs and the head of a captured skeleton.
//!
//! Its shape decides: a biped has two joints from which a pair of long, equal branches hangs. Names
//! only settle what the shape leaves open, since every maker has others.

use super::bvh::{Joint, refusal};
use super::space::Vec3;
use crate::Result;
use crate::geometry::least_by;

/// A branch is a limb if it is this share of the longest way from the root. Fingers are less.
const LIMB: f64 = 0.3;

/// Of a pair of limbs, the shorter is at least this share of the longer.
const ALIKE: f64 = 0.8;

/// A bone has no length if it is less than this share of that longest way.
const NO_LENGTH: f64 = 0.005;

/// Joints with these words in their names only share out a bone's twist.
const HELPERS: [&str; 2] = ["twist", "roll"];

/// The joints of a limb.
#[derive(Clone, Copy)]
pub struct Limb {
    /// Its root, its knee or elbow, and its ankle or wrist.
    pub joints: [usize; 3],
    /// The end of its toes or fingers.
    pub tip: usize,
}

pub struct Biped {
    pub arms: [Limb; 2],
    pub legs: [Limb; 2],
    /// The neck and the top of the head.
    pub head: Option<[usize; 2]>,
}

struct Skeleton<'a> {
    joints: &'a [Joint],
    places: &'a [Vec3],
    children: Vec<Vec<usize>>,
    /// For each joint, the longest way from its parent through it to an end.
    reaches: Vec<f64>,
}

impl Skeleton<'_> {
    fn distance(&self, a: usize, b: usize) -> f64 {
        (self.places[a] - self.places[b]).length()
    }

    /// The joints along that way.
    fn longest_way(&self, start: usize) -> Vec<usize> {
        let next =
            |&joint: &usize| least_by(&self.children[joint], |&&one| -self.reaches[one]).copied();
        std::iter::successors(Some(start), next).collect()
    }

    fn is_within(&self, joint: usize, branch: usize) -> bool {
        std::iter::successors(Some(joint), |&one| self.joints[one].parent).any(|one| one == branch)
    }

    /// The pairs of limbs, each as the first joints of its two branches, the outermost pair first.
    fn pairs(&self) -> Vec<[usize; 2]> {
        let mut pairs: Vec<[usize; 2]> = Vec::new();
        for children in self.children.iter().rev() {
            let is_limb = |&branch: &usize| {
                self.reaches[branch] > LIMB * self.reaches[0]
                    && self.longest_way(branch).len() > 2
                    && !pairs.iter().any(|pair| self.is_within(pair[0], branch))
            };
            let mut limbs = Vec::from_iter(children.iter().copied().filter(is_limb));
            limbs.sort_by(|&a, &b| self.reaches[a].total_cmp(&self.reaches[b]));
            let likeness = |pair: &[usize]| self.reaches[pair[0]] / self.reaches[pair[1]];
            while let Some(i) = least_by(1..limbs.len(), |&i| -likeness(&limbs[i - 1..])) {
                let pair = [limbs.remove(i - 1), limbs.remove(i - 1)];
                pairs.extend((likeness(&pair) >= ALIKE).then_some(pair));
            }
        }
        pairs
    }

    fn has_word(&self, joint: usize, words: &[&str]) -> bool {
        words.iter().any(|word| self.joints[joint].name.contains(word))
    }

    /// Its two longest bones in a row, or those before what is called a hand or a foot.
    fn limb(&self, branch: usize) -> Option<Limb> {
        let mut way = self.longest_way(branch);
        way.retain(|&joint| !self.has_word(joint, &HELPERS));
        let is_end = |&joint: &usize| self.has_word(joint, &["hand", "wrist", "foot", "ankle"]);
        let named = way.iter().copied().find(is_end);
        way.dedup_by(|a, b| self.distance(*a, *b) <= NO_LENGTH * self.reaches[0]);
        let runs = way.windows(3).map(|run| [run[0], run[1], run[2]]);
        let size = |run: &[usize; 3]| self.distance(run[0], run[1]) * self.distance(run[1], run[2]);
        let joints = runs.clone().find(|run| Some(run[2]) == named);
        Some(Limb { joints: joints.or(least_by(runs, |run| -size(run)))?, tip: *way.last()? })
    }
}

/// Whether a joint's name says that it is on the left, or on the right.
pub fn side_by_name(joint: &Joint) -> Option<bool> {
    let name = joint.name.rsplit(':').next()?;
    let has = |word: &str| {
        let mut parts = name.split(|letter: char| !letter.is_alphabetic());
        name.contains(word) || parts.any(|part| part == &word[..1])
    };
    let by_initial = name.starts_with(['l', 'r']).then(|| name.starts_with('l'));
    (has("left") != has("right")).then(|| has("left")).or(by_initial)
}

impl Biped {
    /// `places` are those of the joints in any one frame.
    pub fn find(joints: &[Joint], places: &[Vec3]) -> Result<Self> {
        let (mut children, mut reaches) = (vec![Vec::new(); joints.len()], vec![0.0; joints.len()]);
        for joint in (0..joints.len()).rev() {
            let Some(parent) = joints[joint].parent else { continue };
            children[parent].push(joint);
            // Some skeletons hang from a point on the floor, which says nothing of their size.
            let is_floor =
                parent == 0 && joints.iter().filter(|one| one.parent == Some(0)).count() == 1;
            reaches[joint] +=
                if is_floor { 0.0 } else { (places[joint] - places[parent]).length() };
            reaches[parent] = f64::max(reaches[parent], reaches[joint]);
        }
        let skeleton = Skeleton { joints, places, children, reaches };
        let no_biped =
            || refusal("is not of a biped, with two arms and two legs", "choose one of a person");
        let mut pairs = skeleton.pairs();
        // Of several skeletons in one file, the first counts.
        pairs.retain(|pair| skeleton.is_within(pair[0], 0));
        let [mut arms, mut legs] = pairs[..] else { return Err(no_biped()) };
        let is_called = |pair: [usize; 2], words: &[&str]| {
            skeleton.longest_way(pair[0]).iter().any(|&joint| skeleton.has_word(joint, words))
        };
        // The legs are those nearer to the root, or the longer of two pairs that are as near.
        let depth =
            |pair: [usize; 2]| std::iter::successors(Some(pair[0]), |&j| joints[j].parent).count();
        let is_farther =
            (depth(legs), skeleton.reaches[arms[0]]) > (depth(arms), skeleton.reaches[legs[0]]);
        let (feet, hands) = (["foot", "ankle", "toe"], ["hand", "wrist"]);
        if !is_called(legs, &feet)
            && (is_farther || is_called(arms, &feet) || is_called(legs, &hands))
        {
            (arms, legs) = (legs, arms);
        }
        let beside_the_arms =
            joints[arms[0]].parent.map_or(&[][..], |chest| &skeleton.children[chest]);
        let others = beside_the_arms.iter().copied().filter(|&branch| {
            !arms.contains(&branch) && !legs.iter().any(|&leg| skeleton.is_within(leg, branch))
        });
        let head = least_by(others, |&branch| -skeleton.reaches[branch]).map(|neck| {
            let way = skeleton.longest_way(neck);
            [neck, way[way.len() - 1]]
        });
        let [arms, legs] =
            [arms, legs].map(|pair| Some([skeleton.limb(pair[0])?, skeleton.limb(pair[1])?]));
        Ok(Self { arms: arms.ok_or_else(no_biped)?, legs: legs.ok_or_else(no_biped)?, head })
    }
}
