//! A creature as motions see it: limbs of two halves, by role, on a trunk.

use kurbo::{Point, Vec2};

use super::stance::{Stance, Tree};
use crate::geometry::{least_by, polyline};
use crate::rig::Rig;
use crate::rig::limbs::{Role, Side};
use crate::warp::{Pose, angle_between, turned};

/// A knee that is drawn bent by more than this angle shows which way it bends.
const PLAINLY_BENT: f64 = 0.2;

/// A figure without arms is on all fours if its hips are this many legs apart, even if the drawing
/// shows only two of its legs.
const LONG_BACK: f64 = 0.9;

/// From the front, a knee comes mostly towards us. So much of a leg's shortening is foreshortening,
/// and the rest is a bend outwards.
const TOWARDS_US: f64 = 0.8;

/// A bone is foreshortened to this share at most. Less would squash its artwork.
pub const SHORTEST: f64 = 0.6;

/// A figure without legs moves as if they were this share of its height.
const USUAL_LEG: f64 = 0.45;

/// A nose, an ear or a fringe stands out from the head's circle to about so many of its radii.
const FACE: f64 = 1.4;

/// Each bone of a tail is later than the one before it by this share of a wag.
const TAIL_LAG: f64 = 0.14;

pub struct Limb {
    joints: Vec<usize>,
    /// The place in that list of its knee or its elbow. A limb of one bone has its end for that.
    knee: usize,
    /// At rest, from its root to its knee and from there to its end.
    pub halves: [Vec2; 2],
    pub root: Point,
    pub is_left: bool,
    /// The sign of x that it swings towards: ahead from the side, and outwards from the front.
    pub way: f64,
}

impl Limb {
    pub fn length(&self) -> f64 {
        self.halves[0].length() + self.halves[1].length()
    }

    pub fn chord(&self) -> Vec2 {
        self.halves[0] + self.halves[1]
    }

    pub fn end(&self) -> Point {
        self.root + self.chord()
    }

    pub fn end_joint(&self) -> usize {
        self.joints[self.joints.len() - 1]
    }

    /// The direction that is so many degrees from hanging down, towards its `way`.
    pub fn heading(&self, degrees: f64) -> Vec2 {
        turned(Vec2::new(0.0, 1.0), -self.way * degrees.to_radians())
    }

    /// The inverse of that.
    pub fn degrees(&self, heading: Vec2) -> f64 {
        -self.way * angle_between(Vec2::new(0.0, 1.0), heading).to_degrees()
    }

    /// The sign of the angle at its knee as it is drawn, if that is plain.
    fn drawn_bend(&self) -> Option<f64> {
        let bend = angle_between(self.halves[0], self.halves[1]);
        (bend.abs() > PLAINLY_BENT).then_some(bend.signum())
    }
}

/// What a limb does.
#[derive(Clone, Copy)]
pub enum Aim {
    /// Its halves turn from where they are drawn, by so many degrees towards its way.
    Turned([f64; 2]),
    /// Its halves point in these directions. One that is shorter than 1 is foreshortened.
    Pointed([Vec2; 2]),
    /// Its end is at a place. If it `bears` weight, the body must be low enough for that. In
    /// the last `give` of its length it falls short more and more, so that its knee does not snap.
    Reaching { place: Point, bears: bool, give: f64 },
}

/// What a body does at one time. Angles are in degrees, clockwise, and lengths in the rig's units.
#[derive(Clone, Default)]
pub struct Moment {
    pub shift: Vec2,
    /// Of the whole body, about the pelvis.
    pub tilt: f64,
    /// Of the chest against the pelvis.
    pub lean: f64,
    /// Of the head against the upright, however the chest leans.
    pub nod: f64,
    pub arms: Vec<Aim>,
    /// With the angle of each foot against the ground.
    pub legs: Vec<(Aim, f64)>,
    /// Whether each knee bends as it is drawn, even if a person's cannot.
    pub keeps_knees: bool,
    /// How far each bone of a tail swings, and the phase of that.
    pub wag: (f64, f64),
    /// How far folded wings are raised.
    pub flap: f64,
}

pub struct Body<'a> {
    rig: &'a Rig,
    tree: Tree,
    /// The sign of x that it faces, or 0 if it faces us.
    pub ahead: f64,
    /// From the front, wings count as arms.
    pub arms: Vec<Limb>,
    pub legs: Vec<Limb>,
    wings: Vec<Limb>,
    tails: Vec<Limb>,
    heads: Vec<Limb>,
    /// The first joint from the pelvis towards the head.
    chest: Option<usize>,
    pub height: f64,
    /// The mean length of its legs, which motions measure in.
    pub leg: f64,
    pub is_on_all_fours: bool,
}

