//! Sorting the shapes of a creature into sheets, and splitting those that are in several.

use std::collections::HashMap;
use std::ops::Range;

use kurbo::{Affine, BezPath, Stroke};

use super::body::Body;
use super::cutting::Cut;
use super::physique::Owner;
use crate::geometry::Region;
use crate::geometry::grid::Polygons;
use crate::rig::movement::scale;
use crate::svg::colour::Rgba;
use crate::svg::scene::{Kind, Path, Scene};
use crate::svg::{scissors, subpaths};
use crate::{Cancel, Result};

/// A limb that is cut free takes a copy of any stroke whose middle is within this share of its
/// width from the cut. So a line that the cut runs along outlines both sides.
const ALONG_THE_CUT: f64 = 0.45;

/// Paint that has one mesh.
pub struct Sheet {
    pub owner: Owner,
    pub region: Region,
}

/// What one sheet has of a shape that is in several.
#[derive(Clone)]
pub struct Shard {
    pub sheet: usize,
    pub shape: Path,
    pub seam: Option<Seam>,
}

/// An outline that the drawing lacks where a limb was cut free.
#[derive(Debug, Clone, Copy)]
pub struct Seam {
    pub colour: Rgba,
    /// It shows only while this limb is away from its place.
    pub limb: usize,
}

pub struct Sheets {
    /// The trunk's comes first.
    pub all: Vec<Sheet>,
    /// The sheet of each outermost node that is wholly in one.
    pub tops: HashMap<usize, usize>,
    /// For each node that is in several.
    pub shards: HashMap<usize, Vec<Shard>>,
}

/// The sheet of each outermost node among `roots` whose shapes are all in one.
fn tops(
    scene: &Scene,
    roots: &[usize],
    shapes: &[(usize, Option<usize>)],
) -> HashMap<usize, usize> {
    let mut agreed = HashMap::<usize, Option<usize>>::new();
    for &(shape, sheet) in shapes {
        for node in std::iter::once(shape).chain(scene.ancestors(shape)) {
            agreed
                .entry(node)
                .and_modify(|own| *own = own.filter(|_| *own == sheet))
                .or_insert(sheet);
        }
    }
    let (mut pending, mut tops) = (roots.to_vec(), HashMap::new());
    while let Some(node) = pending.pop() {
        match agreed.get(&node) {
            Some(&Some(sheet)) => drop(tops.insert(node, sheet)),
            _ => pending.extend(&scene.nodes[node].children),
        }
    }
    tops
}

/// What is known of whose paint is whose. Limbs are numbered as in the rig.
pub struct Sorter<'a> {
    pub scene: &'a Scene,
    pub body: &'a Body<'a>,
    pub owners: &'a [Owner],
    pub cuts: &'a [Cut],
    pub cancel: &'a Cancel,
}

/// What each owner paints. The place of an owner in it stands for its sheet until all is sorted.
struct Paints(Vec<(Owner, Vec<Polygons>)>);

impl Paints {
    fn sheet_of(&mut self, owner: Owner) -> usize {
        self.0.iter().position(|one| one.0 == owner).unwrap_or_else(|| {
            self.0.push((owner, Vec::new()));
            self.0.len() - 1
        })
    }

    fn add(&mut self, owner: Owner, paint: Polygons) -> usize {
        let sheet = self.sheet_of(owner);
        self.0[sheet].1.push(paint);
        sheet
    }
}

