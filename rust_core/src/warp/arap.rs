//! The as-rigid-as-possible solver.
//!
//! The energy is the area-weighted squared distance of each triangle's deformation from the
//! nearest rotation. The classic local–global iteration (Sorkine and Alexa 2007) is a gradient
//! step preconditioned by the cotangent Laplacian. Here the same factorisation preconditions
//! L-BFGS (Liu et al. 2017), which bends thin limbs in far fewer steps.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Llt;
use faer::sparse::{SparseColMat, Triplet};
use faer::{MatMut, Side};
use kurbo::{Affine, Point, Vec2};

use super::rigid;
use crate::geometry::Mesh;
use crate::lbfgs::{Descent, Objective};
use crate::{Cancel, Error, Result};

/// A soft pull on a vertex.
#[derive(Debug, Clone, Copy)]
pub struct Spring {
    /// The vertex.
    pub vertex: usize,
    /// Where it is pulled to.
    pub target: Point,
    /// In units of the material's own stiffness.
    pub stiffness: f64,
}

/// What to solve. Each connected part with a free vertex needs a held vertex or a spring.
pub struct Problem<'a> {
    /// The rest shape.
    pub mesh: &'a Mesh,
    /// The stiffness of each triangle.
    pub stiffness: &'a [f64],
    /// Which vertices the solver moves.
    pub free: &'a [bool],
    /// Soft pulls on free vertices.
    pub springs: &'a [Spring],
}

/// A triangle's area, and the gradients of its three hat functions.
pub(super) fn hats(corners: [Point; 3]) -> (f64, [Vec2; 3]) {
    let [a, b, c] = corners;
    let twice = (b - a).cross(c - a);
    (twice / 2.0, [c - b, a - c, b - a].map(|side| side.turn_90() / twice))
}

/// The linear map of a triangle with these `hats` whose corners are now at `corners`.
pub(super) fn deformation(hats: &[Vec2; 3], corners: [Point; 3]) -> Affine {
    let (u, v) = (corners[1] - corners[0], corners[2] - corners[0]);
    let (x, y) = (u * hats[1].x + v * hats[2].x, u * hats[1].y + v * hats[2].y);
    Affine::new([x.x, x.y, y.x, y.y, 0.0, 0.0])
}

struct Element {
    vertices: [usize; 3],
    hats: [Vec2; 3],
    weight: f64,
    /// The rotation to use instead of the nearest one.
    frozen: Option<Vec2>,
}

/// The variables are the free vertices' x, then their y.
struct Energy<'a> {
    elements: Vec<Element>,
    springs: &'a [Spring],
    free: Vec<usize>,
    positions: &'a mut [Point],
    forces: Vec<Vec2>,
    laplacian: Llt<usize, f64>,
}

impl Energy<'_> {
    fn place(&mut self, x: &[f64]) {
        for (i, &vertex) in self.free.iter().enumerate() {
            self.positions[vertex] = Point::new(x[i], x[self.free.len() + i]);
        }
    }
}

impl Objective for Energy<'_> {
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.place(x);
        self.forces.fill(Vec2::ZERO);
        let mut energy = 0.0;
        for Element { vertices, hats, weight, frozen } in &self.elements {
            let map = deformation(hats, vertices.map(|v| self.positions[v]));
            let (turn, [a, b, c, d, ..]) =
                (frozen.unwrap_or_else(|| rigid::nearest_turn(map)), map.as_coeffs());
            let (x, y) = (Vec2::new(a, b) - turn, Vec2::new(c, d) - turn.turn_90());
            energy += weight * (x.hypot2() + y.hypot2());
            for (&vertex, hat) in vertices.iter().zip(hats) {
                self.forces[vertex] += *weight * (x * hat.x + y * hat.y);
            }
        }
        for spring in self.springs {
            let stretch = self.positions[spring.vertex] - spring.target;
            energy += spring.stiffness * stretch.hypot2();
            self.forces[spring.vertex] += spring.stiffness * stretch;
        }
        for (i, &vertex) in self.free.iter().enumerate() {
            (gradient[i], gradient[self.free.len() + i]) = self.forces[vertex].into();
        }
        energy / 2.0
    }

    fn precondition(&mut self, v: &mut [f64], _: Option<f64>) {
        self.laplacian.solve_in_place(MatMut::from_column_major_slice_mut(v, self.free.len(), 2));
    }
}

