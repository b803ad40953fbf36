//! What every copy must obey, in the container's unit frame.

use std::f64::consts::TAU;

use fastrand::Rng;
use kurbo::Point;

use super::direction::{Field, least_turn};
use super::free_space::FreeSpace;
use super::layout::Copy;
use super::variant::Variant;
use crate::geometry::least_by;

/// A copy of a motif that is this many copies ahead of another may always become that other.
const UNEVEN: f64 = 1.5;

/// A bent variant follows the field if its curl is within this angle of the best that there is.
const CURL_TOLERANCE: f64 = 0.12;

/// In a tight packing a copy takes up about this much of its own area, and this much of its squared
/// reach. Fitted to the jobs of the benchmarks.
const FOOTPRINT: (f64, f64) = (0.9, 0.4);

/// A motif may be ahead of its share, or behind it, by one copy and this part of the share.
const SHARE_TOLERANCE: f64 = 0.012;

pub struct Constraints<'a> {
    pub space: &'a FreeSpace,
    /// The variants of each motif.
    pub variants: &'a [Vec<Variant>],
    /// The part of all copies that each motif should have.
    pub shares: Vec<f64>,
    /// The copies that each motif has already, which stay where they are.
    pub kept: Vec<usize>,
    pub smallest: f64,
    pub largest: f64,
    pub gap: f64,
    /// Whether a copy may become another motif just to fit better. That covers more, but gives the
    /// large sizes to the fattest motif.
    pub swaps_freely: bool,
    /// The area that is free to fill.
    pub area: f64,
    /// The largest sample circle of the thinnest motif, against that of a usual one, up to 1.
    pub fatness: f64,
    pub field: Field,
    /// Added to the field's angle.
    pub angle: f64,
    /// How far a copy may point from the field.
    pub jitter: f64,
}

impl<'a> Constraints<'a> {
    /// The least and the greatest angle for a copy at `centre`, around its present `angle`.
    pub fn angles(&self, centre: Point, angle: f64) -> (f64, f64) {
        let Some(field) = self.field.at(self.space.wrapped(centre)) else {
            return (f64::NEG_INFINITY, f64::INFINITY);
        };
        let wanted = angle + least_turn(field + self.angle - angle);
        (wanted - self.jitter, wanted + self.jitter)
    }

    /// A copy whose angle is the nearest that is allowed.
    pub fn aligned<'f>(
        &self,
        variant: &'f Variant,
        centre: Point,
        angle: f64,
        size: f64,
        ceiling: f64,
    ) -> Copy<'f> {
        let (low, high) = self.angles(centre, angle);
        Copy::new(variant, centre, angle.clamp(low, high), size, ceiling)
    }

    /// Any of the angles that are allowed at `centre`.
    pub fn any_angle(&self, centre: Point, random: &mut Rng) -> f64 {
        let (low, high) = self.angles(centre, 0.0);
        if low.is_finite() { low + (high - low) * random.f64() } else { TAU * random.f64() }
    }

    /// The variants of a motif that suit a place. Where the field curves, they curve with it.
    pub fn variants_for(&self, motif: usize, centre: Point, size: f64) -> Vec<&'a Variant> {
        let (variants, (low, high)) = (&self.variants[motif], self.angles(centre, 0.0));
        let Some(curl) = self.field.curl(centre, (low + high) / 2.0, size) else {
            return variants.iter().collect();
        };
        let error = |variant: &Variant| (variant.curl - curl).abs();
        let least = least_by(variants, |variant| error(variant)).map_or(0.0, error);
        variants.iter().filter(|variant| error(variant) <= least + CURL_TOLERANCE).collect()
    }

    /// About how many copies of one size would pack the container.
    pub fn capacity(&self, size: f64) -> f64 {
        self.capacity_by(size, |variant| variant.area)
    }

    /// The same, but not misled by a motif that paints little of the space that it takes up.
    pub fn safe_capacity(&self, size: f64) -> f64 {
        self.capacity_by(size, |variant| variant.blocked_area)
    }

    fn capacity_by(&self, size: f64, area_of: impl Fn(&Variant) -> f64) -> f64 {
        let footprint = |(variants, share): (&Vec<Variant>, &f64)| {
            let (area, reach) = (area_of(&variants[0]), variants[0].reach);
            let side = (FOOTPRINT.0 * area + FOOTPRINT.1 * reach * reach).sqrt() * size + self.gap;
            share * side * side
        };
        self.area / self.variants.iter().zip(&self.shares).map(footprint).sum::<f64>()
    }

    /// By how many copies each motif is ahead of its share, given the `counts` of those placed.
    pub fn surpluses(&self, counts: &[usize]) -> Vec<f64> {
        let total = counts.iter().chain(&self.kept).sum::<usize>() as f64;
        let surplus =
            |motif: usize| (counts[motif] + self.kept[motif]) as f64 - self.shares[motif] * total;
        (0..counts.len()).map(surplus).collect()
    }

    /// The greatest surplus that a motif may have.
    pub fn tolerance(&self, counts: &[usize], motif: usize) -> f64 {
        1.0 + SHARE_TOLERANCE * self.shares[motif] * counts.iter().sum::<usize>() as f64
    }

    /// Whether the shares allow a copy of one motif to become one of another.
    pub fn may_change(&self, counts: &[usize], surpluses: &[f64], from: usize, to: usize) -> bool {
        let keeps_shares = surpluses[from] - 1.0 >= -self.tolerance(counts, from)
            && surpluses[to] + 1.0 <= self.tolerance(counts, to);
        from == to || keeps_shares || self.evens_out(surpluses, from, to)
    }

    /// Whether that change brings the two motifs closer to their shares.
    pub fn evens_out(&self, surpluses: &[f64], from: usize, to: usize) -> bool {
        surpluses[from] - surpluses[to] > UNEVEN
    }
}
