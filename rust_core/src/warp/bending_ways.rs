//! Which way the knees and the elbows of a creature bend.

use kurbo::{Point, Vec2};

use super::reach::{Way, angle_between};
use crate::rig::Rig;
use crate::rig::limbs::{Facing, Role, Side};

/// A knee or an elbow that is drawn bent the wrong way by more than this angle is meant to be so.
/// That is about 30°, and a bird's or a horse's hind leg has more.
const MEANT: f64 = 0.5;

/// In a front view an elbow points outwards, and downwards by this much more.
const SAG: f64 = 0.8;

/// An elbow goes over to the other side if the cosine between where it points and where it should
/// is less than this, and was not in the drawing.
const AWKWARD: f64 = -0.35;

/// A limb, with what its role says of its middle joints.
pub struct Jointed {
    /// By their places in the rig, from the root to the end.
    pub joints: Vec<usize>,
    pub role: Role,
    /// Where its knee or elbow points while the figure stands and the limb hangs down.
    points: Option<Vec2>,
    /// Whether it may go over to the other side as the limb is raised.
    turns_over: bool,
}

impl Jointed {
    pub fn all_of(rig: &Rig) -> Vec<Self> {
        let Some(anatomy) = &rig.anatomy else { return Vec::new() };
        let has_four_legs = anatomy.limbs.iter().filter(|limb| limb.role == Role::Leg).count() > 2;
        let jointed = |(limb, joints): (&crate::rig::limbs::Limb, Vec<usize>)| {
            let outwards = if limb.side == Some(Side::Right) { -1.0 } else { 1.0 };
            let is_front = anatomy.facing == Facing::Front;
            let points = match limb.role {
                Role::Arm if is_front => Some(Vec2::new(outwards, SAG)),
                Role::Leg if is_front => Some(Vec2::new(outwards, 0.0)),
                Role::Arm => Some(Vec2::new(-anatomy.facing.sign(), 0.0)),
                // What bends in the middle of a hind leg is the hock, which points back.
                Role::Leg if has_four_legs && rig.is_hind(limb) => {
                    Some(Vec2::new(-anatomy.facing.sign(), 0.0))
                }
                Role::Leg => Some(Vec2::new(anatomy.facing.sign(), 0.0)),
                Role::Head | Role::Tail | Role::Wing => None,
            };
            Self { joints, role: limb.role, points, turns_over: is_front && limb.role == Role::Arm }
        };
        anatomy.limbs.iter().zip(rig.numbered_limbs()).map(jointed).collect()
    }

    /// How the limb is to bend from some `places` to reach `target`, in a body turned by `angle`.
    pub fn way(&self, places: &[Point], target: Point, angle: f64) -> Option<Way> {
        let points = self.points?;
        if !self.turns_over {
            return Some(Way {
                sign: points.x.signum(),
                unless_bent_by: MEANT,
                is_mirrored: false,
            });
        }
        let (root, end) = (places[0], places[places.len() - 1]);
        let points = super::reach::turned(points.normalize(), angle);
        // A joint that bends by a positive angle points this way from the chord to a place.
        let suits = |to: Point| {
            -(to - root).turn_90().dot(points) / root.distance(to).max(f64::MIN_POSITIVE)
        };
        let middle = places[places.len() / 2];
        let drawn = angle_between(middle - root, end - middle);
        let is_awkward = |to: Point| drawn.signum() * suits(to) < AWKWARD;
        let is_mirrored = drawn.abs() > MEANT / 2.0 && is_awkward(target) && !is_awkward(end);
        Some(Way { sign: suits(target).signum(), unless_bent_by: MEANT / 2.0, is_mirrored })
    }
}
