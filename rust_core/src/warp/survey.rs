//! Which objects a pose moves rigidly, and which of those can simply be given a transform.

use std::collections::{HashMap, HashSet};

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::bound::Bound;
use super::curves::FIT;
use super::solution::Solution;
use crate::geometry::best_fit::{self, Match};
use crate::geometry::least_by;
use crate::svg::scene::{Kind, Node, Scene};
use crate::{Cancel, Result};

/// A motion smaller than this share of the size is none.
const STILL: f64 = 1e-6;

/// An object that is this close to a rigid motion follows it. That leaves half the tolerance for
/// the object next to it.
const RIGID: f64 = FIT / 2.0;

/// A rigid object is summed up for its group by about this many points, so deep trees stay cheap.
const SUMMARY: usize = 64;

/// How a pose treats a node of the scene and all that is in it.
pub struct Survey<'a> {
    pub(super) bound: &'a Bound,
    /// For a path, where its test points go.
    pub(super) images: Vec<Point>,
    /// If it is rigid, a few points on it and their images, in the unit frame of its piece.
    summary: Vec<Match>,
    /// The rigid motion that it follows, if it does, in root units.
    motion: Option<Affine>,
    pub(super) children: Vec<Self>,
}

/// The rigid motion that some points follow, if they do.
fn rigid_motion(matches: impl Iterator<Item = Match> + Clone) -> Option<Affine> {
    let follows = |motion: Affine, slack: f64| {
        matches.clone().all(|m| (motion * m.0).distance_squared(m.1) < slack * slack)
    };
    if follows(Affine::IDENTITY, STILL) {
        return Some(Affine::IDENTITY);
    }
    Some(best_fit::motion(matches.clone())).filter(|&motion| follows(motion, RIGID))
}

/// The extreme ones of some points, and a few others.
fn summary(matches: impl Iterator<Item = Match> + Clone) -> Vec<Match> {
    let sides: [fn(&Match) -> f64; 4] = [|m| m.0.x, |m| -m.0.x, |m| m.0.y, |m| -m.0.y];
    let extremes = sides.map(|side| least_by(matches.clone(), side));
    let others = matches.clone().step_by(1 + matches.count() / SUMMARY);
    extremes.into_iter().flatten().chain(others).collect()
}

impl<'a> Survey<'a> {
    /// Surveys a node in a pose.
    pub fn new(scene: &Scene, pose: &Solution, bound: &'a Bound, cancel: &Cancel) -> Result<Self> {
        cancel.check()?;
        let fields = &pose.fields;
        let (node, field) = (&scene.nodes[bound.node], &fields[bound.piece]);
        let children = bound.children.par_iter().map(|child| Self::new(scene, pose, child, cancel));
        let children: Vec<Self> = children.collect::<Result<_>>()?;
        let images = bound.embedding.as_ref().map_or(Vec::new(), |path| path.images(field));
        let to_unit = field.frame().unit_from_user();

        let rigid = if pose.holes.contains_key(&(bound.node, bound.piece)) {
            None
        } else if let (Some(shape), Some(path)) = (bound.shape(scene), &bound.embedding) {
            let matches = path.matches(&images);
            // An unpainted frame or guide is carried along, and not worth new nodes.
            let is_unpainted = shape.fill.or(shape.stroke).is_none() && node.children.is_empty();
            let gripped = bound.grip.as_ref().map(|grip| grip.motion(field));
            if let Some(motion) =
                gripped.or_else(|| is_unpainted.then(|| best_fit::motion(matches.clone())))
            {
                let carried = matches.map(move |m| (m.0, motion * m.0, m.2));
                rigid_motion(carried.clone()).map(|motion| (motion, summary(carried)))
            } else {
                rigid_motion(matches.clone()).map(|motion| (motion, summary(matches)))
            }
        } else if children.iter().all(|child| child.motion.is_some()) {
            let in_own_frame = |child: &Self| {
                let map = to_unit * fields[child.bound.piece].frame().unit_from_user().inverse();
                let map = if child.bound.piece == bound.piece { Affine::IDENTITY } else { map };
                Vec::from_iter(child.summary.iter().map(|m| (map * m.0, map * m.1, m.2)))
            };
            let matches: Vec<Match> = children.iter().flat_map(in_own_frame).collect();
            rigid_motion(matches.iter().copied())
                .map(|motion| (motion, summary(matches.iter().copied())))
        } else {
            None
        };
        let in_root = |motion: Affine| match motion {
            Affine::IDENTITY => motion,
            _ => to_unit.inverse() * motion * to_unit,
        };
        let (motion, summary) = rigid.map(|(motion, summary)| (in_root(motion), summary)).unzip();
        Ok(Self { bound, images, summary: summary.unwrap_or_default(), motion, children })
    }
}

