//! Finding the mirror lines of a region.
//!
//! A mirror passes through the centroid, and about a mirror at angle θ every complex moment
//! `∫ zᵐ` is a real multiple of `exp(imθ)`. The angles that come closest to that are refined by
//! matching the reflected outline to the outline, and accepted if little is left over.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Affine, Point, Vec2};

use super::group::Symmetry;
use crate::geometry::{Region, least_by};

/// The highest moment used.
const MOMENTS: usize = 12;

/// The most mirrors that a result keeps. With more, an orbit would take most of the circles.
const MOST_MIRRORS: usize = 8;

/// A reflection may leave this share of the area unmatched,
const UNMATCHED_AREA: f64 = 0.05;
/// or, in thin line art, be this far from the outline on average.
const LINE_ERROR: f64 = 0.002;
/// No point may land farther from the region than this: one thin tail makes a shape lopsided.
const STRAY: f64 = 0.05;

fn complex_product(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x)
}

fn centroid(region: &Region) -> Point {
    let edges = region.tree.edges().iter().map(|e| (e.p0.to_vec2(), e.p1.to_vec2()));
    (edges.map(|(a, b)| (a + b) * a.cross(b)).sum::<Vec2>() / (6.0 * region.area)).to_point()
}

/// The moments from the first on, each divided by about `∫ |z|ᵐ`.
fn moments(region: &Region, centre: Point) -> [Vec2; MOMENTS] {
    let (mut sums, mut sizes) = ([Vec2::ZERO; MOMENTS], [0.0; MOMENTS]);
    for edge in region.tree.edges() {
        let (a, b) = (edge.p0 - centre, edge.p1 - centre);
        let (mut series, mut power) = (Vec2::new(a.cross(b), 0.0), Vec2::new(a.cross(b), 0.0));
        for sum in &mut sums {
            power = complex_product(power, b);
            series = complex_product(series, a) + power;
            *sum += series;
        }
    }
    let rim = region.rim(64);
    for radius in rim.iter().map(|p| p.distance(centre)) {
        let mut power = region.area / rim.len() as f64;
        for size in &mut sizes {
            power *= radius;
            *size += power;
        }
    }
    std::array::from_fn(|i| sums[i] / (((i + 2) * (i + 3)) as f64 * sizes[i]))
}

/// The angles at which the moments are nearly real, the best first.
fn candidates(moments: &[Vec2; MOMENTS]) -> Vec<f64> {
    const STEPS: usize = 360;
    let angle = |step: usize| PI * step as f64 / STEPS as f64;
    let twist = |step| {
        let turn = Vec2::from_angle(angle(step));
        let turns = std::iter::successors(Some(turn), |&t| Some(complex_product(t, turn)));
        turns.zip(moments).map(|(t, &moment)| t.cross(moment).powi(2)).sum::<f64>()
    };
    let twists: Vec<f64> = (0..STEPS).map(twist).collect();
    let dips =
        |&i: &usize| twists[i] <= twists[(i + 1) % STEPS].min(twists[(i + STEPS - 1) % STEPS]);
    let mut steps: Vec<usize> = (0..STEPS).filter(dips).filter(|&i| twists[i] < 0.01).collect();
    steps.sort_by(|&a, &b| twists[a].total_cmp(&twists[b]));
    steps.into_iter().take(MOMENTS).map(angle).collect()
}

#[derive(Clone, Copy)]
struct Mirror {
    through: Point,
    angle: f64,
}

struct Matcher<'a> {
    region: &'a Region,
    few: Vec<Point>,
    many: Vec<Point>,
}

impl Matcher<'_> {
    /// The mean distance from the reflected `points` to the outline, unless one strays.
    fn error(&self, mirror: Mirror, points: &[Point], stray: f64) -> Option<f64> {
        let reflect = Affine::reflect(mirror.through, Vec2::from_angle(mirror.angle));
        let distance = |&p: &Point| {
            let distance = self.region.tree.nearest(reflect * p).distance;
            // The cap keeps a small unmatched hole from counting by how deep inside it lies.
            (distance < stray || self.region.tree.contains(reflect * p))
                .then_some(distance.min(0.02))
        };
        Some(points.iter().map(distance).sum::<Option<f64>>()? / points.len() as f64)
    }

    /// The error of a mirror that is good enough.
    fn accepts(&self, mirror: Mirror) -> Option<f64> {
        // Error times perimeter is the area between the outline and its reflection.
        let allowed =
            (UNMATCHED_AREA * self.region.area / self.region.perimeter).clamp(LINE_ERROR, 0.006);
        self.error(mirror, &self.many, STRAY).filter(|&error| error < allowed)
    }

    /// Gauss–Newton steps on the angle and the offset, with distant matches weighted down.
    fn refine(&self, mut mirror: Mirror) -> Option<(Mirror, f64)> {
        self.error(mirror, &self.few, 1.5 * STRAY).filter(|&error| error < 0.011)?;
        for softness in [0.01, 0.003, 0.001, 0.001] {
            let along = Vec2::from_angle(mirror.angle);
            let reflect = Affine::reflect(mirror.through, along);
            let (mut aa, mut ab, mut bb, mut pull) = (1e-6, 0.0, 1e-6, Vec2::ZERO);
            for image in self.few.iter().map(|&p| reflect * p) {
                let nearest = self.region.tree.nearest(image);
                let normal = (nearest.edge.p1 - nearest.edge.p0).normalize().turn_90();
                let a = 2.0 * normal.dot((image - mirror.through).turn_90());
                let b = 2.0 * normal.dot(along.turn_90());
                let weight = 1.0 / (1.0 + (nearest.distance / softness).powi(2));
                (aa, ab, bb) = (aa + weight * a * a, ab + weight * a * b, bb + weight * b * b);
                pull += weight * normal.dot(nearest.point - image) * Vec2::new(a, b);
            }
            let step = Vec2::new(bb * pull.x - ab * pull.y, aa * pull.y - ab * pull.x)
                / (aa * bb - ab * ab);
            mirror = Mirror {
                through: mirror.through + step.y * along.turn_90(),
                angle: mirror.angle + step.x,
            };
        }
        // An upright drawing gets an exactly upright mirror.
        let upright = (mirror.angle / FRAC_PI_2).round() * FRAC_PI_2;
        if (mirror.angle - upright).abs() < 5e-4 {
            mirror.angle = upright;
        }
        Some((mirror, self.accepts(mirror)?))
    }
}

