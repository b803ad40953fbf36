//! Buttons, shades, cuffs and things that are held go with what they are painted on, or touch.

use std::collections::VecDeque;

use super::body::Body;
use super::physique::Owner;
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask, SIDE};

/// A detail with more than the first share near a limb's bones is that limb's if more than the
/// second share is on its paint. So an outline, which is half on the trunk, goes with its arm.
const NEEDED: [(f64, f64); 3] = [(0.85, 0.35), (0.6, 0.6), (-1.0, 0.85)];

/// Paint touches across a gap of twice this many pixels.
const GAP: f64 = 3.0;

/// For each pixel of the paint, the owner of the lowest patch there that has one, or else the nearest.
fn nearest_owners(body: &Body, owners: &[Option<Owner>]) -> Vec<Option<Owner>> {
    let mut nearest = vec![None; SIDE * SIDE];
    for (i, patch) in body.patches().rev().filter(|one| owners[one.0].is_some()) {
        patch.pixels.iter().for_each(|&pixel| nearest[pixel] = owners[i]);
    }
    let owned = Mask::from_iter((0..SIDE * SIDE).filter(|&pixel| nearest[pixel].is_some()));
    let paint = body.picture.mask_of(body.patches().map(|one| one.0)).grown(GAP);
    let mut front = VecDeque::from_iter(owned.rim().pixels());
    while let Some(pixel) = front.pop_front() {
        for (other, _) in raster::around(pixel) {
            if paint.has(other) && nearest[other].is_none() {
                nearest[other] = nearest[pixel];
                front.push_back(other);
            }
        }
    }
    nearest
}

/// The owner of every patch, given those of some. `near` gives the share of a patch that is near
/// one of so many `limbs`.
pub fn settle(
    body: &Body,
    owners: &[Option<Owner>],
    limbs: usize,
    near: impl Fn(usize, usize) -> f64,
) -> Vec<Owner> {
    let (mut below, mut settled) =
        (nearest_owners(body, owners), vec![Owner::Scenery; owners.len()]);
    for (i, patch) in body.patches() {
        settled[i] = owners[i].unwrap_or_else(|| {
            let (mut votes, mut all) = (vec![0.0; limbs], 0.0);
            for owner in patch.pixels.iter().filter_map(|&pixel| below[pixel]) {
                all += 1.0;
                if let Owner::Limb(limb) = owner {
                    votes[limb] += 1.0;
                }
            }
            let wins = |&limb: &usize| {
                NEEDED
                    .iter()
                    .any(|&(least, share)| near(i, limb) > least && votes[limb] > share * all)
            };
            least_by((0..limbs).filter(wins), |&limb| -votes[limb])
                .map_or(Owner::Trunk, Owner::Limb)
        });
        if !patch.is_faint {
            patch.pixels.iter().for_each(|&pixel| below[pixel] = Some(settled[i]));
        }
    }
    settled
}
