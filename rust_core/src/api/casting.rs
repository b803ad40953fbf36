//! Which of the selected objects is what in a fill.

use kurbo::Rect;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::fill::with_scene;
use super::shapes::{Read, in_order};
use crate::geometry::{least_by, polyline};
use crate::svg::{Arcs, Part, Scene, Source};
use crate::{Cancel, Region, Result};

/// Two selected objects are a container and its picture if the box of one has this share of the
/// other's area. A motif that happens to lie on them is smaller.
const PARTNER: f64 = 0.1;

/// What the selected objects could be in a fill.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Appraise {
    source: Source,
    elements: Vec<usize>,
    /// The container, if it is known.
    container: Option<usize>,
    /// Whether open lines are guides, and so cannot be the container.
    has_guides: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Appraisal {
    /// That which was given, or else the element with the largest box.
    container: Option<usize>,
    guides: Vec<usize>,
    /// The elements whose middle lies within the container's outline.
    on_container: Vec<usize>,
}

impl Appraise {
    pub fn run(self, cancel: &Cancel) -> Result<Read<Appraisal>> {
        let all = [&self.elements[..], self.container.as_slice()].concat();
        with_scene(&self.source, &all, cancel, |_, scene| {
            let (guides, others): (Vec<usize>, Vec<usize>) = all.iter().partition(|&&one| {
                self.has_guides && Some(one) != self.container && scene.is_line(one)
            });
            // A straight stroke encloses nothing but itself.
            let outline = |&one: &usize| match scene.part(&[one], Part::Enclosed, true, cancel)? {
                Some(region) if !scene.is_line(one) => Ok(Some(region)),
                _ => Ok(scene.container(one, cancel)?.map(|own| own.region)),
            };
            let enclosed = in_order(others.par_iter().map(outline))?;
            let regions = || {
                others
                    .iter()
                    .copied()
                    .zip(&enclosed)
                    .filter_map(|(one, region)| Some((one, region.as_ref()?)))
            };
            let box_area = |region: &Region| {
                polyline::bounds(region.rings.concat())
                    .map_or(0.0, |unit| unit.area() * region.frame.size.powi(2))
            };
            let container =
                self.container.or(least_by(regions(), |one| -box_area(one.1)).map(|one| one.0));
            let around = regions().find(|one| Some(one.0) == container).map(|one| one.1);
            let lies_on = |region: &Region| {
                around.is_some_and(|around| {
                    around.tree.contains(around.frame.to_unit(region.frame.centre))
                })
            };
            let on_container = regions().filter(|one| lies_on(one.1)).map(|one| one.0).collect();
            Ok(Appraisal { container, guides, on_container })
        })
    }
}

/// The picture for a mosaic.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FindPicture {
    source: Source,
    selected: Vec<usize>,
    /// The container, if it is known.
    container: Option<usize>,
    /// Others that may be the picture, if they lie under the middle of a known container.
    bitmaps: Vec<usize>,
}

impl FindPicture {
    /// Of the container and the largest selected object that it overlaps, that is the lower one.
    pub fn run(self, cancel: &Cancel) -> Result<Option<usize>> {
        let all = [&self.selected[..], self.container.as_slice(), &self.bitmaps].concat();
        let scene = self.source.open(|open| Scene::of(open, &all, &[], Arcs::Editable, cancel))?;
        let boxed = |&element: &usize| Some((element, scene.bounds(element)?));
        let selected = || self.selected.iter().filter_map(boxed);
        let largest = least_by(selected(), |one| -one.1.area());
        let Some((first, around)) = self.container.as_ref().map_or(largest, boxed) else {
            return Ok(None);
        };
        let is_partner = |&(other, bounds): &(usize, Rect)| {
            let may_be_lower = self.container.is_none() || other < first;
            other != first
                && may_be_lower
                && bounds.intersect(around).area() > PARTNER * around.area()
        };
        let partner = least_by(selected().filter(is_partner), |one| -one.1.area());
        let is_beneath = |one: &(usize, Rect)| one.0 < first && one.1.contains(around.center());
        let beneath = || self.bitmaps.iter().filter_map(boxed).rfind(is_beneath);
        Ok(partner.or_else(beneath).map(|one| one.0.min(first)))
    }
}
