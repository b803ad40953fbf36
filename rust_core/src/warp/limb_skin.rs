//! Skinning a sheet of a creature, whose rig says what is trunk and what is limb.
//!
//! A vertex is first shared among the trunk and the limbs, by how far it is from where each is
//! firm, and then among the bones of each. Most vertices have one bone and follow it exactly, so
//! heads, hands and shoes keep their shape. The solver places only those around the joints.

use std::sync::Arc;

use kurbo::{Circle, Line, Point};

use super::arap::Solver;
use super::domain::Domain;
use super::field::Field;
use super::skin::{self, Handle, Influence, Skin, Target};
use crate::geometry::{least_by, polyline};
use crate::rig::anatomy::{Division, Owner};
use crate::rig::limbs::Role;
use crate::rig::movement::scale;
use crate::rig::{BODY, Rig};
use crate::sampling::Capsule;
use crate::{Cancel, Region, Result};

/// Triangles for the trunk's sheet, and for any other, which is far smaller.
const TRIANGLES: (f64, f64) = (900.0, 160.0);

/// Solver steps at most. The zones around the joints are small, and settle quickly.
const STEPS: usize = 100;

/// A limb is firm within this share of its radius from its bones. The radius is only an estimate,
/// and the trunk may be just beside it.
const FIRM: f64 = 0.7;

/// A limb bends at its root for this many radii, and at most for this share of its first bone.
const ROOT_BEND: (f64, f64) = (0.7, 0.4);

/// The trunk and a limb share what is nearly as far from both: to within this many of its radii.
const SHARED: f64 = 1.5;

/// The same for two bones, in radii and at most as a share of the shorter bone.
const JOINT_BEND: (f64, f64) = (1.1, 0.45);

/// A wrist or an ankle bends between these many radii before the end joint, and at the earliest
/// between these shares of the last bone.
const WRIST: [(f64, f64); 2] = [(2.6, 0.3), (1.3, 0.65)];

/// A head is rigid within this many of its radii, even below its neck.
const SKULL: f64 = 1.25;

/// What is more than this many radii beside the last bone is toes or fingers.
const TOES: f64 = 1.6;

/// What hangs on this last share of the last bone, and nowhere else, is held.
const GRIP: f64 = 0.6;

