//! The room that a motif keeps from other copies. That is more than it paints: its holes count, and
//! so does the space between its pieces, or another copy would lie among them.

use kurbo::Point;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::outline::Outline;
use crate::geometry::grid::Polygons;
use crate::geometry::sets::Sets;
use crate::geometry::{mesh, polyline};
use crate::{Cancel, Region, Result};

/// The outline of a piece is followed in steps of at most this share of the motif's size.
const STEP: f64 = 0.01;

/// Pieces are joined across up to this many times the widest gap that must be crossed to join them
/// all. So a flower of dots becomes its hull, and an arc of dots stays an arc.
const BRIDGE: f64 = 3.0;

struct OnPiece {
    place: Point,
    piece: usize,
}

impl HasPosition for OnPiece {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        mesh::vertex(self.place)
    }
}

/// The triangles that lie between different pieces.
fn bridges(pieces: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let of_piece = |(piece, ring): (usize, &Vec<Point>)| {
        polyline::subdivide(ring, STEP).into_iter().map(move |place| OnPiece { place, piece })
    };
    let points = pieces.iter().enumerate().flat_map(of_piece).collect();
    let mesh = DelaunayTriangulation::<OnPiece>::bulk_load(points)
        .expect("the unit frame is in spade's range");
    // Kruskal's method. The last gap that joins anything is the widest.
    let mut gaps =
        Vec::from_iter(mesh.undirected_edges().map(|edge| {
            (edge.length_2().sqrt(), edge.vertices().map(|vertex| vertex.data().piece))
        }));
    gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut joined = Sets::new(pieces.len());
    gaps.retain(|&(_, [a, b])| joined.join(a, b));
    let longest = BRIDGE * gaps.last().map_or(0.0, |gap| gap.0);
    let bridge = |face: spade::handles::FaceHandle<_, OnPiece, _, _, _>| {
        let [a, b, c] = face.vertices().map(|own| (own.data().place, own.data().piece));
        let is_short = [(a, b), (b, c), (c, a)].iter().all(|(p, q)| p.0.distance(q.0) <= longest);
        (is_short && (a.1 != b.1 || b.1 != c.1)).then(|| vec![a.0, b.0, c.0])
    };
    mesh.inner_faces().filter_map(bridge).collect()
}

/// In the unit frame of a shape.
pub struct Solid {
    pub whole: Outline,
    /// What the paint encloses, if other copies may lie there and there is any.
    pub holes: Option<Outline>,
    /// The whole without those holes.
    pub kept: Outline,
}

impl Solid {
    pub fn new(shape: &Region, has_open_holes: bool, cancel: &Cancel) -> Result<Self> {
        let paint = Polygons::fill(&shape.rings, false)?;
        let filled = paint.clone().without_holes()?;
        let (pieces, mut whole) = (filled.rings(), filled.clone());
        if pieces.len() > 1 {
            // Growing them closes the cracks that snapping leaves along the pieces.
            let bridges = Polygons::fill(&bridges(&pieces), false)?.grown(crate::TOLERANCE);
            whole = Polygons::union(vec![whole, bridges], cancel)?.without_holes()?;
        }
        let holes = if has_open_holes { filled.subtract(&paint)? } else { Polygons::default() };
        let kept = if holes.is_empty() { whole.clone() } else { whole.subtract(&holes)? };
        let outline = |area: Polygons| Outline::new(area.rings());
        Ok(Self {
            whole: outline(whole),
            holes: (!holes.is_empty()).then(|| outline(holes)),
            kept: outline(kept),
        })
    }
}
