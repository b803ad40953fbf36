//! Clips and masks must not cut off in a pose what they let through at rest.

use kurbo::{Affine, Point, Rect, Shape};

use super::bender::{Bender, Embedded};
use super::bound::Bound;
use super::curves::{FIT, path_data_in};
use super::domain::{Domain, MARGIN};
use super::edit::{Bend, Definition, Opening, Property};
use super::embedding::Embedding;
use super::field::Field;
use super::folds;
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::svg::paint;
use crate::svg::scene::{Kind, Node, Path, Scene};
use crate::{Cancel, Result};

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
    Polygons::fill(&paint::rings_of(&(to_unit * &shape.outline.path))?, shape.even_odd)
}

/// Whether a shape in a clip or a mask is a frame: one that lets all of some `paint` through.
pub fn is_frame(shape: &Path, to_unit: Affine, paint: &Polygons) -> Result<bool> {
    Ok(shape.fill.is_some() && paint.subtract(&fill_of(shape, to_unit)?.grown(FIT))?.is_empty())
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

    /// If a shape is a frame, the edit that makes it a box around the posed subject. Bent like
    /// the artwork, its sides would follow the nearest limb and cut into the others.
    pub fn widened_frame(&self, embedded: Embedded, bender: &Bender) -> Result<Option<Bend>> {
        if !is_frame(embedded.shape, embedded.to_unit, self.paint)? {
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
        return Ok(is_frame(shape, to_unit * node.ctm, subject.paint)?.then_some(node.element));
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

/// An area at rest around what some clips and masks show of an object in a mesh, and whether they
/// hide any of it.
pub fn shown_of(
    scene: &Scene,
    (object, domain): (&Bound, &Domain),
    each_shows: impl IntoIterator<Item = Result<Polygons>>,
    cancel: &Cancel,
) -> Result<(Polygons, bool)> {
    let own = object.paint(scene, domain, cancel)?;
    // What a shard paints is known only within its clips, so what they hide is told by its whole
    // path.
    let whole = object
        .shard
        .as_ref()
        .map(|_| scene.uncut_paint(object.node, domain.frame, cancel))
        .transpose()?;
    let (mut room, mut hides) = (own.grown(OPENING_ROOM), false);
    for shown in each_shows {
        let shown = shown?;
        let hidden = whole.as_ref().unwrap_or(own).subtract(&shown)?;
        hides |= !hidden.grown(-FIT).is_empty();
        room = room.subtract(&hidden.grown(2.0 * OPENING_ROOM).subtract(&shown)?)?;
    }
    Ok((room, hides))
}

/// The same for a part at rest, and the clips and masks with these `contents`.
fn shown_of_part(
    scene: &Scene,
    part: &Bound,
    contents: &[usize],
    bender: &Bender,
) -> Result<(Polygons, bool)> {
    let Bender { field, cancel, .. } = *bender;
    let each_shows =
        contents.iter().map(|&content| scene.uncut_paint(content, field.frame(), cancel));
    shown_of(scene, (part, &field.domain), each_shows, cancel)
}

/// A part may move to where the clips of its figure show everything. If they hid any of it, this
/// gives path data in its own space for a clip that keeps that hidden. The part `is_bent`, or else
/// its transform takes the clip along.
pub fn crop(scene: &Scene, part: &Bound, is_bent: bool, bender: &Bender) -> Result<Option<String>> {
    let node = &scene.nodes[part.node];
    // An element has one clip at most, and a clone or a text may become a group in another space.
    if part.cut_by.is_empty()
        || node.clip.is_some()
        || !matches!(node.kind, Kind::Group | Kind::Path(_) | Kind::Bitmap(_))
    {
        return Ok(None);
    }
    let (room, hides) = shown_of_part(scene, part, &part.cut_by, bender)?;
    let rings =
        if is_bent { bender.folds()?.mapped(&room, Affine::IDENTITY) } else { room.rings() };
    let to_unit = bender.field.frame().unit_from_user() * node.ctm;
    Ok(hides.then(|| path_data_in(to_unit, &folds::path_of(&rings))))
}

/// The clip of a path bends with the piece that it is on. A shard in another piece would show
/// through that as it passes, so this gives path data for a clip of its own, if it needs one.
pub fn crop_of_shard(scene: &Scene, shard: &Bound, bender: &Bender) -> Result<Option<String>> {
    let node = &scene.nodes[shard.node];
    let (room, hides) = shown_of_part(scene, shard, &Vec::from_iter(node.cuts()), bender)?;
    let outline = || Ok(folds::path_of(&bender.folds()?.mapped(&room, Affine::IDENTITY)));
    let to_unit = bender.field.frame().unit_from_user() * node.ctm;
    hides.then(|| Ok(path_data_in(to_unit, &outline()?))).transpose()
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
        let (room, _) = shown_of_part(scene, part, &[content], bender)?;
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
