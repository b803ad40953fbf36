//! Reading discs off an outline that is made of their arcs.
//!
//! The outline of a union of discs bends outwards everywhere but at the notches where two discs
//! meet. So it is cut at its notches, and a circle is fitted to each piece. Other shapes are told
//! by their longest pieces, in about one pass over the outline.

use std::cmp::Reverse;

use kurbo::{Circle, Point, Vec2};

use crate::geometry::circle::gap;
use crate::geometry::{Region, TOLERANCE, rank};

/// An inward turn of more than this many radians is a notch. A smaller one is rounding.
const NOTCH_TURN: f64 = 0.005;

/// Any three points lie on a circle, so it takes this many to show an arc.
const MIN_ARC_POINTS: usize = 4;

/// An outline may stray from a bead by this share of its radius. A polygon of 24 sides just does.
const ROUNDNESS: f64 = 0.01;

/// This share of the outline may be other than arcs. Two discs that nearly coincide meet without a
/// notch, and a disc that barely shows has too few points. Found by trial.
const MAX_OTHER_SHARE: f64 = 0.4;

/// How far an outline may be from this circle and still be its rim.
pub fn slack(circle: &Circle) -> f64 {
    ROUNDNESS * circle.radius + 2.0 * TOLERANCE
}

/// A disc, and the pieces of the outline that lie on its rim.
struct Bead<'a> {
    disc: Circle,
    pieces: Vec<&'a [Point]>,
}

impl<'a> Bead<'a> {
    /// The disc inside the region that has all these pieces on its rim, if there is one.
    fn through(pieces: Vec<&'a [Point]>, region: &Region) -> Option<Self> {
        let disc = best_circle(&pieces.concat())?;
        let fits = pieces.iter().all(|piece| is_on_rim(piece, &disc))
            && region.clearance(disc.center) > disc.radius - slack(&disc);
        fits.then_some(Self { disc, pieces })
    }

    /// Takes one more piece, if a disc suits that too. A short arc leaves its circle uncertain, so
    /// the disc is fitted afresh.
    fn absorb(&mut self, piece: &'a [Point], region: &Region) -> bool {
        let is_near = gap(&self.disc, piece[0]).abs() < self.disc.radius;
        is_near
            && Self::through([&self.pieces[..], &[piece]].concat(), region)
                .map(|refitted| *self = refitted)
                .is_some()
    }
}

/// The discs inside the region whose arcs make up most of its outline, unless they are more than
/// `most`.
pub fn discs(region: &Region, most: usize) -> Option<Vec<Circle>> {
    let mut pieces: Vec<Vec<Point>> =
        region.rings.iter().flat_map(|ring| cut_at_notches(ring)).collect();
    // Long arcs give the surest circles, so they go first.
    pieces.sort_by_cached_key(|piece| Reverse(rank(length(piece))));
    let (mut beads, mut other_length) = (Vec::<Bead>::new(), 0.0);
    for piece in &pieces {
        if beads.iter_mut().any(|bead| bead.absorb(piece, region)) {
            continue;
        }
        let shows_an_arc = piece.len() >= MIN_ARC_POINTS;
        match shows_an_arc.then(|| Bead::through(vec![piece], region)).flatten() {
            Some(bead) => beads.push(bead),
            None => other_length += length(piece),
        }
        if beads.len() > most || other_length > MAX_OTHER_SHARE * region.perimeter {
            return None;
        }
    }
    Some(beads.iter().map(|bead| bead.disc).collect())
}

fn length(chain: &[Point]) -> f64 {
    chain.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The stretches of a ring from each notch to the next, or the closed ring if it has no notch.
fn cut_at_notches(ring: &[Point]) -> Vec<Vec<Point>> {
    let at = |i: usize| ring[i % ring.len()];
    let is_notch = |&i: &usize| {
        let (before, after) = (at(i) - at(i + ring.len() - 1), at(i + 1) - at(i));
        let turn = before.cross(after);
        turn < 0.0 && -turn > NOTCH_TURN * before.dot(after)
    };
    let mut cuts: Vec<usize> = (0..ring.len()).filter(is_notch).collect();
    if cuts.is_empty() {
        cuts.push(0);
    }
    cuts.push(cuts[0] + ring.len());
    cuts.windows(2).map(|pair| (pair[0]..=pair[1]).map(at).collect()).collect()
}

/// Whether a chain follows a circle. Its corners alone would let a square pass.
fn is_on_rim(chain: &[Point], circle: &Circle) -> bool {
    let middles = chain.windows(2).map(|pair| pair[0].midpoint(pair[1]));
    chain.iter().copied().chain(middles).all(|p| gap(circle, p).abs() < slack(circle))
}

/// The circle for which the squared powers of the points have the least sum, unless they are in
/// line.
fn best_circle(points: &[Point]) -> Option<Circle> {
    let count = points.len() as f64;
    let mean = (points.iter().map(|p| p.to_vec2()).sum::<Vec2>() / count).to_point();
    // About the mean, the centre solves two linear equations in these sums.
    let (mut xx, mut xy, mut yy, mut skew) = (0.0, 0.0, 0.0, Vec2::ZERO);
    for v in points.iter().map(|&p| p - mean) {
        xx += v.x * v.x;
        xy += v.x * v.y;
        yy += v.y * v.y;
        skew += v * v.hypot2() / 2.0;
    }
    let offset =
        Vec2::new(skew.x * yy - skew.y * xy, skew.y * xx - skew.x * xy) / (xx * yy - xy * xy);
    let radius = (offset.hypot2() + (xx + yy) / count).sqrt();
    radius.is_finite().then(|| Circle::new(mean + offset, radius))
}
