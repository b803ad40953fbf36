//! Finding the mirror lines of a region.
//!
//! A mirror passes through the centroid, and about a mirror at angle θ every complex moment
//! `∫ zᵐ` is a real multiple of `exp(imθ)`. The angles that come closest to that are refined by
//! matching the reflected outline to the outline, and accepted if little is left over.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Affine, Point, Vec2};

use super::group::Symmetry;
use crate::geometry::{Region, least_by};

/// The highest moment used. A shape with `n` mirrors has no lower moment than the `n`th, so this
/// is somewhat above [`MAX_MIRRORS`].
const MOMENTS: usize = 12;

/// The most mirrors that a result keeps. With more, an orbit would take most of the circles.
const MAX_MIRRORS: usize = 8;

/// The points on the outline from which the size of each moment is estimated. It need not be exact.
const SIZE_POINTS: usize = 64;

/// The angles at which the moments are tested in half a turn. Refining does the rest.
const ANGLE_STEPS: usize = 360;

/// An angle is a candidate if the squares of the moments' imaginary parts sum to less than this
/// there. Found by trial.
const MAX_TWIST: f64 = 0.01;

/// The points on the outline by which a mirror is refined. Their number is prime, so that they do
/// not fall on the same places of each arm of a regular shape.
const FEW_POINTS: usize = 61;

/// The points by which a mirror is accepted. Their number is prime too.
const MANY_POINTS: usize = 307;

/// A reflection may leave this share of the area unmatched. Found by trial on real drawings.
const UNMATCHED_AREA: f64 = 0.05;

/// Thin line art has next to no area, so a reflection may always be this far from the outline on
/// average. Found by trial.
const LINE_ERROR: f64 = 0.002;

/// A plump shape has much area, but its reflection may never be farther from the outline on
/// average than this. Found by trial.
const MAX_ERROR: f64 = 0.006;

/// No point may land farther from the region than this: one thin tail makes a shape lopsided.
const MAX_OUTSIDE: f64 = 0.05;

/// The same before a mirror is refined, when it is still a little off. Found by trial.
const ROUGH_MAX_OUTSIDE: f64 = 1.5 * MAX_OUTSIDE;

/// A mirror with a greater mean error than this is not worth refining. Found by trial.
const ROUGH_ERROR: f64 = 0.011;

/// The most that one point adds to the error. It keeps a small unmatched hole from counting by how
/// deep inside it lies.
const POINT_ERROR_CAP: f64 = 0.02;

/// For each step of refining, the distance at which a match has half its weight. It narrows so that
/// the parts that do not match lose their say. Found by trial.
const SOFTNESS: [f64; 4] = [0.01, 0.003, 0.001, 0.001];

/// Added to the diagonal of a step's equations. They are singular for a disc, which any turn fits.
const DAMPING: f64 = 1e-6;

/// A mirror within this many radians of upright or level is made exactly so. That moves no point
/// by more than a few times the outline's own error.
const UPRIGHT_SNAP: f64 = 5e-4;

/// A shape that has mirrors at these angles is round, since no regular polygon has them all.
const ROUND_ANGLES: [f64; 3] = [FRAC_PI_2, 1.0, 2.4];

/// The mean error that those mirrors may have: a few times the outline's own.
const ROUND_ERROR: f64 = 5e-4;

/// Two mirrors are the same if the sine of the angle between them is within this: about a degree.
const SAME_MIRROR: f64 = 0.02;

/// What a level mirror's error is raised by, against an upright one's. It is about the outline's
/// own error, so it only decides between equally good mirrors.
const TILT_PENALTY: f64 = 2e-4;

/// The mirror symmetry of a region, allowing for the small errors of real drawings.
pub fn symmetry(region: &Region) -> Symmetry {
    let centroid = centroid(region);
    let matcher = Matcher { region, few: region.rim(FEW_POINTS), many: region.rim(MANY_POINTS) };
    let contains = |p| region.tree.contains(p);
    if matcher.is_round(centroid) {
        // A disc or a ring has every mirror, and one is enough.
        return Symmetry::new(centroid, FRAC_PI_2, 1, contains);
    }

    let found = matcher.find_mirrors(centroid);
    let badness = |(mirror, error): &(Mirror, f64)| error + TILT_PENALTY * mirror.angle.cos().abs();
    let Some((best, _)) = least_by(found.iter().copied(), badness) else { return Symmetry::none() };

    // Refining has moved the mirror off the centroid. The centre is the nearest point on it.
    let along = Vec2::from_angle(best.angle);
    let centre = best.through + along * along.dot(centroid - best.through);
    // Several mirrors are evenly turned, so the best one and their number fix them all.
    let has_order = |&order: &usize| {
        let turned =
            |i: usize| Mirror { through: centre, angle: best.angle + PI * i as f64 / order as f64 };
        order <= found.len() && (1..order).all(|i| matcher.accepts(turned(i)).is_some())
    };
    let order = (1..=MAX_MIRRORS).rev().find(has_order).unwrap_or(1);
    Symmetry::new(centre, best.angle, order, contains)
}

