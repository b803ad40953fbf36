//! A posed mesh as a map of the whole plane.
//!
//! Within a triangle, the linear map is averaged with a blend of its vertices' own affine maps
//! (Phong deformation, James 2020). That meets every vertex and hides the creases between
//! triangles. Outside the mesh, where clips and clipped-off paths lie, the maps of the outline
//! are blended by inverse distance.

use std::sync::Arc;

use kurbo::{Affine, Line, Point, Vec2};

use super::arap;
use super::domain::{Corners, Domain, Located, within};
use crate::Frame;
use crate::geometry::{best_fit, least_by, polyline};

/// Points are not followed farther than this many sizes from the artwork. Nothing there is seen,
/// and powers of such distances overflow.
pub(super) const FARTHEST: f64 = 1e6;

/// Outside the mesh, a side of the outline counts by this inverse power of its squared distance.
/// Found by trial: with less, a clip beside one limb is dragged along by the others.
const FALLOFF: i32 = 3;

/// Keeps a side's weight finite on the side itself.
const TOUCHING: f64 = 1e-12;

/// Steps of Newton's method in undoing the warp. It starts within a triangle of its goal.
const NEWTON_STEPS: usize = 12;

/// A warp of the plane.
#[derive(Debug, Clone)]
pub struct Field {
    pub(super) domain: Arc<Domain>,
    /// Where each vertex of the mesh is in the pose.
    pub(super) positions: Vec<Point>,
    /// The linear map at each vertex.
    maps: Vec<Affine>,
    /// Each side of the outline, with its length and its affine map.
    rim: Vec<(Line, f64, Affine)>,
}

fn blend(maps: impl IntoIterator<Item = (Affine, f64)>) -> Affine {
    let mut sum = [0.0; 6];
    for (map, weight) in maps {
        sum.iter_mut().zip(map.as_coeffs()).for_each(|(sum, term)| *sum += weight * term);
    }
    Affine::new(sum)
}

/// For each vertex, the mean linear map of the triangles around it.
pub(super) fn vertex_maps(domain: &Domain, positions: &[Point]) -> Vec<Affine> {
    let mut sums = vec![(Affine::scale(0.0), 0.0); positions.len()];
    for (vertices, (area, slopes)) in domain.mesh.triangles.iter().zip(&domain.gradients) {
        let map = arap::deformation(slopes, vertices.map(|v| positions[v]));
        for &v in vertices {
            sums[v] = (blend([(sums[v].0, 1.0), (map, *area)]), sums[v].1 + area);
        }
    }
    sums.into_iter().map(|(sum, area)| blend([(sum, 1.0 / area)])).collect()
}

impl Field {
    pub(super) fn new(domain: Arc<Domain>, positions: Vec<Point>) -> Self {
        debug_assert_eq!(positions.len(), domain.mesh.points.len());
        debug_assert!(positions.iter().all(|p| p.is_finite()));
        let maps = vertex_maps(&domain, &positions);
        let side = |(a, b): (usize, usize)| {
            let edge = Line::new(domain.mesh.points[a], domain.mesh.points[b]);
            let linear = blend([(maps[a], 0.5), (maps[b], 0.5)]);
            let middle = positions[a].midpoint(positions[b]);
            (edge, edge.length(), best_fit::through(linear, edge.midpoint(), middle))
        };
        Self { rim: domain.boundary().map(side).collect(), maps, domain, positions }
    }

    /// The unit frame of its mesh.
    pub(super) fn frame(&self) -> Frame {
        self.domain.frame
    }

    fn image_within(&self, corners: Corners, p: Point) -> Point {
        let image = |v: usize| {
            self.positions[v].to_vec2()
                + best_fit::apply(self.maps[v], p - self.domain.mesh.points[v]) / 2.0
        };
        corners.iter().map(|&(v, share)| share * image(v as usize)).sum::<Vec2>().to_point()
    }

