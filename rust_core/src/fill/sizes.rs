//! The lengths of a fill, in the container's unit frame, and how missing ones are chosen.

use super::options::{Colouring, Lengths, Options, SizeBy};
use crate::{Error, Region, Result};

/// The automatic greatest size, as a share of the side of a square with the container's area. That
/// gives about 200 copies. A mosaic needs about 3,000 for a face to be known.
const AUTOMATIC_SIZE: f64 = 0.17;
const MOSAIC_SIZE: f64 = 0.045;

/// The automatic size, range and gap of a halftone. Its tone is the paper that shows between the
/// copies, so the smallest must be narrower than the gap. They were chosen by eye, on a portrait.
const HALFTONE: [f64; 3] = [0.02, 8.0, 0.25];

/// In a narrow container, such as lettering, it is at most this many of its mean widths.
const SIZES_PER_WIDTH: f64 = 0.9;

/// The automatic ratio of the greatest size to the least.
pub const AUTOMATIC_RANGE: f64 = 3.5;

/// The automatic gap, as a share of the greatest size.
const AUTOMATIC_GAP: f64 = 0.045;

/// Clearances are widened by this share of the size, which covers the flattening of curves and the
/// rounding of what is written.
const ROUNDING: f64 = 3e-4;

/// Where motifs keep their drawn proportions, a size is that of a copy of the largest motif.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub smallest: f64,
    pub largest: f64,
    pub gap: f64,
    pub margin: f64,
}

impl Lengths<f64> {
    /// The least and the greatest size that are allowed.
    pub(super) fn bounds(&self) -> Result<[f64; 2]> {
        let bounds = [self.min_size.unwrap_or(0.0), self.max_size.unwrap_or(f64::INFINITY)];
        if bounds[0] > bounds[1] {
            return Err(Error::Option("min-size is above max-size; swap them".into()));
        }
        Ok(bounds)
    }

    /// Some sizes with the gap and the margin that suit them, or that were given.
    pub(super) fn with_sizes(&self, smallest: f64, largest: f64) -> Sizes {
        let shown = largest.min(self.max_size.unwrap_or(largest));
        let (gap, rounding) = (self.gap.unwrap_or(AUTOMATIC_GAP * shown), ROUNDING * shown);
        Sizes {
            smallest,
            largest,
            gap: gap + rounding,
            margin: self.margin.unwrap_or(gap) + rounding,
        }
    }

    /// With sizes that suit the container, where none were given.
    pub(super) fn sizes(&self, container: &Region, options: &Options, is_mosaic: bool) -> Sizes {
        let Region { area, perimeter, .. } = *container;
        let [share, range, gap] = match options.size_by {
            SizeBy::Dark | SizeBy::Light if options.colour != Colouring::Picture => HALFTONE,
            _ if is_mosaic => [MOSAIC_SIZE, AUTOMATIC_RANGE, AUTOMATIC_GAP],
            _ => [AUTOMATIC_SIZE, AUTOMATIC_RANGE, AUTOMATIC_GAP],
        };
        let automatic = (share * area.sqrt()).min(SIZES_PER_WIDTH * 2.0 * area / perimeter);
        // Sizes cannot follow a picture unless they differ.
        let least_range = if options.size_by == SizeBy::None { 1.0 } else { AUTOMATIC_RANGE };
        let largest =
            self.max_size.unwrap_or(automatic.max(least_range * self.min_size.unwrap_or(0.0)));
        Self { gap: self.gap.or(Some(gap * largest)), ..*self }
            .with_sizes(self.min_size.unwrap_or(largest / range), largest)
    }
}

impl Sizes {
    /// Without the allowance for rounding.
    pub fn exact(self) -> Self {
        let exact = |length: f64| (length - ROUNDING * self.largest).max(0.0);
        Self { gap: exact(self.gap), margin: exact(self.margin), ..self }
    }
}
