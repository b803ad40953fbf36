//! A pose of a binding, before anything is drawn.

use super::crossings::Holes;
use super::field::Field;
use super::skin::Target;

pub struct Solution {
    /// For each joint, its place in root units and its angle in the rig's.
    pub joints: Vec<Target>,
    /// The warp of each piece that paints something.
    pub(super) fields: Vec<Field>,
    /// Where limbs have come to cover objects that are above them in the stack.
    pub(super) holes: Holes,
    /// For each limb, whether it has left its place on the body.
    pub(super) is_away: Vec<bool>,
}

impl Solution {
    /// The warp of the body.
    pub fn field(&self) -> &Field {
        &self.fields[0]
    }
}
