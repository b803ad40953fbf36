//! The patches that the user has given to another limb, to the trunk or to the scenery.

use kurbo::Point;

use super::physique::Owner;
use super::picture::Picture;
use crate::geometry::least_by;
use crate::rig::joints::Rig;
use crate::rig::limbs::{Gift, Recipient};
use crate::rig::movement::scale;

/// A patch is the one that was given while its area is within this share of what it was. So a gift
/// lapses, and does not pass to what is underneath, if its object is moved away.
const SAME_AREA: f64 = 0.1;

/// A patch with this share on one that is given is a detail of that, and goes along.
const PAINTED_ON: f64 = 0.9;

impl Picture {
    /// The patches at a place in the rig's units, from the top down, each with its area in those.
    pub fn patches_at(&self, place: Point) -> impl Iterator<Item = (usize, f64)> + '_ {
        let to_unit = self.to_unit * self.to_pixels;
        let patches = self.patches.iter().enumerate().rev();
        patches
            .filter(move |one| one.1.paint.contains(to_unit * place))
            .map(move |(i, patch)| (i, patch.paint.area() / scale(to_unit).powi(2)))
    }
}

/// The patches that change hands, given the `owners` that the bones chose, and whose each is then.
/// `limbs` are the places in the rig of those that are numbered here.
pub fn changes(
    picture: &Picture,
    rig: &Rig,
    limbs: &[usize],
    owners: &[Owner],
) -> Vec<(usize, Owner)> {
    let (gifts, joints) =
        (rig.anatomy.as_ref().map_or(&[][..], |own| &own.gifts), rig.numbered_limbs());
    let ends = |i: usize| {
        let own = &joints[limbs[i]];
        [own[0], own[own.len() - 1]].map(|joint| rig.joints[joint].rest)
    };
    let of_gift = |gift: &Gift| {
        let is_it = |one: &(usize, f64)| (one.1 / gift.area - 1.0).abs() < SAME_AREA;
        let (given, _) = picture.patches_at(gift.at).find(is_it)?;
        let owner = match gift.to {
            Recipient::Trunk => Owner::Trunk,
            Recipient::Scenery => Owner::Scenery,
            Recipient::Limb { end } => {
                let gap = |&i: &usize| ends(i)[1].distance(end);
                let is_there = |i: &usize| gap(i) < 0.5 * ends(*i)[0].distance(ends(*i)[1]);
                Owner::Limb(least_by(0..limbs.len(), gap).filter(is_there)?)
            }
        };
        let mask = picture.patches[given].mask();
        let goes_along = move |&i: &usize| {
            let patch = &picture.patches[i];
            owners[i] == owners[given] && patch.share_in(&mask) > PAINTED_ON
        };
        Some((given..owners.len()).filter(goes_along).map(move |i| (i, owner)))
    };
    gifts.iter().filter_map(of_gift).flatten().collect()
}
