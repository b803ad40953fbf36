//! Clips and masks must not cut off in a pose what they let through at rest.

use kurbo::{Affine, Point, Rect, Shape};

use super::bender::{Bender, Embedded};
use super::bound::Bound;
use super::curves::{FIT, path_data_in};
use super::domain::MARGIN;
use super::edit::{Bend, Definition, Opening, Property};
use super::embedding::Embedding;
use super::field::Field;
use super::folds;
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

/// What a clip or a mask is applied to. It is in the unit frame of that node's piece.
pub struct Subject<'a> {
    /// All that it would paint uncut.
    paint: &'a Polygons,
    /// All of that in the pose.
    posed: Polygons,
    /// A box around both.
    reach: Rect,
}

fn fill_of(shape: &Path, to_unit: Affine) -> Result<Polygons> {
    Polygons::fill(&folds::rings_of(&(to_unit * &shape.outline.path))?, shape.even_odd)
}

/// The map from the unit frame of one warp into that of another.
fn between(from: &Field, to: &Field) -> Affine {
    to.frame().unit_from_user() * from.frame().unit_from_user().inverse()
}

impl<'a> Subject<'a> {
    /// `benders` are those of the figure's pieces.
    pub fn new(scene: &Scene, bound: &'a Bound, benders: &[Bender]) -> Result<Self> {
        let Bender { field, cancel, .. } = benders[bound.piece];
        let paint = bound.paint(scene, &field.domain, cancel)?;
        let (mut ends, mut posed) = (paint.rings().concat(), Vec::new());
        for piece in bound.by_piece() {
            let bender = &benders[piece.piece];
            let (own, across) =
                (piece.paint(scene, &bender.field.domain, cancel)?, between(bender.field, field));
            ends.extend(own.rings().concat().into_iter().map(|p| across * bender.field.at(p).0));
            posed.push(bender.folds()?.image(own, across, cancel)?);
        }
        let posed = Polygons::union(posed, cancel)?;
        ends.extend(posed.rings().concat());
        Ok(Self {
            paint,
            posed,
            reach: polyline::bounds(ends).unwrap_or_default().inflate(ROOM, ROOM),
        })
    }

    /// Whether a shape in a clip or a mask is a frame: one that lets all of the subject through.
    fn is_framed_by(&self, shape: &Path, to_unit: Affine) -> Result<bool> {
        Ok(shape.fill.is_some()
            && self.paint.subtract(&fill_of(shape, to_unit)?.grown(FIT))?.is_empty())
    }

    /// If a shape is a frame, the edit that makes it a box around the posed subject. Bent like
    /// the artwork, its sides would follow the nearest limb and cut into the others.
    pub fn widened_frame(&self, embedded: Embedded, bender: &Bender) -> Result<Option<Bend>> {
        if !self.is_framed_by(embedded.shape, embedded.to_unit)? {
            return Ok(None);
        }
        let outline = Embedding::new(&bender.field.domain, folds::path_of(&self.paint.rings()));
        let images = outline.images(bender.field);
        Ok(Some(bender.reshaped(embedded, &self.reach.to_path(FIT), outline.matches(&images))))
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

/// The space that a path is drawn in when it is added to the copy of a clip or a mask.
fn space_of(content: &Node, property: Property) -> Affine {
    // The copy of a clip path hands its transform down to the shapes that it has by then.
    if property == Property::ClipPath { content.outer } else { content.ctm }
}

/// An area at rest around what some clips and masks show of a part, and whether they hide any of it.
fn shown_of(
    scene: &Scene,
    part: &Bound,
    contents: &[usize],
    bender: &Bender,
) -> Result<(Polygons, bool)> {
    let paint = part.paint(scene, &bender.field.domain, bender.cancel)?;
    let (mut room, mut hides) = (paint.grown(OPENING_ROOM), false);
    for &content in contents {
        let shown = scene.uncut_paint(content, bender.field.frame(), bender.cancel)?;
        let hidden = paint.subtract(&shown)?;
        hides |= !hidden.grown(-FIT).is_empty();
        room = room.subtract(&hidden.grown(2.0 * OPENING_ROOM).subtract(&shown)?)?;
    }
    Ok((room, hides))
}

/// A part may move to where the clips of its figure show everything. If they hid any of it, this
/// gives path data in its own space for a clip that keeps that hidden. The part `is_bent`, or else
/// its transform takes the clip along.
pub fn crop(scene: &Scene, part: &Bound, is_bent: bool, bender: &Bender) -> Result<Option<String>> {
    let node = &scene.nodes[part.node];
    // An element has one clip at most, and a clone or a text may become a group in another space.
    if part.cut_by.is_empty()
        || node.clip.is_some()
        || !matches!(node.kind, Kind::Group | Kind::Path(_))
    {
        return Ok(None);
    }
    let (room, hides) = shown_of(scene, part, &part.cut_by, bender)?;
    let rings =
        if is_bent { bender.folds()?.mapped(&room, Affine::IDENTITY) } else { room.rings() };
    let to_unit = bender.field.frame().unit_from_user() * node.ctm;
    Ok(hides.then(|| path_data_in(to_unit, &folds::path_of(&rings))))
}

/// A clip or a mask bends with the piece that it is on, and the parts in its `owner` go their own
/// ways. This gives path data that lets through what it showed of those, if it needs any.
pub fn room_for_parts(
    scene: &Scene,
    owner: &Bound,
    (property, content): (Property, usize),
    subject: &Subject,
    benders: &[Bender],
) -> Result<Option<String>> {
    let field = benders[owner.piece].field;
    let to_unit = field.frame().unit_from_user();
    if owner.is_one_piece || frame_in(scene, content, subject, to_unit)?.is_some() {
        return Ok(None);
    }
    let mut rings = Vec::new();
    for part in owner.by_piece().into_iter().filter(|part| part.piece != owner.piece) {
        let bender = &benders[part.piece];
        let (room, _) = shown_of(scene, part, &[content], bender)?;
        rings.extend(bender.folds()?.mapped(&room, between(bender.field, field)));
    }
    let space = to_unit * space_of(&scene.nodes[content], property);
    Ok((!rings.is_empty()).then(|| path_data_in(space, &folds::path_of(&rings))))
}

/// The openings that posed artwork needs in the clips and masks of the groups around it.
pub fn openings(scene: &Scene, root: &Bound, benders: &[Bender]) -> Result<Vec<Opening>> {
    let groups = scene.ancestors(root.node).map(|group| &scene.nodes[group]);
    let cuts: Vec<_> =
        groups.flat_map(|group| cuts_of(group).map(move |cut| (group, cut))).collect();
    if cuts.is_empty() {
        return Ok(Vec::new());
    }
    let (frame, cancel) = (benders[root.piece].field.frame(), benders[root.piece].cancel);
    let subject = Subject::new(scene, root, benders)?;
    let (posed, mut openings) = (&subject.posed, Vec::new());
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
        let Node { element: source, transform, .. } = scene.nodes[content];
        let ctm = space_of(&scene.nodes[content], property);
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
                room: None,
            },
            data: path_data_in(frame.unit_from_user() * ctm, &folds::path_of(&room.rings())),
            template,
        });
    }
    Ok(openings)
}
