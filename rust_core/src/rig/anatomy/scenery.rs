//! Shadows and props, which are in a figure's artwork and no part of its body.

use std::f64::consts::PI;

use kurbo::{Point, Rect};

use super::picture::{Patch, Picture};
use crate::geometry::raster::{self, Mask, Pixel};

/// Paint within this many pixels of other paint touches it. That spans an outline.
pub const TOUCH: f64 = 2.5;

/// Paint that is farther from the figure than this many pixels is not of it. A pictogram's head
/// floats about half as far above its shoulders.
const APART: f64 = 11.0;

/// Separate artwork with this share of the figure's area is too much to be called a prop.
const SECOND_FIGURE: f64 = 0.4;

/// A shadow is this many times as wide as it is high. Shoes reach about 3.
const FLAT: f64 = 4.0;

/// A shadow is at least this wide, and lies within this of the ground, as shares of the height.
const SHADOW: (f64, f64) = (0.15, 0.14);

/// A sole has its shoe above more than this share of its width, and a shadow has not.
const SOLE: f64 = 0.75;

/// A ball fills at most this multiple of the largest disc in it.
const ROUND: f64 = 1.15;

/// The radius of a ball, as shares of the figure's height.
const BALL: std::ops::Range<f64> = 0.04..0.16;

/// A ball that touches the figure has its centre in this lowest share of it. A higher one is held.
const AT_THE_FEET: f64 = 0.35;

/// At most this share of a ball overlaps the figure.
const GRAZED: f64 = 0.2;

/// A patch with this share in a prop, or within touch of it, is painted on that.
const ON_A_PROP: f64 = 0.9;

fn is_round(area: f64, thickness: f64) -> bool {
    area < ROUND * PI * thickness * thickness
}

fn is_flat(own: Rect, figure: Rect) -> bool {
    own.width() > (FLAT * own.height()).max(SHADOW.0 * figure.height())
        && own.center().y > figure.y1 - SHADOW.1 * figure.height()
}

/// The patches on a prop, and what the others paint, apart from any backing that holds them all.
fn on_and_beside(picture: &Picture, prop: &Patch) -> (Vec<usize>, Mask) {
    let (own, all) = (prop.mask(), 0..picture.patches.len());
    let near = own.grown(2.0 * TOUCH);
    let (on, mut others): (Vec<_>, _) =
        all.partition(|&i| picture.patches[i].share_in(&near) > ON_A_PROP);
    others.retain(|&i| picture.patches[i].area_in(&own) < ON_A_PROP * prop.area());
    (on, picture.mask_of(others))
}

/// The patches of a shadow or a ball that touches the figure, if this is one.
fn touching_prop(picture: &Picture, index: usize, figure: Rect) -> Option<Vec<usize>> {
    let (patches, patch) = (&picture.patches, &picture.patches[index]);
    let bounds = patch.bounds();
    if is_flat(bounds, figure) {
        let (mut on, beside) = on_and_beside(picture, patch);
        on.retain(|&i| {
            is_flat(patches[i].bounds(), figure) && 2.0 * patches[i].area() > patch.area()
        });
        let is_shod = |x: &usize| {
            (0..3).any(|up| beside.holds((*x as f64, bounds.y0 - f64::from(up)).into()))
        };
        let shod = (bounds.x0 as usize..bounds.x1 as usize).filter(is_shod).count() as f64;
        let feet = (&beside & &patch.mask().grown(TOUCH)).parts().len();
        let is_above_paint = |x: &usize| beside.holds((*x as f64, bounds.y1 + 1.0).into());
        let is_beneath = ((bounds.x0 as usize..bounds.x1 as usize).filter(is_above_paint).count()
            as f64)
            < 0.5 * bounds.width();
        let is_bare = patch.is_faint || shod < if feet > 1 { 0.9 } else { SOLE } * bounds.width();
        return (is_beneath && is_bare && patch.share_in(&beside) < ON_A_PROP).then_some(on);
    }
    let is_ball = |one: &Patch| {
        is_round(one.area(), one.thickness)
            && BALL.contains(&(one.thickness / figure.height()))
            && one.centroid().y > figure.y1 - AT_THE_FEET * figure.height()
    };
    if !is_ball(patch) {
        return None;
    }
    // Round hands and feet come in pairs.
    let is_twin = |other: &Patch| {
        other.is_coloured_like(patch) && !other.bounds().overlaps(bounds) && is_ball(other)
    };
    let (on, beside) = on_and_beside(picture, patch);
    (patch.share_in(&beside) < GRAZED && !patches.iter().any(is_twin)).then_some(on)
}

