//! Puppet warp: a figure is bound to its rig once, and then drawn in any pose.
//!
//! A [`Binding`] holds all that depends on no pose: for each piece a `Deformer`, with its mesh,
//! skinning weights and factorised matrices, and for each path an `Embedding` in that mesh.
//! [`Binding::solve`] places the joints of a [`Pose`] by inverse kinematics, and warps each piece
//! as rigidly as possible into a [`Field`]. [`draw`] then finds which objects move rigidly, and
//! writes an edit for each.
//!
//! The body of a creature is several pieces, each with a `LimbSkin`. Its `crossings` say where
//! one of its `layers` has come to cover another, and a path in several is drawn as `shards`.
//!
//! A [`film`] draws many poses at once, with the same nodes in each.

mod adjustments;
pub mod arap;
mod bender;
mod bending_ways;
mod binding;
mod bound;
mod carrying;
mod crossings;
mod curves;
mod cuts;
pub mod deformer;
mod domain;
pub mod edit;
mod embedding;
mod field;
pub mod film;
mod folds;
pub mod gestures;
mod grip;
mod layers;
mod limb_skin;
mod mesh_gradient;
mod mirroring;
mod once;
mod patchwork;
mod plan;
mod pose;
mod reach;
mod shards;
mod skeleton;
mod skin;
mod solution;
mod sparse;
mod stiffness;
mod survey;

pub use bender::bend_path_data;
pub use bending_ways::Jointed;
pub use binding::{Binding, Contact, Origin, RestDocument, Tint, draw};
pub use carrying::Succession;
pub use mirroring::Foothold;
pub use plan::Plan;
pub use pose::{Pose, hanging};
pub use reach::{STRAIGHT, angle_between, reach_by, turned};
pub use skeleton::Link;
pub use skin::Target;
pub use solution::Solution;
#[cfg(feature = "python")]
pub use {domain::Domain, field::Field};
