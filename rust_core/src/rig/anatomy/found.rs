//! What the searches for the limbs of upright and of level figures have in common.

use kurbo::{Circle, Point};

use super::body::Body;
use super::face::Spot;
use super::physique::Chain;
use super::strands::{self, Link, Strand};
use super::trace::Trace;
use crate::geometry::least_by;
use crate::rig::limbs::Role;

/// A strand is a protrusion's if it holds this share of the outer half, and has this share of the
/// length and this share of the radius. An outline has less of that.
const IS_THE_SAME: (f64, f64, f64) = (0.6, 0.8, 0.4);

/// Its tip must also be within this many radii of the protrusion's, which may be another finger.
const SAME_TIP: f64 = 4.0;

/// What a search starts from.
pub struct Clues<'a> {
    pub body: &'a Body<'a>,
    pub spots: &'a [Spot],
    pub links: &'a [Link],

    /// Whether limbs are also sought among the patches, and not in the silhouette alone.
    pub looks_inside: bool,
}

impl Clues<'_> {
    /// See [`strands::all`].
    pub fn strands(&self, taken: &[usize], anchor: impl Fn(Point) -> Point + Sync) -> Vec<Strand> {
        strands::all(self.body, if self.looks_inside { self.links } else { &[] }, taken, anchor)
    }
}

pub struct Found {
    pub limbs: Vec<Chain>,
    /// Whether the trunk lies level, as that of a horse or a hen does.
    pub is_level: bool,
    /// Whether the limbs are enough to call the figure a creature.
    pub is_creature: bool,
    /// The largest disc in the trunk.
    pub core: Circle,
}

/// The limbs that have been found so far, and their patches.
#[derive(Default)]
pub struct Limbs {
    pub chains: Vec<Chain>,
    pub used: Vec<usize>,
}

impl Limbs {
    pub fn add(&mut self, role: Role, trace: &Trace, strand: Option<&Strand>) {
        self.chains.push(Chain { role, joints: trace.joints(role) });
        self.used.extend(strand.iter().flat_map(|strand| &strand.patches));
    }

    pub fn count(&self, role: Role) -> usize {
        self.chains.iter().filter(|limb| limb.role == role).count()
    }

    /// The longest of the free `strands` that a protrusion is the end of.
    pub fn strand_of<'a>(
        &self,
        protrusion: &Trace,
        strands: impl Iterator<Item = &'a Strand>,
    ) -> Option<&'a Strand> {
        let (outer, radius) =
            (&protrusion.0[..protrusion.0.len().div_ceil(2)], protrusion.radius(0.1, 0.6));
        let is_the_same = |strand: &&Strand| {
            let held = outer.iter().filter(|disc| strand.mask.holds(disc.center)).count();
            held as f64 > IS_THE_SAME.0 * outer.len() as f64
                && strand.trace.length() > IS_THE_SAME.1 * protrusion.length()
                && strand.trace.radius(0.0, 0.5) > IS_THE_SAME.2 * radius
                && strand.trace.tip().distance(protrusion.tip()) < SAME_TIP * radius
                && !strand.has_any_of(&self.used)
        };
        least_by(strands.filter(is_the_same), |strand| -strand.trace.length())
    }
}
