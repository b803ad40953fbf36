//! The boundary and the exact area of a union of discs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kurbo::{Circle, Vec2};

/// A disc that sticks out of another by no more than this lies within it but for rounding.
const NESTED_SLACK: f64 = 1e-13;

/// Circles whose common chord is shorter than twice this are tangent but for rounding.
const MIN_HALF_CHORD: f64 = 1e-12;

/// A stretch of a circle that no other disc hides, from one unit direction to another.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    /// The index of the circle.
    pub circle: usize,
    pub from: Vec2,
    pub to: Vec2,
    /// The turn between the two directions, in radians.
    pub angle: f64,
}

impl Arc {
    /// The arc's term in Green's formula for the area that it helps to bound.
    pub fn area(&self, circle: &Circle) -> f64 {
        Exposed { angle: self.angle, normal: (self.from - self.to).turn_90() }.area(circle)
    }
}

/// The sums over some arcs of one circle.
pub struct Exposed {
    /// In radians.
    pub angle: f64,
    /// The integral of the outward normal over the arcs, for a circle of radius 1.
    pub normal: Vec2,
}

impl Exposed {
    /// The arcs' term in Green's formula for the area that they help to bound.
    pub fn area(&self, circle: &Circle) -> f64 {
        let Circle { center, radius } = *circle;
        radius * (radius * self.angle + center.to_vec2().dot(self.normal)) / 2.0
    }
}

/// A direction that can be sorted by its angle without computing that.
#[derive(Debug, Clone, Copy)]
struct Bearing {
    /// A number in `0..=4` that grows with the angle, by one for each quarter turn.
    order: f64,
    direction: Vec2,
}

impl Bearing {
    const START: Self = Self { order: 0.0, direction: Vec2::new(1.0, 0.0) };
    const END: Self = Self { order: 4.0, direction: Vec2::new(1.0, 0.0) };

    fn new(direction: Vec2) -> Self {
        let x = direction.x / (direction.x.abs() + direction.y.abs());
        Self { order: if direction.y >= 0.0 { 1.0 - x } else { 3.0 + x }, direction }
    }

    /// The cosine and the sine of the angle from this bearing to another.
    fn turn_to(self, other: Self) -> Vec2 {
        Vec2::new(self.direction.dot(other.direction), self.direction.cross(other.direction))
    }
}

/// The angle that has this cosine and sine, and is nearest to so many `quarters` of a turn.
///
/// A bearing's order tells its angle to within 0.08 radians, in the same sense all through each
/// eighth of a turn. So the orders of any arcs that do not overlap tell their sum to within 0.6.
fn whole_angle(turn: Vec2, quarters: f64) -> f64 {
    let angle = turn.atan2();
    if quarters * FRAC_PI_2 - angle > PI { angle + TAU } else { angle }
}

/// Sweeps round a circle, and visits what lies between its `hidden` stretches.
#[inline]
fn for_exposed(hidden: &mut [(Bearing, Bearing)], mut visit: impl FnMut(Bearing, Bearing)) {
    hidden.sort_unstable_by(|(a, _), (b, _)| a.order.total_cmp(&b.order));
    let mut from = Bearing::START;
    for &(begin, end) in hidden.iter().chain(&[(Bearing::END, Bearing::END)]) {
        if begin.order > from.order {
            visit(from, begin);
        }
        if end.order > from.order {
            from = end;
        }
    }
}

/// Finds exposed arcs, and keeps its buffers from one call to the next.
#[derive(Clone, Default)]
pub struct Union {
    /// For each circle, the stretches of it that other discs hide.
    hidden: Vec<Vec<(Bearing, Bearing)>>,
}

impl Union {
    /// The arcs that bound the union of `circles`. Quadratic in their number.
    pub fn arcs(&mut self, circles: &[Circle]) -> Vec<Arc> {
        self.hide_overlaps(circles);
        let mut arcs = Vec::new();
        for (circle, hidden) in self.hidden.iter_mut().enumerate() {
            for_exposed(hidden, |from, to| {
                let angle = whole_angle(from.turn_to(to), to.order - from.order);
                arcs.push(Arc { circle, from: from.direction, to: to.direction, angle });
            });
        }
        arcs
    }

