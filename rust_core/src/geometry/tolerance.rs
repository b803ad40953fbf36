//! The precision that all of the geometry works to.

/// How far a region's outline may stray from the true curves, as a share of its size.
///
/// That is a tenth of a pixel on a shape that is a thousand pixels wide.
pub const TOLERANCE: f64 = 1e-4;
