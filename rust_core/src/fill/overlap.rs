//! Overlap minimisation: a penalty on the penetration depths of a copy, and a step that lowers it.
//!
//! The energy of a copy is half the sum of its squared overlaps, less a pressure times its area.
//! The pressure makes copies grow, and push each other aside, until the overlaps hold them.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use kurbo::{Affine, Circle, Point, Vec2};

use super::constraints::Constraints;
use super::distance::Slope;
use super::layout::Copy;
use super::variant::Variant;

/// A copy moves by x, y, turn and growth. The last two are measured at this share of its size from
/// its centre, where contacts are, so that all four are alike.
const LEVER: f64 = 0.4;

/// The resistance to a step, where one contact gives 1. With less, copies overshoot into their
/// neighbours. Found by trial.
const DAMPING: f64 = 0.45;

/// The longest step, as a share of the size. With longer ones, copies jump onto each other.
const LONGEST_STEP: f64 = 0.1;

/// What stands for a variant where overlaps are measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Surrogate {
    /// Its sample circles, against the grids of others.
    Circles,
    /// Its corners, against the outlines of others.
    Corners,
}

/// The parameters of the objective function, which copies move to make least.
#[derive(Clone, Copy)]
pub struct Objective {
    pub surrogate: Surrogate,
    pub pressure: f64,
    /// Added to the gap and the margin, as a share of the size.
    pub slack: f64,
}

impl Objective {
    pub fn rough(pressure: f64, slack: f64) -> Self {
        Self { surrogate: Surrogate::Circles, pressure, slack }
    }
}

/// The value at a `share` of the way through a `range`, falling by equal factors.
pub fn between(range: (f64, f64), share: f64) -> f64 {
    range.0 * libm::pow(range.1 / range.0, share)
}

/// The overlaps of one copy, as a least-squares problem in its four ways to move.
#[derive(Default)]
pub struct Overlap {
    /// Half the sum of the squared overlaps.
    pub energy: f64,
    gradient: [f64; 4],
    /// The lower triangle of the Gauss-Newton matrix.
    stiffness: [[f64; 4]; 4],
}

impl Overlap {
    /// Adds an overlap of some `depth` at `arm` from the centre, which is in sizes. Moving along
    /// `inwards` deepens it, and so does growing, by `swell` beyond what the arm gives.
    #[inline(always)]
    fn add(&mut self, depth: f64, inwards: Vec2, arm: Vec2, swell: f64) {
        let rates =
            [inwards.x, inwards.y, arm.cross(inwards) / LEVER, (arm.dot(inwards) + swell) / LEVER];
        self.energy += depth * depth / 2.0;
        for i in 0..4 {
            self.gradient[i] += depth * rates[i];
            (0..=i).for_each(|k| self.stiffness[i][k] += rates[i] * rates[k]);
        }
    }

    /// Adds the overlaps of a copy's circles with a field that gives the room to spare.
    #[inline(always)]
    pub fn add_field(
        &mut self,
        copy: &Copy,
        circles: &[Circle],
        spare: impl Fn(Point, f64) -> Slope,
    ) {
        let to_page = copy.to_page();
        let at = |circle: &Circle| spare(to_page * circle.center, circle.radius * copy.size);
        for_each_passing(
            circles,
            #[inline(always)]
            |circle| {
                spare(to_page * circle.center, circle.radius * copy.size).0
                    < circle.radius * copy.size
            },
            |circle| {
                let (spare, away) = at(circle);
                let arm = copy.turned(circle.center.to_vec2());
                self.add(circle.radius * copy.size - spare, -away, arm, circle.radius);
            },
        );
    }

    /// The overlap of a copy with its `neighbours` and the walls.
    pub fn of(
        copy: &Copy,
        neighbours: &[Copy],
        constraints: &Constraints,
        objective: Objective,
    ) -> Self {
        let (mut overlap, surrogate, space) =
            (Self::default(), objective.surrogate, constraints.space);
        for other in neighbours {
            let gap = constraints.gap + objective.slack * copy.size.min(other.size);
            let apart = copy.reach() + other.reach() + gap;
            if copy.centre.distance_squared(other.centre) >= apart * apart {
                continue;
            }
            // The discs meet, but one of the two may still be clear of the other's outline.
            let to_outline =
                other.variant.distance(other.to_variant() * copy.centre).0 * other.size;
            if to_outline > copy.reach() + gap + other.variant.grid.cell * other.size
                && surrogate == Surrogate::Circles
            {
                continue;
            }
            penetrations(copy, other, gap, surrogate, |depth, circle, _, (_, away)| {
                overlap.add(
                    depth,
                    -other.turned(away),
                    copy.turned(circle.center.to_vec2()),
                    circle.radius,
                );
            });
            penetrations(other, copy, gap, surrogate, |depth, _, at, (distance, away)| {
                overlap.add(depth, copy.turned(away), copy.turned(at.to_vec2()), -distance);
            });
        }
        let slack = objective.slack * copy.size;
        if space.grid.at(copy.centre).0 < copy.reach() + slack + space.grid.cell {
            overlap.add_field(copy, surrogate_circles(copy.variant, surrogate), |p, radius| {
                let (spare, away) = match surrogate {
                    Surrogate::Circles => space.grid.at(p),
                    Surrogate::Corners => space.fine_spare(p, radius + slack),
                };
                (spare - slack, away)
            });
            if surrogate == Surrogate::Corners {
                overlap.add_corners_of_walls(copy, constraints, slack);
            }
        }
        overlap
    }

