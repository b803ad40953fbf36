//! Going through a drawing, and making the layers of its figures and of all around them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Shape};
use rayon::prelude::*;

use super::limits::{Limit, Source};
use super::looks::{Looks, masking};
use super::shapes::Drawer;
use super::take::Take;
use super::{Cut, Effect, Layer, bounds, under};
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::rig::movement::scale;
use crate::svg::scene::{Kind, Node};
use crate::warp::bound::Bound;
use crate::warp::embedding::Embedding;
use crate::warp::once::cached;
use crate::warp::{cuts, folds};

/// Neighbours share one motion if that is off by less than this share of the tolerance.
const SAME_MOTION: f64 = 0.5;

fn take_turns(a: &Layer, b: &Layer) -> bool {
    let (Layer::Group(Effect::Shown(a), _), Layer::Group(Effect::Shown(b), _)) = (a, b) else {
        return false;
    };
    a.iter().zip(b).all(|(a, b)| !(a & b))
}

/// Joins each run of layers that have the same motion or the same cut, or are shown together.
fn joined(layers: impl IntoIterator<Item = Layer>, tolerance: f64) -> Vec<Layer> {
    let is_same = |last: &Effect, next: &Effect, content: &[Layer]| match (last, next) {
        (Effect::Shown(a), Effect::Shown(b)) => a == b,
        (Effect::Cut(a), Effect::Cut(b)) => Arc::ptr_eq(a, b),
        (Effect::Motion(a), Effect::Motion(b)) => {
            let Rect { x0, y0, x1, y1 } = bounds(content).unwrap_or_default();
            let corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].map(Point::from);
            let agree = |(a, b): (&Affine, &Affine)| {
                corners.iter().all(|&p| (*a * p).distance(*b * p) < SAME_MOTION * tolerance)
            };
            a.len() == b.len() && a.iter().zip(b).all(agree)
        }
        _ => false,
    };
    let mut all: Vec<Layer> = Vec::new();
    for layer in layers {
        // What is never shown together with it is not in its way.
        let below = all.iter_mut().rfind(|below| !take_turns(below, &layer));
        match (below, layer) {
            (Some(Layer::Group(last, below)), Layer::Group(next, above))
                if is_same(last, &next, &above) =>
            {
                let seam = Vec::from_iter(below.pop().into_iter().chain(above));
                below.extend(joined(seam, tolerance));
            }
            (_, layer) => all.push(layer),
        }
    }
    all
}

/// Takes off the motions that are none. Until now they have told what is rigid.
fn settled(layers: Vec<Layer>) -> Vec<Layer> {
    let own = |layer| match layer {
        Layer::Group(Effect::Motion(motions), content) if motions == [Affine::IDENTITY] => {
            settled(content)
        }
        Layer::Group(effect, content) => vec![Layer::Group(effect, settled(content))],
        other => vec![other],
    };
    layers.into_iter().flat_map(own).collect()
}

/// What an object is in.
#[derive(Clone, Copy, Default)]
struct Within<'a> {
    /// The limits around it that have yet to be put on it.
    limits: &'a [&'a Limit<'a>],
    /// If it is in a mask, all that the masked object paints, in the unit frame.
    subject: Option<&'a Polygons>,
}

impl Drawer<'_, '_> {
    fn join(&self, layers: impl IntoIterator<Item = Layer>) -> Vec<Layer> {
        joined(layers, self.tolerance * scale(self.looks.to_film))
    }

    /// A limit as it follows the piece of its owner.
    fn bent(&self, limit: &Limit, owner: &Bound, paint: &Polygons) -> Result<Cut> {
        let content = |node: usize, subject| {
            let bound =
                owner.cuts.iter().find(|bound| bound.node == node).expect("its cuts are bound");
            self.object(bound, Within { limits: &[], subject }).map(settled)
        };
        Ok(match (limit.source, &limit.node.mask) {
            (Source::Mask(node), Some(mask)) => masking(mask, content(node, Some(paint))?),
            (Source::Clip(node) | Source::Mask(node), _) => Cut::Clip(content(node, None)?),
            (Source::Window(_), _) => {
                let shown = limit.shown(
                    &self.looks,
                    self.take.domain(owner.piece).frame,
                    self.take.cancel,
                )?;
                Cut::Clip(settled(self.area(owner.piece, &shown)))
            }
        })
    }

