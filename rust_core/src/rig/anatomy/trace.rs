//! The line along the middle of a limb, and the joints on it.

use std::collections::HashMap;

use kurbo::{Circle, Line, Point, Vec2};

use crate::geometry::raster::{self, Map, Mask, Pixel, Ways};
use crate::geometry::{least_by, polyline};
use crate::rig::limbs::Role;

/// A trace is smoothed over this many pixels on each side.
const SMOOTHING: usize = 3;

/// An end counts if it leads this many pixels away from any other, and only so many ends count.
const TIPS: (f64, usize) = (3.0, 24);

/// A limb sticks out by this many of its radii, and a slender one is this many long.
const LONG: (f64, f64) = (1.5, 2.6);

/// The radius of a corner grows by more than this for each pixel along it.
const CORNER: f64 = 0.5;

/// A shoe may be this many radii long, up to this share of a short leg's trace.
const SHOE: (f64, f64) = (2.0, 0.55);

/// A sole takes at most this share of a trace, and is level to within this share of its radius.
const SOLE: (f64, f64) = (0.7, 0.3);

/// A hand is within this share of its limb's trace from the tip.
const HAND: f64 = 0.18;

/// On a short limb it is within this many radii, and at most this share.
const FIST: (f64, f64) = (1.6, 0.45);

/// A trace has come from a corner or a finger to the middle of an end where it has this share of
/// the end's greatest radius.
const FULL: f64 = 0.8;

/// An ankle is within this share of its leg's trace from the toe.
const FOOT: f64 = 0.3;

/// A trace bends at an ankle if it leaves its chord by this share of its radius.
const ANKLE: f64 = 0.55;

/// Without a bend, an ankle is where a leg has thinned to this share of its shoe.
const THIN_ANKLE: f64 = 0.7;

/// An elbow or a knee is between these shares of its limb.
const MIDDLE: (f64, f64) = (0.36, 0.64);

/// A limb that leaves its chord by less than this share of its length is straight.
const STRAIGHT: f64 = 0.05;

/// Discs along the middle of a limb, about a pixel apart, from its tip inwards.
#[derive(Debug, Clone)]
pub struct Trace(pub Vec<Circle>);

/// The ways along the ridges of a mask to one of its pixels.
pub struct Ridges {
    pub depths: Map,
    ways: Ways,
    /// The plain distances within the mask.
    distances: Ways,
}

/// An end of a shape.
struct Tip {
    pixel: Pixel,
    /// How far it leads away from any way to a farther end.
    prominence: f64,
}

impl Ridges {
    pub fn new(mask: &Mask, root: Pixel) -> Self {
        let depths = mask.depths();
        let (ways, distances) = rayon::join(
            || mask.ways([root], |pixel| depths.get(pixel).powi(-2)),
            || mask.ways([root], |_| 1.0),
        );
        Self { depths, ways, distances }
    }

    /// The pixel that is farthest from the root.
    pub fn farthest(&self) -> Pixel {
        *self.distances.order.last().expect("the root is reached")
    }

    /// The peaks of the distance from the root that have some prominence, the most prominent first.
    fn tips(&self, least: f64) -> Vec<Tip> {
        let (height, mut tips) = (|pixel| self.distances.costs.get(pixel), Vec::new());
        // The level falls, and each pixel joins the highest peak that it touches.
        let mut peaks = vec![Pixel::MAX; raster::SIDE * raster::SIDE];
        let mut merged = HashMap::new();
        for &pixel in self.distances.order.iter().rev() {
            let now = |&peak: &Pixel| {
                std::iter::successors(Some(peak), |one| merged.get(one).copied()).last()
            };
            let around =
                raster::around(pixel).map(|one| peaks[one.0]).filter(|&one| one != Pixel::MAX);
            let mut touched = Vec::from_iter(around);
            touched.dedup();
            touched = touched.iter().filter_map(now).collect();
            let highest = least_by(touched.iter().copied(), |&peak| -height(peak)).unwrap_or(pixel);
            for peak in touched.into_iter().filter(|&peak| peak != highest) {
                if merged.insert(peak, highest).is_none() {
                    tips.push(Tip { pixel: peak, prominence: height(peak) - height(pixel) });
                }
            }
            peaks[pixel] = highest;
        }
        tips.push(Tip { pixel: self.farthest(), prominence: height(self.farthest()) });
        tips.retain(|tip| tip.prominence >= least);
        tips.sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
        tips
    }

