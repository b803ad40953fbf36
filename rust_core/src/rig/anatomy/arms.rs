//! The arms of an upright figure, and its wings and its tail: what is left once the legs are known.

use std::ops::Range;

use kurbo::Circle;

use super::found::{Clues, Limbs};
use super::physique::{Chain, disc};
use super::picture::{Patch, lightness};
use super::strands::Strand;
use super::torso::{STUCK_ON, Torso};
use super::trace::Trace;
use crate::geometry::raster::{self, Mask};
use crate::rig::limbs::Role;

/// The levels at which a strand may have a shoulder. Below the middle one it begins under a sleeve.
const SHOULDER_LEVELS: (f64, f64, f64) = (-0.06, 0.17, 0.27);

/// What meets the trunk below the first level, and not on its way up, is no arm. Nor is anything
/// below the second.
const TOO_LOW: (f64, f64) = (0.42, 0.66);

/// A patch that is seen on this share of the skull may be skin.
const SKIN: f64 = 0.12;

/// What a hidden strand scores for a hand of the face's colour, for a mirror twin, for being of
/// several patches, and at most for reaching beyond the trunk and for being long.
const EVIDENCE: [f64; 5] = [0.5, 0.3, 0.1, 0.25, 0.24];

/// It is an arm from this score on. A lapel, a tie or a backpack gets less.
const CONVINCING: f64 = 0.62;

/// The length of a hidden arm, in spines, and its radius, in half widths of the trunk.
const HIDDEN_ARM: (Range<f64>, Range<f64>) = (0.5..2.2, 0.1..0.8);

/// An arm is as long as these shares of the height from the neck down.
const USUAL_ARM: Range<f64> = 0.35..0.7;

/// One that is this many times as long as the other, or as that height, holds something.
const HOLDING: (f64, f64) = (1.4, 0.95);

/// Two arms that end within this many radii of each other are one, found twice.
const SAME_HAND: f64 = 1.5;

/// A wing is longer than the spine, and has this share of the trunk's half width.
const BROAD: f64 = 0.65;

struct Candidate<'a> {
    score: f64,
    trace: Trace,
    strand: Option<&'a Strand>,
}

struct Search<'a> {
    clues: &'a Clues<'a>,
    torso: &'a Torso<'a>,
    head: Option<Chain>,
    skin: Vec<&'a Patch>,
}

impl Search<'_> {
    fn is_bare(&self, patch: usize) -> bool {
        self.skin.iter().any(|skin| self.clues.body.picture.patches[patch].is_coloured_like(skin))
    }

    fn ends_in_a_hand(&self, strand: &Strand) -> bool {
        strand.end.iter().any(|&patch| self.is_bare(patch))
    }

    fn has_a_shoulder(&self, strand: &Strand, lowest: f64) -> bool {
        let root = strand.trace.root();
        (SHOULDER_LEVELS.0..lowest).contains(&self.torso.level(root.center))
            && self.torso.beside(root.center).abs() < 1.6 * self.torso.half_width + root.radius
    }

    /// Whether a protrusion is an ear, a horn or hair. An arm that is raised past the head is bare.
    fn is_on_the_head(&self, own: &Trace) -> bool {
        let picture = self.clues.body.picture;
        let Some(head) = &self.head else {
            let is_below = |y: f64| (own.root().center.y..self.torso.spine.p1.y).contains(&y);
            return self.clues.spots.iter().any(|spot| {
                is_below(spot.centre.y) && spot.centre.y < self.torso.spine.midpoint().y
            });
        };
        let is_hand = |patch: usize| {
            self.is_bare(patch)
                && picture.patches[patch].colour.is_some_and(|own| lightness(own) > 0.5)
        };
        let is_raised = own.length() > 1.5 * head.end().radius
            && picture.seen_at(raster::pixel_at(own.at(0.2).center)).is_some_and(is_hand);
        own.root().center.y < head.root().center.y - 0.3 * head.end().radius && !is_raised
    }

    fn are_twins(&self, a: &Strand, b: &Strand) -> bool {
        let ([x, y], slack) =
            ([a, b].map(|one| one.trace.root().center), 0.3 * self.torso.half_width);
        (self.torso.beside(x) + self.torso.beside(y)).abs().max((x.y - y.y).abs()) < slack
            && self.torso.beside(x).abs() > 2.0 * slack
            && (0.75..1.35).contains(&(a.mask.area() / b.mask.area()))
    }

    /// How much speaks for a strand that the silhouette does not show being an arm.
    fn score(&self, strand: &Strand, all: &[&Strand], trunk: &Mask) -> f64 {
        let (length, radius) =
            (strand.trace.length() / self.torso.spine.length(), strand.trace.radius(0.2, 1.0));
        let fits = HIDDEN_ARM.0.contains(&length)
            && HIDDEN_ARM.1.contains(&(radius / self.torso.half_width));
        if !(fits && strand.trace.is_slender()) {
            return 0.0;
        }
        let [hand, twin, several, beyond, long] = EVIDENCE;
        hand * f64::from(self.ends_in_a_hand(strand))
            + twin * f64::from(all.iter().any(|other| self.are_twins(strand, other)))
            + several * f64::from(strand.patches.len() > 1)
            + beyond.min((&strand.mask - trunk).area() / strand.mask.area())
            + long * length.min(1.2) / 1.2
            + 1e-3 * length
    }
}

