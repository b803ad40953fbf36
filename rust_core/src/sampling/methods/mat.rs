//! `mat`: polar balls of the axis, chosen by their spacing in decreasing size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::Circle;

use crate::geometry::{Axis, Region, TOLERANCE, rank};
use crate::sampling::options::Options;
use crate::sampling::symmetry::{Seat, Symmetry};
use crate::{Cancel, Error, Result, limits};

/// How much the radii of mirrored balls may differ before the place counts as lopsided.
const LOPSIDED: f64 = 0.008;

/// A ball and its mirror images. Each has its own radius, so each touches the outline even where
/// the drawing is a little uneven.
type Family = Vec<Circle>;

struct Chooser<'a> {
    region: &'a Region,
    axis: &'a Axis,
    symmetry: &'a Symmetry,
    spacing: f64,
    /// The least distance between centres, which makes "every ball" a finite number.
    pitch: f64,
}

/// Radii this close are equal to the eye. Along an even stroke, the tie goes to the ball next to
/// a chosen one, so that the balls form a chain instead of landing where rounding puts them.
fn tie(radius: f64) -> f64 {
    (0.03 * radius).min(6.0 * TOLERANCE) + TOLERANCE
}

impl Chooser<'_> {
    fn crowds(&self, ball: &Circle, others: &[Circle]) -> bool {
        others.iter().rev().any(|other| {
            let least = (self.spacing * (ball.radius + other.radius)).max(self.pitch);
            ball.center.distance_squared(other.center) < least * least
        })
    }

    /// A ball that is nearly on a mirror is moved onto it.
    fn seat(&self, ball: &Circle) -> Seat {
        let near = |&seat: &Seat| {
            self.symmetry.project(seat, ball.center).distance(ball.center)
                <= 0.003 + 0.05 * ball.radius
        };
        self.symmetry.seats(ball.center).find(near).unwrap_or(Seat::Free)
    }

    /// The exact balls that an axis ball stands for, unless they are lopsided or crowd each other.
    fn family(&self, ball: &Circle) -> Option<Family> {
        let seat = self.seat(ball);
        let mut family = Family::new();
        for &map in self.symmetry.images(seat) {
            let centre = map * self.symmetry.project(seat, ball.center);
            let copy = Circle::new(centre, self.region.clearance(centre));
            let uneven =
                family.first().is_some_and(|first| (first.radius - copy.radius).abs() > LOPSIDED);
            if copy.radius <= 0.0 || uneven || self.crowds(&copy, &family) {
                return None;
            }
            family.push(copy);
        }
        Some(family)
    }

    /// The first axis balls in each direction from `start` that `family` leaves room for.
    fn next_in_line(&self, start: usize, family: &Family) -> Vec<usize> {
        let (mut seen, mut stack) = (std::collections::HashSet::from([start]), vec![start]);
        let mut found = Vec::new();
        while let Some(at) = stack.pop() {
            for &next in self.axis.links[at].iter().filter(|&&next| seen.insert(next)) {
                let blocked = self.crowds(&self.axis.balls[next], family);
                if blocked { stack.push(next) } else { found.push(next) }
            }
        }
        // The very first may yet be too close once its radius is exact.
        let beyond = found.iter().flat_map(|&i| &self.axis.links[i]).filter(|i| !seen.contains(i));
        beyond.chain(&found).copied().collect()
    }

    /// Families of at least `min_radius`, the largest first, and always the largest. It stops
    /// once the limit on circles is passed.
    fn choose(&self, min_radius: f64, cancel: &Cancel) -> Result<Vec<Family>> {
        let balls = &self.axis.balls;
        let entry = |i: usize, bonus: f64| {
            (rank(balls[i].radius + bonus * tie(balls[i].radius)), Reverse(i), false)
        };
        let on_mirror = |i: usize| if self.seat(&balls[i]) == Seat::Free { 0.0 } else { 2.0 };
        let mut queue: BinaryHeap<_> = (0..balls.len()).map(|i| entry(i, on_mirror(i))).collect();
        let (mut families, mut taken) = (Vec::<Family>::new(), Vec::new());
        while let Some((_, Reverse(i), measured)) =
            queue.pop().filter(|_| taken.len() <= limits::CIRCLES)
        {
            cancel.check()?;
            let wanted = |ball: &Circle| {
                taken.is_empty() || (ball.radius >= min_radius && !self.crowds(ball, &taken))
            };
            let Some(family) = Some(&balls[i]).filter(|b| wanted(b)).and_then(|b| self.family(b))
            else {
                continue;
            };
            let radius = family[0].radius;
            if !measured && radius < balls[i].radius - 3.0 * TOLERANCE {
                queue.push((rank(radius + on_mirror(i) * tie(radius)), Reverse(i), true));
            } else if family.iter().all(wanted) {
                queue
                    .extend(self.next_in_line(i, &family).into_iter().map(|next| entry(next, 1.0)));
                taken.extend(&family);
                families.push(family);
            }
        }
        families.sort_by(|a, b| b[0].radius.total_cmp(&a[0].radius));
        Ok(families)
    }
}

