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
/// Found by trial.
const RADIUS_PRICE: f64 = 0.005;

/// The least radius during a descent. The union's arcs divide by the radius.
const MIN_RADIUS: f64 = 1e-9;

/// The first step of a descent knows no curvature. It takes this over the stiffness as its scale,
/// which is right for a circle that is held by ten springs.
const FIRST_STEP_SCALE: f64 = 0.1;

/// The farthest that the first step may move a centre or change a radius. Found by trial.
const MAX_FIRST_MOVE: f64 = 0.02;

/// The derivatives of the function by one circle's centre and by its radius.
#[derive(Clone, Copy, Default)]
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
    blocks: Vec<Block>,
    sites: Vec<Site>,
    circles: Vec<Circle>,
    slopes: Vec<Slope>,
    union: Union,
    /// The springs' share of the last value.
    strain: f64,
}

impl<'a> Spill<'a> {
    /// The function for covering `points`.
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
            slopes: Vec::new(),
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
        let circles = layout.iter().map(|orbit| orbit.circle);
        descent.start(self, circles.flat_map(|c| [c.center.x, c.center.y, c.radius]));
    }

    /// Goes on for up to `steps`, and returns an estimate of the union's area once it covers.
    /// To first order, closing the springs costs twice the energy that is in them.
    pub fn advance(&mut self, descent: &mut Descent, steps: usize, gain: f64) -> f64 {
        descent.run(self, steps, gain);
        self.place(&descent.x);
        descent.value + self.strain
    }

    /// Sets the layout from the variables.
    fn place(&mut self, x: &[f64]) {
        debug_assert_eq!(x.len(), 3 * self.layout.len());
        for (orbit, &[x, y, r]) in self.layout.iter_mut().zip(x.as_chunks().0) {
            let centre = self.symmetry.project(orbit.seat, Point::new(x, y));
            orbit.circle = Circle::new(centre, r.abs().max(MIN_RADIUS));
        }
    }

    /// The area of the union with the price on the radii. Their derivatives go to the slopes.
    fn add_area(&mut self) -> f64 {
        let mut area = 0.0;
        // The union changes only where its boundary moves, which is along the exposed arcs.
        for arc in self.union.arcs(&self.circles) {
            let (circle, slope) = (&self.circles[arc.circle], &mut self.slopes[arc.circle]);
            area += arc.area(circle);
            slope.centre += circle.radius * arc.normal();
            slope.radius += circle.radius * arc.angle;
        }
        for (circle, slope) in self.circles.iter().zip(&mut self.slopes) {
            area += RADIUS_PRICE * circle.radius * circle.radius;
            slope.radius += 2.0 * RADIUS_PRICE * circle.radius;
        }
        area
    }

    /// Sets the strain to the springs' energy. Its derivatives go to the slopes.
    fn add_springs(&mut self) {
        self.strain = 0.0;
        self.sites.clear();
        self.sites.extend(self.circles.iter().map(Site::from));
        blocks::for_uncovered(&mut self.blocks, &self.sites, |block, nearest| {
            // A bit for each point that is uncovered. Few are, so this saves a branch on each.
            let mut lanes = (0..blocks::LANES)
                .fold(0u32, |bits, i| bits | u32::from(nearest.gap[i] > 0.0) << i);
            lanes &= (1 << block.len) - 1;
            while lanes != 0 {
                // Take the lowest bit, and clear it.
                let lane = lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;

                let (site, gap) = (nearest.site[lane] as usize, f64::from(nearest.gap[lane]));
                let (circle, slope) = (&self.circles[site], &mut self.slopes[site]);
                let p = Point::new(block.x[lane].into(), block.y[lane].into());
                let pull = self.stiffness * gap;
                self.strain += pull * gap / 2.0;
                slope.centre += pull / (gap + circle.radius) * (circle.center - p);
                slope.radius -= pull;
            }
        });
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
        self.slopes.clear();
        self.slopes.resize(self.circles.len(), Slope::default());
        let area = self.add_area();
        self.add_springs();
        self.write_gradient(x, gradient);
        area + self.strain
    }

    fn precondition(&mut self, v: &mut [f64], scale: Option<f64>) {
        let scale = scale.unwrap_or_else(|| {
            let largest = v.iter().fold(0.0, |most: f64, v| most.max(v.abs()));
            (FIRST_STEP_SCALE / self.stiffness).min(MAX_FIRST_MOVE / largest)
        });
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