fn limbs(rig: &Rig, tree: &Tree, ahead: f64, roles: &[Role]) -> Vec<Limb> {
    let limb = |(own, joints): (&crate::rig::limbs::Limb, Vec<usize>)| {
        let hangs = joints.windows(2).all(|pair| tree.parent(pair[1]) == Some(pair[0]));
        let [root, end] = [joints[0], joints[joints.len() - 1]].map(|joint| tree.rests[joint]);
        let halves =
            |knee: usize| [tree.rests[joints[knee]] - root, end - tree.rests[joints[knee]]];
        let shorter = |&knee: &usize| -halves(knee)[0].length().min(halves(knee)[1].length());
        let (knee, is_left) = (least_by(1..joints.len(), shorter)?, own.side != Some(Side::Right));
        let way = if ahead == 0.0 { 2.0 * f64::from(is_left) - 1.0 } else { ahead };
        let limb = Limb { halves: halves(knee), joints, knee, root, is_left, way };
        (hangs && roles.contains(&own.role) && limb.halves[0].length() > 0.0).then_some(limb)
    };
    rig.limbs().iter().zip(rig.numbered_limbs()).filter_map(limb).collect()
}

/// Makes sure that one of a pair is left, and one right. From the front the left is on our right.
fn tell_apart(pair: &mut [&mut Limb], ahead: f64) {
    let [a, b] = pair else { return };
    if a.is_left == b.is_left || ahead == 0.0 {
        a.is_left = a.root.x + a.end().x > b.root.x + b.end().x;
        b.is_left = !a.is_left;
    }
    for limb in pair.iter_mut().filter(|_| ahead == 0.0) {
        limb.way = 2.0 * f64::from(limb.is_left) - 1.0;
    }
}

impl<'a> Body<'a> {
    /// Only a rig with limbs has one.
    pub fn of(rig: &'a Rig) -> Option<Self> {
        let (tree, ahead) = (Tree::of(rig), rig.anatomy.as_ref()?.facing.sign());
        let all = |roles: &[Role]| limbs(rig, &tree, ahead, roles);
        let (mut arms, wings) = match ahead == 0.0 {
            true => (all(&[Role::Arm, Role::Wing]), Vec::new()),
            false => (all(&[Role::Arm]), all(&[Role::Wing])),
        };
        let (mut legs, heads, tails) = (all(&[Role::Leg]), all(&[Role::Head]), all(&[Role::Tail]));
        let bounds = polyline::bounds(tree.rests.iter().copied())?;
        let leg = match legs.len() {
            0 => USUAL_LEG * bounds.size().max_side(),
            count => legs.iter().map(Limb::length).sum::<f64>() / count as f64,
        };
        let hips = polyline::bounds(legs.iter().map(|leg| leg.root)).unwrap_or_default();
        let is_on_all_fours =
            legs.len() > 2 || (ahead != 0.0 && arms.is_empty() && hips.width() > LONG_BACK * leg);
        let is_hind =
            |leg: &&mut Limb| is_on_all_fours && ahead * (leg.root.x - hips.center().x) < 0.0;
        let (mut hind, mut others): (Vec<_>, Vec<_>) = legs.iter_mut().partition(is_hind);
        for pair in [&mut hind, &mut others, &mut Vec::from_iter(&mut arms)] {
            tell_apart(pair, ahead);
        }
        let is_in_a_limb = |joint: &usize| {
            [&arms, &legs, &heads].into_iter().flatten().any(|one| one.joints[1..].contains(joint))
        };
        let chest = heads.iter().chain(&arms).next().and_then(|limb| {
            let way =
                Vec::from_iter(std::iter::successors(Some(limb.joints[0]), |&j| tree.parent(j)));
            way.iter().rev().nth(1).copied().filter(|joint| !is_in_a_limb(joint))
        });
        let height = bounds.height().max(leg);
        let has_limbs = [&arms, &legs, &wings, &tails, &heads].iter().any(|own| !own.is_empty());
        let body = Self {
            rig,
            tree,
            ahead,
            arms,
            legs,
            wings,
            tails,
            heads,
            chest,
            height,
            leg,
            is_on_all_fours,
        };
        has_limbs.then_some(body)
    }

    /// The x halfway between the foremost hip and the hindmost.
    pub fn middle(&self) -> f64 {
        polyline::bounds(self.legs.iter().map(|leg| leg.root)).unwrap_or_default().center().x
    }

    pub fn is_hind(&self, leg: &Limb) -> bool {
        self.is_on_all_fours && self.ahead * (leg.root.x - self.middle()) < 0.0
    }

    pub fn pelvis(&self) -> Point {
        self.tree.rests[self.tree.order[0]]
    }

    /// Whether a hand is clear of the head, with the halves of its arm at so many degrees.
    pub fn is_clear_of_the_head(&self, arm: &Limb, degrees: [f64; 2]) -> bool {
        let half = |i: usize| arm.halves[i].length() * arm.heading(degrees[i]);
        let radius = |limb: &Limb| self.rig.joints[limb.end_joint()].radius;
        let hand = arm.root + half(0) + half(1);
        self.heads.iter().all(|head| hand.distance(head.end()) > FACE * radius(head) + radius(arm))
    }

    /// A person's legs straighten, and bend forwards. An animal's stay much as they are drawn.
    pub fn is_person(&self) -> bool {
        !self.is_on_all_fours
            && self.wings.is_empty()
            && (self.tails.is_empty() || !self.arms.is_empty())
    }

