//! Filling a container with copies of motifs that nest into each other.
//!
//! A motif stands as a few inscribed circles and a grid of distances, and two copies overlap where
//! the circles of one reach into the grid of the other. Copies are put into the largest voids, grow
//! and push each other aside, and try other places and angles. Last, the true outlines are tested.
//!
//! # Tuned constants
//!
//! The constants of the schedules and the moves follow from no theory. They were tuned on the two
//! jobs of `benchmarks/filling.py`: five leaves in a heart in mixed sizes, and in a square in one
//! size. No job was held out, so other motifs may be served better by other values.
//! `benchmarks/fit_packer.py` repeats such a fit, one constant at a time.

mod circles;
mod constraints;
mod direction;
mod distance;
pub mod flex;
mod free_space;
mod job;
mod layout;
mod mixed_sizes;
mod one_size;
mod options;
mod outline;
mod overlap;
mod packer;
mod polish;
mod search;
mod variant;
mod verify;
mod voids;

pub use job::{Bent, Filled, Job, Motif, Placed};
pub use options::{Lengths, Options};
