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

/// A mesh of a region in its unit frame, with a vertex at each pin.
#[derive(Debug, Clone)]
pub struct Domain {
    /// Its angles are at least 25° wherever the outline allows.
    pub mesh: Mesh,
    /// The vertex of each pin.
    pub pins: Vec<usize>,
}

/// A strip from a pin that is off the artwork to the nearest paint.
fn handle(region: &Region, pin: Point) -> Vec<Point> {
    let paint = region.tree.nearest(pin).point;
    let along = 4.0 * MARGIN * Vec2::from_angle((paint - pin).atan2());
    let across = along.turn_90();
    vec![pin - along - across, paint + along - across, paint + along + across, pin - along + across]
}

impl Domain {
    /// Meshes a region around `pins`, which are in its unit frame.
    pub fn new(region: &Region, pins: &[Point], cancel: &Cancel) -> Result<Self> {
        // A traced outline is thinned first, or its jags would cross by the million as they grow.
        let thin = |ring: &Vec<Point>| {
            if ring.len() > 5000 {
                polyline::simplify_ring(ring, 0.4 * MARGIN)
            } else {
                ring.clone()
            }
        };
        let grown = Polygons::fill(&Vec::from_iter(region.rings.iter().map(thin)), false)?
            .grown(MARGIN)
            .rings();
        let mut rings: Vec<_> =
            grown.iter().map(|ring| polyline::simplify_ring(ring, 0.6 * MARGIN)).collect();
        let outline = EdgeTree::new(&rings);
        rings.extend(
            pins.iter().filter(|&&pin| !outline.contains(pin)).map(|&pin| handle(region, pin)),
        );
        let rings = Polygons::fill(&rings, false)?.rings();
        cancel.check()?;

        let mut cdt = mesh::triangulate(&rings, pins);
        let area: f64 = rings.iter().map(|ring| polyline::area(ring)).sum();
        cdt.refine(
            RefinementParameters::new()
                .exclude_outer_faces(true)
                .with_angle_limit(AngleLimit::from_deg(25.0))
                .with_max_allowed_area(area / TRIANGLES)
                .with_min_required_area(MARGIN * MARGIN / 2.0)
                .with_max_additional_vertices(30_000),
        );
        cancel.check()?;
        let mesh = Mesh::inside(&cdt, &EdgeTree::new(&rings));
        let vertex = |&pin: &Point| {
            least_by(0..mesh.points.len(), |&v| mesh.points[v].distance_squared(pin))
        };
        Ok(Self { pins: pins.iter().filter_map(vertex).collect(), mesh })
    }
}
