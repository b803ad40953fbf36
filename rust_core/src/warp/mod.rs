//! Puppet warp: an as-rigid-as-possible pose of a region, and the edits that give it to artwork.
//!
//! [`pose`] turns moved pins into a [`Field`], which maps the whole plane. A [`Survey`] finds which
//! objects that field moves rigidly, and a [`Planner`] writes the [`Edit`] for each.
//! With bones, [`skeleton::follow`] first places the joints, and an [`Armature`] holds the flesh.

pub mod arap;
mod bender;
mod curves;
mod cuts;
mod domain;
pub mod edit;
mod field;
mod folds;
mod mesh_gradient;
mod plan;
mod pose;
mod reach;
pub mod skeleton;
mod skin;
mod sparse;
mod stiffness;
mod survey;

pub use bender::bend_path_data;
#[cfg(feature = "python")]
pub use domain::Domain;
pub use field::Field;
pub use plan::{Plan, Planner};
pub use pose::{Pin, pose};
pub use skin::Armature;
pub use survey::{Decisions, Survey};
