//! Pairs of circles.

use kurbo::{Circle, Point};

/// Circles touch up to this many times the sum of their radii apart, so that circles that adjoin
/// by construction do so after rounding too.
const TOUCH_MARGIN: f64 = 1.001;

/// How far `p` is outside the circle; negative inside.
pub fn gap(circle: &Circle, p: Point) -> f64 {
    circle.center.distance(p) - circle.radius
}

/// The power of `p`: its squared distance from the centre, less the squared radius.
pub fn power(circle: &Circle, p: Point) -> f64 {
    circle.center.distance_squared(p) - circle.radius * circle.radius
}

/// The area of the disc.
pub fn area(circle: &Circle) -> f64 {
    std::f64::consts::PI * circle.radius * circle.radius
}

/// Whether two circles overlap or adjoin, give or take a thousandth of their radii.
pub fn touch(a: &Circle, b: &Circle) -> bool {
    a.center.distance(b.center) < TOUCH_MARGIN * (a.radius + b.radius)
}

/// The area that two discs share.
pub fn lens(a: &Circle, b: &Circle) -> f64 {
    let d = a.center.distance(b.center);
    if d >= a.radius + b.radius {
        return 0.0;
    }
    if d <= (a.radius - b.radius).abs() {
        return area(a).min(area(b));
    }
    // The common chord cuts the lens into a segment of each disc.
    let segment = |r: f64, other: f64| {
        let cos = ((d * d + r * r - other * other) / (2.0 * d * r)).clamp(-1.0, 1.0);
        r * r * (cos.acos() - cos * (1.0 - cos * cos).sqrt())
    };
    segment(a.radius, b.radius) + segment(b.radius, a.radius)
}

/// The parameters at which the line through `a` (0) and `b` (1) enters and leaves the circle.
/// They are equal, at the nearest point, where it misses.
pub fn crossings(circle: &Circle, a: Point, b: Point) -> (f64, f64) {
    let (from, along) = (a - circle.center, b - a);
    let length2 = along.hypot2().max(f64::MIN_POSITIVE);
    let nearest = -from.dot(along) / length2;
    let inside = circle.radius * circle.radius - (from + nearest * along).hypot2();
    let half = (inside.max(0.0) / length2).sqrt();
    (nearest - half, nearest + half)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn lens_matches_closed_forms() {
        let unit = Circle::new((0.0, 0.0), 1.0);
        let vesica = 2.0 * PI / 3.0 - 3f64.sqrt() / 2.0;
        assert!((lens(&unit, &Circle::new((1.0, 0.0), 1.0)) - vesica).abs() < 1e-12);
        assert_eq!(lens(&unit, &Circle::new((2.0, 0.0), 1.0)), 0.0);
        assert_eq!(lens(&unit, &Circle::new((0.2, 0.0), 0.5)), PI / 4.0);
        assert_eq!(lens(&unit, &unit), PI);
    }
}
