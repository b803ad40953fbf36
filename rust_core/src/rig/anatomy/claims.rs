//! Which patches belong to which limb, given the bones.
//!
//! The trunk's own patches are settled first, then those that a limb's bones run along, and last
//! the `details`, which go with whatever they are painted on.

use std::collections::HashMap;

use kurbo::{Circle, Line, Point};

use super::body::Body;
use super::details;
use super::physique::{Chain, Owner, disc};
use super::picture::{Patch, Picture};
use super::strands;
use crate::geometry::raster::{self, Mask};
use crate::geometry::{least_by, polyline};
use crate::rig::limbs::Role;

/// A patch at the skull is the head's with this share above the neck. One that is only near the
/// skull needs more, and hair that covers this share of the crown needs less.
const ABOVE_THE_NECK: (f64, f64, f64) = (0.7, 0.9, 0.35);
const OF_THE_CROWN: f64 = 0.1;

/// Hair or a hat that is grouped with a head lies mostly within this many of its radii.
const HAIR: f64 = 3.0;

/// A point is near a limb within this many radii, and this share of its length, from its bones.
const NEAR: (f64, f64) = (1.35, 0.04);

/// A hand or a shoe reaches this share of the limb, or this many radii, from the end joint.
const EXTREMITY: (f64, f64) = (0.4, 2.5);

/// A patch fits a limb with the first share near it, and does not with less than the second.
const FITS: (f64, f64) = (0.85, 0.7);

/// Bones run along a patch from this share of the limb on, or this share if the patch is hidden.
const ALONG: (f64, f64) = (0.13, 0.3);

/// Against the patch that covers most of the spine, the trunk's have the first share for sure, the
/// second unless they fit a limb, and the third if they are far from all limbs.
const OF_THE_SPINE: (f64, f64, f64) = (0.7, 0.3, 0.1);

/// A patch that two legs run through, and that has this many times their radius, is a skirt.
const SKIRT: f64 = 1.6;

/// An outline is at most twice this many pixels wide, and is within that of its limb.
const OUTLINE: f64 = 4.0;

/// So many pixels of a patch are measured at most.
const WITNESSES: usize = 200;

/// The patches of a head, its hair and its hat, among those that are not the `trunk`'s.
pub fn of_head(body: &Body, head: &Chain, trunk: &[usize]) -> Vec<usize> {
    let (middle, up) = (head.end(), head.heading());
    let above = body.solid.such_that(|p| head.past_the_root(p) > 0.0).part_at(middle.center);
    let (skull, near) = (disc(middle), disc(Circle::new(middle.center, 1.5 * middle.radius)));
    let crown = skull.such_that(|p| (p - middle.center).dot(up) > -0.3 * middle.radius);
    let is_own = |patch: &Patch| match patch.share_in(&above) {
        high if high > ABOVE_THE_NECK.1 => patch.area_in(&near) > 0.0,
        high if high > ABOVE_THE_NECK.0 => patch.area_in(&skull) > 0.0,
        high => high > ABOVE_THE_NECK.2 && patch.area_in(&crown) > OF_THE_CROWN * crown.area(),
    };
    body.opaque().filter(|one| !trunk.contains(&one.0) && is_own(one.1)).map(|one| one.0).collect()
}

/// How a patch lies along a limb.
#[derive(Clone, Copy)]
struct Fit {
    /// The share of it that is near the bones, is the hand or the foot, or is a hidden stump.
    near: f64,
    /// The share of the bones that is within it.
    along: f64,
    /// Its mean distance from the bones.
    distance: f64,
}

