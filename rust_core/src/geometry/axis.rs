//! The medial axis and the scale axis.
//!
//! The axis is the dual of a constrained Delaunay triangulation of points on the outline. That
//! gives it the region's topology by construction: a component for each part, a loop for each
//! hole. A circumcentre is off by about `h² / 8r` where the points are `h` apart and the ball
//! has radius `r`, so the outline is sampled more densely where the region is thin. A hairline
//! is too thin and too long for that, so its balls are fitted to the outline itself.

use std::collections::HashMap;

use kurbo::{Circle, Line, Point};
use spade::Triangulation;

use super::mesh::{self, Cdt};
use super::region::Region;
use super::sets::Sets;
use super::tolerance::TOLERANCE;
use super::{polyline, prune};
use crate::{Cancel, Result};

/// The longest step between points on the outline. It is fine enough for balls from an eighth of
/// the region's size up, and is refined for smaller ones.
const MAX_STEP: f64 = 0.01;

/// The shortest step. It ends the refinement in corners, where balls shrink without limit.
const MIN_STEP: f64 = 2e-4;

/// Points that sampling may add to the outline's own vertices: half at first, and half in refining.
/// It bounds the time on a very long outline.
const POINT_BUDGET: usize = 60_000;

/// The most rounds of refinement. Each one triangulates afresh. Found by trial.
const MAX_ROUNDS: usize = 4;

/// After the first round, refining goes on only if there is a coarse edge for every this many
/// vertices. A few coarse edges are corners, which are never done. Found by trial.
const VERTICES_PER_COARSE_EDGE: usize = 10;

/// An edge is cut only if it is this many times too long, so that near misses cause no new round.
const TOO_LONG: f64 = 1.3;

/// An edge that is so coarse that its ball is outside gives no radius to go by, and is cut into
/// this many pieces. Found by trial.
const BLIND_PIECES: f64 = 4.0;

/// A circumcircle stands for a ball if it has room for this share of its radius. Where the outline
/// is sampled finely enough, the share is close to 1.
const TRUSTED_SHARE: f64 = 0.9;

/// A ball is fitted from this many times the room at a triangle's centroid. That centroid is a
/// third of the way across a stroke, where 1.5 would just do.
const FITTING_START: f64 = 3.0;

/// The most steps in fitting a ball. One is enough between parallel sides, and a few elsewhere.
const FITTING_STEPS: usize = 6;

/// A ball is fitted once it has room for this share of its radius.
const FITTED_SHARE: f64 = 0.99;

/// Linked balls that are closer than this are on one spot. It is about a step of the grid that the
/// outline is snapped to.
const SAME_SPOT: f64 = 1e-7;

/// How far a branch may stray from its centres once it is simplified: about their own error.
const BRANCH_TOLERANCE: f64 = 2.0 * TOLERANCE;

/// Balls along the middle of a region, and the links between neighbouring ones.
#[derive(Debug, Clone, Default)]
pub struct Axis {
    /// In the unit frame. Their radii are good to a few times the [`TOLERANCE`].
    pub balls: Vec<Circle>,
    /// The neighbours of each ball.
    pub links: Vec<Vec<usize>>,
}

/// The face's circumcircle, unless the outline is too coarsely sampled for it to be inside.
fn polar_ball(face: mesh::Face, region: &Region) -> Option<Circle> {
    let (centre, radius2) = face.circumcircle();
    Some(Circle::new(mesh::point(centre), radius2.sqrt()))
        .filter(|ball| region.tree.contains(ball.center))
}

/// The face's ball: its circumcircle, or a fitted ball if that sticks out of the region.
fn ball_of(face: mesh::Face, region: &Region) -> Circle {
    // A circle through points of the outline cannot stick out far if it is larger than their step.
    let has_room = |ball: &Circle| {
        ball.radius > 2.0 * first_step(region)
            || region.tree.nearest(ball.center).distance > TRUSTED_SHARE * ball.radius
    };
    polar_ball(face, region)
        .filter(has_room)
        .unwrap_or_else(|| fitted_ball(mesh::point(face.center()), region))
}

/// A ball near a point `inside` the region. It touches the outline where that is nearest to the
/// point, and shrinks towards there until it only touches the other side too.
fn fitted_ball(inside: Point, region: &Region) -> Circle {
    let foot = region.tree.nearest(inside);
    if foot.distance == 0.0 {
        return Circle::new(inside, 0.0);
    }
    let inwards = (inside - foot.point) / foot.distance;
    let mut radius = FITTING_START * foot.distance;
    for _ in 0..FITTING_STEPS {
        let centre = foot.point + radius * inwards;
        let obstacle = region.tree.nearest(centre);
        if obstacle.distance >= FITTED_SHARE * radius {
            if region.tree.contains(centre) {
                return Circle::new(centre, obstacle.distance);
            }
            break;
        }
        // This is the radius at which the ball passes through the obstacle.
        let chord = obstacle.point - foot.point;
        radius = chord.hypot2() / (2.0 * chord.dot(inwards));
    }
    Circle::new(inside, foot.distance)
}

