//! Planning the edits for one figure.
//!
//! Whatever the pose moves rigidly keeps its kind and gets a transform. Shapes that bend get new
//! path data. Anything else that bends becomes a plain group first, and its clip, mask and filter
//! become private copies, so that nothing which other objects share is altered.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect, Shape, Stroke};
use rayon::prelude::*;
use serde::Serialize;

use super::bender::{Bender, Embedded};
use super::bound::Bound;
use super::crossings::Hole;
use super::curves::{FIT, MOST_PIECES};
use super::cuts::{self, Subject};
use super::domain::MOST_ADDED_VERTICES;
use super::edit::{
    Bend, Change, Definition, Edit, Move, Opening, Painted, Property, Shard, Unnest,
};
use super::embedding::Embedding;
use super::field::Field;
use super::shards;
use super::solution::Solution;
use super::survey::{Decisions, Survey, Treatment};
use crate::svg::Renderer;
use crate::svg::ink::Ink;
use crate::svg::mesh_gradient::MeshGradient;
use crate::svg::path_data::Outline;
use crate::svg::scene::{Kind, Node, Path, Scene, Viewport};
use crate::{Cancel, Result};

/// All that a pose changes for one figure.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Plan {
    pub edits: Vec<Edit>,
    pub openings: Vec<Opening>,
    /// The limits that the pose reached, each as a sentence for the user.
    pub notices: Vec<String>,
}

/// Plans the edits for one figure.
pub struct Planner<'a> {
    /// The artwork at rest.
    scene: &'a Scene,
    decisions: &'a Decisions<'a>,
    pose: &'a Solution,
    fields: &'a [Field],
    /// One for each piece.
    benders: Vec<Bender<'a>>,
    cancel: &'a Cancel,
}

/// The clip or mask that a node is part of.
#[derive(Clone, Copy)]
struct Within<'a> {
    property: Property,
    subject: &'a Subject<'a>,
}

impl<'a> Planner<'a> {
    /// A planner for a pose.
    pub fn new(
        scene: &'a Scene,
        meshes: &'a HashMap<usize, MeshGradient>,
        decisions: &'a Decisions<'a>,
        pose: &'a Solution,
        cancel: &'a Cancel,
    ) -> Self {
        let fields = &pose.fields;
        let benders = fields.iter().map(|field| Bender::new(meshes, field, cancel)).collect();
        Self { scene, decisions, pose, fields, benders, cancel }
    }

    /// The plan for the artwork that `surveys` describe.
    pub fn plan(&self, surveys: &[Survey]) -> Result<Plan> {
        let mut plan = Plan { edits: self.edits(surveys, None)?, ..Plan::default() };
        for survey in surveys {
            plan.openings.extend(cuts::openings(self.scene, survey.bound, &self.benders)?);
        }
        let leaves = Vec::from_iter(surveys.iter().flat_map(|survey| survey.bound.leaves()));
        if matches!(leaves[..], [only] if only.grip.is_some()) {
            plan.notices.push(
                "a bitmap cannot bend, so this one moves as a whole; cut it into one for each \
                 limb, or trace it (Path > Trace Bitmap)"
                    .into(),
            );
        }
        if self.fields.iter().any(|field| field.domain.is_coarse) {
            plan.notices.push(format!(
                "the mesh reached its limit of {MOST_ADDED_VERTICES} added points, so fine detail \
                 may bend unevenly; simplify the artwork or fill its holes"
            ));
        }
        if self.benders.iter().any(Bender::strays) {
            plan.notices.push(format!(
                "a segment needed more than {MOST_PIECES} curves, and follows the pose only \
                 roughly; reset, and add nodes to the longest segments"
            ));
        }
        Ok(plan)
    }

    /// From a node's own space into the unit frame of its piece.
    fn to_unit(&self, bound: &Bound) -> Affine {
        self.fields[bound.piece].frame().unit_from_user() * self.scene.nodes[bound.node].ctm
    }

    fn holes(&self, leaf: &Bound) -> &[Hole] {
        self.pose.holes.get(&(leaf.node, leaf.piece)).map_or(&[], Vec::as_slice)
    }

