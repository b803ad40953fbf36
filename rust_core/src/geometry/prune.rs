//! Cutting a raw Voronoi skeleton back to the scale axis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::Circle;

use super::order::rank;
use super::tolerance::TOLERANCE;

/// How far a ball may stick out of another and still count as within it. The branch that a
/// flattening vertex sprouts sticks out by about the tolerance, so this removes them all.
const SLACK: f64 = 8.0 * TOLERANCE;

/// For each ball, whether another one swallows it once all radii are multiplied by `scale`.
///
/// Balls take turns from the largest. One that is not swallowed claims its surroundings along
/// the links for as long as it swallows them, so slack never adds up along a branch.
fn swallowed(balls: &[Circle], links: &[Vec<usize>], scale: f64) -> Vec<bool> {
    let mut order: Vec<usize> = (0..balls.len()).collect();
    order.sort_by_key(|&i| Reverse(rank(balls[i].radius)));
    // How deep each centre lies in the grown ball that claimed it.
    let mut depth = vec![f64::NEG_INFINITY; balls.len()];
    let (mut swallowed, mut stack) = (vec![false; balls.len()], Vec::new());
    for owner in order {
        if swallowed[owner] {
            continue;
        }
        depth[owner] = f64::INFINITY;
        stack.push(owner);
        while let Some(at) = stack.pop() {
            for &next in &links[at] {
                let apart = balls[next].center.distance(balls[owner].center);
                let reach = scale * balls[owner].radius - apart;
                // Claiming only what gains by more than the slack bounds the repeat visits.
                if reach > depth[next] + SLACK && reach > -SLACK {
                    depth[next] = reach;
                    swallowed[next] |= reach + SLACK >= scale * balls[next].radius;
                    stack.push(next);
                }
            }
        }
    }
    swallowed
}

/// For each ball, whether the scale axis keeps it. `links` holds the neighbours of each.
///
/// Swallowed balls are removed from the ends of branches inwards, which keeps the topology.
pub fn scale_axis(balls: &[Circle], links: &[Vec<usize>], scale: f64) -> Vec<bool> {
    debug_assert_eq!(balls.len(), links.len());
    let swallowed = swallowed(balls, links, scale);
    let mut degrees: Vec<usize> = links.iter().map(Vec::len).collect();
    let mut kept = vec![true; degrees.len()];
    // The smallest end goes first, so a part that is swallowed whole keeps its largest ball.
    let entry = |i: usize| Reverse((rank(balls[i].radius), i));
    let mut ends: BinaryHeap<_> = (0..kept.len()).filter(|&i| degrees[i] == 1).map(entry).collect();
    while let Some(Reverse((_, end))) = ends.pop() {
        if degrees[end] == 1 && swallowed[end] {
            (kept[end], degrees[end]) = (false, 0);
            for &next in links[end].iter().filter(|&&next| kept[next]) {
                degrees[next] -= 1;
                ends.push(entry(next));
            }
        }
    }
    kept
}
