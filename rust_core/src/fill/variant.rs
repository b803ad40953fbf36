//! A variant: one motif, mirrored and bent in one way, made ready for packing.

use kurbo::{Affine, Circle, Point, Rect};

use super::circles;
use super::distance::{DistanceGrid, Slope};
use super::outline::Outline;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::{Frame, Region, Result};

/// The polish works on an outline that strays by this share of the size, and keeps that clear too.
pub const POLISH_TOLERANCE: f64 = 1.5e-3;

/// Cells along a side of the grid. The grids of a few motifs then fit the processor's cache.
const CELLS: f64 = 64.0;

/// How far the grid goes beyond the variant, as a share of the size, at the least and at the most.
const BORDER: (f64, f64) = (0.2, 1.0);

/// The origin of a variant is its centre of area, and its unit the size of the motif at rest.
pub struct Variant {
    /// Which motif it is of.
    pub motif: usize,
    /// Which of that motif's bent shapes it is, if it is not at rest.
    pub bend: Option<usize>,
    /// The angle through which its upright axis turns over one size, clockwise on the page.
    pub curl: f64,
    /// From the root's user units, where the motif is drawn.
    pub from_user: Affine,
    /// What it paints, without its holes.
    pub area: f64,
    /// About what it keeps from other copies: its area with its holes, and half of its concavities.
    pub blocked_area: f64,
    /// The radius of the disc about the origin that holds it.
    pub reach: f64,
    pub circles: Vec<Circle>,
    /// The outward corners of `simple`, as circles that hold the true outline.
    pub corners: Vec<Circle>,
    /// With its holes filled.
    pub solid: Outline,
    pub simple: Outline,
    pub grid: DistanceGrid,
    /// The radius of the largest disc about the origin that lies on the grid.
    pub span: f64,
}

impl Variant {
    /// `at_rest` is the frame of the unbent motif, and `gap` the widest gap as a share of its size.
    pub fn new(shape: &Region, at_rest: Frame, is_mirrored: bool, gap: f64) -> Result<Self> {
        let filled = Outline::new(Polygons::fill(&shape.rings, false)?.without_holes()?.rings());
        let centre = Outline::new(shape.rings.clone()).mass().1;
        let scale = shape.frame.size / at_rest.size;
        let from_unit = Affine::scale_non_uniform(if is_mirrored { -scale } else { scale }, scale)
            * Affine::translate(-centre.to_vec2());
        let place = |ring: &Vec<Point>| {
            let mut ring: Vec<Point> = ring.iter().map(|&p| from_unit * p).collect();
            if is_mirrored {
                ring.reverse();
            }
            ring
        };
        let solid = Outline::new(filled.rings.iter().map(place).collect());
        let simple = solid.simplified(POLISH_TOLERANCE);
        let squares = solid.rings.iter().flatten().map(|p| p.to_vec2().length_squared());
        let reach = squares.fold(0.0, f64::max).sqrt();
        let span = reach + gap.clamp(BORDER.0, BORDER.1);
        let square = Rect::new(-span, -span, span, span);
        let hull = polyline::convex_hull(simple.rings.concat());
        Ok(Self {
            motif: 0,
            bend: None,
            curl: 0.0,
            from_user: from_unit * shape.frame.unit_from_user(),
            area: shape.area * scale * scale,
            blocked_area: solid.mass().0.midpoint(polyline::area(&hull)),
            reach,
            circles: circles::inscribed(&simple),
            corners: simple.corners(true).map(|p| Circle::new(p, POLISH_TOLERANCE)).collect(),
            grid: DistanceGrid::new(square, 2.0 * span / CELLS, |p| simple.distance(p).0),
            solid,
            simple,
            span,
        })
    }

    /// The distance from `p`, by the grid. Far away it is taken along the ray from the origin.
    #[inline(always)]
    pub fn distance(&self, p: Point) -> Slope {
        let square = p.to_vec2().length_squared();
        if square <= self.span * self.span {
            return self.grid.at(p);
        }
        let length = square.sqrt();
        let ray = p.to_vec2() / length;
        (self.grid.at((ray * self.span).to_point()).0 + length - self.span, ray)
    }

    /// The distance from `p` to the true outline or a little less, if that may be below `limit`.
    #[inline]
    pub fn fine_distance(&self, p: Point, limit: f64) -> Slope {
        let rough = self.distance(p);
        if rough.0 > limit * (1.0 + FAR_ERROR) + self.grid.cell / 2.0 {
            return rough;
        }
        let (distance, slope) = self.simple.distance(p);
        (distance - POLISH_TOLERANCE, slope)
    }
}

/// Beyond the grid, distances are too long by at most this share.
const FAR_ERROR: f64 = 0.1;
