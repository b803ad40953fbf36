//! Eyes, and the face that they are painted on.

use std::cmp::Reverse;
use std::ops::Range;

use kurbo::{Circle, Point};

use super::body::Body;
use super::physique::{Chain, is_in};
use super::picture::{self, Patch};
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask, Pixel};

/// The lightness of an eye: dark, brown on a light face, or white.
const EYE_COLOURS: [Range<f64>; 3] = [0.0..0.42, 0.0..0.58, 0.93..2.0];

/// It has at most this share of the solid, and ends within this share of the height from the top.
const EYE: (f64, f64) = (0.012, 0.55);

/// It is compact: the square on its longer side has at most this many times its area.
const COMPACT_EYE: f64 = 4.0;

/// Only so many of the largest spots count, which bounds the time on a speckled figure.
const MOST_SPOTS: usize = 40;

/// A face has this many times the area of an eye, this share of the solid, and this radius.
const FACE: (f64, f64, f64) = (8.0, 0.015, 5.0);

/// Its area is at most this many squared radii. A patch with more is a whole body.
const COMPACT_FACE: f64 = 10.0;

/// Beginning this share of the height farther down counts as much against a face as an eye for it.
const LOWER: f64 = 0.25;

/// A spot that may be an eye.
pub struct Spot {
    pub centre: Point,
    area: f64,
}

/// The small, compact spots of dark or of white in the upper part of a figure.
pub fn spots(body: &Body) -> Vec<Spot> {
    let (picture, bounds) = (body.picture, body.solid.bounds());
    let lightness = |pixel: Pixel| {
        picture
            .seen_at(pixel)
            .map_or(Some(1.0), |seen| picture.patches[seen].colour.map(picture::lightness))
    };
    let parts_of = |colours: &Range<f64>| {
        let is_in = |&pixel: &Pixel| lightness(pixel).is_some_and(|own| colours.contains(&own));
        Mask::from_iter(body.solid.pixels().filter(is_in)).parts()
    };
    let mut known = Mask::default();
    let most = EYE.0 * body.solid.area();
    let spot = |part: Vec<Pixel>| {
        let (own, area) = (raster::bounds(part.iter().copied()), part.len() as f64);
        let is_eye = (2.0..most).contains(&area)
            && own.size().max_side().powi(2) < COMPACT_EYE * area
            && own.y1 < bounds.y0 + EYE.1 * bounds.height()
            && part.iter().all(|&pixel| body.depths.get(pixel) > 1.0 && !known.has(pixel));
        known.extend(part.into_iter().filter(|_| is_eye));
        is_eye.then(|| Spot { centre: own.center(), area })
    };
    let mut spots = Vec::from_iter(EYE_COLOURS.iter().flat_map(parts_of).filter_map(spot));
    spots.sort_by_key(|spot| Reverse(spot.area as usize));
    spots.truncate(MOST_SPOTS);
    spots
}

/// 2 if some spots have a like pair side by side, and otherwise 1 if there are any.
fn eyes<'a>(spots: impl Iterator<Item = &'a Spot> + Clone) -> f64 {
    let are_a_pair = |a: &Spot, b: &Spot| {
        let apart = b.centre - a.centre;
        apart.x > (2.0 * apart.y.abs()).max(3.0) && a.area.max(b.area) < 3.0 * a.area.min(b.area)
    };
    let has_pair = spots.clone().any(|a| spots.clone().any(|b| are_a_pair(a, b)));
    f64::from(has_pair) + spots.count().min(1) as f64
}

/// The same for the spots in or at a disc.
pub fn eyes_in(disc: Circle, spots: &[Spot]) -> f64 {
    eyes(
        spots
            .iter()
            .filter(|spot| is_in(Circle::new(disc.center, 1.15 * disc.radius), spot.centre)),
    )
}

/// The same for a head. A wide face has its eyes beside its largest disc.
pub fn eyes_of(head: &Chain, spots: &[Spot]) -> f64 {
    eyes_in(Circle::new(head.end().center, 1.15 * head.end().radius), spots)
}

/// The patch with the likeliest eyes, with its beard and without any trunk that covers it.
pub fn under(body: &Body, spots: &[Spot]) -> Option<Mask> {
    let (bounds, patches, least) =
        (body.solid.bounds(), &body.picture.patches, FACE.1 * body.solid.area());
    let ground = |spot: &Spot| {
        let is_ground = |patch: &Patch| {
            patch.area() > least.max(FACE.0 * spot.area)
                && patch.thickness > FACE.2
                && patch.holds(spot.centre)
        };
        body.opaque().rfind(|one| is_ground(one.1)).map(|one| one.0)
    };
    let grounds = Vec::from_iter(spots.iter().map(ground));
    let score = |patch: usize| {
        let own = spots.iter().zip(&grounds).filter(|one| *one.1 == Some(patch)).map(|one| one.0);
        eyes(own) - (patches[patch].bounds().y0 - bounds.y0) / bounds.height() / LOWER
    };
    let best = least_by(grounds.iter().flatten().copied(), |&patch| -score(patch))?;
    if score(best) <= 0.0 || patches[best].area() >= COMPACT_FACE * patches[best].thickness.powi(2)
    {
        return None;
    }
    let (own, mut face) = (patches[best].bounds(), patches[best].mask());
    let (near, down) = (face.grown(1.5), |y: f64| (y - own.y0) / own.height());
    for (i, patch) in
        body.opaque().filter(|one| one.1.area_in(&near) > 0.0 && down(one.1.bounds().y0) > 0.25)
    {
        let other = patch.bounds();
        let is_as_wide = (other.center().x - own.center().x).abs() < 0.15 * own.width()
            && (0.7..1.15).contains(&(other.width() / own.width()));
        if i > best && down(other.y1) > 1.3 && patch.area() > 0.5 * patches[best].area() {
            face = &face - &patch.mask();
        } else if is_as_wide && down(other.y0) < 0.9 && down(other.y1) < 1.5 {
            face = &face | &patch.mask();
        }
    }
    Some(face).filter(|face| !face.is_empty())
}
