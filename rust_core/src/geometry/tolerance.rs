//! The precision that all of the geometry works to.

/// How far a region's outline may stray from the true curves, as a share of its size.
pub const TOLERANCE: f64 = 1e-4;
