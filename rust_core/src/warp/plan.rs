//! The edits that give a pose to artwork.
//!
//! Whatever the pose moves rigidly keeps its kind and gets a transform. Shapes that bend get new
//! path data. Anything else that bends, and the clips and masks of what bends, must first become
//! plain groups and private copies: the caller makes those edits and plans again.

use std::collections::HashSet;

use kurbo::{Affine, ParamCurve, Point, Rect, Size};
use rayon::prelude::*;

use super::curves::{self, FIT};
use super::field::Field;
use super::rigid::{self, Match};
use crate::geometry::polyline;
use crate::svg::scene::{Figure, Kind, Node};
use crate::svg::{paint, path_data};
use crate::{Cancel, Result, Scene};

/// A motion smaller than this share of the size is none.
const STILL: f64 = 1e-6;

/// A change to one element. Elements are numbered in document order.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Edit {
    /// Set its `transform`, which moves it by `motion` in root units.
    Move { transform: Affine, motion: Affine },
    /// Make it a path with this `data`. Its fill and stroke `servers` were laid over `bounds`,
    /// and follow best by `drift`; both are in its own space. With `unfill`, it was straight and
    /// so showed none of its fill, which must not appear now.
    Bend {
        data: String,
        same_nodes: bool,
        unfill: bool,
        servers: [Option<usize>; 2],
        bounds: Rect,
        drift: Affine,
    },
    /// Make this clone a group with this `transform`, around a copy of `target`.
    Unlink { transform: Affine, target: usize },
    /// Make this nested `<svg>` a group with this `transform`, clipped to `window`. Its children
    /// need `content` as well, and their percentages are of `size`.
    Unnest { transform: Affine, content: Affine, window: Option<Rect>, size: Size },
    /// Replace this text by its outline, with this `transform`.
    Outline { transform: Affine },
    /// Give it a private copy of the `definition` that `property` names, in user space. The
    /// copy's content needs `transform`, and a mask or a filter needs `region`.
    Own { property: &'static str, definition: usize, transform: Affine, region: Option<Rect> },
}

/// Plans the edits for one pose.
pub struct Planner<'a> {
    /// The artwork at rest.
    pub scene: &'a Scene,
    /// The pose.
    pub field: &'a Field,
    /// Groups that are never given a transform, such as layers.
    pub fixed: &'a HashSet<usize>,
    /// The definitions that are private copies already.
    pub private: &'a HashSet<usize>,
    /// Stops the work.
    pub cancel: &'a Cancel,
}

/// How the pose treats a node and all that is in it.
struct Survey {
    /// Points on it and their images, in the unit frame.
    matches: Vec<Match>,
    /// The rigid motion that they follow, if they do.
    motion: Option<Affine>,
    children: Vec<Survey>,
}

