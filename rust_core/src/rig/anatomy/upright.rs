//! The limbs of a figure that stands upright. The legs tell where its trunk ends, so they come first.

use kurbo::{Affine, Circle, Line, Point, Vec2};

use super::body::Body;
use super::found::{Clues, Found, Limbs};
use super::physique::{Chain, disc, is_in};
use super::strands::{self, Strand};
use super::torso::{STUCK_ON, Torso};
use super::trace::{Ridges, Trace};
use super::{arms, claims, face, plausibility};
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask};
use crate::rig::limbs::Role;

/// The levels of the chest and the waist. Legs, and the loop of an arm, end below the waist.
const CHEST: f64 = 0.22;
const WAIST: f64 = 0.45;

/// The core of the trunk is above this level.
const HIPS: f64 = 0.55;

/// The pelvis reaches below this level, and has this share of the core's radius. Toes have less.
const PELVIS: (f64, f64) = (0.33, 0.3);

/// A leg is clear of the other for this share of the way from the neck, and for this share of the
/// pelvis's radius, which counts as this many pixels at most.
const PARTED: (f64, f64, f64) = (0.05, 0.6, 20.0);

/// It is clear for at least this share as far as the other. A bag in a hand is not.
const EVEN: f64 = 0.4;

/// Being low counts this much more in a foot than being far from the neck.
const LOWNESS: f64 = 1.5;

/// An arm or a leg with less than this share of the core's radius ends where the solid gets thick.
/// A thicker one would end too soon, so it ends at the spine's discs.
const THIN_ARM: f64 = 0.5;
const THIN_LEG: f64 = 0.22;

/// The root of a leg's strand is between these levels.
const HIP_LEVELS: std::ops::Range<f64> = 0.28..0.8;

/// A strand is the whole leg if it has this share of the length that the silhouette suggests.
const WHOLE_LEG: f64 = 0.82;

/// A leg is a stump if its hip is below this level, and it is at most this many radii long. What
/// the trunk hides of a stump is drawn as long as the artist likes.
const STUMP: (f64, f64) = (0.6, 5.0);

/// A post is a leg that is at most this many radii long, and stands on a flat sole.
const POST: f64 = 3.0;

/// A flat sole reaches this many of its leg's radii to both sides, and the ankle is this many above.
const SOLE: f64 = 0.7;
const ANKLE: f64 = 0.5;

/// The solid with each loop beside the trunk cut at its lowest, where a hand rests on a hip.
fn unlooped(body: &Body, core: Circle, rows: std::ops::Range<f64>) -> Mask {
    let (mut solid, filled) = (body.solid.clone(), body.solid.without_holes());
    for hole in body.solid.holes() {
        let middle = raster::centroid(hole.iter().copied());
        let (aside, lowest) = (
            middle.x - core.center.x,
            hole.iter().max().map_or(middle, |&pixel| raster::centre(pixel)),
        );
        let way_out = |slope: f64| {
            let step = Vec2::new(aside.signum(), slope).normalize();
            let ray = (0..raster::SIDE).map(|i| raster::pixel_at(lowest + step * i as f64));
            Vec::from_iter(ray.take_while(|&pixel| filled.has(pixel)))
        };
        let cut =
            least_by([1.0, 2.0, 4.0].map(way_out), |way| way.len() as f64).unwrap_or_default();
        if aside.abs() > 0.5 * core.radius
            && rows.contains(&middle.y)
            && (cut.len() as f64) < 1.5 * core.radius
        {
            solid = &solid - &Mask::from_iter(cut).grown(1.0);
        }
    }
    solid
}

/// Takes the legs out of the traces from the tips to the neck: the longest and lowest, and one that
/// parts from it well above the foot. `level` gives the y of a level.
fn take_legs(
    tips: &mut Vec<Trace>,
    core: Circle,
    level: impl Fn(f64) -> f64,
) -> Option<Vec<Trace>> {
    let fitness = |trace: &Trace| trace.length() + LOWNESS * trace.tip().y;
    let first = tips.swap_remove(least_by(0..tips.len(), |&i| -fitness(&tips[i]))?);
    let as_a_leg = |(i, trace): (usize, &Trace)| {
        let fork = trace.fork(&first);
        let clear = |trace: &Trace| trace.until(|disc| is_in(fork, disc.center)).length();
        let parted = clear(trace).min(clear(&first));
        let is_leg = parted > (PARTED.0 * first.length()).max(PARTED.1 * fork.radius.min(PARTED.2))
            && parted > EVEN * clear(trace).max(clear(&first))
            && trace.tip().y > level(WAIST)
            && fork.center.y + fork.radius > level(PELVIS.0)
            && fork.radius > PELVIS.1 * core.radius;
        is_leg.then(|| (i, fitness(trace) + parted))
    };
    let second = least_by(tips.iter().enumerate().filter_map(as_a_leg), |one| -one.1);
    Some(std::iter::once(first).chain(second.map(|one| tips.swap_remove(one.0))).collect())
}

