//! The region that part of a scene paints.

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{
    Affine, BezPath, Join, ParamCurve, ParamCurveExtrema, PathEl, PathSeg, Point, Rect, Shape, Vec2,
};
use rayon::prelude::*;
use serde::Deserialize;

use super::ink::Ink;
use super::renderer::Renderer;
use super::scene::{Kind, Node, Path, Scene};
use super::shading::{Effect, Shading};
use super::{path_data, stroke};
use crate::geometry::grid::Polygons;
use crate::geometry::region::check_segments;
use crate::geometry::{Frame, Region, TOLERANCE, polyline};
use crate::{Cancel, Error, Result};

/// Which paint counts as part of a shape.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Reading {
    /// Whether strokes and their markers count.
    pub strokes: bool,
    /// Whether whatever the paint encloses counts too.
    pub fill_holes: bool,
}

impl Reading {
    fn part(self) -> Part {
        if self.strokes { Part::Everything } else { Part::Fills }
    }
}

/// A part of what objects paint.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Everything,
    Fills,
    /// The same, but of a bitmap without transparency only what is dark.
    Container,
    Strokes,
    /// What the paths would fill, whether or not they have a fill.
    Enclosed,
}

impl Part {
    fn shape_of(self, node: &Node) -> Option<&Path> {
        match (self, &node.kind) {
            (Self::Container, Kind::Bitmap(bitmap)) => bitmap.as_container(),
            _ => node.shape(),
        }
    }

    fn fill_of(self, shape: &Path) -> Option<Ink> {
        match self {
            Self::Everything | Self::Fills | Self::Container => shape.fill,
            Self::Strokes => None,
            Self::Enclosed => Some(Ink::default()),
        }
    }

    /// Whether strokes and markers count.
    fn has_strokes(self) -> bool {
        matches!(self, Self::Everything | Self::Strokes)
    }
}

/// How paint is read.
#[derive(Clone, Copy)]
enum Mode<'a> {
    Paint(Part),
    Mask(&'a Shading),
}

impl Mode<'_> {
    fn part(self) -> Part {
        if let Self::Paint(part) = self { part } else { Part::Everything }
    }
}

/// An area that is painted, or that a mask erases.
struct Patch {
    area: Polygons,
    erases: bool,
}

/// Whether a subpath leaves its first straight line, and so can enclose something.
pub fn has_breadth(subpath: &[PathEl]) -> bool {
    let mut points = subpath.iter().flat_map(path_data::points);
    let Some(origin) = points.next() else { return false };
    let along = points.find(|&p| p != origin).map_or(Vec2::ZERO, |p| p - origin);
    points.any(|p| along.cross(p - origin).abs() > 1e-12 * along.hypot() * p.distance(origin))
}

fn united(boxes: impl Iterator<Item = Rect>) -> Option<Rect> {
    boxes.reduce(|a, b| a.union(b))
}

/// Appends points along `segment`. What is far outside the unit frame is never seen, and is
/// replaced by chords so that a vast clip costs no more than a small one.
fn flatten(segment: PathSeg, depth: u32, ring: &mut Vec<Point>) {
    let hull = segment.to_cubic();
    let hull = Rect::from_points(hull.p0, hull.p1).union_pt(hull.p2).union_pt(hull.p3);
    if matches!(segment, PathSeg::Line(_))
        || !hull.overlaps(Rect::new(-2.0, -2.0, 2.0, 2.0))
        || depth > 60
    {
        ring.push(segment.end());
    } else if hull.size().max_side() > 8.0 {
        let (first, second) = segment.subdivide();
        flatten(first, depth + 1, ring);
        flatten(second, depth + 1, ring);
    } else {
        let path = [PathEl::MoveTo(segment.start()), segment.as_path_el()];
        kurbo::flatten(path, 0.7 * TOLERANCE, |element| {
            if let PathEl::LineTo(p) = element {
                ring.push(p);
            }
        });
    }
}

/// A subpath in the unit frame as a ring of points.
pub fn ring(subpath: &[PathEl]) -> Result<Vec<Point>> {
    let mut ring = Vec::from_iter(subpath[0].end_point());
    for segment in kurbo::segments(subpath.iter().copied()) {
        flatten(segment, 0, &mut ring);
        check_segments(ring.len())?;
    }
    Ok(ring)
}