impl Fit {
    fn new(picture: &Picture, index: usize, limb: &Chain, stations: &[Point]) -> Self {
        let (patch, length, end) = (&picture.patches[index], limb.length(), limb.end());
        let stump = Line::new(limb.root().center, limb.root().center - length * limb.heading());
        let reach = NEAR.0 * patch.thickness.max(limb.radius()) + NEAR.1 * length;
        let extremity = (EXTREMITY.0 * length).max(EXTREMITY.1 * end.radius);
        let outwards = polyline::heading(limb.joints[limb.joints.len() - 2].center, end.center);
        let (mut near, mut distance, mut count) = (0.0, 0.0, 0.0);
        for &pixel in patch.pixels.iter().step_by(1 + patch.pixels.len() / WITNESSES) {
            let p = raster::centre(pixel);
            let own = limb.distance(p);
            let is_extremity = || {
                p.distance(end.center) < extremity
                    && polyline::heading(end.center, p).dot(outwards) > -0.5
            };
            let is_stump = || {
                picture.seen_at(pixel) != Some(index)
                    && polyline::nearest_on(stump, p).distance(p) < 0.8 * reach
            };
            near += f64::from(own < reach || is_extremity() || is_stump());
            (distance, count) = (distance + own, count + 1.0);
        }
        Self { near: near / count, along: patch.share_of(stations), distance: distance / count }
    }
}

struct Claims<'a> {
    body: &'a Body<'a>,
    limbs: &'a [Chain],
    /// The limbs that are no head.
    slender: Vec<usize>,
    /// For each patch and each limb.
    fits: Vec<Vec<Fit>>,
    owners: Vec<Option<Owner>>,
}

impl Claims<'_> {
    fn give(&mut self, patches: impl IntoIterator<Item = usize>, owner: Owner) {
        patches.into_iter().for_each(|patch| _ = self.owners[patch].get_or_insert(owner));
    }

    fn fits_of(&self, patch: usize) -> impl Iterator<Item = Fit> + '_ {
        self.slender.iter().map(move |&limb| self.fits[patch][limb])
    }

    /// Whether a patch is a stretch of a limb, such as a sleeve, a forearm or a shoe.
    fn is_stretch(&self, index: usize, limb: usize) -> bool {
        let (Fit { near, along, .. }, own) = (self.fits[index][limb], &self.limbs[limb]);
        let (patch, length) = (&self.body.picture.patches[index], own.length());
        if near <= FITS.0 || patch.thickness <= 0.3 * own.radius().min(own.end().radius) {
            return false;
        }
        let middle = patch.centroid();
        let is_end =
            patch.holds(own.end().center) && middle.distance(own.end().center) < 0.3 * length;
        let is_at_the_root =
            middle.distance(own.root().center) < 0.5 * own.root().radius.max(0.1 * length);
        let is_along =
            along > ALONG.0.max(0.8 * patch.thickness / length) && (!is_at_the_root || along > 0.5);
        (is_end || is_along)
            && (along > ALONG.1 || self.body.picture.seen_of(index).next().is_some())
    }

    fn settle_stretches(&mut self) {
        for (i, patch) in self.body.opaque() {
            let own = self.slender.iter().copied().filter(|&limb| self.is_stretch(i, limb));
            let Some(limb) = least_by(own, |&limb| self.fits[i][limb].distance) else { continue };
            let is_worn_too = |&other: &usize| {
                other != limb
                    && self.limbs[other].role == self.limbs[limb].role
                    && self.fits[i][other].along > 0.6 * self.fits[i][limb].along
            };
            let is_skirt = patch.thickness > SKIRT * self.limbs[limb].joints[1].radius
                && self.slender.iter().any(is_worn_too);
            self.give([i], if is_skirt { Owner::Trunk } else { Owner::Limb(limb) });
        }
    }

    /// A group in which only one limb has anything is that limb, with all else that is near it.
    fn settle_groups(&mut self, spine: &Mask) {
        let mut groups = HashMap::<usize, Option<Owner>>::new();
        for (patch, owner) in
            self.body.picture.patches.iter().zip(&self.owners).filter(|one| one.1.is_some())
        {
            for &group in &patch.groups {
                groups
                    .entry(group)
                    .and_modify(|own| *own = own.filter(|_| own == owner))
                    .or_insert(*owner);
            }
        }
        for (i, patch) in self.body.patches() {
            let Some(&Some(Owner::Limb(limb))) =
                patch.groups.iter().find_map(|group| groups.get(group))
            else {
                continue;
            };
            let near = if self.slender.contains(&limb) {
                self.fits[i][limb].near
            } else {
                let skull = self.limbs[limb].end();
                patch.share_in(&(&disc(Circle::new(skull.center, HAIR * skull.radius)) - spine))
            };
            self.give((near > 0.5).then_some(i), Owner::Limb(limb));
        }
    }

    /// A long line that keeps close to a limb all the way is its outline, wherever it is stacked.
    fn settle_outlines(&mut self) {
        for limb in self.slender.clone() {
            let own = (0..self.owners.len()).filter(|&i| self.owners[i] == Some(Owner::Limb(limb)));
            let near = self.body.picture.mask_of(own).grown(OUTLINE);
            let least = 0.08 * near.area();
            let is_outline = |&(i, patch): &(usize, &Patch)| {
                patch.thickness < OUTLINE
                    && patch.area() > least
                    && patch.share_in(&near) > FITS.0
                    && 2 * self.body.picture.seen_of(i).count() > patch.pixels.len()
            };
            let outlines = Vec::from_iter(self.body.opaque().filter(is_outline).map(|one| one.0));
            outlines.into_iter().for_each(|i| self.owners[i] = Some(Owner::Limb(limb)));
        }
    }
}