fn smooth(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Shares that add up to 1. The nearest has the most, and one that is `band` farther has none.
fn shares(distances: &[f64], band: impl Fn(usize) -> f64) -> Vec<f64> {
    let least = distances.iter().copied().fold(f64::MAX, f64::min);
    let weight = |(i, &own): (usize, &f64)| {
        if own == least { 1.0 } else { smooth(1.0 - (own - least) / band(i)) }
    };
    let weights = Vec::from_iter(distances.iter().enumerate().map(weight));
    weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
}

/// The trunk or a limb, in the unit frame.
struct Member {
    /// The place of the limb in the rig.
    limb: Option<(usize, Role)>,
    /// From its root to its end. The trunk has only its root.
    joints: Vec<Circle>,
    /// The handles of its bones, in order, and of any that the user has added to it.
    bones: Vec<usize>,
    /// The handle of its hand, its foot or its head.
    end: Option<usize>,
}

impl Member {
    fn is_head(&self) -> bool {
        self.limb.is_some_and(|limb| limb.1 == Role::Head)
    }

    fn capsules(&self) -> impl Iterator<Item = Capsule> + '_ {
        self.joints.windows(2).map(|pair| Capsule { from: pair[0], to: pair[1] })
    }

    /// How far a point is past the root, in units of the stretch over which the limb bends there.
    fn past_the_root(&self, p: Point) -> f64 {
        let (root, along) = (self.joints[0], self.joints[1].center - self.joints[0].center);
        let bend = (ROOT_BEND.0 * root.radius).min(ROOT_BEND.1 * along.length());
        (p - root.center).dot(along) / (bend * along.length()).max(f64::MIN_POSITIVE)
    }

    fn is_firm_at(&self, p: Point) -> bool {
        let last = self.joints[self.joints.len() - 1];
        let holds = |(i, capsule): (usize, Capsule)| {
            let circle = capsule.at(capsule.share_nearest(p));
            p.distance(circle.center) < FIRM * circle.radius
                && (i > 0 || self.past_the_root(p) > 1.0)
        };
        self.capsules().enumerate().any(holds)
            || (self.is_head()
                && p.distance(last.center)
                    < (0.95 + 0.2 * self.past_the_root(p)).min(SKULL) * last.radius
                && self.past_the_root(p) > 0.0)
    }

    /// The share of a limb in a point of its own sheet. Its root stays with the trunk if that
    /// would otherwise open a gap, as the flat top of a thigh or the stump of a neck would.
    fn share_in_own_sheet(&self, p: Point) -> f64 {
        let (root, last) = (self.joints[0], self.joints[self.joints.len() - 1]);
        let is_at_root = smooth(3.0 - p.distance(root.center) / root.radius);
        match self.limb.map(|limb| limb.1) {
            Some(Role::Leg | Role::Tail) => {
                let aside = (p - root.center)
                    .cross(polyline::heading(root.center, self.joints[1].center))
                    .abs();
                1.0 - smooth(3.0 - aside / root.radius) * smooth(0.5 - 0.5 * self.past_the_root(p))
            }
            Some(Role::Head) => {
                let is_below = smooth(-0.5 * self.past_the_root(p))
                    * smooth(4.0 * (p.distance(last.center) / last.radius - SKULL));
                1.0 - is_at_root * is_below
            }
            _ => 1.0,
        }
    }

    /// For each vertex, whether it is far from the bones and hangs on the hand or the foot, as a
    /// sword does, whatever bone it is near.
    fn held(&self, domain: &Domain, neighbours: &[Vec<usize>]) -> Vec<bool> {
        let (points, end) = (&domain.mesh.points, self.joints[self.joints.len() - 1]);
        if self.end.is_none() || self.is_head() || self.bones.len() >= self.joints.len() {
            return vec![false; points.len()];
        }
        let is_near = Vec::from_iter(
            points
                .iter()
                .map(|&p| self.capsules().any(|one| one.gap(p) < (TOES - 1.0) * one.from.radius)),
        );
        let grip =
            self.capsules().last().map_or(0.0, |bone| GRIP * bone.length()).max(TOES * end.radius);
        // The vertices off the bones that hang on some that are near them, in or out of the grip.
        let hanging = |is_gripped: bool| {
            let is_seed =
                |&v: &usize| is_near[v] && (points[v].distance(end.center) < grip) == is_gripped;
            let (mut pending, mut found) =
                (Vec::from_iter((0..points.len()).filter(is_seed)), vec![false; points.len()]);
            while let Some(v) = pending.pop() {
                let fresh = neighbours[v].iter().filter(|&&other| {
                    !is_near[other] && !std::mem::replace(&mut found[other], true)
                });
                pending.extend(fresh);
            }
            found
        };
        hanging(true)
            .into_iter()
            .zip(hanging(false))
            .map(|(on_the_end, elsewhere)| on_the_end && !elsewhere)
            .collect()
    }

    /// The share of each of its handles in a point.
    fn handles_at(&self, p: Point, is_held: bool, handles: &[Handle]) -> Vec<(usize, f64)> {
        if let Some(end) = self.end.filter(|_| is_held) {
            return vec![(end, 1.0)];
        }
        let own = self.joints.len() - 1;
        let last = self.joints[own];
        let distance = |&bone: &usize| polyline::nearest_on(handles[bone].rest, p).distance(p);
        let mut distances = Vec::from_iter(self.bones.iter().map(distance));
        if self.is_head() {
            distances[own - 1] =
                distances[own - 1].min((p.distance(last.center) - last.radius).max(0.0));
        }
        let shortest = self.capsules().map(|one| one.length()).fold(f64::MAX, f64::min);
        let band = (JOINT_BEND.0 * self.joints[own / 2].radius).min(JOINT_BEND.1 * shortest);
        let mut found =
            Vec::from_iter(self.bones.iter().copied().zip(shares(&distances, |_| band)));
        if let Some(end) = self.end {
            let bone = Line::new(self.joints[own - 1].center, last.center);
            let (length, offset) = (bone.length(), p - bone.p0);
            let heading = (bone.p1 - bone.p0) / length.max(f64::MIN_POSITIVE);
            let reached =
                offset.dot(heading) + (offset.cross(heading).abs() - TOES * last.radius).max(0.0);
            let [from, to] =
                WRIST.map(|(radii, share)| (length - radii * last.radius).max(share * length));
            let is_beyond = if self.is_head() {
                1.0
            } else {
                smooth((reached - from) / (to - from).max(f64::MIN_POSITIVE))
            };
            let share = found[own - 1].1 * is_beyond;
            found[own - 1].1 -= share;
            found.push((end, share));
        }
        found
    }
}

