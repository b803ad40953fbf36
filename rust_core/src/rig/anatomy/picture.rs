//! A figure as patches of paint in their stacking order, on a grid of pixels.

use kurbo::{Affine, Point, Rect};
use rayon::prelude::*;

use crate::geometry::grid::Polygons;
use crate::geometry::raster::{self, Mask, Pixel, SIDE};
use crate::geometry::{Frame, polyline};
use crate::rig::movement::scale;
use crate::svg::colour::{self, Rgba};
use crate::svg::scene::{Path, Scene};
use crate::svg::{Reading, subpaths};
use crate::{Cancel, Result};

/// The pixels that are left free on each side of the figure, so that it has room to grow.
const BORDER: f64 = 10.0;

/// Paint that is less opaque than this is a shade on something else, and no thing of its own.
const OPAQUE: f64 = 0.6;

/// A patch that is narrower than this many pixels may miss their centres, and gets its outline's.
const HAIRLINE: f64 = 1.6;

/// So many groups around a patch may tell what it belongs with.
const GROUPS: usize = 3;

/// Two colours are alike if no channel differs by more than this.
const ALIKE: f64 = 0.16;

/// How light a colour looks, from 0 to 1.
pub fn lightness([red, green, blue, _]: Rgba) -> f64 {
    colour::lightness([red, green, blue])
}

/// The least of a drawing that can move by itself: a shape, or a subpath with its holes.
pub struct Patch {
    pub node: usize,
    /// The innermost groups around it.
    pub groups: Vec<usize>,
    /// The subpaths that it consists of.
    pub subpaths: Vec<usize>,
    /// In the picture's frame.
    pub paint: Polygons,
    pub pixels: Vec<Pixel>,
    /// The radius of the largest disc in it.
    pub thickness: f64,
    /// That of its fill, or else of its stroke. A pattern has none.
    pub colour: Option<Rgba>,
    /// The colour and the width in pixels of its stroke.
    pub line: Option<(Rgba, f64)>,
    pub is_filled: bool,
    /// Whether it is translucent or blurred.
    pub is_faint: bool,
}

impl Patch {
    pub fn area(&self) -> f64 {
        self.pixels.len() as f64
    }

    pub fn mask(&self) -> Mask {
        self.pixels.iter().copied().collect()
    }

    pub fn bounds(&self) -> Rect {
        raster::bounds(self.pixels.iter().copied())
    }

    pub fn centroid(&self) -> Point {
        raster::centroid(self.pixels.iter().copied())
    }

    /// How many of its pixels are in a mask.
    pub fn area_in(&self, mask: &Mask) -> f64 {
        self.pixels.iter().filter(|&&pixel| mask.has(pixel)).count() as f64
    }

    pub fn holds(&self, p: Point) -> bool {
        self.pixels.binary_search(&raster::pixel_at(p)).is_ok()
    }

    /// The share of some points that it holds.
    pub fn share_of(&self, points: &[Point]) -> f64 {
        points.iter().filter(|&&p| self.holds(p)).count() as f64 / points.len() as f64
    }

    pub fn share_in(&self, mask: &Mask) -> f64 {
        self.area_in(mask) / self.area()
    }

    pub fn is_coloured_like(&self, other: &Self) -> bool {
        let pair = self.colour.zip(other.colour);
        pair.is_some_and(|(a, b)| (0..3).all(|i| (a[i] - b[i]).abs() <= ALIKE))
    }
}

/// Lengths in a picture are in pixels, and the figure stands in it as it did when it was rigged.
pub struct Picture {
    /// The unit frame of the patches' paint.
    pub frame: Frame,
    /// From the rig's units.
    pub to_pixels: Affine,
    /// From pixels into the unit frame.
    pub to_unit: Affine,
    /// From the bottom up. None is empty.
    pub patches: Vec<Patch>,
    /// For each pixel, the patch that is seen there. Faint ones are seen through.
    seen: Vec<Option<u32>>,
}

/// The paths and basic shapes in a node, each with whether it is in something faint.
fn shapes_in<'a>(
    scene: &'a Scene,
    index: usize,
    is_faint: bool,
    all: &mut Vec<(usize, &'a Path, bool)>,
) {
    let node = &scene.nodes[index];
    let is_faint = is_faint || node.opacity < OPAQUE || node.filter.is_some();
    match node.shape() {
        Some(shape) => all.push((index, shape, is_faint)),
        None => node.children.iter().for_each(|&child| shapes_in(scene, child, is_faint, all)),
    }
}

fn pixels_of(paint: &Polygons, to_pixels: Affine) -> Vec<Pixel> {
    let mut rings = paint.rings();
    rings.iter_mut().flatten().for_each(|p| *p = to_pixels * *p);
    let mut pixels = raster::inside(&rings);
    let perimeter: f64 = rings.iter().map(|ring| polyline::perimeter(ring)).sum();
    if 2.0 * (pixels.len() as f64) < HAIRLINE * perimeter {
        let outline = rings.iter().flat_map(|ring| polyline::subdivide(ring, 1.0));
        pixels.extend(outline.map(raster::pixel_at));
        pixels.sort_unstable();
        pixels.dedup();
    }
    pixels
}

