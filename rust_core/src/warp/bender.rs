//! Bending one path or basic shape.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use kurbo::{Affine, BezPath, CubicBez, PathEl, Rect, Shape};

use super::curves::{self, path_data_in};
use super::edit::{Bend, Server};
use super::field::Field;
use super::folds::{self, Folds, Repair};
use super::{mesh_gradient, survey};
use crate::geometry::best_fit::{self, Match};
use crate::geometry::grid::Polygons;
use crate::svg::document::Document;
use crate::svg::ink::Ink;
use crate::svg::mesh_gradient::MeshGradient;
use crate::svg::paint;
use crate::svg::path_data::{self, Outline};
use crate::svg::scene::Path;
use crate::{Cancel, Result};

/// The outline and the axis are only looked at, so they are written more coarsely.
const OVERLAY_PRECISION: f64 = 1e-5;

/// How firmly the gradient of a thin shape keeps its width. See [`best_fit::affinity`].
const GRADIENT_HOLD: f64 = 1e-3;

/// Bends the shapes of one rig.
pub struct Bender<'a> {
    pub document: &'a Document<'a>,
    pub field: &'a Field,
    pub cancel: &'a Cancel,
    /// Worked out on first need, since a rigid pose has no use for it.
    folds: OnceLock<Result<Folds<'a>>>,
    strays: AtomicBool,
}

/// The warp of path data that `placement` first takes into root units.
pub fn bend_path_data(field: &Field, data: &str, placement: Affine) -> String {
    let to_unit = field.frame.unit_from_user();
    let path = to_unit * placement * path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
    let bent = to_unit.inverse() * curves::bend(field, &path, false).path;
    path_data::write(&bent, OVERLAY_PRECISION * field.frame.size)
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
    pub fn new(document: &'a Document<'a>, field: &'a Field, cancel: &'a Cancel) -> Self {
        Self { document, field, cancel, folds: OnceLock::new(), strays: AtomicBool::new(false) }
    }

    pub fn folds(&self) -> Result<&Folds<'a>> {
        self.folds.get_or_init(|| Folds::new(self.field)).as_ref().map_err(Clone::clone)
    }

    /// Whether any segment needed more curves than it may have.
    pub fn strays(&self) -> bool {
        self.strays.load(Ordering::Relaxed)
    }

    fn server(&self, ink: Option<Ink>, bounds: Rect, to_unit: Affine) -> Option<Server> {
        let server = self.document.element(ink?.server?);
        let mesh = Some(server).filter(|s| s.tag() == "meshgradient").and_then(MeshGradient::read);
        let mesh = mesh.map(|mesh| mesh_gradient::follow(self.field, &mesh, bounds, to_unit));
        Some(Server { element: server.number, mesh })
    }

    /// The edit that gives a shape the outline `posed`, with its gradients following.
    pub fn reshaped(
        &self,
        shape: &Path,
        to_unit: Affine,
        posed: &BezPath,
        matches: &[Match],
    ) -> Bend {
        let bounds = shape.outline.path.bounding_box();
        let drift = best_fit::affinity(matches.iter().copied(), GRADIENT_HOLD);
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

    /// Bends a shape whose own space `to_unit` maps into the unit frame. A clip path has no place
    /// for further objects, so `in_clip` a shape is mended within its own data.
    pub fn bend(&self, shape: &Path, to_unit: Affine, in_clip: bool) -> Result<Bend> {
        let path = to_unit * &shape.outline.path;
        let has_breadth = path_data::subpaths(&path).any(paint::has_breadth);
        let is_filled = shape.fill.is_some() && has_breadth;
        let bent = curves::bend(self.field, &path, is_filled && shape.stroke.is_none());
        self.strays.fetch_or(bent.strays, Ordering::Relaxed);

        let repair = if is_filled {
            self.folds()?.repair(
                &path,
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
            let whole = Polygons::fill(&folds::rings_of(&posed)?, shape.even_odd)?;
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
            ..self.reshaped(shape, to_unit, &posed, &survey::matches(self.field, &path))
        })
    }
}
