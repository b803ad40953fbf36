//! Taking balls from the axis, from the largest to the smallest, at their spacing.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use kurbo::Circle;

use crate::geometry::{Axis, Region, TOLERANCE, rank};
use crate::sampling::symmetry::{Seat, Symmetry};
use crate::{Cancel, Result, limits};

/// How much the radii of mirrored balls may differ before the place counts as lopsided. It is a
/// little more than the mean error that a mirror is allowed.
const LOPSIDED: f64 = 0.008;

/// Radii that differ by less than this share are equal to the eye. Found by trial.
const TIE_SHARE: f64 = 0.03;

/// Large radii tie only within this, which is about the error of the axis's radii.
const MAX_TIE: f64 = 6.0 * TOLERANCE;

/// The head start, in ties, of a ball next to a chosen one. Along an even stroke the balls then
/// form a chain, instead of landing where rounding puts them.
const NEXT_IN_LINE_BONUS: f64 = 1.0;

/// The head start of a ball on a mirror. It is the greater, so that a chain begins at the mirror
/// and does not leave a gap there.
const ON_MIRROR_BONUS: f64 = 2.0;

/// A ball is moved onto a mirror from this far off, plus [`SNAP_SHARE`] of its radius. The axis of
/// a real drawing wavers about its mirror. Both were found by trial.
const SNAP_DISTANCE: f64 = 0.003;

/// See [`SNAP_DISTANCE`].
const SNAP_SHARE: f64 = 0.05;

/// A ball whose exact radius is this much below the axis's has come up too early, and waits again.
/// Smaller differences are within a tie.
const RADIUS_ERROR: f64 = 3.0 * TOLERANCE;

/// A ball and its mirror images. Each has its own radius, so each touches the outline even where
/// the drawing is a little uneven.
pub type Family = Vec<Circle>;

/// A ball of the axis that waits for its turn. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The [`rank`] of its radius with its head start.
    priority: i64,
    /// Its index in the axis. Of equals, the first goes first.
    index: Reverse<usize>,
    /// Whether that radius is the exact one, and not the axis's estimate.
    is_exact: bool,
}

impl Waiting {
    /// `bonus` is the head start, in units of the difference at which radii tie.
    fn new(index: usize, radius: f64, bonus: f64, is_exact: bool) -> Self {
        let tie = (TIE_SHARE * radius).min(MAX_TIE) + TOLERANCE;
        Self { priority: rank(radius + bonus * tie), index: Reverse(index), is_exact }
    }
}

/// Picks balls from the axis under one symmetry.
#[derive(Clone, Copy)]
pub struct Chooser<'a> {
    pub region: &'a Region,
    pub axis: &'a Axis,
    pub symmetry: &'a Symmetry,
    /// The least distance between balls, as a share of the sum of their radii.
    pub spacing: f64,
    /// The least distance between centres, whatever their radii.
    pub pitch: f64,
}

impl Chooser<'_> {
    /// Families of at least `min_radius`, the largest first, and always the largest. It stops
    /// once the limit on circles is passed.
    pub fn choose(&self, min_radius: f64, cancel: &Cancel) -> Result<Vec<Family>> {
        let balls = &self.axis.balls;
        let waiting = |index: usize, bonus| Waiting::new(index, balls[index].radius, bonus, false);
        let mut queue: BinaryHeap<Waiting> =
            (0..balls.len()).map(|i| waiting(i, self.mirror_bonus(&balls[i]))).collect();
        let (mut families, mut taken) = (Vec::<Family>::new(), Vec::new());
        while taken.len() <= limits::CIRCLES {
            let Some(Waiting { index: Reverse(index), is_exact, .. }) = queue.pop() else { break };
            cancel.check()?;
            let is_wanted = |ball: &Circle| {
                taken.is_empty() || (ball.radius >= min_radius && !self.crowds(ball, &taken))
            };
            // Most balls fail on the axis's estimate, which saves measuring them exactly.
            let ball = &balls[index];
            if !is_wanted(ball) {
                continue;
            }
            let Some(family) = self.family(ball) else { continue };
            let radius = family[0].radius;
            if !is_exact && radius < ball.radius - RADIUS_ERROR {
                queue.push(Waiting::new(index, radius, self.mirror_bonus(ball), true));
            } else if family.iter().all(is_wanted) {
                let next_in_line = self.next_in_line(index, &family);
                queue.extend(next_in_line.into_iter().map(|i| waiting(i, NEXT_IN_LINE_BONUS)));
                taken.extend(&family);
                families.push(family);
            }
        }
        // Head starts have put them a little out of order.
        families.sort_by(|a, b| b[0].radius.total_cmp(&a[0].radius));
        Ok(families)
    }

    /// How far apart the centres of two balls must be.
    pub fn least_distance(&self, a: &Circle, b: &Circle) -> f64 {
        (self.spacing * (a.radius + b.radius)).max(self.pitch)
    }

    /// Whether a ball is too close to any of the `others`. The latest are the likeliest.
    fn crowds(&self, ball: &Circle, others: &[Circle]) -> bool {
        others.iter().rev().any(|other| {
            let least = self.least_distance(ball, other);
            ball.center.distance_squared(other.center) < least * least
        })
    }

    /// The seat of a ball. One that is nearly on a mirror is moved onto it.
    fn seat(&self, ball: &Circle) -> Seat {
        let is_near = |&seat: &Seat| {
            let shift = self.symmetry.project(seat, ball.center).distance(ball.center);
            shift <= SNAP_DISTANCE + SNAP_SHARE * ball.radius
        };
        self.symmetry.seats(ball.center).find(is_near).unwrap_or(Seat::Free)
    }

    /// The head start that a ball gets for its seat.
    fn mirror_bonus(&self, ball: &Circle) -> f64 {
        if self.seat(ball) == Seat::Free { 0.0 } else { ON_MIRROR_BONUS }
    }

    /// The exact balls that an axis ball stands for, unless they are lopsided or crowd each other.
    fn family(&self, ball: &Circle) -> Option<Family> {
        let seat = self.seat(ball);
        let mut family = Family::new();
        for &map in self.symmetry.images(seat) {
            let centre = map * self.symmetry.project(seat, ball.center);
            let copy = Circle::new(centre, self.region.clearance(centre));
            let is_lopsided =
                family.first().is_some_and(|first| (first.radius - copy.radius).abs() > LOPSIDED);
            if copy.radius <= 0.0 || is_lopsided || self.crowds(&copy, &family) {
                return None;
            }
            family.push(copy);
        }
        Some(family)
    }

    /// The first axis balls in each direction from `start` that `family` leaves room for.
    fn next_in_line(&self, start: usize, family: &Family) -> Vec<usize> {
        let (mut seen, mut stack) = (HashSet::from([start]), vec![start]);
        let mut found = Vec::new();
        while let Some(at) = stack.pop() {
            for &next in self.axis.links[at].iter().filter(|&&next| seen.insert(next)) {
                let is_blocked = self.crowds(&self.axis.balls[next], family);
                if is_blocked { stack.push(next) } else { found.push(next) }
            }
        }
        // The very first may yet be too close once its radius is exact, so the next goes along.
        let beyond = found.iter().flat_map(|&i| &self.axis.links[i]).filter(|i| !seen.contains(i));
        beyond.chain(&found).copied().collect()
    }
}
