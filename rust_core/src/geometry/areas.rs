//! The exact area that a disc shares with a region, quadrant by quadrant.
//!
//! By Green's theorem about the disc's centre, a piece of outline inside the disc adds its
//! triangle and a piece outside adds its sector. The sectors of consecutive pieces telescope, so
//! an angle is computed only where the outline crosses the circle. Nothing is sorted and no point
//! is classified twice, so vertices on the circle or on its axes need no special care.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Circle, Line, Vec2};

use super::circle;
use super::edge_tree::distance2;
use super::region::Region;

/// Quadrants are half open, and numbered from the x axis towards the y axis.
fn quadrant(v: Vec2) -> usize {
    if v.x > 0.0 && v.y >= 0.0 {
        0
    } else if v.y > 0.0 {
        1
    } else if v.x < 0.0 {
        2
    } else {
        3
    }
}

/// Twice the area of the triangles, and the angle of the sectors, in each quadrant.
#[derive(Default)]
struct Sums {
    triangles: [f64; 4],
    angles: [f64; 4],
}

impl Sums {
    /// Adds a piece of outline from `a` to `b` that lies inside the disc.
    #[inline]
    fn inside(&mut self, a: Vec2, b: Vec2) {
        if a.x * b.x > 0.0 && a.y * b.y > 0.0 {
            // Most pieces lie within one quadrant.
            return self.triangles[quadrant(a)] += a.cross(b);
        }
        // Cut it where it crosses the axes, so that each part lies in one quadrant.
        let cut = |a: f64, b: f64| if a * b < 0.0 { a / (a - b) } else { 0.0 };
        let (s, t) = (cut(a.x, b.x), cut(a.y, b.y));
        for (from, to) in [(0.0, s.min(t)), (s.min(t), s.max(t)), (s.max(t), 1.0)] {
            if to > from {
                self.triangles[quadrant(a.lerp(b, (from + to) / 2.0))] += (to - from) * a.cross(b);
            }
        }
    }

    /// Adds a piece that lies outside the disc. Only the axes that it crosses count: each one
    /// completes a quarter turn, or takes one back.
    fn outside(&mut self, a: Vec2, b: Vec2) {
        let (mut at, end) = (quadrant(a), quadrant(b));
        let ahead = (end + 4 - at) % 4;
        // To the opposite quadrant, the way round depends on which side of the centre it passes.
        let forward = ahead == 1 || (ahead == 2 && a.cross(b) > 0.0);
        while at != end {
            if forward {
                self.angles[at] += FRAC_PI_2;
                at = (at + 1) % 4;
            } else {
                at = (at + 3) % 4;
                self.angles[at] -= FRAC_PI_2;
            }
        }
    }

    /// A run of outside pieces ends (`sign` 1) or begins (-1) at `v`.
    fn cross(&mut self, v: Vec2, sign: f64) {
        let (at, x, y) = (quadrant(v), v.x.abs(), v.y.abs());
        // The angle is measured from the axis at which the quadrant begins.
        self.angles[at] += sign * if at % 2 == 0 { y.atan2(x) } else { x.atan2(y) };
    }
}

/// The area of `region` in each quadrant of `disc`.
pub fn quadrant_areas(region: &Region, disc: &Circle) -> [f64; 4] {
    let radius2 = disc.radius * disc.radius;
    let mut sums = Sums::default();
    let add = |Line { p0, p1 }, index: Option<usize>| {
        let (a, b) = (p0 - disc.center, p1 - disc.center);
        let (starts_in, ends_in) = (a.hypot2() < radius2, b.hypot2() < radius2);
        if starts_in && ends_in {
            return sums.inside(a, b);
        }
        // A chord, which has no index, stands for edges that are all outside the disc.
        let (enter, leave) = index.map_or((0.0, 0.0), |_| circle::crossings(disc, p0, p1));
        let (enter, leave) = (enter.clamp(0.0, 1.0), leave.clamp(0.0, 1.0));
        if !starts_in && !ends_in && enter >= leave {
            return sums.outside(a, b);
        }
        // The edge crosses the circle, and its part from `from` to `to` is inside.
        let from = if starts_in { a } else { a.lerp(b, enter) };
        let to = if ends_in { b } else { a.lerp(b, leave) };
        if !starts_in {
            sums.outside(a, from);
            sums.cross(from, 1.0);
        }
        sums.inside(from, to);
        if !ends_in {
            sums.cross(to, -1.0);
            sums.outside(to, b);
        }
    };
    region.tree.trace(|bounds| distance2(bounds, disc.center) <= radius2, add);
    std::array::from_fn(|i| ((sums.triangles[i] + radius2 * sums.angles[i]) / 2.0).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rectangle, region_of, scribble, seeded};
    use kurbo::Point;
    use proptest::prelude::*;
    use std::f64::consts::PI;

    #[test]
    fn closed_forms_on_a_square() {
        let square = region_of(&[rectangle(0.0, 0.0, 1.0, 1.0)]);
        let quarter = PI / 16.0;
        for (centre, radius, right) in [
            ((0.0, 0.0), 0.5, [quarter; 4]),
            ((0.0, 0.0), 0.5f64.sqrt(), [0.25; 4]),
            ((-0.5, -0.5), 0.5, [quarter, 0.0, 0.0, 0.0]),
            ((0.5, 0.0), 0.5, [0.0, quarter, quarter, 0.0]),
            ((3.0, 0.0), 0.5, [0.0; 4]),
        ] {
            let found = quadrant_areas(&square, &Circle::new(centre, radius));
            assert!((0..4).all(|i| (found[i] - right[i]).abs() < 1e-12), "{centre:?}: {found:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn agrees_with_counting_points(seed: u64, x in -0.5..0.5, y in -0.5..0.5, r in 0.05..0.6) {
            let (region, disc) = (region_of(&[scribble(seed, 12)]), Circle::new(Point::new(x, y), r));
            let mut counted = [0.0; 4];
            for p in region.scatter(0.005) {
                if circle::gap(&disc, p) < 0.0 {
                    counted[quadrant(p - disc.center)] += 0.005 * 0.005;
                }
            }
            let exact = quadrant_areas(&region, &disc);
            prop_assert!((0..4).all(|i| (exact[i] - counted[i]).abs() < 3e-3));
        }
    }
}
