//! A fill as the caller sees it, in user units: what goes in, and what comes out.

use fastrand::Rng;
use kurbo::{Affine, Line, Point, Rect, Vec2};
use rayon::prelude::*;

use super::constraints::Constraints;
use super::direction::Field;
use super::free_space::{self, FreeSpace, Wall};
use super::layout::{Copy, Layout};
use super::options::{Direction, Lengths, Options, SizeMix};
use super::outline::Outline;
use super::packer::{self, Packer};
use super::variant::Variant;
use super::{mixed_sizes, one_size, polish};
use crate::geometry::polyline;
use crate::{Cancel, Error, Region, Result, limits};

/// The automatic greatest size, as a share of the side of a square with the container's area.
const AUTOMATIC_SIZE: f64 = 0.17;

/// In a narrow container, such as lettering, it is at most this many of its mean widths.
const SIZES_PER_WIDTH: f64 = 0.9;

/// The automatic ratio of the greatest size to the least.
const AUTOMATIC_RANGE: f64 = 3.5;

/// The automatic gap, as a share of the greatest size.
const AUTOMATIC_GAP: f64 = 0.045;

/// A container is a rectangle if it fills this share of its box.
const RECTANGULAR: f64 = 0.999;

/// The radius of the largest sample circle of a usual motif, as a share of its size.
const USUAL_RADIUS: f64 = 0.2;

/// A bent shape is used only if its area is within this share of the motif's.
const AREA_CHANGE: f64 = 0.05;

/// Clearances are widened by this share of the size, which covers the flattening of curves and the
/// rounding of what is written.
const ROUNDING: f64 = 3e-4;

/// The cells that find neighbours have this many times a middling size, and at least the other side.
const CELL: f64 = 1.5;
const SMALLEST_CELL: f64 = 1e-3;

/// A fill is mostly empty with less than this share of the copies that the largest size allows.
/// This is a round number, and was not fitted.
const SPARSE: f64 = 0.5;

/// A motif in one of its bent shapes, where the motif is drawn.
pub struct Bent {
    pub shape: Region,
    /// The angle through which its upright axis turns over one size.
    pub curl: f64,
}

pub struct Motif {
    /// What messages call it.
    pub name: String,
    pub shape: Region,
    pub bent: Vec<Bent>,
    /// Its weight among the motifs, by number of copies.
    pub share: f64,
    /// How many of its copies are among those that are kept.
    pub kept: usize,
}

pub struct Job {
    pub container: Region,
    pub motifs: Vec<Motif>,
    /// What copies keep the margin from.
    pub avoided: Vec<Region>,
    /// Earlier copies that stay, and that new ones keep the gap from.
    pub kept: Option<Region>,
    /// The pieces of the guide paths.
    pub guides: Vec<Line>,
    pub lengths: Lengths<f64>,
    pub options: Options,
}

/// One copy.
pub struct Placed {
    pub motif: usize,
    /// Which of the motif's bent shapes it has, if any.
    pub bend: Option<usize>,
    /// From the motif where it is drawn, to the copy.
    pub matrix: Affine,
    /// In a tile, the steps to where it comes in again across the seams.
    pub repeats: Vec<Vec2>,
}

pub struct Filled {
    /// The largest come first.
    pub copies: Vec<Placed>,
    /// The share of the container that the copies paint, with those that were kept.
    pub coverage: f64,
    /// The container's box.
    pub bounds: Rect,
}

/// The lengths of a job in the container's unit frame, with none missing.
struct Sizes {
    smallest: f64,
    largest: f64,
    gap: f64,
    margin: f64,
}

impl Job {
    fn sizes(&self) -> Result<Sizes> {
        let Region { area, perimeter, frame, .. } = self.container;
        let Lengths { min_size, max_size, gap, margin } = self.lengths;
        let [smallest, largest, gap, margin] = [min_size, max_size, gap, margin]
            .map(|length| length.map(|length| length / frame.size));
        let automatic =
            (AUTOMATIC_SIZE * area.sqrt()).min(SIZES_PER_WIDTH * 2.0 * area / perimeter);
        let largest = largest.unwrap_or(automatic.max(smallest.unwrap_or(0.0)));
        let smallest = smallest.unwrap_or(largest / AUTOMATIC_RANGE);
        if smallest > largest {
            return Err(Error::Option("min-size is above max-size; swap them".into()));
        }
        let gap = gap.unwrap_or(AUTOMATIC_GAP * largest);
        let rounding = ROUNDING * largest;
        Ok(Sizes {
            smallest,
            largest,
            gap: gap + rounding,
            margin: margin.unwrap_or(gap) + rounding,
        })
    }

