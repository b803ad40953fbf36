//! Boolean operations on an integer grid, in the unit frame.
//!
//! Snapping to the grid removes the rounding noise of transforms, so artwork that was moved or
//! scaled evenly gives the same polygons, and so the same circles.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::mesh::int::outline::offset::IntOutlineOffset;
use i_overlay::mesh::int::style::IntOutlineStyle;
use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;

use super::polyline;
use crate::{Cancel, Error, Result, limits};

/// Grid steps in one unit: far finer than the flattening, far coarser than `f64` noise.
const STEPS: f64 = (1 << 24) as f64;

/// Rings are cut off this far from the origin, which keeps them in the range of the integers.
const REACH: f64 = 4.0;

/// Crossings are estimated from so many random pairs of edges that this many cross at the limit.
/// The estimate is then good to about a fifth.
const HITS_AT_LIMIT: usize = 30;

/// The most pairs that are tried for each edge, which keeps the estimate's cost linear.
const MAX_TRIALS_PER_EDGE: usize = 10;

/// Fewer crossing pairs than this may be chance, and are no reason to refuse.
const MIN_HITS: usize = 10;

/// How many sets of polygons a union merges in one operation. Found by trial.
const MERGED_AT_ONCE: usize = 16;

/// A closed ring on the grid.
type Contour = Vec<IntPoint<i32>>;

/// Polygons that do not overlap. Each is an outer ring of positive area, then its holes.
#[derive(Debug, Clone, Default)]
pub struct Polygons(Vec<Vec<Contour>>);

