//! The medial axis and the scale axis.
//!
//! The axis is the dual of a constrained Delaunay triangulation of points on the outline. That
//! gives it the region's topology by construction: a component for each part, a loop for each
//! hole. A circumcentre is off by about `h² / 8r` where the points are `h` apart and the ball
//! has radius `r`, so the outline is sampled more densely where the region is thin.

use std::collections::HashMap;

use kurbo::{Circle, Point};
use spade::Triangulation;

use super::mesh::{self, Cdt};
use super::region::Region;
use super::sets::Sets;
use super::tolerance::TOLERANCE;
use super::{polyline, prune};
use crate::{Cancel, Result};

/// The longest step between points on the outline.
const STEP: f64 = 0.01;

/// The shortest. It ends the refinement in corners, where balls shrink without limit.
const FINEST: f64 = 2e-4;

/// Points that sampling may add to the outline's own vertices.
const BUDGET: usize = 60_000;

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

fn key(p: Point) -> (u64, u64) {
    (p.x.to_bits(), p.y.to_bits())
}

/// Into how many pieces to cut each edge that is too long for its ball, by its middle.
fn coarse_edges(cdt: &Cdt, region: &Region) -> HashMap<(u64, u64), usize> {
    let mut coarse = HashMap::new();
    for edge in cdt.directed_edges().filter(|edge| edge.is_constraint_edge()) {
        let length = edge.length_2().sqrt();
        let inside = |&face: &mesh::Face| length > FINEST && mesh::is_inside(face, &region.tree);
        let Some(face) = edge.face().as_inner().filter(inside) else { continue };
        let ball = polar_ball(face, region);
        let fit = ball.map_or(length / 4.0, |ball| (8.0 * TOLERANCE * ball.radius).sqrt());
        if length > 1.3 * fit {
            let [a, b] = edge.positions().map(mesh::point);
            coarse.insert(key(a.midpoint(b)), (length / fit).ceil() as usize);
        }
    }
    coarse
}

fn triangulate(region: &Region, cancel: &Cancel) -> Result<Cdt> {
    let step = STEP.max(2.0 * region.perimeter / BUDGET as f64);
    let mut rings: Vec<_> = region.rings.iter().map(|r| polyline::subdivide(r, step)).collect();
    let mut cdt = mesh::triangulate(&rings, &[]);
    let most = cdt.num_vertices() + BUDGET / 2;
    for round in 0..4 {
        cancel.check()?;
        let coarse = coarse_edges(&cdt, region);
        // After the first round, a few coarse edges are corners, which are never done.
        let wanted = if round == 0 { 1 } else { cdt.num_vertices() / 10 };
        if coarse.len() < wanted || cdt.num_vertices() + coarse.values().sum::<usize>() > most {
            break;
        }
        let split = |edge: kurbo::Line| {
            let pieces = coarse.get(&key(edge.midpoint())).copied().unwrap_or(1);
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
        let (mut balls, mut numbers) = (Vec::new(), vec![None; cdt.num_all_faces()]);
        for face in cdt.inner_faces().filter(|&face| mesh::is_inside(face, &region.tree)) {
            numbers[face.fix().index()] = Some(balls.len());
            balls.push(polar_ball(face, region).unwrap_or_else(|| {
                let centre = mesh::point(face.center());
                Circle::new(centre, region.tree.nearest(centre).distance)
            }));
        }
        let open = cdt.undirected_edges().filter(|edge| !edge.is_constraint_edge());
        let sides = open.map(|edge| [edge.as_directed(), edge.as_directed().rev()]);
        let faces = sides.map(|sides| sides.map(|side| numbers[side.face().fix().index()]));
        let links: Vec<_> = faces.filter_map(|[a, b]| a.zip(b)).collect();
        let raw = Self::merging_twins(balls, &links);
        let kept = prune::scale_axis(&raw.balls, &raw.links, scale);
        Ok(raw.keeping(|i| kept[i]))
    }

    /// The graph in which linked balls on one spot, as cocircular points give, are one ball.
    fn merging_twins(balls: Vec<Circle>, pairs: &[(usize, usize)]) -> Self {
        let mut twins = Sets::new(balls.len());
        for &(a, b) in pairs {
            if balls[a].center.distance(balls[b].center) < 1e-7 {
                twins.join(a, b);
            }
        }
        let names = twins.labels();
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
        let plain = |i: usize| self.links[i].len() == 2;
        let (mut seen, mut branches) = (vec![false; self.balls.len()], Vec::new());
        let all = 0..self.balls.len();
        for start in all.clone().filter(|&i| !plain(i)).chain(all.filter(|&i| plain(i))) {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            for &first in &self.links[start] {
                if seen[first] {
                    continue;
                }
                let (mut chain, mut at) = (vec![start], first);
                while plain(at) && !std::mem::replace(&mut seen[at], true) {
                    let from = chain[chain.len() - 1];
                    chain.push(at);
                    at = self.links[at][usize::from(self.links[at][0] == from)];
                }
                let centres: Vec<_> =
                    chain.iter().chain([&at]).map(|&i| self.balls[i].center).collect();
                branches.push(polyline::simplify_chain(&centres, 2.0 * TOLERANCE));
            }
        }
        branches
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
    fn every_hole_makes_a_loop() {
        let holes = [1.0, 3.0, 5.0].map(|x| disc(x, 1.0, 0.5));
        let axis = axis_of(&[&[rectangle(0.0, 0.0, 6.0, 2.0)][..], &holes].concat(), 3.0);
        assert_eq!(axis.edges().count() + 1 - axis.balls.len(), 3);
    }
}
