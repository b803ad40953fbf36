//! Which objects a pose moves rigidly, and which of those can simply be given a transform.

use std::collections::{HashMap, HashSet};

use kurbo::{Affine, BezPath, ParamCurve, PathEl};
use rayon::prelude::*;

use super::curves::{self, FIT};
use super::field::{FARTHEST, Field};
use crate::geometry::best_fit::{self, Match};
use crate::geometry::least_by;
use crate::svg::path_data;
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
#[derive(Debug)]
pub struct Survey {
    pub(super) node: usize,
    /// Points on it and their images, in the unit frame.
    matches: Vec<Match>,
    /// The rigid motion that they follow, if they do, in root units.
    motion: Option<Affine>,
    pub(super) children: Vec<Survey>,
}

/// Points along a path in the unit frame, and along the lines that close it, with their images.
pub(super) fn matches(field: &Field, path: &BezPath) -> Vec<Match> {
    let closed = |subpath: &[PathEl]| {
        kurbo::segments(subpath.iter().copied().chain([PathEl::ClosePath])).collect::<Vec<_>>()
    };
    let segments = path_data::subpaths(path).flat_map(closed);
    let points =
        segments.flat_map(|segment| curves::test_parameters(segment).map(move |t| segment.eval(t)));
    points.filter(|p| p.to_vec2().hypot() < FARTHEST).map(|p| (p, field.at(p).0, 1.0)).collect()
}

impl Survey {
    /// Surveys the displayed ones of `elements`.
    pub fn of(
        scene: &Scene,
        field: &Field,
        elements: &[usize],
        cancel: &Cancel,
    ) -> Result<Vec<Self>> {
        scene
            .roots(elements)
            .into_iter()
            .map(|root| Self::new(scene, field, root, cancel))
            .collect()
    }

    pub(super) fn new(scene: &Scene, field: &Field, index: usize, cancel: &Cancel) -> Result<Self> {
        cancel.check()?;
        let (node, to_unit) = (&scene.nodes[index], field.frame.unit_from_user());
        let mut survey =
            Self { node: index, matches: Vec::new(), motion: None, children: Vec::new() };
        if let Kind::Path(shape) = &node.kind {
            survey.matches = matches(field, &(to_unit * node.ctm * &shape.outline.path));
            // An unpainted frame or guide is carried along, and not worth new nodes.
            if shape.fill.or(shape.stroke).is_none() && node.children.is_empty() {
                let motion = best_fit::motion(survey.matches.iter().copied());
                survey.matches.iter_mut().for_each(|m| m.1 = motion * m.0);
            }
        } else {
            let children = node.children.par_iter().map(|&c| Self::new(scene, field, c, cancel));
            survey.children = children.collect::<Result<_>>()?;
            if survey.children.iter().any(|child| child.motion.is_none()) {
                return Ok(survey);
            }
            survey.matches = survey.children.iter().flat_map(Self::summary).collect();
        }
        let follows = |motion: Affine, slack: f64| {
            survey.matches.iter().all(|m| (motion * m.0).distance(m.1) < slack)
        };
        if follows(Affine::IDENTITY, STILL) {
            survey.motion = Some(Affine::IDENTITY);
        } else {
            let motion = best_fit::motion(survey.matches.iter().copied());
            survey.motion = follows(motion, RIGID).then(|| to_unit.inverse() * motion * to_unit);
        }
        Ok(survey)
    }

    /// Its extreme points, and a few others.
    fn summary(&self) -> Vec<Match> {
        let sides: [fn(&Match) -> f64; 4] = [|m| m.0.x, |m| -m.0.x, |m| m.0.y, |m| -m.0.y];
        let extremes = sides.map(|side| least_by(self.matches.iter().copied(), side));
        let others = self.matches.iter().step_by(1 + self.matches.len() / SUMMARY).copied();
        extremes.into_iter().flatten().chain(others).collect()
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
        let node = &self.scene.nodes[survey.node];
        let effect = match self.treatment(survey) {
            Treatment::Stay => return,
            Treatment::Move { motion, offset: Affine::IDENTITY } => Effect::Moved(motion),
            Treatment::Move { .. } | Treatment::Open => Effect::Altered,
        };
        effects.insert(node.element, effect);
        for above in self.scene.ancestors(survey.node) {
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
        let node = &self.scene.nodes[survey.node];
        let Some(in_root) = survey.motion else { return Treatment::Open };
        let motion = node.outer.inverse() * in_root * node.outer;
        if self.is_entangled(survey.node) {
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