/// An edge of the outline, named by the bits of its midpoint.
type EdgeKey = (u64, u64);

fn edge_key(edge: Line) -> EdgeKey {
    let middle = edge.midpoint();
    (middle.x.to_bits(), middle.y.to_bits())
}

/// Into how many pieces to cut each edge of the outline that is too long for its ball.
fn coarse_edges(cdt: &Cdt, region: &Region) -> HashMap<EdgeKey, usize> {
    let mut coarse = HashMap::new();
    for edge in cdt.directed_edges().filter(|edge| edge.is_constraint_edge()) {
        let length = edge.length_2().sqrt();
        if length <= MIN_STEP {
            continue;
        }
        let is_inside = |&face: &mesh::Face| mesh::is_inside(face, &region.tree);
        let Some(face) = edge.face().as_inner().filter(is_inside) else { continue };
        let wanted_length = match polar_ball(face, region) {
            // This is the `h` at which the error `h² / 8r` equals the tolerance.
            Some(ball) => (8.0 * TOLERANCE * ball.radius).sqrt(),
            None => length / BLIND_PIECES,
        };
        if length > TOO_LONG * wanted_length {
            let [a, b] = edge.positions().map(mesh::point);
            coarse.insert(edge_key(Line::new(a, b)), (length / wanted_length).ceil() as usize);
        }
    }
    coarse
}

/// The step between points on the outline before any refinement.
fn first_step(region: &Region) -> f64 {
    MAX_STEP.max(2.0 * region.perimeter / POINT_BUDGET as f64)
}

/// A triangulation of points on the outline, which are denser where the region is thin.
fn triangulate(region: &Region, cancel: &Cancel) -> Result<Cdt> {
    let step = first_step(region);
    let mut rings: Vec<_> = region.rings.iter().map(|r| polyline::subdivide(r, step)).collect();
    let mut cdt = mesh::triangulate(&rings, &[]);
    let max_vertices = cdt.num_vertices() + POINT_BUDGET / 2;
    for round in 0..MAX_ROUNDS {
        cancel.check()?;
        let coarse = coarse_edges(&cdt, region);
        let worth_a_round =
            if round == 0 { 1 } else { cdt.num_vertices() / VERTICES_PER_COARSE_EDGE };
        let vertices_after = cdt.num_vertices() + coarse.values().sum::<usize>();
        if coarse.len() < worth_a_round || vertices_after > max_vertices {
            break;
        }
        let split = |edge: Line| {
            let pieces = coarse.get(&edge_key(edge)).copied().unwrap_or(1);
            (0..pieces).map(move |i| edge.p0.lerp(edge.p1, i as f64 / pieces as f64))
        };
        rings = rings.iter().map(|r| polyline::edges(r).flat_map(split).collect()).collect();
        cdt = mesh::triangulate(&rings, &[]);
    }
    Ok(cdt)
}

impl Axis {
    /// The scale axis of `region` for a factor of at least 1, which gives the medial axis.
    ///
    /// Branches are cut back as long as their balls, grown by the factor, lie within a larger
    /// ball grown likewise. Loops and parts are kept at any factor.
    pub fn new(region: &Region, scale: f64, cancel: &Cancel) -> Result<Self> {
        let cdt = triangulate(region, cancel)?;
        cancel.check()?;
        let raw = Self::dual_of(&cdt, region);
        let kept = prune::scale_axis(&raw.balls, &raw.links, scale);
        let axis = raw.keeping(|i| kept[i]);
        debug_assert!(axis.edges().all(|(a, b)| axis.links[b].contains(&a)), "links go both ways");
        Ok(axis)
    }

    /// A ball for each triangle inside the region, linked to those of the triangles beside it.
    fn dual_of(cdt: &Cdt, region: &Region) -> Self {
        let (mut balls, mut ball_of_face) = (Vec::new(), vec![None; cdt.num_all_faces()]);
        for face in cdt.inner_faces().filter(|&face| mesh::is_inside(face, &region.tree)) {
            ball_of_face[face.fix().index()] = Some(balls.len());
            balls.push(ball_of(face, region));
        }
        let mut pairs = Vec::new();
        for edge in cdt.undirected_edges().filter(|edge| !edge.is_constraint_edge()) {
            let sides = [edge.as_directed(), edge.as_directed().rev()];
            let [left, right] = sides.map(|side| ball_of_face[side.face().fix().index()]);
            pairs.extend(left.zip(right));
        }
        Self::merging_twins(balls, &pairs)
    }

    /// The graph in which linked balls on one spot, as cocircular points give, are one ball.
    fn merging_twins(balls: Vec<Circle>, pairs: &[(usize, usize)]) -> Self {
        let are_twins =
            |&(a, b): &(usize, usize)| balls[a].center.distance(balls[b].center) < SAME_SPOT;
        let names = Sets::joining(balls.len(), pairs.iter().copied().filter(are_twins)).labels();
        let mut links = vec![Vec::new(); balls.len()];
        for (a, b) in pairs.iter().map(|&(a, b)| (names[a], names[b])).filter(|(a, b)| a != b) {
            links[a].push(b);
            links[b].push(a);
        }
        Self { balls, links }.keeping(|i| names[i] == i)
    }

