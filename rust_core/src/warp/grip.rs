//! A bitmap cannot bend, so it moves rigidly with the bone that runs most deeply through it.

use kurbo::{Affine, Line, ParamCurve, Shape};

use super::domain::{Domain, Located};
use super::embedding::Embedding;
use super::field::Field;
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::{best_fit, least_by};
use crate::svg::paint;

/// A bone is tried at so many steps along it.
const STEPS: u32 = 16;

/// It leads a bitmap if it runs through that for this share of the bitmap's size. One that only
/// grazes it, as a leg does a shoe, tells its angle too poorly.
const LEAST_RUN: f64 = 0.3;

/// The points of the mesh that a bitmap follows.
pub struct Grip(Vec<Located>);

impl Grip {
    /// The `bones` are in the unit frame of the `domain`, and so is the `outline`. Without a bone,
    /// the bitmap follows its whole outline as well as it can.
    pub fn new(domain: &Domain, outline: &Embedding, bones: impl Iterator<Item = Line>) -> Self {
        let tree = EdgeTree::new(&paint::rings_of(&outline.path).unwrap_or_default());
        let least = LEAST_RUN * outline.path.bounding_box().size().max_side();
        let run = |bone: Line| {
            let points = (0..=STEPS).map(|i| bone.eval(f64::from(i) / f64::from(STEPS)));
            let inside = Vec::from_iter(points.filter(|&p| tree.contains(p)));
            let depth: f64 = inside.iter().map(|&p| tree.nearest(p).distance).sum();
            let ends = [*inside.first()?, *inside.last()?];
            let is_whole = inside.len() > STEPS as usize;
            (is_whole || ends[0].distance(ends[1]) > least).then(|| (depth * bone.length(), ends))
        };
        let ends = least_by(bones.filter(|bone| bone.p0 != bone.p1).filter_map(run), |one| -one.0);
        Self(ends.map_or(outline.tests.clone(), |one| one.1.map(|p| domain.locate(p)).to_vec()))
    }

    /// In the unit frame.
    pub fn motion(&self, field: &Field) -> Affine {
        let matches = Vec::from_iter(self.0.iter().map(|own| (own.point, field.image(own), 1.0)));
        if matches.is_empty() {
            Affine::IDENTITY
        } else {
            best_fit::motion(matches.iter().copied())
        }
    }
}