    /// Small triangles that make up the part of a triangle which the pose turns inside out.
    pub(super) fn inside_out_parts(&self, triangle: usize) -> Vec<Vec<Point>> {
        /// The warp cannot fold where all its linear maps are this near to one rotation.
        const NEARLY_RIGID: f64 = 0.4;
        /// The warp is curved within a triangle, so each side is cut into this many.
        const CUTS: u32 = 6;
        let vertices = self.domain.mesh.triangles[triangle];
        let slopes = &self.domain.gradients[triangle].1;
        let own = arap::deformation(slopes, vertices.map(|v| self.positions[v]));
        let turn = best_fit::rotation(own);
        let is_nearly_rigid = |map: Affine| {
            // The first norm is quicker to work out, and never the smaller.
            let strain = blend([(map, 1.0), (turn, -1.0)]);
            strain.as_coeffs()[..4].iter().map(|term| term * term).sum::<f64>()
                < NEARLY_RIGID * NEARLY_RIGID
                || strain.spectral_norm() < NEARLY_RIGID
        };
        if vertices.iter().map(|&v| self.maps[v]).chain([own]).all(is_nearly_rigid) {
            return Vec::new();
        }
        let [a, b, c] = self.domain.mesh.corners(triangle);
        let at = |(i, j): (u32, u32)| {
            let (u, v) = (f64::from(i) / f64::from(CUTS), f64::from(j) / f64::from(CUTS));
            let (p, shares) = (a + u * (b - a) + v * (c - a), [1.0 - u - v, u, v]);
            (p, self.image_within([0, 1, 2].map(|k| (vertices[k] as u32, shares[k])), p))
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

    /// The image of a point of the unit frame, and a linear map there that varies continuously.
    pub(super) fn at(&self, p: Point) -> (Point, Affine) {
        self.at_located(&self.domain.locate(p))
    }

    /// The image of a point that has been found in the mesh before.
    pub(super) fn image(&self, located: &Located) -> Point {
        match located.corners {
            Some(corners) => self.image_within(corners, located.point),
            None => self.at_located(located).0,
        }
    }

    /// The same with the linear map there.
    pub(super) fn at_located(&self, &Located { point: p, corners }: &Located) -> (Point, Affine) {
        if let Some(corners) = corners {
            let linear = blend(corners.map(|(v, share)| (self.maps[v as usize], share)));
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
        self.frame().to_user(self.at(self.frame().to_unit(p)).0)
    }

    /// The rigid motion that the pose gives to the surroundings of a point, in user units.
    pub fn motion_at(&self, p: Point) -> Affine {
        best_fit::through(best_fit::rotation(self.at(self.frame().to_unit(p)).1), p, self.map(p))
    }

    /// The angle by which the pose turns the surroundings of a point in user units.
    pub fn angle_at(&self, p: Point) -> f64 {
        best_fit::nearest_turn(self.at(self.frame().to_unit(p)).1).atan2()
    }

    /// The point that the pose takes to `posed`, or near it. Where limbs overlap, one of them.
    pub fn unmap(&self, posed: Point) -> Point {
        let goal = self.frame().to_unit(posed);
        let mut triangles = self.domain.mesh.triangles.iter();
        let holder = triangles.find(|t| within(t.map(|v| self.positions[v]), goal).is_some());
        let vertices = holder.map_or_else(|| (0..self.positions.len()).collect(), |t| t.to_vec());
        let nearest =
            least_by(vertices, |&v| self.positions[v].distance_squared(goal)).unwrap_or(0);
        let newton = |&p: &Point| {
            let (image, linear) = self.at(p);
            Some(p + best_fit::apply(linear.inverse(), goal - image)).filter(|p| p.is_finite())
        };
        let steps = std::iter::successors(Some(self.domain.mesh.points[nearest]), newton)
            .take(NEWTON_STEPS);
        self.frame().to_user(least_by(steps, |&p| self.at(p).0.distance(goal)).unwrap_or(goal))
    }
}
