//! Which stretch of the artwork each circle of a cover stands for.
//!
//! A circle can reach across a gap and take in a bit of another limb. So the region is meshed,
//! each vertex goes to the circle in whose power cell it lies, and a circle's vertices are split
//! into the pieces that hang together within the region.

use kurbo::{Circle, Point};

use crate::geometry::circle::power;
use crate::geometry::mesh::{self, Mesh};
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by, polyline};

pub struct Territories {
    pub mesh: Mesh,
    /// About the longest side of a triangle.
    pub step: f64,
    /// The circle of each vertex.
    pub owners: Vec<usize>,
    /// The piece of each vertex, named by one of its vertices.
    pub pieces: Vec<usize>,
    /// For each circle, the vertices of those of its pieces that are not mere scraps.
    pub main_vertices: Vec<Vec<usize>>,
}

impl Territories {
    pub fn new(region: &Region, circles: &[Circle]) -> Self {
        /// A piece is a scrap below this share of the circle's largest.
        const SCRAP: f64 = 0.3;
        let typical =
            circles.iter().map(|circle| circle.radius).sum::<f64>() / circles.len() as f64;
        let step = (typical / 3.0).clamp(0.004, 0.05).max(region.perimeter / 50_000.0);
        let rings: Vec<_> =
            region.rings.iter().map(|ring| polyline::subdivide(ring, step)).collect();
        let cdt = mesh::triangulate(&rings, &region.scatter(step));
        let mesh = Mesh::inside(&cdt, &region.tree);

        let owner =
            |&p: &Point| least_by(0..circles.len(), |&i| power(&circles[i], p)).unwrap_or(0);
        let owners: Vec<usize> = mesh.points.iter().map(owner).collect();
        let mut sets = Sets::new(owners.len());
        for (a, b) in mesh.sides().filter(|&(a, b)| owners[a] == owners[b]) {
            sets.join(a, b);
        }
        let pieces = sets.labels();

        let (mut areas, mut largest) = (vec![0.0; pieces.len()], vec![0f64; circles.len()]);
        for (triangle, vertices) in mesh.triangles.iter().enumerate() {
            let area = polyline::area(&mesh.corners(triangle));
            vertices.iter().for_each(|&v| areas[pieces[v]] += area);
        }
        owners
            .iter()
            .zip(&areas)
            .for_each(|(&owner, &area)| largest[owner] = largest[owner].max(area));
        let mut main_vertices = vec![Vec::new(); circles.len()];
        for v in (0..owners.len()).filter(|&v| areas[pieces[v]] >= SCRAP * largest[owners[v]]) {
            main_vertices[owners[v]].push(v);
        }
        Self { mesh, step, owners, pieces, main_vertices }
    }

    /// The vertex of a circle's main pieces that is nearest to `p`.
    pub fn nearest_main_vertex(&self, circle: usize, p: Point) -> Option<usize> {
        least_by(self.main_vertices[circle].iter().copied(), |&v| {
            self.mesh.points[v].distance_squared(p)
        })
    }
}
