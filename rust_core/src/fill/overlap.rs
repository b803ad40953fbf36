//! Overlap minimisation: a penalty on the penetration depths of a copy, and a step that lowers it.
//!
//! The energy of a copy is half the sum of its squared overlaps, less a pressure times its area.
//! The pressure makes copies grow, and push each other aside, until the overlaps hold them.
//!
//! The constants here were tuned on the jobs of the benchmarks. See [the module](super).

use kurbo::{Circle, Point, Vec2};
use wide::f32x4;

use super::constraints::Constraints;
use super::free_space::FreeSpace;
use super::layout::Copy;
use super::quads::{self, Cluster, Points, Quad, Slopes, all, totals};
use super::variant::Variant;

/// A copy moves by x, y, turn and growth. The last two are measured at this share of its size from
/// its centre, where contacts are, so that all four are alike.
const LEVER: f64 = 0.4;

/// The resistance to a step, where one contact gives 1. With less, copies overshoot into their
/// neighbours. Found by trial.
const DAMPING: f32 = 0.45;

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

/// The overlaps of one copy while they are summed up, four at a time. Lengths are in its sizes.
#[derive(Default)]
pub struct Contacts {
    squares: f32x4,
    gradient: [f32x4; 4],
    /// The lower triangle of the Gauss-Newton matrix, row by row.
    stiffness: [f32x4; 10],
}

/// The overlaps of one copy, as a least-squares problem in its four ways to move.
pub struct Overlap {
    /// Half the sum of the squared overlaps.
    pub energy: f64,
    /// In the copy's own axes and sizes.
    gradient: [f32; 4],
    stiffness: [f32x4; 4],
}

impl Contacts {
    /// Adds overlaps of some `depth` at `arm` from the centre, in the copy's own axes. Moving along
    /// `inwards` deepens one, and so does growing, by `swell` beyond what the arm gives.
    #[inline(always)]
    fn add(&mut self, depth: f32x4, inwards: Points, arm: Points, swell: f32x4) {
        let (touches, lever) = (depth.simd_gt(f32x4::ZERO), all(1.0 / LEVER));
        let (depth, turn, growth) =
            (depth & touches, arm.cross(inwards) * lever, (arm.dot(inwards) + swell) * lever);
        let rates = [inwards.x & touches, inwards.y & touches, turn & touches, growth & touches];
        self.squares += depth * depth;
        for i in 0..4 {
            self.gradient[i] += depth * rates[i];
            for k in 0..=i {
                self.stiffness[i * (i + 1) / 2 + k] += rates[i] * rates[k];
            }
        }
    }

    /// Adds the overlaps of a copy's circles with a field. Given their offsets from its centre and
    /// their radii, that gives the room to spare.
    #[inline(always)]
    pub fn add_field(
        &mut self,
        copy: &Copy,
        circles: &[Quad],
        spare: impl Fn(Points, f32x4) -> Slopes,
    ) {
        let (to_page, back) = (Points::all(copy.turn() * copy.size), Points::all(-copy.back()));
        let (size, per_size) = (all(copy.size), all(1.0 / copy.size));
        for &Quad { centre, radius } in circles {
            let Slopes { distance, away } = spare(centre.times(to_page), radius * size);
            self.add(radius - distance * per_size, away.times(back), centre, radius);
        }
    }

    /// Adds the overlaps of a copy's circles with an `other`, and of that one's circles with it.
    #[inline(always)]
    fn add_pair(&mut self, copy: &Copy, other: &Copy, gap: f64, surrogate: Surrogate) {
        let back = Points::all(-copy.unturned(other.turn()));
        let ratio = all(other.size / copy.size);
        penetrations(
            (copy, other),
            (gap, surrogate),
            #[inline(always)]
            |depth, circles, _, slopes| {
                self.add(depth * ratio, slopes.away.times(back), circles.centre, circles.radius);
            },
        );
        penetrations(
            (other, copy),
            (gap, surrogate),
            #[inline(always)]
            |depth, _, at, slopes| self.add(depth, slopes.away, at, -slopes.distance),
        );
    }