    /// For each of `circles`, the sums over its arcs. That takes one arctangent for each circle.
    pub fn exposed(&mut self, circles: &[Circle]) -> impl Iterator<Item = Exposed> {
        self.hide_overlaps(circles);
        self.hidden.iter_mut().map(|hidden| {
            let (mut turn, mut quarters, mut chords) = (Vec2::new(1.0, 0.0), 0.0, Vec2::ZERO);
            for_exposed(hidden, |from, to| {
                // Turns add up as complex numbers are multiplied.
                let next = from.turn_to(to);
                turn = next.x * turn + next.y * turn.turn_90();
                quarters += to.order - from.order;
                chords += from.direction - to.direction;
            });
            Exposed { angle: whole_angle(turn, quarters), normal: chords.turn_90() }
        })
    }

    /// The area of the union of `circles`.
    pub fn area(&mut self, circles: &[Circle]) -> f64 {
        self.exposed(circles).zip(circles).map(|(exposed, circle)| exposed.area(circle)).sum()
    }

    /// Finds the stretches of each circle that other discs hide.
    fn hide_overlaps(&mut self, circles: &[Circle]) {
        self.hidden.resize_with(circles.len(), Vec::new);
        self.hidden.iter_mut().for_each(Vec::clear);
        for (i, a) in circles.iter().enumerate() {
            for (j, b) in circles[..i].iter().enumerate() {
                if a.center.distance_squared(b.center) < (a.radius + b.radius).powi(2) {
                    self.overlap(i, a, j, b);
                }
            }
        }
    }

    /// Records what two overlapping discs, with indices `i` and `j`, hide of each other's circles.
    fn overlap(&mut self, i: usize, a: &Circle, j: usize, b: &Circle) {
        let between = b.center - a.center;
        let d = between.hypot();
        if d <= (a.radius - b.radius).abs() + NESTED_SLACK {
            let inner = if a.radius <= b.radius { i } else { j };
            return self.hidden[inner].push((Bearing::START, Bearing::END));
        }
        // The common chord crosses the line of the centres at `along` from the centre of `a`.
        let towards = between / d;
        let along = (d * d + a.radius * a.radius - b.radius * b.radius) / (2.0 * d);
        let half_chord = (a.radius * a.radius - along * along).max(0.0).sqrt();
        if half_chord < MIN_HALF_CHORD {
            // Tangent after rounding: from within if the chord is not between the centres.
            if !(0.0..=d).contains(&along) {
                let inner = if a.radius <= b.radius { i } else { j };
                self.hidden[inner].push((Bearing::START, Bearing::END));
            }
            return;
        }
        let across = half_chord * towards.turn_90();
        self.hide(i, along / a.radius * towards, across / a.radius);
        self.hide(j, (along - d) / b.radius * towards, -across / b.radius);
    }

    /// Hides the stretch of a circle from the direction `middle - across` to `middle + across`.
    fn hide(&mut self, circle: usize, middle: Vec2, across: Vec2) {
        let (from, to) = (Bearing::new(middle - across), Bearing::new(middle + across));
        if from.order <= to.order {
            self.hidden[circle].push((from, to));
        } else {
            // It passes the direction at which bearings start again, and is split there.
            self.hidden[circle].extend([(Bearing::START, to), (from, Bearing::END)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::circle::{area, gap, lens};
    use crate::testing::seeded;
    use kurbo::Point;
    use proptest::prelude::*;

    #[test]
    fn two_discs_in_every_relation() {
        let a = Circle::new((0.3, 0.1), 1.0);
        for (x, radius) in [(0.3, 1.0), (0.3, 0.5), (0.8, 0.5), (1.0, 0.7), (1.8, 0.5), (5.0, 1.0)]
        {
            let b = Circle::new((x, 0.1), radius);
            let right = area(&a) + area(&b) - lens(&a, &b);
            assert!((Union::default().area(&[a, b]) - right).abs() < 1e-7, "{b:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn agrees_with_counting_points(
            discs in prop::collection::vec((0.3..0.7, 0.3..0.7, 0.01..0.3), 1..12),
        ) {
            let circles: Vec<_> = discs.iter().map(|&(x, y, r)| Circle::new((x, y), r)).collect();
            let points = (0..90_000).map(|i| Point::new(f64::from(i % 300) / 300.0, f64::from(i / 300) / 300.0));
            let hits = points.filter(|&p| circles.iter().any(|c| gap(c, p) < 0.0)).count();
            prop_assert!((Union::default().area(&circles) - hits as f64 / 9e4).abs() < 2e-3);
        }
    }
}
