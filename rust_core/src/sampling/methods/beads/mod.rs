//! The cover of a region that is a union of a few discs: those discs, which spill nothing.

mod arcs;

use kurbo::{Circle, Point};

use super::cover::Cover;
use crate::geometry::circle::gap;
use crate::geometry::union::Union;
use crate::geometry::{Axis, Region, least_by};
use crate::sampling::symmetry::{Layout, Orbit, Seat, Symmetry};
use crate::{Cancel, Result};
use arcs::slack;

/// For each bead that is hidden among the others, this many must show in the outline. A shape that
/// needs more to fill it only has a scalloped edge.
const SHOWN_PER_HIDDEN: usize = 2;

/// The most hidden beads that are looked for. It bounds the time spent on a shape that has none.
const MAX_HIDDEN: usize = 8;

/// What symmetry may add to the spill. Beads that are really unequal would add more.
const SYMMETRY_SPILL: f64 = 0.003;

/// The most that beads may spill once they are grown to hold all of the region. Radii that are 1%
/// too large, as an outline that is not quite round may need, spill 2%.
const MAX_SPILL: f64 = 0.03;

/// The discs that a region is made of, as an exact cover.
pub struct Beads {
    /// As much of the region's symmetry as the discs have.
    pub symmetry: Symmetry,
    pub layout: Layout,
    /// What the discs cover outside the region, over its area. It comes from flattening.
    pub spill: f64,
}

impl Beads {
    /// The beads of a region with the symmetry that was `found`, if it has from two to `most`.
    pub fn find(
        region: &Region,
        found: &Symmetry,
        most: usize,
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let Some(shown) = arcs::discs(region, most).filter(|discs| discs.len() > 1) else {
            return Ok(None);
        };
        let discs = with_hidden(region, shown, cancel)?.filter(|discs| discs.len() <= most);
        Ok(discs.and_then(|discs| {
            let plain = Self::covering(region, Symmetry::none(), &discs)?;
            let mut symmetric =
                found.fallbacks().filter_map(|one| Self::covering(region, one, &discs));
            symmetric.find(|beads| beads.spill <= plain.spill + SYMMETRY_SPILL)
        }))
    }

    /// The discs with this symmetry and with radii that hold all of the region, if they stay close.
    fn covering(region: &Region, symmetry: Symmetry, discs: &[Circle]) -> Option<Self> {
        let mut layout = orbits(&symmetry, discs)?;
        Cover::new(region, &symmetry).resize(&mut layout, &mut Vec::new());
        let spill = Union::default().area(&symmetry.circles(&layout)) / region.area - 1.0;
        let all_are_used = layout.iter().all(|orbit| orbit.circle.radius > 0.0);
        (all_are_used && spill < MAX_SPILL).then_some(Self { symmetry, layout, spill })
    }

    pub fn count(&self) -> usize {
        self.symmetry.count(&self.layout)
    }

    pub fn circles(&self) -> Vec<Circle> {
        self.symmetry.circles(&self.layout)
    }
}

/// The discs, and more for the gaps that they leave inside the region, if a few will fill those.
fn with_hidden(
    region: &Region,
    mut discs: Vec<Circle>,
    cancel: &Cancel,
) -> Result<Option<Vec<Circle>>> {
    let mut bare = bare_points(region, &discs);
    if bare.is_empty() {
        return Ok(Some(discs));
    }
    // The discs that fill a region are balls of its medial axis. Of equals, the largest is taken.
    let mut balls = Axis::new(region, 1.0, cancel)?.balls;
    balls.sort_by(|a, b| b.radius.total_cmp(&a.radius));
    for _ in 0..(discs.len() / SHOWN_PER_HIDDEN).min(MAX_HIDDEN) {
        cancel.check()?;
        let left_bare = |ball: &&Circle| bare.iter().filter(|&&p| misses(ball, p)).count() as f64;
        discs.extend(least_by(&balls, left_bare));
        bare = bare_points(region, &discs);
        if bare.is_empty() {
            return Ok(Some(discs));
        }
    }
    Ok(None)
}

/// Whether a point is clearly outside a disc.
fn misses(disc: &Circle, p: Point) -> bool {
    gap(disc, p) > slack(disc)
}

/// Points of the region that are clearly in none of the discs. Each gap has some, because it holds
/// a corner of the discs' power cells.
fn bare_points(region: &Region, discs: &[Circle]) -> Vec<Point> {
    let none = Symmetry::none();
    let mut missed = Vec::new();
    let mut layout = discs.iter().map(|&circle| Orbit { circle, seat: Seat::Free }).collect();
    Cover::new(region, &none).resize(&mut layout, &mut missed);
    missed.retain(|&p| discs.iter().all(|disc| misses(disc, p)));
    missed
}

/// The discs as a layout, unless one of them lacks an image under the symmetry.
fn orbits(symmetry: &Symmetry, discs: &[Circle]) -> Option<Layout> {
    let (mut left, mut layout) = (discs.to_vec(), Layout::new());
    while let Some(&disc) = left.first() {
        let is_near = |a: Point, b: Point| a.distance(b) < slack(&disc);
        let mut seats = symmetry.seats(disc.center);
        let seat = seats.find(|&seat| is_near(symmetry.project(seat, disc.center), disc.center))?;
        let circle = Circle::new(symmetry.project(seat, disc.center), disc.radius);
        for &map in symmetry.images(seat) {
            let is_image = |other: &Circle| {
                is_near(other.center, map * circle.center)
                    && (other.radius - disc.radius).abs() < slack(&disc)
            };
            left.remove(left.iter().position(is_image)?);
        }
        layout.push(Orbit { circle, seat });
    }
    Some(layout)
}
