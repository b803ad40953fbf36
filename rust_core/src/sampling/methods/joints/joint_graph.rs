//! Joints and the bones between them.

use kurbo::Point;

use super::{bends, chains, limbs};
use crate::geometry::sets::Sets;
use crate::geometry::{Axis, Region, least_by};
use crate::sampling::capsule::Capsule;
use crate::sampling::graph::{self, Edges};
use crate::sampling::symmetry::{Layout, Orbit, Seat, Symmetry};

/// How far past the outline a joint is tried when it is moved onto the artwork. The deepest comes
/// first, and the last suits a hairline.
const DEPTHS: [f64; 4] = [4e-3, 1e-3, 1e-4, 1e-6];

/// A last bone that is shorter than this share of the shortest limb is a toe or a curl. The bend
/// before it is near enough to the tip to be the end joint.
const TOE: f64 = 0.45;

/// Joints and bones. Under a symmetry they are those of one wedge between two mirrors, and stand
/// for their images too.
#[derive(Debug, Clone, Default)]
pub struct JointGraph {
    pub joints: Layout,
    pub bones: Edges,
}

impl JointGraph {
    /// The graph without symmetry that stands for an axis at some detail.
    pub fn along(axis: &Axis, detail: f64) -> Self {
        let (mut circles, chains) = chains::of(&limbs::of(axis, detail), detail);
        let mut bones = Vec::new();
        for chain in &chains {
            let mut previous = chain.joints[0];
            for bend in bends::joints_along(chain, detail) {
                bones.push((previous, circles.len()));
                previous = circles.len();
                circles.push(bend);
            }
            bones.push((previous, chain.joints[1]));
        }
        let joints = circles.into_iter().map(|circle| Orbit { circle, seat: Seat::Free }).collect();
        let mut graph = Self { joints, bones: graph::sorted(bones) };
        graph.remove(&graph.toes(TOE * limbs::shortest_limb(detail)));
        graph
    }

    /// For each joint, whether it ends a limb less than `longest` after a bend.
    fn toes(&self, longest: f64) -> Vec<bool> {
        let neighbours = self.neighbours();
        let is_toe = |end: usize| match neighbours[end][..] {
            [bend] => neighbours[bend].len() == 2 && self.capsule((end, bend)).length() < longest,
            _ => false,
        };
        (0..self.joints.len()).map(is_toe).collect()
    }

    /// Removes the joints that are marked, with their bones.
    pub fn remove(&mut self, is_gone: &[bool]) {
        let kept: Vec<usize> = (0..self.joints.len()).filter(|&joint| !is_gone[joint]).collect();
        let number = |joint: usize| kept.binary_search(&joint).ok();
        self.bones =
            graph::sorted(self.bones.iter().filter_map(|&(a, b)| number(a).zip(number(b))));
        self.joints = kept.iter().map(|&joint| self.joints[joint]).collect();
    }

    /// The graph without symmetry that has all the images of these joints and bones.
    pub fn unfolded(&self, symmetry: &Symmetry) -> Self {
        let circles = symmetry.circles(&self.joints);
        let mut starts = vec![0];
        for (i, joint) in self.joints.iter().enumerate() {
            starts.push(starts[i] + symmetry.images(joint.seat).len());
        }
        let mut bones = Vec::new();
        for &map in symmetry.images(Seat::Free) {
            let image = |joint: usize| {
                let place = map * self.joints[joint].circle.center;
                let copies = starts[joint]..starts[joint + 1];
                least_by(copies, |&i| circles[i].center.distance_squared(place)).unwrap_or(0)
            };
            bones.extend(self.bones.iter().map(|&(a, b)| (image(a), image(b))));
        }
        let joints = circles.into_iter().map(|circle| Orbit { circle, seat: Seat::Free }).collect();
        Self { joints, bones: graph::sorted(bones) }
    }

    /// The capsule around the bone between two joints.
    pub fn capsule(&self, (a, b): (usize, usize)) -> Capsule {
        Capsule { from: self.joints[a].circle, to: self.joints[b].circle }
    }

    /// For each joint, those that it shares a bone with.
    pub fn neighbours(&self) -> Vec<Vec<usize>> {
        graph::neighbours(&self.bones, self.joints.len())
    }

    /// The two joints of each capsule. Those are the bones, and each joint without one, twice.
    pub fn pieces(&self) -> Edges {
        let lone = self.neighbours().into_iter().enumerate().filter(|(_, n)| n.is_empty());
        self.bones.iter().copied().chain(lone.map(|(joint, _)| (joint, joint))).collect()
    }

    /// The number of separate parts, and the number of loops.
    pub fn parts_and_loops(&self) -> (usize, usize) {
        let mut sets = Sets::new(self.joints.len());
        let joins = self.bones.iter().filter(|&&(a, b)| sets.join(a, b)).count();
        (self.joints.len() - joins, self.bones.len() - joins)
    }

    /// Moves the joints that are off the artwork onto it, as one in a closed hole is. It returns
    /// whether that worked for all of them and their images.
    pub fn snap_to_artwork(&mut self, region: &Region, symmetry: &Symmetry) -> bool {
        let mut all_snapped = true;
        for Orbit { circle, seat } in &mut self.joints {
            let is_good = |&p: &Point| is_on_artwork(region, symmetry, *seat, p);
            if is_good(&circle.center) {
                continue;
            }
            let mut places = symmetry.places(*seat);
            if *seat == Seat::Free {
                for &map in symmetry.images(Seat::Free) {
                    let foot = region.tree.nearest(map * circle.center);
                    let inwards = (foot.edge.p1 - foot.edge.p0).normalize().turn_90();
                    let back = map.inverse();
                    let deep = DEPTHS.iter().map(|&depth| back * (foot.point + depth * inwards));
                    places.extend(deep.filter(is_good).take(1));
                }
            }
            let distance = |p: &Point| (*p - circle.center).length();
            let reach = circle.radius + DEPTHS[0] + DEPTHS[0];
            places.retain(|p| distance(p) <= reach && is_good(p));
            all_snapped &= !places.is_empty();
            circle.center = least_by(places, distance)
                .unwrap_or_else(|| region.tree.nearest(circle.center).point);
        }
        all_snapped
    }
}

/// Whether a joint at `p` and all its images are on the artwork.
pub fn is_on_artwork(region: &Region, symmetry: &Symmetry, seat: Seat, p: Point) -> bool {
    symmetry.images(seat).iter().all(|&map| region.tree.contains(map * p))
}
