//! What is posed, and what it is posed by: a [`Figure`] and its [`Rig`].
//!
//! [`rigging`] finds the joints of a figure, by its [`anatomy`] if it is a creature, and [`recognise`] finds its objects and its pins again
//! in a document that the user has edited. [`members`] says which groups they make now.

pub mod anatomy;
mod creatures;
mod figure;
mod grafting;
mod joints;
mod labels;
pub mod limbs;
pub mod members;
pub mod movement;
pub mod recognise;
pub mod rigging;

pub use figure::{BODY, Figure};
pub use joints::{Joint, Rig};
