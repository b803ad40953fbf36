//! Mirror symmetry: finding it in a region, and keeping it in a layout of circles.

pub mod detect;
mod group;

pub use group::{Layout, Orbit, Seat, Symmetry, enclose_about};