    /// The trace from each end of the mask to the root.
    pub fn traces(&self) -> Vec<Trace> {
        self.tips(TIPS.0).into_iter().take(TIPS.1).map(|tip| self.trace(tip.pixel)).collect()
    }

    /// The trace from a pixel to the root.
    pub fn trace(&self, from: Pixel) -> Trace {
        let way = self.ways.back_from(from);
        let disc = |i: usize| {
            let reach = SMOOTHING.min(i).min(way.len() - 1 - i);
            let centre = raster::centroid(way[i - reach..=i + reach].iter().copied());
            Circle::new(centre, self.depths.get(way[i]))
        };
        Trace((0..way.len()).map(disc).collect())
    }
}

impl Trace {
    /// Nothing that sticks out by fewer pixels is a limb.
    pub const SHORTEST: f64 = 7.0;

    /// Whether what sticks out is long and even, and no corner.
    pub fn is_limb_like(&self) -> bool {
        let (length, growth) = (self.length(), self.at(0.85).radius - self.at(0.35).radius);
        length > Self::SHORTEST.max(LONG.0 * self.radius(0.2, 0.8))
            && growth < CORNER * 0.5 * length
    }

    pub fn is_slender(&self) -> bool {
        self.length() > LONG.1 * self.radius(0.2, 1.0)
    }

    /// The first disc that it shares with another trace to the same root.
    pub fn fork(&self, other: &Self) -> Circle {
        self.until(|disc| other.0.iter().any(|one| one.center.distance_squared(disc.center) < 2.0))
            .root()
    }

    /// Whether it joins another trace before it ends.
    pub fn branches_from(&self, other: &Self) -> bool {
        self.fork(other).center.distance(self.root().center) > 2.0
    }

    /// Goes straight on for so many of its radii.
    pub fn go_in(&mut self, radii: f64) {
        let radius = self.radius(0.6, 0.95);
        self.go_on(self.root().center + radii * radius * self.heading(0.6, 1.0), radius);
    }

    pub fn length(&self) -> f64 {
        self.0.windows(2).map(|pair| pair[0].center.distance(pair[1].center)).sum()
    }

    /// The place in the list at a share of the way.
    fn index(&self, share: f64) -> usize {
        (share * (self.0.len() - 1) as f64).round() as usize
    }

    pub fn at(&self, share: f64) -> Circle {
        self.0[self.index(share)]
    }

    pub fn tip(&self) -> Point {
        self.0[0].center
    }

    pub fn root(&self) -> Circle {
        self.at(1.0)
    }

    /// The median radius between two shares of the way.
    pub fn radius(&self, from: f64, to: f64) -> f64 {
        let mut radii =
            Vec::from_iter(self.0[self.index(from)..=self.index(to)].iter().map(|one| one.radius));
        radii.sort_by(f64::total_cmp);
        radii[radii.len() / 2]
    }

    /// The trace as far as the first disc that passes a test, with that disc.
    pub fn until(&self, test: impl Fn(Circle) -> bool) -> Self {
        let last = self.0.iter().position(|&disc| test(disc)).unwrap_or(self.0.len() - 1);
        Self(self.0[..=last].to_vec())
    }

    /// Its first stretch of some length.
    pub fn first(&self, length: f64) -> Self {
        Self(self.0[..=self.index((length / self.length()).min(1.0))].to_vec())
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }

    /// Where it has come from its tip to the middle of its first end, which is `at_most`
    /// this share of it.
    fn middle_of_the_end(&self, at_most: f64) -> usize {
        let fist = FIST.0 * self.radius(0.3, 1.0) / self.length().max(1.0);
        let end = &self.0[..=self.index(fist.clamp(HAND, at_most))];
        let most = end.iter().map(|disc| disc.radius).fold(0.0, f64::max);
        end.iter().position(|disc| disc.radius >= FULL * most).unwrap_or(0)
    }

