//! What the user says of a figure, and the limbs that this makes.

use kurbo::{Circle, Point, Rect};
use serde::Deserialize;

use super::body::Body;
use super::found::Found;
use super::physique::{Chain, disc};
use super::trace::Ridges;
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask, Pixel, SIDE};
use crate::rig::limbs::{Facing, Role};
use crate::{Error, Result};

/// More limbs or loops than this are a mistake, and would take long.
const MOST: usize = 64;

/// A joint is within this many pixels of the figure, and a loop holds at least this many.
const ON_THE_FIGURE: f64 = 10.0;

/// A drawn bone is within this many pixels of the middle of its limb.
const OFF_THE_MIDDLE: usize = 3;

/// A patch gives a limb's radius if it holds this share of the bones, and has this radius.
const CARRIER: (f64, f64) = (0.2, 2.5);

/// The root and the end have at most this many times the radius of the middle. More is the trunk's.
const WIDENING: f64 = 1.45;

/// A loop that reaches into this lowest share of the figure holds a leg.
const LOW: f64 = 0.2;

/// The bones of a limb as the user has drawn them, from its root to its end.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct GivenLimb {
    pub role: Role,
    pub joints: Vec<Point>,
}

/// What the user has drawn on a figure, in root units.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Marks {
    pub limbs: Vec<GivenLimb>,
    /// Loops around limbs that are fused with the body.
    pub cuts: Vec<Vec<Point>>,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Hints {
    pub auto_parts: bool,
    pub facing: Option<Facing>,
    pub marks: Marks,
    /// Those of the figure's last rig. They count while they fit, and no new one replaces them.
    pub earlier: Marks,
}

/// The marks that count, in the picture.
#[derive(Default)]
pub struct Given {
    pub limbs: Vec<Chain>,
    /// Each loop as it was given, with what it holds.
    pub cuts: Vec<(Vec<Point>, Mask)>,
}

fn head(body: &Body, mut chain: Chain) -> Chain {
    let (length, last) = (chain.length().max(2.0), chain.joints.len() - 1);
    chain
        .joints
        .iter_mut()
        .for_each(|joint| joint.radius = body.depths.at(joint.center).clamp(2.0, length));
    let middle = disc(Circle::new(chain.end().center, 0.3 * length));
    chain.joints[last].radius =
        middle.pixels().map(|pixel| body.depths.get(pixel)).fold(2.0, f64::max).min(1.1 * length);
    chain
}

/// The limb whose joints the user has put at some places, with their radii.
fn measured(body: &Body, role: Role, places: &[Point], cuts: &[(Vec<Point>, Mask)]) -> Chain {
    let mut chain = Chain { role, joints: places.iter().map(|&p| Circle::new(p, 0.0)).collect() };
    if role == Role::Head {
        return head(body, chain);
    }
    if let [root, end] = places[..] {
        chain.joints.insert(1, Circle::new(root.midpoint(end), 0.0));
    }
    let stations = chain.stations();
    let of_loop = cuts
        .iter()
        .find(|cut| chain.share_in(&cut.1) > 0.5)
        .map(|cut| (&cut.1 & &body.solid).depths());
    let depths = of_loop.as_ref().unwrap_or(&body.depths);
    let mut carriers = Vec::from_iter(body.opaque().map(|one| one.1).filter(|_| !body.is_line_art));
    carriers.retain(|patch| patch.thickness > CARRIER.1 && patch.share_of(&stations) > CARRIER.0);
    let radius_at = |&p: &Point| {
        let uphill = |&pixel: &Pixel| {
            least_by(raster::around(pixel).map(|one| one.0), |&other| -depths.get(other))
        };
        let climb =
            std::iter::successors(Some(raster::pixel_at(p)), uphill).take(OFF_THE_MIDDLE + 1);
        let depth = climb.map(|pixel| depths.get(pixel)).fold(0.0, f64::max);
        carriers
            .iter()
            .rfind(|patch| patch.holds(p))
            .map_or(depth, |top| depth.min(top.thickness + 1.5))
    };
    let (radii, most) = (Vec::from_iter(stations.iter().map(radius_at)), 0.5 * chain.length());
    let median = |from: f64, to: f64| {
        let last = (radii.len() - 1) as f64;
        let mut own = radii[(from * last) as usize..=(to * last) as usize].to_vec();
        own.sort_by(f64::total_cmp);
        own[own.len() / 2].min(most).max(1.5)
    };
    let (middle, last) = (median(0.35, 0.8), chain.joints.len() - 1);
    chain.joints.iter_mut().for_each(|joint| joint.radius = middle);
    chain.joints[0].radius = median(0.15, 0.45).min(WIDENING * middle);
    chain.joints[last].radius = median(0.8, 1.0).min(WIDENING * middle);
    chain
}

