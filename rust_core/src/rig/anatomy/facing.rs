//! The way that an upright figure faces, and which limbs are its left ones.

use kurbo::{Circle, Point, Vec2};

use super::body::Body;
use super::face::Spot;
use super::physique::{Chain, is_in};
use crate::geometry::rank;
use crate::geometry::raster;
use crate::rig::limbs::{Facing, Role, Side};

/// What the eyes, each of two measures of a foot, and a knee count for at most.
const WEIGHTS: (f64, f64, f64) = (1.2, 0.3, 0.25);

/// A figure is seen from the side if all that adds up to the first, or if it strides, the second.
const SIDEWAYS: (f64, f64) = (0.6, 0.25);

/// It strides if its feet are out of line with each other or its hips by this share of a leg.
const STRIDE: f64 = 0.08;

/// How far to the right a leg says that its figure faces: its foot points, and its knee bends, forwards.
fn lean_of_leg(body: &Body, leg: &Chain, limbs: &[Chain]) -> f64 {
    let (end, knee, length) = (leg.end(), leg.joints[leg.joints.len() - 2].center, leg.length());
    let unit = |v: Vec2| v / v.length().max(1.0);
    let (along, thigh) = (unit(end.center - knee), unit(knee - leg.root().center));
    let is_own = |p: Point| limbs.iter().all(|other| other.distance(p) >= leg.distance(p));
    let lower = body
        .solid
        .such_that(|p| p.distance(end.center) < 0.5 * length && is_own(p))
        .part_at(end.center);
    // What is between two shares of the leg above its end joint.
    let between = |from: f64, to: f64| {
        lower.such_that(|p| (from..to).contains(&((end.center - p).dot(along) / length)))
    };
    let [calf, ankle, foot] =
        [(0.33, 0.45), (0.14, 0.24), (-1.0, 0.05)].map(|(from, to)| between(from, to));
    let [calf, ankle, middle] = [&calf, &ankle, &foot].map(|own| raster::centroid(own.pixels()));
    // A foot on the ground is level, however its shin leans.
    let shin = unit(ankle - calf);
    let shin = if shin.y > 0.85 { unit(shin + Vec2::new(0.0, 1.0)) } else { shin };
    let bulk = (middle - ankle).cross(shin) / (0.6 * end.radius);
    let aside = foot.pixels().map(|pixel| (raster::centre(pixel) - end.center).cross(along));
    let toes = (aside.clone().fold(0.0, f64::max) + aside.fold(0.0, f64::min)) / (1.5 * end.radius);
    WEIGHTS.1 * (bulk.clamp(-1.0, 1.0) + toes.clamp(-1.0, 1.0))
        + WEIGHTS.2 * (2.0 * thigh.cross(along)).clamp(-1.0, 1.0)
}

pub fn of_upright(body: &Body, spots: &[Spot], limbs: &[Chain]) -> Facing {
    let legs = Vec::from_iter(limbs.iter().filter(|limb| limb.role == Role::Leg));
    let mut lean: f64 = legs.iter().map(|leg| lean_of_leg(body, leg, limbs)).sum();
    for head in limbs.iter().filter(|limb| limb.role == Role::Head).map(Chain::end) {
        let eyes = spots
            .iter()
            .filter(|spot| is_in(Circle::new(head.center, 1.2 * head.radius), spot.centre));
        let aside = Vec::from_iter(eyes.map(|spot| (spot.centre.x - head.center.x) / head.radius));
        lean += WEIGHTS.0 * aside.iter().sum::<f64>() / aside.len().max(1) as f64;
    }
    let strides = matches!(legs[..], [a, b] if {
        let ahead = a.root().center.midpoint(b.root().center).x - a.end().center.midpoint(b.end().center).x;
        ahead.abs().max((a.end().center.y - b.end().center.y).abs()) > STRIDE * a.length()
    });
    match lean.abs() > if strides { SIDEWAYS.1 } else { SIDEWAYS.0 } {
        false => Facing::Front,
        true if lean > 0.0 => Facing::Right,
        true => Facing::Left,
    }
}

/// Of two limbs of a kind, the one on the right of the page is a facing figure's left. In a side
/// view, the one that is drawn on top is on the side that we see.
pub fn side(
    body: &Body,
    limbs: &[Chain],
    index: usize,
    facing: Facing,
    [pelvis, chest]: [Circle; 2],
) -> Option<Side> {
    let limb = &limbs[index];
    let hangs_on_chest = |one: &Chain| {
        one.root().center.distance(chest.center) < one.root().center.distance(pelvis.center)
    };
    let mut twins = (0..limbs.len()).filter(|&i| {
        i != index
            && limbs[i].role == limb.role
            && (limb.role != Role::Leg || hangs_on_chest(&limbs[i]) == hangs_on_chest(limb))
    });
    let height = |one: &Chain| {
        let stations = one.stations();
        let seen = stations[stations.len() / 4..=stations.len() / 2]
            .iter()
            .filter_map(|&p| body.picture.seen_at(raster::pixel_at(p)));
        (seen.max(), rank(-facing.sign() * one.root().center.x))
    };
    let is_left = match (limb.role, facing, twins.next()) {
        (Role::Head | Role::Tail, ..) => return None,
        (_, Facing::Front, Some(twin)) => limb.joints[1].center.x > limbs[twin].joints[1].center.x,
        (_, Facing::Front, None) => limb.joints[1].center.x > chest.center.x,
        (_, _, twin) => {
            twin.is_none_or(|twin| height(limb) > height(&limbs[twin])) == (facing == Facing::Left)
        }
    };
    Some(if is_left { Side::Left } else { Side::Right })
}
