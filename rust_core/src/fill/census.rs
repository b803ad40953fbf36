//! Refusing a fill that is past the limit, before the work is done.

use kurbo::Rect;

use super::constraints::Constraints;
use super::direction::Field;
use super::free_space::FreeSpace;
use super::options::Repeat;
use super::setup::Setup;
use super::tiling::Tiling;
use super::{mixed_sizes, packer};
use crate::{Result, limits};

/// Where the low estimate is within this factor of the limit, a sample is packed to tell.
const DOUBT: f64 = 4.0;

/// The share of the container that the sample has: for a mix, and for one size, which is slower.
const SAMPLE: (f64, f64) = (0.016, 0.003);

/// The sample is at least so many of the largest copies wide, and is not worth its time beyond this
/// share of the container.
const ACROSS: f64 = 3.0;
const LARGEST_SAMPLE: f64 = 0.04;

/// Where sizes follow a picture, there are about this many times as many copies as would fit if
/// each had just the size that is due, as measured on the portrait in `examples/fill`. They are counted
/// at this many places along each side.
const GRADED: f64 = 0.85;
const PLACES: u32 = 200;

/// About how many copies a fill has whose sizes follow a picture.
fn graded(constraints: &Constraints) -> f64 {
    let (space, bounds) = (&constraints.space, constraints.space.tiling.bounds);
    let share = |i: u32| (f64::from(i) + 0.5) / f64::from(PLACES);
    let place = |i: u32| {
        bounds.origin() + (share(i % PLACES) * bounds.width(), share(i / PLACES) * bounds.height())
    };
    let free = (0..PLACES * PLACES).map(place).filter(|&p| space.grid.at(p).0 > 0.0);
    let all: f64 = free.filter_map(|p| Some(constraints.capacity(constraints.grade(p)?))).sum();
    GRADED * all / f64::from(PLACES * PLACES) * bounds.area() / constraints.area
}

/// The copies in a tile of some `side` that is packed as the container would be.
fn sample(setup: &Setup, like: &Constraints, side: f64) -> Result<usize> {
    let tiling = Tiling::new(Rect::new(0.0, 0.0, side, side), Some(Repeat::Grid));
    let constraints = Constraints {
        space: FreeSpace::new(tiling, Vec::new(), 1.0, 0.0),
        shares: like.shares.clone(),
        kept: vec![0; like.kept.len()],
        area: side * side,
        field: if matches!(like.field, Field::Free) { Field::Free } else { Field::Upright },
        grades: None,
        ..*like
    };
    Ok(setup.pack(&constraints, [0.0; 2])?.len())
}

pub fn check(setup: &Setup, constraints: &Constraints) -> Result<()> {
    // Margins leave less to fill than `constraints.area`, and must not make a fill seem too large.
    let (usable, limit) =
        (constraints.space.usable_area().min(constraints.area), limits::COPIES as f64);
    let mut expected = if constraints.grades.is_some() {
        graded(constraints)
    } else {
        usable / constraints.area
            * mixed_sizes::fewest_copies(constraints, setup.job.options.size_mix)
    };
    let share = if constraints.smallest < constraints.largest { SAMPLE.0 } else { SAMPLE.1 };
    let area = (share * usable).max((ACROSS * (constraints.largest + constraints.gap)).powi(2));
    if constraints.grades.is_none()
        && (limit / DOUBT..=limit).contains(&expected)
        && area <= LARGEST_SAMPLE * usable
    {
        expected = sample(setup, constraints, area.sqrt())? as f64 * usable / area;
    }
    if expected > limit { Err(packer::too_many()) } else { Ok(()) }
}