impl Picture {
    /// What some elements paint within `frame`, for a rig whose units `placement` takes to the root's.
    pub fn new(
        scene: &Scene,
        (elements, reading): (&[usize], Reading),
        frame: Frame,
        placement: Affine,
        cancel: &Cancel,
    ) -> Result<Self> {
        let (mut shapes, mut roots) = (Vec::new(), scene.roots(elements));
        roots.sort_unstable();
        roots.into_iter().for_each(|root| shapes_in(scene, root, false, &mut shapes));
        let patches_of = |&(node, shape, is_faint): &(usize, &Path, bool)| {
            let groups = subpaths::separable(shape);
            let ink = shape.fill.or(shape.stroke).unwrap_or_default();
            let is_whole = groups.len() < 2;
            let patch = |group: Vec<usize>| {
                let own = if is_whole { shape } else { &subpaths::only(shape, &group) };
                Ok(Patch {
                    node,
                    groups: scene.ancestors(node).take(GROUPS).collect(),
                    subpaths: group,
                    paint: scene.paint_of(node, own, reading, frame, cancel)?,
                    pixels: Vec::new(),
                    thickness: 0.0,
                    colour: ink.tint,
                    line: shape.stroke.filter(|_| reading.strokes).map(|ink| {
                        let scale =
                            if shape.fixed_width { 1.0 } else { scale(scene.nodes[node].ctm) };
                        (ink.tint.unwrap_or(ink.colour), shape.pen.width * scale / frame.size)
                    }),
                    is_filled: shape.fill.is_some(),
                    is_faint: is_faint || ink.tint.unwrap_or(ink.colour)[3] < OPAQUE,
                })
            };
            groups.into_iter().map(patch).collect::<Result<Vec<_>>>()
        };
        let patches: Vec<_> = shapes.par_iter().map(patches_of).collect();
        let mut patches: Vec<Patch> =
            patches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();

        let to_rig = placement.inverse() * frame.unit_from_user().inverse();
        let points = patches.iter().flat_map(|patch| patch.paint.rings()).flatten();
        let bounds = polyline::bounds(points.map(|p| to_rig * p)).unwrap_or_default();
        let to_pixels = Affine::translate(-bounds.center().to_vec2())
            .then_scale((SIDE as f64 - 2.0 * BORDER) / bounds.size().max_side())
            .then_translate((SIDE as f64 / 2.0, SIDE as f64 / 2.0).into());
        patches.par_iter_mut().for_each(|patch| {
            patch.pixels = pixels_of(&patch.paint, to_pixels * to_rig);
            patch.line.iter_mut().for_each(|line| line.1 *= scale(to_pixels * to_rig));
            patch.thickness = raster::depths(patch.pixels.iter().copied()).most();
        });
        patches.retain(|patch| !patch.pixels.is_empty());
        // If most of the figure is faint, that is its style, as under a drop shadow.
        let area =
            |is_faint| patches.iter().filter(move |one| one.is_faint == is_faint).map(Patch::area);
        if area(true).sum::<f64>() > 4.0 * area(false).sum::<f64>() {
            patches.iter_mut().for_each(|patch| patch.is_faint = false);
        }

        let mut seen = vec![None; SIDE * SIDE];
        for (i, patch) in patches.iter().enumerate().filter(|one| !one.1.is_faint) {
            patch.pixels.iter().for_each(|&pixel| seen[pixel] = Some(i as u32));
        }
        Ok(Self { frame, to_pixels, to_unit: (to_pixels * to_rig).inverse(), patches, seen })
    }

    /// The patch that is seen at a pixel.
    pub fn seen_at(&self, pixel: Pixel) -> Option<usize> {
        self.seen[pixel].map(|patch| patch as usize)
    }

    /// The pixels of a patch that nothing hides.
    pub fn seen_of(&self, patch: usize) -> impl Iterator<Item = Pixel> + Clone + '_ {
        let pixels = self.patches[patch].pixels.iter().copied();
        pixels.filter(move |&pixel| self.seen_at(pixel) == Some(patch))
    }

    /// What some patches cover together.
    pub fn mask_of(&self, patches: impl IntoIterator<Item = usize>) -> Mask {
        patches.into_iter().flat_map(|patch| self.patches[patch].pixels.iter().copied()).collect()
    }

    /// The pixels of some polygons in the unit frame.
    pub fn mask_within(&self, area: &Polygons) -> Mask {
        pixels_of(area, self.to_unit.inverse()).into_iter().collect()
    }

    /// A mask as polygons in the unit frame, without the steps of its pixels.
    pub fn polygons_of(&self, mask: &Mask) -> Result<Polygons> {
        let mut runs = mask.runs();
        runs.iter_mut().flatten().for_each(|p| *p = self.to_unit * *p);
        let (rings, pixel) = (Polygons::fill(&runs, false)?.rings(), self.to_unit.spectral_norm());
        let smooth = rings.iter().map(|ring| polyline::simplify_ring(ring, pixel));
        Polygons::fill(&Vec::from_iter(smooth), false)
    }
}