/// The same for each subpath.
pub fn rings_of(path: &BezPath) -> Result<Vec<Vec<Point>>> {
    super::path_data::subpaths(path).map(ring).collect()
}

struct Painter<'a> {
    scene: &'a Scene,
    to_unit: Affine,
    segments: AtomicUsize,
    cancel: &'a Cancel,
}

impl Painter<'_> {
    /// The inside of a path in the unit frame.
    fn fill(&self, path: &BezPath, even_odd: bool) -> Result<Polygons> {
        if !path.is_finite() {
            return Err(too_large());
        }
        let mut rings = Vec::new();
        for subpath in path_data::subpaths(path) {
            let ring = ring(subpath)?;
            check_segments(self.segments.fetch_add(ring.len(), Ordering::Relaxed) + ring.len())?;
            rings.push(ring);
        }
        Polygons::fill(&rings, even_odd)
    }

    /// What an ink leaves within `area`. `to_unit` is the map of the shape that it paints.
    fn inked(&self, area: Polygons, ink: Ink, to_unit: Affine, mode: Mode) -> Result<Vec<Patch>> {
        let Mode::Mask(shading) = mode else { return Ok(vec![Patch { area, erases: false }]) };
        let bands = match (ink.gradient, polyline::bounds(area.rings().concat())) {
            (Some(gradient), Some(bounds)) => {
                let bounds = bounds.inflate(TOLERANCE, TOLERANCE);
                self.scene.gradients[gradient]
                    .bands(shading, to_unit.inverse().transform_rect_bbox(bounds))
            }
            _ => vec![(None, shading.effect(ink.colour))],
        };
        let patch = |(outline, effect): (Option<BezPath>, Effect)| {
            let area = match outline {
                Some(outline) => area.intersect(&self.fill(&(to_unit * outline), true)?)?,
                None => area.clone(),
            };
            Ok(Patch { area, erases: effect == Effect::Hides })
        };
        bands.into_iter().filter(|band| band.1 != Effect::None).map(patch).collect()
    }

    fn shape(&self, shape: &Path, ctm: Affine, mode: Mode) -> Result<Vec<Patch>> {
        let (path, to_unit) = (&shape.outline.path, self.to_unit * ctm);
        let mut patches = Vec::new();
        if let Some(ink) = mode.part().fill_of(shape) {
            patches =
                self.inked(self.fill(&(to_unit * path), shape.even_odd)?, ink, to_unit, mode)?;
        }
        if let Some(ink) = shape.stroke.filter(|_| mode.part().has_strokes()) {
            let path = match shape.renderer {
                Renderer::Inkscape => &stroke::as_inkscape_strokes(path, &shape.pen),
                Renderer::Web => path,
            };
            let outline = if shape.fixed_width {
                stroke::outline(&(ctm * path), &shape.pen, self.to_unit, shape.renderer)
            } else {
                stroke::outline(path, &shape.pen, to_unit, shape.renderer)
            };
            let stroked = self.inked(self.fill(&outline, false)?, ink, to_unit, mode)?;
            patches.splice(
                if shape.is_stroke_below { 0..0 } else { patches.len()..patches.len() },
                stroked,
            );
        }
        Ok(patches)
    }

    /// What a node paints, bottom first.
    fn patches(&self, index: usize, mode: Mode) -> Result<Vec<Patch>> {
        let node = &self.scene.nodes[index];
        let Mode::Mask(shading) = mode else {
            return self.cut(node, self.uncut_patches(index, mode)?);
        };
        let within = shading.within(&node.matrices);
        let patches = self.cut(node, self.uncut_patches(index, Mode::Mask(&within))?)?;
        if node.opacity >= 1.0 && node.matrices.iter().all(|matrix| matrix.keeps_opacity()) {
            return Ok(patches);
        }
        // What is not opaque as a whole hides nothing below it, only within itself.
        Ok(vec![Patch { area: self.compose(patches)?, erases: false }])
    }

    /// What a node would paint without its own viewport, clip and mask.
    fn uncut_patches(&self, index: usize, mode: Mode) -> Result<Vec<Patch>> {
        self.cancel.check()?;
        let node = &self.scene.nodes[index];
        let mut patches = Vec::new();
        if let Some(shape) = mode.part().shape_of(node) {
            patches = self.shape(shape, node.ctm, mode)?;
            if !mode.part().has_strokes() {
                return Ok(patches);
            }
        }
        let above: Result<Vec<_>> =
            node.children.par_iter().map(|&c| self.patches(c, mode)).collect();
        patches.extend(above?.into_iter().flatten());
        Ok(patches)
    }

    /// Limits `patches` to the node's viewport, clip and mask.
    fn cut(&self, node: &Node, mut patches: Vec<Patch>) -> Result<Vec<Patch>> {
        let mut limits = Vec::new();
        for window in windows(node) {
            limits.push(self.fill(&(self.to_unit * node.ctm * window.to_path(1.0)), false)?);
        }
        if let Some(clip) = node.clip {
            limits.push(self.compose(self.patches(clip, Mode::Paint(Part::Fills))?)?);
        }
        if let Some(mask) = &node.mask {
            let shading = Shading { by_luminance: mask.by_luminance, ..Shading::default() };
            limits.push(self.compose(self.patches(mask.content, Mode::Mask(&shading))?)?);
        }
        for limit in limits {
            patches = self.merge(patches)?;
            for patch in &mut patches {
                patch.area = patch.area.intersect(&limit)?;
            }
        }
        Ok(patches)
    }

    /// Unites each run of patches that paint, and each run that erase.
    fn merge(&self, mut patches: Vec<Patch>) -> Result<Vec<Patch>> {
        let merge = |run: &mut [Patch]| {
            let areas = run.iter_mut().map(|patch| std::mem::take(&mut patch.area)).collect();
            Ok(Patch { area: Polygons::union(areas, self.cancel)?, erases: run[0].erases })
        };
        patches.chunk_by_mut(|a, b| a.erases == b.erases).map(merge).collect()
    }

    fn compose(&self, patches: Vec<Patch>) -> Result<Polygons> {
        self.merge(patches)?.into_iter().try_fold(Polygons::default(), |below, patch| {
            if patch.erases {
                below.subtract(&patch.area)
            } else {
                Polygons::union(vec![below, patch.area], self.cancel)
            }
        })
    }

    /// What `roots` paint, as their ancestors' clips and masks leave it.
    fn selection(&self, roots: &[usize], mode: Mode) -> Result<Polygons> {
        let seen = |&root: &usize| {
            let mut above = self.scene.ancestors(root).map(|node| &self.scene.nodes[node]);
            above.try_fold(self.patches(root, mode)?, |patches, node| self.cut(node, patches))
        };
        let patches: Result<Vec<_>> = roots.par_iter().map(seen).collect();
        self.compose(patches?.into_iter().flatten().collect())
    }
}

