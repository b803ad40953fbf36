//! `mat`: polar balls of the axis, chosen by their spacing in decreasing size.
//!
//! A polar ball is a circle inside the region that touches the outline on two sides, so that its
//! centre lies on the medial axis. The largest is taken first, and each further one only if it
//! keeps its distance from those that were taken.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use kurbo::Circle;

use crate::geometry::{Axis, Region, TOLERANCE, rank};
use crate::sampling::options::Options;
use crate::sampling::symmetry::{Seat, Symmetry};
use crate::{Cancel, Error, Result, limits};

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

/// Centres stay at least this far apart, which makes a spacing of zero give finitely many balls.
const MIN_PITCH: f64 = 1e-3;

/// On a long axis they are kept farther apart, but never by more than this. Found by trial.
const MAX_PITCH: f64 = 0.02;

/// Corners hold ever smaller balls. By default they end at this radius, which is too small to pose
/// by. Found by trial.
const DEFAULT_MIN_RADIUS: f64 = 0.007;

/// In thin artwork they end at this share of the largest radius instead. Found by trial.
const DEFAULT_MIN_SHARE: f64 = 0.3;

/// A ball and its mirror images. Each has its own radius, so each touches the outline even where
/// the drawing is a little uneven.
type Family = Vec<Circle>;

/// The balls that the options ask for, and the symmetry that they have.
///
/// `found` is the region's symmetry. The balls have less if the count does not suit all of it.
pub fn balls(
    region: &Region,
    axis: &Axis,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Symmetry, Vec<Circle>)> {
    let pitch = pitch(axis);
    let min_radius = match options.min_radius {
        Some(radius) => radius / region.frame.size,
        None => default_min_radius(axis),
    };
    for symmetry in found.fallbacks() {
        let chooser =
            Chooser { region, axis, symmetry: &symmetry, spacing: options.spacing, pitch };
        let mut families = chooser.choose(min_radius, cancel)?;
        let total: usize = families.iter().map(Vec::len).sum();
        match options.count {
            // An explicit count overrides the minimum radius.
            Some(count) if count > total => families = chooser.choose(0.0, cancel)?,
            // The default radius gives way to the limit, but one that was asked for cannot.
            None if total > limits::CIRCLES && options.min_radius.is_some() => {
                return Err(Error::Limit(format!(
                    "that makes more than {} circles; raise the minimum radius or the spacing",
                    limits::CIRCLES
                )));
            }
            _ => {}
        }
        if let Some(balls) = keep_exactly(&families, options.count.unwrap_or(limits::CIRCLES)) {
            debug_assert!(balls.iter().all(|ball| ball.radius > 0.0));
            return Ok((symmetry, balls));
        }
    }
    Err(Error::Input("the shape is too thin to hold a ball; use the sec or tight method".into()))
}

/// The least distance between centres. It lets about half the limit on circles fit on the axis.
fn pitch(axis: &Axis) -> f64 {
    let length: f64 =
        axis.edges().map(|(a, b)| axis.balls[a].center.distance(axis.balls[b].center)).sum();
    (2.0 * length / limits::CIRCLES as f64).clamp(MIN_PITCH, MAX_PITCH)
}

/// The radius of the smallest ball, where the options give none.
fn default_min_radius(axis: &Axis) -> f64 {
    let largest = axis.balls.iter().map(|ball| ball.radius).fold(0.0, f64::max);
    (DEFAULT_MIN_SHARE * largest).min(DEFAULT_MIN_RADIUS)
}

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
struct Chooser<'a> {
    region: &'a Region,
    axis: &'a Axis,
    symmetry: &'a Symmetry,
    /// The least distance between balls, as a share of the sum of their radii.
    spacing: f64,
    /// The least distance between centres, whatever their radii.
    pitch: f64,
}

impl Chooser<'_> {
    /// Families of at least `min_radius`, the largest first, and always the largest. It stops
    /// once the limit on circles is passed.
    fn choose(&self, min_radius: f64, cancel: &Cancel) -> Result<Vec<Family>> {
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

    /// Whether a ball is too close to any of the `others`. The latest are the likeliest.
    fn crowds(&self, ball: &Circle, others: &[Circle]) -> bool {
        others.iter().rev().any(|other| {
            let least = (self.spacing * (ball.radius + other.radius)).max(self.pitch);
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

/// The largest families that hold exactly `count` balls, or all of them if there are fewer.
fn keep_exactly(families: &[Family], count: usize) -> Option<Vec<Circle>> {
    if families.iter().map(Vec::len).sum::<usize>() <= count {
        return Some(families.concat()).filter(|balls| !balls.is_empty());
    }
    // This is a subset sum. `can_make[i][n]` says whether families from `i` on can make `n` balls.
    let mut can_make = vec![Vec::from_iter((0..=count).map(|n| n == 0)); families.len() + 1];
    for (i, size) in families.iter().map(Vec::len).enumerate().rev() {
        let later = &can_make[i + 1];
        can_make[i] = (0..=count).map(|n| later[n] || (n >= size && later[n - size])).collect();
    }
    // Take each family, from the largest, if the later ones can still make up the rest.
    let mut kept = Vec::new();
    for (family, later) in families.iter().zip(&can_make[1..]) {
        if (count - kept.len()).checked_sub(family.len()).is_some_and(|left| later[left]) {
            kept.extend(family);
        }
    }
    (kept.len() == count).then_some(kept)
}
