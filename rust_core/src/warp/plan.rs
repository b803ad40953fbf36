//! Planning the edits for one rig.
//!
//! Whatever the pose moves rigidly keeps its kind and gets a transform. Shapes that bend get new
//! path data. Anything else that bends becomes a plain group first, and its clip, mask and filter
//! become private copies, so that nothing which other objects share is altered.

use std::sync::Arc;

use kurbo::{Affine, Rect, Shape, Stroke};
use rayon::prelude::*;
use serde::Serialize;

use super::bender::Bender;
use super::curves::{FIT, MOST_PIECES};
use super::cuts::{self, Subject};
use super::domain::MOST_ADDED_VERTICES;
use super::edit::{Bend, Change, Definition, Edit, Move, Opening, Property, Unnest};
use super::field::Field;
use super::survey::{Decisions, Survey, Treatment};
use crate::svg::Renderer;
use crate::svg::document::Document;
use crate::svg::ink::Ink;
use crate::svg::path_data::Outline;
use crate::svg::scene::{Kind, Node, Path, Scene, Viewport};
use crate::{Cancel, Result};

/// All that a pose changes for one rig.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Plan {
    pub edits: Vec<Edit>,
    pub openings: Vec<Opening>,
    /// The limits that the pose reached, each as a sentence for the user.
    pub notices: Vec<String>,
}

/// Plans the edits for one rig.
pub struct Planner<'a> {
    /// The artwork at rest.
    scene: &'a Scene,
    decisions: &'a Decisions<'a>,
    bender: Bender<'a>,
}

/// The clip or mask that a node is part of.
#[derive(Clone, Copy)]
struct Within<'a> {
    property: Property,
    subject: &'a Subject,
}

impl<'a> Planner<'a> {
    /// A planner for the pose `field` of artwork in `scene`.
    pub fn new(
        document: &'a Document<'a>,
        scene: &'a Scene,
        decisions: &'a Decisions<'a>,
        field: &'a Field,
        cancel: &'a Cancel,
    ) -> Self {
        Self { scene, decisions, bender: Bender::new(document, field, cancel) }
    }

    /// The plan for the artwork that `surveys` describe.
    pub fn plan(&self, surveys: &[Survey]) -> Result<Plan> {
        let mut plan = Plan { edits: self.edits(surveys, None)?, ..Plan::default() };
        for survey in surveys {
            plan.openings.extend(cuts::openings(self.scene, survey.node, &self.bender)?);
        }
        if self.bender.field.is_coarse {
            plan.notices.push(format!(
                "the mesh reached its limit of {MOST_ADDED_VERTICES} added points, so fine detail \
                 may bend unevenly; simplify the artwork or fill its holes"
            ));
        }
        if self.bender.strays() {
            plan.notices.push(format!(
                "a segment needed more than {MOST_PIECES} curves, and follows the pose only \
                 roughly; reset, and add nodes to the longest segments"
            ));
        }
        Ok(plan)
    }

    fn to_unit(&self, node: &Node) -> Affine {
        self.bender.field.frame.unit_from_user() * node.ctm
    }

    fn edits(&self, surveys: &[Survey], within: Option<Within>) -> Result<Vec<Edit>> {
        surveys.par_iter().map(|survey| self.edit(survey, within)).collect()
    }

    fn edit(&self, survey: &Survey, within: Option<Within>) -> Result<Edit> {
        self.bender.cancel.check()?;
        let node = &self.scene.nodes[survey.node];
        let (change, definitions) = match self.decisions.treatment(survey) {
            Treatment::Stay => (Change::Stay, Vec::new()),
            Treatment::Move { motion, offset } => {
                let transform = motion * node.transform * offset;
                (Change::Move(Move { transform, motion, offset }), Vec::new())
            }
            Treatment::Open => (self.opened(survey, within)?, self.definitions(survey.node)?),
        };
        Ok(Edit { element: node.element, change, definitions })
    }