/// Whether a trace ends on an `arm` before its hand, at the wrist or at the corner of a sleeve.
fn stops_short(trace: &Trace, arm: &Strand) -> bool {
    trace.length() < arm.trace.length()
        && arm.mask.grown(1.5).holds(trace.tip())
        && trace.tip().distance(arm.trace.tip()) > arm.trace.radius(0.2, 1.0)
}

/// Adds the arms, the wings and the tail, from the `protrusions` that are no legs and from the
/// `strands`. `trunk` is what the trunk's own patches paint.
pub fn add(
    limbs: &mut Limbs,
    (clues, torso, trunk): (&Clues, &Torso, &Mask),
    mut protrusions: Vec<Trace>,
    strands: &[Strand],
) {
    let (body, head) =
        (clues.body, limbs.chains.iter().find(|limb| limb.role == Role::Head).cloned());
    let skull = head.as_ref().map_or_else(Mask::default, |head| disc(head.end()));
    let is_skin = |&(i, _): &(usize, _)| {
        body.picture.seen_of(i).filter(|&pixel| skull.has(pixel)).count() as f64
            > SKIN * skull.area()
    };
    let search = Search {
        clues,
        torso,
        head,
        skin: body.opaque().filter(is_skin).map(|one| one.1).collect(),
    };
    // A strand that turns sharply near its root has run on into a collar.
    let is_smooth = |strand: &&Strand| {
        strand.trace.heading(0.55, 0.75).dot(strand.trace.heading(0.85, 1.0)) > 0.5
    };
    // An arm is nearest to the neck about at its root. A strand that is not runs from the hand up, or
    // through a jacket into the other sleeve.
    let leaves_the_neck = |Strand { trace, .. }: &&Strand| {
        let away = |disc: &Circle| disc.center.distance(torso.spine.p0);
        let nearest = trace.0.iter().map(away).fold(f64::MAX, f64::min);
        away(&trace.root()) < nearest + torso.half_width
    };
    let strands = strands.iter().filter(is_smooth).filter(leaves_the_neck);
    let strands = Vec::from_iter(strands.filter(|one| !one.has_any_of(&limbs.used)));

    let legs = Vec::from_iter(limbs.chains.iter().filter(|limb| limb.role == Role::Leg));
    protrusions.retain(|own| {
        !legs.iter().any(|leg| {
            leg.distance(own.at(0.6).center) < 1.5 * leg.radius()
                && leg.distance(own.root().center) < leg.radius()
        })
    });
    protrusions.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let (mut candidates, mut tail) = (Vec::new(), None);
    for (i, own) in protrusions.iter().enumerate() {
        let is_finger = protrusions[..i].iter().any(|longer| own.branches_from(longer));
        let high = strands
            .iter()
            .copied()
            .filter(|strand| torso.level(strand.trace.root().center) < TOO_LOW.0);
        let strand = limbs.strand_of(own, high);
        let has_a_shoulder =
            |lowest| strand.is_some_and(|strand| search.has_a_shoulder(strand, lowest));
        // Where a hand rests on the body, a trace may lead from the shoulder to the hand.
        let from_the_neck = |share: f64| own.at(share).center.distance(torso.spine.p0);
        let is_backwards = from_the_neck(1.0) > from_the_neck(0.0) && torso.level(own.tip()) > 0.0;
        if is_finger
            || is_backwards
            || !own.is_limb_like()
            || (search.is_on_the_head(own) && !has_a_shoulder(SHOULDER_LEVELS.2))
        {
            continue;
        }
        let mut trace = strand.map_or(own, |strand| &strand.trace).clone();
        let level = torso.level(trace.root().center);
        let is_at_the_hips = level > TOO_LOW.0
            && trace.heading(0.5, 1.0).y > -0.5
            && own.root().center.y > torso.pelvis.center.y - torso.pelvis.radius;
        if torso.has_head && (is_at_the_hips || level > TOO_LOW.1) {
            tail = tail.or(Some(trace)
                .filter(|trace| trace.length() > 0.3 * torso.spine.length() && trace.is_slender()));
            continue;
        }
        if !has_a_shoulder(SHOULDER_LEVELS.1) {
            torso.complete_arm(&mut trace);
        }
        candidates.push(Candidate {
            score: 1.0 + own.length() / torso.spine.length(),
            trace,
            strand,
        });
    }
    let trunk = &trunk.grown(1.0);
    let hidden = strands
        .iter()
        .filter(|strand| torso.has_head && search.has_a_shoulder(strand, SHOULDER_LEVELS.2));
    let hidden = hidden.map(|&strand| Candidate {
        score: search.score(strand, &strands, trunk),
        trace: strand.trace.clone(),
        strand: Some(strand),
    });
    let hidden = Vec::from_iter(hidden.filter(|one| one.score > CONVINCING));
    let whole = Vec::from_iter(
        hidden.iter().filter_map(|one| one.strand).filter(|one| search.ends_in_a_hand(one)),
    );
    candidates.extend(hidden);
    candidates.retain(|one| !whole.iter().any(|arm| stops_short(&one.trace, arm)));
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));

    let lengths = candidates.iter().take(2).map(|one| one.trace.length() / torso.height);
    let usual = lengths.filter(|length| USUAL_ARM.contains(length)).reduce(f64::min);
    for Candidate { mut trace, strand, .. } in candidates {
        let longest = usual.map_or(HOLDING.1, |usual| (HOLDING.0 * usual).max(0.62));
        if torso.has_head && trace.length() > longest * torso.height {
            trace = trace.reversed().first(usual.unwrap_or(0.55) * torso.height).reversed();
        }
        let joints = trace.joints(Role::Arm);
        let lies_along = |limb: &Chain| {
            limb.role > Role::Head
                && limb.role != Role::Leg
                && (joints[1..]
                    .iter()
                    .all(|joint| limb.distance(joint.center) < 1.3 * limb.radius())
                    || limb.end().center.distance(joints[2].center) < SAME_HAND * limb.end().radius)
        };
        let is_known = strand.is_some_and(|strand| strand.has_any_of(&limbs.used))
            || limbs.chains.iter().any(lies_along);
        let is_broad = trace.radius(0.3, 0.8)
            > BROAD * torso.half_width.max(0.8 * body.depths.at(torso.spine.midpoint()))
            && trace.length() > torso.spine.length();
        let role = if is_broad { Role::Wing } else { Role::Arm };
        if !is_known && limbs.count(role) < 2 {
            limbs.add(role, &trace, strand);
        }
    }
    if let Some(mut tail) = tail {
        tail.go_in(STUCK_ON);
        limbs.add(Role::Tail, &tail, None);
    }
}
