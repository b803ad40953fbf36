//! From the limbs that were found, and those that the user has given, to a whole physique.

use kurbo::{Circle, Point, Vec2};

use super::body::Body;
use super::found::{Clues, Found};
use super::hints::{self, Hints};
use super::physique::{self, Chain, Physique};
use super::picture::{Patch, Picture};
use super::{face, facing, head, level, plausibility, strands, upright};
use crate::Result;
use crate::geometry::raster;
use crate::rig::limbs::{Facing, Role};

/// An upright figure has its pelvis and its chest at these shares of the way from hips to neck.
const UPRIGHT_SPINE: (f64, f64) = (0.14, 0.7);

/// A level one has them this share of the backbone from its middle, and at least this of its radius.
const LEVEL_SPINE: (f64, f64) = (0.4, 0.3);

/// A patch with this share of the solid's thickness is the trunk's own, and gives its radius.
const TRUNK_PATCH: f64 = 0.55;

/// A figure that is this many times as high as it is wide is first taken to be upright.
const TALL: f64 = 1.2;

/// The pelvis and the chest.
fn spine(body: &Body, found: &Found, limbs: &[Chain]) -> [Circle; 2] {
    let core = found.core;
    let mean_root = |role| {
        let roots = Vec::from_iter(
            limbs.iter().filter(|limb| limb.role == role).map(|limb| limb.root().center.to_vec2()),
        );
        (!roots.is_empty())
            .then(|| (roots.iter().copied().sum::<Vec2>() / roots.len() as f64).to_point())
    };
    let ends = if found.is_level {
        let bounds = level::backbone(body, core).bounds();
        let forwards = mean_root(Role::Head).map_or(1.0, |neck| (neck.x - core.center.x).signum());
        let reach = (LEVEL_SPINE.0 * bounds.width()).max(LEVEL_SPINE.1 * core.radius);
        [-forwards, forwards].map(|way| Point::new(bounds.center().x + way * reach, core.center.y))
    } else {
        let down = Vec2::new(0.0, 0.8 * core.radius);
        let neck = mean_root(Role::Head).unwrap_or(core.center - down);
        let hips = mean_root(Role::Leg).unwrap_or(core.center + down);
        // Legs that are stuck on a round body have their hips on its outline.
        let mut upwards =
            (0..=12).map(|step| hips.lerp(neck, UPRIGHT_SPINE.0 + 0.02 * f64::from(step)));
        let pelvis = upwards.find(|&p| body.depths.at(p) >= 0.5 * core.radius);
        [pelvis.unwrap_or(hips.lerp(neck, UPRIGHT_SPINE.0)), hips.lerp(neck, UPRIGHT_SPINE.1)]
    };
    ends.map(|p| {
        // Arms that lie against the trunk make the solid thicker than the trunk is.
        let under = body.opaque().filter(|one| one.1.holds(p)).map(|one| one.1.thickness);
        let (depth, thickest) =
            (body.depths.get(raster::pixel_at(p)).max(2.0), under.fold(0.0, f64::max));
        Circle::new(p, if thickest > TRUNK_PATCH * depth { depth.min(thickest) } else { depth })
    })
}

/// The creature that a picture shows, unless it shows none and the user has not said otherwise.
pub fn describe(picture: &Picture, hints: &Hints) -> Result<Option<Physique>> {
    let joints = Vec::from_iter(hints.joints().map(|p| picture.to_pixels * p));
    let Some(body) = &Body::new(picture, hints.are_any().then_some(&joints)) else {
        return Ok(None);
    };
    let (given, spots) = (hints.on(body)?, &face::spots(body));
    let is_guided = !given.limbs.is_empty() || !given.cuts.is_empty();

    let drawn = given.limbs.iter().find(|limb| limb.role == Role::Head);
    let clues = Clues { body, spots, links: &strands::links(body), looks_inside: hints.auto_parts };
    let will_do =
        |found: &Found| found.is_creature && (is_guided || plausibility::holds(body, spots, found));
    let plain = || {
        let core = body.deepest(&body.solid).filter(|_| is_guided)?;
        Some(Found { limbs: Vec::new(), is_level: false, is_creature: false, core })
    };
    let as_level = || level::limbs(&clues, drawn).filter(will_do);
    let as_upright = || {
        let heads = drawn.map_or_else(|| head::on_top(body, spots), |head| vec![head.clone()]);
        let mut heads = heads.into_iter().map(Some).chain(drawn.is_none().then_some(None));
        heads.find_map(|head| upright::limbs(&clues, head).filter(will_do))
    };
    let found = match body.solid.bounds().height() > TALL * body.solid.bounds().width() {
        true => as_upright().or_else(as_level),
        false => as_level().or_else(as_upright),
    };
    let Some(found) = found.or_else(plain) else { return Ok(None) };

    let mut limbs = given.limbs.clone();
    for (_, held) in &given.cuts {
        let is_head =
            found.limbs.iter().any(|limb| limb.role == Role::Head && held.holds(limb.end().center));
        if !is_head && !limbs.iter().any(|limb| limb.share_in(held) > 0.5) {
            limbs.extend(hints::within_a_loop(body, held, &found));
        }
    }
    let stated = limbs.len();
    for limb in &found.limbs {
        let count = limbs.iter().filter(|other| other.role == limb.role).count();
        if count < level::most(limb.role, found.is_level)
            && !limbs[..stated].iter().any(|other| other.is_same_as(limb))
        {
            limbs.push(limb.clone());
        }
    }

    let trunk = spine(body, &found, &limbs);
    let facing = hints.facing.unwrap_or_else(|| match found.is_level {
        true if trunk[1].center.x > trunk[0].center.x => Facing::Right,
        true => Facing::Left,
        false => facing::of_upright(body, spots, &limbs),
    });
    let to_rig = picture.to_pixels.inverse();
    let described = |i: usize| {
        (
            limbs[i].mapped(to_rig),
            facing::side(body, &limbs, i, facing, trunk),
            i < given.limbs.len(),
        )
    };
    let mut limbs = Vec::from_iter((0..limbs.len()).map(described));
    limbs.sort_by_key(|one| one.0.role);
    let [pelvis, chest] = trunk.map(|circle| physique::mapped(circle, to_rig));
    let is_flat = |patch: &Patch| {
        patch.node == picture.patches[0].node && patch.is_filled && patch.line.is_none()
    };
    let is_silhouette = !is_guided && picture.patches.iter().all(is_flat) && !body.is_line_art;
    let cuts = given.cuts.into_iter().map(|cut| cut.0).collect();
    Ok(Some(Physique { pelvis, chest, facing, limbs, cuts, is_silhouette }))
}
