//! Which paint of a figure at rest moves with what, for an editor to tint.

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::bound::Bound;
use super::domain::Domain;
use super::layers::Layer;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::svg::Scene;
use crate::{Cancel, Result};

/// A tint follows its paint to this share of the size of its piece.
const TOLERANCE: f64 = 5e-4;

/// Some paint that moves as one.
pub struct Swatch {
    /// The place of its piece among those of the binding.
    pub piece: usize,
    /// Its layer, unless it is scenery or the figure is no creature.
    pub layer: Option<usize>,
    /// In root units, to be filled even-odd.
    pub rings: Vec<Vec<Point>>,
}

/// The swatches of some `objects`, from the bottom up. `domains` are those of the pieces.
pub fn swatches(
    scene: &Scene,
    objects: &[Bound],
    (domains, layers): (&[&Domain], &[Layer]),
    cancel: &Cancel,
) -> Result<Vec<Swatch>> {
    let mut areas = vec![Vec::new(); domains.len()];
    for (i, layer) in layers.iter().enumerate() {
        for (piece, loops) in &layer.outlines {
            let points = &domains[*piece].mesh.points;
            let rings = loops.iter().map(|ring| ring.iter().map(|&v| points[v]).collect());
            areas[*piece].push((i, Polygons::fill(&Vec::from_iter(rings), false)?));
        }
    }
    let of_leaf = |leaf: &&Bound| {
        let (piece, domain) = (leaf.piece, domains[leaf.piece]);
        let to_root: Affine = domain.frame.unit_from_user().inverse();
        let swatch = |layer: Option<usize>, paint: &Polygons| {
            let ring = |ring: &Vec<Point>| {
                polyline::simplify_ring(ring, TOLERANCE).into_iter().map(|p| to_root * p).collect()
            };
            Swatch { piece, layer, rings: paint.rings().iter().map(ring).collect() }
        };
        let paint = leaf.paint(scene, domain, cancel)?;
        match &areas[piece][..] {
            [] => Ok(vec![swatch(None, paint)]),
            [(layer, _)] => Ok(vec![swatch(Some(*layer), paint)]),
            all => {
                all.iter().map(|(i, area)| Ok(swatch(Some(*i), &paint.intersect(area)?))).collect()
            }
        }
    };
    let mut leaves = Vec::from_iter(objects.iter().flat_map(Bound::leaves));
    leaves.retain(|leaf| leaf.shard.as_ref().is_none_or(|shard| shard.seam.is_none()));
    leaves.sort_by_key(|leaf| leaf.node);
    let all: Vec<Vec<Swatch>> = leaves.par_iter().map(of_leaf).collect::<Result<_>>()?;
    Ok(all.into_iter().flatten().filter(|swatch| !swatch.rings.is_empty()).collect())
}
