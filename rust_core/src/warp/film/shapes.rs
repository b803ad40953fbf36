//! The layers of one path that a figure's poses move or bend.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use kurbo::{Affine, BezPath, Point, Shape};
use rayon::prelude::*;

use super::following::Follower;
use super::looks::{Looks, keeps_circles, white};
use super::take::Take;
use super::{Cut, Effect, Frames, Layer, Stretch, at, shown_in, under};
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::geometry::{best_fit, polyline};
use crate::svg::scene::{Node, Path};
use crate::svg::{paint, path_data};
use crate::warp::bender::GRADIENT_HOLD;
use crate::warp::crossings::Crossing;
use crate::warp::embedding::Embedding;
use crate::warp::folds::{self, Folds};
use crate::warp::once::cached;

/// The edge of a hole lies within the paint that covers it, and may be off by so many tolerances.
const UNDER_THE_PAINT: f64 = 2.0;

/// Draws what follows the pieces of a take.
pub struct Drawer<'a, 'b> {
    pub looks: Looks<'a>,
    pub take: &'a Take<'b>,
    /// In root units.
    pub tolerance: f64,
    /// The hole of each crossing, which is made on first need.
    pub holes: BTreeMap<Crossing, OnceLock<Arc<Cut>>>,
}

fn simplified(rings: Vec<Vec<Point>>, tolerance: f64) -> BezPath {
    let rings = rings.iter().map(|ring| polyline::simplify_ring(ring, tolerance));
    folds::path_of(&Vec::from_iter(rings.filter(|ring| ring.len() > 2)))
}

/// Whether it has a fill, and any breadth to show that in.
fn is_filled(path: &Path) -> bool {
    path.fill.is_some() && path_data::subpaths(&path.outline.path).any(paint::has_breadth)
}

impl<'a, 'b> Drawer<'a, 'b> {
    pub fn new(looks: Looks<'a>, take: &'a Take<'b>, tolerance: f64) -> Self {
        let holes = take.crossed.keys().map(|&crossing| (crossing, OnceLock::new())).collect();
        Self { looks, take, tolerance, holes }
    }

