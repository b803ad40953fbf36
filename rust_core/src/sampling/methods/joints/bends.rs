//! Where along a chain the joints go: at its bends, and in the middle of a straight limb.

use kurbo::Circle;

use super::chains::Chain;
use crate::geometry::least_by;

/// At detail 1, a joint must save this much squared error, summed over the length of the chain. It
/// is what a bend of 0.03 costs on a limb that is 0.3 long.
const JOINT_PRICE: f64 = 1e-4;

/// An error in radius counts this much beside one in place, because bends matter more than bulges.
const RADIUS_WEIGHT: f64 = 0.6;

/// A bone passes each ball's centre within this share of its radius, and so stays inside.
const MAX_DEVIATION: f64 = 0.9;

/// A bone may always deviate this far, or a curved hairline would need hundreds of joints.
const HAIRLINE_DEVIATION: f64 = 0.002;

/// At detail 1, a limb needs a middle joint if this much of it is clear of the body. The arms of a
/// figure are longer, and ears and most necks are shorter.
const LONG_LIMB: f64 = 0.17;

/// The same for a chain between two branch points, which is less often a limb.
const LONG_LINK: f64 = 0.3;

/// The chain must also be this many times as long as its middle is in radius, which a trunk is not.
const SLENDER: f64 = 3.5;

/// A bend serves as the middle joint if it is within this share of the limb's length of its middle.
const MIDDLE_ZONE: f64 = 0.2;

/// So does one that is this near, because a second joint beside it would look like a mistake.
const MIDDLE_GAP: f64 = 0.07;

/// The balls between the ends of the chain that become joints, in order.
pub fn joints_along(chain: &Chain, detail: f64) -> Vec<Circle> {
    let balls = &chain.balls;
    let mut along = vec![0.0];
    for (i, pair) in balls.windows(2).enumerate() {
        along.push(along[i] + (pair[1].center - pair[0].center).length());
    }
    let price = JOINT_PRICE / (detail * detail * detail);
    let between = |first, last| cheapest_joints(balls, &along, first, last, price);
    let last = balls.len() - 1;
    let mut chosen = between(0, last);

    // The limb is the stretch that lies outside the balls of the branch points.
    let hidden = |side: usize| if chain.is_tip[side] { 0.0 } else { balls[side * last].radius };
    let length = along[last] - hidden(0) - hidden(1);
    let off_middle = |&i: &usize| (along[i] - hidden(0) - length / 2.0).abs();
    let long = if chain.is_tip.contains(&true) { LONG_LIMB } else { LONG_LINK };
    if let Some(middle) = least_by(1..last, off_middle)
        && length >= (long / detail.sqrt()).max(SLENDER * balls[middle].radius)
        && chosen.iter().all(|i| off_middle(i) > (MIDDLE_ZONE * length).max(MIDDLE_GAP))
    {
        chosen = [between(0, middle), vec![middle], between(middle, last)].concat();
    }
    chosen.into_iter().map(|i| balls[i]).collect()
}

/// The joints between two balls that make the sum of errors and prices least, by dynamic
/// programming. `along` holds the length of the chain up to each ball.
fn cheapest_joints(
    balls: &[Circle],
    along: &[f64],
    first: usize,
    last: usize,
    price: f64,
) -> Vec<usize> {
    // For each ball, this is the least cost up to a joint there, and the joint before that one.
    let mut best = vec![(0.0, first); last + 1];
    for to in first + 1..=last {
        best[to] = (f64::INFINITY, to - 1);
        for from in (first..to).rev() {
            let Some(error) = bone_error(&balls[from..=to], &along[from..=to]) else { break };
            let cost = best[from].0 + error + price;
            if cost < best[to].0 {
                best[to] = (cost, from);
            }
        }
    }
    let backwards = std::iter::successors(Some(best[last].1), |&joint| Some(best[joint].1));
    let mut joints: Vec<usize> = backwards.take_while(|&joint| joint != first).collect();
    joints.reverse();
    joints
}

/// How badly one bone from the first ball to the last stands for those between. It is `None` if the
/// bone would leave the artwork.
fn bone_error(balls: &[Circle], along: &[f64]) -> Option<f64> {
    let (from, to) = (balls[0], balls[balls.len() - 1]);
    let bone = to.center - from.center;
    let per_length = bone / bone.hypot2().max(f64::MIN_POSITIVE);
    let mut error = 0.0;
    for i in 1..balls.len() - 1 {
        let offset = balls[i].center - from.center;
        let share = offset.dot(per_length).clamp(0.0, 1.0);
        let deviation2 = (offset - share * bone).hypot2();
        let allowed = (MAX_DEVIATION * balls[i].radius).max(HAIRLINE_DEVIATION);
        if deviation2 > allowed * allowed {
            return None;
        }
        let bulge = balls[i].radius - from.radius - share * (to.radius - from.radius);
        // The shorter step is taken because the one out of a branch point is a leap.
        let step = (along[i + 1] - along[i]).min(along[i] - along[i - 1]);
        error += (deviation2 + RADIUS_WEIGHT * bulge * bulge) * step;
    }
    Some(error)
}
