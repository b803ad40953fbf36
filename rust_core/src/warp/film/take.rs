//! One figure in the frames of a film.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use crate::Cancel;
use crate::warp::crossings::Crossing;
use crate::warp::domain::Domain;
use crate::warp::folds::Folds;
use crate::warp::{Binding, Pose, Solution};

/// For each crossing, the objects that show through in any frame, by their nodes and pieces.
pub type Crossed = BTreeMap<Crossing, BTreeSet<(usize, usize)>>;

pub struct Take<'a> {
    pub binding: &'a Binding,
    pub solutions: Vec<&'a Solution>,
    /// For each frame, the pairs of layers of which the first is in front.
    pub orders: Vec<Vec<Crossing>>,
    pub crossed: &'a Crossed,
    /// By frame and by piece.
    pub folds: Vec<Vec<OnceLock<Folds<'a>>>>,
    pub cancel: &'a Cancel,
}

impl<'a> Take<'a> {
    pub fn new(
        binding: &'a Binding,
        frames: impl Iterator<Item = (&'a Solution, Pose)>,
        crossed: &'a Crossed,
        cancel: &'a Cancel,
    ) -> Self {
        let (solutions, orders): (Vec<_>, _) =
            frames.map(|(own, pose)| (own, binding.order(&pose))).unzip();
        let folds = solutions
            .iter()
            .map(|own| own.fields.iter().map(|_| OnceLock::new()).collect())
            .collect();
        Self { binding, solutions, orders, crossed, folds, cancel }
    }

    pub fn domain(&self, piece: usize) -> &'a Domain {
        &self.solutions[0].fields[piece].domain
    }
}