/// What a pose does to an element where it stands, as its clones see it.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Effect {
    /// Its transform is multiplied from the left by this, and nothing else changes.
    Moved(Affine),
    Altered,
}

/// What to do with a node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Treatment {
    Stay,
    /// See [`Move`](super::edit::Move).
    Move {
        motion: Affine,
        offset: Affine,
    },
    /// Bend it, or take it apart and look at the parts.
    Open,
}

/// The treatment of every node, for all the rigs that are posed together.
///
/// A clone shows its original as that is posed. So a rigid object that holds a clone of something
/// which changes must be opened after all, and that changes more, until nothing new does.
pub struct Decisions<'a> {
    scene: &'a Scene,
    /// Elements that are never given a transform, such as layers.
    unmovable: &'a HashSet<usize>,
    /// Text that flows along or within another object, and would be moved by that as well.
    flowing: &'a HashSet<usize>,
    effects: HashMap<usize, Effect>,
}

impl<'a> Decisions<'a> {
    /// Decides for the artwork that `surveys` describe.
    pub fn new(
        scene: &'a Scene,
        surveys: &[&Survey],
        unmovable: &'a HashSet<usize>,
        flowing: &'a HashSet<usize>,
    ) -> Self {
        let mut decisions = Self { scene, unmovable, flowing, effects: HashMap::new() };
        loop {
            let mut effects = HashMap::new();
            surveys.iter().for_each(|survey| decisions.collect_effects(survey, &mut effects));
            // An effect only ever grows, from none over moved to altered, so this ends.
            if effects == decisions.effects {
                return decisions;
            }
            decisions.effects = effects;
        }
    }

    fn collect_effects(&self, survey: &Survey, effects: &mut HashMap<usize, Effect>) {
        let node = &self.scene.nodes[survey.bound.node];
        let effect = match self.treatment(survey) {
            Treatment::Stay => return,
            Treatment::Move { motion, offset: Affine::IDENTITY } => Effect::Moved(motion),
            Treatment::Move { .. } | Treatment::Open => Effect::Altered,
        };
        effects.insert(node.element, effect);
        for above in self.scene.ancestors(survey.bound.node) {
            if effects.insert(self.scene.nodes[above].element, Effect::Altered).is_some() {
                break;
            }
        }
        if effect == Effect::Altered && matches!(node.kind, Kind::Group | Kind::Viewport(_)) {
            survey.children.iter().for_each(|child| self.collect_effects(child, effects));
        }
    }

    fn effect_on_original(&self, node: &Node) -> Option<Effect> {
        let original = node.children.first().filter(|_| matches!(node.kind, Kind::Clone))?;
        self.effects.get(&self.scene.nodes[*original].element).copied()
    }

    /// Whether anything in a node, or in its clip or mask, would change without being edited.
    fn is_entangled(&self, index: usize) -> bool {
        let node = &self.scene.nodes[index];
        self.effect_on_original(node).is_some()
            || self.flowing.contains(&node.element)
            || node.children.iter().copied().chain(node.cuts()).any(|part| self.is_entangled(part))
    }

    /// The offset that keeps a clone as it is although its original moves, if one does.
    fn compensation(&self, node: &Node) -> Option<Affine> {
        let Effect::Moved(motion) = self.effect_on_original(node)? else { return None };
        // A clip, a mask or a filter is in the clone's own space, which the offset would shift.
        let is_plain = node.cuts().next().is_none() && node.filter.is_none();
        let shift =
            (node.outer * node.transform).inverse() * self.scene.nodes[node.children[0]].outer;
        (is_plain && !self.is_entangled(node.children[0]))
            .then(|| shift * motion.inverse() * shift.inverse())
    }

    pub(super) fn treatment(&self, survey: &Survey) -> Treatment {
        let node = &self.scene.nodes[survey.bound.node];
        let Some(in_root) = survey.motion else { return Treatment::Open };
        let motion = node.outer.inverse() * in_root * node.outer;
        if self.is_entangled(survey.bound.node) {
            let offset = self.compensation(node);
            return offset.map_or(Treatment::Open, |offset| Treatment::Move { motion, offset });
        }
        // Inkscape ignores a transform on a nested `<svg>`.
        let is_movable = node.parent.is_some()
            && !self.unmovable.contains(&node.element)
            && !matches!(node.kind, Kind::Viewport(_));
        match (in_root == Affine::IDENTITY, is_movable) {
            (true, _) => Treatment::Stay,
            (false, true) => Treatment::Move { motion, offset: Affine::IDENTITY },
            (false, false) => Treatment::Open,
        }
    }
}
