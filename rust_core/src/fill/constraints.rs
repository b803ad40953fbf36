//! What every copy must obey, in the container's unit frame.

use std::f64::consts::TAU;

use fastrand::Rng;
use kurbo::Point;

use super::direction::{Field, least_turn};
use super::distance::DistanceGrid;
use super::free_space::FreeSpace;
use super::variant::Variant;
use crate::geometry::least_by;

/// A copy of a motif that is this many copies ahead of another may always become that other.
const UNEVEN: f64 = 1.5;

/// A bent variant follows the field if its curl is within this angle of the best that there is.
const CURL_TOLERANCE: f64 = 0.12;

/// A motif may be ahead of its share, or behind it, by one copy and this part of the share.
const SHARE_TOLERANCE: f64 = 0.012;

/// From about so many copies on, a fill takes seconds.
const MANY: f64 = 1000.0;

pub struct Constraints<'a> {
    pub space: FreeSpace,
    /// The variants of each motif.
    pub variants: &'a [Vec<Variant>],
    /// The part of all copies that each motif should have.
    pub shares: Vec<f64>,
    /// The copies that each motif has already, which stay where they are.
    pub kept: Vec<usize>,
    /// The sizes. Those of a copy are these times the scale of its variant.
    pub smallest: f64,
    pub largest: f64,
    /// The size that is due at each place, if sizes follow a picture.
    pub grades: Option<DistanceGrid>,
    pub gap: f64,
    /// Whether a copy may become another motif at all.
    pub may_swap: bool,
    /// Whether a copy may become another motif just to fit better. That covers more, but gives the
    /// large sizes to the fattest motif.
    pub swaps_freely: bool,
    /// The area that is free to fill.
    pub area: f64,
    pub most_copies: usize,
    /// The largest sample circle of the thinnest motif, against that of a usual one, up to 1.
    pub fatness: f64,
    pub field: Field,
    /// Added to the field's angle.
    pub angle: f64,
    /// A copy may be turned from that by any multiple of this, within one turn.
    pub step: Option<f64>,
    /// How far a copy may point from there.
    pub jitter: f64,
}

impl<'a> Constraints<'a> {
    /// The least and the greatest angle for a copy at `centre`, around its present `angle`.
    pub fn angles(&self, centre: Point, angle: f64) -> (f64, f64) {
        let Some(field) = self.field.at(self.space.tiling.wrapped(centre)) else {
            return (f64::NEG_INFINITY, f64::INFINITY);
        };
        let off = angle - field - self.angle;
        let nearest = self.step.map_or(0.0, |step| {
            let (turn, below) = (off.rem_euclid(TAU), off.rem_euclid(TAU).div_euclid(step) * step);
            let above = (below + step).min(TAU);
            if turn - below < above - turn { below } else { above }
        });
        let wanted = angle + least_turn(nearest - off);
        (wanted - self.jitter, wanted + self.jitter)
    }

    /// Any of the angles that are allowed at `centre`.
    pub fn any_angle(&self, centre: Point, random: &mut Rng) -> f64 {
        let any = TAU * random.f64();
        let (low, high) = self.angles(centre, any);
        if low.is_finite() { low + (high - low) * random.f64() } else { any }
    }

    /// The size that is due at a place, if sizes follow a picture.
    pub fn grade(&self, p: Point) -> Option<f64> {
        Some(
            self.grades
                .as_ref()?
                .at(self.space.tiling.wrapped(p))
                .0
                .clamp(self.smallest, self.largest),
        )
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

    /// The first of two efforts, or for a fill of thousands the second. That is about a third quicker
    /// and covers less than a point less, which does not show in copies so small.
    pub fn effort(&self, [full, light]: [usize; 2]) -> usize {
        if self.capacity((self.smallest * self.largest).sqrt()) < MANY { full } else { light }
    }

    /// The same as the capacity, but not misled by a motif that paints little of the space that it
    /// takes up.
    pub fn safe_capacity(&self, size: f64) -> f64 {
        self.capacity_by(size, |variant| variant.blocked_area)
    }

    fn capacity_by(&self, size: f64, area_of: impl Fn(&Variant) -> f64) -> f64 {
        let footprint = |(variants, share): (&Vec<Variant>, &f64)| {
            let side = variants[0].side_by(area_of(&variants[0])) * size + self.gap;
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
        from == to || (self.may_swap && (keeps_shares || self.evens_out(surpluses, from, to)))
    }

    /// Whether that change brings the two motifs closer to their shares.
    pub fn evens_out(&self, surpluses: &[f64], from: usize, to: usize) -> bool {
        surpluses[from] - surpluses[to] > UNEVEN
    }
}