/// The trunk and then each limb that `is_wanted`, and their handles.
fn members(
    rig: &Rig,
    region: &Region,
    is_wanted: impl Fn(usize) -> bool,
) -> (Vec<Member>, Vec<Handle>) {
    let to_unit = region.frame.unit_from_user() * rig.frame;
    let circle = |&joint: &usize| {
        Circle::new(
            to_unit * rig.joints[joint].rest,
            rig.joints[joint].radius.max(f64::MIN_POSITIVE) * scale(to_unit),
        )
    };
    let (limbs, root) = (rig.numbered_limbs(), rig.root().unwrap_or(0));
    let (inner, mut handles) = (rig.inner_joints(root), Vec::new());
    let mut handle = |a: usize, b: usize| {
        let (from, to) = (circle(&a), circle(&b));
        handles.push(Handle::new(
            (a, b),
            Line::new(from.center, to.center),
            from.radius.min(to.radius),
        ));
        handles.len() - 1
    };
    // A bone that is in no limb belongs to the limb that it hangs on, or else to the trunk.
    let limb_of = |joint: usize| limbs.iter().position(|limb| limb.contains(&joint));
    let holder =
        |joint: usize| std::iter::successors(Some(joint), |&one| inner[one]).find_map(limb_of);
    let added = |limb: Option<usize>| {
        let outer =
            rig.joints_of(BODY).filter(|&joint| limb_of(joint).is_none() && holder(joint) == limb);
        Vec::from_iter(outer.filter_map(|joint| Some((inner[joint]?, joint))))
    };
    let spine = Some(added(None)).filter(|bones| !bones.is_empty()).unwrap_or(vec![(root, root)]);
    let bones = spine.into_iter().map(|(a, b)| handle(a, b)).collect();
    let mut members = vec![Member { limb: None, joints: vec![circle(&root)], bones, end: None }];
    for (i, limb) in limbs.iter().enumerate().filter(|one| is_wanted(one.0)) {
        let own = limb.windows(2).map(|pair| (pair[0], pair[1])).chain(added(Some(i)));
        let (bones, last) = (own.map(|(a, b)| handle(a, b)).collect(), limb[limb.len() - 1]);
        let joints = limb.iter().map(circle).collect();
        members.push(Member {
            limb: Some((i, rig.limbs()[i].role)),
            joints,
            bones,
            end: Some(handle(last, last)),
        });
    }
    (members, handles)
}

/// For each vertex of the trunk's sheet, the share of each member in it.
fn shares_in_trunk(
    domain: &Domain,
    neighbours: &[Vec<usize>],
    members: &[Member],
    division: &Division,
) -> Vec<Vec<f64>> {
    let points = &domain.mesh.points;
    let (firm, to_pixels) =
        (&division.firm, division.to_pixels * domain.frame.unit_from_user().inverse());
    let ways = |member: &Member| {
        let is_firm = |p: Point| {
            member.limb.map_or_else(
                || firm.holds(to_pixels * p),
                |_| {
                    member.is_firm_at(p)
                        || (member.is_head()
                            && division.face.holds(to_pixels * p)
                            && member.past_the_root(p) > -0.5)
                },
            )
        };
        let mut seeds = Vec::from_iter((0..points.len()).filter(|&v| is_firm(points[v])));
        // A thin limb may have all its vertices on its outline.
        for capsule in member.capsules() {
            let stations = (1..=8)
                .map(|i| capsule.at(f64::from(i) / 8.0))
                .filter(|one| member.past_the_root(one.center) > 1.0);
            let nearest = |one: Circle| {
                least_by(0..points.len(), |&v| points[v].distance_squared(one.center)).filter(
                    |&v| {
                        points[v].distance(one.center) < 3.0 * one.radius
                            && !firm.holds(to_pixels * points[v])
                    },
                )
            };
            seeds.extend(stations.filter_map(nearest));
        }
        let skin = member.limb.map_or(0.0, |_| (1.0 - FIRM) * member.joints[0].radius);
        let ways = skin::ways(&domain.mesh, neighbours, seeds.into_iter().map(|v| (v, 0.0)));
        Vec::from_iter(ways.into_iter().map(|way| (way - 0.5 * skin).max(0.0)))
    };
    let ways = Vec::from_iter(members.iter().map(ways));
    let reached =
        Vec::from_iter((0..points.len()).filter(|&v| ways.iter().any(|own| own[v].is_finite())));
    let of_vertex = |v: usize| {
        // What is joined to nothing firm goes with the nearest that is.
        let beside = || {
            least_by(reached.iter().copied(), |&other| points[other].distance_squared(points[v]))
        };
        let Some(v) = reached.binary_search(&v).map_or_else(|_| beside(), |_| Some(v)) else {
            return Vec::from_iter((0..members.len()).map(|i| f64::from(i == 0)));
        };
        let distances = Vec::from_iter(ways.iter().map(|own| own[v]));
        let nearest = least_by(0..members.len(), |&i| distances[i]).unwrap_or(0);
        let radius = |i: usize| members[i].joints[0].radius;
        shares(&distances, |i| {
            (SHARED * radius(i).min(radius(nearest))).min(distances[i] + distances[nearest])
        })
    };
    (0..points.len()).map(of_vertex).collect()
}