    /// The rings of a region in the container's unit frame.
    fn outline(&self, region: &Region) -> Outline {
        let place = |&p: &Point| self.container.frame.to_unit(region.frame.to_user(p));
        Outline::new(region.rings.iter().map(|ring| ring.iter().map(place).collect()).collect())
    }

    /// The area of a region in the unit frame, if its middle lies within the container's box.
    fn area_within(&self, region: &Region) -> f64 {
        let (frame, middle) =
            (self.container.frame, self.container.frame.to_unit(region.frame.centre));
        let is_within = middle.x.abs().max(middle.y.abs()) <= 0.5;
        if is_within { region.user_area() / (frame.size * frame.size) } else { 0.0 }
    }

    /// Refuses a result without a new copy, and one in which a motif is missing that had its turn.
    fn check_all_fit(&self, constraints: &Constraints, counts: &[usize]) -> Result<()> {
        let (new, kept): (usize, usize) = (counts.iter().sum(), constraints.kept.iter().sum());
        // A motif whose copies are all locked may well get no more. That is a fault only if the
        // others, which wait for it, leave the container mostly empty.
        let is_sparse = ((new + kept) as f64) < SPARSE * constraints.capacity(constraints.largest);
        let surpluses = constraints.surpluses(counts);
        let had_its_turn =
            |k: usize| surpluses[k] <= -1.0 && (constraints.kept[k] == 0 || is_sparse);
        let is_missing = |&k: &usize| counts[k] == 0 && (new == 0 || had_its_turn(k));
        match (0..counts.len()).find(is_missing) {
            Some(k) if self.kept.is_some() => Err(Error::Option(format!(
                "{} does not fit beside what is locked or was put in the fill's group; lower \
                 min-size, the margin or the gap, or unlock some copies",
                self.motifs[k].name
            ))),
            None => Ok(()),
            Some(k) => Err(Error::Option(format!(
                "{} does not fit into the container; lower min-size, the margin or the gap",
                self.motifs[k].name
            ))),
        }
    }

    fn variants(&self, sizes: &Sizes) -> Result<Vec<Vec<Variant>>> {
        let of_motif = |(number, motif): (usize, &Motif)| {
            let keeps_area = |bent: &Bent| {
                (bent.shape.user_area() / motif.shape.user_area() - 1.0).abs() < AREA_CHANGE
            };
            let bent = motif.bent.iter().enumerate().filter(|(_, bent)| keeps_area(bent));
            let shapes = bent.map(|(i, bent)| (Some(i), &bent.shape, bent.curl)).chain([(
                None,
                &motif.shape,
                0.0,
            )]);
            let sides: &[bool] = if self.options.mirror { &[false, true] } else { &[false] };
            let wanted: Vec<_> =
                shapes.flat_map(|shape| sides.iter().map(move |&side| (shape, side))).collect();
            let make = |((bend, shape, curl), is_mirrored): ((_, _, f64), bool)| {
                let variant = Variant::new(
                    shape,
                    motif.shape.frame,
                    is_mirrored,
                    sizes.gap / sizes.smallest,
                )?;
                Ok(Variant {
                    motif: number,
                    bend,
                    curl: if is_mirrored { -curl } else { curl },
                    ..variant
                })
            };
            wanted.into_par_iter().map(make).collect()
        };
        self.motifs.par_iter().enumerate().map(of_motif).collect()
    }

    fn space(&self, sizes: &Sizes, reach: f64) -> Result<FreeSpace> {
        let bounds = polyline::bounds(self.container.rings.concat()).unwrap_or_default();
        let wall = |region, encloses, clearance| Wall {
            outline: self.outline(region),
            encloses,
            clearance,
        };
        let mut walls: Vec<Wall> =
            self.avoided.iter().map(|one| wall(one, false, sizes.margin)).collect();
        walls.extend(self.kept.iter().map(|kept| wall(kept, false, sizes.gap)));
        if !self.options.tile {
            walls.push(wall(&self.container, true, sizes.margin));
        } else if self.container.area < RECTANGULAR * bounds.area() {
            return Err(Error::Option(
                "a tile needs an upright rectangle as its container; draw one".into(),
            ));
        } else if 2.0 * reach + sizes.gap > bounds.size().min_side() {
            return Err(Error::Option(
                "a copy would meet itself across the tile; lower max-size or the gap".into(),
            ));
        }
        Ok(FreeSpace::new(bounds, self.options.tile, walls, sizes.smallest, 2.0 * reach.min(1.0)))
    }

