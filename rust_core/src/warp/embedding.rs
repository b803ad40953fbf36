//! A path embedded in a mesh: the points at which its warp is tested, each found in its triangle.

use std::ops::Range;

use kurbo::{BezPath, CubicBez, ParamCurve, PathEl, PathSeg, Point};

use super::domain::{Domain, Located};
use super::field::{FARTHEST, Field};
use crate::geometry::best_fit::Match;
use crate::svg::path_data;
use crate::svg::stroke::directions;

/// The distance between the points at which a curve is tested. It is less than a triangle's side.
pub const TEST_STEP: f64 = 0.004;

/// The fewest and the most steps on one segment. The most suffice for one as long as the artwork.
const TEST_STEPS: (f64, f64) = (4.0, 200.0);

/// A node is smooth if the cosine between its two directions is above this, about 2.5°.
const SMOOTH: f64 = 0.999;

/// Evenly stepped parameters, close enough that no bend of the mesh falls between two.
pub fn test_parameters(segment: PathSeg) -> impl Iterator<Item = f64> + Clone {
    let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    let length = p0.distance(p1) + p1.distance(p2) + p2.distance(p3);
    let steps = (length / TEST_STEP).clamp(TEST_STEPS.0, TEST_STEPS.1) as u32;
    (0..=steps).map(move |i| f64::from(i) / f64::from(steps))
}

pub struct Segment {
    pub segment: PathSeg,
    /// Its test points among those of the path, from its start to its end.
    pub tests: Range<usize>,
    /// Whether the node at its start, and that at its end, is smooth.
    pub smooth: [bool; 2],
    /// False for the line that closes a subpath, which the path data does not spell.
    pub is_drawn: bool,
}

pub struct Subpath {
    pub start: Located,
    /// With the line that closes it, even if only its fill does.
    pub segments: Vec<Segment>,
    pub is_closed: bool,
}

/// All that bending a path needs and that depends on no pose. It is in the mesh's unit frame.
pub struct Embedding {
    pub path: BezPath,
    pub subpaths: Vec<Subpath>,
    pub tests: Vec<Located>,
    /// Whether all of it lies on the mesh.
    pub is_on_mesh: bool,
}

fn is_smooth(before: PathSeg, after: PathSeg) -> bool {
    directions(before).zip(directions(after)).is_some_and(|(a, b)| a.1.dot(b.0) > SMOOTH)
}

impl Embedding {
    pub fn new(domain: &Domain, path: BezPath) -> Self {
        let (mut subpaths, mut tests) = (Vec::new(), Vec::new());
        for elements in path_data::subpaths(&path) {
            let Some(start) = elements[0].end_point() else { continue };
            let is_closed = elements.last() == Some(&PathEl::ClosePath);
            let drawn = elements.len() - 1 - usize::from(is_closed);
            let all: Vec<_> =
                kurbo::segments(elements.iter().copied().chain([PathEl::ClosePath])).collect();
            let embed = |(i, &segment): (usize, &PathSeg)| {
                let first = tests.len();
                let inner = test_parameters(segment).filter(|&t| t < 1.0).map(|t| segment.eval(t));
                tests.extend(inner.chain([segment.end()]).map(|p| domain.locate(p)));
                let [before, after] = [i + all.len() - 1, i + 1].map(|k| all[k % all.len()]);
                let smooth = [is_smooth(before, segment), is_smooth(segment, after)];
                Segment { segment, tests: first..tests.len(), smooth, is_drawn: i < drawn }
            };
            let segments = all.iter().enumerate().map(embed).collect();
            subpaths.push(Subpath { start: domain.locate(start), segments, is_closed });
        }
        let is_on_mesh = tests.iter().all(|test| test.corners.is_some());
        Self { path, subpaths, tests, is_on_mesh }
    }

    /// The same for a polygon, whose nodes are corners however slight.
    pub fn with_corners(domain: &Domain, path: BezPath) -> Self {
        let mut embedding = Self::new(domain, path);
        let segments = embedding.subpaths.iter_mut().flat_map(|subpath| &mut subpath.segments);
        segments.for_each(|segment| segment.smooth = [false; 2]);
        embedding
    }

    /// Where a pose takes each test point.
    pub fn images(&self, field: &Field) -> Vec<Point> {
        self.tests.iter().map(|test| field.image(test)).collect()
    }

    /// The test points with their `images`, without any that are too far out to be followed.
    pub fn matches<'a>(&'a self, images: &'a [Point]) -> impl Iterator<Item = Match> + Clone + 'a {
        let all = self.tests.iter().zip(images).map(|(test, &image)| (test.point, image, 1.0));
        all.filter(|one| one.0.to_vec2().hypot2() < FARTHEST * FARTHEST)
    }
}