/// The rectangles, in a node's own space, outside which it shows nothing.
fn windows(node: &Node) -> impl Iterator<Item = Rect> {
    let viewport = if let Kind::Viewport(viewport) = &node.kind { viewport.window } else { None };
    viewport.into_iter().chain(node.mask.as_ref().and_then(|mask| mask.window))
}

fn too_large() -> Error {
    Error::Input(
        "a coordinate or transform is too large or small to compute with; rescale the artwork"
            .into(),
    )
}

impl Scene {
    /// A box, in root units, that holds about all that a node paints.
    fn extent(&self, index: usize, mode: Mode) -> Option<Rect> {
        let node = &self.nodes[index];
        let mut boxes: Vec<_> =
            node.children.iter().filter_map(|&c| self.extent(c, mode)).collect();
        if let Some(shape) = mode.part().shape_of(node) {
            let around = |subpath: &[PathEl]| {
                let start = subpath[0].end_point().filter(|_| subpath.len() > 1)?;
                let segments = kurbo::segments(subpath.iter().copied());
                let boxes = segments.map(|s| ParamCurveExtrema::bounding_box(&(node.ctm * s)));
                united(boxes.chain([Rect::from_origin_size(node.ctm * start, (0.0, 0.0))]))
            };
            let subpaths = || path_data::subpaths(&shape.outline.path);
            if shape.stroke.is_some() && mode.part().has_strokes() {
                let pen = &shape.pen;
                let scale = if shape.fixed_width { 1.0 } else { node.ctm.spectral_norm() };
                let spike = if pen.join == Join::Miter {
                    (pen.miter_limit / 4.0).clamp(1.0, 100.0)
                } else {
                    1.0
                };
                let reach = scale * spike * pen.width / 2.0;
                boxes.extend(subpaths().filter_map(around).map(|b| b.inflate(reach, reach)));
            } else if mode.part().fill_of(shape).is_some() {
                boxes.extend(subpaths().filter(|subpath| has_breadth(subpath)).filter_map(around));
            }
        }
        self.limit(node, united(boxes.into_iter())?)
    }

