//! The geometry of Sample Spheres.
//!
//! Data flows one way: a [`Scene`] gives the [`Region`] that it paints, [`sample`] turns that
//! into circles, pins and a graph, and [`warp`] poses the artwork by its pins. Work is done on a
//! centred copy of size 1, so every tolerance is a share of the shape's size. Results do not
//! depend on the number of threads.
//!
//! The crate serves the `sample_spheres` Python package, which is the stable interface.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod cancel;
mod error;
mod geometry;
mod lbfgs;
pub mod limits;
#[cfg(feature = "python")]
mod python;
pub mod sampling;
mod svg;
#[cfg(test)]
mod testing;
pub mod warp;

pub use cancel::Cancel;
pub use error::{Error, Result};
pub use geometry::{Axis, Frame, Mesh, Region, TOLERANCE, smallest_enclosing_circle};
pub use sampling::sample;
pub use svg::{Reading, Scene};
