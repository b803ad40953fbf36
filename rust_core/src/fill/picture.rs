//! The picture under a mosaic, and what its copies take from it besides colour: sizes and angles.

use kurbo::{Affine, Point, Vec2};

use super::direction::Field;
use super::distance::{DistanceGrid, Nodes};
use super::free_space::FreeSpace;
use super::options::SizeBy;
use super::sizes::Sizes;
use crate::svg::colour::lightness;

/// The picture is read at so many nodes across the smallest copy, within these bounds across the
/// container. What is finer than that is grain, which no copy can show.
const NODES_PER_COPY: f64 = 3.0;
const NODES: (f64, f64) = (60.0, 700.0);

/// So much of the container counts as the darkest, and as much as the lightest.
const EXTREME: f64 = 0.03;

/// Tones that differ by less than this are not stretched over all the sizes.
const LEAST_CONTRAST: f32 = 0.05;

/// An edge calls for the smallest copies from this share of the strongest edges' contrast on.
const SHARP: f32 = 0.45;

/// Away from an edge, sizes grow by this share of the distance. So no copy reaches across it.
const GROWTH: f64 = 0.75;

/// Directions are blended over these numbers of nodes. The wide ones serve flat areas.
const BLENDS: [usize; 4] = [1, 3, 9, 27];

/// Red, green and blue, each from 0 to 1.
pub type Rgb = [f64; 3];

/// Pixels that cover the container's box.
pub struct Picture {
    /// From the container's unit frame.
    pub to_pixels: Affine,
    pub width: usize,
    /// As they look on white, row by row.
    pub pixels: Vec<[u8; 3]>,
}

impl Nodes {
    /// The node so many columns and rows from another, or else the nearest on the grid.
    fn beside(&self, node: usize, across: isize, down: isize) -> f32 {
        let (columns, rows) = (self.columns, self.values.len() / self.columns);
        let column = (node % columns).saturating_add_signed(across).min(columns - 1);
        self.values[(node / columns).saturating_add_signed(down).min(rows - 1) * columns + column]
    }

    fn mapped(&self, value: &dyn Fn(usize) -> f32) -> Self {
        Self { values: (0..self.values.len()).map(value).collect(), ..*self }
    }

    /// The mean of the nodes that are within a `radius` along each axis.
    fn blurred(&self, radius: usize) -> Self {
        let along = |from: &Self, [x, y]: [isize; 2]| {
            let steps = || -(radius as isize)..=radius as isize;
            let sum = |node| steps().map(|k| from.beside(node, k * x, k * y)).sum::<f32>();
            from.mapped(&|node| sum(node) / (2 * radius + 1) as f32)
        };
        along(&along(self, [1, 0]), [0, 1])
    }

    /// The values that an `EXTREME` share of the free space lies below, and above.
    fn extremes(&self, space: &FreeSpace) -> [f32; 2] {
        let place = |node: usize| {
            self.origin
                + self.cell * Vec2::new((node % self.columns) as f64, (node / self.columns) as f64)
        };
        let free = (0..self.values.len()).filter(|&node| space.grid.at(place(node)).0 > 0.0);
        let mut values = Vec::from_iter(free.map(|node| f64::from(self.values[node])));
        values.sort_by(f64::total_cmp);
        let at = |share: f64| values.get((share * values.len() as f64) as usize).copied();
        [EXTREME, 1.0 - EXTREME].map(|share| at(share).unwrap_or(0.0) as f32)
    }
}

impl Picture {
    /// The mean colour at some places. One beyond the picture has that of the nearest pixel.
    pub(super) fn mean(&self, places: impl Iterator<Item = Point>) -> Rgb {
        let (mut sums, mut count, height) = ([0; 3], 0, self.pixels.len() / self.width);
        for Point { x, y } in places.map(|p| self.to_pixels * p) {
            let pixel =
                (y as usize).min(height - 1) * self.width + (x as usize).min(self.width - 1);
            (0..3).for_each(|i| sums[i] += u32::from(self.pixels[pixel][i]));
            count += 1;
        }
        sums.map(|sum| f64::from(sum) / f64::from(255 * count.max(1)))
    }