    fn limit(&self, node: &Node, mut bounds: Rect) -> Option<Rect> {
        let windows = windows(node).map(|window| Some(node.ctm.transform_rect_bbox(window)));
        for limit in
            windows.chain(node.cuts().map(|cut| self.extent(cut, Mode::Paint(Part::Everything))))
        {
            bounds = limit.filter(|limit| limit.overlaps(bounds))?.intersect(bounds);
        }
        Some(bounds)
    }

    /// What a node would paint in `frame` without its own viewport, clip and mask.
    pub(crate) fn uncut_paint(
        &self,
        node: usize,
        frame: Frame,
        cancel: &Cancel,
    ) -> Result<Polygons> {
        let painter =
            Painter { scene: self, to_unit: frame.unit_from_user(), segments: 0.into(), cancel };
        painter.compose(painter.uncut_patches(node, Mode::Paint(Part::Everything))?)
    }

    /// What a node would paint in `frame` if it were this `shape`, within all its clips and masks.
    pub(crate) fn paint_of(
        &self,
        node: usize,
        shape: &Path,
        reading: Reading,
        frame: Frame,
        cancel: &Cancel,
    ) -> Result<Polygons> {
        cancel.check()?;
        let painter =
            Painter { scene: self, to_unit: frame.unit_from_user(), segments: 0.into(), cancel };
        let mode = Mode::Paint(reading.part());
        let mut patches = painter.shape(shape, self.nodes[node].ctm, mode)?;
        for &marker in self.nodes[node].children.iter().filter(|_| reading.strokes) {
            patches.extend(painter.patches(marker, mode)?);
        }
        let mut lineage = std::iter::once(node).chain(self.ancestors(node));
        painter.compose(lineage.try_fold(patches, |own, up| painter.cut(&self.nodes[up], own))?)
    }

    /// The region that `elements` paint together, or `None` if they paint nothing.
    /// The [`Self::obstacles`] among them are left out.
    pub fn region(
        &self,
        elements: &[usize],
        reading: Reading,
        cancel: &Cancel,
    ) -> Result<Option<Region>> {
        self.part(elements, reading.part(), reading.fill_holes, cancel)
    }

    /// The same for any part of the paint.
    pub fn part(
        &self,
        elements: &[usize],
        part: Part,
        fill_holes: bool,
        cancel: &Cancel,
    ) -> Result<Option<Region>> {
        let (roots, mode) = (self.roots(elements), Mode::Paint(part));
        let seen = |&root: &usize| {
            self.ancestors(root)
                .try_fold(self.extent(root, mode)?, |b, node| self.limit(&self.nodes[node], b))
        };
        let bounds = united(roots.iter().filter_map(seen));
        let Some(bounds) = bounds.filter(|b| b.size().max_side() != 0.0) else { return Ok(None) };
        let mut frame = Frame::around(bounds).ok_or_else(too_large)?;
        loop {
            let painter = Painter {
                scene: self,
                to_unit: frame.unit_from_user(),
                segments: 0.into(),
                cancel,
            };
            let mut polygons = painter.selection(&roots, mode)?;
            if fill_holes {
                polygons = polygons.without_holes()?;
            }
            match Region::from_grid(&polygons, frame) {
                // Clips left much less than expected, so the tolerance was too coarse for it.
                Some(region) if region.frame.size < 0.7 * frame.size => frame = region.frame,
                region => return Ok(region),
            }
        }
    }
}
