//! First positions for circles, and new ones for circles that are moved.

use fastrand::Rng;
use kurbo::{Circle, Point};

use super::blocks::{ALL_LANES, Block};
use super::cloud::Cloud;
use super::clusters::Clusters;
use crate::geometry::least_by;
use crate::sampling::symmetry::{Layout, Orbit, Seat, Symmetry};

/// The narrowest separation that is tried is this over the count. It suits points along a line.
const NARROW_GAP: f64 = 0.3;

/// The widest is this over the count's square root, which is too wide even for a full square.
const WIDE_GAP: f64 = 2.0;

/// Steps of the bisection between the two. Six find the separation to within about a tenth.
const BISECTIONS: usize = 6;

/// One random move in this many takes two orbits instead of one. Found by trial.
const DOUBLE_MOVE_ODDS: u32 = 4;

/// A circle that is moved at random goes onto a mirror if one is within a random distance of up to
/// this. By chance alone it would never land on one. Found by trial.
const MIRROR_LEEWAY: f64 = 0.15;

/// An orbit with no radius, as near to `p` as its seat allows.
fn orbit(symmetry: &Symmetry, seat: Seat, p: Point) -> Orbit {
    Orbit { circle: Circle::new(symmetry.project(seat, p), 0.0), seat }
}

/// Takes the points, in order, that are `gap` from all those taken, until there are `count`.
/// A point too close to its own reflection moves onto the mirror.
fn pick_separated(points: &[Block], symmetry: &Symmetry, count: usize, gap: f64) -> Option<Layout> {
    let (mut layout, mut taken) = (Layout::with_capacity(count), Vec::with_capacity(count));
    for block in points {
        // The points come in order, so the latest ones taken are the likeliest to be too close.
        let (mut free, mut tested) = (ALL_LANES, 0);
        loop {
            for &q in taken[tested..].iter().rev() {
                free &= block.beyond(gap, q);
                if free == 0 {
                    break;
                }
            }
            if free == 0 {
                break;
            }
            let p = block.point(free.trailing_zeros() as usize);
            (free, tested) = (free & (free - 1), taken.len());
            let seat = symmetry
                .seats(p)
                .find(|&seat| symmetry.project(seat, p).distance(p) <= gap / 2.0)?;
            let new = orbit(symmetry, seat, p);
            taken.extend(symmetry.images(seat).iter().map(|&map| map * new.circle.center));
            layout.push(new);
            if taken.len() >= count {
                return Some(layout);
            }
        }
    }
    None
}

/// The paper's start: `count` well separated ones of the cloud's `points`, taken in order. The
/// separation is found by bisection.
pub fn well_separated(
    cloud: &Cloud,
    points: &[Block],
    symmetry: &Symmetry,
    count: usize,
) -> Layout {
    let (mut low, mut high) = (NARROW_GAP / count as f64, WIDE_GAP / (count as f64).sqrt());
    let mut layout = Layout::new();
    for _ in 0..BISECTIONS {
        let gap = (low * high).sqrt();
        match pick_separated(points, symmetry, count, gap) {
            Some(picked) => (low, layout) = (gap, picked),
            None => high = gap,
        }
    }
    // Orbits come whole, so the count may have been overshot, or not reached at any separation.
    fill(symmetry, &mut layout, count, |circles| farthest(cloud, circles));
    layout
}

/// The point that is farthest from every centre, and half that distance.
pub fn farthest(cloud: &Cloud, circles: &[Circle]) -> (Point, f64) {
    if circles.is_empty() {
        return (cloud.sorted[0].point(0), 0.0);
    }
    let mut clusters = Clusters::new(cloud);
    clusters.assign(circles, |_| ());
    let distances = circles.iter().enumerate().filter_map(|(i, circle)| {
        let (_, p) = clusters.farthest(i, circle.center)?;
        Some((p, circle.center.distance(p) / 2.0))
    });
    least_by(distances, |d| -d.1).unwrap_or_default()
}

/// Brings a layout to exactly `count` circles, which the symmetry must allow.
///
/// Given the circles so far, `target` says where the next one is wanted, and how far it may be
/// moved from there to sit on a mirror. New circles have no radius.
pub fn fill(
    symmetry: &Symmetry,
    layout: &mut Layout,
    count: usize,
    mut target: impl FnMut(&[Circle]) -> (Point, f64),
) {
    debug_assert!(symmetry.can_reach(&[], count));
    // Drop orbits from the end until what is missing can be made of whole orbits.
    while !symmetry.can_reach(layout, count) && layout.pop().is_some() {}
    while symmetry.count(layout) < count {
        let (p, leeway) = target(&symmetry.circles(layout));
        let mut fitting: Vec<_> = symmetry.seats(p).map(|seat| orbit(symmetry, seat, p)).collect();
        fitting.retain(|&new| symmetry.can_reach(&[layout, &[new][..]].concat(), count));
        // The seats come with the fewest copies first, and the last is the least constrained.
        let near = fitting.iter().find(|new| new.circle.center.distance(p) <= leeway);
        layout.push(*near.or(fitting.last()).expect("a reachable count has a seat that fits"));
    }
    debug_assert_eq!(symmetry.count(layout), count);
}

/// The layout with a random orbit moved to a random place. Now and then two are moved, so that
/// a pair and two circles on a mirror can be traded.
pub fn with_random_move(
    layout: &Layout,
    cloud: &Cloud,
    symmetry: &Symmetry,
    random: &mut Rng,
) -> Layout {
    // Drawn as `u32`, which gives the same numbers on every machine.
    let pick = |random: &mut Rng, len: usize| random.u32(..len as u32) as usize;
    let mut moved = layout.clone();
    let orbits_to_move = if random.u32(..DOUBLE_MOVE_ODDS) == 0 { 2 } else { 1 };
    for _ in 0..layout.len().min(orbits_to_move) {
        moved.swap_remove(pick(random, moved.len()));
    }
    fill(symmetry, &mut moved, symmetry.count(layout), |_| {
        (cloud.points[pick(random, cloud.points.len())], MIRROR_LEEWAY * random.f64())
    });
    moved
}
