//! The as-rigid-as-possible solver.
//!
//! The energy is the area-weighted squared distance of each triangle's deformation from the
//! nearest rotation. The classic local–global iteration (Sorkine and Alexa 2007) is a gradient
//! step preconditioned by the cotangent Laplacian. Here the same factorisation preconditions
//! L-BFGS (Liu et al. 2017), which bends thin limbs in far fewer steps.

use kurbo::{Affine, Point, Vec2};

use super::sparse::Factors;
use crate::geometry::{Mesh, best_fit};
use crate::lbfgs::{Descent, Objective};
use crate::{Cancel, Error, Result};

/// Steps between two looks at how far the vertices still move.
const STEPS_PER_LOOK: usize = 4;

/// The pose has settled once no vertex moves by more than this share of the size between two
/// looks. That is a fiftieth of the tolerance of the curves.
const SETTLED: f64 = 2e-5;

/// A soft pull on a vertex.
#[derive(Debug, Clone, Copy)]
pub struct Spring {
    /// The vertex.
    pub vertex: usize,
    /// In units of the material's own stiffness.
    pub stiffness: f64,
}

/// A triangle's area, and for each corner the gradient of the linear function that is 1 there and
/// 0 at the other two.
pub(super) fn corner_gradients(corners: [Point; 3]) -> (f64, [Vec2; 3]) {
    let [a, b, c] = corners;
    let twice = (b - a).cross(c - a);
    (twice / 2.0, [c - b, a - c, b - a].map(|side| side.turn_90() / twice))
}

/// The linear map of a triangle with these `slopes` whose corners are now at `corners`.
pub(super) fn deformation(slopes: &[Vec2; 3], corners: [Point; 3]) -> Affine {
    let (u, v) = (corners[1] - corners[0], corners[2] - corners[0]);
    let (x, y) = (u * slopes[1].x + v * slopes[2].x, u * slopes[1].y + v * slopes[2].y);
    Affine::new([x.x, x.y, y.x, y.y, 0.0, 0.0])
}

struct Element {
    vertices: [usize; 3],
    slopes: [Vec2; 3],
    weight: f64,
}

impl Element {
    #[inline(always)]
    fn map(&self, positions: &[Point]) -> Affine {
        let [a, b, c] = self.vertices;
        deformation(&self.slopes, [positions[a], positions[b], positions[c]])
    }
}

/// The elastic energy of some elements, whose gradient it adds to `forces`. Each is measured against
/// the rotation nearest to the map that `reference` gives for it and its own map.
fn strain(
    elements: &[Element],
    positions: &[Point],
    forces: &mut [Vec2],
    reference: impl Fn(&Element, Affine) -> Affine,
) -> f64 {
    let mut energy = 0.0;
    for element @ Element { vertices, slopes, weight } in elements {
        let map = element.map(positions);
        let (turn, [a, b, c, d, ..]) =
            (best_fit::nearest_turn(reference(element, map)), map.as_coeffs());
        let (x, y) = (Vec2::new(a, b) - turn, Vec2::new(c, d) - turn.turn_90());
        energy += weight * (x.hypot2() + y.hypot2());
        let [second, third] = [1, 2].map(|i| *weight * (x * slopes[i].x + y * slopes[i].y));
        forces[vertices[0]] -= second + third;
        forces[vertices[1]] += second;
        forces[vertices[2]] += third;
    }
    energy
}

/// A mesh with some free vertices, factorised once for any number of poses.
pub struct Solver {
    elements: Vec<Element>,
    springs: Vec<Spring>,
    free: Vec<usize>,
    /// None if no vertex is free.
    laplacian: Option<Factors>,
}

/// The variables are the x and the y of each free vertex.
struct Energy<'a> {
    solver: &'a Solver,
    laplacian: &'a Factors,
    /// Where each spring pulls to.
    targets: &'a [Point],
    /// The positions whose rotations are used instead of the nearest ones.
    frozen: Option<&'a [Point]>,
    positions: &'a mut [Point],
    forces: Vec<Vec2>,
}

impl Energy<'_> {
    fn place(&mut self, x: &[f64]) {
        for (&vertex, &[x, y]) in self.solver.free.iter().zip(x.as_chunks().0) {
            self.positions[vertex] = Point::new(x, y);
        }
    }
}

