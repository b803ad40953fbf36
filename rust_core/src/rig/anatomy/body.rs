//! What is known of a figure before any limb is: its solid, and what is only scenery.

use kurbo::{Circle, Point};

use super::physique::Owner;
use super::picture::{Patch, Picture};
use super::{scenery, solid};
use crate::geometry::raster::{self, Map, Mask};

pub struct Body<'a> {
    pub picture: &'a Picture,
    pub is_scenery: Vec<bool>,
    /// Where scenery is outlined by a patch that outlines the figure too.
    pub outlined_scenery: Mask,
    pub backings: Vec<usize>,
    pub solid: Mask,
    pub depths: Map,
    pub is_line_art: bool,
}

/// Pieces of a figure are joined across a gap of up to twice this many pixels.
const WIDEST_JOINT: u32 = 6;

/// Pieces with less than this share of the area need not be joined.
const CRUMBS: f64 = 0.01;

/// A disc with this share of another's radius is about as large.
const AS_DEEP: f64 = 0.92;

/// A limb has less than this share of the trunk's radius.
const THICK: f64 = 0.63;

/// The mask with its separate parts joined where they come nearest, as a pictogram's head is.
fn joined(mut mask: Mask) -> Mask {
    for radius in 1..=WIDEST_JOINT {
        let parts = mask.parts();
        if parts.len() < 2 || (parts[1].len() as f64) < CRUMBS * mask.area() {
            break;
        }
        let main = Mask::from_iter(parts[0].iter().copied());
        let reach = f64::from(radius) + 1.0;
        mask = &mask | &(&main.grown(reach) & &(&mask - &main).grown(reach));
    }
    mask
}

impl<'a> Body<'a> {
    /// Artwork that is not one figure has no body, unless it has `joints` already. What those are
    /// on is no scenery.
    pub fn new(picture: &'a Picture, joints: Option<&[Point]>) -> Option<Self> {
        let (patches, all) = (&picture.patches, 0..picture.patches.len());
        let is_scenery = scenery::find(picture, joints)?;
        let own = Vec::from_iter(all.clone().filter(|&i| !is_scenery[i] && !patches[i].is_faint));
        let (outlined_scenery, backings) = scenery::outlined(picture, &is_scenery);
        let paint = &picture.mask_of(own) - &outlined_scenery;
        if paint.is_empty() {
            return None;
        }
        let (solid, is_line_art) = solid::of(&paint);
        let solid = joined(solid);
        Some(Self {
            picture,
            is_scenery,
            outlined_scenery,
            backings,
            depths: solid.depths(),
            solid,
            is_line_art,
        })
    }

    /// The largest disc about any of some pixels. Of many that are about as large, the middle one.
    pub fn deepest(&self, among: &Mask) -> Option<Circle> {
        let most = among.pixels().map(|pixel| self.depths.get(pixel)).fold(0.0, f64::max);
        let deep = Mask::from_iter(
            among.pixels().filter(|&pixel| self.depths.get(pixel) > AS_DEEP * most),
        );
        let pixel = deep.nearest(raster::centroid(deep.pixels()))?;
        Some(Circle::new(raster::centre(pixel), self.depths.get(pixel)))
    }

    /// Where the solid is too thick to be a limb, as far as that hangs together with its `core`.
    pub fn thick(&self, core: Circle) -> Mask {
        let radius = THICK * core.radius;
        self.depths.passing(|depth| depth > radius).part_at(core.center).grown(radius)
    }

    /// The patches that are no scenery, from the bottom up.
    pub fn patches(&self) -> impl DoubleEndedIterator<Item = (usize, &'a Patch)> + Clone + '_ {
        self.picture.patches.iter().enumerate().filter(|one| !self.is_scenery[one.0])
    }

    /// Those of them that are things of their own, and no shades.
    pub fn opaque(&self) -> impl DoubleEndedIterator<Item = (usize, &'a Patch)> + Clone + '_ {
        self.patches().filter(|one| !one.1.is_faint)
    }

    /// What the opaque patches paint whose `owners` pass a test.
    pub fn paint_of(&self, owners: &[Owner], test: impl Fn(Owner) -> bool) -> Mask {
        self.picture.mask_of(self.opaque().map(|one| one.0).filter(|&i| test(owners[i])))
    }
}
