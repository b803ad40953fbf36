//! The bent variants of a motif. Each turns the bones of its skeleton graph, and keeps
//! their lengths. The warp then gives the artwork that shape.

use fastrand::Rng;
use kurbo::{Affine, Circle, Point, Vec2};

use crate::geometry::{best_fit, least_by, polyline};
use crate::sampling::{self, Options};
use crate::{Cancel, Region, Result};

/// The joints of a skeleton. With fewer, a curve shows its corners.
const JOINTS: usize = 9;

/// The variants of each motif. With more, the search finds hardly better ones, and each costs a
/// warp.
const VARIANTS: usize = 16;

/// At full strength a slender motif curls through this angle, a little over a quarter turn.
const MOST_CURL: f64 = 1.8;

/// A fat motif curls less, or it would be hard to recognise: by this angle for each time that its
/// width goes into its height.
const CURL_PER_SLENDERNESS: f64 = 0.6;

/// At full strength each joint bends by up to this angle.
const MOST_BEND: f64 = 0.5;

/// A variant for nesting is the most compact of up to this many random ones, since limbs that are
/// drawn in leave less room unused.
const MOST_TRIES: usize = 48;

/// The directions in which the width of a variant is measured.
const WIDTHS: usize = 12;

/// One bent variant.
pub struct BentVariant {
    /// Where the joints are, in user units.
    pub joints: Vec<Point>,
    /// The angle through which the upright axis turns over one size.
    pub curl: f64,
}

/// The joints of a motif at rest, in user units, and its variants.
pub struct BentVariants {
    pub at_rest: Vec<Point>,
    pub variants: Vec<BentVariant>,
}

/// The skeleton graph of a motif, with each of its parts rooted near the middle.
struct BoneTree {
    joints: Vec<Circle>,
    /// From the middle outwards: the inner and the outer joint of each bone.
    bones: Vec<(usize, usize)>,
    middle: Point,
    size: f64,
}

impl BoneTree {
    fn new(shape: &Region, cancel: &Cancel) -> Result<Self> {
        let found = sampling::sample(shape, &Options::cover_of(JOINTS), cancel)?;
        let (middle, size) = (shape.frame.centre, shape.frame.size);
        let thickness = |pin: Point| shape.clearance(shape.frame.to_unit(pin)) * size;
        let joints: Vec<_> =
            found.pins.iter().map(|&pin| Circle::new(pin, thickness(pin))).collect();
        let (mut bones, mut is_reached) = (Vec::new(), vec![false; joints.len()]);
        // Each separate part hangs from its own joint nearest to the middle.
        while let Some(root) = least_by((0..joints.len()).filter(|&i| !is_reached[i]), |&i| {
            joints[i].center.distance_squared(middle)
        }) {
            is_reached[root] = true;
            let both_ways = || found.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
            while let Some((inner, outer)) =
                both_ways().find(|&(a, b)| is_reached[a] && !is_reached[b])
            {
                is_reached[outer] = true;
                bones.push((inner, outer));
            }
        }
        Ok(Self { joints, bones, middle, size })
    }

    /// The joints when the whole is curled, and each bone is bent from the one before it.
    fn bent(&self, curl: f64, mut bend: impl FnMut() -> f64) -> BentVariant {
        let at_rest = || self.joints.iter().map(|joint| joint.center);
        let (mut joints, mut bent) = (Vec::from_iter(at_rest()), vec![0.0; self.joints.len()]);
        for &(inner, outer) in &self.bones {
            let (from, to) = (self.joints[inner].center, self.joints[outer].center);
            bent[outer] = bent[inner] + bend();
            let height = (self.middle.y - from.midpoint(to).y) / self.size;
            let (sine, cosine) = libm::sincos(bent[outer] + curl * height);
            joints[outer] = joints[inner]
                + best_fit::apply(best_fit::turning(Vec2::new(cosine, sine)), to - from);
        }
        // The variant as a whole lies as the motif does, so that a copy's angle keeps its meaning.
        let back: Affine =
            best_fit::motion(joints.iter().zip(at_rest()).map(|(&now, rest)| (now, rest, 1.0)));
        BentVariant { joints: joints.into_iter().map(|p| back * p).collect(), curl }
    }

    /// The mean width of a variant over all directions, but for a factor.
    fn mean_width(&self, variant: &BentVariant) -> f64 {
        let extent = |i: usize| {
            let (sine, cosine) = libm::sincos(std::f64::consts::TAU * i as f64 / WIDTHS as f64);
            let ends = variant
                .joints
                .iter()
                .zip(&self.joints)
                .map(|(p, joint)| p.x * cosine + p.y * sine + joint.radius);
            ends.fold(f64::NEG_INFINITY, f64::max)
        };
        (0..WIDTHS).map(extent).sum()
    }
}

/// The variants of a motif that may bend with a `strength` up to 1. If it `follows` a curved field,
/// they are even steps of curl. Otherwise they are varied, for nesting.
pub fn bent_variants(
    shape: &Region,
    strength: f64,
    follows: bool,
    seed: u64,
    cancel: &Cancel,
) -> Result<BentVariants> {
    let tree = BoneTree::new(shape, cancel)?;
    let bounds = polyline::bounds(shape.rings.concat()).unwrap_or_default();
    let most_curl =
        strength * MOST_CURL.min(CURL_PER_SLENDERNESS * bounds.height() / bounds.width());
    let mut random = Rng::with_seed(seed);
    let mut variant = |i: usize| {
        if follows {
            // The motif at rest is the step in the middle.
            let steps = (i / 2 + 1) as f64 / (VARIANTS / 2) as f64;
            return Some(
                tree.bent(if i.is_multiple_of(2) { steps } else { -steps } * most_curl, || 0.0),
            );
        }
        let mut within = |most: f64| most * (2.0 * random.f64() - 1.0);
        let tries = (0..1 + MOST_TRIES * i / VARIANTS)
            .map(|_| tree.bent(within(most_curl / 2.0), || within(strength * MOST_BEND)));
        least_by(tries, |variant| tree.mean_width(variant))
    };
    let variants = (0..VARIANTS).filter_map(&mut variant).collect();
    Ok(BentVariants { at_rest: tree.joints.iter().map(|joint| joint.center).collect(), variants })
}