/// A ring on the grid, cut off at [`REACH`].
fn snap(ring: &[Point]) -> Contour {
    let mut ring = ring.to_vec();
    if ring.iter().any(|p| p.x.abs().max(p.y.abs()) > REACH) {
        for normal in [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(Vec2::from) {
            let whole = std::mem::take(&mut ring);
            polyline::clip(&whole, |p| p.to_vec2().dot(normal) - REACH, &mut ring);
        }
    }
    ring.iter().map(|&p| node(p)).map(|[x, y]| IntPoint::new(x, y)).collect()
}

/// The node of the grid that a point is snapped to.
pub fn node(p: Point) -> [i32; 2] {
    [p.x, p.y].map(|v| (v.clamp(-REACH, REACH) * STEPS).round() as i32)
}

/// A point of the grid in the unit frame.
fn unsnap(p: &IntPoint<i32>) -> Point {
    Point::new(f64::from(p.x) / STEPS, f64::from(p.y) / STEPS)
}

/// Refuses contours that cross so often that resolving them would exhaust the memory.
/// The number is estimated from seeded pairs of edges.
fn check_crossings<'a>(contours: impl Iterator<Item = &'a Contour> + Clone) -> Result<()> {
    let count: usize = contours.clone().map(Vec::len).sum();
    let pairs = count * count / 2;
    if pairs <= limits::CROSSINGS {
        return Ok(());
    }
    let edges: Vec<_> = contours.flat_map(|c| c.iter().zip(c.iter().cycle().skip(1))).collect();
    let trials = (HITS_AT_LIMIT * (pairs / limits::CROSSINGS + 1)).min(MAX_TRIALS_PER_EDGE * count);
    // Whether the ends of the second edge lie on both sides of the line through the first.
    let straddles = |(a, b): (_, _), (c, d): (_, _)| {
        let [a, b, c, d] = [a, b, c, d].map(unsnap);
        (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0
    };
    let mut random = fastrand::Rng::with_seed(0);
    let mut pick = || edges[random.u32(..count as u32) as usize];
    let trial = (0..trials).map(|_| (pick(), pick()));
    let hits = trial.filter(|&(e, f)| straddles(e, f) && straddles(f, e)).count();
    let estimate = hits as f64 / trials as f64 * pairs as f64;
    if hits >= MIN_HITS && estimate > limits::CROSSINGS as f64 {
        return Err(Error::Limit(format!(
            "the outlines cross each other more than {} times; simplify the paths or sample \
             fewer objects",
            limits::CROSSINGS
        )));
    }
    Ok(())
}

impl Polygons {
    /// What `rings`, which may cross in any way, enclose under a fill rule.
    pub fn fill(rings: &[Vec<Point>], even_odd: bool) -> Result<Self> {
        let contours: Vec<_> = rings.iter().map(|r| snap(r)).filter(|c| c.len() > 2).collect();
        check_crossings(contours.iter())?;
        let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        Ok(Self(Overlay::from_subj(&contours).overlay(OverlayRule::Subject, rule)))
    }

    /// The points that `rings` go round more often with positive area than with negative.
    pub fn positive(rings: &[Vec<Point>]) -> Result<Self> {
        let contours: Vec<_> = rings.iter().map(|r| snap(r)).filter(|c| c.len() > 2).collect();
        check_crossings(contours.iter())?;
        Ok(Self(Overlay::from_subj(&contours).overlay(OverlayRule::Subject, FillRule::Positive)))
    }

    fn combine(&self, other: &Self, rule: OverlayRule) -> Result<Self> {
        check_crossings(self.0.iter().chain(&other.0).flatten())?;
        Ok(Self(Overlay::from_subj_and_clip(&self.0, &other.0).overlay(rule, FillRule::NonZero)))
    }

    /// What lies in both.
    pub fn intersect(&self, other: &Self) -> Result<Self> {
        self.combine(other, OverlayRule::Intersect)
    }

    /// What lies in these polygons and not in the `other` ones.
    pub fn subtract(&self, other: &Self) -> Result<Self> {
        self.combine(other, OverlayRule::Difference)
    }

    /// The union of many. It merges a few at a time, so that outlines buried under others drop
    /// out before they have been crossed with all the rest.
    pub fn union(mut parts: Vec<Self>, cancel: &Cancel) -> Result<Self> {
        parts.retain(|part| !part.is_empty());
        while parts.len() > 1 {
            let merge = |few: Vec<Self>| {
                cancel.check()?;
                Self(few.into_iter().flat_map(|part| part.0).collect()).merged()
            };
            parts =
                parts.into_par_iter().chunks(MERGED_AT_ONCE).map(merge).collect::<Result<_>>()?;
        }
        Ok(parts.pop().unwrap_or_default())
    }

    /// The same area, from polygons that may overlap for now.
    fn merged(&self) -> Result<Self> {
        self.combine(&Self::default(), OverlayRule::Subject)
    }

    /// The polygons with their holes filled. Islands in the holes merge with what is around them.
    pub fn without_holes(mut self) -> Result<Self> {
        self.0.iter_mut().for_each(|polygon| polygon.truncate(1));
        self.merged()
    }

    /// Grown by about `distance` all round, with bevelled corners.
    pub fn grown(&self, distance: f64) -> Self {
        let style = IntOutlineStyle::new((distance * STEPS) as i32);
        Self(self.0.outline(&style).expect("the grid leaves room to grow"))
    }

    pub fn bounds(&self) -> Rect {
        polyline::bounds(self.0.iter().flat_map(|polygon| &polygon[0]).map(unsnap))
            .unwrap_or_default()
    }

    /// Whether there is no area.
    pub fn area(&self) -> f64 {
        self.rings().iter().map(|ring| polyline::area(ring)).sum::<f64>().abs()
    }

    pub fn contains(&self, p: Point) -> bool {
        self.bounds().contains(p)
            && self.rings().iter().filter(|ring| polyline::encloses(ring, p)).count() % 2 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Outer rings, with positive area, and holes, with negative area.
    pub fn rings(&self) -> Vec<Vec<Point>> {
        self.0.iter().flatten().map(|c| c.iter().map(unsnap).collect()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rectangle, scribble};

    fn area(polygons: &Polygons) -> f64 {
        polygons.rings().iter().map(|ring| polyline::area(ring)).sum()
    }

    #[test]
    fn fill_rules_differ_on_nested_rings() {
        let rings = [rectangle(0.0, 0.0, 1.0, 1.0), rectangle(0.25, 0.25, 0.75, 0.75)];
        assert_eq!(area(&Polygons::fill(&rings, false).unwrap()), 1.0);
        let frame = Polygons::fill(&rings, true).unwrap();
        assert_eq!(area(&frame), 0.75);
        assert_eq!(area(&frame.without_holes().unwrap()), 1.0);
    }

    #[test]
    fn only_rings_of_positive_area_count_as_positive() {
        let rings = [rectangle(0.0, 0.0, 1.0, 1.0), rectangle(2.0, 0.0, 0.5, 1.0)];
        assert_eq!(area(&Polygons::positive(&rings).unwrap()), 0.5);
    }

    #[test]
    fn a_vast_ring_still_clips_a_small_one() {
        let vast = Polygons::fill(&[rectangle(0.5, -1e9, 1e9, 1e9)], false).unwrap();
        let small = Polygons::fill(&[rectangle(0.0, 0.0, 1.0, 1.0)], false).unwrap();
        assert_eq!(area(&small.intersect(&vast).unwrap()), 0.5);
    }

    #[test]
    fn endless_crossings_are_refused() {
        assert!(matches!(Polygons::fill(&[scribble(1, 50_000)], true), Err(Error::Limit(_))));
    }
}
