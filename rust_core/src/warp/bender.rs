//! Bending one path or basic shape.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use kurbo::{Affine, BezPath, CubicBez, PathEl, Point, Rect};

use super::curves::{self, path_data_in};
use super::edit::{Bend, Server};
use super::embedding::Embedding;
use super::field::Field;
use super::folds::{self, Folds, Repair};
use super::mesh_gradient;
use super::once::cached;
use crate::geometry::best_fit::{self, Match};
use crate::geometry::grid::Polygons;
use crate::svg::ink::Ink;
use crate::svg::mesh_gradient::MeshGradient;
use crate::svg::paint;
use crate::svg::path_data::{self, Outline};
use crate::svg::scene::Path;
use crate::{Cancel, Result};

/// The outline and the axis are only looked at, so they are written more coarsely.
const OVERLAY_PRECISION: f64 = 1e-5;

/// How firmly the gradient of a thin shape keeps its width. See [`best_fit::affinity`].
pub const GRADIENT_HOLD: f64 = 1e-3;

/// Bends the shapes of one piece.
pub struct Bender<'a> {
    /// The document's mesh gradients, by element.
    meshes: &'a HashMap<usize, MeshGradient>,
    pub field: &'a Field,
    pub cancel: &'a Cancel,
    /// Worked out on first need, since a rigid pose has no use for it.
    folds: OnceLock<Folds<'a>>,
    strays: AtomicBool,
}

/// A path or a basic shape that is to be bent.
#[derive(Clone, Copy)]
pub struct Embedded<'a> {
    pub shape: &'a Path,
    /// Its box, in its own space.
    pub bounds: Rect,
    /// From its own space into the unit frame.
    pub to_unit: Affine,
    pub embedding: &'a Embedding,
    /// Where the pose takes the test points of that.
    pub images: &'a [Point],
    /// See [`Folds::spares`].
    pub is_one_signed: &'a OnceLock<bool>,
}

/// The warp of path data that `placement` first takes into root units.
pub fn bend_path_data(field: &Field, data: &str, placement: Affine) -> String {
    let to_unit = field.frame().unit_from_user();
    let path = to_unit * placement * path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
    let path = Embedding::new(&field.domain, path);
    let bent = to_unit.inverse() * curves::bend(field, &path, &path.images(field), false).path;
    path_data::write(&bent, OVERLAY_PRECISION * field.frame().size)
}

/// A path through the posed nodes of `outline` that can carry markers, and no others, which
/// arrives and leaves at each as the posed outline does.
fn marker_path(field: &Field, outline: &Outline, to_unit: Affine) -> BezPath {
    let (path, mut carrier) = (to_unit * &outline.path, BezPath::new());
    // The first handle of an arc that has become several curves.
    let mut leaving = None;
    for (i, element) in path.elements().iter().enumerate() {
        match (element, path.get_seg(i)) {
            (PathEl::MoveTo(p), _) => carrier.move_to(field.at(*p).0),
            (PathEl::ClosePath, _) => carrier.close_path(),
            (_, Some(segment)) => {
                let CubicBez { p1, p2, p3, .. } = curves::carried(field, curves::raised(segment));
                let first = *leaving.get_or_insert(p1);
                if outline.within_arcs.binary_search(&i).is_err() {
                    carrier.curve_to(first, p2, p3);
                    leaving = None;
                }
            }
            (_, None) => {}
        }
    }
    carrier
}

impl<'a> Bender<'a> {
    pub fn new(
        meshes: &'a HashMap<usize, MeshGradient>,
        field: &'a Field,
        cancel: &'a Cancel,
    ) -> Self {
        Self { meshes, field, cancel, folds: OnceLock::new(), strays: AtomicBool::new(false) }
    }

    pub fn folds(&self) -> Result<&Folds<'a>> {
        cached(&self.folds, || Folds::new(self.field, curves::FIT))
    }

    /// Whether any segment needed more curves than it may have.
    pub fn strays(&self) -> bool {
        self.strays.load(Ordering::Relaxed)
    }

    fn server(&self, ink: Option<Ink>, bounds: Rect, to_unit: Affine) -> Option<Server> {
        let element = ink?.server?;
        let follow = |mesh| mesh_gradient::follow(self.field, mesh, bounds, to_unit);
        Some(Server { element, mesh: self.meshes.get(&element).map(follow) })
    }

    /// The edit that gives a shape the outline `posed`, with its gradients following.
    pub fn reshaped(
        &self,
        Embedded { shape, bounds, to_unit, .. }: Embedded,
        posed: &BezPath,
        matches: impl Iterator<Item = Match> + Clone,
    ) -> Bend {
        let drift = best_fit::affinity(matches, GRADIENT_HOLD);
        Bend {
            data: path_data_in(to_unit, posed),
            same_nodes: false,
            unfill: false,
            nonzero: false,
            patch: None,
            marker_path: None,
            servers: [shape.fill, shape.stroke].map(|ink| self.server(ink, bounds, to_unit)),
            bounds,
            drift: if drift.is_finite() {
                to_unit.inverse() * drift * to_unit
            } else {
                Affine::IDENTITY
            },
        }
    }

    /// Bends a shape. A clip path has no place for further objects, so `in_clip` a shape is mended
    /// within its own data.
    pub fn bend(&self, embedded: Embedded, in_clip: bool) -> Result<Bend> {
        let Embedded { shape, to_unit, embedding, images, is_one_signed, .. } = embedded;
        let path = &embedding.path;
        let has_breadth = path_data::subpaths(path).any(paint::has_breadth);
        let is_filled = shape.fill.is_some() && has_breadth;
        let bent = curves::bend(self.field, embedding, images, is_filled && shape.stroke.is_none());
        self.strays.fetch_or(bent.strays, Ordering::Relaxed);

        let repair = if is_filled
            && !self.folds()?.spares(embedding, &bent.path, shape.even_odd, is_one_signed)?
        {
            self.folds()?.repair(
                path,
                &bent.path,
                shape.even_odd,
                shape.has_markers,
                self.cancel,
            )?
        } else {
            Repair::default()
        };
        let Repair { reoriented, mut patch } = repair;
        let mut nonzero = reoriented.is_some();
        let mut posed = reoriented.unwrap_or(bent.path);
        if nonzero && shape.stroke.is_none() {
            posed.extend(std::mem::take(&mut patch));
        } else if in_clip && !patch.is_empty() {
            let whole = Polygons::fill(&paint::rings_of(&posed)?, shape.even_odd)?;
            (posed, nonzero) = (folds::path_of(&whole.rings()), true);
            posed.extend(std::mem::take(&mut patch));
        }

        let same_nodes = !nonzero && posed.elements().len() == path.elements().len();
        let gains_nodes = !same_nodes || !shape.outline.within_arcs.is_empty();
        let carrier = || path_data_in(to_unit, &marker_path(self.field, &shape.outline, to_unit));
        Ok(Bend {
            same_nodes,
            unfill: shape.fill.is_some() && !has_breadth,
            nonzero: nonzero && shape.even_odd,
            patch: (!patch.is_empty()).then(|| path_data_in(to_unit, &patch)),
            marker_path: (shape.marks_nodes && gains_nodes).then(carrier),
            ..self.reshaped(embedded, &posed, embedding.matches(images))
        })
    }
}
