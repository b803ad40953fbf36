//! What the joints of a creature are: its limbs, their roles, and the way that it faces.

use kurbo::{Affine, Point};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Head,
    Arm,
    Leg,
    Tail,
    Wing,
}

/// The way that a figure looks, on the page as it was rigged.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Facing {
    Left,
    Right,
    Front,
}

impl Facing {
    /// The direction along x that is forwards, or 0.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => -1.0,
            Self::Right => 1.0,
            Self::Front => 0.0,
        }
    }
}

/// The figure's own left and right.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Left,
    Right,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Limb {
    pub role: Role,
    /// By id, from its root to its end. Each has a bone to the next.
    pub joints: Vec<String>,
    /// A head and a tail have none.
    pub side: Option<Side>,
    /// Whether the user drew its bones, so that rigging again keeps them.
    pub is_given: bool,
}

/// What the user can give an object to.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Recipient {
    Trunk,
    /// What no pose moves.
    Scenery,
    /// The limb that ends nearest to this place, if that is within half of its length.
    Limb {
        end: Point,
    },
}

/// The user's word on whose an object is. It has places and no ids, so it outlasts any joint.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Gift {
    /// A point on the object, and its area.
    pub at: Point,
    pub area: f64,
    pub to: Recipient,
}

impl Gift {
    pub fn mapped(self, map: Affine) -> Self {
        let to = match self.to {
            Recipient::Limb { end } => Recipient::Limb { end: map * end },
            other => other,
        };
        Self { at: map * self.at, area: self.area * map.determinant().abs(), to }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Anatomy {
    pub facing: Facing,
    pub is_facing_given: bool,
    /// The joint that all others hang from.
    pub root: String,
    pub limbs: Vec<Limb>,
    /// The loops that the user has drawn around fused limbs, in the rig's units.
    pub cuts: Vec<Vec<Point>>,
    /// In the rig's units. A later one overrules an earlier one.
    #[serde(default)]
    pub gifts: Vec<Gift>,
    /// Whether a limb that is drawn in objects of its own moves over the body.
    pub auto_parts: bool,
    /// Whether the figure was one flat shape. Its joints are then fitted to its outline, and it is
    /// skinned as one piece.
    pub is_silhouette: bool,
}
