//! The objects of a figure, each tied to the mesh of its piece.

use std::collections::HashMap;
use std::sync::OnceLock;

use kurbo::{Line, Rect, Shape};
use rayon::prelude::*;

use super::domain::Domain;
use super::embedding::Embedding;
use super::grip::Grip;
use super::once::cached;
use crate::geometry::grid::Polygons;
use crate::rig::anatomy::Shard;
use crate::svg::Reading;
use crate::svg::scene::{Kind, Path, Scene};
use crate::{Cancel, Result};

/// A node of the scene and all that is in it, as a binding keeps it.
pub struct Bound {
    pub node: usize,
    /// The piece whose warp it follows. A group with several pieces has the one around it.
    pub piece: usize,
    /// Whether all that is in it is of that piece.
    pub is_one_piece: bool,
    /// If it is one sheet's share of a path. Those are the children of the path.
    pub shard: Option<Shard>,
    /// The outline of a path, a basic shape or a bitmap.
    pub embedding: Option<Embedding>,
    /// If it is a bitmap.
    pub grip: Option<Grip>,
    pub children: Vec<Bound>,
    /// The content of its clip and of its mask.
    pub cuts: Vec<Bound>,
    /// If it is outermost in a part, the content of the figure's clips and masks around it.
    pub cut_by: Vec<usize>,
    /// The box of a path in its own space.
    pub bounds: Rect,
    /// All that it would paint uncut, in the unit frame. Only a clip or a mask makes that needed.
    paint: OnceLock<Polygons>,
    /// Whether its outline goes the same way round all that it fills. Only a fold makes that needed.
    pub is_one_signed: OnceLock<bool>,
}

/// What the nodes of a figure are tied to.
pub struct Binder<'a> {
    pub scene: &'a Scene,
    /// Of the rig at rest, in root units.
    pub bones: Vec<Line>,
    /// The mesh of each piece.
    pub domains: Vec<&'a Domain>,
    /// The piece of the outermost nodes of each part, and of each sheet.
    pub parts: HashMap<usize, usize>,
    /// The shards of each path that is in several sheets. A sheet's number is that of its piece.
    pub shards: HashMap<usize, Vec<Shard>>,
}

impl Binder<'_> {
    /// Ties a node to the mesh of its own piece, or else to that of the piece `around` it.
    /// `cuts` are the clips and masks of the figure's groups that it is in.
    pub fn bind(&self, index: usize, around: usize, cuts: &[usize]) -> Bound {
        let (node, piece) = (&self.scene.nodes[index], *self.parts.get(&index).unwrap_or(&around));
        let (domain, mut bounds) = (self.domains[piece], Rect::ZERO);
        let inner_cuts = Vec::from_iter(cuts.iter().copied().chain(node.cuts()));
        let (embedding, children): (_, Vec<Bound>) = match node.shape() {
            Some(_) if self.shards.contains_key(&index) => (
                None,
                self.shards[&index].iter().map(|shard| self.bind_shard(index, shard)).collect(),
            ),
            Some(shape) => {
                bounds = shape.outline.path.bounding_box();
                let path = domain.frame.unit_from_user() * node.ctm * &shape.outline.path;
                (Some(Embedding::new(domain, path)), Vec::new())
            }
            None => (
                None,
                node.children
                    .par_iter()
                    .map(|&child| self.bind(child, piece, &inner_cuts))
                    .collect(),
            ),
        };
        let is_bitmap = matches!(node.kind, Kind::Bitmap(_));
        let bones = self.bones.iter().map(|&bone| domain.frame.unit_from_user() * bone);
        Bound {
            node: index,
            piece,
            grip: embedding.as_ref().filter(|_| is_bitmap).map(|own| Grip::new(domain, own, bones)),
            is_one_piece: children.iter().all(|child| child.is_one_piece && child.piece == piece),
            shard: None,
            embedding,
            children,
            cuts: node.cuts().map(|content| self.bind(content, piece, &[])).collect(),
            cut_by: if piece == around { Vec::new() } else { cuts.to_vec() },
            bounds,
            paint: OnceLock::new(),
            is_one_signed: OnceLock::new(),
        }
    }

    fn bind_shard(&self, node: usize, shard: &Shard) -> Bound {
        let (domain, path) = (self.domains[shard.sheet], &shard.shape.outline.path);
        let to_unit = domain.frame.unit_from_user() * self.scene.nodes[node].ctm;
        let (children, cuts, cut_by, paint, is_one_signed) = Default::default();
        Bound {
            node,
            piece: shard.sheet,
            is_one_piece: true,
            shard: Some(shard.clone()),
            grip: None,
            embedding: Some(Embedding::new(domain, to_unit * path)),
            bounds: path.bounding_box(),
            children,
            cuts,
            cut_by,
            paint,
            is_one_signed,
        }
    }
}

impl Bound {
    /// The shape that it draws, if it is a path, a shard or a bitmap.
    pub fn shape<'a>(&'a self, scene: &'a Scene) -> Option<&'a Path> {
        self.shard.as_ref().map(|shard| &shard.shape).or_else(|| scene.nodes[self.node].shape())
    }

    /// The paths and shards in it.
    pub fn leaves(&self) -> Vec<&Self> {
        if self.embedding.is_some() {
            return vec![self];
        }
        self.children.iter().flat_map(Self::leaves).collect()
    }

    /// All that it would paint uncut, in the unit frame of `domain`, which is that of its piece.
    pub fn paint(&self, scene: &Scene, domain: &Domain, cancel: &Cancel) -> Result<&Polygons> {
        cached(&self.paint, || match &self.shard {
            Some(Shard { shape, .. }) => scene.paint_of(
                self.node,
                shape,
                Reading { strokes: true, fill_holes: false },
                domain.frame,
                cancel,
            ),
            None => scene.uncut_paint(self.node, domain.frame, cancel),
        })
    }

    /// The outermost nodes in it that are of one piece each.
    pub fn by_piece(&self) -> Vec<&Self> {
        if self.is_one_piece {
            return vec![self];
        }
        self.children.iter().flat_map(Self::by_piece).collect()
    }
}
