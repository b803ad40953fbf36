//! The trunk of an upright figure, and where in it the limbs that stick out have their roots.
//!
//! A *level* is how far down something is, from 0 at the neck to 1 on the ground.

use kurbo::{Circle, Line, Point, Vec2};

use super::body::Body;
use super::trace::Trace;
use crate::geometry::raster;

/// A limb that is stuck on a round body has its root this many radii within that.
pub const STUCK_ON: f64 = 0.3;

/// A shoulder is below the neck by these shares of the arm's radius and of the trunk's, and beside
/// the spine by this share of the trunk's.
const SHOULDER: (f64, f64, f64) = (1.3, 0.15, 0.85);

/// An arm is carried straight on, and then drawn towards the usual shoulder: by this share of the
/// way that it was carried, and at most this share of the way that is left.
const DRAWN_ASIDE: (f64, f64) = (0.4, 0.6);

/// A shoulder has room for this share of its arm's radius.
const SHOULDER_ROOM: f64 = 0.75;

/// A leg that is thinner than this share of the pelvis is stuck on.
const THIN_LEG: f64 = 0.22;

/// A hip is above the crotch by at most this many radii, and this share of the leg.
const HIP: (f64, f64) = (2.0, 0.3);

/// Thighs that touch hide the crotch. The hip is then as high as their garment goes, up to this
/// level, unless the legs part below this other one and so are short.
const HIDDEN_HIP: (f64, f64) = (0.44, 0.7);

/// Hips keep this many radii from the spine.
const HIPS_APART: f64 = 0.9;

pub struct Torso<'a> {
    pub body: &'a Body<'a>,
    pub has_head: bool,
    /// From the neck to the waist.
    pub spine: Line,
    /// Where the legs part.
    pub pelvis: Circle,
    pub half_width: f64,
    /// From the neck to the ground.
    pub height: f64,
}

impl Torso<'_> {
    /// How far a point is to the right of the spine.
    pub fn beside(&self, p: Point) -> f64 {
        (p - self.spine.p0).cross((self.spine.p1 - self.spine.p0).normalize())
    }

    pub fn level(&self, p: Point) -> f64 {
        (p.y - self.spine.p0.y) / self.height
    }

    /// Carries an arm on from where it meets the trunk to its shoulder.
    pub fn complete_arm(&self, trace: &mut Trace) {
        let (from, heading, radius) =
            (trace.root().center, trace.heading(0.55, 0.95), trace.radius(0.5, 0.95));
        if !self.has_head {
            return trace.go_on(from + STUCK_ON * radius * heading, radius);
        }
        let down = (self.spine.p1 - self.spine.p0).normalize();
        let usual = self.spine.p0 + down * (SHOULDER.0 * radius + SHOULDER.1 * self.half_width)
            - down.turn_90() * self.beside(from).signum() * SHOULDER.2 * self.half_width;
        let ahead = (usual - from).dot(heading).max(STUCK_ON * radius);
        let straight = from + ahead * heading;
        let aside = straight.distance(usual).max(1.0);
        // An arm that heads elsewhere has only its forearm clear of the trunk.
        let is_forearm = ahead > 2.0 * radius && aside > DRAWN_ASIDE.1 * ahead;
        let share =
            if is_forearm { 1.0 } else { (DRAWN_ASIDE.0 * ahead / aside).min(DRAWN_ASIDE.1) };
        let mut root = straight.lerp(usual, share);
        if heading.y < 0.0 {
            root.y = root.y.max(usual.y.min(from.y));
        }
        let within = from.lerp(self.spine.p0.lerp(self.spine.p1, 0.3), 0.2);
        let mut inwards = (0..=20).map(|step| root.lerp(within, f64::from(step) / 20.0));
        let has_room = inwards.find(|&p| self.body.depths.at(p) >= SHOULDER_ROOM * radius);
        trace.go_on(has_room.unwrap_or(from), radius);
    }

    /// Carries a leg on from the crotch to its hip.
    pub fn complete_leg(&self, trace: &mut Trace) {
        let (from, heading, radius) =
            (trace.root().center, trace.heading(0.6, 0.95), trace.radius(0.6, 0.95));
        if !self.has_head || heading == Vec2::ZERO || radius <= THIN_LEG * self.pelvis.radius {
            return trace.go_on(from + STUCK_ON * radius * heading, radius);
        }
        let ahead =
            (self.pelvis.center - from).dot(heading).clamp(STUCK_ON * radius, HIP.0 * radius);
        let seen = |p: Point| self.body.picture.seen_at(raster::pixel_at(p));
        let (garment, side) = (seen(from + 0.5 * radius * heading), self.beside(from).signum());
        let mut root = from + STUCK_ON * radius * heading;
        // Once it is a radius above the crotch, it stops where the trousers do.
        while root.distance(from) < ahead.min(HIP.1 * trace.length())
            && (root.distance(from) < radius || seen(root) == garment)
        {
            root += heading;
        }
        let up = (self.spine.p0 - self.spine.p1).normalize();
        let may_rise = heading.y.max(up.y) < -0.3 && self.level(from) < HIDDEN_HIP.1;
        while may_rise
            && self.level(root) > HIDDEN_HIP.0
            && seen(root + 0.5 * radius * up) == garment
        {
            root += if side * self.beside(root) > HIPS_APART * radius { heading } else { up };
        }
        let lacking =
            (HIPS_APART * radius).min(side * self.beside(from)) - side * self.beside(root);
        trace.go_on(root + up.turn_90() * side * lacking.max(0.0), radius);
    }
}