/// The largest families that hold exactly `count` balls, or all of them if there are fewer.
fn keep_exactly(families: &[Family], count: usize) -> Option<Vec<Circle>> {
    if families.iter().map(Vec::len).sum::<usize>() <= count {
        return Some(families.concat()).filter(|balls| !balls.is_empty());
    }
    // `sums[i][n]`: whether the families from `i` on can make up `n` balls.
    let mut sums = vec![Vec::from_iter((0..=count).map(|n| n == 0)); families.len() + 1];
    for (i, size) in families.iter().map(Vec::len).enumerate().rev() {
        sums[i] =
            (0..=count).map(|n| sums[i + 1][n] || (n >= size && sums[i + 1][n - size])).collect();
    }
    let mut kept = Vec::new();
    for (family, rest) in families.iter().zip(&sums[1..]) {
        if (count - kept.len()).checked_sub(family.len()).is_some_and(|left| rest[left]) {
            kept.extend(family);
        }
    }
    (kept.len() == count).then_some(kept)
}

/// The balls that the options ask for, and the symmetry that they have.
pub fn balls(
    region: &Region,
    axis: &Axis,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Symmetry, Vec<Circle>)> {
    let length: f64 =
        axis.edges().map(|(a, b)| axis.balls[a].center.distance(axis.balls[b].center)).sum();
    let pitch = (2.0 * length / limits::CIRCLES as f64).clamp(1e-3, 0.02);
    let largest = axis.balls.iter().map(|ball| ball.radius).fold(0.0, f64::max);
    // Corners hold ever smaller balls. The default stops at what is too small to pose by.
    let automatic = (0.3 * largest).min(0.007);
    let min_radius = options.min_radius.map_or(automatic, |radius| radius / region.frame.size);
    for symmetry in found.fallbacks() {
        let chooser =
            Chooser { region, axis, symmetry: &symmetry, spacing: options.spacing, pitch };
        let mut families = chooser.choose(min_radius, cancel)?;
        let total: usize = families.iter().map(Vec::len).sum();
        if options.count.is_some_and(|count| count > total) {
            families = chooser.choose(0.0, cancel)?;
        } else if total > limits::CIRCLES && options.count.is_none() && options.min_radius.is_some()
        {
            return Err(Error::Limit(format!(
                "that makes more than {} circles; raise the minimum radius or the spacing",
                limits::CIRCLES
            )));
        }
        if let Some(balls) = keep_exactly(&families, options.count.unwrap_or(limits::CIRCLES)) {
            return Ok((symmetry, balls));
        }
    }
    Err(Error::Input("the shape is too thin to hold a ball; use the sec or tight method".into()))
}