/// The mirror symmetry of a region, allowing for the small errors of real drawings.
pub fn symmetry(region: &Region) -> Symmetry {
    let centre = centroid(region);
    let matcher = Matcher { region, few: region.rim(61), many: region.rim(307) };
    let contains = |p| region.tree.contains(p);
    let at = |through, angle| Mirror { through, angle };
    // A disc or a ring has every mirror, and one is enough.
    let is_round =
        |angle| matcher.error(at(centre, angle), &matcher.few, STRAY).is_some_and(|e| e < 5e-4);
    if [FRAC_PI_2, 1.0, 2.4].into_iter().all(is_round) {
        return Symmetry::new(centre, FRAC_PI_2, 1, contains);
    }
    // The direction of the farthest point serves shapes whose low moments all vanish, like gears.
    let tips = region.rings.iter().flatten().map(|&p| p - centre);
    let tip = least_by(tips, |v| -v.hypot2()).map(Vec2::atan2);
    let mut found: Vec<(Mirror, f64)> = Vec::new();
    for angle in candidates(&moments(region, centre)).into_iter().chain([FRAC_PI_2]).chain(tip) {
        if found.iter().all(|(known, _)| (known.angle - angle).sin().abs() > 0.02) {
            found.extend(matcher.refine(at(centre, angle)));
        }
    }
    // Of equally good mirrors, the most upright leads.
    let badness = |(mirror, error): &(Mirror, f64)| error + 2e-4 * mirror.angle.cos().abs();
    let Some((best, _)) = least_by(found.iter().copied(), badness) else { return Symmetry::none() };
    let along = Vec2::from_angle(best.angle);
    let centre = best.through + along * along.dot(centre - best.through);
    let holds = |&order: &usize| {
        let turned = |i: usize| at(centre, best.angle + PI * i as f64 / order as f64);
        order <= found.len() && (1..order).all(|i| matcher.accepts(turned(i)).is_some())
    };
    Symmetry::new(centre, best.angle, (1..=MOST_MIRRORS).rev().find(holds).unwrap_or(1), contains)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disc, polygon, rectangle, region_of, scribble};

    fn angles(ring: Vec<Point>, turn: f64) -> Vec<f64> {
        let ring = ring.into_iter().map(|p| Affine::rotate(turn) * p).collect();
        let found = symmetry(&region_of(&[ring]));
        found.mirrors().map(|line| (line.p1 - line.p0).atan2().rem_euclid(PI)).collect()
    }

    fn kite(error: f64) -> Vec<Point> {
        [(0.0, 0.0), (1.0, 0.6 + error), (3.0, 0.0), (1.0, -0.6)].map(Point::from).to_vec()
    }

    #[test]
    fn a_mirror_is_found_at_any_angle_despite_small_errors() {
        for turn in [0.1, 0.44, 1.3, 2.0, 3.0] {
            for (error, slack) in [(0.0, 1e-5), (0.015, 0.01)] {
                let found = angles(kite(error), turn);
                assert!(found.len() == 1 && (found[0] - turn).abs() < slack, "{turn}: {found:?}");
            }
        }
    }

    #[test]
    fn regular_shapes_have_all_their_mirrors() {
        for sides in 3..=8 {
            assert_eq!(angles(polygon(0.0, 0.0, 1.0, sides), 0.3).len(), sides as usize);
        }
        assert_eq!(angles(rectangle(0.0, 0.0, 2.0, 1.0), 0.3).len(), 2);
        assert_eq!(angles(disc(0.0, 0.0, 1.0), 0.3), [FRAC_PI_2]);
    }

    #[test]
    fn lopsided_shapes_have_none() {
        assert!(angles(kite(0.3), 0.0).is_empty());
        assert!((0..20).all(|seed| angles(scribble(seed, 9), 0.0).is_empty()));
    }
}
