//! The holes by which a limb covers another in a film.
//!
//! In a single pose a hole is a polygon, with other corners each time. Here it is the outline of
//! the limb in front, which follows that limb like any path. An object that needs a hole in any
//! frame has it in all, so nothing flickers as two limbs meet.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use kurbo::{Affine, Cap, Circle, Join, Shape};

use super::shapes::Drawer;
use super::{Cut, Effect, Layer, shown_in, under};
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::svg::ink::Ink;
use crate::svg::paint;
use crate::svg::scene::Path;
use crate::warp::bound::Bound;
use crate::warp::crossings::{Cover, Crossing, INSET};
use crate::warp::domain::MARGIN;
use crate::warp::embedding::Embedding;
use crate::warp::once::cached;
use crate::warp::shards;

/// A hole and the limb that hides its edge are fitted and keyed apart. So it is inset by this many
/// tolerances more than in a single pose, or a hairline would show between them.
const STRAYING: f64 = 1.5;

impl Drawer<'_, '_> {
    /// What a layer has of some pieces at rest, in the unit frame of `piece`.
    fn layer_at_rest(
        &self,
        layer: usize,
        of: impl Fn(usize) -> bool,
        piece: usize,
    ) -> Result<Polygons> {
        let mut rings = Vec::new();
        for (own, loops) in self.take.binding.layers[layer].outlines.iter().filter(|one| of(one.0))
        {
            let map = if *own == piece {
                Affine::IDENTITY
            } else {
                self.to_unit(piece) * self.to_unit(*own).inverse()
            };
            let points = &self.take.domain(*own).mesh.points;
            rings.extend(
                loops.iter().map(|ring| Vec::from_iter(ring.iter().map(|&v| map * points[v]))),
            );
        }
        Polygons::fill(&rings, false)
    }

    /// What the first of two layers has of a piece, less an `inset`. It goes on a little into any
    /// third layer beside it, so that no crack is left between the holes of the two.
    fn within_the_paint(&self, layers: [usize; 2], piece: usize, inset: f64) -> Result<Polygons> {
        let [front, back] =
            layers.map(|layer| self.layer_at_rest(layer, |own| own == piece, piece));
        let whole = self.take.domain(piece).area()?;
        whole.subtract(&back?)?.grown(-inset).intersect(&front?.grown(inset))
    }

    /// It leaves alone what `Crossings::spared` does.
    fn hole(&self, Crossing { front, back, cover }: Crossing) -> Result<Cut> {
        let binding = self.take.binding;
        let (mut covers, mut spared) = (Vec::new(), Vec::new());
        for &(piece, _) in &binding.layers[front].outlines {
            let unit = binding.size() / self.take.domain(piece).frame.size;
            let inset = INSET * unit + STRAYING * self.follower(piece).tolerance;
            let mut own = self.within_the_paint([front, back], piece, inset)?;
            let behind = || self.layer_at_rest(back, |_| true, piece);
            match cover {
                Cover::Wholly => {}
                Cover::AsACutLimb => {
                    own =
                        own.subtract(&binding.layers[front].tucked_in(self.take.domain(piece))?)?
                }
                Cover::AsAChin => own = own.subtract(&behind()?.grown(2.0 * MARGIN * unit))?,
                Cover::IfInterleaved => {
                    own = own.subtract(&behind()?)?;
                    if let Some(limb) = binding.layers[front].limb.xor(binding.layers[back].limb) {
                        let root = &binding.rig.joints[binding.rig.numbered_limbs()[limb][0]];
                        let socket =
                            Circle::new(root.rest, root.radius).to_path(root.radius / 100.0);
                        let socket = self.to_unit(piece) * binding.rig.frame * socket;
                        own = own.subtract(&Polygons::fill(&paint::rings_of(&socket)?, false)?)?;
                    }
                }
            }
            covers.extend(self.area(piece, &own));
        }
        for &(piece, _) in
            binding.layers[back].outlines.iter().filter(|_| cover == Cover::IfInterleaved)
        {
            let own = self.layer_at_rest(back, |own| own == piece, piece)?;
            spared.extend(
                self.area(piece, &own.intersect(&self.layer_at_rest(front, |_| true, piece)?)?),
            );
        }
        Ok(Cut::Hole { covers, spared })
    }

    /// Some layers with the holes of some crossings. Where the order of the limbs changes within
    /// the film, they are there once for each set of holes.
    fn holed(&self, layers: Vec<Layer>, crossings: &[Crossing]) -> Result<Vec<Layer>> {
        let in_force = |order: &Vec<Crossing>| {
            Vec::from_iter(crossings.iter().copied().filter(|one| order.contains(one)))
        };
        let (sets, mut all) = (Vec::from_iter(self.take.orders.iter().map(in_force)), Vec::new());
        for set in BTreeSet::from_iter(&sets) {
            let mut own = layers.clone();
            for crossing in set {
                let hole = cached(&self.holes[crossing], || self.hole(*crossing).map(Arc::new))?;
                own = under(Effect::Cut(Arc::clone(hole)), own);
            }
            all.extend(shown_in(sets.iter().map(|other| other == set).collect(), own));
        }
        Ok(all)
    }

    /// The layers of a path or a shard, each run with whether it is only a line.
    pub fn leaf(&self, leaf: &Bound) -> Result<Vec<(bool, Vec<Layer>)>> {
        let (scene, node, piece) = (&self.looks.rest.scene, self.looks.node(leaf.node), leaf.piece);
        let (Some(mut path), Some(embedding)) = (leaf.shape(scene), &leaf.embedding) else {
            return Ok(Vec::new());
        };
        let seam = leaf.shard.as_ref().and_then(|shard| shard.seam);
        let as_seam = seam.map(|seam| Path {
            fill: None,
            stroke: Some(Ink { colour: seam.colour, ..Ink::default() }),
            pen: path.pen.clone().with_caps(Cap::Round).with_join(Join::Round),
            ..path.clone()
        });
        path = as_seam.as_ref().unwrap_or(path);
        let shown = |own: &Path, layers: Vec<Layer>| {
            let away = seam
                .map(|seam| self.take.solutions.iter().map(|own| own.is_away[seam.limb]).collect());
            (own.fill.is_none(), shown_in(away.unwrap_or(vec![true]), layers))
        };

        let mut by_layer = BTreeMap::<usize, Vec<Crossing>>::new();
        for (crossing, _) in
            self.take.crossed.iter().filter(|one| one.1.contains(&(leaf.node, piece)))
        {
            by_layer.entry(crossing.back).or_default().push(*crossing);
        }
        if by_layer.is_empty() {
            return Ok(vec![shown(path, self.path(node, piece, path, embedding)?)]);
        }
        let areas =
            by_layer.keys().map(|&layer| self.layer_at_rest(layer, |own| own == piece, piece));
        let areas: Vec<Polygons> = areas.collect::<Result<_>>()?;
        let (domain, cancel, to_unit) =
            (self.take.domain(piece), self.take.cancel, self.to_unit(piece) * node.ctm);
        let parts = shards::divided(
            (path, leaf.paint(scene, domain, cancel)?),
            to_unit,
            &Vec::from_iter(&areas),
            cancel,
        )?;
        let part = |(own, layer): (Path, Option<usize>)| {
            let layers =
                self.path(node, piece, &own, &Embedding::new(domain, to_unit * &own.outline.path))?;
            let crossings =
                layer.and_then(|layer| by_layer.values().nth(layer)).map_or(&[][..], Vec::as_slice);
            Ok(shown(&own, self.holed(layers, crossings)?))
        };
        parts.into_iter().map(part).collect()
    }
}
