//! Cutting the axis back to the branches that are limbs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::{Axis, rank};

/// At detail 1, a branch is a limb if it reaches this far beyond the ball that it grows from. The
/// fingers of a whole figure reach about half as far, and its head a little farther.
const SHORTEST_LIMB: f64 = 0.105;

/// An end joint may lie this share of the shortest limb behind the tip, to sit in a palm and not in
/// a finger.
const TIP_LENGTH: f64 = 0.55;

/// An end joint moves back from the tip if it gains at least this much radius for each unit of the
/// way. Limbs taper more slowly than this, and fingers and corners faster.
const STEEP_TAPER: f64 = 0.25;

/// A tip that tapers faster than this is a corner of more than about 80°. That is no point of a
/// limb, so the joint may move back farther.
const BLUNT_TAPER: f64 = 0.65;

/// An end joint should have this radius, because the point of a spike is too thin to see a pin on.
const GRIP_RADIUS: f64 = 0.007;

/// Radius up to that counts this many times more, which moves a joint back along any spike.
const GRIP_WEIGHT: f64 = 20.0;

/// How far a branch must reach beyond the ball that it grows from.
pub fn shortest_limb(detail: f64) -> f64 {
    SHORTEST_LIMB / detail
}

/// The axis with only its limbs and loops linked. The balls that are cut off get a radius of 0.
pub fn of(axis: &Axis, detail: f64) -> Axis {
    let mut limbs = axis.clone();
    prune_spurs(&mut limbs, shortest_limb(detail));
    for end in ends(&limbs) {
        trim_tip(&mut limbs, end, shortest_limb(detail));
    }
    limbs
}

fn ends(axis: &Axis) -> Vec<usize> {
    (0..axis.balls.len()).filter(|&i| axis.links[i].len() == 1).collect()
}

/// A walk along the axis.
#[derive(Clone, Copy)]
pub struct Walk {
    pub from: usize,
    pub at: usize,
    pub length: f64,
}

impl Walk {
    /// The walk that has taken its first step, between two linked balls.
    pub fn new(axis: &Axis, from: usize, at: usize) -> Self {
        Self { from, at, length: (axis.balls[at].center - axis.balls[from].center).length() }
    }

    /// The walk after one more step, unless it has come to a junction or an end.
    pub fn onwards(&self, axis: &Axis) -> Option<Self> {
        let [a, b] = axis.links[self.at][..] else { return None };
        let step = Self::new(axis, self.at, if a == self.from { b } else { a });
        Some(Self { length: self.length + step.length, ..step })
    }
}

/// Removes the spurs, which are the branches that reach less than `shortest`, the shortest first.
/// So of several fingers the longest is left, as the end of the arm.
fn prune_spurs(axis: &mut Axis, shortest: f64) {
    let ends = ends(axis);
    let mut walks: Vec<Walk> =
        ends.iter().map(|&end| Walk::new(axis, end, axis.links[end][0])).collect();
    let mut queue: BinaryHeap<_> = (0..ends.len()).map(|i| Reverse((i64::MIN, i))).collect();
    while let Some(Reverse((queued_reach, i))) = queue.pop() {
        while let Some(next) = walks[i].onwards(axis) {
            walks[i] = next;
        }
        let root = walks[i].at;
        let reach = walks[i].length + axis.balls[ends[i]].radius - axis.balls[root].radius;
        if reach >= shortest || axis.links[root].len() < 3 {
            continue;
        }
        if rank(reach) == queued_reach {
            cut_back(axis, ends[i], root);
        } else {
            // The branch has grown since it was queued, because its neighbours were cut.
            queue.push(Reverse((rank(reach), i)));
        }
    }
}

/// Moves an `end` back to the ball where its joint belongs.
fn trim_tip(axis: &mut Axis, end: usize, shortest: f64) {
    let [first] = axis.links[end][..] else { return };
    let tip = axis.balls[end].radius;
    let grip = |radius: f64| GRIP_WEIGHT * radius.min(GRIP_RADIUS);
    let (mut best, mut best_score) = (end, 0.0);
    let walks: Vec<Walk> =
        std::iter::successors(Some(Walk::new(axis, end, first)), |w| w.onwards(axis)).collect();
    let reach = |walk: &Walk| walk.length + tip - axis.balls[walk.at].radius;
    // A branch keeps at least half of its reach, or its joint would crowd the branch point.
    let root = walks.last().filter(|walk| axis.links[walk.at].len() > 2);
    let most_lost = root.map_or(shortest, |root| shortest.min(reach(root) / 2.0));
    for walk in &walks {
        let gain = axis.balls[walk.at].radius - tip;
        if reach(walk) > most_lost || axis.links[walk.at].len() > 2 {
            break;
        }
        let is_near = walk.length + tip <= TIP_LENGTH * shortest;
        let score = gain + grip(tip + gain) - grip(tip) - STEEP_TAPER * walk.length;
        if score > best_score && (is_near || gain >= BLUNT_TAPER * walk.length) {
            (best, best_score) = (walk.at, score);
        }
    }
    cut_back(axis, end, best);
}

/// Removes the balls from an `end` up to `stop`, which stays.
fn cut_back(axis: &mut Axis, mut end: usize, stop: usize) {
    while end != stop {
        let Some(next) = axis.links[end].pop() else { return };
        axis.links[next].retain(|&other| other != end);
        axis.balls[end].radius = 0.0;
        end = next;
    }
}