    fn opened(&self, survey: &Survey, within: Option<Within>) -> Result<Change> {
        let node = &self.scene.nodes[survey.node];
        Ok(match &node.kind {
            Kind::Group | Kind::Unreadable(_) => {
                Change::Open { children: self.edits(&survey.children, within)? }
            }
            Kind::Path(shape) => Change::Bend(Box::new(self.bend(shape, node, within)?)),
            Kind::Viewport(viewport) => {
                Change::Unnest(Box::new(self.unnest(survey, viewport, within)?))
            }
            Kind::Clone => match survey.children.first() {
                Some(shown) => {
                    let original = Box::new(self.original(shown, within)?);
                    let shift = node.ctm.inverse() * self.scene.nodes[shown.node].outer;
                    let shift = (node.ctm != self.scene.nodes[shown.node].outer).then_some(shift);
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
        let node = &self.scene.nodes[survey.node];
        if !matches!(node.kind, Kind::Viewport(_)) {
            return self.edit(survey, within);
        }
        let (change, definitions) = (self.opened(survey, within)?, self.definitions(survey.node)?);
        Ok(Edit { element: node.element, change, definitions })
    }

    fn bend(&self, shape: &Path, node: &Node, within: Option<Within>) -> Result<Bend> {
        let to_unit = self.to_unit(node);
        let Some(Within { property, subject }) = within else {
            return self.bender.bend(shape, to_unit, false);
        };
        match subject.widened_frame(shape, to_unit, &self.bender)? {
            Some(frame) => Ok(frame),
            None => self.bender.bend(shape, to_unit, property == Property::ClipPath),
        }
    }

    fn unnest(
        &self,
        survey: &Survey,
        viewport: &Viewport,
        within: Option<Within>,
    ) -> Result<Unnest> {
        let node = &self.scene.nodes[survey.node];
        let as_clip = |window: Rect| {
            let subject = Subject::new(self.scene, survey.node, &self.bender)?;
            let within = Within { property: Property::ClipPath, subject: &subject };
            Ok((window, self.bend(&filled_rectangle(window), node, Some(within))?))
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
    fn definitions(&self, index: usize) -> Result<Vec<Definition>> {
        let node = &self.scene.nodes[index];
        if node.cuts().next().is_none() && node.filter.is_none() {
            return Ok(Vec::new());
        }
        let subject = Subject::new(self.scene, index, &self.bender)?;
        let region = |window| subject.region(window, self.to_unit(node), self.bender.field);
        let mut definitions = self.cuts(node, &subject, &region)?;
        definitions.extend(node.filter.map(|(source, window)| Definition {
            property: Property::Filter,
            source,
            transform: Affine::IDENTITY,
            region: Some(region(window)),
            children: Vec::new(),
            definitions: Vec::new(),
        }));
        Ok(definitions)
    }

    /// The copies of the clip and the mask of `node`, which may itself be a clip or a mask.
    fn cuts(
        &self,
        node: &Node,
        subject: &Subject,
        region: &dyn Fn(Rect) -> Rect,
    ) -> Result<Vec<Definition>> {
        let copy = |(property, content, window): (Property, usize, Option<Rect>)| {
            let survey = Survey::new(self.scene, self.bender.field, content, self.bender.cancel)?;
            let content = &self.scene.nodes[content];
            Ok(Definition {
                property,
                source: content.element,
                transform: content.transform,
                region: window.map(region),
                children: self.edits(&survey.children, Some(Within { property, subject }))?,
                definitions: self.cuts(content, subject, region)?,
            })
        };
        cuts::cuts_of(node).map(copy).collect()
    }
}

fn filled_rectangle(rectangle: Rect) -> Path {
    Path {
        outline: Arc::new(Outline { path: rectangle.to_path(FIT), within_arcs: Vec::new() }),
        fill: Some(Ink::default()),
        even_odd: false,
        stroke: None,
        pen: Stroke::default(),
        fixed_width: false,
        is_stroke_below: false,
        renderer: Renderer::default(),
        has_markers: false,
        marks_nodes: false,
    }
}