    fn edits(&self, surveys: &[Survey], within: Option<Within>) -> Result<Vec<Edit>> {
        surveys.par_iter().map(|survey| self.edit(survey, within)).collect()
    }

    fn edit(&self, survey: &Survey, within: Option<Within>) -> Result<Edit> {
        self.cancel.check()?;
        let node = &self.scene.nodes[survey.bound.node];
        let (treatment, bender) =
            (self.decisions.treatment(survey), &self.benders[survey.bound.piece]);
        let crop = cuts::crop(self.scene, survey.bound, treatment == Treatment::Open, bender)?;
        let (change, definitions) = match treatment {
            Treatment::Stay => (Change::Stay, Vec::new()),
            Treatment::Move { motion, offset } => {
                let transform = motion * node.transform * offset;
                (Change::Move(Move { transform, motion, offset }), Vec::new())
            }
            Treatment::Open => (self.opened(survey, within)?, self.definitions(survey.bound)?),
        };
        Ok(Edit { element: node.element, change, definitions, crop })
    }

    fn opened(&self, survey: &Survey, within: Option<Within>) -> Result<Change> {
        let node = &self.scene.nodes[survey.bound.node];
        Ok(match &node.kind {
            Kind::Group | Kind::Bitmap(_) | Kind::Unreadable(_) => {
                Change::Open { children: self.edits(&survey.children, within)? }
            }
            Kind::Path(shape)
                if survey.bound.embedding.is_none() || !self.holes(survey.bound).is_empty() =>
            {
                let is_shown = |leaf: &&Bound| {
                    let seam = leaf.shard.as_ref().and_then(|shard| shard.seam);
                    seam.is_none_or(|seam| self.pose.is_away[seam.limb])
                };
                let mut shards = Vec::new();
                for leaf in survey.bound.leaves().into_iter().filter(is_shown) {
                    let bender = &self.benders[leaf.piece];
                    let mut own = shards::of(self.scene, leaf, self.holes(leaf), bender)?;
                    if leaf.piece != survey.bound.piece && node.cuts().next().is_some() {
                        let crop = cuts::crop_of_shard(self.scene, leaf, bender)?;
                        own.iter_mut()
                            .for_each(|shard| shard.crop = shard.crop.take().or(crop.clone()));
                    }
                    shards.extend(own);
                }
                // A path's stroke is above all of its fill, or below.
                let is_line =
                    |shard: &Shard| matches!(shard.painted, Painted::Stroke | Painted::Seam { .. });
                shards.sort_by_key(|shard| is_line(shard) != shape.is_stroke_below);
                Change::Split { shards }
            }
            Kind::Path(shape) => {
                let Bound { embedding, is_one_signed, bounds, .. } = survey.bound;
                let embedding = embedding.as_ref().expect("every path is embedded");
                let (to_unit, images) = (self.to_unit(survey.bound), &survey.images[..]);
                let embedded =
                    Embedded { shape, bounds: *bounds, to_unit, embedding, images, is_one_signed };
                Change::Bend(Box::new(self.bend(embedded, survey.bound.piece, within)?))
            }
            Kind::Viewport(viewport) => {
                Change::Unnest(Box::new(self.unnest(survey, viewport, within)?))
            }
            Kind::Clone => match survey.children.first() {
                Some(shown) => {
                    let original = Box::new(self.original(shown, within)?);
                    let shift = node.ctm.inverse() * self.scene.nodes[shown.bound.node].outer;
                    let shift =
                        (node.ctm != self.scene.nodes[shown.bound.node].outer).then_some(shift);
                    Change::Unlink { transform: node.outer.inverse() * node.ctm, shift, original }
                }
                None => Change::Stay,
            },
            Kind::Text(_) => {
                // The only child of a text is the group that holds its outline.
                let glyphs = survey.children.first().map_or(&[][..], |holder| &holder.children);
                Change::Outline { transform: node.transform, children: self.edits(glyphs, within)? }
            }
        })
    }

    /// The edit for the copy of what a clone shows. A copy of a symbol would show nothing, so that
    /// becomes a group even if it does not move.
    fn original(&self, survey: &Survey, within: Option<Within>) -> Result<Edit> {
        let node = &self.scene.nodes[survey.bound.node];
        if !matches!(node.kind, Kind::Viewport(_)) {
            return self.edit(survey, within);
        }
        let (change, definitions) = (self.opened(survey, within)?, self.definitions(survey.bound)?);
        Ok(Edit { element: node.element, change, definitions, crop: None })
    }

