//! The empty places where another copy might go.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use std::collections::HashMap;

use fastrand::Rng;
use kurbo::{Circle, Point, Vec2};
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::{Layout, SQUEEZED};
use crate::{Error, Result};

/// More places than this would take minutes to try, in every round.
const MOST_PLACES: f64 = 1e8;

/// The step between the places that are tried, as a share of the size.
const STEP: f64 = 0.25;

/// Two voids are filled at once only this many sizes apart, so that their copies do not collide.
const APART: f64 = 1.2;

/// Voids are told apart by their radius up to this many sizes. That spreads the first copies.
const WIDEST: f64 = 1.5;

/// The radius of the largest disc at `p` that keeps the gap and the margin, if that is within some
/// radii. A hole counts if it has more than the `area` of a copy.
fn spare(
    layout: &Layout,
    constraints: &Constraints,
    p: Point,
    [least, most]: [f64; 2],
    area: f64,
) -> f64 {
    let mut spare = constraints.space.grid.at(p).0.min(most);
    // Most places are on a copy, which the narrow search finds at little cost.
    for radius in [0.0, spare + constraints.gap] {
        if spare < least {
            break;
        }
        layout.near(p, radius, |_, copy| {
            let copy = copy.facing(p, area);
            spare = spare
                .min(copy.variant.distance(copy.to_variant() * p).0 * copy.size - constraints.gap);
        });
    }
    spare
}

/// Empty discs of at least the radius `least`, for copies of about `size`. The largest come first,
/// and none is near another. Where sizes follow a picture, that which is due is within `grades`.
pub fn find(
    layout: &Layout,
    constraints: &Constraints,
    size: f64,
    (least, grades): (f64, (f64, f64)),
    random: &mut Rng,
) -> Result<Vec<Circle>> {
    let (bounds, step, seed) =
        (constraints.space.tiling.bounds, STEP * size + STEP * constraints.gap, random.u64(..));
    if bounds.area() / (step * step) > MOST_PLACES {
        return Err(Error::Limit(
            "the copies are too small beside the container; raise min-size".into(),
        ));
    }
    let most = WIDEST * size;
    let least_area =
        constraints.variants.iter().map(|own| own[0].area).fold(f64::INFINITY, f64::min);
    let area = SQUEEZED * least_area * size * size;
    let is_due =
        |p: Point| constraints.grade(p).is_none_or(|due| grades.0 <= due && due <= grades.1);
    let in_row = |row: u32| {
        let mut random = Rng::with_seed(seed ^ u64::from(row));
        (0..(bounds.width() / step).ceil() as u32).filter_map(move |column| {
            let place = Vec2::new(f64::from(column) + random.f64(), f64::from(row) + random.f64());
            let p = bounds.origin() + place * step;
            let radius = if bounds.contains(p) && is_due(p) {
                spare(layout, constraints, p, [least, most], area)
            } else {
                f64::NEG_INFINITY
            };
            (radius >= least).then(|| (Circle::new(p, radius), random.u32(..)))
        })
    };
    let rows = 0..(bounds.height() / step).ceil() as u32;
    let mut found: Vec<(Circle, u32)> = rows.into_par_iter().flat_map_iter(in_row).collect();
    found.sort_by(|a, b| b.0.radius.total_cmp(&a.0.radius).then(a.1.cmp(&b.1)));

    let nearest = APART * size + constraints.gap;
    let cell_of = |p: Point| [p.x, p.y].map(|x| (x / (nearest + most)).floor() as i64);
    let (mut chosen, mut cells) = (Vec::new(), HashMap::<[i64; 2], Vec<Point>>::new());
    for (void, _) in found {
        let ([column, row], apart) =
            (cell_of(void.center), nearest.max(void.radius + nearest / 2.0));
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| [column + x, row + y]));
        let mut taken = around.filter_map(|cell| cells.get(&cell)).flatten();
        if taken.all(|p| p.distance_squared(void.center) > apart * apart) {
            for &shift in &constraints.space.tiling.shifts {
                cells.entry(cell_of(void.center + shift)).or_default().push(void.center + shift);
            }
            chosen.push(void);
        }
    }
    Ok(chosen)
}