    /// Without the way from the middle of its last end out to a corner.
    pub fn trimmed(&self) -> Self {
        Self(self.0[..self.0.len() - self.reversed().middle_of_the_end(HAND)].to_vec())
    }

    /// The direction in which it runs between two shares of the way.
    pub fn heading(&self, from: f64, to: f64) -> Vec2 {
        polyline::heading(self.at(from).center, self.at(to).center)
    }

    /// Goes straight on to a point, with one radius.
    pub fn go_on(&mut self, to: Point, radius: f64) {
        let from = self.root().center;
        let steps = from.distance(to).ceil();
        let shares = (1..=steps as u32).map(|step| f64::from(step) / steps);
        self.0.extend(shares.map(|share| Circle::new(from.lerp(to, share), radius)));
    }

    /// Of some discs, the one that is farthest from the line between two others, and how far.
    fn sharpest(
        &self,
        among: std::ops::RangeInclusive<usize>,
        (a, b): (usize, usize),
    ) -> (usize, f64) {
        let (chord, first) = (Line::new(self.0[a].center, self.0[b].center), *among.start());
        let off =
            |i: usize| polyline::nearest_on(chord, self.0[i].center).distance(self.0[i].center);
        let found = least_by(among, |&i| -off(i)).unwrap_or(first);
        (found, off(found))
    }

    /// The last of its first discs that stand on one level, as those of a long shoe do.
    fn heel(&self) -> usize {
        let bottom = |disc: &Circle| disc.center.y + disc.radius;
        let foot = &self.0[..=self.index(SOLE.0)];
        let ground = foot.iter().map(bottom).fold(0.0, f64::max);
        let is_on_the_ground = |disc: &Circle| bottom(disc) > ground - SOLE.1 * disc.radius;
        let rises = self.heading(SOLE.0, 1.0).y < -0.6;
        let is_long =
            |&heel: &usize| (foot[heel].center.x - self.tip().x).abs() > SHOE.0 * foot[heel].radius;
        foot.iter().rposition(is_on_the_ground).filter(|heel| rises && is_long(heel)).unwrap_or(0)
    }

    /// The joints of the limb, from its root to its end.
    pub fn joints(&self, role: Role) -> Vec<Circle> {
        let (root, mut end) = (
            self.0.len() - 1,
            self.middle_of_the_end(match role {
                Role::Leg => FOOT,
                Role::Arm => FIST.1,
                _ => HAND,
            }),
        );
        if role == Role::Leg {
            let foot =
                (SHOE.0 * self.radius(0.3, 1.0) / self.length().max(1.0)).clamp(FOOT, SHOE.1);
            let (ankle, off) = self.sharpest(end..=self.index(foot), (0, self.index(1.2 * foot)));
            let shoe =
                self.0[..=self.index(HAND)].iter().map(|disc| disc.radius).fold(0.0, f64::max);
            let thin = (self.index(HAND / 2.0).max(end)..=self.index(FOOT)).find(|&i| {
                self.0[i].radius < THIN_ANKLE * shoe
                    && self.0[..i].iter().any(|disc| disc.radius == shoe)
            });
            end = if off > (ANKLE * self.radius(0.0, FOOT)).max(0.06 * self.length()) {
                ankle
            } else {
                thin.unwrap_or(end)
            };
            end = end.max(self.heel());
        }
        let at = |share: f64| end + (share * (root - end) as f64).round() as usize;
        let (bend, off) = self.sharpest(at(MIDDLE.0)..=at(MIDDLE.1), (end, root));
        let length = self.0[end].center.distance(self.0[root].center);
        let mut joints = vec![root, if off > STRAIGHT * length { bend } else { at(0.5) }, end];
        if role == Role::Tail {
            // A curled tail gets one more joint in each half that leaves its chord.
            for (i, (a, b)) in [(2, (end, joints[1])), (1, (joints[1], root))] {
                let (bend, off) = self.sharpest(a..=b, (a, b));
                if off > self.0[bend].radius.max(STRAIGHT * self.length()) {
                    joints.insert(i, bend);
                }
            }
        }
        let mut joints = Vec::from_iter(joints.into_iter().map(|i| self.0[i]));
        joints[0].radius = self.radius(MIDDLE.1, 1.0);
        joints
    }
}