    /// The sign of the angle at a knee.
    fn bend(&self, leg: &Limb, keeps_knees: bool) -> f64 {
        // What bends in the middle of a hind leg is the hock, which points back.
        let usual = if self.is_hind(leg) { -leg.way } else { leg.way };
        leg.drawn_bend().filter(|_| keeps_knees || !self.is_person()).unwrap_or(usual)
    }

    /// The halves of a leg whose end is `span` from its root, or as near as it reaches.
    fn reaching(&self, leg: &Limb, span: Vec2, keeps_knees: bool) -> [Vec2; 2] {
        let [upper, lower] = leg.halves.map(Vec2::length);
        let whole = if keeps_knees { leg.chord().length() } else { upper + lower };
        let share = (span.length() / whole).clamp(SHORTEST, 1.0);
        let scale = match (lower > 0.0, self.ahead == 0.0) {
            (false, _) => return [turned(Vec2::new(share, 0.0), span.atan2()); 2],
            (true, true) => share.powf(TOWARDS_US),
            (true, false) => 1.0,
        };
        let (a, b, c) = (scale * upper, scale * lower, span.length().max(f64::MIN_POSITIVE));
        let corner = |own: f64, opposite: f64| {
            let cosine = (own * own + c * c - opposite * opposite) / (2.0 * own * c);
            self.bend(leg, keeps_knees) * cosine.clamp(-1.0, 1.0).acos()
        };
        [-corner(a, b), corner(b, a)]
            .map(|angle| turned(Vec2::new(scale, 0.0), span.atan2() + angle))
    }

    fn aim(&self, stance: &mut Stance, limb: &Limb, aim: Aim, keeps_knees: bool) {
        let runs = [&limb.joints[..=limb.knee], &limb.joints[limb.knee..]];
        let headings = match aim {
            Aim::Turned(degrees) => {
                for (run, degrees) in runs.iter().zip(degrees).filter(|one| one.0.len() > 1) {
                    stance.hinges[run[1]].swing -= limb.way * degrees.to_radians();
                }
                return;
            }
            // One bone stands for both halves.
            Aim::Pointed([upper, lower]) if runs[1].len() == 1 => {
                let mean = upper.normalize() + lower.normalize();
                [turned(Vec2::new(upper.length(), 0.0), mean.atan2()); 2]
            }
            Aim::Pointed(headings) => headings,
            Aim::Reaching { place, give, .. } => {
                let mut span = place - stance.targets()[limb.joints[0]].place;
                let over = span.length() - (limb.length() - give);
                if over > 0.0 && give > 0.0 {
                    span = span.normalize() * (limb.length() - give * give / (give + over));
                }
                self.reaching(limb, span, keeps_knees)
            }
        };
        for half in (0..2).filter(|&half| runs[half].len() > 1) {
            stance.span(runs[half], headings[half] * limb.halves[half].length());
        }
    }

    fn stance(&self, moment: &Moment) -> Stance<'_> {
        let mut stance = Stance::at_rest(&self.tree);
        let root = &mut stance.hinges[self.tree.order[0]];
        (root.slide, root.swing) = (moment.shift, moment.tilt.to_radians());
        if let Some(chest) = self.chest {
            stance.hinges[chest].swing = moment.lean.to_radians();
        }
        for head in &self.heads {
            let carried = stance.targets()[head.joints[1]].angle;
            stance.hinges[head.joints[1]].swing += moment.nod.to_radians() - carried;
        }
        for tail in &self.tails {
            let ((degrees, phase), bones) = (moment.wag, &tail.joints[1..]);
            for (i, &joint) in bones.iter().enumerate() {
                let wag = super::curve::wave(phase - TAIL_LAG * i as f64);
                // A long tail is not to curl up, nor a stump to stand still.
                stance.hinges[joint].swing =
                    degrees.to_radians() * wag * (2.0 / bones.len() as f64).sqrt();
            }
        }
        for wing in &self.wings {
            let Vec2 { x, y } = wing.chord();
            // One that is drawn raised comes down.
            let raised = if -y > x.abs() { -moment.flap } else { moment.flap };
            stance.hinges[wing.joints[1]].swing = -x.signum() * raised.to_radians();
        }
        for (arm, &aim) in self.arms.iter().zip(&moment.arms) {
            self.aim(&mut stance, arm, aim, false);
        }
        for (leg, &(aim, foot)) in self.legs.iter().zip(&moment.legs) {
            self.aim(&mut stance, leg, aim, moment.keeps_knees);
            stance.hold_at(leg.joints[leg.joints.len() - 1], foot.to_radians());
        }
        stance
    }

    /// The hip and the foot of each leg.
    pub fn hips_and_feet(&self, moment: &Moment) -> Vec<[Point; 2]> {
        let targets = self.stance(moment).targets();
        let ends = |leg: &Limb| [0, leg.joints.len() - 1].map(|i| targets[leg.joints[i]].place);
        self.legs.iter().map(ends).collect()
    }

    pub fn pose(&self, moment: &Moment) -> Pose {
        let feet = Vec::from_iter(self.legs.iter().map(|leg| leg.joints[leg.joints.len() - 1]));
        Pose::meeting(self.rig, &self.stance(moment).targets(), &feet, true)
    }
}
