//! The skeleton of balls that lie on the axis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::{Circle, Point};

use super::edges::{Edges, sorted};
use crate::geometry::{Axis, least_by, rank};

fn nearest(circles: &[Circle], p: Point) -> usize {
    least_by(0..circles.len(), |&i| circles[i].center.distance_squared(p)).unwrap_or(0)
}

/// Joins balls that follow each other along the axis. Every point of the axis goes to the ball
/// that is nearest along it, and balls are joined where their stretches meet.
pub fn along_axis(axis: &Axis, balls: &[Circle]) -> Edges {
    let homes: Vec<usize> = balls.iter().map(|ball| nearest(&axis.balls, ball.center)).collect();
    // Measured from its rim, a large ball wins a junction, and the limbs attach to it.
    let mut lengths = vec![0.0; axis.balls.len()];
    let (mut owners, mut queue) = (vec![None; axis.balls.len()], BinaryHeap::new());
    let mut edges = Edges::new();
    for (ball, &home) in homes.iter().enumerate() {
        lengths[home] = -balls[ball].radius;
        edges.push((ball, *owners[home].get_or_insert(ball)));
    }
    let spread = |from: usize, lengths: &[f64], queue: &mut BinaryHeap<_>| {
        for &to in &axis.links[from] {
            let length = lengths[from] + axis.balls[from].center.distance(axis.balls[to].center);
            queue.push(Reverse((rank(length), length.to_bits(), to, from)));
        }
    };
    homes.iter().for_each(|&home| spread(home, &lengths, &mut queue));
    while let Some(Reverse((_, length, to, from))) = queue.pop() {
        if owners[to].is_none() {
            (owners[to], lengths[to]) = (owners[from], f64::from_bits(length));
            spread(to, &lengths, &mut queue);
        }
    }
    sorted(axis.edges().filter_map(|(a, b)| owners[a].zip(owners[b])).chain(edges))
}
