//! The triangle mesh that a pose is solved on.

use std::collections::{BTreeSet, HashSet};
use std::sync::OnceLock;

use kurbo::{Point, Vec2};
use spade::{AngleLimit, RefinementParameters};

use super::arap;
use super::once::cached;
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::grid::Polygons;
use crate::geometry::{Mesh, least_by, mesh, polyline};
use crate::{Cancel, Frame, Region, Result};

/// The mesh reaches this far past the paint, as a share of its size. That gives hairlines a body
/// to bend with, closes seams, and leaves room to simplify the outline without cutting into it.
pub const MARGIN: f64 = 0.0015;

/// Triangles that the inside is cut into, before the outline's detail adds more.
const TRIANGLES: f64 = 700.0;

/// No angle is smaller than this, in degrees. Refinement may never end from about 30 on.
const LEAST_ANGLE: f64 = 25.0;

/// Vertices that refinement may add. Solving for this many takes a few seconds.
pub const MOST_ADDED_VERTICES: usize = 30_000;

/// A ring with more points than this is taken for a traced one.
const TRACED: usize = 5000;

/// A traced ring is simplified by this much before it grows, and every ring by the rest of the
/// margin afterwards, so that the two together never cut into the paint.
const THINNING: f64 = 0.4 * MARGIN;

/// Half the width of the strip that joins a pin beside the artwork to it. Found by trial: a
/// thinner strip bends instead of pulling.
const HANDLE_RADIUS: f64 = 4.0 * MARGIN;

/// Cells along each side of the grid that finds triangles. It spans twice the unit frame.
const CELLS: usize = 64;

/// A point on the side between two triangles is in one of them, despite rounding.
const ON_THE_SIDE: f64 = 1e-9;

/// The vertices of the triangle that holds a point, each with its barycentric coordinate.
pub type Corners = [(u32, f64); 3];

/// A point of the unit frame, and where it lies in the mesh if it does.
#[derive(Debug, Clone, Copy)]
pub struct Located {
    pub point: Point,
    pub corners: Option<Corners>,
}

/// A mesh of a region in its unit frame, with a vertex at each pin.
#[derive(Debug, Clone)]
pub struct Domain {
    pub frame: Frame,
    /// Its angles are at least [`LEAST_ANGLE`] wherever the outline allows.
    pub mesh: Mesh,
    /// The vertex of each pin.
    pub pins: Vec<usize>,
    /// Whether refinement stopped at its limit, and left some triangles coarse.
    pub is_coarse: bool,
    /// The vertices of each closed loop of its outline.
    pub(super) loops: Vec<Vec<usize>>,
    /// The area of each triangle, and the gradients at its corners.
    pub(super) gradients: Vec<(f64, [Vec2; 3])>,
    area: OnceLock<Polygons>,
    /// The triangles that reach into each cell of a grid.
    cells: Vec<Vec<u32>>,
}