    fn field(&self, bounds: Rect) -> Result<Field> {
        Ok(match self.options.direction {
            Direction::Free => Field::Free,
            Direction::Fixed => Field::Upright,
            Direction::Radial => Field::AwayFrom(self.outline(&self.container).mass().1),
            Direction::Outline => Field::along(self.container.tree.edges(), bounds),
            Direction::Guides => {
                if self.guides.iter().all(|edge| edge.p0 == edge.p1) {
                    return Err(Error::Option("the direction is to follow guides, but there are none; draw an open path without a fill, and choose it too".into()));
                }
                let to_unit = self.container.frame.unit_from_user();
                Field::along(
                    &Vec::from_iter(self.guides.iter().map(|&edge| to_unit * edge)),
                    bounds,
                )
            }
        })
    }

    fn placed(&self, copy: &Copy, space: &FreeSpace) -> Placed {
        let frame = self.container.frame;
        let shows = |shift: &Vec2| {
            let to_page = copy.moved(*shift).to_page();
            let points = copy.variant.solid.rings.iter().flatten().map(|&p| to_page * p);
            polyline::bounds(points).is_some_and(|bounds| bounds.overlaps(space.bounds))
        };
        let repeats =
            free_space::shifts(space.bounds).skip(1).filter(|shift| space.wraps && shows(shift));
        Placed {
            motif: copy.variant.motif,
            bend: copy.variant.bend,
            matrix: frame.unit_from_user().inverse() * copy.to_page() * copy.variant.from_user,
            repeats: repeats.map(|shift| shift * frame.size).collect(),
        }
    }

    /// Packs the container.
    pub fn run(&self, cancel: &Cancel) -> Result<Filled> {
        let sizes = self.sizes()?;
        let variants = self.variants(&sizes)?;
        let reach = sizes.largest
            * variants.iter().flatten().map(|variant| variant.reach).fold(0.0, f64::max);
        let space = self.space(&sizes, reach)?;
        let weights: f64 = self.motifs.iter().map(|motif| motif.share).sum();
        let thickest = |variant: &Variant| {
            variant.circles.iter().map(|circle| circle.radius).fold(0.0, f64::max)
        };
        let constraints = Constraints {
            space: &space,
            variants: &variants,
            shares: self.motifs.iter().map(|motif| motif.share / weights).collect(),
            kept: self.motifs.iter().map(|motif| motif.kept).collect(),
            smallest: sizes.smallest,
            largest: sizes.largest,
            gap: sizes.gap,
            swaps_freely: self.options.size_mix == SizeMix::Large
                || sizes.smallest == sizes.largest,
            area: (self.container.area
                - self
                    .avoided
                    .iter()
                    .chain(&self.kept)
                    .map(|one| self.area_within(one))
                    .sum::<f64>())
            .max(0.0),
            fatness: variants
                .iter()
                .map(|variants| thickest(&variants[0]) / USUAL_RADIUS)
                .fold(1.0, f64::min),
            field: self.field(space.bounds)?,
            angle: self.options.angle.to_radians(),
            jitter: self.options.jitter.to_radians(),
        };
        // Margins leave less to fill than `constraints.area`, and must not make a fill seem too
        // large.
        let usable = (space.usable_area() / constraints.area).min(1.0);
        if usable * mixed_sizes::fewest_copies(&constraints, self.options.size_mix)
            > limits::COPIES as f64
        {
            return Err(packer::too_many());
        }
        let cell = (CELL * (sizes.smallest * sizes.largest).sqrt()).max(SMALLEST_CELL) + sizes.gap;
        let layout = Layout::new(&space, self.motifs.len(), cell, reach);
        let mut packer = Packer {
            constraints: &constraints,
            layout,
            random: Rng::with_seed(self.options.seed),
            cancel,
        };
        if sizes.smallest == sizes.largest {
            one_size::pack(&mut packer)?;
        } else {
            mixed_sizes::pack(&mut packer, self.options.size_mix)?;
        }
        polish::finish(&mut packer)?;

        self.check_all_fit(&constraints, packer.layout.counts())?;

        let mut copies = packer.layout.copies().to_vec();
        copies.sort_by(|a, b| b.size.total_cmp(&a.size));
        let frame = self.container.frame;
        Ok(Filled {
            copies: copies.iter().map(|copy| self.placed(copy, &space)).collect(),
            coverage: (copies.iter().map(Copy::area).sum::<f64>()
                + self.kept.as_ref().map_or(0.0, |kept| self.area_within(kept)))
                / self.container.area,
            bounds: frame.unit_from_user().inverse().transform_rect_bbox(space.bounds),
        })
    }
}