    pub fn follower(&self, piece: usize) -> Follower<'b> {
        let fields = self.take.solutions.iter().map(|own| &own.fields[piece]).collect();
        Follower { fields, tolerance: self.tolerance / self.take.domain(piece).frame.size }
    }

    pub fn to_unit(&self, piece: usize) -> Affine {
        self.take.domain(piece).frame.unit_from_user()
    }

    /// Rigid motions of the unit frame of a piece, as motions in the film.
    pub fn in_film(&self, piece: usize, motions: &[Affine]) -> Effect {
        let map = self.looks.to_film * self.to_unit(piece).inverse();
        let own = |&motion: &Affine| {
            if motions.len() == 1 && motion == Affine::IDENTITY {
                motion
            } else {
                map * motion * map.inverse()
            }
        };
        Effect::Motion(motions.iter().map(own).collect())
    }

    /// In a clone that is squashed, no motion is rigid.
    fn can_move(&self) -> bool {
        keeps_circles(self.looks.to_film)
    }

    /// An area of the unit frame of a piece, as it follows that.
    pub fn area(&self, piece: usize, area: &Polygons) -> Vec<Layer> {
        let (mut follower, to_film) =
            (self.follower(piece), self.looks.to_film * self.to_unit(piece).inverse());
        let path = simplified(area.rings(), follower.tolerance);
        follower.tolerance *= UNDER_THE_PAINT;
        if path.is_empty() {
            return Vec::new();
        }
        let embedding = Embedding::with_corners(self.take.domain(piece), path);
        match follower.motion(&follower.witnesses(&embedding)).filter(|_| self.can_move()) {
            Some(motions) => {
                under(self.in_film(piece, &motions), vec![white(vec![to_film * embedding.path])])
            }
            None => vec![white(
                follower.outlines(&embedding, true).into_iter().map(|own| to_film * own).collect(),
            )],
        }
    }

    /// For each frame, whether a fold may open a fill that has these `outlines`.
    fn at_risk(
        &self,
        piece: usize,
        path: &Embedding,
        outlines: &[BezPath],
        even_odd: bool,
    ) -> Result<Vec<Option<&Folds<'b>>>> {
        let (is_one_signed, tolerance) = (OnceLock::new(), self.follower(piece).tolerance);
        let risk = |(frame, outline): (usize, &BezPath)| {
            let field = &self.take.solutions[frame].fields[piece];
            let folds = cached(&self.take.folds[frame][piece], || Folds::new(field, tolerance))?;
            Ok((!(folds.are_none() || folds.spares(path, outline, even_odd, &is_one_signed)?))
                .then_some(folds))
        };
        outlines.par_iter().enumerate().map(risk).collect()
    }

    /// The outlines of a path, whether they are filled even-odd, and for each frame a patch for
    /// what a fold leaves out of that. All are in the unit frame.
    fn whole(
        &self,
        piece: usize,
        path: &Path,
        embedding: &Embedding,
    ) -> Result<(Frames<BezPath>, bool, Vec<BezPath>)> {
        let mut outlines =
            self.follower(piece).outlines(embedding, is_filled(path) && path.stroke.is_none());
        let mut risks = if is_filled(path) {
            self.at_risk(piece, embedding, &outlines, path.even_odd)?
        } else {
            Vec::new()
        };
        let (mut turned, mut even_odd) = (None, path.even_odd);
        if risks.iter().any(Option::is_some) {
            let at_rest = paint::rings_of(&embedding.path)?;
            let filled = Polygons::fill(&at_rest, even_odd)?;
            if let Some(backwards) = folds::backwards(at_rest, &filled)? {
                outlines = outlines.iter().map(|own| folds::reversed(own, &backwards)).collect();
                let own = Embedding::new(
                    self.take.domain(piece),
                    folds::reversed(&embedding.path, &backwards),
                );
                (risks, even_odd) = (self.at_risk(piece, &own, &outlines, false)?, false);
                turned = Some(own);
            }
        }
        let at_rest = &turned.as_ref().unwrap_or(embedding).path;
        let patch = |(folds, outline): (Option<&Folds>, &BezPath)| {
            let repair =
                folds.map(|folds| folds.repair(at_rest, outline, even_odd, true, self.take.cancel));
            let patch = repair.transpose()?.unwrap_or_default().patch;
            Ok(simplified(paint::rings_of(&patch)?, self.follower(piece).tolerance))
        };
        let patches = risks.into_par_iter().zip(&outlines).map(patch).collect::<Result<_>>()?;
        Ok((outlines, even_odd, patches))
    }

    /// For each frame, the affine map that comes nearest to what it does to some points.
    pub fn drifts(&self, piece: usize, path: &Embedding) -> Frames<Affine> {
        let follower = self.follower(piece);
        let witnesses = follower.witnesses(path);
        let drift = |frame| {
            best_fit::affinity(follower.matches(&witnesses, frame).into_iter(), GRADIENT_HOLD)
        };
        (0..follower.fields.len())
            .map(drift)
            .map(|own| if own.is_finite() { own } else { Affine::IDENTITY })
            .collect()
    }

    /// A path of a node, which is embedded in the mesh of a piece.
    pub fn path(
        &self,
        node: &Node,
        piece: usize,
        path: &Path,
        embedding: &Embedding,
    ) -> Result<Vec<Layer>> {
        self.take.cancel.check()?;
        let (follower, looks) = (self.follower(piece), &self.looks);
        if path.fill.or(path.stroke).is_none() {
            return Ok(Vec::new());
        } else if let Some(motions) =
            follower.motion(&follower.witnesses(embedding)).filter(|_| self.can_move())
        {
            let still =
                looks.shape(node, path, vec![path.outline.path.clone()], &[Affine::IDENTITY]);
            return Ok(under(self.in_film(piece, &motions), still));
        }
        let (outlines, even_odd, patches) = self.whole(piece, path, embedding)?;
        let has_server = [path.fill, path.stroke].iter().flatten().any(|ink| ink.server.is_some());
        let drifts =
            if has_server { self.drifts(piece, embedding) } else { vec![Affine::IDENTITY] };
        let (to_unit, to_film) =
            (self.to_unit(piece) * node.ctm, looks.to_film * self.to_unit(piece).inverse());
        // Its layers in a space that is taken by some `maps` of the unit frame to where they
        // belong.
        let drawn = |path: &Path, maps: &[Affine]| {
            let to_own = |frame: usize| (*at(maps, frame) * to_unit).inverse();
            let own_drift = |(frame, &drift): (usize, &Affine)| to_own(frame) * drift * to_unit;
            let drifts = Vec::from_iter(drifts.iter().enumerate().map(own_drift));
            let (fill, mut layers) =
                (Path { stroke: None, even_odd: false, ..path.clone() }, Vec::new());
            for (frame, patch) in patches.iter().enumerate().filter(|one| !one.1.is_empty()) {
                let own =
                    looks.shape(node, &fill, vec![to_own(frame) * patch], &[*at(&drifts, frame)]);
                layers.extend(shown_in(
                    (0..patches.len()).map(|other| other == frame).collect(),
                    own,
                ));
            }
            let outlines = outlines.iter().enumerate().map(|(frame, own)| to_own(frame) * own);
            [layers, looks.shape(node, path, outlines.collect(), &drifts)].concat()
        };
        // A straight path shows none of its fill, which must not appear once it is bent.
        let path = Path { fill: path.fill.filter(|_| is_filled(path)), even_odd, ..path.clone() };
        let stretch = path.fill.filter(|&ink| looks.needs_stretching(ink)).and_then(|_| {
            let in_film =
                Vec::from_iter(drifts.iter().map(|&drift| to_film * drift * to_film.inverse()));
            Stretch::of(&in_film, to_film * embedding.path.bounding_box().center())
        });
        let Some((stretch, motions)) = stretch else {
            return Ok(drawn(&path, &[Affine::IDENTITY]));
        };
        let fill =
            under(Effect::Stretch(stretch), drawn(&Path { stroke: None, ..path.clone() }, &drifts));
        let mut both = [
            under(Effect::Motion(motions), fill),
            drawn(&Path { fill: None, ..path.clone() }, &[Affine::IDENTITY]),
        ];
        both.rotate_left(usize::from(path.is_stroke_below));
        Ok(both.concat())
    }
}