    /// The layers of an object of one piece, within some limits.
    fn limited(
        &self,
        bound: &Bound,
        mut layers: Vec<Layer>,
        limits: &[&Limit],
    ) -> Result<Vec<Layer>> {
        let (scene, domain, cancel) =
            (&self.looks.rest.scene, self.take.domain(bound.piece), self.take.cancel);
        for limit in if layers.is_empty() { &[] } else { limits } {
            let shown = [limit.shown(&self.looks, domain.frame, cancel)];
            let (room, hides) = cuts::shown_of(scene, (bound, domain), shown, cancel)?;
            let cut = match limit.owner.filter(|owner| owner.piece == bound.piece) {
                Some(owner) if hides || limit.shades => {
                    let bent = || {
                        self.bent(limit, owner, owner.paint(scene, domain, cancel)?).map(Arc::new)
                    };
                    Arc::clone(cached(&limit.bent, bent)?)
                }
                _ if hides => Arc::new(Cut::Clip(settled(self.area(bound.piece, &room)))),
                _ => continue,
            };
            layers = under(Effect::Cut(cut), layers);
        }
        Ok(layers)
    }

    /// A shape in a mask that lets all of its `subject` through becomes as large as the picture.
    /// Bent like the artwork, its sides would follow the nearest limb and cut into the others.
    fn widened(&self, leaf: &Bound, subject: &Polygons) -> Result<Option<Vec<Layer>>> {
        let (node, looks) = (self.looks.node(leaf.node), &self.looks);
        let (Kind::Path(path), to_unit) = (&node.kind, self.to_unit(leaf.piece) * node.ctm) else {
            return Ok(None);
        };
        if !cuts::is_frame(path, to_unit, subject)? {
            return Ok(None);
        }
        let outline =
            Embedding::new(self.take.domain(leaf.piece), folds::path_of(&subject.rings()));
        let drifts = Vec::from_iter(
            self.drifts(leaf.piece, &outline)
                .into_iter()
                .map(|own| to_unit.inverse() * own * to_unit),
        );
        let all = (looks.to_film * node.ctm).inverse() * looks.window.to_path(1.0);
        Ok(Some(looks.shape(node, path, vec![all; drifts.len()], &drifts)))
    }

    /// The markers of a path, each of which goes along with its place.
    fn markers(&self, leaf: &Bound) -> Vec<Layer> {
        let (follower, to_unit) = (self.follower(leaf.piece), self.to_unit(leaf.piece));
        let marker = |&marker: &usize| {
            let layers = self.looks.still(marker);
            let place = self.looks.to_film.inverse() * bounds(&layers).unwrap_or_default().center();
            let motions = follower
                .fields
                .iter()
                .map(|field| to_unit * field.motion_at(place) * to_unit.inverse());
            under(self.in_film(leaf.piece, &Vec::from_iter(motions)), layers)
        };
        self.looks.node(leaf.node).children.iter().flat_map(marker).collect()
    }

    /// What is in an object, before its own effects. A path's stroke is above all its fill, or
    /// below.
    fn content(&self, bound: &Bound, within: Within) -> Result<Vec<Layer>> {
        if let Some(grip) = &bound.grip {
            let fields = self.follower(bound.piece).fields;
            let motions = Vec::from_iter(fields.into_iter().map(|field| grip.motion(field)));
            let still = self.looks.own(self.looks.node(bound.node));
            return Ok(under(self.in_film(bound.piece, &motions), still));
        }
        let Kind::Path(path) = &self.looks.node(bound.node).kind else {
            let children = bound.children.par_iter().map(|child| self.object(child, within));
            return Ok(self.join(children.collect::<Result<Vec<_>>>()?.into_iter().flatten()));
        };
        if let Some(frame) =
            within.subject.map(|subject| self.widened(bound, subject)).transpose()?.flatten()
        {
            return Ok(frame);
        }
        let of_leaf = |leaf: &Bound| {
            let limited =
                |(is_line, layers)| Ok((is_line, self.limited(leaf, layers, within.limits)?));
            self.leaf(leaf)?.into_iter().map(limited).collect()
        };
        let runs: Vec<Vec<(bool, Vec<Layer>)>> =
            bound.leaves().into_par_iter().map(of_leaf).collect::<Result<_>>()?;
        let mut runs = runs.concat();
        runs.sort_by_key(|run| run.0 != path.is_stroke_below);
        Ok(self.join(runs.into_iter().flat_map(|run| run.1).chain(self.markers(bound))))
    }

    /// Some layers under the filter of their node. A path's holes are cut in what that makes of it.
    fn filtered(&self, node: &Node, layers: Vec<Layer>) -> Vec<Layer> {
        let is_cut =
            |layer: &Layer| matches!(layer, Layer::Group(Effect::Cut(_) | Effect::Shown(_), _));
        if !(matches!(node.kind, Kind::Path(_)) && layers.iter().any(is_cut)) {
            return self.looks.filtered(node, layers);
        }
        let own = |layer: Layer| match layer {
            Layer::Group(effect @ (Effect::Cut(_) | Effect::Shown(_)), inner) => {
                under(effect, self.filtered(node, inner))
            }
            other => self.looks.filtered(node, vec![other]),
        };
        layers.into_iter().flat_map(own).collect()
    }

