//! The skeleton of balls that lie on the axis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::{Circle, Point};

use super::edges::{Edges, sorted};
use crate::geometry::{Axis, least_by, rank};

/// Joins balls that follow each other along the axis.
///
/// Every point of the axis goes to the ball that is nearest along it, and balls are joined where
/// their stretches meet.
pub fn along_axis(axis: &Axis, balls: &[Circle]) -> Edges {
    let starts: Vec<usize> = balls.iter().map(|ball| nearest_on_axis(axis, ball.center)).collect();
    let owners = share_out(axis, balls, &starts);
    let meetings = axis.edges().filter_map(|(a, b)| owners[a].zip(owners[b]));
    // Two balls can start at one point. The later one then has no stretch, and hangs on the other.
    let doubles =
        starts.iter().enumerate().filter_map(|(ball, &start)| Some((ball, owners[start]?)));
    sorted(meetings.chain(doubles))
}

/// The index of the point of the axis that is nearest to `p`.
fn nearest_on_axis(axis: &Axis, p: Point) -> usize {
    least_by(0..axis.balls.len(), |&i| axis.balls[i].center.distance_squared(p)).unwrap_or(0)
}

/// For each point of the axis, the ball that is nearest along it, if its part has a ball.
///
/// This is Dijkstra's search from all the balls' `starts` at once.
fn share_out(axis: &Axis, balls: &[Circle], starts: &[usize]) -> Vec<Option<usize>> {
    let mut lengths = vec![0.0; axis.balls.len()];
    let mut owners = vec![None; axis.balls.len()];
    for (ball, &start) in starts.iter().enumerate() {
        // Measured from its rim, a large ball wins a junction, and the limbs attach to it.
        lengths[start] = -balls[ball].radius;
        owners[start].get_or_insert(ball);
    }

    let mut queue = BinaryHeap::new();
    let offer_neighbours = |from: usize, lengths: &[f64], queue: &mut BinaryHeap<_>| {
        for &to in &axis.links[from] {
            let length = lengths[from] + axis.balls[from].center.distance(axis.balls[to].center);
            queue.push(Reverse((rank(length), length.to_bits(), to, from)));
        }
    };
    for &start in starts {
        offer_neighbours(start, &lengths, &mut queue);
    }
    while let Some(Reverse((_, length, to, from))) = queue.pop() {
        if owners[to].is_none() {
            owners[to] = owners[from];
            lengths[to] = f64::from_bits(length);
            offer_neighbours(to, &lengths, &mut queue);
        }
    }
    owners
}