    fn add_walls(&mut self, copy: &Copy, space: &FreeSpace, objective: Objective) {
        let slack = objective.slack * copy.size;
        if space.grid.at(copy.centre).0 > copy.reach() + slack + space.grid.cell {
            return;
        }
        let circles = &surrogate_circles(copy.variant, objective.surrogate).quads;
        self.add_field(copy, circles, |offsets, radii| {
            let spare = match objective.surrogate {
                Surrogate::Circles => space.grid.around(copy.centre, offsets),
                Surrogate::Corners => space.fine_spare(copy.centre, offsets, radii + all(slack)),
            };
            Slopes { distance: spare.distance - all(slack), ..spare }
        });
        if objective.surrogate == Surrogate::Corners {
            let own = |(corner, clearance): (Point, f64)| {
                Circle::new(copy.to_variant() * corner, (clearance + slack) / copy.size)
            };
            let near = space.corners_near(copy.centre, copy.reach());
            for corners in quads::of(&Vec::from_iter(near.map(own))) {
                let Slopes { distance, away } =
                    copy.variant.fine_distances(corners.centre, corners.radius);
                self.add(corners.radius - distance, away, corners.centre, -distance);
            }
        }
    }

    #[inline(always)]
    pub fn summed(self, copy: &Copy) -> Overlap {
        let [a, b, c, d, e, f, g, h, i, j] = self.stiffness;
        let ([a, b, c, d], [e, f, g, h]) = (totals([a, b, c, d]), totals([e, f, g, h]));
        let [i, j, squares, _] = totals([i, j, self.squares, f32x4::ZERO]);
        Overlap {
            energy: f64::from(squares) * copy.size * copy.size / 2.0,
            gradient: totals(self.gradient),
            stiffness: [[a, b, d, g], [b, c, e, h], [d, e, f, i], [g, h, i, j]]
                .map(f32x4::from_array),
        }
    }
}

impl Overlap {
    /// The overlap of a copy with its `neighbours` and the walls.
    pub fn of<'a>(
        copy: &Copy<'a>,
        neighbours: impl IntoIterator<Item = Copy<'a>>,
        constraints: &Constraints,
        objective: Objective,
    ) -> Self {
        let mut contacts = Contacts::default();
        for other in neighbours {
            let gap = constraints.gap + objective.slack * copy.size.min(other.size);
            let apart = copy.reach() + other.reach() + gap;
            if copy.centre.distance_squared(other.centre) < apart * apart {
                let own = copy.facing(other.centre, other.area());
                contacts.add_pair(
                    &own,
                    &other.facing(copy.centre, copy.area()),
                    gap,
                    objective.surrogate,
                );
            }
        }
        contacts.add_walls(copy, &constraints.space, objective);
        contacts.summed(copy)
    }

    /// The copy after one damped Gauss-Newton step, within the bounds on its angle and size.
    pub fn descended<'a>(
        &self,
        copy: &Copy<'a>,
        constraints: &Constraints,
        pressure: f64,
    ) -> Copy<'a> {
        let mut force = self.gradient.map(|slope| -slope);
        force[3] += (2.0 * pressure * copy.variant.area / LEVER) as f32;
        let angles = constraints.angles(copy.centre, copy.angle);
        let turns = [angles.0, angles.1].map(|angle| ((angle - copy.angle) * LEVER) as f32);
        let growths = [copy.floor, copy.ceiling]
            .map(|size| ((size - copy.size) * (LEVER / copy.size)) as f32);
        // A way to move that would pass its bound is held there, and the others are solved again.
        let mut held = [None; 4];
        if growths[0] >= growths[1] || (copy.size >= copy.ceiling && force[3] > 0.0) {
            held[3] = Some(growths[1]);
        }
        let mut step = self.solve(force, held);
        while let Some((i, [low, high])) = [(2, turns), (3, growths)]
            .into_iter()
            .find(|&(i, [low, high])| held[i].is_none() && !(low..=high).contains(&step[i]))
        {
            held[i] = Some(step[i].max(low).min(high));
            step = self.solve(force, held);
        }
        let length = step.iter().map(|part| part * part).sum::<f32>().sqrt();
        let share = (LONGEST_STEP / f64::from(length)).min(1.0);
        let [x, y, turn, growth] = step.map(|part| f64::from(part) * share);
        let centre = copy.centre + copy.turned(Vec2::new(x, y)) * copy.size;
        let angle = copy.angle + turn / LEVER;
        let (low, high) = constraints.angles(centre, angle);
        copy.posed(centre, angle.clamp(low, high)).resized(copy.size * (1.0 + growth / LEVER))
    }

    /// The step that balances `force`, in which some parts are `held` at given values.
    #[inline(always)]
    fn solve(&self, mut force: [f32; 4], held: [Option<f32>; 4]) -> [f32; 4] {
        let mut matrix = self.stiffness;
        for i in 0..4 {
            let unit = f32x4::from_array(std::array::from_fn(|k| f32::from(k == i)));
            matrix[i] += unit * DAMPING;
            if let Some(value) = held[i] {
                (matrix[i], force[i]) = (unit, value);
            }
        }
        // Gauss-Jordan elimination. The damping keeps every pivot positive.
        for i in 0..4 {
            let inverse = 1.0 / matrix[i].as_array()[i];
            let (row, value) = (matrix[i] * inverse, force[i] * inverse);
            for k in 0..4 {
                let factor = matrix[k].as_array()[i];
                matrix[k] -= row * factor;
                force[k] -= factor * value;
            }
            (matrix[i], force[i]) = (row, value);
        }
        force
    }
}

