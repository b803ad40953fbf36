//! What a document stores about a rig. `docs/formats.md` says what each key holds.

use std::collections::{BTreeMap, HashSet};

use kurbo::Affine;
use serde::{Deserialize, Serialize};

use super::wire::Array;
use crate::motion::Clip;
use crate::rig::Rig;
use crate::rig::movement::scale;
use crate::svg::{Artwork, Reading, Renderer};
use crate::warp::Pose;

/// A shape, a text or a clone, as the last pose left it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct StoredObject {
    pub id: Option<String>,
    pub piece: usize,
    /// A hidden one has none.
    pub landmarks: Array,
    /// The rigid motion of the group that it went with, which may be ungrouped by now.
    carried: Option<Affine>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct NamedPose {
    pub name: String,
    pub pose: Pose,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct RigRecord {
    /// Of the outermost objects of the figure. With none, it is the whole drawing.
    pub ids: Vec<String>,
    pub parts: Vec<Vec<String>>,
    /// For each piece, how many groups there were around its outermost objects.
    pub levels: Vec<usize>,
    pub objects: Vec<StoredObject>,
    ignore_strokes: bool,
    fill_holes: bool,
    ignore_background: bool,
    pub renderer: Renderer,
    /// Of the figure, in the rig's own units.
    pub size: f64,
    pub rig: Rig,
    /// Whether the user has added, removed or rebound joints.
    #[expect(dead_code, reason = "only the caller reads it, and it is checked here")]
    is_corrected: bool,
    pub pose: Pose,
    /// In the order in which they were first saved.
    #[serde(default)]
    pub poses: Vec<NamedPose>,
    #[serde(default)]
    clip: Option<Clip>,
    /// The x, the y and the angle that the last pose gave to each pin.
    pub pins: BTreeMap<String, (f64, f64, f64)>,
    /// The x, the y and the radius of each circle at rest, unless the circles are the joints.
    circles: Vec<(f64, f64, f64)>,
}

impl RigRecord {
    /// Whether some JSON is a record whose values agree with each other.
    pub fn is_sound(json: &str) -> bool {
        let Ok(Self { parts, objects, size, rig, pins, circles, clip, .. }) =
            serde_json::from_str(json)
        else {
            return false;
        };
        let ids: HashSet<&String> = rig.joints.iter().map(|joint| &joint.id).collect();
        let pieces =
            objects.iter().map(|one| one.piece).chain(rig.joints.iter().map(|one| one.piece));
        let mut maps = objects.iter().filter_map(|one| one.carried).chain([rig.frame]);
        (ids.len() == rig.joints.len() && !ids.is_empty() && ids == pins.keys().collect())
            && rig.bones.iter().all(|(a, b)| ids.contains(a) && ids.contains(b))
            && rig.anatomy.as_ref().is_none_or(|anatomy| ids.contains(&anatomy.root))
            && rig
                .limbs()
                .iter()
                .all(|limb| limb.joints.len() > 1 && limb.joints.iter().all(|id| ids.contains(id)))
            && pieces.max().is_none_or(|piece| piece <= parts.len())
            && maps.all(|map| (size * scale(map)).is_normal() && size > 0.0)
            && circles.iter().all(|circle| circle.2 >= 0.0)
            && clip.is_none_or(|clip| clip.is_sound())
    }

    /// Some elements, to be read as the figure was.
    pub fn artwork(&self, elements: Vec<usize>) -> Artwork {
        let reading = Reading { strokes: !self.ignore_strokes, fill_holes: self.fill_holes };
        Artwork { elements, reading, without_backdrop: self.ignore_background }
    }
}
