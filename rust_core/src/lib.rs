//! The geometry of Sample Spheres.
//!
//! Each module is a room, and none uses one that comes later in this list:
//!
//! - `geometry` has regions, circles, areas and the medial axis.
//! - `svg` turns a document into the region that it paints.
//! - `sampling` turns a region into circles, pins and a graph.
//! - `rig` finds the joints of a figure, and finds the figure again after it was edited.
//! - `warp` binds a figure to its rig, and draws it in any pose.
//! - `motion` gives a rig its poses over time.
//! - `export` writes a figure in those poses as vectors or as pixels.
//! - `fill` packs a container with copies of motifs.
//! - [`api`] offers all that as a few calls, which `python` and the helper program carry.
//!
//! Work is done on a centred copy of size 1, the *unit frame*, so every tolerance is a share of the
//! shape's size. Results do not depend on the number of threads.
//!
//! The crate serves the `sample_spheres` Python package, which is the stable interface.

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod api;
mod cancel;
mod error;
mod export;
mod fill;
mod geometry;
mod lbfgs;
pub mod limits;
mod motion;
#[cfg(feature = "python")]
mod python;
mod rig;
// The linkers for these refuse a second definition of a maths function.
#[cfg(not(any(target_env = "msvc", target_os = "macos")))]
mod same_math;
mod sampling;
mod svg;
#[cfg(test)]
mod testing;
mod warp;

pub use cancel::Cancel;
pub use error::{Error, Result};
pub use geometry::{Axis, Frame, Mesh, Region, TOLERANCE, smallest_enclosing_circle};