    /// What is made `of` the mean colour around each node.
    fn coarse(&self, space: &FreeSpace, sizes: Sizes, of: &(dyn Fn(Rgb) -> f64 + Sync)) -> Nodes {
        let cell = 1.0 / (NODES_PER_COPY / sizes.smallest).clamp(NODES.0, NODES.1);
        let side = (cell * self.to_pixels.spectral_norm()).ceil() as u32;
        let offset = |i: u32| ((f64::from(i) + 0.5) / f64::from(side) - 0.5) * cell;
        Nodes::new(space.tiling.bounds, cell, &|p| {
            of(self.mean((0..side * side).map(|i| p + (offset(i % side), offset(i / side)))))
        })
    }

    /// The structure tensor, summed over the channels: its trace, which is the squared contrast,
    /// and the x and the y of the gradient with its angle doubled.
    fn structure(&self, space: &FreeSpace, sizes: Sizes) -> [Nodes; 3] {
        let channels = [0, 1, 2].map(|i| self.coarse(space, sizes, &|colour| colour[i]));
        let terms: [fn(f32, f32) -> f32; 3] =
            [|x, y| x * x + y * y, |x, y| x * x - y * y, |x, y| 2.0 * x * y];
        terms.map(|term| {
            channels[0].mapped(&|node| {
                let own = |of: &Nodes| {
                    let across = of.beside(node, 1, 0) - of.beside(node, -1, 0);
                    term(across, of.beside(node, 0, 1) - of.beside(node, 0, -1))
                };
                channels.iter().map(own).sum()
            })
        })
    }

    /// The field that runs along the picture's edges. Where there are none, it is upright.
    pub(super) fn along_edges(&self, space: &FreeSpace, sizes: Sizes) -> Field {
        let [_, x, y] = self.structure(space, sizes);
        let tangent = |gradient: Nodes, upright: f32| {
            let blends = BLENDS.map(|radius| gradient.blurred(radius));
            gradient
                .mapped(&|node| upright - blends.iter().map(|own| own.values[node]).sum::<f32>())
        };
        let [up_x, up_y] = [0.0, -1.0].map(|own| Nodes::constant(space.tiling.bounds, 1.0, own));
        let grids = [up_x, up_y, tangent(x, -f32::EPSILON), tangent(y, 0.0)];
        Field::Along(Box::new(grids.map(DistanceGrid::from)))
    }

    /// The size that a copy should have at each place.
    pub(super) fn grades(&self, by: SizeBy, space: &FreeSpace, sizes: Sizes) -> DistanceGrid {
        let size = |share: f32| {
            let (smallest, largest) = (sizes.smallest as f32, sizes.largest as f32);
            smallest + (largest - smallest) * share.clamp(0.0, 1.0)
        };
        if by != SizeBy::Detail {
            let sign = if by == SizeBy::Dark { -1.0 } else { 1.0 };
            let tones = self.coarse(space, sizes, &|colour| sign * lightness(colour)).blurred(1);
            let [low, high] = tones.extremes(space);
            let share =
                |tone: f32| 0.5 + (tone - low.midpoint(high)) / (high - low).max(LEAST_CONTRAST);
            return tones.mapped(&|node| size(share(tones.values[node]))).into();
        }
        let [squares, ..] = self.structure(space, sizes);
        let sharp = (SHARP * squares.extremes(space)[1].sqrt()).max(2.0 * LEAST_CONTRAST);
        let mut grades = squares.mapped(&|node| size(1.0 - squares.values[node] / (sharp * sharp)));
        // A chamfer distance transform: once forwards from the nodes before, and once backwards.
        let (count, step) = (grades.values.len(), (GROWTH * grades.cell) as f32);
        for (node, way) in (0..count).map(|i| (i, -1)).chain((0..count).rev().map(|i| (i, 1))) {
            for (across, down) in [(way, 0), (-1, way), (0, way), (1, way)] {
                let length = ((across * across + down * down) as f32).sqrt();
                let allowed = grades.beside(node, across, down) + step * length;
                grades.values[node] = grades.values[node].min(allowed);
            }
        }
        grades.into()
    }
}
