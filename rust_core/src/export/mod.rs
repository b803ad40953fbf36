//! Writing a film as animated SVG, as Lottie, as stills or as pixels.
//!
//! Each format is written into a folder, bit by bit where it can be. So a long clip takes no more
//! memory than a short one, and the caller can put the result in its place whole.

mod apng;
mod gif;
mod job;
mod keys;
mod lottie;
mod numbers;
mod pixels;
mod sheet;
mod smil;
mod svg;
mod view;

pub use job::{Export, Written};
pub use pixels::still;