/// A leg as far as there is background between it and the `other`.
fn up_to_the_crotch(body: &Body, own: &Trace, other: &Trace) -> Trace {
    let is_apart = |disc: &Circle| {
        let beside = least_by(&other.0, |one| one.center.distance_squared(disc.center));
        let beside = beside.map_or(disc.center, |one| one.center);
        (0..32).any(|i| !body.solid.holds(disc.center.lerp(beside, f64::from(i) / 32.0)))
    };
    let joined = own.0.iter().skip_while(|disc| !is_apart(disc)).find(|disc| !is_apart(disc));
    own.until(|disc| Some(&disc) == joined)
}

/// The trace straight up a leg, if that is a post. A post is about as wide as it is long, so its
/// own trace runs from the toe to the opposite corner.
fn as_a_post(body: &Body, strand: &Strand) -> Option<Trace> {
    let (depths, ground) = (strand.mask.depths(), strand.mask.bounds().y1);
    let radius = depths.most();
    let middle = raster::centroid(depths.passing(|depth| depth > radius - 1.0).pixels());
    let sole = strand.mask.such_that(|p| p.y > ground - ANKLE * radius / 2.0).bounds();
    if sole.x0 > middle.x - SOLE * radius || sole.x1 < middle.x + SOLE * radius {
        return None;
    }
    let seen = strand.patches.iter().flat_map(|&patch| body.picture.seen_of(patch));
    let hip = Point::new(middle.x, raster::bounds(seen).y0 - STUCK_ON * radius);
    let mut trace = Trace(vec![Circle::new((middle.x, ground - ANKLE * radius), radius)]);
    trace.go_on(hip, radius);
    (Trace::SHORTEST..POST * radius).contains(&trace.length()).then_some(trace)
}

/// Adds the legs, given what sticks out of the silhouette for each.
fn add_legs(limbs: &mut Limbs, torso: &Torso, protrusions: Vec<Trace>, strands: &[Strand]) {
    let (neck, width) = (torso.spine.p0, torso.pelvis.radius.max(torso.half_width));
    let hangs_from_hips = |strand: &&Strand| {
        let (root, trace) = (strand.trace.root(), &strand.trace);
        // Trousers lead from one foot to the other.
        HIP_LEVELS.contains(&torso.level(root.center))
            && root.center.distance(neck) + 0.3 * trace.length() < trace.tip().distance(neck)
            && torso.beside(root.center).abs() < 1.3 * width + root.radius
    };
    let strands = strands.iter().filter(hangs_from_hips);
    // Legs that touch are one in the silhouette.
    let stands =
        |strand: &&Strand| torso.level(strand.trace.tip()) > 0.9 && strand.trace.is_slender();
    let longest = |used: &[usize]| {
        least_by(strands.clone().filter(stands).filter(|one| !one.has_any_of(used)), |one| {
            -one.trace.length()
        })
    };
    let both = longest(&[])
        .filter(|_| protrusions.len() < 2)
        .and_then(|one| Some([one, longest(&one.patches)?]));
    if let Some(both) = both {
        return both
            .into_iter()
            .for_each(|strand| limbs.add(Role::Leg, &strand.trace, Some(strand)));
    }
    for mut own in protrusions.into_iter().filter(|own| own.length() > Trace::SHORTEST) {
        let strand = limbs.strand_of(&own, strands.clone());
        if let Some(post) = strand.and_then(|strand| as_a_post(torso.body, strand)) {
            limbs.add(Role::Leg, &post, strand);
            continue;
        }
        torso.complete_leg(&mut own);
        let is_stump =
            torso.level(own.root().center) > STUMP.0 && own.length() < STUMP.1 * own.root().radius;
        match strand {
            Some(strand) if is_stump => {
                limbs.add(Role::Leg, &strand.trace.first(1.1 * own.length()), Some(strand))
            }
            Some(strand) if strand.trace.length() > WHOLE_LEG * own.length() => {
                limbs.add(Role::Leg, &strand.trace, Some(strand))
            }
            _ => limbs.add(Role::Leg, &own, None),
        }
    }
}

/// In a figure that mirrors itself below the neck at `top`, the legs do too. Where they were found
/// otherwise, the shorter is the better, since the other has strayed.
fn mirror_legs(body: &Body, top: f64, mut legs: [&mut Chain; 2]) {
    let below = body.solid.such_that(|p| p.y > top);
    let axis = below.bounds().center().x;
    let is_astray = |leg: &Chain| (leg.root().center.x - axis) * (leg.end().center.x - axis) < 0.0;
    legs.sort_by(|a, b| is_astray(a).cmp(&is_astray(b)).then(a.length().total_cmp(&b.length())));
    let mirrored = legs[0].mapped(Affine::reflect((axis, 0.0), (0.0, 1.0)));
    if legs.iter().all(|leg| leg.role == Role::Leg)
        && below.symmetry(axis) > plausibility::SYMMETRIC
        && mirrored.is_same_as(legs[1])
    {
        *legs[1] = mirrored;
    }
}