/// Whether the circles of one copy come within a `gap` of another.
pub fn are_within(one: &Copy, other: &Copy, gap: f64) -> bool {
    let mut contacts = Contacts::default();
    contacts.add_pair(one, other, gap, Surrogate::Circles);
    contacts.squares.simd_gt(f32x4::ZERO).any()
}

fn surrogate_circles(variant: &Variant, surrogate: Surrogate) -> &Cluster {
    match surrogate {
        Surrogate::Circles => &variant.circles,
        Surrogate::Corners => &variant.corners,
    }
}

/// Visits the quads of `one` that may be within `gap` of `other`: the depths of the overlaps, the
/// quad, and its centres and their distances. All but the quad are in the variant of `other`.
#[inline(always)]
fn penetrations(
    (one, other): (&Copy, &Copy),
    (gap, surrogate): (f64, Surrogate),
    mut visit: impl FnMut(f32x4, &Quad, Points, Slopes),
) {
    let (per_size, variant) = (1.0 / other.size, other.variant);
    let ratio = one.size * per_size;
    let turn = Points::all(other.unturned(one.turn()) * ratio);
    let shift = Points::all(other.unturned(one.centre - other.centre) * per_size);
    let (gap, ratio) = (all(gap * per_size), all(ratio));
    let place = |quad: &Quad| (quad.centre.times(turn).plus(shift), gap + quad.radius * ratio);
    let Cluster { quads, bounds } = surrogate_circles(one.variant, surrogate);
    // The grid may be off by half a cell, which only the polish must allow for.
    let doubt = all(if surrogate == Surrogate::Corners { variant.grid.cell / 2.0 } else { 0.0 });
    // Which quads are near is as good as random, so many are tested first, without a branch that
    // the processor would guess wrong.
    for (bounds, quads) in bounds.chunks(16).zip(quads.chunks(64)) {
        let mut near = 0;
        for four in bounds.iter().rev() {
            let (at, needed) = place(four);
            let lanes = variant.distances(at).distance.simd_lt(needed + doubt).to_bitmask();
            near = near << 4 | u64::from(lanes);
        }
        while near != 0 {
            let quad = &quads[near.trailing_zeros() as usize];
            let (at, needed) = place(quad);
            let slopes = match surrogate {
                Surrogate::Circles => variant.distances(at),
                Surrogate::Corners => variant.fine_distances(at, needed),
            };
            visit(needed - slopes.distance, quad, at, slopes);
            near &= near - 1;
        }
    }
}
