//! The function that `tight` minimises.
//!
//! For circles that cover a region, the spill is the area of their union less a constant. That
//! area and its gradient are exact sums over the exposed arcs. Covering is asked for by a spring
//! between each uncovered sample point and the circle nearest to it.

use kurbo::{Circle, Point, Vec2};

use crate::geometry::union::Union;
use crate::lbfgs::{Descent, Objective};
use crate::sampling::methods::blocks::{self, Block, Site};
use crate::sampling::symmetry::{Layout, Symmetry};

/// A slight price on each squared radius. A circle among others could otherwise swell for free.
const RADIUS_PRICE: f64 = 0.005;

/// The variables are `x`, `y` and `r` of each orbit. A negative `r` counts as positive.
#[derive(Clone)]
pub struct Spill<'a> {
    symmetry: &'a Symmetry,
    pub layout: Layout,
    pub stiffness: f64,
    blocks: Vec<Block>,
    sites: Vec<Site>,
    circles: Vec<Circle>,
    forces: Vec<(Vec2, f64)>,
    union: Union,
    /// The springs' share of the last value.
    strain: f64,
}

impl<'a> Spill<'a> {
    pub fn new(symmetry: &'a Symmetry, mut points: Vec<Point>, stiffness: f64) -> Self {
        let mut blocks = Vec::new();
        blocks::pack(&mut points, &mut blocks);
        Self {
            symmetry,
            layout: Layout::new(),
            stiffness,
            blocks,
            sites: Vec::new(),
            circles: Vec::new(),
            forces: Vec::new(),
            union: Union::default(),
            strain: 0.0,
        }
    }

    /// Asks for more points to be covered.
    pub fn require(&mut self, mut points: Vec<Point>) {
        blocks::pack(&mut points, &mut self.blocks);
    }

    /// Begins a descent from `layout`.
    pub fn begin(&mut self, descent: &mut Descent, layout: &Layout) {
        self.layout.clone_from(layout);
        descent.start(
            self,
            layout.iter().flat_map(|o| [o.circle.center.x, o.circle.center.y, o.circle.radius]),
        );
    }

    /// Goes on for up to `steps`, and returns an estimate of the union's area once it covers.
    /// To first order, closing the springs costs twice the energy that is in them.
    pub fn advance(&mut self, descent: &mut Descent, steps: usize, gain: f64) -> f64 {
        descent.run(self, steps, gain);
        self.place(&descent.x);
        descent.value + self.strain
    }

    fn place(&mut self, x: &[f64]) {
        for (orbit, &[x, y, r]) in self.layout.iter_mut().zip(x.as_chunks().0) {
            orbit.circle =
                Circle::new(self.symmetry.project(orbit.seat, Point::new(x, y)), r.abs().max(1e-9));
        }
    }

    fn pull_springs(&mut self) {
        self.strain = 0.0;
        self.sites.clear();
        self.sites.extend(self.circles.iter().map(Site::from));
        blocks::for_uncovered(&mut self.blocks, &self.sites, |block, nearest| {
            let mut lanes = (0..blocks::LANES)
                .fold(0u32, |bits, i| bits | u32::from(nearest.gap[i] > 0.0) << i);
            lanes &= (1 << block.len) - 1;
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                let (site, gap) = (nearest.site[lane] as usize, f64::from(nearest.gap[lane]));
                let (circle, pull) = (&self.circles[site], self.stiffness * gap);
                let p = Point::new(block.x[lane].into(), block.y[lane].into());
                self.strain += pull * gap / 2.0;
                self.forces[site].0 += pull / (gap + circle.radius) * (circle.center - p);
                self.forces[site].1 -= pull;
            }
        });
    }
}

impl Objective for Spill<'_> {
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.place(x);
        self.symmetry.expand(&self.layout, &mut self.circles);
        self.forces.clear();
        self.forces.resize(self.circles.len(), (Vec2::ZERO, 0.0));
        let mut area = 0.0;
        for arc in self.union.arcs(&self.circles) {
            let circle = &self.circles[arc.circle];
            area += arc.area(circle);
            self.forces[arc.circle].0 += circle.radius * arc.normal();
            self.forces[arc.circle].1 += circle.radius * arc.angle;
        }
        for (circle, force) in self.circles.iter().zip(&mut self.forces) {
            area += RADIUS_PRICE * circle.radius * circle.radius;
            force.1 += 2.0 * RADIUS_PRICE * circle.radius;
        }
        self.pull_springs();
        gradient.fill(0.0);
        for ((i, map), &(push, swell)) in self.symmetry.members(&self.layout).zip(&self.forces) {
            let [a, b, c, d, ..] = map.as_coeffs();
            let back = Vec2::new(a * push.x + b * push.y, c * push.x + d * push.y);
            let push = self.symmetry.slide(self.layout[i].seat, back);
            gradient[3 * i] += push.x;
            gradient[3 * i + 1] += push.y;
            gradient[3 * i + 2] += swell * x[3 * i + 2].signum();
        }
        area + self.strain
    }

    fn precondition(&mut self, v: &mut [f64], scale: Option<f64>) {
        let largest = || v.iter().fold(0.0, |most: f64, v| most.max(v.abs()));
        let scale = scale.unwrap_or_else(|| (0.1 / self.stiffness).min(0.02 / largest()));
        v.iter_mut().for_each(|v| *v *= scale);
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
