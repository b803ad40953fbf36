//! A variant: one motif, mirrored and bent in one way, made ready for packing.

use std::f64::consts::PI;

use kurbo::{Affine, Circle, Point, Rect, Vec2};
use wide::f32x4;

use super::circles;
use super::distance::{DistanceGrid, Slope};
use super::outline::Outline;
use super::quads::{Cluster, Points, Slopes, all};
use super::solid::Solid;
use crate::geometry::polyline;
use crate::{Frame, Region};

/// The polish works on an outline that strays by this share of the size, and keeps that clear too.
pub const POLISH_TOLERANCE: f64 = 1.5e-3;

/// Cells along a side of the grid. The grids of a few motifs then fit the processor's cache.
const CELLS: f64 = 64.0;

/// How far the grid goes beyond the variant, as a share of the size, at the least and at the most.
const BORDER: (f64, f64) = (0.2, 1.0);

/// In a tight packing a copy takes up about this much of its own area, and this much of its squared
/// reach. Fitted to the jobs of the benchmarks.
const FOOTPRINT: (f64, f64) = (0.9, 0.4);

/// With so many points, the mean colour of a grainy photo is good to about 1%.
const PROBES: f64 = 300.0;

/// However thin a motif is, no more points than this are tried for those.
const MOST_TRIED: f64 = 20_000.0;

/// The origin, and points within an outline. They lie on a sunflower's spiral, which has no rows
/// that could fall in step with the stripes of a picture.
fn probes(outline: &Outline, area: f64, reach: f64) -> Vec<Point> {
    let tried = (PROBES * PI * reach * reach / area).min(MOST_TRIED);
    let seed = |i: u32| {
        let (sine, cosine) = libm::sincos(f64::from(i) * PI * (3.0 - 5_f64.sqrt()));
        Point::ZERO + Vec2::new(cosine, sine) * reach * (f64::from(i) / tried).sqrt()
    };
    (0..=tried as u32).map(seed).filter(|&p| p == Point::ZERO || outline.tree.contains(p)).collect()
}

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
    /// Where motifs keep their drawn proportions, its size beside that of the largest. Otherwise 1.
    pub scale: f64,
    /// The area that it paints.
    pub painted: f64,
    /// That with its holes, and with the space between its pieces.
    pub area: f64,
    /// About what it keeps from other copies: that area, and half of its concavities.
    pub blocked_area: f64,
    /// The radius of the disc about the origin that holds it.
    pub reach: f64,
    /// The radius of the largest of its circles.
    pub thickness: f64,
    pub circles: Cluster,
    /// The outward corners of `simple`, as circles that hold the true outline.
    pub corners: Cluster,
    /// What no other copy may come near.
    pub solid: Outline,
    pub simple: Outline,
    pub grid: DistanceGrid,
    /// The radius of the largest disc about the origin that lies on the grid.
    pub span: f64,
    /// How it looks to a copy in one of its holes, if those are open: all is solid but the holes.
    /// The `area` of that is the largest hole's.
    pub lining: Option<Box<Variant>>,
    /// It is -1 for such a lining, which lies outside its outline, and otherwise 1.
    pub sign: f64,
    /// Points that are spread evenly over it, at which a picture is read.
    pub probes: Vec<Point>,
}

impl Variant {
    /// `at_rest` is the frame of the unbent motif, and `gap` the widest gap as a share of its size.
    pub fn new(shape: &Region, solid: &Solid, at_rest: Frame, is_mirrored: bool, gap: f64) -> Self {
        let (centre, scale) = (solid.whole.mass().1, shape.frame.size / at_rest.size);
        let from_unit = Affine::scale_non_uniform(if is_mirrored { -scale } else { scale }, scale)
            * Affine::translate(-centre.to_vec2());
        let placed = |outline: &Outline| {
            let place = |ring: &Vec<Point>| {
                let mut ring: Vec<Point> = ring.iter().map(|&p| from_unit * p).collect();
                if is_mirrored {
                    ring.reverse();
                }
                ring
            };
            Outline::new(outline.rings.iter().map(place).collect())
        };
        let whole = placed(&solid.whole);
        let squares = whole.rings.iter().flatten().map(|p| p.to_vec2().length_squared());
        let reach = squares.fold(0.0, f64::max).sqrt();
        let span = reach + gap.clamp(BORDER.0, BORDER.1);
        let of = |outline: Outline, sign: f64| {
            let (simple, square) =
                (outline.simplified(POLISH_TOLERANCE), Rect::new(-span, -span, span, span));
            let circles = if sign > 0.0 { circles::inscribed(&simple) } else { Vec::new() };
            let corners = simple.corners(sign > 0.0).map(|p| Circle::new(p, POLISH_TOLERANCE));
            let (area, hull) = (outline.mass().0, polyline::convex_hull(simple.rings.concat()));
            Self {
                motif: 0,
                bend: None,
                curl: 0.0,
                from_user: from_unit * shape.frame.unit_from_user(),
                scale: 1.0,
                painted: shape.area * scale * scale,
                area,
                blocked_area: area.midpoint(polyline::area(&hull)),
                reach,
                thickness: circles.iter().map(|circle| circle.radius).fold(0.0, f64::max),
                circles: Cluster::new(circles),
                corners: Cluster::new(corners.collect()),
                grid: DistanceGrid::new(square, 2.0 * span / CELLS, |p| {
                    sign * simple.distance(p).0
                }),
                probes: probes(&simple, area, reach),
                solid: outline,
                simple,
                span,
                lining: None,
                sign,
            }
        };
        let lining = |holes: &Outline| {
            let holes = placed(holes);
            let area = holes.rings.iter().map(|ring| polyline::area(ring)).fold(0.0, f64::max);
            Box::new(Self { area, ..of(holes, -1.0) })
        };
        Self {
            solid: placed(&solid.kept),
            lining: solid.holes.as_ref().map(lining),
            ..of(whole, 1.0)
        }
    }

    /// The side of a square that a copy takes up in a tight packing, beside one of the largest
    /// motif that has size 1.
    pub fn side(&self) -> f64 {
        self.side_by(self.area)
    }

    /// The same, if it counts as having this `area`.
    pub fn side_by(&self, area: f64) -> f64 {
        self.scale * (FOOTPRINT.0 * area + FOOTPRINT.1 * self.reach * self.reach).sqrt()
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

    /// The same for four points, but far away the direction is that at the end of the grid.
    #[inline(always)]
    pub fn distances(&self, points: Points) -> Slopes {
        let (length, span) = (points.dot(points).sqrt(), all(self.span));
        let farther = length.fast_max(span);
        let near = self.grid.around(Point::ZERO, points.scaled(span / farther));
        Slopes { distance: near.distance + (farther - span), ..near }
    }

    /// Where those may be below their `limits`, they are to the true outline or a little less.
    #[inline(always)]
    pub fn fine_distances(&self, points: Points, limits: f32x4) -> Slopes {
        let mut slopes = self.distances(points);
        let doubtful = limits * all(1.0 + FAR_ERROR) + all(self.grid.cell / 2.0);
        slopes.refine(slopes.distance.simd_lt(doubtful), |lane| {
            let (distance, away) = self.simple.distance(points.get(lane));
            (self.sign * distance - POLISH_TOLERANCE, self.sign * away)
        });
        slopes
    }
}

/// Beyond the grid, distances are too long by at most this share.
const FAR_ERROR: f64 = 0.1;
