//! The region that a shape occupies.

use std::ops::Range;

use kurbo::{Affine, Circle, Point, Rect};

use super::edge_tree::EdgeTree;
use super::grid::Polygons;
use super::tolerance::TOLERANCE;
use super::{cracks, polyline};
use crate::{Error, Result, limits};

/// The sizes that a frame may have. Within them, an area neither overflows nor vanishes.
const USABLE_SIZES: Range<f64> = 1e-100..1e100;

/// A part that is no wider than this, which is five steps of the grid, is what snapping leaves of a
/// line.
const SNAPPED_LINE_WIDTH: f64 = 3e-7;

/// A scattered point keeps this share of a cell from the cell's sides, so that no two points are
/// very close. Found by trial.
const SCATTER_MARGIN: f64 = 0.2;

/// The share of the cell that is left between those margins.
const SCATTER_SPREAD: f64 = 0.6;

/// Where the unit frame, in which a shape is centred and has size 1, lies in user units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    /// The centre of the shape's box.
    pub centre: Point,
    /// The longer side of that box.
    pub size: f64,
}

impl Frame {
    /// The frame of a box, unless it is a point or too large to compute with.
    pub fn around(bounds: Rect) -> Option<Self> {
        let size = bounds.width().max(bounds.height());
        (bounds.is_finite() && USABLE_SIZES.contains(&size))
            .then(|| Self { centre: bounds.center(), size })
    }

    /// From user units into the frame.
    pub fn to_unit(&self, p: Point) -> Point {
        ((p - self.centre) / self.size).to_point()
    }

    /// From the frame into user units.
    pub fn to_user(&self, p: Point) -> Point {
        self.centre + p.to_vec2() * self.size
    }

    /// A circle from the frame into user units.
    pub fn circle_to_user(&self, circle: Circle) -> Circle {
        Circle::new(self.to_user(circle.center), circle.radius * self.size)
    }

    /// [`Self::to_unit`] as a matrix.
    pub fn unit_from_user(&self) -> Affine {
        Affine::scale(1.0 / self.size) * Affine::translate(-self.centre.to_vec2())
    }
}

/// A bounded set with area: polygons with holes, in any number of parts.
///
/// The rings are in the unit frame, do not cross, and have the region on their left.
#[derive(Debug, Clone)]
pub struct Region {
    pub(crate) frame: Frame,
    pub(crate) rings: Vec<Vec<Point>>,
    pub(crate) tree: EdgeTree,
    pub(crate) area: f64,
    pub(crate) perimeter: f64,
}

impl Region {
    /// The union of polygons in user units, each given as rings that are filled by one rule.
    pub fn from_polygons(
        polygons: &[Vec<Vec<Point>>],
        even_odd: bool,
        cancel: &crate::Cancel,
    ) -> Result<Self> {
        let points = || polygons.iter().flatten().flatten().copied();
        if !points().all(|p| p.is_finite()) {
            return Err(Error::Input("a coordinate is NaN or infinite; give finite ones".into()));
        }
        check_segments(points().count())?;
        let no_area = || Error::Input("the rings enclose no area; give a polygon".into());
        let frame = polyline::bounds(points()).and_then(Frame::around).ok_or_else(no_area)?;
        let fill = |rings: &Vec<Vec<Point>>| {
            let to_unit = |ring: &Vec<Point>| ring.iter().map(|&p| frame.to_unit(p)).collect();
            Polygons::fill(&rings.iter().map(to_unit).collect::<Vec<_>>(), even_odd)
        };
        let parts = polygons.iter().map(fill).collect::<Result<_>>()?;
        Self::from_grid(&Polygons::union(parts, cancel)?, frame).ok_or_else(no_area)
    }

