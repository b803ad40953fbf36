//! The trunk and the limbs of a figure, as circles in its picture.

use kurbo::{Affine, Circle, Line, Point, Vec2};

use crate::geometry::polyline;
use crate::geometry::raster::{self, Mask};
use crate::rig::limbs::{Facing, Role, Side};
use crate::rig::movement::scale;

/// The joints of a limb, from its root to its end. There are two at least.
#[derive(Debug, Clone)]
pub struct Chain {
    pub role: Role,
    pub joints: Vec<Circle>,
}

impl Chain {
    /// The same after a map that scales evenly.
    pub fn mapped(&self, map: Affine) -> Self {
        Self {
            role: self.role,
            joints: self.joints.iter().map(|&joint| mapped(joint, map)).collect(),
        }
    }

    pub fn root(&self) -> Circle {
        self.joints[0]
    }

    pub fn end(&self) -> Circle {
        self.joints[self.joints.len() - 1]
    }

    fn bones(&self) -> impl Iterator<Item = Line> + '_ {
        self.joints.windows(2).map(|pair| Line::new(pair[0].center, pair[1].center))
    }

    /// The direction of its first bone.
    pub fn heading(&self) -> Vec2 {
        polyline::heading(self.joints[0].center, self.joints[1].center)
    }

    /// How far a point is past its root, along its first bone.
    pub fn past_the_root(&self, p: Point) -> f64 {
        (p - self.root().center).dot(self.heading())
    }

    /// Whether two are one limb: both are heads, or the one lies along the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let lies_along = |a: &Self, b: &Self| {
            let slack = 1.2 * b.radius() + 0.1 * b.length();
            b.distance(a.end().center) < slack
                && b.distance(a.joints[a.joints.len() / 2].center) < 1.5 * slack
        };
        match [self, other].map(|limb| limb.role == Role::Head) {
            [false, false] => lies_along(self, other) || lies_along(other, self),
            [a, b] => a && b,
        }
    }

    pub fn length(&self) -> f64 {
        self.bones().map(|bone| bone.length()).sum()
    }

    /// The mean radius of its joints.
    pub fn radius(&self) -> f64 {
        self.joints.iter().map(|joint| joint.radius).sum::<f64>() / self.joints.len() as f64
    }

    pub fn distance(&self, p: Point) -> f64 {
        let squares = self.bones().map(|bone| polyline::nearest_on(bone, p).distance_squared(p));
        squares.fold(f64::MAX, f64::min).sqrt()
    }

    /// Points along its bones, a pixel apart.
    pub fn stations(&self) -> Vec<Point> {
        let stations = polyline::resample(
            &Vec::from_iter(self.bones()),
            (self.length().ceil() as usize).min(4 * raster::SIDE),
        );
        let stations = Vec::from_iter(stations.into_iter().map(|one| one.0));
        if stations.is_empty() { vec![self.root().center] } else { stations }
    }

    /// The share of its bones that is in a mask.
    pub fn share_in(&self, mask: &Mask) -> f64 {
        let stations = self.stations();
        stations.iter().filter(|&&p| mask.holds(p)).count() as f64 / stations.len() as f64
    }

    /// All that is within `radius` of its bones.
    pub fn around(&self, radius: f64) -> Mask {
        Mask::from_iter(self.stations().into_iter().map(raster::pixel_at)).grown(radius)
    }
}

/// Whose a patch is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Owner {
    Trunk,
    Limb(usize),
    Scenery,
}

/// A creature, in the rig's units.
pub struct Physique {
    pub pelvis: Circle,
    pub chest: Circle,
    pub facing: Facing,
    /// Each with its side, and with whether the user drew it.
    pub limbs: Vec<(Chain, Option<Side>, bool)>,
    /// The loops that the user has drawn around limbs.
    pub cuts: Vec<Vec<Point>>,
    /// Whether the figure is one flat shape.
    pub is_silhouette: bool,
}

/// The pixels of a disc.
pub fn disc(circle: Circle) -> Mask {
    Mask::from_iter([raster::pixel_at(circle.center)]).grown(circle.radius)
}

pub fn mapped(circle: Circle, map: Affine) -> Circle {
    Circle::new(map * circle.center, circle.radius * scale(map))
}

pub fn is_in(circle: Circle, p: Point) -> bool {
    circle.center.distance(p) <= circle.radius
}