    /// The graph on the balls that are kept.
    fn keeping(&self, keep: impl Fn(usize) -> bool) -> Self {
        let kept: Vec<usize> = (0..self.balls.len()).filter(|&i| keep(i)).collect();
        let mut numbers = vec![None; self.balls.len()];
        kept.iter().enumerate().for_each(|(new, &old)| numbers[old] = Some(new));
        let renumber = |&i: &usize| self.links[i].iter().filter_map(|&j| numbers[j]).collect();
        Self {
            balls: kept.iter().map(|&i| self.balls[i]).collect(),
            links: kept.iter().map(renumber).collect(),
        }
    }

    /// Each link once, the lower index first.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let links = self.links.iter().enumerate();
        links.flat_map(|(a, links)| links.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }

    /// The axis as chains of centres from one junction or end to the next, and as closed loops.
    pub fn branches(&self) -> Vec<Vec<Point>> {
        let (mut seen, mut branches) = (vec![false; self.balls.len()], Vec::new());
        // Junctions and ends go first. Whatever is unseen after them lies on a closed loop.
        let (midway, stops): (Vec<usize>, Vec<usize>) =
            (0..self.balls.len()).partition(|&i| self.is_midway(i));
        for start in stops.into_iter().chain(midway) {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            for &first in &self.links[start] {
                if !seen[first] {
                    let centres = self.follow(start, first, &mut seen);
                    branches.push(polyline::simplify_chain(&centres, BRANCH_TOLERANCE));
                }
            }
        }
        branches
    }

    /// Whether a ball is neither a junction nor an end.
    fn is_midway(&self, ball: usize) -> bool {
        self.links[ball].len() == 2
    }

    /// The centres from `start` through its neighbour `first` to where the branch ends or closes.
    /// The balls on the way are marked as `seen`.
    fn follow(&self, start: usize, first: usize, seen: &mut [bool]) -> Vec<Point> {
        let mut centres = vec![self.balls[start].center, self.balls[first].center];
        let (mut from, mut at) = (start, first);
        while self.is_midway(at) && !seen[at] {
            seen[at] = true;
            let links = &self.links[at];
            (from, at) = (at, if links[0] == from { links[1] } else { links[0] });
            centres.push(self.balls[at].center);
        }
        centres
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disc, rectangle, region_of};

    fn axis_of(rings: &[Vec<Point>], scale: f64) -> Axis {
        Axis::new(&region_of(rings), scale, &Cancel::default()).unwrap()
    }

    #[test]
    fn a_rectangle_has_a_spine_and_four_diagonals() {
        let axis = axis_of(&[rectangle(0.0, 0.0, 5.0, 1.0)], 1.0);
        assert_eq!(axis.branches().len(), 5);
        for ball in &axis.balls {
            let (to_end, to_side) = (0.5 - ball.center.x.abs(), 0.1 - ball.center.y.abs());
            assert!((ball.radius - to_end.min(to_side)).abs() < 5e-4);
            assert!(ball.center.y.abs().min((to_end - to_side).abs()) < 1e-3);
        }
    }

    /// A right-angled corner is swallowed from a factor of the square root of two.
    #[test]
    fn the_scale_factor_drops_corner_branches() {
        let ring = [rectangle(0.0, 0.0, 5.0, 1.0)];
        assert_eq!(axis_of(&ring, 1.3).branches().len(), 5);
        assert_eq!(axis_of(&ring, 1.5).branches().len(), 1);
    }

    #[test]
    fn flattening_sprouts_no_branches() {
        assert_eq!(axis_of(&[disc(0.0, 0.0, 1.0)], 1.0).balls.len(), 1);
        let annulus = axis_of(&[disc(0.0, 0.0, 1.0), disc(0.0, 0.0, 0.6)], 1.0);
        assert!(annulus.links.iter().all(|links| links.len() == 2));
        assert_eq!(annulus.branches().len(), 1);
    }

    #[test]
    fn the_balls_of_a_hairline_have_its_width() {
        let axis = axis_of(&[rectangle(0.0, 0.0, 1.0, 1e-4)], 1.0);
        assert!(axis.balls.len() > 100);
        assert!(axis.balls.iter().all(|ball| (ball.radius / 5e-5 - 1.0).abs() < 0.12));
    }

    #[test]
    fn every_hole_makes_a_loop() {
        let holes = [1.0, 3.0, 5.0].map(|x| disc(x, 1.0, 0.5));
        let axis = axis_of(&[&[rectangle(0.0, 0.0, 6.0, 2.0)][..], &holes].concat(), 3.0);
        assert_eq!(axis.edges().count() + 1 - axis.balls.len(), 3);
    }
}
