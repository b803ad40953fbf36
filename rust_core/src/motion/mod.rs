//! Clips: poses over time, from keys, from a ready motion, or from a BVH file.
//!
//! Poses are blended and made as a `Stance`, which has the angles of the bones and not the places
//! of the joints, so limbs keep their lengths. A ready motion or a capture says what each limb of a
//! `Body` does at a `Moment`, in shares of the body's own proportions.

mod biped;
mod body;
mod bvh;
mod capture;
mod clip;
mod curve;
mod footing;
mod gaits;
mod gestures;
mod keys;
mod knee;
mod ready;
mod retarget;
mod space;
mod stance;

pub use capture::Capture;
pub use clip::{Clip, Performance, Timing};
pub use footing::footholds;