    fn add_corners_of_walls(&mut self, copy: &Copy, constraints: &Constraints, slack: f64) {
        let to_variant = copy.to_variant();
        for (corner, clearance) in constraints.space.corners_near(copy.centre, copy.reach()) {
            let (at, needed) = (to_variant * corner, (clearance + slack) / copy.size);
            let (distance, away) = copy.variant.fine_distance(at, needed);
            if distance < needed {
                self.add(
                    (needed - distance) * copy.size,
                    copy.turned(away),
                    copy.turned(at.to_vec2()),
                    -distance,
                );
            }
        }
    }

    /// The copy after one damped Gauss-Newton step, within the bounds on its angle and size.
    pub fn descended<'a>(
        &self,
        copy: &Copy<'a>,
        constraints: &Constraints,
        pressure: f64,
    ) -> Copy<'a> {
        let mut force = self.gradient.map(|slope| -slope);
        force[3] += 2.0 * pressure * copy.variant.area * copy.size / LEVER;
        let (angles, arm) = (constraints.angles(copy.centre, copy.angle), LEVER * copy.size);
        let bounds = [
            (2, (angles.0 - copy.angle) * arm, (angles.1 - copy.angle) * arm),
            (3, (constraints.smallest - copy.size) * LEVER, (copy.ceiling - copy.size) * LEVER),
        ];
        // A way to move that would pass its bound is held there, and the others are solved again.
        let mut held = [None; 4];
        if constraints.smallest >= copy.ceiling || (copy.size >= copy.ceiling && force[3] > 0.0) {
            held[3] = Some(bounds[1].2);
        }
        let mut step = self.solve(force, held);
        while let Some(&(i, low, high)) = bounds
            .iter()
            .find(|&&(i, low, high)| held[i].is_none() && !(low..=high).contains(&step[i]))
        {
            held[i] = Some(step[i].max(low).min(high));
            step = self.solve(force, held);
        }
        let length = step.iter().map(|part| part * part).sum::<f64>().sqrt();
        let share = (LONGEST_STEP * copy.size / length).min(1.0);
        let centre = copy.centre + Vec2::new(step[0], step[1]) * share;
        let size =
            (copy.size + step[3] * share / LEVER).max(constraints.smallest).min(copy.ceiling);
        constraints.aligned(
            copy.variant,
            centre,
            copy.angle + step[2] * share / arm,
            size,
            copy.ceiling,
        )
    }

    /// The step that balances `force`, in which some parts are `held` at given values.
    fn solve(&self, mut force: [f64; 4], held: [Option<f64>; 4]) -> [f64; 4] {
        let mut matrix: [[f64; 4]; 4] =
            std::array::from_fn(|i| std::array::from_fn(|k| self.stiffness[i.max(k)][i.min(k)]));
        for i in 0..4 {
            matrix[i][i] += DAMPING;
            if let Some(value) = held[i] {
                (matrix[i], force[i]) = (std::array::from_fn(|k| f64::from(k == i)), value);
            }
        }
        // Gauss-Jordan elimination. The damping keeps every pivot positive.
        for i in 0..4 {
            let inverse = 1.0 / matrix[i][i];
            let (row, value) = (matrix[i].map(|entry| entry * inverse), force[i] * inverse);
            for k in 0..4 {
                let factor = matrix[k][i];
                matrix[k] = std::array::from_fn(|n| matrix[k][n] - factor * row[n]);
                force[k] -= factor * value;
            }
            (matrix[i], force[i]) = (row, value);
        }
        force
    }
}

fn surrogate_circles(variant: &Variant, surrogate: Surrogate) -> &[Circle] {
    match surrogate {
        Surrogate::Circles => &variant.circles,
        Surrogate::Corners => &variant.corners,
    }
}

/// Visits each circle of `one` that is within `gap` of `other`: the depth of the overlap, the
/// circle, and its centre and distance in the frame of the variant of `other`.
#[inline(always)]
fn penetrations(
    one: &Copy,
    other: &Copy,
    gap: f64,
    surrogate: Surrogate,
    mut visit: impl FnMut(f64, &Circle, Point, Slope),
) {
    let (across, ratio): (Affine, f64) =
        (other.to_variant() * one.to_page(), one.size / other.size);
    let gap = gap / other.size;
    let place = |circle: &Circle| (across * circle.center, gap + circle.radius * ratio);
    let is_near = |circle: &Circle| {
        let (at, needed) = place(circle);
        let apart = other.variant.reach + needed;
        at.to_vec2().length_squared() < apart * apart
    };
    for_each_passing(surrogate_circles(one.variant, surrogate), is_near, |circle| {
        let (at, needed) = place(circle);
        let slope = match surrogate {
            Surrogate::Circles => other.variant.distance(at),
            Surrogate::Corners => other.variant.fine_distance(at, needed),
        };
        if slope.0 < needed {
            visit((needed - slope.0) * other.size, circle, at, slope);
        }
    });
}

/// Visits the circles that pass a test. Which do is as good as random, so all are tested first,
/// without a branch that the processor would guess wrong.
#[inline(always)]
fn for_each_passing(
    circles: &[Circle],
    test: impl Fn(&Circle) -> bool,
    mut visit: impl FnMut(&Circle),
) {
    for chunk in circles.chunks(u64::BITS as usize) {
        let mut passed =
            chunk.iter().rev().fold(0, |bits: u64, circle| bits << 1 | u64::from(test(circle)));
        while passed != 0 {
            visit(&chunk[passed.trailing_zeros() as usize]);
            passed &= passed - 1;
        }
    }
}