    fn object(&self, bound: &Bound, within: Within) -> Result<Vec<Layer>> {
        let (node, looks) = (self.looks.node(bound.node), &self.looks);
        if !bound.is_one_piece {
            let own = Limit::all_of(looks, node, Some(bound));
            let limits = &Vec::from_iter(own.iter().chain(within.limits.iter().copied()))[..];
            return Ok(looks.blended(
                node,
                self.filtered(node, self.content(bound, Within { limits, ..within })?),
            ));
        }
        let layers =
            match <[Layer; 1]>::try_from(self.content(bound, Within { limits: &[], ..within })?) {
                // All of it moves as one, so its own clip and its filter can go along as they are.
                Ok([Layer::Group(motion @ Effect::Motion(_), content)])
                    if content.iter().all(Layer::is_still) =>
                {
                    under(motion, looks.finished(node, content))
                }
                other => {
                    let (own, content) = (
                        Limit::all_of(looks, node, Some(bound)),
                        other.map_or_else(|all| all, Vec::from),
                    );
                    let content = self.filtered(node, settled(content));
                    looks.blended(node, self.limited(bound, content, &Vec::from_iter(&own))?)
                }
            };
        self.limited(bound, layers, within.limits)
    }
}

/// A drawing with some of its figures in motion.
pub struct Stage<'a, 'b> {
    looks: Looks<'a>,
    drawers: Vec<Drawer<'a, 'b>>,
    /// For each node in a figure, the number of that figure and its own binding.
    bounds: HashMap<usize, (usize, &'b Bound)>,
    /// The nodes that have any of a figure in them.
    holders: HashSet<usize>,
}

impl<'a, 'b> Stage<'a, 'b> {
    pub fn new(looks: Looks<'a>, takes: &'a [Take<'b>], tolerance: f64) -> Self {
        let (mut bounds, mut holders) = (HashMap::new(), HashSet::new());
        for (figure, take) in takes.iter().enumerate() {
            let mut pending = Vec::from_iter(&take.binding.objects);
            holders.extend(pending.iter().flat_map(|top| looks.rest.scene.ancestors(top.node)));
            while let Some(bound) = pending.pop() {
                bounds.insert(bound.node, (figure, bound));
                pending.extend(bound.children.iter().filter(|child| child.shard.is_none()));
            }
        }
        let drawer = |take: &'a Take<'b>| Drawer::new(looks, take, tolerance);
        Self { looks, drawers: takes.iter().map(drawer).collect(), bounds, holders }
    }

    fn node(&self, index: usize, limits: &[&Limit]) -> Result<Vec<Layer>> {
        let (looks, node) = (&self.looks, self.looks.node(index));
        if let Some(&(figure, bound)) = self.bounds.get(&index) {
            return self.drawers[figure].object(bound, Within { limits, subject: None });
        }
        let children = |limits: &[&Limit]| {
            let all = node.children.par_iter().map(|&child| self.node(child, limits));
            Ok(self.drawers[0].join(all.collect::<Result<Vec<_>>>()?.into_iter().flatten()))
        };
        if self.holders.contains(&index) {
            // There is no telling how the shades of a mask would go on, so that stays as it is.
            let own = Limit::all_of(looks, node, None);
            let inner = Vec::from_iter(
                own.iter().filter(|limit| !limit.shades).chain(limits.iter().copied()),
            );
            let layers = looks.filtered(node, children(&inner)?);
            let shaded = own
                .iter()
                .filter(|limit| limit.shades)
                .fold(layers, |layers, limit| limit.around(layers));
            return Ok(looks.blended(node, shaded));
        }
        let original =
            looks.rest.scene.displayed[node.element].and_then(|own| self.bounds.get(&own));
        let layers = match original {
            // A clone of a figure moves as that does.
            Some(&(figure, bound)) => {
                let to_film = looks.to_film * node.outer * looks.node(bound.node).outer.inverse();
                let Drawer { take, tolerance, .. } = self.drawers[figure];
                Drawer::new(Looks { to_film, ..*looks }, take, tolerance)
                    .object(bound, Within::default())?
            }
            None => looks.finished(node, [looks.own(node), children(&[])?].concat()),
        };
        Ok(limits.iter().fold(layers, |layers, limit| limit.around(layers)))
    }

    pub fn layers(&self) -> Result<Vec<Layer>> {
        self.node(0, &[]).map(settled)
    }
}
