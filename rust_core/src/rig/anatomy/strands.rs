//! Limbs that are drawn in patches of their own, such as a sleeve, an arm and a hand.
//!
//! A strand is grown from one link by taking on whichever touches its far end and leads further.
//! So it finds limbs that the silhouette hides, and the hidden roots of those that it shows.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use kurbo::Point;
use rayon::prelude::*;

use super::body::Body;

use super::trace::{Ridges, Trace};
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask};

/// A link has at least this share of the solid, and this radius.
const LEAST_LINK: (f64, f64) = (0.002, 2.0);

/// Only so many of the largest links are tried, which bounds the time.
const MOST_LINKS: usize = 28;

/// A strand has at most so many: a sleeve, an arm, a cuff and a hand.
const LONGEST: usize = 4;

/// A group is one link if it is so compact that its area is at most this many squared radii.
const COMPACT: f64 = 9.0;

/// Links within this many pixels touch.
const SEAM: f64 = 1.5;

/// The far end of a strand is this many of its radii long, and at least this share of it.
const FAR_END: (f64, f64) = (2.0, 0.15);

/// The next link is between these multiples of the last one's thickness.
const AS_THICK: std::ops::Range<f64> = 0.3..2.4;

/// It adds at least this share of its own area, and at most this multiple of the strand's.
const ADDED: (f64, f64) = (0.08, 2.5);

/// A link lies in line with another, as a leg does in its trousers, if they share this much.
const IN_LINE: f64 = 0.55;

/// Any other must begin this share of the strand's length farther from the anchor, or it is the
/// limb beside this one.
const FARTHER: f64 = 0.3;

/// This share of a strand is within this many of its radii from its trace. So it does not branch.
const UNBRANCHED: (f64, f64) = (0.93, 1.3);

/// A patch, or a compact group of them, that may be a stretch of a limb.
pub struct Link {
    patches: Vec<usize>,
    mask: Mask,
    thickness: f64,
}

impl Link {
    pub fn is_group(&self) -> bool {
        self.patches.len() > 1
    }
}

pub struct Strand {
    pub patches: Vec<usize>,
    /// The patches of its last link.
    pub end: Vec<usize>,
    pub mask: Mask,
    /// From its free end to the end that is nearer to the anchor.
    pub trace: Trace,
}

impl Strand {
    pub fn has_any_of(&self, patches: &[usize]) -> bool {
        self.patches.iter().any(|patch| patches.contains(patch))
    }
}

/// The innermost groups of opaque patches that are each one compact thing, and the other patches.
pub fn links(body: &Body) -> Vec<Link> {
    let mut groups = BTreeMap::<Option<&usize>, Vec<usize>>::new();
    body.opaque().for_each(|(i, patch)| groups.entry(patch.groups.first()).or_default().push(i));
    let least = LEAST_LINK.0 * body.solid.area();
    let alone = |&i: &usize| {
        let patch = &body.picture.patches[i];
        (patch.area() > least).then(|| Link {
            patches: vec![i],
            mask: patch.mask(),
            thickness: patch.thickness,
        })
    };
    let of_group = |patches: Vec<usize>| {
        let mask = body.picture.mask_of(patches.iter().copied());
        let (thickness, thickest) = (
            mask.depths().most(),
            patches.iter().map(|&i| body.picture.patches[i].thickness).fold(0.0, f64::max),
        );
        let is_one = mask.area() < (COMPACT * thickness * thickness).min(0.3 * body.solid.area())
            && thickness > 1.15 * thickest;
        if is_one {
            vec![Link { patches, mask, thickness }]
        } else {
            patches.iter().filter_map(alone).collect()
        }
    };
    let mut links = Vec::from_iter(groups.into_values().flat_map(of_group));
    links.retain(|link| link.mask.area() > least && link.thickness >= LEAST_LINK.1);
    links.sort_by_cached_key(|link| Reverse(link.mask.area() as usize));
    links
}

/// The patches of the links that cover much of a `zone` and are about as thick as it, and the
/// thickness of the thinnest. Those are the trunk.
pub fn covering(links: &[Link], zone: &Mask, radius: f64) -> (Vec<usize>, f64) {
    /// An arm over the chest covers less than this share, or has less than this of the thickness.
    const TRUNK: (f64, f64) = (0.42, 0.7);
    let over = Vec::from_iter(
        links.iter().filter(|link| (&link.mask & zone).area() > TRUNK.0 * zone.area()),
    );
    let thickest = over.iter().map(|link| link.thickness).fold(0.0, f64::max).min(radius);
    let own = over.into_iter().filter(|link| link.thickness > TRUNK.1 * thickest);
    (
        own.clone().flat_map(|link| link.patches.iter().copied()).collect(),
        own.map(|link| link.thickness).fold(f64::MAX, f64::min),
    )
}

