//! The copies that have been placed, and finding those near a place.

use std::ops::RangeInclusive;

use kurbo::{Affine, Point, Rect, Vec2};

use super::free_space::{self, FreeSpace};
use super::variant::Variant;

/// One copy of a variant.
#[derive(Clone, Copy)]
pub struct Copy<'a> {
    pub variant: &'a Variant,
    pub centre: Point,
    pub size: f64,
    /// The size that it may grow to.
    pub ceiling: f64,
    pub angle: f64,
    /// The cosine and the sine of `angle`.
    turn: Vec2,
}

impl<'a> Copy<'a> {
    pub fn new(variant: &'a Variant, centre: Point, angle: f64, size: f64, ceiling: f64) -> Self {
        let (sine, cosine) = libm::sincos(angle);
        Self { variant, centre, size, ceiling, angle, turn: Vec2::new(cosine, sine) }
    }

    /// The radius of the disc about its centre that holds it.
    pub fn reach(&self) -> f64 {
        self.variant.reach * self.size
    }

    pub fn area(&self) -> f64 {
        self.variant.area * self.size * self.size
    }

    /// A direction of the variant, as it lies on the page.
    #[inline(always)]
    pub fn turned(&self, v: Vec2) -> Vec2 {
        Vec2::new(self.turn.x * v.x - self.turn.y * v.y, self.turn.y * v.x + self.turn.x * v.y)
    }

    /// The map from the variant to the page.
    #[inline(always)]
    pub fn to_page(self) -> Affine {
        let Vec2 { x, y } = self.turn * self.size;
        Affine::new([x, y, -y, x, self.centre.x, self.centre.y])
    }

    /// The map from the page to the variant.
    #[inline(always)]
    pub fn to_variant(self) -> Affine {
        let (Vec2 { x, y }, c) = (self.turn / self.size, self.centre);
        Affine::new([x, -y, y, x, -x * c.x - y * c.y, y * c.x - x * c.y])
    }

    pub fn moved(self, shift: Vec2) -> Self {
        Self { centre: self.centre + shift, ..self }
    }
}

/// The columns and the rows of some cells.
type Block = [RangeInclusive<usize>; 2];

pub struct Layout<'a> {
    space: &'a FreeSpace,
    copies: Vec<Copy<'a>>,
    /// How many copies each motif has.
    counts: Vec<usize>,
    cell: f64,
    columns: usize,
    /// For each cell, the copies whose boxes meet it.
    cells: Vec<Vec<u32>>,
    /// How far a copy may stick out of a tile.
    overhang: f64,
}

impl<'a> Layout<'a> {
    pub fn new(space: &'a FreeSpace, motifs: usize, cell: f64, overhang: f64) -> Self {
        let [columns, rows] =
            [space.bounds.width(), space.bounds.height()].map(|side| (side / cell) as usize + 1);
        let (counts, cells) = (vec![0; motifs], vec![Vec::new(); columns * rows]);
        Self { space, copies: Vec::new(), counts, cell, columns, cells, overhang }
    }

    pub fn copies(&self) -> &[Copy<'a>] {
        &self.copies
    }

    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    fn block(&self, centre: Point, radius: f64) -> Block {
        let (at, rows) = (centre - self.space.bounds.origin(), self.cells.len() / self.columns);
        [(at.x, self.columns), (at.y, rows)].map(|(middle, cells)| {
            let cell = |x: f64| ((x / self.cell) as usize).min(cells - 1);
            cell(middle - radius)..=cell(middle + radius)
        })
    }

    fn block_of(&self, copy: &Copy) -> Block {
        self.block(copy.centre, copy.reach())
    }

    fn each_cell(&mut self, [columns, rows]: Block, change: impl Fn(&mut Vec<u32>)) {
        for row in rows {
            columns.clone().for_each(|column| change(&mut self.cells[row * self.columns + column]));
        }
    }

