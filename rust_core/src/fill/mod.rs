//! Filling a container with copies of motifs that nest into each other.
//!
//! A motif stands as a few inscribed circles and a grid of distances, and two copies overlap where
//! the circles of one reach into the grid of the other. Copies are put into the largest voids, grow
//! and push each other aside, and try other places and angles. Last, the true outlines are tested.
//!
//! A `job` is `setup` once, and packed by one of the schedules: `mixed_sizes`, `one_size`, or
//! `graded` by a `picture`. `counted`, `holes` and `snug` build on those. Each motif `once`, and a
//! count of a few, make an `arrangement` instead.
//!
//! # Tuned constants
//!
//! The constants of the schedules and the moves follow from no theory. They were tuned on the two
//! jobs of `benchmarks/filling.py`: five leaves in a heart in mixed sizes, and in a square in one
//! size. The benchmarks also report motifs that had no part in that.
//! `benchmarks/fit_packer.py` repeats such a fit, one constant at a time.

mod arrangement;
mod census;
mod circles;
mod colours;
mod constraints;
mod counted;
mod direction;
mod distance;
pub mod flex;
mod free_space;
mod graded;
mod holes;
mod job;
mod layout;
mod mixed_sizes;
mod neighbours;
mod once;
mod one_size;
mod options;
mod outline;
mod overlap;
mod packer;
mod picture;
mod polish;
mod quads;
mod relaxation;
mod run;
mod search;
mod setup;
mod sizes;
mod snug;
mod solid;
mod tiling;
mod variant;
mod verify;
mod voids;

pub use job::{Bent, Filled, Job, Motif, Placed};
pub use options::{Colouring, Lengths, Options};
pub use picture::{Picture, Rgb};