fn strand(links: &[&Link], mask: &Mask, start: Point) -> Option<Strand> {
    let whole = (mask | &mask.closed(SEAM)).without_holes().part_at(start);
    let tip = *whole.ways([whole.nearest(start)?], |_| 1.0).order.last()?;
    let ridges = Ridges::new(&whole, tip);
    let trace = ridges.trace(ridges.farthest()).reversed();
    let middle = Mask::from_iter(trace.0.iter().map(|disc| raster::pixel_at(disc.center)));
    let covered = &middle.grown(UNBRANCHED.1 * ridges.depths.most() + 1.0) & &whole;
    (covered.area() > UNBRANCHED.0 * whole.area()).then(|| Strand {
        patches: links.iter().flat_map(|link| link.patches.iter().copied()).collect(),
        end: links[links.len() - 1].patches.clone(),
        mask: mask.clone(),
        trace: trace.trimmed(),
    })
}

/// The strands that begin with one link, each a link longer than the one before.
fn grow(body: &Body, first: &Link, among: &[&Link], anchor: Point) -> Vec<Strand> {
    let nearest = |link: &Link| link.mask.nearest(anchor).map_or(anchor, raster::centre);
    let (mut own, mut mask, start) = (vec![first], first.mask.clone(), nearest(first));
    let mut strands = Vec::from_iter(strand(&own, &mask, start));
    while own.len() < LONGEST {
        let (last, reached) = (own[own.len() - 1], mask.grown(SEAM));
        let ways = reached.ways([raster::pixel_at(start)], |_| 1.0);
        let reach = ways.order.last().map_or(0.0, |&pixel| ways.costs.get(pixel));
        let end = reach - (FAR_END.0 * last.thickness).max(FAR_END.1 * reach);
        let far_end = ways.costs.passing(|way| way.is_finite() && way > end);
        let leads_on = |next: &&Link| {
            let area = next.mask.area();
            let is_in_line = (&next.mask & &mask).area() > IN_LINE * area.min(last.mask.area());
            let colour = |link: &Link| &body.picture.patches[link.patches[0]];
            let is_other_shoe = own.len() > 1
                && colour(next).is_coloured_like(colour(last))
                && (area / last.mask.area() - 1.0).abs() < 0.15
                && nearest(next).distance(anchor) < nearest(last).distance(anchor) + last.thickness;
            (&next.mask & &far_end).area() > 0.5 * next.thickness.min(last.thickness)
                && (&next.mask - &reached).area() > ADDED.0 * area
                && AS_THICK.contains(&(next.thickness / last.thickness))
                && !is_other_shoe
                && (is_in_line
                    || (area < ADDED.1 * mask.area()
                        && nearest(next).distance(anchor)
                            > start.distance(anchor) + FARTHER * reach))
        };
        // An artist draws the parts of a limb one after another.
        let gap = |next: &&Link| {
            own.iter()
                .flat_map(|link| &link.patches)
                .flat_map(|a| next.patches.iter().map(|b| a.abs_diff(*b)))
                .min()
                .unwrap_or(0) as f64
        };
        let Some(next) = least_by(among.iter().copied().filter(leads_on), gap) else { break };
        own.push(next);
        mask = &mask | &next.mask;
        strands.extend(strand(&own, &mask, start));
    }
    strands
}

/// The strands of the links that have no `taken` patch. Each grows away from the point that
/// `anchor` gives for the middle of its first link.
pub fn all(
    body: &Body,
    links: &[Link],
    taken: &[usize],
    anchor: impl Fn(Point) -> Point + Sync,
) -> Vec<Strand> {
    let is_free = |link: &&Link| !link.patches.iter().any(|patch| taken.contains(patch));
    let among = Vec::from_iter(links.iter().filter(is_free).take(MOST_LINKS));
    let strands =
        |first: &&Link| grow(body, first, &among, anchor(raster::centroid(first.mask.pixels())));
    among.par_iter().flat_map_iter(strands).collect()
}