    pub fn add(&mut self, mut copy: Copy<'a>) {
        copy.centre = self.space.wrapped(copy.centre);
        let number = self.copies.len() as u32;
        self.each_cell(self.block_of(&copy), |cell| cell.push(number));
        self.counts[copy.variant.motif] += 1;
        self.copies.push(copy);
    }

    pub fn replace(&mut self, number: usize, mut copy: Copy<'a>) {
        copy.centre = self.space.wrapped(copy.centre);
        let old = std::mem::replace(&mut self.copies[number], copy);
        self.counts[old.variant.motif] -= 1;
        self.counts[copy.variant.motif] += 1;
        let (before, after) = (self.block_of(&old), self.block_of(&copy));
        if before != after {
            self.each_cell(before, |cell| cell.retain(|&other| other != number as u32));
            self.each_cell(after, |cell| cell.push(number as u32));
        }
    }

    /// Takes copies out. The others are numbered anew.
    pub fn remove(&mut self, numbers: &[usize]) {
        if numbers.is_empty() {
            return;
        }
        let mut copies: Vec<_> = self.copies.drain(..).map(Some).collect();
        numbers.iter().for_each(|&number| copies[number] = None);
        self.cells.iter_mut().for_each(Vec::clear);
        self.counts.fill(0);
        copies.into_iter().flatten().for_each(|copy| self.add(copy));
    }

    /// Visits each copy whose disc meets this one, with its number. Across the seam of a tile, it
    /// is given where it appears.
    #[inline]
    pub fn near(&self, centre: Point, radius: f64, mut visit: impl FnMut(usize, Copy<'a>)) {
        let reach = radius + self.overhang;
        let within: Rect = self.space.bounds.inflate(reach, reach);
        for shift in free_space::shifts(self.space.bounds).take(if self.space.wraps {
            usize::MAX
        } else {
            1
        }) {
            let centre = centre - shift;
            if !within.contains(centre) {
                continue;
            }
            let [columns, rows] = self.block(centre, radius);
            for (row, column) in
                rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column)))
            {
                for &number in &self.cells[row * self.columns + column] {
                    let copy = &self.copies[number as usize];
                    let apart = radius + copy.reach();
                    if copy.centre.distance_squared(centre) >= apart * apart {
                        continue;
                    }
                    // A copy is in several cells, and counts in the first that both blocks have.
                    let [own_columns, own_rows] = self.block_of(copy);
                    if column == *own_columns.start().max(columns.start())
                        && row == *own_rows.start().max(rows.start())
                    {
                        visit(number as usize, copy.moved(shift));
                    }
                }
            }
        }
    }

    /// The copies that meet a disc, apart from the one with the number `but`.
    pub fn around(&self, centre: Point, radius: f64, but: Option<usize>) -> Vec<Copy<'a>> {
        let mut found = Vec::with_capacity(USUAL_NEIGHBOURS);
        self.near(centre, radius, |number, copy| {
            found.extend((Some(number) != but).then_some(copy))
        });
        found
    }

    /// All the copies in batches, so that no two of a batch are within `distance` of each other.
    /// The copies of a batch can move at the same time, with the same result on any number of
    /// threads.
    pub fn batches(&self, distance: impl Fn(&Copy) -> f64) -> Vec<Vec<usize>> {
        let (mut batches, mut batch_of) = (Vec::<Vec<usize>>::new(), Vec::new());
        let mut is_taken = Vec::new();
        for (number, copy) in self.copies.iter().enumerate() {
            is_taken.clear();
            is_taken.resize(batches.len(), false);
            self.near(copy.centre, copy.reach() + distance(copy), |other, _| {
                if other < number {
                    is_taken[batch_of[other]] = true;
                }
            });
            let batch = is_taken.iter().position(|taken| !taken).unwrap_or(batches.len());
            batches.resize_with(batches.len().max(batch + 1), Vec::new);
            batches[batch].push(number);
            batch_of.push(batch);
        }
        batches
    }
}

/// Room for this many saves growing the list in nearly every search.
pub const USUAL_NEIGHBOURS: usize = 24;