/// The product of two vectors that are read as complex numbers.
fn complex_product(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x)
}

/// The centre of the region's area, from the triangles between the origin and each edge.
fn centroid(region: &Region) -> Point {
    let edges = region.tree.edges().iter().map(|e| (e.p0.to_vec2(), e.p1.to_vec2()));
    (edges.map(|(a, b)| (a + b) * a.cross(b)).sum::<Vec2>() / (6.0 * region.area)).to_point()
}

/// The moments from the first on, each divided by about `∫ |z|ᵐ` so that they are comparable.
fn moments(region: &Region, centre: Point) -> [Vec2; MOMENTS] {
    // Over the triangle from the centre to an edge `a b`, the integral of `zᵐ` is
    // `(a × b) (aᵐ + aᵐ⁻¹ b + … + bᵐ) / ((m + 1) (m + 2))`. Each series follows from the last.
    let mut sums = [Vec2::ZERO; MOMENTS];
    for edge in region.tree.edges() {
        let (a, b) = (edge.p0 - centre, edge.p1 - centre);
        let mut power = Vec2::new(a.cross(b), 0.0);
        let mut series = power;
        for sum in &mut sums {
            power = complex_product(power, b);
            series = complex_product(series, a) + power;
            *sum += series;
        }
    }
    // The sizes are estimated as if all the area lay on the outline.
    let mut sizes = [0.0; MOMENTS];
    let rim = region.rim(SIZE_POINTS);
    for radius in rim.iter().map(|p| p.distance(centre)) {
        let mut power = region.area / rim.len() as f64;
        for size in &mut sizes {
            power *= radius;
            *size += power;
        }
    }
    std::array::from_fn(|i| {
        let m = i + 1;
        sums[i] / (((m + 1) * (m + 2)) as f64 * sizes[i])
    })
}

/// The angles at which the moments are nearly real, the best first.
fn candidates(moments: &[Vec2; MOMENTS]) -> Vec<f64> {
    let angle = |step: usize| PI * step as f64 / ANGLE_STEPS as f64;
    // The twist is the sum of the moments' squared imaginary parts, as seen from that angle.
    let twist = |step| {
        let turn = Vec2::from_angle(angle(step));
        let powers = std::iter::successors(Some(turn), |&power| Some(complex_product(power, turn)));
        powers.zip(moments).map(|(power, &moment)| power.cross(moment).powi(2)).sum::<f64>()
    };
    let twists: Vec<f64> = (0..ANGLE_STEPS).map(twist).collect();
    let is_low_dip = |&i: &usize| {
        let (before, after) = ((i + ANGLE_STEPS - 1) % ANGLE_STEPS, (i + 1) % ANGLE_STEPS);
        twists[i] <= twists[after].min(twists[before]) && twists[i] < MAX_TWIST
    };
    let mut steps: Vec<usize> = (0..ANGLE_STEPS).filter(is_low_dip).collect();
    steps.sort_by(|&a, &b| twists[a].total_cmp(&twists[b]));
    // The moments cannot show more mirrors than there are moments.
    steps.into_iter().take(MOMENTS).map(angle).collect()
}

/// A line that may be a mirror of the region.
#[derive(Clone, Copy)]
struct Mirror {
    through: Point,
    angle: f64,
}

impl Mirror {
    fn reflection(self) -> Affine {
        Affine::reflect(self.through, Vec2::from_angle(self.angle))
    }
}

/// Compares a region's outline with its reflections.
struct Matcher<'a> {
    region: &'a Region,
    /// Points on the outline, for quick tests and for refining.
    few: Vec<Point>,
    /// More of them, for the last test.
    many: Vec<Point>,
}

