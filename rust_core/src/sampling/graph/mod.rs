//! The edges between circles.

mod balls;
mod cover;
mod edges;
mod mirror;
mod ways;

pub use balls::along_axis;
pub use cover::of_cover;
pub use edges::{Edges, complete, neighbours, sorted};
pub use mirror::symmetrised;
pub use ways::Ways;
