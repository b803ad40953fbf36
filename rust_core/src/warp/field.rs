//! A posed mesh as a map of the whole plane.
//!
//! Within a triangle, the linear map is averaged with a blend of its vertices' own affine maps
//! (Phong deformation, James 2020). That meets every vertex and hides the creases between
//! triangles. Outside the mesh, where clips and clipped-off paths lie, the maps of the outline
//! are blended by inverse distance.

use std::collections::HashSet;

use kurbo::{Affine, Line, Point, Vec2};

use super::{arap, rigid};
use crate::Frame;
use crate::geometry::{Mesh, least_by, polyline};

/// Cells along each side of the grid that finds triangles. It spans twice the unit frame.
const CELLS: usize = 128;

/// A warp of the plane.
#[derive(Debug, Clone)]
pub struct Field {
    pub(super) frame: Frame,
    mesh: Mesh,
    positions: Vec<Point>,
    maps: Vec<Affine>,
    /// Each side of the outline, with its length and its affine map.
    rim: Vec<(Line, f64, Affine)>,
    cells: Vec<Vec<u32>>,
}

/// The sides that have a triangle on one hand only.
pub(super) fn boundary(mesh: &Mesh) -> Vec<(usize, usize)> {
    let sides: HashSet<_> = mesh.sides().collect();
    mesh.sides().filter(|&(a, b)| !sides.contains(&(b, a))).collect()
}

fn blend(maps: impl IntoIterator<Item = (Affine, f64)>) -> Affine {
    let mut sum = [0.0; 6];
    for (map, weight) in maps {
        sum.iter_mut().zip(map.as_coeffs()).for_each(|(sum, term)| *sum += weight * term);
    }
    Affine::new(sum)
}

/// For each vertex, the mean linear map of the triangles around it.
pub(super) fn vertex_maps(mesh: &Mesh, positions: &[Point]) -> Vec<Affine> {
    let mut sums = vec![(Affine::scale(0.0), 0.0); positions.len()];
    for (i, vertices) in mesh.triangles.iter().enumerate() {
        let (area, hats) = arap::hats(mesh.corners(i));
        let map = arap::deformation(&hats, vertices.map(|v| positions[v]));
        for &v in vertices {
            sums[v] = (blend([(sums[v].0, 1.0), (map, area)]), sums[v].1 + area);
        }
    }
    sums.into_iter().map(|(sum, area)| blend([(sum, 1.0 / area)])).collect()
}

fn cell(coordinate: f64) -> usize {
    (((coordinate + 1.0) / 2.0 * CELLS as f64) as usize).min(CELLS - 1)
}

/// The barycentric coordinates of `p`, if it is in the triangle.
fn within([a, b, c]: [Point; 3], p: Point) -> Option<[f64; 3]> {
    let whole = (b - a).cross(c - a);
    let shares = [(b, c), (c, a), (a, b)].map(|(u, v)| (u - p).cross(v - p) / whole);
    shares.iter().all(|&share| share > -1e-9).then_some(shares)
}

impl Field {
    pub(super) fn new(
        frame: Frame,
        mesh: Mesh,
        positions: Vec<Point>,
        boundary: &[(usize, usize)],
    ) -> Self {
        let mut cells = vec![Vec::new(); CELLS * CELLS];
        for i in 0..mesh.triangles.len() {
            let bounds = polyline::bounds(mesh.corners(i)).unwrap_or_default();
            for row in cell(bounds.y0)..=cell(bounds.y1) {
                (cell(bounds.x0)..=cell(bounds.x1))
                    .for_each(|column| cells[row * CELLS + column].push(i as u32));
            }
        }
        let maps = vertex_maps(&mesh, &positions);
        let side = |&(a, b): &(usize, usize)| {
            let (edge, linear) = (
                Line::new(mesh.points[a], mesh.points[b]),
                blend([(maps[a], 0.5), (maps[b], 0.5)]),
            );
            (
                edge,
                edge.length(),
                rigid::through(linear, edge.midpoint(), positions[a].midpoint(positions[b])),
            )
        };
        Self { frame, rim: boundary.iter().map(side).collect(), maps, mesh, positions, cells }
    }

    /// The image of a point of the unit frame, and a linear map there that varies continuously.
    pub(super) fn at(&self, p: Point) -> (Point, Affine) {
        for &i in &self.cells[cell(p.y) * CELLS + cell(p.x)] {
            if let Some(shares) = within(self.mesh.corners(i as usize), p) {
                let weighted = || self.mesh.triangles[i as usize].into_iter().zip(shares);
                let image = |v: usize| {
                    self.positions[v].to_vec2()
                        + rigid::apply(self.maps[v], p - self.mesh.points[v]) / 2.0
                };
                let image: Vec2 = weighted().map(|(v, share)| share * image(v)).sum();
                return (
                    image.to_point(),
                    blend(weighted().map(|(v, share)| (self.maps[v], share))),
                );
            }
        }
        // From very far away all sides weigh the same, and the weights must not underflow.
        let (mut total, near) = (0.0, Point::new(p.x.clamp(-1e6, 1e6), p.y.clamp(-1e6, 1e6)));
        let sum = blend(self.rim.iter().map(|&(edge, length, map)| {
            let weight =
                length / (polyline::nearest_on(edge, near).distance_squared(near) + 1e-12).powi(3);
            total += weight;
            (map, weight)
        }));
        let map = blend([(sum, 1.0 / total)]);
        (map * p, map.with_translation(Vec2::ZERO))
    }

    /// Where the pose takes a point, in user units.
    pub fn map(&self, p: Point) -> Point {
        self.frame.to_user(self.at(self.frame.to_unit(p)).0)
    }

    /// The point that the pose takes to `posed`, or near it. Where limbs overlap, one of them.
    pub fn unmap(&self, posed: Point) -> Point {
        let goal = self.frame.to_unit(posed);
        let mut triangles = self.mesh.triangles.iter();
        let holder = triangles.find(|t| within(t.map(|v| self.positions[v]), goal).is_some());
        let vertices = holder.map_or_else(|| (0..self.positions.len()).collect(), |t| t.to_vec());
        let nearest =
            least_by(vertices, |&v| self.positions[v].distance_squared(goal)).unwrap_or(0);
        let newton = |&p: &Point| {
            let (image, linear) = self.at(p);
            Some(p + rigid::apply(linear.inverse(), goal - image)).filter(|p| p.is_finite())
        };
        let steps = std::iter::successors(Some(self.mesh.points[nearest]), newton).take(12);
        self.frame.to_user(least_by(steps, |&p| self.at(p).0.distance(goal)).unwrap_or(goal))
    }
}
