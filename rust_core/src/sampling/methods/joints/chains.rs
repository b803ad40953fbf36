//! The joints at ends and branches, and the chains of balls between them.

use kurbo::Circle;

use super::limbs::{Walk, shortest_limb};
use crate::geometry::Axis;
use crate::geometry::sets::Sets;

/// A chain keeps balls this share of their radius apart, which is close enough to find a bend.
const STEP_SHARE: f64 = 0.4;

/// The least and the greatest step along a chain. The first bounds the time on thin lines.
const STEPS: (f64, f64) = (0.004, 0.015);

/// Two branch points are one joint if they are within this many times the larger one's radius.
const SAME_JOINT: f64 = 1.0;

/// The core of a branch point, as a share of its radius.
const CORE: f64 = 0.7;

/// The balls from one joint to another, or round a loop to the same one.
pub struct Chain {
    pub joints: [usize; 2],
    /// Those of the two joints are the first and the last.
    pub balls: Vec<Circle>,
    /// Whether each of the two joints is the end of a limb.
    pub is_tip: [bool; 2],
}

impl Chain {
    /// Makes the chain begin at a `branch` point, which may have moved in a merger. The balls in
    /// its core are dropped, so that no joint is put right beside it.
    fn start_from(&mut self, branch: Circle) {
        let is_in_core =
            |ball: &&Circle| (ball.center - branch.center).length() <= CORE * branch.radius;
        let dropped = self.balls[..self.balls.len() - 1].iter().take_while(is_in_core).count();
        self.balls.splice(..dropped, [branch]);
    }
}

/// The joints that any graph of these `limbs` has, and the chains that join them.
pub fn of(limbs: &Axis, detail: f64) -> (Vec<Circle>, Vec<Chain>) {
    let (mut joints, mut chains) = trace(limbs);
    let names = merge_close(&mut joints, &mut chains, detail);
    let kept: Vec<usize> = (0..joints.len()).filter(|&i| names[i] == i).collect();
    for chain in &mut chains {
        for side in 0..2 {
            let joint = names[chain.joints[side]];
            chain.joints[side] = kept.partition_point(|&other| other < joint);
            if !chain.is_tip[side] {
                chain.start_from(joints[joint]);
            }
            chain.balls.reverse();
        }
    }
    (kept.iter().map(|&i| joints[i]).collect(), chains)
}

/// A joint at each end and junction and on each bare loop, and the chains between them.
fn trace(limbs: &Axis) -> (Vec<Circle>, Vec<Chain>) {
    let is_alive = |&i: &usize| limbs.balls[i].radius > 0.0 || !limbs.links[i].is_empty();
    let (midway, mut stops): (Vec<usize>, Vec<usize>) =
        (0..limbs.balls.len()).filter(is_alive).partition(|&i| limbs.links[i].len() == 2);
    let mut joint_of = vec![None; limbs.balls.len()];
    stops.iter().enumerate().for_each(|(joint, &ball)| joint_of[ball] = Some(joint));
    let (mut seen, mut chains) = (vec![false; limbs.balls.len()], Vec::new());
    // Whatever is unseen after the ends and junctions lies on a bare loop.
    for start in stops.clone().into_iter().chain(midway) {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let first_joint = *joint_of[start].get_or_insert_with(|| {
            stops.push(start);
            stops.len() - 1
        });
        for &first in &limbs.links[start] {
            if seen[first] {
                continue;
            }
            let (mut walk, mut balls) = (Walk::new(limbs, start, first), vec![limbs.balls[start]]);
            let mut kept_at = 0.0;
            while let (None, Some(next)) = (joint_of[walk.at], walk.onwards(limbs)) {
                seen[walk.at] = true;
                let ball = limbs.balls[walk.at];
                if next.length - kept_at > (STEP_SHARE * ball.radius).clamp(STEPS.0, STEPS.1) {
                    balls.push(ball);
                    kept_at = walk.length;
                }
                walk = next;
            }
            balls.push(limbs.balls[walk.at]);
            chains.push(Chain {
                joints: [first_joint, joint_of[walk.at].unwrap_or(first_joint)],
                balls,
                is_tip: [start, walk.at].map(|ball| limbs.links[ball].len() == 1),
            });
        }
    }
    (stops.iter().map(|&ball| limbs.balls[ball]).collect(), chains)
}

/// Merges the joints that lie in one ball, and drops the chains between them. It returns the joint
/// that each has become part of.
fn merge_close(joints: &mut [Circle], chains: &mut Vec<Chain>, detail: f64) -> Vec<usize> {
    let length = |chain: &Chain| -> f64 {
        chain.balls.windows(2).map(|pair| (pair[1].center - pair[0].center).length()).sum()
    };
    chains.sort_by(|a, b| length(a).total_cmp(&length(b)));
    let mut sets = Sets::new(joints.len());
    chains.retain(|chain| {
        let [a, b] = chain.joints.map(|joint| sets.find(joint));
        let (large, small) = if joints[a].radius >= joints[b].radius {
            (joints[a], joints[b])
        } else {
            (joints[b], joints[a])
        };
        let apart = length(chain).max((large.center - small.center).length());
        let is_one = match chain.is_tip {
            [false, false] => apart < SAME_JOINT * large.radius,
            // A part with no branches is one joint if it is nearly round.
            [true, true] => {
                apart + small.radius - large.radius < large.radius.min(shortest_limb(detail))
            }
            _ => false,
        };
        if is_one && sets.join(a, b) {
            joints[a.min(b)] = large;
            return false;
        }
        true
    });
    sets.labels()
}
