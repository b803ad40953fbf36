//! The ways of placing circles, and the parts that they share.
//!
//! `sec` and `tight` cover the region. Given a `job`, they search on a `cloud` of sample points,
//! which is stored in `blocks`. A `sweep` finds the points that circles miss, and `clusters` shares
//! them out. They take first positions from `start`, and `cover` makes their result hold the whole
//! region. `mat` puts balls inside the region, and `joints` puts joints and bones there. They need
//! none of these.
//! A region that is made of `beads` needs no search, because those are its best cover.

pub mod beads;
mod blocks;
pub mod cloud;
mod clusters;
mod cover;
pub mod job;
pub mod joints;
pub mod mat;
pub mod sec;
mod start;
mod sweep;
pub mod tight;
