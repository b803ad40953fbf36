//! Clips and masks must not cut off in a pose what they let through at rest.

use kurbo::{Affine, BezPath, Point, Rect, Shape};

use super::bender::Bender;
use super::curves::{FIT, path_data_in};
use super::domain::MARGIN;
use super::edit::{Bend, Definition, Opening, Property};
use super::field::Field;
use super::{folds, survey};
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::svg::scene::{Kind, Node, Path, Scene};

/// Boxes around posed artwork leave this share of its size to spare, for strokes and blurs.
const ROOM: f64 = 0.1;

/// An opening is this much wider than the posed artwork, since strokes keep their width.
const OPENING_ROOM: f64 = 3.0 * MARGIN;

/// A rectangle is followed through the pose at this many points along each side.
const WINDOW_POINTS: u32 = 9;

/// The region of a mask with an opening grows this many times over. Other rigs may open it too.
const SHARED_REGION: f64 = 10.0;

/// What a clip or a mask is applied to.
pub struct Subject {
    /// All that it would paint uncut, in the unit frame.
    paint: Polygons,
    /// A box around that, both at rest and posed.
    reach: Rect,
}

fn fill_of(shape: &Path, to_unit: Affine) -> Result<Polygons> {
    Polygons::fill(&folds::rings_of(&(to_unit * &shape.outline.path))?, shape.even_odd)
}

impl Subject {
    pub fn new(scene: &Scene, node: usize, bender: &Bender) -> Result<Self> {
        let field = bender.field;
        let paint = scene.uncut_paint(node, field.frame, bender.cancel)?;
        let posed = bender.folds()?.image(&paint, bender.cancel)?;
        let outline = paint.rings().concat();
        let ends = outline.iter().flat_map(|&p| [p, field.at(p).0]).chain(posed.rings().concat());
        Ok(Self { reach: polyline::bounds(ends).unwrap_or_default().inflate(ROOM, ROOM), paint })
    }

    /// Whether a shape in a clip or a mask is a frame: one that lets all of the subject through.
    fn is_framed_by(&self, shape: &Path, to_unit: Affine) -> Result<bool> {
        Ok(shape.fill.is_some()
            && self.paint.subtract(&fill_of(shape, to_unit)?.grown(FIT))?.is_empty())
    }

    /// If a shape is a frame, the edit that makes it a box around the posed subject. Bent like
    /// the artwork, its sides would follow the nearest limb and cut into the others.
    pub fn widened_frame(
        &self,
        shape: &Path,
        to_unit: Affine,
        bender: &Bender,
    ) -> Result<Option<Bend>> {
        if !self.is_framed_by(shape, to_unit)? {
            return Ok(None);
        }
        let outline: BezPath = folds::path_of(&self.paint.rings());
        let matches = survey::matches(bender.field, &outline);
        Ok(Some(bender.reshaped(shape, to_unit, &self.reach.to_path(FIT), &matches)))
    }

    /// The region for a mask or a filter that had `window`, in the space that `to_unit` maps from.
    pub fn region(&self, window: Rect, to_unit: Affine, field: &Field) -> Rect {
        let share = |i: u32| f64::from(i) / f64::from(WINDOW_POINTS - 1);
        let grid = (0..WINDOW_POINTS.pow(2)).map(|i| {
            let (across, down) = (share(i % WINDOW_POINTS), share(i / WINDOW_POINTS));
            Point::new(window.x0 + window.width() * across, window.y0 + window.height() * down)
        });
        let swept = polyline::bounds(grid.map(|p| field.at(to_unit * p).0)).unwrap_or(self.reach);
        to_unit.inverse().transform_rect_bbox(swept.union(self.reach)).union(window)
    }
}

/// The content of a node's clip and mask, each with the mask's region.
pub fn cuts_of(node: &Node) -> impl Iterator<Item = (Property, usize, Option<Rect>)> {
    let clip = node.clip.map(|content| (Property::ClipPath, content, None));
    clip.into_iter().chain(node.mask.as_ref().map(|m| (Property::Mask, m.content, m.window)))
}

/// The first shape in a mask that lets all of `subject` through.
fn frame_in(
    scene: &Scene,
    index: usize,
    subject: &Subject,
    to_unit: Affine,
) -> Result<Option<usize>> {
    let node = &scene.nodes[index];
    if let Kind::Path(shape) = &node.kind {
        return Ok(subject.is_framed_by(shape, to_unit * node.ctm)?.then_some(node.element));
    }
    node.children
        .iter()
        .find_map(|&child| frame_in(scene, child, subject, to_unit).transpose())
        .transpose()
}

/// The openings that posed artwork needs in the clips and masks of the groups around it.
pub fn openings(scene: &Scene, root: usize, bender: &Bender) -> Result<Vec<Opening>> {
    let groups = scene.ancestors(root).map(|group| &scene.nodes[group]);
    let cuts: Vec<_> =
        groups.flat_map(|group| cuts_of(group).map(move |cut| (group, cut))).collect();
    if cuts.is_empty() {
        return Ok(Vec::new());
    }
    let (frame, cancel) = (bender.field.frame, bender.cancel);
    let subject = Subject::new(scene, root, bender)?;
    let posed = bender.folds()?.image(&subject.paint, cancel)?;
    let mut openings = Vec::new();
    for (group, (property, content, window)) in cuts {
        let shown = scene.uncut_paint(content, frame, cancel)?;
        let cut_off = posed.subtract(&shown.grown(2.0 * MARGIN))?;
        let template = match property {
            Property::Mask => frame_in(scene, content, &subject, frame.unit_from_user())?,
            Property::ClipPath | Property::Filter => None,
        };
        // A mask without a frame shades the artwork, and there is no telling how it would go on.
        if cut_off.is_empty() || (property == Property::Mask && template.is_none()) {
            continue;
        }
        let room = posed.grown(OPENING_ROOM).subtract(&shown.grown(-FIT))?;
        let Node { element: source, transform, ctm, outer, .. } = scene.nodes[content];
        // The copy of a clip path hands its transform down to the shapes that it has by then.
        let ctm = if property == Property::ClipPath { outer } else { ctm };
        let vast = |w: Rect| w.inflate(SHARED_REGION * w.width(), SHARED_REGION * w.height());
        let (children, definitions) = Default::default();
        openings.push(Opening {
            element: group.element,
            definition: Definition {
                property,
                source,
                transform,
                region: window.map(vast),
                children,
                definitions,
            },
            data: path_data_in(frame.unit_from_user() * ctm, &folds::path_of(&room.rings())),
            template,
        });
    }
    Ok(openings)
}