impl Problem<'_> {
    fn factorise(&self, elements: &[Element], free: &[usize]) -> Option<Llt<usize, f64>> {
        let mut rows = vec![None; self.free.len()];
        free.iter().enumerate().for_each(|(row, &vertex)| rows[vertex] = Some(row));
        let mut entries = Vec::with_capacity(6 * elements.len());
        for Element { vertices, hats, weight, .. } in elements {
            for (i, j) in [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)] {
                if let (Some(a), Some(b)) = (rows[vertices[i]], rows[vertices[j]]) {
                    entries.push(Triplet::new(a.max(b), a.min(b), weight * hats[i].dot(hats[j])));
                }
            }
        }
        let springs = self.springs.iter().filter_map(|s| Some((rows[s.vertex]?, s.stiffness)));
        entries.extend(springs.map(|(row, stiffness)| Triplet::new(row, row, stiffness)));
        SparseColMat::try_new_from_triplets(free.len(), free.len(), &entries)
            .ok()?
            .sp_cholesky(Side::Lower)
            .ok()
    }

    /// Moves the free vertices of `positions` to a minimum of the energy, in at most `steps`.
    ///
    /// The first step keeps each triangle turned as it is in `guess`. So a rigid move that was
    /// guessed is met exactly, and any other spreads smoothly from the held vertices.
    pub fn solve(
        &self,
        guess: &[Point],
        positions: &mut [Point],
        steps: usize,
        cancel: &Cancel,
    ) -> Result<()> {
        let free: Vec<usize> = (0..self.free.len()).filter(|&v| self.free[v]).collect();
        if free.is_empty() {
            return Ok(());
        }
        let element = |(i, &vertices): (usize, &[usize; 3])| {
            let (area, hats) = hats(self.mesh.corners(i));
            let frozen = Some(rigid::nearest_turn(deformation(&hats, vertices.map(|v| guess[v]))));
            Element { vertices, hats, weight: area * self.stiffness[i], frozen }
        };
        let moving =
            self.mesh.triangles.iter().enumerate().filter(|t| t.1.iter().any(|&v| self.free[v]));
        let elements: Vec<_> = moving.map(element).collect();
        let laplacian = self.factorise(&elements, &free).ok_or_else(|| {
            Error::Pose("the artwork's mesh cannot be solved; simplify its thinnest parts".into())
        })?;
        let mut x: Vec<f64> =
            free.iter().map(|&v| guess[v].x).chain(free.iter().map(|&v| guess[v].y)).collect();
        let forces = vec![Vec2::ZERO; positions.len()];
        let mut energy =
            Energy { elements, springs: self.springs, free, positions, forces, laplacian };

        let mut step = vec![0.0; x.len()];
        energy.evaluate(&x, &mut step);
        energy.precondition(&mut step, None);
        x.iter_mut().zip(step).for_each(|(x, step)| *x -= step);
        energy.elements.iter_mut().for_each(|element| element.frozen = None);

        let mut descent = Descent::default();
        descent.start(&mut energy, x);
        for done in (0..steps).step_by(10) {
            cancel.check()?;
            let before = descent.x.clone();
            descent.run(&mut energy, 10.min(steps - done), 0.0);
            if before.iter().zip(&descent.x).all(|(a, b)| (a - b).abs() < 5e-5) {
                break;
            }
        }
        energy.place(&descent.x);
        Ok(())
    }
}
