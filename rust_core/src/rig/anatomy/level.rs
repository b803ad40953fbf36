//! The limbs of a figure whose trunk lies level, such as a horse or a hen.
//!
//! Lengths are in radii of the core, which is the largest disc in the middle of the trunk.

use kurbo::{Circle, Point};

use super::body::Body;
use super::found::{Clues, Found, Limbs};
use super::physique::{Chain, disc, is_in};
use super::strands::{self, Strand};
use super::torso::STUCK_ON;
use super::trace::{Ridges, Trace};
use super::{claims, face, snout};
use crate::geometry::raster::{self, Mask};
use crate::geometry::{least_by, rank};
use crate::rig::limbs::Role;

/// The thick of a level figure is at least the first times as wide as it is high. With the second,
/// two legs and a tail are enough to tell an animal, even if it has no eye.
const LEVEL: (f64, f64) = (0.85, 1.25);

/// The backbone is where the solid is this deep, and within this of the core's height.
const BACKBONE: (f64, f64) = (0.72, 0.2);

/// The barrel is this thick around the backbone.
const BARREL: f64 = 0.9;

/// A limb sticks out this far, and is clear of any other for this share of its length.
const STICKS_OUT: f64 = 0.4;

/// A head is at least this far ahead of the core.
const AHEAD: f64 = 0.4;

/// A tail begins within this of the barrel's rear end.
const RUMP: f64 = 0.7;

/// A leg has its root this many of its own radii within the trunk.
const HAUNCH: f64 = 1.1;

/// A leg that the silhouette hides reaches this far below the core, and is this thick.
const HIDDEN_LEG: (f64, f64) = (1.5, 0.17);

/// A leg may be as short as this many of its own radii, if it ends within this of the ground.
const STUMP: (f64, f64) = (1.0, 0.15);

/// What parts from a leg within this many of its own radii of the ground is a toe.
const TOE: f64 = 2.5;

/// A tail that dangles begins this far behind the next leg, and has less than this of its radius.
const LOW_TAIL: (f64, f64) = (0.55, 0.5);

/// The middle of a level trunk, without the neck.
pub fn backbone(body: &Body, core: Circle) -> Mask {
    let deep = body.depths.passing(|depth| depth > BACKBONE.0 * core.radius);
    deep.such_that(|p| (p.y - core.center.y).abs() < BACKBONE.1 * core.radius).part_at(core.center)
}

/// A creature has so many limbs of a role at most.
pub fn most(role: Role, is_level: bool) -> usize {
    match role {
        Role::Leg if is_level => 4,
        Role::Head | Role::Tail => 1,
        _ => 2,
    }
}

fn role_of(own: &Trace, core: Circle, head: &Chain, barrel: &Mask) -> Option<Role> {
    let (root, tip) = (own.root().center, (own.tip() - core.center) / core.radius);
    let (forwards, bounds) = ((head.end().center.x - core.center.x).signum(), barrel.bounds());
    let rump = bounds.center().x - forwards * (0.5 * bounds.width() - RUMP * core.radius);
    if root.y > core.center.y + BACKBONE.1 * core.radius && tip.y > 1.0 {
        Some(Role::Leg)
    } else if forwards * (root.x - rump) < 0.0 {
        Some(Role::Tail)
    } else {
        let is_behind_the_neck = forwards * (head.root().center.x - root.x) > 0.3 * core.radius;
        (tip.y < -1.0 && own.length() > core.radius && is_behind_the_neck).then_some(Role::Wing)
    }
}

/// A tail that hangs low is at first taken for the hindmost of three or more legs.
fn name_a_low_tail(limbs: &mut [Chain], core: Circle, head: &Chain) {
    let forwards = (head.end().center.x - core.center.x).signum();
    let mut legs = Vec::from_iter(limbs.iter_mut().filter(|limb| limb.role == Role::Leg));
    legs.sort_by_key(|leg| rank(forwards * leg.end().center.x));
    let [last, next, _, ..] = &mut legs[..] else { return };
    let (way, behind) = (
        last.end().center - last.root().center,
        forwards * (next.root().center.x - last.root().center.x),
    );
    let trails = -forwards * way.x > way.y && last.length() > 1.5 * next.length();
    let dangles = behind > LOW_TAIL.0 * core.radius && last.radius() < LOW_TAIL.1 * next.radius();
    if trails || dangles {
        last.role = Role::Tail;
    }
}