/// The owner of each patch. What runs from a limb on into the trunk or another limb is the trunk's.
pub fn owners(body: &Body, spine: &Chain, limbs: &[Chain]) -> Vec<Owner> {
    let (picture, stations) = (body.picture, Vec::from_iter(limbs.iter().map(Chain::stations)));
    let fits = |patch| {
        limbs.iter().zip(&stations).map(|(limb, own)| Fit::new(picture, patch, limb, own)).collect()
    };
    let (heads, slender): (Vec<usize>, _) =
        (0..limbs.len()).partition(|&limb| limbs[limb].role == Role::Head);
    let owners = body.is_scenery.iter().map(|&is| is.then_some(Owner::Scenery)).collect();
    let mut claims = Claims {
        body,
        limbs,
        slender,
        fits: (0..picture.patches.len()).map(fits).collect(),
        owners,
    };

    let zone = &spine.around(0.8 * spine.radius()) & &body.solid;
    let covered = Vec::from_iter(picture.patches.iter().map(|patch| patch.area_in(&zone)));
    let most = body.opaque().map(|one| covered[one.0]).fold(1.0, f64::max);
    let covering = |share: f64| {
        Vec::from_iter(body.opaque().map(|one| one.0).filter(|&i| covered[i] > share * most))
    };
    let mut trunk = covering(OF_THE_SPINE.0);
    // A trunk may be a group of many small patches.
    let groups = Vec::from_iter(strands::links(body).into_iter().filter(strands::Link::is_group));
    trunk.extend(strands::covering(&groups, &zone, spine.radius()).0);
    claims.give(trunk.iter().copied(), Owner::Trunk);
    claims.settle_stretches();
    for head in heads {
        claims.give(of_head(body, &limbs[head], &trunk), Owner::Limb(head));
    }
    claims.give(
        covering(OF_THE_SPINE.1)
            .into_iter()
            .filter(|&i| covered[i] > 0.25 * picture.patches[i].area()),
        Owner::Trunk,
    );
    claims.settle_groups(&zone);
    // What the bones of a limb run far through, and is not that limb's, joins it to something else.
    let is_shared = |&i: &usize| {
        claims.fits_of(i).any(|fit| fit.along > ALONG.0 && fit.near < FITS.1)
            || (covered[i] > OF_THE_SPINE.2 * most
                && claims.fits_of(i).all(|fit| fit.near < FITS.1))
    };
    claims.give(Vec::from_iter(body.opaque().map(|one| one.0).filter(is_shared)), Owner::Trunk);
    claims.settle_outlines();

    let near = |patch: usize, limb: usize| {
        if claims.slender.contains(&limb) { claims.fits[patch][limb].near } else { FITS.1 }
    };
    details::settle(body, &claims.owners, limbs.len(), near)
}
