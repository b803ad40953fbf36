//! The triangle mesh that a pose is solved on.

use kurbo::{Point, Vec2};
use spade::{AngleLimit, RefinementParameters};

use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::grid::Polygons;
use crate::geometry::{Mesh, least_by, mesh, polyline};
use crate::{Cancel, Region, Result};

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

/// A mesh of a region in its unit frame, with a vertex at each pin.
#[derive(Debug, Clone)]
pub struct Domain {
    /// Its angles are at least [`LEAST_ANGLE`] wherever the outline allows.
    pub mesh: Mesh,
    /// The vertex of each pin.
    pub pins: Vec<usize>,
    /// Whether refinement stopped at its limit, and left some triangles coarse.
    pub is_coarse: bool,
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
                .with_max_allowed_area(area / TRIANGLES)
                .with_min_required_area(MARGIN * MARGIN / 2.0)
                .with_max_additional_vertices(MOST_ADDED_VERTICES),
        );
        cancel.check()?;
        let mesh = Mesh::inside(&cdt, &EdgeTree::new(&rings));
        let vertex = |&pin: &Point| {
            least_by(0..mesh.points.len(), |&v| mesh.points[v].distance_squared(pin))
        };
        let pins = pins.iter().filter_map(vertex).collect();
        Ok(Self { pins, mesh, is_coarse: !refined.refinement_complete })
    }
}
