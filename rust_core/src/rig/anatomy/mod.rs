//! Reading a character from its drawing: its trunk, its limbs, and which paint is whose.
//!
//! The artwork becomes a `picture` of patches. Without its `scenery` it is a `body`, whose `solid`
//! is what it depicts. Rigging seeks the limbs of that, as an `upright` or a `level` figure has
//! them: the `head` or the `snout`, what sticks out along a `trace`, and the `strands` of patches
//! that the silhouette hides. With the user's `hints` they make a `physique`, which is all that a
//! rig keeps.
//!
//! Binding starts again from the bones. Each limb `claims` its patches, its `joining` says whether
//! it can come away or its `sleeves` need `cutting`, and the `division` gives the `sheets` that
//! move over each other. So a figure that was edited, or whose joints were corrected, needs nothing
//! else brought up to date.
//!
//! Lengths are in pixels of the picture. All thresholds and proportions were found by trial: on
//! about 100 characters and 350 other drawings by other artists, which are not in this repository,
//! and on those in `tests/characters`.

mod arms;
mod body;
mod claims;
mod cutting;
mod describing;
mod details;
mod division;
mod face;
mod facing;
mod found;
mod gifts;
mod head;
mod hints;
mod joining;
mod level;
mod physique;
mod picture;
mod plausibility;
mod scenery;
mod sheets;
mod sleeves;
mod snout;
mod solid;
mod strands;
mod torso;
mod trace;
mod upright;

pub use describing::describe;
pub use division::Division;
pub use hints::Hints;
pub use physique::{Chain, Owner, Physique};
pub use picture::Picture;
pub use sheets::Shard;