/// The limbs that go with a `head`, or with none.
pub fn limbs(clues: &Clues, head: Option<Chain>) -> Option<Found> {
    let (body, bounds) = (clues.body, clues.body.solid.bounds());
    let top = head.as_ref().map_or(bounds.y0, |head| head.root().center.y);
    let level = |share: f64| top + share * (bounds.y1 - top);
    let core = body.deepest(
        &body.solid.such_that(|p| p.y > top + 0.6 * body.depths.at(p) && p.y < level(HIPS)),
    )?;
    let neck = head
        .as_ref()
        .map_or(core.center - Vec2::new(0.0, 0.8 * core.radius), |head| head.root().center);

    let solid = unlooped(body, core, top..level(0.5));
    let mut tips = Ridges::new(&solid, solid.nearest(neck)?).traces();
    if let Some(head) = &head {
        let skull = Circle::new(head.end().center, 0.6 * head.end().radius);
        tips.retain(|trace| !trace.0.iter().any(|disc| is_in(skull, disc.center)));
    }
    let mut legs = take_legs(&mut tips, core, level)?;
    let mut pelvis = match &legs[..] {
        [first, second] => second.fork(first),
        _ => legs[0].until(|disc| disc.center.y < level(0.5)).root(),
    };
    let mut spine = legs[0].reversed().until(|disc| disc.center.distance(pelvis.center) < 2.0);
    let mut width = None;
    if let ([a, b], true) = (
        &legs[..],
        pelvis.center.y < level(PELVIS.0) && pelvis.radius > PELVIS.1 * (bounds.y1 - top),
    ) {
        // Where arms lie against the hips, the ridges from the feet keep apart far above the crotch.
        legs = vec![up_to_the_crotch(body, a, b), up_to_the_crotch(body, b, a)];
        let crotch = legs[0].root().center.y.max(legs[1].root().center.y);
        legs = legs.iter().map(|leg| leg.until(|disc| disc.center.y <= crotch)).collect();
        pelvis.center = legs[0].root().center.midpoint(legs[1].root().center);
        width = Some(core.radius);
        spine.go_on(pelvis.center.lerp(neck, 0.2), 0.5 * core.radius);
    }
    let [chest, waist] =
        [CHEST, WAIST].map(|share| spine.until(|disc| disc.center.y > level(share)).root());
    let (mut taken, thickness) = strands::covering(clues.links, &disc(chest), chest.radius);
    let trunk_paint = body.picture.mask_of(taken.iter().copied());
    let torso = Torso {
        body,
        has_head: head.is_some(),
        spine: Line::new(
            neck,
            waist.center
                + Vec2::new(
                    0.0,
                    f64::from(waist.center.y <= neck.y) * (neck.y + 1.0 - waist.center.y),
                ),
        ),
        pelvis,
        half_width: width.unwrap_or(spine.radius(0.4, 1.0)).min(thickness),
        height: bounds.y1 - top,
    };
    if let Some(head) = &head {
        taken.extend(claims::of_head(body, head, &taken));
        taken.extend(body.picture.seen_at(raster::pixel_at(neck)));
    }
    let strands = clues.strands(&taken, |_| neck);

    let thick = body.thick(core);
    let protrusion = |trace: &Trace, thin: f64| {
        let own = trace.until(|disc| spine.0.iter().any(|&one| is_in(one, disc.center)));
        let is_thin = own.radius(0.2, 0.7) < thin * core.radius;
        own.until(|disc| is_thin && thick.holds(disc.center))
    };
    let mut limbs = Limbs { chains: Vec::from_iter(head.clone()), used: Vec::new() };
    add_legs(
        &mut limbs,
        &torso,
        legs.iter().map(|leg| protrusion(leg, THIN_LEG)).collect(),
        &strands,
    );
    if let [.., a, b] = &mut limbs.chains[..] {
        mirror_legs(body, top, [a, b]);
    }
    let others = tips.iter().map(|tip| protrusion(tip, THIN_ARM)).collect();
    arms::add(&mut limbs, (clues, &torso, &trunk_paint), others, &strands);

    let has_eyes = match &head {
        Some(head) => face::eyes_of(head, clues.spots) > 0.0,
        None => {
            face::eyes_in(
                Circle::new(core.center.midpoint((core.center.x, bounds.y0).into()), core.radius),
                clues.spots,
            ) > 1.0
        }
    };
    let signs = [Role::Leg, Role::Arm, Role::Wing].map(|role| limbs.count(role));
    let is_creature = (head.is_some() || has_eyes)
        && signs[0] > 0
        && signs.iter().sum::<usize>() + usize::from(has_eyes) >= 3;
    Some(Found { limbs: limbs.chains, is_level: false, is_creature, core })
}
