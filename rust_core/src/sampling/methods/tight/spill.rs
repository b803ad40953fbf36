//! The function that `tight` minimises.
//!
//! For circles that cover a region, the spill is the area of their union less a constant. That
//! area and its gradient are exact sums over the exposed arcs. Covering is asked for by a spring
//! between each uncovered sample point and the circle nearest to it.

use kurbo::{Circle, Point, Vec2};

use super::springs::Springs;
use crate::geometry::union::Union;
use crate::lbfgs::{Descent, Objective};
use crate::sampling::symmetry::{Layout, Symmetry};

/// A slight price on each squared radius. A circle among others could otherwise swell for free.
/// Found by trial.
const RADIUS_PRICE: f64 = 0.005;

/// The least radius during a descent. The union's arcs divide by the radius.
const MIN_RADIUS: f64 = 1e-9;

/// The curvature that is assumed besides that of the springs. It stands for the area's, and keeps
/// a circle that few springs hold from leaping. Found by trial.
const DAMPING: f64 = 20.0;

/// Closing the springs adds this many times their energy to the area. For a single spring it is 2.
/// Along a smooth outline, more of them come into play as the gap widens, which makes it 2.5.
const CLOSING_COST: f64 = 2.5;

/// The derivatives of the function by one circle's centre and by its radius.
#[derive(Clone, Copy)]
struct Slope {
    centre: Vec2,
    radius: f64,
}

/// The area of the union plus the energy of the springs.
///
/// The variables are `x`, `y` and `r` of each orbit. A negative `r` counts as positive.
#[derive(Clone)]
pub struct Spill<'a> {
    symmetry: &'a Symmetry,
    /// The layout at the variables that were last looked at.
    pub layout: Layout,
    /// A spring's pull for each unit of its length.
    pub stiffness: f64,
    /// The points to cover.
    pub springs: Springs,
    circles: Vec<Circle>,
    slopes: Vec<Slope>,
    union: Union,
    /// The springs' share of the last value.
    strain: f64,
}

impl<'a> Spill<'a> {
    /// The function for covering `points`.
    pub fn new(symmetry: &'a Symmetry, points: Vec<Point>, stiffness: f64) -> Self {
        let mut springs = Springs::default();
        springs.require(points);
        Self {
            symmetry,
            layout: Layout::new(),
            stiffness,
            springs,
            circles: Vec::new(),
            slopes: Vec::new(),
            union: Union::default(),
            strain: 0.0,
        }
    }

    /// Begins a descent from `layout`.
    pub fn begin(&mut self, descent: &mut Descent, layout: &Layout) {
        self.layout.clone_from(layout);
        let circles = layout.iter().map(|orbit| orbit.circle);
        descent.start(self, circles.flat_map(|c| [c.center.x, c.center.y, c.radius]));
    }

    /// Goes on for up to `steps`, and returns an estimate of the union's area once it covers.
    pub fn advance(&mut self, descent: &mut Descent, steps: usize, gain: f64) -> f64 {
        descent.run(self, steps, gain);
        self.place(&descent.x);
        descent.value + (CLOSING_COST - 1.0) * self.strain
    }

    /// Sets the layout from the variables.
    fn place(&mut self, x: &[f64]) {
        debug_assert_eq!(x.len(), 3 * self.layout.len());
        for (orbit, &[x, y, r]) in self.layout.iter_mut().zip(x.as_chunks().0) {
            let centre = self.symmetry.project(orbit.seat, Point::new(x, y));
            orbit.circle = Circle::new(centre, r.abs().max(MIN_RADIUS));
        }
    }

    /// Sums the slopes of each orbit's copies into the gradient at `x`.
    fn write_gradient(&self, x: &[f64], gradient: &mut [f64]) {
        gradient.fill(0.0);
        for ((i, map), slope) in self.symmetry.members(&self.layout).zip(&self.slopes) {
            // The map is a rotation or a reflection, so its transpose takes the slope back.
            let [a, b, c, d, ..] = map.as_coeffs();
            let Vec2 { x: dx, y: dy } = slope.centre;
            let back = Vec2::new(a * dx + b * dy, c * dx + d * dy);
            let along_seat = self.symmetry.slide(self.layout[i].seat, back);
            gradient[3 * i] += along_seat.x;
            gradient[3 * i + 1] += along_seat.y;
            gradient[3 * i + 2] += slope.radius * x[3 * i + 2].signum();
        }
    }
}

impl Objective for Spill<'_> {
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.place(x);
        self.symmetry.expand(&self.layout, &mut self.circles);
        self.springs.stretch(&self.circles);
        self.slopes.clear();
        let (mut area, mut strain) = (0.0, 0.0);
        let exposed = self.union.exposed(&self.circles);
        for ((circle, exposed), springs) in self.circles.iter().zip(exposed).zip(&self.springs.sums)
        {
            let radius = circle.radius;
            area += exposed.area(circle) + RADIUS_PRICE * radius * radius;
            strain += self.stiffness * springs.gap_gap / 2.0;
            // The union changes only where its boundary moves, which is along the exposed arcs.
            let pull = self.stiffness * Vec2::new(springs.gap_x, springs.gap_y);
            self.slopes.push(Slope {
                centre: radius * exposed.normal - pull,
                radius: radius * (exposed.angle + 2.0 * RADIUS_PRICE)
                    - self.stiffness * springs.gap,
            });
        }
        self.write_gradient(x, gradient);
        self.strain = strain;
        area + strain
    }

    /// Each spring holds one circle, so their Hessian is a block of three by three for each. A
    /// circle that is held at two places can still slide between them, and its block shows that.
    fn precondition(&mut self, v: &mut [f64]) {
        let mut own_circle = 0;
        for (orbit, v) in self.layout.iter().zip(v.as_chunks_mut().0) {
            let copies = self.symmetry.images(orbit.seat).len();
            let [x, y, r] = self.springs.sums[own_circle].solve(*v, DAMPING / self.stiffness);
            let scale = 1.0 / (self.stiffness * copies as f64);
            let along_seat = self.symmetry.slide(orbit.seat, Vec2::new(x, y));
            *v = [along_seat.x, along_seat.y, r].map(|step| scale * step);
            own_circle += copies;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampling::symmetry::{Orbit, Seat};
    use crate::testing::scribble;

    #[test]
    fn the_gradient_matches_finite_differences() {
        let symmetry = Symmetry::new(Point::new(0.5, 0.5), 0.4, 3, |_| true);
        let mut spill = Spill::new(&symmetry, scribble(1, 200), 3.0);
        let seats = [Seat::Free, Seat::Mirror(1), Seat::Centre];
        spill.layout = seats.map(|seat| Orbit { circle: Circle::default(), seat }).to_vec();
        let x = [0.7, 0.8, 0.15, 0.45, 0.7, 0.12, 0.5, 0.5, 0.2];
        let (mut gradient, mut unused) = ([0.0; 9], [0.0; 9]);
        let value = spill.evaluate(&x, &mut gradient);
        for i in 0..9 {
            let mut moved = x;
            moved[i] += 1e-4;
            let slope = (spill.evaluate(&moved, &mut unused) - value) / 1e-4;
            assert!((slope - gradient[i]).abs() < 0.05, "{i}: {slope} against {}", gradient[i]);
        }
    }
}
