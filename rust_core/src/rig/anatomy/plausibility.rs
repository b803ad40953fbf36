//! Whether limbs that were found are a creature's. A leaf, a harp and a bicycle have ends that
//! stick out too, and would be rigged worse for being given roles.

use kurbo::Circle;

use super::body::Body;
use super::found::Found;
use super::physique::{Chain, disc};
use crate::rig::limbs::Role;

/// The limbs, at this many times their radius and this many pixels more, and the thick of the
/// trunk account for this share of the solid. The rest is hair, clothes and what is carried.
const ACCOUNTED: (f64, f64, f64) = (1.8, 3.0, 0.88);

/// The holes of a creature, between its limbs, take at most this share of what it encloses.
const HOLES: f64 = 0.13;

/// Two legs differ by at most this factor in length.
const UNEVEN: f64 = 2.0;

/// A creature stands on a leg: one reaches into this lowest share of it, and comes from above.
const STANDING: f64 = 0.25;

/// A figure that mirrors itself in this share of its pixels is not seen from the side.
pub const SYMMETRIC: f64 = 0.9;

fn is_accounted_for(body: &Body, found: &Found) -> bool {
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
    (&body.solid & &known).area() > ACCOUNTED.2 * body.solid.area()
}

pub fn holds(body: &Body, found: &Found) -> bool {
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
    let has_a_top = found.is_level || of(Role::Head).any(is_on_top) || of(Role::Arm).count() == 2;
    has_pairs
        && has_a_top
        && of(Role::Leg).any(stands)
        && (found.is_level
            || lengths.clone().fold(0.0, f64::max) < UNEVEN * lengths.fold(f64::MAX, f64::min))
        && holes < HOLES * (holes + body.solid.area())
        && !(found.is_level && body.solid.symmetry(bounds.center().x) > SYMMETRIC)
        && is_accounted_for(body, found)
}
