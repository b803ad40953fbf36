//! Where copies may lie: inside the container, and clear of what they must avoid.

use kurbo::{Point, Vec2};
use wide::f32x4;

use super::distance::{DistanceGrid, Slope};
use super::outline::Outline;
use super::quads::{Points, Slopes, all};
use super::tiling::Tiling;
use crate::geometry::{least_by, polyline};

/// Cells of the grid across the smallest copy.
const CELLS_PER_COPY: f64 = 5.0;

/// The fewest and the most cells across the container.
const CELLS: (f64, f64) = (100.0, 1200.0);

/// The grid is made from outlines that stray by this share of a cell.
const ROUGH: f64 = 0.02;

/// The distance to a wall where there is none. The container has size 1.
const NO_WALL: f64 = 10.0;

/// The usable area is measured at this many points along each side of the container's box.
const AREA_POINTS: u32 = 256;

/// An outline that copies keep away from.
pub struct Wall {
    pub outline: Outline,
    /// Whether copies lie inside it, rather than outside.
    pub encloses: bool,
    pub clearance: f64,
}

impl Wall {
    /// How much room there is to spare at `p`.
    fn spare(&self, p: Point) -> Slope {
        let ((distance, slope), sign) =
            (self.outline.distance(p), if self.encloses { -1.0 } else { 1.0 });
        (sign * distance - self.clearance, sign * slope)
    }
}

fn least_spare(walls: &[Wall], p: Point) -> Slope {
    least_by(walls.iter().map(|wall| wall.spare(p)), |slope| slope.0)
        .unwrap_or((NO_WALL, Vec2::ZERO))
}

pub struct FreeSpace {
    pub tiling: Tiling,
    pub walls: Vec<Wall>,
    /// How much room there is to spare at each place.
    pub grid: DistanceGrid,
    /// The corners of the walls that point into the room, each with its clearance, sorted by x.
    corners: Vec<(Point, f64)>,
}

impl FreeSpace {
    /// A room for copies from the size `smallest` on, which may stick out of its box by `reach`.
    pub fn new(tiling: Tiling, mut walls: Vec<Wall>, smallest: f64, reach: f64) -> Self {
        let area = tiling.bounds.inflate(reach, reach);
        if tiling.repeat.is_some() {
            let repeat = |wall: &Wall| {
                let moved = |shift: Vec2| {
                    let ring = |ring: &Vec<Point>| ring.iter().map(|&p| p + shift).collect();
                    let rings: Vec<Vec<Point>> = wall.outline.rings.iter().map(ring).collect();
                    let near = area.inflate(wall.clearance, wall.clearance);
                    polyline::bounds(rings.concat())?
                        .overlaps(near)
                        .then(|| Wall { outline: Outline::new(rings), ..*wall })
                };
                Vec::from_iter(tiling.shifts.iter().copied().filter_map(moved))
            };
            walls = walls.iter().flat_map(repeat).collect();
        }
        let cell = 1.0 / (CELLS_PER_COPY / smallest).clamp(CELLS.0, CELLS.1);
        let simplify =
            |wall: &Wall| Wall { outline: wall.outline.simplified(ROUGH * cell), ..*wall };
        let rough: Vec<Wall> = walls.iter().map(simplify).collect();
        let grid = DistanceGrid::new(area, cell, |p| least_spare(&rough, p).0);
        let mut corners = Vec::new();
        for wall in &rough {
            let clearance = wall.clearance + ROUGH * cell;
            corners.extend(wall.outline.corners(!wall.encloses).map(|p| (p, clearance)));
        }
        corners.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        Self { tiling, walls, grid, corners }
    }

    /// About how much area is clear of the walls.
    pub fn usable_area(&self) -> f64 {
        let step = self.tiling.bounds.size() / f64::from(AREA_POINTS);
        let is_usable = |&i: &u32| {
            let [column, row] = [i % AREA_POINTS, i / AREA_POINTS].map(|k| f64::from(k) + 0.5);
            let p = self.tiling.bounds.origin() + Vec2::new(column * step.width, row * step.height);
            self.grid.at(p).0 > 0.0
        };
        (0..AREA_POINTS * AREA_POINTS).filter(is_usable).count() as f64 * step.area()
    }

    /// The room to spare at four offsets from a `centre`. It is exact where it may be below its
    /// limit.
    #[inline(always)]
    pub fn fine_spare(&self, centre: Point, offsets: Points, limits: f32x4) -> Slopes {
        let mut slopes = self.grid.around(centre, offsets);
        slopes.refine(slopes.distance.simd_lt(limits + all(self.grid.cell)), |lane| {
            least_spare(&self.walls, centre + offsets.get(lane).to_vec2())
        });
        slopes
    }

    /// The corners whose clearance reaches into a disc. They can slip between a copy's circles.
    pub fn corners_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = (Point, f64)> {
        let clearance = self.walls.iter().map(|wall| wall.clearance).fold(0.0, f64::max);
        let from = |x: f64| self.corners.partition_point(|corner| corner.0.x < x);
        let strip = from(centre.x - radius - clearance)..from(centre.x + radius + clearance);
        self.corners[strip].iter().copied().filter(move |&(p, clearance)| {
            p.distance_squared(centre) < (radius + clearance) * (radius + clearance)
        })
    }
}
