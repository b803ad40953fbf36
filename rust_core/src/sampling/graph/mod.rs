//! The edges between circles.

mod balls;
mod cover;
mod detours;
mod edges;
mod geodesics;
mod mirror;

pub use balls::along_axis;
pub use cover::of_cover;
pub use edges::{Edges, complete, neighbours, sorted};
pub use geodesics::Geodesics;
pub use mirror::symmetrised;