impl Hints {
    /// Whether the user has said that the figure is a creature.
    pub fn are_any(&self) -> bool {
        [&self.marks, &self.earlier].iter().any(|own| !own.limbs.is_empty() || !own.cuts.is_empty())
    }

    /// All the joints that the user has drawn.
    pub fn joints(&self) -> impl Iterator<Item = Point> + '_ {
        self.marks
            .limbs
            .iter()
            .chain(&self.earlier.limbs)
            .flat_map(|limb| limb.joints.iter().copied())
    }

    pub(super) fn on(&self, body: &Body) -> Result<Given> {
        let is_single = self.marks.limbs.len() + self.marks.cuts.len() == 1;
        let refuse = |what: &str, i: usize, why: &str| {
            let name = if is_single { format!("the {what}") } else { format!("{what} {}", i + 1) };
            Err(Error::Option(format!("{name} {why}")))
        };
        if self.marks.limbs.len().max(self.marks.cuts.len()) > MOST {
            return Err(Error::Limit(format!(
                "a figure has {MOST} limbs and cuts at most; give fewer"
            )));
        }
        let in_pixels =
            |places: &[Point]| Vec::from_iter(places.iter().map(|&p| body.picture.to_pixels * p));
        let mut given = Given::default();
        for (i, ring) in self.marks.cuts.iter().chain(&self.earlier.cuts).enumerate() {
            let (held, is_new) = (
                &Mask::from_iter(raster::inside(&[in_pixels(ring)])) & &body.solid,
                i < self.marks.cuts.len(),
            );
            let is_replaced =
                given.cuts.iter().any(|cut| (&cut.1 & &held).area() > 0.5 * held.area());
            match held.area() >= ON_THE_FIGURE {
                false if is_new => {
                    return refuse(
                        "cut",
                        i,
                        "holds none of the figure; draw the loop around a limb",
                    );
                }
                true if is_new && held.area() > 0.9 * body.solid.area() => {
                    return refuse(
                        "cut",
                        i,
                        "holds all of the figure; draw the loop around one limb",
                    );
                }
                true if is_new || !is_replaced => given.cuts.push((ring.clone(), held)),
                _ => {}
            }
        }
        let (near, page) =
            (body.solid.grown(ON_THE_FIGURE), Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64));
        for (i, GivenLimb { role, joints }) in
            self.marks.limbs.iter().chain(&self.earlier.limbs).enumerate()
        {
            let (places, is_new) = (in_pixels(joints), i < self.marks.limbs.len());
            let fault = if !places.iter().all(|&p| page.contains(p) && near.holds(p)) {
                "has a joint far from the figure; draw it on the figure, or give places in user units"
            } else if places.windows(2).any(|pair| pair[0].distance(pair[1]) < 1.0) {
                "has two joints on one spot; leave one of them out"
            } else {
                let limb = measured(body, *role, &places, &given.cuts);
                let new = &given.limbs[..self.marks.limbs.len().min(i)];
                if is_new || !new.iter().any(|other| other.is_same_as(&limb)) {
                    given.limbs.push(limb);
                }
                continue;
            };
            if is_new {
                return refuse("limb", i, fault);
            }
        }
        Ok(given)
    }
}

/// The limb that a loop holds, which hangs from its end nearer to the chest.
pub fn within_a_loop(body: &Body, held: &Mask, found: &Found) -> Option<Chain> {
    let own = Mask::from_iter(held.parts().into_iter().next()?);
    let ridges = Ridges::new(&own, Ridges::new(&own, own.pixels().next()?).farthest());
    let mut trace = ridges.trace(ridges.farthest());
    let head = found.limbs.iter().find(|limb| limb.role == Role::Head && !found.is_level);
    let chest =
        head.map_or(found.core.center, |head| head.root().center.midpoint(found.core.center));
    if trace.tip().distance(chest) < trace.root().center.distance(chest) {
        trace = trace.reversed();
    }
    let (trace, bounds) = (trace.trimmed(), body.solid.bounds());
    let role = match (trace.tip().y > bounds.y1 - LOW * bounds.height(), found.is_level) {
        (true, _) => Role::Leg,
        (false, false) => Role::Arm,
        (false, true) => Role::Wing,
    };
    Some(Chain { role, joints: trace.joints(role) })
}
