//! Posing a shape as several paths: one for each sheet that has some of it, and one for each layer
//! of it that something has come to cover.

use std::sync::OnceLock;

use kurbo::{Affine, Point, Rect, Shape};

use super::bender::{Bender, Embedded};
use super::bound::Bound;
use super::crossings::Hole;
use super::curves::path_data_in;
use super::domain::MARGIN;
use super::edit::{Bend, Painted, Shard};
use super::embedding::Embedding;
use super::folds;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::svg::scene::{Kind, Path, Scene};
use crate::svg::scissors;
use crate::{Cancel, Result};

/// Two sides of a cut through one mesh overlap by this much, so that no hairline shows.
const OVERLAP: f64 = 2.0 * MARGIN;

/// The rings of a clip that shows all around a hole, whose own rings have a positive area.
fn around(hole: &[Vec<Point>], shown: Rect) -> Vec<Vec<Point>> {
    let all = polyline::bounds(hole.concat()).map_or(shown, |own| own.union(shown));
    let Rect { x0, y0, x1, y1 } = all.inflate(all.size().max_side(), all.size().max_side());
    let frame = [(x0, y1), (x1, y1), (x1, y0), (x0, y0)].map(Point::from).to_vec();
    std::iter::once(frame).chain(hole.iter().cloned()).collect()
}

/// A shape that paints `paint`, in parts that are each in one of some `layers` at most, with
/// its number.
pub fn divided(
    (shape, paint): (&Path, &Polygons),
    to_unit: Affine,
    layers: &[&Polygons],
    cancel: &Cancel,
) -> Result<Vec<(Path, Option<usize>)>> {
    let mut parts = Vec::new();
    for (number, layer) in layers.iter().map(|layer| layer.grown(OVERLAP)).enumerate() {
        if paint.subtract(&layer)?.is_empty() {
            return Ok(vec![(shape.clone(), Some(number))]);
        }
        let fill = scissors::fill(shape, to_unit, |all| all.intersect(&layer))?;
        let own = [fill, scissors::stroke(shape, to_unit, &layer, true)];
        parts.extend(own.into_iter().flatten().map(|part| (part, Some(number))));
    }
    if parts.is_empty() {
        return Ok(vec![(shape.clone(), None)]);
    }
    let gone = Polygons::union(layers.iter().copied().cloned().collect(), cancel)?;
    let fill = scissors::fill(shape, to_unit, |all| all.subtract(&gone))?;
    let left = [fill, scissors::stroke(shape, to_unit, &gone, false)];
    parts.extend(left.into_iter().flatten().map(|part| (part, None)));
    Ok(parts)
}

/// The paths that show a shape, or its shard, in a pose.
pub fn of(scene: &Scene, leaf: &Bound, holes: &[Hole], bender: &Bender) -> Result<Vec<Shard>> {
    let (field, node) = (bender.field, &scene.nodes[leaf.node]);
    let (Kind::Path(whole), Some(own)) = (&node.kind, leaf.shape(scene)) else {
        unreachable!("only paths have shards")
    };
    let to_unit = field.frame().unit_from_user() * node.ctm;
    let paint = leaf.paint(scene, &field.domain, bender.cancel)?;
    let reach = polyline::bounds(field.positions.iter().copied()).unwrap_or_default();
    let mut shards = Vec::new();
    let layers = Vec::from_iter(holes.iter().map(|hole| &hole.layer));
    for (shape, hole) in divided((own, paint), to_unit, &layers, bender.cancel)? {
        let embedding = &Embedding::new(&field.domain, to_unit * &shape.outline.path);
        let (images, is_one_signed) = (&embedding.images(field)[..], &OnceLock::new());
        // A gradient is laid over the box of the whole shape.
        let bounds = whole.outline.path.bounding_box();
        let embedded =
            Embedded { shape: &shape, bounds, to_unit, embedding, images, is_one_signed };
        let mut bend = Bend { same_nodes: false, ..bender.bend(embedded, false)? };
        bend.nonzero |= whole.even_odd && !shape.even_odd;
        let crop = hole
            .map(|hole| path_data_in(to_unit, &folds::path_of(&around(&holes[hole].area, reach))));
        let painted = match leaf.shard.as_ref().and_then(|shard| shard.seam) {
            Some(seam) => Painted::Seam { colour: seam.colour, width: shape.pen.width },
            None if shape.fill.is_none() && whole.fill.is_some() => Painted::Stroke,
            None if shape.stroke.is_none() && whole.stroke.is_some() => Painted::Fill,
            None => Painted::Whole,
        };
        if let Some(data) = bend.patch.take() {
            let bend = Bend { data, nonzero: true, ..bend.clone() };
            shards.push(Shard { bend, painted: Painted::Fill, crop: crop.clone() });
        }
        shards.push(Shard { bend, painted, crop });
    }
    Ok(shards)
}
