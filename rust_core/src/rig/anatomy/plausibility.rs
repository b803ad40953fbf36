//! Whether limbs that were found are a creature's. A leaf, a harp and a bicycle have ends that
//! stick out too, and would be rigged worse for being given roles.

use kurbo::Circle;

use super::body::Body;
use super::face::{self, Spot};
use super::found::Found;
use super::physique::{Chain, disc};
use crate::geometry::polyline;
use crate::rig::limbs::Role;

/// The limbs, at this many times their radius and this many pixels more, and the thick of the
/// trunk account for this share of the solid. The rest is hair, clothes and what is carried.
const ACCOUNTED: (f64, f64, f64) = (1.8, 3.0, 0.88);

/// The holes of a creature, between its limbs, take at most this share of what it encloses.
const HOLES: f64 = 0.13;

/// A figure with two eyes and two legs may have this many times as much of either.
const FACE_LEEWAY: f64 = 2.5;

/// Without an eye, the legs must be this many radii long, and this share of the height.
const SLENDER: (f64, f64) = (3.0, 0.18);

/// Two legs differ by at most this factor in length.
const UNEVEN: f64 = 2.0;

/// A creature stands on a leg: one reaches into this lowest share of it, and comes from above.
const STANDING: f64 = 0.25;

/// A long arm that reaches into this lowest share of a figure is a foreleg.
const FORELEG: f64 = 0.15;

/// A figure that mirrors itself in this share of its pixels is not seen from the side.
pub const SYMMETRIC: f64 = 0.9;

fn accounted_for(body: &Body, found: &Found) -> f64 {
    let wide = |radius: f64| ACCOUNTED.0 * radius + ACCOUNTED.1;
    let mut known = body.thick(found.core).grown(0.35 * found.core.radius);
    for limb in &found.limbs {
        let (end, way) = (limb.end(), vec![found.core, limb.root()]);
        let thickest = limb.joints.iter().map(|joint| joint.radius).fold(0.0, f64::max);
        known = &(&known | &limb.around(wide(thickest)))
            | &disc(Circle::new(end.center, wide(1.4 * end.radius)));
        known = &known
            | &Chain { role: limb.role, joints: way }
                .around(wide(limb.root().radius).max(0.8 * found.core.radius));
    }
    (&body.solid & &known).area() / body.solid.area()
}

/// Whether legs that are far apart are only the corners of something that is flat on the ground.
fn has_a_base<'a>(body: &Body, legs: impl Iterator<Item = &'a Chain>) -> bool {
    let (bounds, feet) = (
        body.solid.bounds(),
        polyline::bounds(legs.map(|leg| leg.end().center)).unwrap_or_default(),
    );
    let is_covered = |x: usize| body.solid.holds((x as f64, bounds.y1 - 2.5).into());
    feet.width() > 0.3 * bounds.height() && (feet.x0 as usize..feet.x1 as usize).all(is_covered)
}

pub fn holds(body: &Body, spots: &[Spot], found: &Found) -> bool {
    let (bounds, of) =
        (body.solid.bounds(), |role| found.limbs.iter().filter(move |limb| limb.role == role));
    let lengths = of(Role::Leg).map(Chain::length);
    let stands = |leg: &Chain| {
        leg.end().center.y
            > (bounds.y1 - STANDING * bounds.height()).max(leg.root().center.y + 0.4 * leg.length())
    };
    let holes = body.solid.holes().iter().map(Vec::len).sum::<usize>() as f64;
    let has_pairs = of(Role::Leg).count() > 1
        || (of(Role::Head).count() == 1
            && of(Role::Arm).count() > 0
            && body.picture.patches.len() > 8);
    let is_on_top = |head: &Chain| {
        (head.end().center.x - found.core.center.x).abs()
            < found.core.center.y - head.end().center.y
    };
    let eyes = of(Role::Head).next().map_or(1.0, |head| face::eyes_of(head, spots));
    let (has_eyes, has_a_face) = (eyes > 0.0, eyes > 1.0);
    let is_slender =
        |leg: &Chain| leg.length() > (SLENDER.0 * leg.radius()).max(SLENDER.1 * bounds.height());
    let leeway = if has_a_face && of(Role::Leg).count() > 1 { FACE_LEEWAY } else { 1.0 };
    let has_a_top =
        found.is_level || of(Role::Head).next().map_or(of(Role::Arm).count() == 2, is_on_top);
    let is_a_foreleg = |arm: &Chain| {
        arm.end().center.y > bounds.y1 - FORELEG * bounds.height()
            && arm.length() > 0.3 * bounds.height()
    };
    has_pairs
        && has_a_top
        && (found.is_level || has_eyes || of(Role::Leg).all(is_slender))
        && of(Role::Leg).any(stands)
        && !of(Role::Arm).any(is_a_foreleg)
        && !has_a_base(body, of(Role::Leg))
        && (found.is_level
            || lengths.clone().fold(0.0, f64::max) < UNEVEN * lengths.fold(f64::MAX, f64::min))
        && holes < leeway * HOLES * (holes + body.solid.area())
        && !(found.is_level && body.solid.symmetry(bounds.center().x) > SYMMETRIC)
        && 1.0 - accounted_for(body, found) < leeway * (1.0 - ACCOUNTED.2)
}
