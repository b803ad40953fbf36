//! A partition of the artwork among the circles of a cover: their restricted power diagram.
//!
//! A circle can reach across a gap and take in a bit of another limb. So the region is meshed,
//! each vertex goes to the circle in whose power cell it lies, and a circle's vertices are split
//! into *pieces*, which are their connected components within the region.

use kurbo::{Circle, Point};

use crate::geometry::circle::power;
use crate::geometry::mesh::{self, Mesh};
use crate::geometry::sets::Sets;
use crate::geometry::{Region, least_by, polyline};

/// The mesh has this many steps to the mean radius, so that a circle has a few dozen vertices.
const STEPS_PER_RADIUS: f64 = 3.0;

/// The shortest step. It bounds the vertices inside the region at about 60,000.
const MIN_STEP: f64 = 0.004;

/// The longest step. A few large circles still need a mesh that follows the limbs.
const MAX_STEP: f64 = 0.05;

/// The most steps along the outline. This bounds the work on a very intricate one.
const MAX_OUTLINE_STEPS: f64 = 50_000.0;

/// A piece is a fragment if its area is below this share of its circle's largest. Found by trial.
const FRAGMENT_SHARE: f64 = 0.3;

/// A mesh of the region, shared out among the circles.
pub struct Partition {
    pub mesh: Mesh,
    /// About the longest side of a triangle.
    pub step: f64,
    /// The circle of each vertex.
    pub owners: Vec<usize>,
    /// The piece of each vertex, named by one of its vertices.
    pub pieces: Vec<usize>,
    /// For each circle, in rising order, the vertices of its main pieces, which are those that are
    /// not mere fragments.
    main_vertices: Vec<Vec<usize>>,
}

impl Partition {
    /// Meshes the region and shares it out among `circles`, of which there must be at least one.
    pub fn new(region: &Region, circles: &[Circle]) -> Self {
        debug_assert!(!circles.is_empty());
        let step = mesh_step(region, circles);
        let rings: Vec<_> =
            region.rings.iter().map(|ring| polyline::subdivide(ring, step)).collect();
        let cdt = mesh::triangulate(&rings, &region.scatter(step));
        let mesh = Mesh::inside(&cdt, &region.tree);

        let owner =
            |&p: &Point| least_by(0..circles.len(), |&i| power(&circles[i], p)).unwrap_or(0);
        let owners: Vec<usize> = mesh.points.iter().map(owner).collect();
        let same_owner = mesh.sides().filter(|&(a, b)| owners[a] == owners[b]);
        let pieces = Sets::joining(owners.len(), same_owner).labels();
        let main_vertices = without_fragments(&mesh, &owners, &pieces, circles.len());
        Self { mesh, step, owners, pieces, main_vertices }
    }

    /// The vertices of a circle's main pieces.
    pub fn main_vertices(&self, circle: usize) -> impl Iterator<Item = usize> {
        self.main_vertices[circle].iter().copied()
    }

    /// Whether a vertex lies in one of its circle's main pieces.
    pub fn is_main(&self, vertex: usize) -> bool {
        self.main_vertices[self.owners[vertex]].binary_search(&vertex).is_ok()
    }

    /// The vertex of a circle's main pieces that is nearest to `p`.
    pub fn nearest_main_vertex(&self, circle: usize, p: Point) -> Option<usize> {
        least_by(self.main_vertices(circle), |&v| self.mesh.points[v].distance_squared(p))
    }
}

/// How far apart the vertices of the mesh should be.
fn mesh_step(region: &Region, circles: &[Circle]) -> f64 {
    let mean_radius =
        circles.iter().map(|circle| circle.radius).sum::<f64>() / circles.len() as f64;
    let step = (mean_radius / STEPS_PER_RADIUS).clamp(MIN_STEP, MAX_STEP);
    step.max(region.perimeter / MAX_OUTLINE_STEPS)
}

/// For each of `count` circles, the vertices of those of its pieces that are not fragments.
fn without_fragments(
    mesh: &Mesh,
    owners: &[usize],
    pieces: &[usize],
    count: usize,
) -> Vec<Vec<usize>> {
    // A triangle counts once for each corner. Only ratios matter, so it is not divided by three.
    let mut piece_areas = vec![0.0; pieces.len()];
    for (triangle, vertices) in mesh.triangles.iter().enumerate() {
        let area = polyline::area(&mesh.corners(triangle));
        for &vertex in vertices {
            piece_areas[pieces[vertex]] += area;
        }
    }
    // A piece is named by one of its vertices, and so has that vertex's owner.
    let mut largest = vec![0f64; count];
    for (&owner, &area) in owners.iter().zip(&piece_areas) {
        largest[owner] = largest[owner].max(area);
    }
    let mut main = vec![Vec::new(); count];
    for (vertex, &owner) in owners.iter().enumerate() {
        if piece_areas[pieces[vertex]] >= FRAGMENT_SHARE * largest[owner] {
            main[owner].push(vertex);
        }
    }
    main
}
