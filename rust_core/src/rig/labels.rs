//! What the joints of a creature are called in Inkscape's Objects panel.

use std::collections::BTreeMap;

use super::joints::Rig;
use super::limbs::{Limb, Role, Side};

/// The names of a limb's root, its middle and its end, and of any other joint in it.
fn names(role: Role) -> [&'static str; 4] {
    match role {
        Role::Head => ["neck", "upper neck", "head", "upper neck"],
        Role::Arm => ["shoulder", "elbow", "hand", "arm"],
        Role::Leg => ["hip", "knee", "foot", "leg"],
        Role::Tail => ["tail root", "tail", "tail tip", "tail"],
        Role::Wing => ["wing root", "wing", "wing tip", "wing"],
    }
}

fn capitalised(words: &[&str]) -> String {
    let text = Vec::from_iter(words.iter().copied().filter(|word| !word.is_empty())).join(" ");
    text[..1].to_uppercase() + &text[1..]
}

impl Rig {
    /// The label of each joint that has one, by id.
    pub fn labels(&self) -> BTreeMap<String, String> {
        let Some(anatomy) = &self.anatomy else { return BTreeMap::new() };
        let mut labels = BTreeMap::new();
        let legs = anatomy.limbs.iter().filter(|limb| limb.role == Role::Leg).count();
        for limb in &anatomy.limbs {
            let side =
                limb.side.map_or("", |side| if side == Side::Left { "left" } else { "right" });
            let pair = match limb.role == Role::Leg && legs > 2 {
                false => "",
                true if self.is_hind(limb) => "hind",
                true => "front",
            };
            let last = limb.joints.len() - 1;
            for (i, id) in limb.joints.iter().enumerate() {
                let kind = [0, last / 2, last].iter().position(|&own| own == i).unwrap_or(3);
                // Limbs that share their root share its name too.
                let is_shared =
                    anatomy.limbs.iter().filter(|one| one.joints.contains(id)).count() > 1;
                if !is_shared {
                    labels.insert(id.clone(), capitalised(&[side, pair, names(limb.role)[kind]]));
                }
            }
        }
        let hub = |limb: &Limb| {
            self.bones.iter().find(|bone| bone.1 == limb.joints[0]).map(|bone| bone.0.clone())
        };
        let upper = anatomy.limbs.iter().filter(|limb| matches!(limb.role, Role::Head | Role::Arm));
        if let Some(chest) = upper.filter_map(hub).next().filter(|_| !anatomy.is_silhouette) {
            labels.entry(chest).or_insert_with(|| "Chest".into());
        }
        labels.insert(anatomy.root.clone(), "Pelvis (root)".into());
        labels
    }
}