impl Planner<'_> {
    /// The edits for the artwork in `elements`, each with its element.
    pub fn plan(&self, elements: &[usize]) -> Result<Vec<(usize, Edit)>> {
        let plans: Result<Vec<_>> = self
            .scene
            .roots(elements)
            .into_iter()
            .map(|root| self.edits(root, &self.survey(root)?))
            .collect();
        Ok(plans?.concat())
    }

    fn to_unit(&self, node: &Node) -> Affine {
        self.field.frame.unit_from_user() * node.ctm
    }

    fn matches(&self, path: &kurbo::BezPath, node: &Node) -> Vec<Match> {
        let path = self.to_unit(node) * path;
        let closed = path_data::subpaths(&path)
            .flat_map(|s| kurbo::segments(s.iter().copied().chain([kurbo::PathEl::ClosePath])));
        let points =
            closed.flat_map(|segment| curves::stations(segment).map(move |t| segment.eval(t)));
        points.filter(|p| p.to_vec2().hypot() < 1e6).map(|p| (p, self.field.at(p).0, 1.0)).collect()
    }

    fn survey(&self, index: usize) -> Result<Survey> {
        self.cancel.check()?;
        let node = &self.scene.nodes[index];
        let (mut matches, mut children) = (Vec::new(), Vec::new());
        if let Kind::Figure(figure) = &node.kind {
            matches = self.matches(&figure.outline.path, node);
            // An unpainted frame or guide is carried along, and not worth new nodes.
            if figure.fill.or(figure.stroke).is_none()
                && node.children.is_empty()
                && !matches.is_empty()
            {
                let motion = rigid::motion(matches.iter().copied());
                matches.iter_mut().for_each(|m| m.1 = motion * m.0);
            }
        } else {
            children =
                node.children.par_iter().map(|&child| self.survey(child)).collect::<Result<_>>()?;
            if children.iter().any(|child| child.motion.is_none()) {
                return Ok(Survey { matches, motion: None, children });
            }
            // A rigid child is summed up by its extreme points, so deep trees stay cheap.
            for child in &children {
                let sides: [fn(&Match) -> f64; 4] = [|m| m.0.x, |m| -m.0.x, |m| m.0.y, |m| -m.0.y];
                let extremes = sides
                    .map(|side| crate::geometry::least_by(child.matches.iter().copied(), side));
                matches.extend(
                    extremes
                        .into_iter()
                        .flatten()
                        .chain(child.matches.iter().step_by(1 + child.matches.len() / 64).copied()),
                );
            }
        }
        let follows = |motion: Affine, slack: f64| {
            matches.iter().all(|m| (motion * m.0).distance(m.1) < slack).then_some(motion)
        };
        let motion = follows(Affine::IDENTITY, STILL)
            .or_else(|| follows(rigid::motion(matches.iter().copied()), FIT / 2.0));
        Ok(Survey { matches, motion, children })
    }

    fn edits(&self, index: usize, survey: &Survey) -> Result<Vec<(usize, Edit)>> {
        self.cancel.check()?;
        let node = &self.scene.nodes[index];
        let only = |edit| Ok(vec![(node.element, edit)]);
        let movable = node.parent.is_some() && !self.fixed.contains(&node.element);
        let mut edits = match (&node.kind, survey.motion) {
            (_, Some(Affine::IDENTITY)) => return Ok(Vec::new()),
            // Inkscape ignores a transform on a nested `<svg>`, so even a rigid one is unnested.
            (Kind::Viewport(viewport), _) => {
                let (transform, content) = (node.transform, viewport.content);
                return only(Edit::Unnest {
                    transform,
                    content,
                    window: viewport.window,
                    size: viewport.size,
                });
            }
            (_, Some(motion)) if movable => {
                let to_unit = self.field.frame.unit_from_user();
                let motion = to_unit.inverse() * motion * to_unit;
                let transform = node.outer.inverse() * motion * node.outer * node.transform;
                return only(Edit::Move { transform, motion });
            }
            (Kind::Clone, _) => {
                let target = self.scene.nodes[node.children[0]].element;
                return only(Edit::Unlink { transform: node.outer.inverse() * node.ctm, target });
            }
            (Kind::Text(_), _) => return only(Edit::Outline { transform: node.transform }),
            (Kind::Figure(figure), _) => {
                vec![(node.element, self.bend(index, figure, &survey.matches))]
            }
            (Kind::Group | Kind::Unreadable, _) => {
                let children = node.children.par_iter().zip(&survey.children);
                children
                    .map(|(&child, survey)| self.edits(child, survey))
                    .collect::<Result<Vec<_>>>()?
                    .concat()
            }
        };
        let mask = node.mask.as_ref().map(|mask| ("mask", mask.content, Some(mask.window)));
        for (property, content, window) in
            node.clip.map(|clip| ("clip-path", clip, None)).into_iter().chain(mask)
        {
            let Node { element: definition, transform, .. } = self.scene.nodes[content];
            if self.private.contains(&definition) {
                edits.extend(self.edits(content, &self.survey(content)?)?);
            } else {
                let region = window.map(|window| self.swept(window, node));
                edits.push((node.element, Edit::Own { property, definition, transform, region }));
            }
        }
        if let Some((definition, window)) =
            node.filter.filter(|filter| !self.private.contains(&filter.0))
        {
            let (transform, region) = (Affine::IDENTITY, Some(self.swept(window, node)));
            edits.push((
                node.element,
                Edit::Own { property: "filter", definition, transform, region },
            ));
        }
        Ok(edits)
    }

    /// The box, in a node's own space, around a rectangle there and its warp.
    fn swept(&self, window: Rect, node: &Node) -> Rect {
        let (to_unit, back) = (self.to_unit(node), self.to_unit(node).inverse());
        let at = |i: u32| {
            Point::new(
                window.x0 + window.width() * f64::from(i % 9) / 8.0,
                window.y0 + window.height() * f64::from(i / 9) / 8.0,
            )
        };
        let images = (0..81).map(|i| back * self.field.at(to_unit * at(i)).0);
        polyline::bounds(images).map_or(window, |bounds| {
            bounds.union(window).inflate(0.05 * bounds.width(), 0.05 * bounds.height())
        })
    }

    fn bend(&self, index: usize, figure: &Figure, matches: &[Match]) -> Edit {
        let (path, to_unit) = (&figure.outline.path, self.to_unit(&self.scene.nodes[index]));
        let unfill = figure.fill.is_some() && !path_data::subpaths(path).any(paint::has_breadth);
        let closes = figure.fill.is_some() && figure.stroke.is_none() && !unfill;
        let bent = to_unit.inverse() * curves::bend(self.field, &(to_unit * path), closes);
        Edit::Bend {
            data: path_data::write(&bent, 1e-7 / to_unit.spectral_norm()),
            same_nodes: bent.elements().len() == path.elements().len(),
            unfill,
            servers: [figure.fill, figure.stroke].map(|ink| ink?.server),
            bounds: self.scene.object_bounds(index).unwrap_or_default(),
            drift: to_unit.inverse() * rigid::affinity(matches.iter().copied()) * to_unit,
        }
    }
}

impl Field {
    /// The warp of path data that `placement` first takes into root units.
    pub fn map_path(&self, data: &str, placement: Affine) -> String {
        let to_unit = self.frame.unit_from_user();
        let path = to_unit * placement * path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
        path_data::write(
            &(to_unit.inverse() * curves::bend(self, &path, false)),
            1e-5 * self.frame.size,
        )
    }
}
