//! Constrained Delaunay triangulations of rings.

use kurbo::Point;
use spade::handles::{FaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::edge_tree::EdgeTree;
use super::polyline;
use super::sets::Sets;

/// A triangle whose doubled area is below this times its perimeter has only the width of rounding.
const SLIVER_WIDTH: f64 = 1e-11;

/// A constrained Delaunay triangulation.
pub type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;
/// A triangle of a [`Cdt`].
pub type Face<'a> = FaceHandle<'a, InnerTag, Point2<f64>, (), spade::CdtEdge<()>, ()>;

/// A point of spade's, for kurbo.
pub fn point(p: Point2<f64>) -> Point {
    Point::new(p.x, p.y)
}

/// A point of the unit frame, for spade, which refuses coordinates that are almost zero.
pub fn vertex(p: Point) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(p.x, p.y))
}

/// Triangulates `rings`, whose edges become constraints, and the points `inside` them.
///
/// Where rings touch, rounding can make two edges cross. One of them is then left unconstrained,
/// which is why [`is_inside`] asks the outline rather than flooding up to the constraints.
pub fn triangulate(rings: &[Vec<Point>], inside: &[Point]) -> Cdt {
    let (mut vertices, mut edges) = (Vec::new(), Vec::new());
    for ring in rings {
        let start = vertices.len();
        vertices.extend(ring.iter().map(|&p| vertex(p)));
        edges.extend((0..ring.len()).map(|i| [start + i, start + (i + 1) % ring.len()]));
    }
    vertices.extend(inside.iter().map(|&p| vertex(p)));
    Cdt::try_bulk_load_cdt(vertices, edges, |_| {}).expect("the unit frame is in spade's range")
}

/// Whether a face lies inside `outline`. Slivers between points of one straight edge do not.
pub fn is_inside(face: Face, outline: &EdgeTree) -> bool {
    let [a, b, c] = face.positions().map(point);
    (b - a).cross(c - a) > SLIVER_WIDTH * polyline::perimeter(&[a, b, c])
        && outline.contains(a.midpoint(b).lerp(c, 1.0 / 3.0))
}

/// Triangles of positive area over shared vertices.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    /// The vertices, each of which belongs to a triangle.
    pub points: Vec<Point>,
    /// Indices into `points`.
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The faces of `cdt` that lie inside `outline`.
    pub(crate) fn inside(cdt: &Cdt, outline: &EdgeTree) -> Self {
        let (mut mesh, mut numbers) = (Self::default(), vec![None; cdt.num_vertices()]);
        for face in cdt.inner_faces().filter(|&face| is_inside(face, outline)) {
            // A vertex gets its number when the first triangle uses it, so none is left unused.
            let triangle = face.vertices().map(|v| {
                *numbers[v.fix().index()].get_or_insert_with(|| {
                    mesh.points.push(point(v.position()));
                    mesh.points.len() - 1
                })
            });
            mesh.triangles.push(triangle);
        }
        mesh
    }

    /// The three directed sides of every triangle.
    pub(crate) fn sides(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
    }

    /// For each vertex, those that a side leads to from it or comes from.
    pub(crate) fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.points.len()];
        self.sides().flat_map(|(a, b)| [(a, b), (b, a)]).for_each(|(v, w)| neighbours[v].push(w));
        neighbours
    }

    /// For each vertex, the least vertex of its connected part.
    pub(crate) fn parts(&self) -> Vec<usize> {
        Sets::joining(self.points.len(), self.sides()).labels()
    }

    /// The positions of a triangle's three vertices.
    pub(crate) fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|v| self.points[v])
    }
}