impl Matcher<'_> {
    /// Whether every line through `centre` is a mirror.
    fn is_round(&self, centre: Point) -> bool {
        ROUND_ANGLES.into_iter().all(|angle| {
            let error = self.error(Mirror { through: centre, angle }, &self.few, MAX_OUTSIDE);
            error.is_some_and(|error| error < ROUND_ERROR)
        })
    }

    /// The distinct mirrors that pass near the `centroid`, each with its error.
    fn find_mirrors(&self, centroid: Point) -> Vec<(Mirror, f64)> {
        // The direction of the farthest point serves shapes whose low moments all vanish, like
        // gears.
        let offsets = self.region.rings.iter().flatten().map(|&p| p - centroid);
        let to_farthest = least_by(offsets, |offset| -offset.hypot2()).map(Vec2::atan2);
        let from_moments = candidates(&moments(self.region, centroid));
        let mut found: Vec<(Mirror, f64)> = Vec::new();
        // Most symmetric drawings are upright, so that angle is always tried.
        for angle in from_moments.into_iter().chain([FRAC_PI_2]).chain(to_farthest) {
            if found.iter().all(|(known, _)| (known.angle - angle).sin().abs() > SAME_MIRROR) {
                found.extend(self.refine(Mirror { through: centroid, angle }));
            }
        }
        found
    }

    /// The mean distance from the reflected `points` to the outline, unless one lands more than
    /// `max_outside` outside the region.
    fn error(&self, mirror: Mirror, points: &[Point], max_outside: f64) -> Option<f64> {
        let reflection = mirror.reflection();
        let distance = |&p: &Point| {
            let image = reflection * p;
            let distance = self.region.tree.nearest(image).distance;
            (distance < max_outside || self.region.tree.contains(image))
                .then_some(distance.min(POINT_ERROR_CAP))
        };
        Some(points.iter().map(distance).sum::<Option<f64>>()? / points.len() as f64)
    }

    /// The error of a mirror that is good enough.
    fn accepts(&self, mirror: Mirror) -> Option<f64> {
        // Error times perimeter is the area between the outline and its reflection.
        let by_area = UNMATCHED_AREA * self.region.area / self.region.perimeter;
        let allowed = by_area.clamp(LINE_ERROR, MAX_ERROR);
        self.error(mirror, &self.many, MAX_OUTSIDE).filter(|&error| error < allowed)
    }

    /// The best mirror near a rough one, and its error, if it is good enough.
    fn refine(&self, rough: Mirror) -> Option<(Mirror, f64)> {
        self.error(rough, &self.few, ROUGH_MAX_OUTSIDE).filter(|&error| error < ROUGH_ERROR)?;
        let mut mirror = rough;
        for softness in SOFTNESS {
            mirror = self.improve(mirror, softness);
        }
        // An upright drawing gets an exactly upright mirror.
        let upright = (mirror.angle / FRAC_PI_2).round() * FRAC_PI_2;
        if (mirror.angle - upright).abs() < UPRIGHT_SNAP {
            mirror.angle = upright;
        }
        Some((mirror, self.accepts(mirror)?))
    }

    /// One Gauss–Newton step on the mirror's angle and offset, with distant matches weighted down.
    fn improve(&self, mirror: Mirror, softness: f64) -> Mirror {
        let reflection = mirror.reflection();
        let across = Vec2::from_angle(mirror.angle).turn_90();
        // The normal equations are `[aa ab; ab bb] (turn, shift) = pull`.
        let (mut aa, mut ab, mut bb, mut pull) = (DAMPING, 0.0, DAMPING, Vec2::ZERO);
        for image in self.few.iter().map(|&p| reflection * p) {
            let nearest = self.region.tree.nearest(image);
            let normal = (nearest.edge.p1 - nearest.edge.p0).normalize().turn_90();
            // How fast the image moves along the normal as the mirror turns, and as it shifts.
            // An image moves twice as far as its mirror does.
            let a = 2.0 * normal.dot((image - mirror.through).turn_90());
            let b = 2.0 * normal.dot(across);
            let weight = 1.0 / (1.0 + (nearest.distance / softness).powi(2));
            aa += weight * a * a;
            ab += weight * a * b;
            bb += weight * b * b;
            pull += weight * normal.dot(nearest.point - image) * Vec2::new(a, b);
        }
        let Vec2 { x: turn, y: shift } =
            Vec2::new(bb * pull.x - ab * pull.y, aa * pull.y - ab * pull.x) / (aa * bb - ab * ab);
        Mirror { through: mirror.through + shift * across, angle: mirror.angle + turn }
    }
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