    fn bend(&self, embedded: Embedded, piece: usize, within: Option<Within>) -> Result<Bend> {
        let bender = &self.benders[piece];
        let Some(Within { property, subject }) = within else {
            return bender.bend(embedded, false);
        };
        match subject.widened_frame(embedded, bender)? {
            Some(frame) => Ok(frame),
            None => bender.bend(embedded, property == Property::ClipPath),
        }
    }

    fn unnest(
        &self,
        survey: &Survey,
        viewport: &Viewport,
        within: Option<Within>,
    ) -> Result<Unnest> {
        let node = &self.scene.nodes[survey.bound.node];
        let as_clip = |window: Rect| {
            let (bound, shape) = (survey.bound, &filled_rectangle(window));
            let (field, to_unit) = (&self.fields[bound.piece], self.to_unit(bound));
            let embedding = &Embedding::new(&field.domain, to_unit * &shape.outline.path);
            let (images, is_one_signed) = (&embedding.images(field)[..], &OnceLock::from(true));
            let embedded =
                Embedded { shape, bounds: window, to_unit, embedding, images, is_one_signed };
            let subject = &Subject::new(self.scene, bound, &self.benders)?;
            let within = Within { property: Property::ClipPath, subject };
            Ok((window, self.bend(embedded, bound.piece, Some(within))?))
        };
        Ok(Unnest {
            transform: node.transform,
            content: viewport.content,
            size: [viewport.size.width, viewport.size.height],
            window: viewport.window.map(as_clip).transpose()?,
            children: self.edits(&survey.children, within)?,
        })
    }

    /// The private copies for a node that is opened.
    fn definitions(&self, bound: &Bound) -> Result<Vec<Definition>> {
        let node = &self.scene.nodes[bound.node];
        if node.cuts().next().is_none() && node.filter.is_none() {
            return Ok(Vec::new());
        }
        let subject = Subject::new(self.scene, bound, &self.benders)?;
        let region =
            |window| subject.region(window, self.to_unit(bound), &self.fields[bound.piece]);
        let mut definitions = self.cuts(bound, bound, &subject, &region)?;
        definitions.extend(node.filter.map(|(source, window)| Definition {
            property: Property::Filter,
            source,
            transform: Affine::IDENTITY,
            region: Some(region(window)),
            children: Vec::new(),
            definitions: Vec::new(),
            room: None,
        }));
        Ok(definitions)
    }

    /// The copies of the clip and the mask of `bound`, which is `owner` or a clip or a mask of it.
    fn cuts(
        &self,
        owner: &Bound,
        bound: &Bound,
        subject: &Subject,
        region: &dyn Fn(Rect) -> Rect,
    ) -> Result<Vec<Definition>> {
        let copy = |((property, index, window), content): ((Property, usize, Option<Rect>), _)| {
            let survey = Survey::new(self.scene, self.pose, content, self.cancel)?;
            let Node { element, transform, .. } = self.scene.nodes[index];
            Ok(Definition {
                property,
                source: element,
                transform,
                region: window.map(region),
                children: self.edits(&survey.children, Some(Within { property, subject }))?,
                definitions: self.cuts(owner, content, subject, region)?,
                room: cuts::room_for_parts(
                    self.scene,
                    owner,
                    (property, index),
                    subject,
                    &self.benders,
                )?,
            })
        };
        cuts::cuts_of(&self.scene.nodes[bound.node]).zip(&bound.cuts).map(copy).collect()
    }
}

fn filled_rectangle(rectangle: Rect) -> Path {
    Path {
        outline: Arc::new(Outline { path: rectangle.to_path(FIT), within_arcs: Vec::new() }),
        fill: Some(Ink::default()),
        even_odd: false,
        stroke: None,
        pen: Stroke::default(),
        dashes: None,
        fixed_width: false,
        is_stroke_below: false,
        renderer: Renderer::default(),
        has_markers: false,
        marks_nodes: false,
    }
}
