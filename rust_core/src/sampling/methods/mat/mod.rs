//! `mat`: polar balls of the axis, chosen by their spacing in decreasing size.
//!
//! A polar ball is a circle inside the region that touches the outline on two sides, so that its
//! centre lies on the medial axis. The largest is taken first, and each further one only if it
//! keeps its distance from those that were taken.

mod chooser;
mod sizes;

use kurbo::Circle;

use crate::geometry::{Axis, Region};
use crate::sampling::options::Options;
use crate::sampling::symmetry::Symmetry;
use crate::{Cancel, Error, Result, limits};
use chooser::{Chooser, Family};
use sizes::{MIN_PITCH, Sizes};

/// The factor by which the pitch changes in the search for more or fewer balls. It is small, so
/// that the balls which are then too many leave no large gaps when they are dropped.
const PITCH_STEP: f64 = 1.25;

/// A ball has a stand-in if another is within this many times their least distance. Any two
/// choices of balls from the same lines are closer than that.
const STAND_IN_REACH: f64 = 1.5;

/// Symmetric balls may leave this share of the plain ones without a stand-in. Found by trial.
const MAX_BARE_SHARE: f64 = 0.02;

/// The balls that the options ask for, and the symmetry that they have.
///
/// `found` is the region's symmetry. The balls have less if the count does not suit all of it, or
/// if their images would miss the lines of the drawing.
pub fn balls(
    region: &Region,
    axis: &Axis,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Symmetry, Vec<Circle>)> {
    let sizes = Sizes::new(axis);
    let min_radius = match options.min_radius {
        Some(radius) => radius / region.frame.size,
        None => sizes.default_min_radius(),
    };
    let none = Symmetry::none();
    let plain =
        Chooser { region, axis, symmetry: &none, spacing: options.spacing, pitch: sizes.pitch() };
    // A mirror may be off by more than a hairline's width, and then a ball's image misses its line.
    let must_reach = if sizes.has_hairlines() && found.mirrors().next().is_some() {
        spread_out(plain, min_radius, options, cancel)?.concat()
    } else {
        Vec::new()
    };

    let least = options.count.or(options.min_count).unwrap_or(1);
    let most = options.count.or(options.max_count).unwrap_or(limits::CIRCLES);
    let mut most_that_fit = 0;
    for symmetry in found.fallbacks() {
        let chooser = Chooser { symmetry: &symmetry, ..plain };
        let mut families = spread_out(chooser, min_radius, options, cancel)?;
        if symmetry.mirrors().next().is_some() && !reaches(chooser, &families, &must_reach) {
            continue;
        }
        let mut wanted = total(&families).min(most);
        if wanted < least {
            // A count that was asked for overrides the minimum radius.
            families = at_least(chooser, least, cancel)?;
            most_that_fit = most_that_fit.max(total(&families));
            // An exact count settles for all that fit, but a minimum does not.
            wanted = if options.count.is_some() { least.min(total(&families)) } else { least };
        }
        if let Some(balls) = keep_exactly(&families, wanted) {
            debug_assert!(balls.iter().all(|ball| ball.radius > 0.0));
            return Ok((symmetry, balls));
        }
    }
    Err(if most_that_fit == 0 {
        Error::Input("the shape is too thin to hold a ball; use the sec or tight method".into())
    } else {
        Error::Option(format!(
            "min-count is {least}, but the mat method finds room for only {most_that_fit} in this \
             shape; lower min-count or the spacing, or use the sec or tight method"
        ))
    })
}

/// The number of balls in some families.
fn total(families: &[Family]) -> usize {
    families.iter().map(Vec::len).sum()
}

/// Families of at least `min_radius`. If they pass the limit on circles, the pitch is widened until
/// they do not, so that no part of the drawing is left out.
fn spread_out(
    mut chooser: Chooser,
    min_radius: f64,
    options: &Options,
    cancel: &Cancel,
) -> Result<Vec<Family>> {
    loop {
        let families = chooser.choose(min_radius, cancel)?;
        // A count takes the largest balls, and those are all here.
        if total(&families) <= limits::CIRCLES || options.count.is_some() {
            return Ok(families);
        }
        // The default radius gives way to the limit, but one that was asked for cannot.
        if options.min_radius.is_some() {
            return match options.max_count {
                Some(_) => Ok(families),
                None => Err(Error::Limit(format!(
                    "that makes more than {} circles; raise the minimum radius or the spacing",
                    limits::CIRCLES
                ))),
            };
        }
        chooser.pitch *= PITCH_STEP;
    }
}

/// Families of any radius, at a pitch that is narrowed until they hold `count` balls or no more fit.
fn at_least(mut chooser: Chooser, count: usize, cancel: &Cancel) -> Result<Vec<Family>> {
    loop {
        let families = chooser.choose(0.0, cancel)?;
        if total(&families) >= count || chooser.pitch <= MIN_PITCH {
            return Ok(families);
        }
        chooser.pitch = (chooser.pitch / PITCH_STEP).max(MIN_PITCH);
    }
}

/// Whether the families have a stand-in for nearly all of the `others`.
fn reaches(chooser: Chooser, families: &[Family], others: &[Circle]) -> bool {
    let is_bare = |other: &&Circle| {
        families.iter().flatten().all(|ball| {
            let reach = STAND_IN_REACH * chooser.least_distance(ball, other);
            ball.center.distance_squared(other.center) > reach * reach
        })
    };
    others.iter().filter(is_bare).count() as f64 <= MAX_BARE_SHARE * others.len() as f64
}

/// The largest families that hold exactly `count` balls, if any do.
fn keep_exactly(families: &[Family], count: usize) -> Option<Vec<Circle>> {
    if total(families) == count {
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