impl Sorter<'_> {
    /// The shards of a patch that a cut runs through, or the edge of some `scenery`, if any does.
    fn cut(
        &self,
        index: usize,
        (shape, to_unit): (&Path, Affine),
        scenery: &Polygons,
        paints: &mut Paints,
    ) -> Result<Option<Vec<Shard>>> {
        let (picture, cancel) = (self.body.picture, self.cancel);
        let (patch, cuts) =
            (&picture.patches[index], self.cuts.iter().filter(|cut| cut.through.contains(&index)));
        let mut areas = Vec::from_iter(cuts.clone().map(|cut| (Owner::Limb(cut.limb), &cut.area)));
        areas.extend(self.body.backings.contains(&index).then_some((Owner::Scenery, scenery)));
        if areas.is_empty() || shape.has_markers || self.owners[index] != Owner::Trunk {
            return Ok(None);
        }
        let shape = &subpaths::only(shape, &patch.subpaths);
        let gone = Polygons::union(areas.iter().map(|one| one.1.clone()).collect(), cancel)?;
        let behind = cuts.filter(|_| patch.is_filled).map(|cut| cut.painted_on(self.body, index));
        let behind = Polygons::union(behind.collect::<Result<_>>()?, cancel)?;
        let left =
            |all: &Polygons| Polygons::union(vec![all.subtract(&gone)?, behind.clone()], cancel);
        let mut shards = Vec::new();
        let mut add = |sheet, parts: [Option<Path>; 2]| {
            shards.extend(parts.into_iter().flatten().map(|shape| Shard {
                sheet,
                shape,
                seam: None,
            }))
        };
        let (width, mut lined) =
            (patch.line.map_or(0.0, |line| line.1 * scale(picture.to_unit)), Vec::new());
        for (owner, area) in areas {
            let paint = patch.paint.intersect(area)?;
            // An outline stays behind where none of its fill goes.
            let outlined = if patch.is_filled {
                paint.grown(-0.8 * width).grown(2.5 * width)
            } else {
                area.grown(width)
            };
            let stroke = scissors::stroke(
                shape,
                to_unit,
                &area.grown(ALONG_THE_CUT * width).intersect(&outlined)?,
                true,
            );
            add(
                paints.add(owner, paint),
                [scissors::fill(shape, to_unit, |all| all.intersect(area))?, stroke],
            );
            lined.push(area.intersect(&outlined)?);
        }
        let stroke = scissors::stroke(shape, to_unit, &Polygons::union(lined, cancel)?, false);
        add(
            paints.add(Owner::Trunk, left(&patch.paint)?),
            [scissors::fill(shape, to_unit, left)?, stroke],
        );
        Ok(Some(shards))
    }

    /// The seams of the cuts whose topmost patch is among some of one shape.
    fn seams(
        &self,
        patches: &Range<usize>,
        (shape, to_unit): (&Path, Affine),
        paints: &mut Paints,
    ) -> Vec<Shard> {
        let mut shards = Vec::new();
        for cut in self
            .cuts
            .iter()
            .filter(|cut| cut.through.last().is_some_and(|top| patches.contains(top)))
        {
            let Some((colour, width)) = cut.pen else { continue };
            let pen = Stroke::new(width * scale(to_unit.inverse() * self.body.picture.to_unit));
            let line = |path: &BezPath| Path {
                fill: None,
                stroke: Some(Default::default()),
                pen: pen.clone(),
                fixed_width: false,
                ..subpaths::redrawn(shape, to_unit.inverse() * path)
            };
            let sides = [Owner::Limb(cut.limb), Owner::Trunk]
                .into_iter()
                .zip(&cut.seams)
                .filter(|one| !one.1.is_empty());
            let seam = Some(Seam { colour, limb: cut.limb });
            shards.extend(sides.map(|(owner, path)| Shard {
                sheet: paints.sheet_of(owner),
                shape: line(path),
                seam,
            }));
        }
        shards
    }

    /// The shards of the shape that has some `patches`. If it is all in one sheet, there is one.
    fn shards(
        &self,
        patches: Range<usize>,
        scenery: &Polygons,
        paints: &mut Paints,
    ) -> Result<Vec<Shard>> {
        let picture = self.body.picture;
        let node = &self.scene.nodes[picture.patches[patches.start].node];
        let shape = node.shape().expect("patches are of shapes");
        let placed = (shape, picture.frame.unit_from_user() * node.ctm);
        let (mut shards, mut uncut) = (Vec::new(), Vec::new());
        for i in patches.clone() {
            let (patch, owner) = (&picture.patches[i], self.owners[i]);
            if let Some(own) = self.cut(i, placed, scenery, paints)? {
                shards.extend(own);
                continue;
            }
            // A soft shadow would weld all that it falls on.
            let is_meshed = !patch.is_faint || owner == Owner::Scenery;
            let sheet = paints
                .add(owner, if is_meshed { patch.paint.clone() } else { Polygons::default() });
            uncut.extend(patch.subpaths.iter().map(|&subpath| (sheet, subpath)));
        }
        uncut.sort_unstable();
        let shard = |own: &[(usize, usize)]| Shard {
            sheet: own[0].0,
            shape: subpaths::only(shape, &Vec::from_iter(own.iter().map(|one| one.1))),
            seam: None,
        };
        shards.extend(uncut.chunk_by(|a, b| a.0 == b.0).map(shard));
        shards.sort_by_key(|shard| shard.sheet);
        if matches!(node.kind, Kind::Path(_)) {
            shards.extend(self.seams(&patches, placed, paints));
        }
        Ok(shards)
    }

    /// The sheets of the nodes in some `roots`, unless the trunk paints nothing.
    pub fn sheets(&self, roots: &[usize], fills_holes: bool) -> Result<Option<Sheets>> {
        let (body, picture, cancel) = (self.body, self.body.picture, self.cancel);
        let (mut paints, scenery) = (
            Paints(vec![(Owner::Trunk, Vec::new())]),
            picture.polygons_of(&body.outlined_scenery)?,
        );
        let (mut shapes, mut first) = (Vec::new(), 0);
        for patches in picture.patches.chunk_by(|a, b| a.node == b.node) {
            shapes.push((
                patches[0].node,
                self.shards(first..first + patches.len(), &scenery, &mut paints)?,
            ));
            first += patches.len();
        }
        if body.is_line_art {
            let mut solid = picture.polygons_of(&body.solid.shrunk(1.0))?;
            for cut in self.cuts {
                paints.add(Owner::Limb(cut.limb), solid.intersect(&cut.area)?);
                solid =
                    Polygons::union(vec![solid.subtract(&cut.area)?, cut.behind.clone()], cancel)?;
            }
            paints.add(Owner::Trunk, solid);
        }

        // An owner that paints nothing has no sheet, and the trunk's moves what it has.
        let (mut all, mut kept) = (Vec::new(), Vec::new());
        for (owner, paint) in paints.0 {
            let paint = Polygons::union(paint, cancel)?;
            let region = Region::from_grid(
                &if fills_holes { paint.without_holes()? } else { paint },
                picture.frame,
            );
            if region.is_none() && owner == Owner::Trunk {
                return Ok(None);
            }
            kept.push(if region.is_some() { all.len() } else { 0 });
            all.extend(region.map(|region| Sheet { owner, region }));
        }
        shapes
            .iter_mut()
            .flat_map(|shape| &mut shape.1)
            .for_each(|shard| shard.sheet = kept[shard.sheet]);
        let whole = Vec::from_iter(shapes.iter().map(|(node, own)| {
            (*node, own.first().filter(|_| own.len() == 1).map(|only| only.sheet))
        }));
        shapes.retain(|shape| shape.1.len() > 1);
        Ok(Some(Sheets {
            all,
            tops: tops(self.scene, roots, &whole),
            shards: shapes.into_iter().collect(),
        }))
    }
}
