//! A posed mesh as a map of the whole plane.
//!
//! Within a triangle, the linear map is averaged with a blend of its vertices' own affine maps
//! (Phong deformation, James 2020). That meets every vertex and hides the creases between
//! triangles. Outside the mesh, where clips and clipped-off paths lie, the maps of the outline
//! are blended by inverse distance.

use std::collections::{BTreeSet, HashSet};

use kurbo::{Affine, Line, Point, Vec2};

use super::arap;
use super::domain::Domain;
use crate::Frame;
use crate::geometry::{Mesh, best_fit, least_by, polyline};

/// Cells along each side of the grid that finds triangles. It spans twice the unit frame.
const CELLS: usize = 64;

/// Points are not followed farther than this many sizes from the artwork. Nothing there is seen,
/// and powers of such distances overflow.
pub(super) const FARTHEST: f64 = 1e6;

/// Outside the mesh, a side of the outline counts by this inverse power of its squared distance.
/// Found by trial: with less, a clip beside one limb is dragged along by the others.
const FALLOFF: i32 = 3;

/// Keeps a side's weight finite on the side itself.
const TOUCHING: f64 = 1e-12;

/// A point on the side between two triangles is in one of them, despite rounding.
const ON_THE_SIDE: f64 = 1e-9;

/// Steps of Newton's method in undoing the warp. It starts within a triangle of its goal.
const NEWTON_STEPS: usize = 12;

/// A warp of the plane.
#[derive(Debug, Clone)]
pub struct Field {
    pub(super) frame: Frame,
    pub(super) mesh: Mesh,
    /// Where each vertex of the mesh is in the pose.
    pub(super) positions: Vec<Point>,
    /// Whether the mesh is coarser than it should be, because it reached its limit.
    pub is_coarse: bool,
    /// The linear map at each vertex.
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

/// The vertices of each closed loop that directed `sides` make.
pub(super) fn loops(sides: Vec<(usize, usize)>) -> Vec<Vec<usize>> {
    let (mut unused, mut loops) = (BTreeSet::from_iter(sides), Vec::new());
    while let Some((start, mut at)) = unused.pop_first() {
        let mut ring = vec![start];
        while let Some(&side) = unused.range((at, 0)..(at + 1, 0)).next().filter(|_| at != start) {
            unused.remove(&side);
            ring.push(at);
            at = side.1;
        }
        debug_assert_eq!(at, start, "as many sides leave a vertex as reach it");
        loops.push(ring);
    }
    loops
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
        let (area, slopes) = arap::corner_gradients(mesh.corners(i));
        let map = arap::deformation(&slopes, vertices.map(|v| positions[v]));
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
    shares.iter().all(|&share| share > -ON_THE_SIDE).then_some(shares)
}

impl Field {
    pub(super) fn new(
        frame: Frame,
        Domain { mesh, is_coarse, .. }: Domain,
        positions: Vec<Point>,
        boundary: &[(usize, usize)],
    ) -> Self {
        debug_assert_eq!(positions.len(), mesh.points.len());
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
                best_fit::through(linear, edge.midpoint(), positions[a].midpoint(positions[b])),
            )
        };
        Self {
            frame,
            rim: boundary.iter().map(side).collect(),
            maps,
            mesh,
            positions,
            is_coarse,
            cells,
        }
    }

    /// The vertices of the triangle that holds a point of the unit frame, each with its share.
    fn locate(&self, p: Point) -> Option<[(usize, f64); 3]> {
        self.cells[cell(p.y) * CELLS + cell(p.x)].iter().find_map(|&triangle| {
            let shares = within(self.mesh.corners(triangle as usize), p)?;
            Some([0, 1, 2].map(|i| (self.mesh.triangles[triangle as usize][i], shares[i])))
        })
    }

    fn image_within(&self, corners: [(usize, f64); 3], p: Point) -> Point {
        let image = |v: usize| {
            self.positions[v].to_vec2()
                + best_fit::apply(self.maps[v], p - self.mesh.points[v]) / 2.0
        };
        corners.iter().map(|&(v, share)| share * image(v)).sum::<Vec2>().to_point()
    }

    /// Small triangles that make up the part of a triangle which the pose turns inside out.
    pub(super) fn inside_out_parts(&self, triangle: usize) -> Vec<Vec<Point>> {
        /// The warp cannot fold where all its linear maps are this near to one rotation.
        const NEARLY_RIGID: f64 = 0.4;
        /// The warp is curved within a triangle, so each side is cut into this many.
        const CUTS: u32 = 6;
        let (vertices, [a, b, c]) = (self.mesh.triangles[triangle], self.mesh.corners(triangle));
        let own = arap::deformation(
            &arap::corner_gradients([a, b, c]).1,
            vertices.map(|v| self.positions[v]),
        );
        let strain =
            |map: Affine| blend([(map, 1.0), (best_fit::rotation(own), -1.0)]).spectral_norm();
        if vertices.iter().map(|&v| self.maps[v]).chain([own]).all(|map| strain(map) < NEARLY_RIGID)
        {
            return Vec::new();
        }
        let at = |(i, j): (u32, u32)| {
            let (u, v) = (f64::from(i) / f64::from(CUTS), f64::from(j) / f64::from(CUTS));
            let (p, shares) = (a + u * (b - a) + v * (c - a), [1.0 - u - v, u, v]);
            (p, self.image_within([0, 1, 2].map(|k| (vertices[k], shares[k])), p))
        };
        let cells = (0..CUTS).flat_map(|i| (0..CUTS - i).map(move |j| (i, j)));
        let halves = cells.flat_map(|(i, j)| {
            [[(i, j), (i + 1, j), (i, j + 1)], [(i + 1, j), (i + 1, j + 1), (i, j + 1)]]
        });
        let parts =
            halves.filter(|part| part.iter().all(|(i, j)| i + j <= CUTS)).map(|part| part.map(at));
        let flipped = parts.filter(|part| polyline::area(&part.map(|corner| corner.1)) < 0.0);
        flipped.map(|part| part.map(|corner| corner.0).to_vec()).collect()
    }

    /// Whether a point of the unit frame is on the mesh.
    pub(super) fn holds(&self, p: Point) -> bool {
        self.locate(p).is_some()
    }

    /// The image of a point of the unit frame, and a linear map there that varies continuously.
    pub(super) fn at(&self, p: Point) -> (Point, Affine) {
        if let Some(corners) = self.locate(p) {
            let linear = blend(corners.map(|(v, share)| (self.maps[v], share)));
            return (self.image_within(corners, p), linear);
        }
        // From very far away all sides weigh the same, and the weights must not underflow.
        let (mut total, near) =
            (0.0, Point::new(p.x.clamp(-FARTHEST, FARTHEST), p.y.clamp(-FARTHEST, FARTHEST)));
        let sum = blend(self.rim.iter().map(|&(edge, length, map)| {
            let weight = length
                / (polyline::nearest_on(edge, near).distance_squared(near) + TOUCHING)
                    .powi(FALLOFF);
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

    /// The rigid motion that the pose gives to the surroundings of a point, in user units.
    pub fn motion_at(&self, p: Point) -> Affine {
        best_fit::through(best_fit::rotation(self.at(self.frame.to_unit(p)).1), p, self.map(p))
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
            Some(p + best_fit::apply(linear.inverse(), goal - image)).filter(|p| p.is_finite())
        };
        let steps =
            std::iter::successors(Some(self.mesh.points[nearest]), newton).take(NEWTON_STEPS);
        self.frame.to_user(least_by(steps, |&p| self.at(p).0.distance(goal)).unwrap_or(goal))
    }
}