/// For each patch, whether it is scenery. There is no answer if the artwork is not one figure,
/// unless its `joints` are known. What those are on is no scenery.
pub fn find(picture: &Picture, joints: Option<&[Point]>) -> Option<Vec<bool>> {
    let (patches, all) = (&picture.patches, 0..picture.patches.len());
    let figure = picture.mask_of(all.clone()).bounds();
    let mut is_scenery = vec![false; patches.len()];
    for (i, prop) in all.clone().filter_map(|i| Some((i, touching_prop(picture, i, figure)?))) {
        prop.into_iter().for_each(|i| is_scenery[i] = true);
        // A foot may cut a shadow in two.
        let band = patches[i].bounds().inflate(figure.width(), 2.0 * TOUCH);
        let is_more = |other: &Patch| {
            other.colour == patches[i].colour
                && other.bounds().width() > 2.0 * other.bounds().height()
                && band.contains_rect(other.bounds())
        };
        is_scenery
            .iter_mut()
            .zip(patches)
            .filter(|_| is_flat(patches[i].bounds(), figure))
            .for_each(|(own, other)| *own |= is_more(other));
    }

    let held = joints.into_iter().flatten().filter_map(|&p| picture.seen_at(raster::pixel_at(p)));
    let held = picture.mask_of(held.filter(|&patch| is_scenery[patch]));
    is_scenery.iter_mut().zip(patches).for_each(|(own, patch)| *own &= patch.area_in(&held) == 0.0);

    let painted = picture.mask_of(all.filter(|&i| !is_scenery[i]));
    let is_jointed = |part: &Vec<Pixel>| {
        joints.into_iter().flatten().any(|&p| part.contains(&raster::pixel_at(p)))
    };
    let islands = painted.grown(APART / 2.0).without_holes().parts();
    let mut main =
        Mask::from_iter(islands.iter().filter(|part| is_jointed(part)).flatten().copied());
    if main.is_empty() {
        main.extend(islands.first()?.iter().copied());
    }
    if joints.is_none()
        && islands.get(1).is_some_and(|next| next.len() as f64 > SECOND_FIGURE * main.area())
    {
        return None;
    }
    let mut apart = &painted - &main;
    // A ball may be near, but a round thing at the top is a head.
    let mut near = (&painted & &main).without_holes().parts();
    near = near.into_iter().skip(1).filter(|part| !is_jointed(part)).collect();
    let is_ball = |part: &&Vec<Pixel>| {
        let pixels = part.iter().copied();
        let radius = raster::depths(pixels.clone()).most();
        is_round(part.len() as f64, radius)
            && BALL.contains(&(radius / figure.height()))
            && raster::centroid(pixels).y > figure.y0 + AT_THE_FEET * figure.height()
    };
    if let [ball] = Vec::from_iter(near.iter().filter(is_ball))[..] {
        apart.extend(ball.iter().copied());
    }
    let props = picture.mask_of((0..patches.len()).filter(|&i| is_scenery[i])).grown(TOUCH);
    let is_of_a_prop = |part: &&Vec<Pixel>| {
        is_flat(raster::bounds(part.iter().copied()), figure)
            || (part.iter().any(|&pixel| props.has(pixel))
                && (part.len() as f64) < 0.01 * main.area())
    };
    apart.extend(near.iter().filter(is_of_a_prop).flatten().copied());
    for (own, patch) in is_scenery.iter_mut().zip(patches) {
        *own |= patch.share_in(&apart) > ON_A_PROP;
    }
    is_scenery.contains(&false).then_some(is_scenery)
}

/// Where one patch lies behind both the figure and some scenery, as the ink of both, this is the
/// scenery's share of it, and the patches that do.
pub fn outlined(picture: &Picture, is_scenery: &[bool]) -> (Mask, Vec<usize>) {
    let (patches, all) = (&picture.patches, 0..picture.patches.len());
    let (props, others): (Vec<usize>, _) = all.partition(|&i| is_scenery[i]);
    let mut around = Mask::default();
    let mut backings = Vec::new();
    for prop in
        props.iter().map(|&i| &patches[i]).filter(|prop| prop.bounds().width() > 8.0 * TOUCH)
    {
        let (mask, count) = (prop.mask(), backings.len());
        backings.extend(others.iter().filter(|&&i| {
            patches[i].area() > prop.area() && patches[i].area_in(&mask) > ON_A_PROP * prop.area()
        }));
        // The outline of a shadow trails off far beyond its fill.
        let bounds = prop.bounds();
        let reach =
            bounds.inflate((bounds.width() - bounds.height()).max(2.0 * TOUCH), 2.0 * TOUCH);
        backings[count..].iter().for_each(|&i: &usize| {
            around = &around | &patches[i].mask().such_that(|p| reach.contains(p))
        });
    }
    let figure = picture.mask_of(others.into_iter().filter(|i| !backings.contains(i)));
    (if backings.is_empty() { around } else { &around.grown(1.5) - &figure.grown(TOUCH) }, backings)
}
