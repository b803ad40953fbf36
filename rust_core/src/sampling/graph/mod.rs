//! The edges between circles.

mod balls;
mod cover;
mod edges;
mod mirror;

pub use balls::along_axis;
pub use cover::between_touching;
pub use edges::{Edges, complete, sorted};
pub use mirror::symmetrised;
