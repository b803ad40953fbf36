//! What is posed, and what it is posed by: a [`Figure`] and its [`Rig`].
//!
//! [`rigging`] finds the joints of a figure, and [`recognise`] finds a figure and its pins again
//! in a document that the user has edited.

mod figure;
mod joints;
pub mod movement;
pub mod recognise;
pub mod rigging;

pub use figure::{BODY, Figure};
pub use joints::{Joint, Rig};