    /// The region of `polygons` that lie in `frame`, unless nothing with area is there.
    ///
    /// Holes thinner than the tolerance are closed: they are the seams between abutting shapes.
    /// Parts a few grid steps thin are what snapping leaves of lines.
    pub(crate) fn from_grid(polygons: &Polygons, frame: Frame) -> Option<Self> {
        let mut rings = polygons.rings();
        rings.retain(|ring| {
            // This is the width of a long, thin ring. It is negative for a hole.
            let width = 2.0 * polyline::area(ring) / polyline::perimeter(ring);
            !(-TOLERANCE..=SNAPPED_LINE_WIDTH).contains(&width)
        });
        rings.iter_mut().for_each(|ring| *ring = cracks::close(ring));
        // What is left may be smaller than the frame, so it gets a frame of its own.
        let own = Frame::around(polyline::bounds(rings.iter().flatten().copied())?)?;
        rings.iter_mut().flatten().for_each(|p| *p = own.to_unit(*p));
        let frame = Frame { centre: frame.to_user(own.centre), size: frame.size * own.size };
        Some(Self::from_parts(frame, rings)).filter(|region| region.area > 0.0)
    }

    /// Puts together again what [`Self::frame`] and [`Self::unit_rings`] gave.
    pub fn from_parts(frame: Frame, rings: Vec<Vec<Point>>) -> Self {
        Self {
            frame,
            tree: EdgeTree::new(&rings),
            area: rings.iter().map(|ring| polyline::area(ring)).sum(),
            perimeter: rings.iter().map(|ring| polyline::perimeter(ring)).sum(),
            rings,
        }
    }

    /// Where the region lies in user units.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The outer rings and the holes, in the unit frame.
    pub fn unit_rings(&self) -> &[Vec<Point>] {
        &self.rings
    }

    /// The area in square user units.
    pub fn user_area(&self) -> f64 {
        self.area * self.frame.size * self.frame.size
    }

    /// The distance from `p` to the outline: positive inside, negative outside.
    pub(crate) fn clearance(&self, p: Point) -> f64 {
        let distance = self.tree.nearest(p).distance;
        if self.tree.contains(p) { distance } else { -distance }
    }

    /// The same for a point in user units, and in those units.
    pub(crate) fn user_clearance(&self, p: Point) -> f64 {
        self.clearance(self.frame.to_unit(p)) * self.frame.size
    }

    /// About `count` points at even steps along the outline, as if its rings were one.
    pub(crate) fn rim(&self, count: usize) -> Vec<Point> {
        let stops = polyline::walk(self.tree.edges(), self.perimeter / count as f64).into_iter();
        stops.map(|(edge, distance)| edge.p0.lerp(edge.p1, distance / edge.length())).collect()
    }

    /// Seeded points inside, one to each cell of a grid of `step`, so that they leave no gaps.
    pub(crate) fn scatter(&self, step: f64) -> Vec<Point> {
        debug_assert!(step > 0.0);
        let (cells, mut random) = ((1.0 / step).ceil() as u32, fastrand::Rng::with_seed(0));
        let mut place_in = |cell: u32| {
            (f64::from(cell) + SCATTER_MARGIN + SCATTER_SPREAD * random.f64()
                - f64::from(cells) / 2.0)
                * step
        };
        let mut points = Vec::new();
        for row in 0..cells {
            // The points of a row share their height, so one scan of the outline serves them all.
            let y = place_in(row);
            let crossings = self.tree.crossings(y);
            let inside = |x: &f64| crossings.partition_point(|crossing| crossing < x) % 2 == 1;
            points.extend((0..cells).map(&mut place_in).filter(inside).map(|x| Point::new(x, y)));
        }
        points
    }
}

/// Refuses more straight or curved segments than the limit.
pub(crate) fn check_segments(count: usize) -> Result<()> {
    if count > limits::SEGMENTS {
        return Err(Error::Limit(format!(
            "the artwork has more than {} segments; simplify the paths or sample fewer objects",
            limits::SEGMENTS
        )));
    }
    Ok(())
}