/// The closed loops of the sides that have a triangle on one hand only.
pub(super) fn outline_loops(triangles: &[[usize; 3]]) -> Vec<Vec<usize>> {
    let sides: HashSet<_> =
        triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    let mut unused: BTreeSet<_> =
        sides.iter().copied().filter(|&(a, b)| !sides.contains(&(b, a))).collect();
    let mut loops = Vec::new();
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

fn cell(coordinate: f64) -> usize {
    (((coordinate + 1.0) / 2.0 * CELLS as f64) as usize).min(CELLS - 1)
}

fn cells_of(mesh: &Mesh) -> Vec<Vec<u32>> {
    let mut cells = vec![Vec::new(); CELLS * CELLS];
    for i in 0..mesh.triangles.len() {
        let bounds = polyline::bounds(mesh.corners(i)).unwrap_or_default();
        for row in cell(bounds.y0)..=cell(bounds.y1) {
            (cell(bounds.x0)..=cell(bounds.x1))
                .for_each(|column| cells[row * CELLS + column].push(i as u32));
        }
    }
    cells
}

/// The barycentric coordinates of `p`, if it is in the triangle.
pub(super) fn within([a, b, c]: [Point; 3], p: Point) -> Option<[f64; 3]> {
    let whole = (b - a).cross(c - a);
    let shares = [(b, c), (c, a), (a, b)].map(|(u, v)| (u - p).cross(v - p) / whole);
    shares.iter().all(|&share| share > -ON_THE_SIDE).then_some(shares)
}

/// A strip from a pin that is off the artwork to the nearest paint.
fn handle(region: &Region, pin: Point) -> Vec<Point> {
    let paint = region.tree.nearest(pin).point;
    let along = HANDLE_RADIUS * Vec2::from_angle((paint - pin).atan2());
    let across = along.turn_90();
    vec![pin - along - across, paint + along - across, paint + along + across, pin - along + across]
}

impl Domain {
    /// Meshes a region around `pins`, which are in its unit frame.
    pub fn new(region: &Region, pins: &[Point], cancel: &Cancel) -> Result<Self> {
        Self::with_triangles(region, pins, TRIANGLES, cancel)
    }

    /// The same with about so many `triangles` inside.
    pub fn with_triangles(
        region: &Region,
        pins: &[Point],
        triangles: f64,
        cancel: &Cancel,
    ) -> Result<Self> {
        // A traced outline is thinned first, or its jags would cross by the million as they grow.
        let thin = |ring: &Vec<Point>| {
            if ring.len() > TRACED { polyline::simplify_ring(ring, THINNING) } else { ring.clone() }
        };
        let grown = Polygons::fill(&Vec::from_iter(region.rings.iter().map(thin)), false)?
            .grown(MARGIN)
            .rings();
        let mut rings: Vec<_> =
            grown.iter().map(|ring| polyline::simplify_ring(ring, MARGIN - THINNING)).collect();
        let outline = EdgeTree::new(&rings);
        rings.extend(
            pins.iter().filter(|&&pin| !outline.contains(pin)).map(|&pin| handle(region, pin)),
        );
        let rings = Polygons::fill(&rings, false)?.rings();
        cancel.check()?;

        let mut cdt = mesh::triangulate(&rings, pins);
        let area: f64 = rings.iter().map(|ring| polyline::area(ring)).sum();
        let refined = cdt.refine(
            RefinementParameters::new()
                .exclude_outer_faces(true)
                .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLE))
                .with_max_allowed_area(area / triangles)
                .with_min_required_area(MARGIN * MARGIN / 2.0)
                .with_max_additional_vertices(MOST_ADDED_VERTICES),
        );
        cancel.check()?;
        let mesh = Mesh::inside(&cdt, &EdgeTree::new(&rings));
        let vertex = |&pin: &Point| {
            least_by(0..mesh.points.len(), |&v| mesh.points[v].distance_squared(pin))
        };
        let pins = pins.iter().filter_map(vertex).collect();
        Ok(Self {
            frame: region.frame,
            pins,
            is_coarse: !refined.refinement_complete,
            loops: outline_loops(&mesh.triangles),
            gradients: (0..mesh.triangles.len())
                .map(|i| arap::corner_gradients(mesh.corners(i)))
                .collect(),
            area: OnceLock::new(),
            cells: cells_of(&mesh),
            mesh,
        })
    }

    /// Finds a point of the unit frame in the mesh.
    pub fn locate(&self, point: Point) -> Located {
        let corners =
            self.cells[cell(point.y) * CELLS + cell(point.x)].iter().find_map(|&triangle| {
                let shares = within(self.mesh.corners(triangle as usize), point)?;
                Some(
                    [0, 1, 2]
                        .map(|i| (self.mesh.triangles[triangle as usize][i] as u32, shares[i])),
                )
            });
        Located { point, corners }
    }

    /// The sides of the outline.
    pub(super) fn boundary(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let sides = self.loops.iter().map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        sides.flatten().map(|(&a, &b)| (a, b))
    }

    /// What it covers. Only a fold, a clip or a hole needs that, so it is made on first need.
    pub(super) fn area(&self) -> Result<&Polygons> {
        cached(&self.area, || Polygons::fill(&self.rings(&self.mesh.points), false))
    }

    /// The loops of the outline, with the vertices at these `positions`.
    pub(super) fn rings(&self, positions: &[Point]) -> Vec<Vec<Point>> {
        self.loops.iter().map(|ring| ring.iter().map(|&v| positions[v]).collect()).collect()
    }
}
