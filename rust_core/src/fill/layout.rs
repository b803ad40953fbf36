//! The copies that have been placed, and finding those near a place.

use std::ops::RangeInclusive;

use kurbo::{Affine, Point, Rect, Vec2};

use super::tiling::Tiling;
use super::variant::Variant;

/// A copy counts as lying in a hole up to this many times the hole's area. Under pressure, one that
/// fits is larger for a while.
pub const SQUEEZED: f64 = 1.3;

/// One copy of a variant.
#[derive(Clone, Copy)]
pub struct Copy<'a> {
    pub variant: &'a Variant,
    pub centre: Point,
    pub size: f64,
    /// The sizes that it may shrink to and grow to.
    pub floor: f64,
    pub ceiling: f64,
    pub angle: f64,
    /// The cosine and the sine of `angle`.
    turn: Vec2,
    /// Whether others may lie in its holes. That begins once it cannot shrink; see [super::holes].
    is_open: bool,
}

impl<'a> Copy<'a> {
    /// An upright copy that cannot grow or shrink.
    pub fn new(variant: &'a Variant, centre: Point, size: f64) -> Self {
        Self {
            variant,
            centre,
            size,
            floor: size,
            ceiling: size,
            angle: 0.0,
            turn: Vec2::new(1.0, 0.0),
            is_open: false,
        }
    }

    pub fn posed(self, centre: Point, angle: f64) -> Self {
        let (sine, cosine) = libm::sincos(angle);
        Self { centre, angle, turn: Vec2::new(cosine, sine), ..self }
    }

    /// With other bounds on its size, and the size within them that is nearest to `size`.
    pub fn sized(self, size: f64, [floor, ceiling]: [f64; 2]) -> Self {
        let is_open = self.is_open || floor >= ceiling;
        Self { size: size.max(floor).min(ceiling), floor, ceiling, is_open, ..self }
    }

    pub fn resized(self, size: f64) -> Self {
        self.sized(size, [self.floor, self.ceiling])
    }

    pub fn with_variant(self, variant: &'a Variant) -> Self {
        Self { variant, ..self }
    }

    /// As it looks to something of some `area` at `p`. That may lie in one of its holes.
    #[inline(always)]
    pub fn facing(self, p: Point, area: f64) -> Self {
        let is_host = |lining: &&Variant| {
            self.is_open
                && area < self.area().min(SQUEEZED * lining.area * self.size * self.size)
                && self.centre.distance_squared(p) < self.reach() * self.reach()
                && lining.grid.at(self.to_variant() * p).0 > 0.0
        };
        self.variant.lining.as_deref().filter(is_host).map_or(self, |own| self.with_variant(own))
    }

    /// The radius of the disc about its centre that holds it.
    pub fn reach(&self) -> f64 {
        self.variant.reach * self.size
    }

    pub fn area(&self) -> f64 {
        self.variant.area * self.size * self.size
    }

    /// The cosine and the sine of its angle.
    pub fn turn(&self) -> Vec2 {
        self.turn
    }

    /// Those of the opposite angle.
    pub fn back(&self) -> Vec2 {
        Vec2::new(self.turn.x, -self.turn.y)
    }

    /// A direction on the page, as it lies in the variant.
    #[inline(always)]
    pub fn unturned(&self, v: Vec2) -> Vec2 {
        Vec2::new(self.turn.dot(v), self.turn.cross(v))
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
    tiling: Tiling,
    copies: Vec<Copy<'a>>,
    /// How many copies each motif has.
    counts: Vec<usize>,
    cell: f64,
    columns: usize,
    /// For each cell, the copies whose boxes meet it.
    cells: Vec<Vec<u32>>,
    /// The greatest reach of any copy so far, which is how far one may stick out of a tile.
    overhang: f64,
}

impl<'a> Layout<'a> {
    pub fn new(tiling: Tiling, motifs: usize, cell: f64) -> Self {
        let [columns, rows] =
            [tiling.bounds.width(), tiling.bounds.height()].map(|side| (side / cell) as usize + 1);
        let (counts, cells) = (vec![0; motifs], vec![Vec::new(); columns * rows]);
        Self { tiling, copies: Vec::new(), counts, cell, columns, cells, overhang: 0.0 }
    }

    pub fn copies(&self) -> &[Copy<'a>] {
        &self.copies
    }

    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    fn block(&self, centre: Point, radius: f64) -> Block {
        let (at, rows) = (centre - self.tiling.bounds.origin(), self.cells.len() / self.columns);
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
        copy.centre = self.tiling.wrapped(copy.centre);
        self.overhang = self.overhang.max(copy.reach());
        let number = self.copies.len() as u32;
        self.each_cell(self.block_of(&copy), |cell| cell.push(number));
        self.counts[copy.variant.motif] += 1;
        self.copies.push(copy);
    }

    pub fn replace(&mut self, number: usize, mut copy: Copy<'a>) {
        copy.centre = self.tiling.wrapped(copy.centre);
        self.overhang = self.overhang.max(copy.reach());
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
        let within: Rect = self.tiling.bounds.inflate(reach, reach);
        for &shift in &self.tiling.shifts {
            let centre = centre - shift;
            if shift != Vec2::ZERO && !within.contains(centre) {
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
}

/// Room for this many saves growing the list in nearly every search.
const USUAL_NEIGHBOURS: usize = 24;