/// A sheet that is meshed and skinned, ready for any pose of its rig.
pub struct LimbSkin {
    pub region: Region,
    pub domain: Arc<Domain>,
    skin: Skin,
    solver: Solver,
    /// For each vertex, the limb that has most of it, unless the trunk has. Scenery has none.
    pub limbs: Option<Vec<Option<usize>>>,
}

impl LimbSkin {
    pub fn new(rig: &Rig, division: &Division, sheet: usize, cancel: &Cancel) -> Result<Self> {
        let (owner, region) =
            (division.sheets.all[sheet].owner, division.sheets.all[sheet].region.clone());
        let triangles = if owner == Owner::Trunk { TRIANGLES.0 } else { TRIANGLES.1 };
        let domain = Domain::with_triangles(&region, &[], triangles, cancel)?;
        let is_wanted = |limb: usize| match owner {
            Owner::Trunk => division.limbs[limb].as_ref().is_some_and(|drawn| drawn.is_grown),
            _ => owner == Owner::Limb(limb),
        };
        let ((members, handles), points) = (members(rig, &region, is_wanted), &domain.mesh.points);
        let neighbours = domain.mesh.neighbours();
        let own = |&p: &Point| members[1].share_in_own_sheet(p);
        let shares = match owner {
            Owner::Trunk => shares_in_trunk(&domain, &neighbours, &members, division),
            Owner::Limb(_) => {
                points.iter().map(own).map(|share| vec![1.0 - share, share]).collect()
            }
            Owner::Scenery => vec![Vec::new(); points.len()],
        };
        let held = Vec::from_iter(members.iter().map(|member| member.held(&domain, &neighbours)));
        let influences = |v: usize| {
            let (p, own) =
                (points[v], members.iter().zip(&held).zip(&shares[v]).filter(|one| *one.1 > 0.0));
            let weights = own.flat_map(|((member, held), &share)| {
                member
                    .handles_at(p, held[v], &handles)
                    .into_iter()
                    .map(move |(handle, own)| (handle, own * share))
            });
            let influence = |(handle, weight): (usize, f64)| Influence {
                handle,
                weight,
                along: polyline::foot(handles[handle].rest, p),
            };
            Vec::from_iter(weights.filter(|one| one.1 > 0.0).map(influence))
        };
        let influences = Vec::from_iter((0..points.len()).map(influences));
        let is_free = Vec::from_iter(influences.iter().map(|own| own.len() > 1));
        let skin = Skin::with_influences(&domain.mesh, handles, influences);
        let solver = Solver::new(
            &domain.mesh,
            &vec![1.0; domain.mesh.triangles.len()],
            &is_free,
            skin.springs.clone(),
        )?;
        let limb = |shares: &Vec<f64>| {
            members[least_by(0..shares.len(), |&i| -shares[i])?].limb.map(|limb| limb.0)
        };
        let limbs = match owner {
            Owner::Trunk => Some(shares.iter().map(limb).collect()),
            Owner::Limb(limb) => Some(vec![Some(limb); points.len()]),
            Owner::Scenery => None,
        };
        Ok(Self { limbs, region, domain: Arc::new(domain), skin, solver })
    }

    /// The warp for the `targets` of all the rig's joints, which are in user units.
    pub fn deform(&self, targets: &[Target], cancel: &Cancel) -> Result<Field> {
        let to_unit =
            |target: &Target| Target { place: self.domain.frame.to_unit(target.place), ..*target };
        let pulls = self.skin.pulls(&Vec::from_iter(targets.iter().map(to_unit)));
        let mut guess = self.domain.mesh.points.clone();
        self.skin
            .springs
            .iter()
            .zip(&pulls)
            .for_each(|(spring, &pull)| guess[spring.vertex] = pull);
        let mut positions = guess.clone();
        self.solver.solve(&guess, &pulls, &mut positions, STEPS, cancel)?;
        Ok(Field::new(Arc::clone(&self.domain), positions))
    }
}