impl Objective for Energy<'_> {
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.place(x);
        self.forces.fill(Vec2::ZERO);
        let (elements, positions, forces) =
            (&self.solver.elements, &*self.positions, &mut self.forces[..]);
        // Each case gets a loop of its own, since this is where a pose spends its time.
        let mut energy = match self.frozen {
            None => strain(elements, positions, forces, |_, map| map),
            Some(frozen) => strain(elements, positions, forces, |element, _| element.map(frozen)),
        };
        for (spring, &target) in self.solver.springs.iter().zip(self.targets) {
            let stretch = self.positions[spring.vertex] - target;
            energy += spring.stiffness * stretch.hypot2();
            self.forces[spring.vertex] += spring.stiffness * stretch;
        }
        for (&vertex, slope) in self.solver.free.iter().zip(gradient.as_chunks_mut().0) {
            *slope = [self.forces[vertex].x, self.forces[vertex].y];
        }
        energy / 2.0
    }

    fn precondition(&mut self, v: &mut [f64]) {
        self.laplacian.solve(v.as_chunks_mut().0);
    }
}

impl Solver {
    /// `stiffness` is that of each triangle, and `is_free` says which vertices the solver moves.
    /// Each connected component with a free vertex needs a held vertex or a spring.
    pub fn new(
        mesh: &Mesh,
        stiffness: &[f64],
        is_free: &[bool],
        springs: Vec<Spring>,
    ) -> Result<Self> {
        let free: Vec<usize> = (0..is_free.len()).filter(|&v| is_free[v]).collect();
        let element = |(i, &vertices): (usize, &[usize; 3])| {
            let (area, slopes) = corner_gradients(mesh.corners(i));
            debug_assert!(area > 0.0, "the rest mesh has no flipped triangles");
            Element { vertices, slopes, weight: area * stiffness[i] }
        };
        let moving = mesh.triangles.iter().enumerate().filter(|t| t.1.iter().any(|&v| is_free[v]));
        let elements: Vec<_> = moving.map(element).collect();

        let mut rows = vec![None; is_free.len()];
        free.iter().enumerate().for_each(|(row, &vertex)| rows[vertex] = Some(row));
        let mut entries = Vec::with_capacity(6 * elements.len());
        for Element { vertices, slopes, weight } in &elements {
            for (i, j) in [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)] {
                if let (Some(a), Some(b)) = (rows[vertices[i]], rows[vertices[j]]) {
                    entries.push((a, b, weight * slopes[i].dot(slopes[j])));
                }
            }
        }
        let pulled = springs.iter().filter_map(|s| Some((rows[s.vertex]?, s.stiffness)));
        entries.extend(pulled.map(|(row, stiffness)| (row, row, stiffness)));
        let factorise = || {
            Factors::new(free.len(), &entries).ok_or_else(|| {
                Error::Pose(
                    "the artwork's mesh cannot be solved; simplify its thinnest parts".into(),
                )
            })
        };
        let laplacian = (!free.is_empty()).then(factorise).transpose()?;
        Ok(Self { elements, springs, free, laplacian })
    }

    /// Moves the free vertices of `positions` to a minimum of the energy, in at most `steps`.
    /// The springs pull to the `targets`.
    ///
    /// The first step keeps each triangle turned as it is in `guess`. So a rigid move that was
    /// guessed is met exactly, and any other spreads smoothly from the held vertices.
    pub fn solve(
        &self,
        guess: &[Point],
        targets: &[Point],
        positions: &mut [Point],
        steps: usize,
        cancel: &Cancel,
    ) -> Result<()> {
        debug_assert_eq!(targets.len(), self.springs.len());
        let Some(laplacian) = &self.laplacian else { return Ok(()) };
        let mut x: Vec<f64> = self.free.iter().flat_map(|&v| [guess[v].x, guess[v].y]).collect();
        let forces = vec![Vec2::ZERO; positions.len()];
        let mut energy =
            Energy { solver: self, laplacian, targets, frozen: Some(guess), positions, forces };

        // With the turns frozen the energy is quadratic, so one preconditioned step solves it.
        let mut step = vec![0.0; x.len()];
        energy.evaluate(&x, &mut step);
        energy.precondition(&mut step);
        x.iter_mut().zip(step).for_each(|(x, step)| *x -= step);
        energy.frozen = None;

        let mut descent = Descent::default();
        descent.start(&mut energy, x);
        for done in (0..steps).step_by(STEPS_PER_LOOK) {
            cancel.check()?;
            let before = descent.x.clone();
            descent.run(&mut energy, STEPS_PER_LOOK.min(steps - done), 0.0);
            if before.iter().zip(&descent.x).all(|(a, b)| (a - b).abs() < SETTLED) {
                break;
            }
        }
        energy.place(&descent.x);
        Ok(())
    }
}