/// The limbs, unless the thick of the figure is upright. The user may have `drawn` its head.
pub fn limbs(clues: &Clues, drawn: Option<&Chain>) -> Option<Found> {
    let body = clues.body;
    let bounds = body.thick(body.deepest(&body.solid)?).bounds();
    if bounds.width() < LEVEL.0 * bounds.height() {
        return None;
    }
    let core = body.deepest(
        &body.solid.such_that(|p| (p.x - bounds.center().x).abs() < 0.12 * bounds.width()),
    )?;
    let mut traces = Ridges::new(&body.solid, raster::pixel_at(core.center)).traces();
    let backbone = backbone(body, core);
    let barrel = &backbone.grown(BARREL * core.radius) & &body.solid;
    let head = drawn.cloned().or_else(|| snout::find(body, clues.spots, core, &barrel))?;
    if (head.end().center.x - core.center.x).abs() < AHEAD * core.radius {
        return None;
    }
    let trunk = &body.thick(core) & &barrel.grown(0.5 * core.radius);
    traces.retain(|trace| {
        !trace.0.iter().any(|disc| {
            head.distance(disc.center) < 0.5 * head.end().radius && !barrel.holds(disc.center)
        })
    });
    let mut protrusions =
        Vec::from_iter(traces.iter().map(|trace| trace.until(|disc| trunk.holds(disc.center))));
    protrusions.sort_by(|a, b| b.length().total_cmp(&a.length()));

    let (mut taken, _) = strands::covering(clues.links, &disc(core), core.radius);
    taken.extend(claims::of_head(body, &head, &taken));
    let (back, near) = (backbone.bounds(), trunk.grown(0.3 * core.radius));
    let above =
        |p: Point| Point::new(p.x.clamp(back.x0, back.x1), core.center.y - 0.5 * core.radius);
    // A leg goes up into the trunk, and not along its belly.
    let is_rooted = |Strand { trace, .. }: &Strand| {
        near.holds(trace.root().center)
            && (trace.tip().y < core.center.y + core.radius || trace.heading(0.7, 1.0).y < -0.4)
    };
    let mut strands = clues.strands(&taken, above);
    strands.retain(is_rooted);
    strands.sort_by(|a, b| b.trace.length().total_cmp(&a.trace.length()));

    // What the trunk hides of a far leg is drawn as long as the artist likes.
    let from_its_root = |Strand { trace, .. }: &Strand, role: Role| match role {
        Role::Leg => trace.first(
            trace.until(|disc| trunk.holds(disc.center)).length() + HAUNCH * trace.radius(0.5, 0.9),
        ),
        _ => trace.clone(),
    };
    let (mut limbs, mut kept) =
        (Limbs { chains: vec![head.clone()], used: Vec::new() }, Vec::new());
    let ground = body.solid.bounds().y1 - STUMP.1 * core.radius;
    for mut own in protrusions {
        // Legs that part below the trunk share a thigh in the silhouette.
        let forks =
            kept.iter().filter(|longer| own.branches_from(longer)).map(|longer| own.fork(longer));
        let branch =
            least_by(forks.map(|fork| own.until(|disc| is_in(fork, disc.center))), Trace::length);
        let is_toe = branch
            .as_ref()
            .is_some_and(|branch| branch.root().center.y > ground - TOE * branch.radius(0.2, 0.8));
        let alone = branch.unwrap_or_else(|| own.clone());
        let is_stump = own.tip().y > ground
            && alone.length() > Trace::SHORTEST.max(STUMP.0 * alone.radius(0.2, 0.8));
        let sticks_out = (alone.is_limb_like() || is_stump)
            && !is_toe
            && alone.length() > STICKS_OUT * own.length()
            && own.length() > STICKS_OUT * core.radius;
        let role = role_of(&own, core, &head, &barrel)
            .filter(|&role| sticks_out && limbs.count(role) < most(role, true));
        let Some(role) = role else { continue };
        kept.push(own.clone());
        let strand = limbs.strand_of(&alone, strands.iter());
        own.go_in(if role == Role::Leg { HAUNCH } else { STUCK_ON });
        limbs.add(role, &strand.map_or(own, |strand| from_its_root(strand, role)), strand);
    }
    for strand @ Strand { trace, .. } in &strands {
        let is_leg = trace.tip().y > core.center.y + HIDDEN_LEG.0 * core.radius
            && trace.radius(0.2, 1.0) > HIDDEN_LEG.1 * core.radius
            && trace.heading(0.0, 1.0).y < -0.6
            && trace.is_slender();
        let has_its_foot = |limb: &Chain| {
            limb.end().center.distance(trace.at(0.1).center)
                < 1.2 * limb.end().radius + 0.05 * limb.length()
        };
        let is_new = !strand.has_any_of(&limbs.used) && !limbs.chains.iter().any(has_its_foot);
        if is_leg && is_new && limbs.count(Role::Leg) < most(Role::Leg, true) {
            limbs.add(Role::Leg, &from_its_root(strand, Role::Leg), Some(strand));
        }
    }
    if limbs.count(Role::Tail) == 0 {
        name_a_low_tail(&mut limbs.chains, core, &head);
    }
    let has_eyes = drawn.is_some() || face::eyes_in(head.end(), clues.spots) > 0.0;
    let is_long = bounds.width() > LEVEL.1 * bounds.height();
    let is_creature = match limbs.count(Role::Leg) {
        0 | 1 => false,
        2 => {
            bounds.width() > bounds.height()
                && (has_eyes || (is_long && limbs.count(Role::Tail) > 0))
        }
        _ => true,
    };
    Some(Found { limbs: limbs.chains, is_level: true, is_creature, core })
}
