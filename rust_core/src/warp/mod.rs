//! Puppet warp: an as-rigid-as-possible pose of a region, and the edits that give it to artwork.

pub mod arap;
mod curves;
mod domain;
mod field;
mod plan;
mod pose;
mod rigid;

pub use crate::svg::landmarks::landmarks_of_path;
pub use domain::Domain;
pub use field::Field;
pub use plan::{Edit, Planner};
pub use pose::{Pin, pose};
