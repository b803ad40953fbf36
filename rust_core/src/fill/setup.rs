//! A job made ready for packing, at whichever sizes are tried.

use fastrand::Rng;
use kurbo::Point;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::direction::Field;
use super::free_space::{FreeSpace, Wall};
use super::job::{Job, Motif};
use super::layout::{Copy, Layout};
use super::options::{Direction, Lengths, SizeBy, SizeMix, Sizing};
use super::outline::Outline;
use super::packer::Packer;
use super::sizes::Sizes;
use super::solid::Solid;
use super::tiling::Tiling;
use super::variant::Variant;
use super::{graded, holes, mixed_sizes, one_size, polish};
use crate::geometry::polyline;
use crate::{Cancel, Error, Region, Result, limits};

/// A container is a rectangle if it fills this share of its box.
const RECTANGULAR: f64 = 0.999;

/// The radius of the largest sample circle of a usual motif, as a share of its size.
const USUAL_RADIUS: f64 = 0.2;

/// A bent shape is used only if its area is within this share of the motif's.
const AREA_CHANGE: f64 = 0.05;

/// The cells that find neighbours have this many times a middling size, and at least the other side.
const CELL: f64 = 1.5;
const SMALLEST_CELL: f64 = 1e-3;

/// A fill that was expected to be within the limit may pass it by this factor. That is better than
/// a refusal after all the work.
const OVERSHOOT: f64 = 1.2;

/// No copy that fits is larger than this, in sizes of the container. It may lie along a diagonal.
const LARGEST: f64 = 1.5;

/// In a tile, a size is at most this share of that at which a copy would meet itself.
const WITHIN_TILE: f64 = 0.9;

impl Job {
    /// The size of the largest motif as it is drawn, in user units.
    fn drawn_size(&self) -> f64 {
        self.motifs.iter().map(|motif| motif.shape.frame.size).fold(0.0, f64::max)
    }

    fn keeps_proportions(&self) -> bool {
        self.options.each_once || self.options.sizes == Sizing::Drawn
    }

    /// The lengths that were given, in the unit frame.
    pub(super) fn unit_lengths(&self) -> Lengths<f64> {
        let Lengths { mut min_size, mut max_size, gap, margin } = self.lengths;
        if self.options.sizes == Sizing::Drawn {
            (min_size, max_size) = (Some(self.drawn_size()), Some(self.drawn_size()));
        }
        let [min_size, max_size, gap, margin] = [min_size, max_size, gap, margin]
            .map(|length| length.map(|length| length / self.container.frame.size));
        Lengths { min_size, max_size, gap, margin }
    }

    /// The variants of each motif, for a gap that is this `share` of the smallest size.
    pub(super) fn variants(&self, share: f64, cancel: &Cancel) -> Result<Vec<Vec<Variant>>> {
        let drawn_size = self.drawn_size();
        let of_motif = |(number, motif): (usize, &Motif)| {
            let at_rest = motif.shape.frame;
            let scale = if self.keeps_proportions() { at_rest.size / drawn_size } else { 1.0 };
            let keeps_area = |shape: &Region| {
                (shape.user_area() / motif.shape.user_area() - 1.0).abs() < AREA_CHANGE
            };
            let bent =
                motif.bent.iter().enumerate().map(|(i, bent)| (Some(i), &bent.shape, bent.curl));
            let shapes = bent.filter(|one| keeps_area(one.1)).chain([(None, &motif.shape, 0.0)]);
            let make = |(bend, shape, curl): (Option<usize>, &Region, f64)| {
                let solid = Solid::new(shape, self.options.fill_motif_holes, cancel)?;
                let side = |is_mirrored: bool| Variant {
                    motif: number,
                    bend,
                    curl: if is_mirrored { -curl } else { curl },
                    scale,
                    ..Variant::new(shape, &solid, at_rest, is_mirrored, share / scale)
                };
                Ok(Vec::from_iter(
                    [side(false)].into_iter().chain(self.options.mirror.then(|| side(true))),
                ))
            };
            let all: Result<Vec<_>> = Vec::from_iter(shapes).into_par_iter().map(make).collect();
            Ok(all?.into_iter().flatten().collect())
        };
        self.motifs.par_iter().enumerate().map(of_motif).collect()
    }

    /// The rings of a region in the container's unit frame.
    fn outline(&self, region: &Region) -> Outline {
        let place = |&p: &Point| self.container.frame.to_unit(region.frame.to_user(p));
        Outline::new(region.rings.iter().map(|ring| ring.iter().map(place).collect()).collect())
    }

    /// The area of a region in the unit frame, if its middle lies within the container's box.
    pub(super) fn area_within(&self, region: &Region) -> f64 {
        let frame = self.container.frame;
        let middle = frame.to_unit(region.frame.centre);
        let is_within = middle.x.abs().max(middle.y.abs()) <= 0.5;
        if is_within { region.user_area() / (frame.size * frame.size) } else { 0.0 }
    }
}

pub struct Setup<'a> {
    pub job: &'a Job,
    /// In the unit frame.
    pub lengths: Lengths<f64>,
    pub variants: &'a [Vec<Variant>],
    pub cancel: &'a Cancel,
}

impl<'a> Setup<'a> {
    pub fn is_as_drawn(&self) -> bool {
        self.job.options.sizes == Sizing::Drawn
    }

    pub fn kept(&self) -> Vec<usize> {
        self.job.motifs.iter().map(|motif| motif.kept).collect()
    }

    pub fn shares(&self) -> Vec<f64> {
        let weights: f64 = self.job.motifs.iter().map(|motif| motif.share).sum();
        self.job.motifs.iter().map(|motif| motif.share / weights).collect()
    }

    fn free_area(&self) -> f64 {
        let Job { container, avoided, kept, .. } = self.job;
        let taken = avoided.iter().chain(kept).map(|one| self.job.area_within(one));
        (container.area - taken.sum::<f64>()).max(0.0)
    }

    /// The radius of the disc that holds any copy of size 1.
    fn reach(&self) -> f64 {
        self.variants.iter().flatten().map(|one| one.reach * one.scale).fold(0.0, f64::max)
    }

    fn tiling(&self) -> Tiling {
        let bounds = polyline::bounds(self.job.container.rings.concat()).unwrap_or_default();
        Tiling::new(bounds, self.job.options.tile.then_some(self.job.options.repeat))
    }

    pub fn largest_possible(&self) -> f64 {
        let room = self.tiling().bounds.size().min_side() - self.lengths.gap.unwrap_or(0.0);
        if self.job.options.tile {
            (WITHIN_TILE * room / (2.0 * self.reach())).max(SMALLEST_CELL)
        } else {
            LARGEST
        }
    }

    /// About the one size at which so many copies would pack the container.
    pub fn size_for(&self, count: f64) -> f64 {
        let each = self.variants.iter().zip(self.shares());
        let footprint: f64 = each.map(|(own, share)| share * own[0].side().powi(2)).sum();
        let spacing =
            (self.free_area().max(SMALLEST_CELL * self.job.container.area) / count).sqrt();
        (spacing - self.lengths.with_sizes(spacing, spacing).gap).max(spacing / 4.0)
            / footprint.sqrt()
    }

    fn space(&self, sizes: Sizes) -> Result<FreeSpace> {
        let (job, tiling, reach) = (self.job, self.tiling(), sizes.largest * self.reach());
        let wall = |region, encloses, clearance| Wall {
            outline: job.outline(region),
            encloses,
            clearance,
        };
        let mut walls =
            Vec::from_iter(job.avoided.iter().map(|one| wall(one, false, sizes.margin)));
        walls.extend(job.kept.iter().map(|kept| wall(kept, false, sizes.gap)));
        if !job.options.tile {
            walls.push(wall(&job.container, true, sizes.margin));
        } else if job.container.area < RECTANGULAR * tiling.bounds.area() {
            return Err(Error::Option(
                "a tile needs an upright rectangle as its container; draw one".into(),
            ));
        } else if 2.0 * reach + sizes.gap > tiling.bounds.size().min_side() {
            return Err(Error::Option(
                "a copy would meet itself across the tile; lower max-size or the gap".into(),
            ));
        }
        let scale = self.variants.iter().map(|own| own[0].scale).fold(1.0, f64::min);
        Ok(FreeSpace::new(tiling, walls, scale * sizes.smallest, 2.0 * reach.min(1.0)))
    }

    fn field(&self, space: &FreeSpace, sizes: Sizes) -> Result<Field> {
        let (job, bounds) = (self.job, space.tiling.bounds);
        Ok(match (job.options.direction, &job.picture) {
            (Direction::Free, _) if job.options.angle_step.is_none() => Field::Free,
            (Direction::Edges, Some(picture)) => picture.along_edges(space, sizes),
            (Direction::Free | Direction::Fixed | Direction::Edges, _) => Field::Upright,
            (Direction::Radial, _) => Field::AwayFrom(job.outline(&job.container).mass().1),
            (Direction::Outline, _) => Field::along(job.container.tree.edges(), bounds),
            (Direction::Guides, _) => {
                if job.guides.iter().all(|edge| edge.p0 == edge.p1) {
                    return Err(Error::Option(
                        "the direction is to follow guides, but there are none; draw an open path \
                         without a fill, and choose it too"
                            .into(),
                    ));
                }
                let to_unit = job.container.frame.unit_from_user();
                Field::along(&Vec::from_iter(job.guides.iter().map(|&edge| to_unit * edge)), bounds)
            }
        })
    }

    pub fn constraints(&self, sizes: Sizes) -> Result<Constraints<'a>> {
        let (job, options, space) = (self.job, &self.job.options, self.space(sizes)?);
        let is_graded = options.size_by != SizeBy::None && sizes.smallest < sizes.largest;
        let graded = job.picture.as_ref().filter(|_| is_graded);
        // An edge has no way along it, so a copy may point either way, unless it curls with it.
        let is_rigid = job.motifs.iter().all(|motif| motif.bent.is_empty());
        let step = options
            .angle_step
            .or((options.direction == Direction::Edges && is_rigid).then_some(180.0));
        let thinnest =
            self.variants.iter().map(|own| own[0].thickness).fold(f64::INFINITY, f64::min);
        Ok(Constraints {
            variants: self.variants,
            shares: self.shares(),
            kept: self.kept(),
            smallest: sizes.smallest,
            largest: sizes.largest,
            grades: graded.map(|picture| picture.grades(options.size_by, &space, sizes)),
            gap: sizes.gap,
            may_swap: !job.keeps_proportions(),
            swaps_freely: options.size_mix == SizeMix::Large || sizes.smallest == sizes.largest,
            area: self.free_area(),
            most_copies: (OVERSHOOT * limits::COPIES as f64) as usize,
            fatness: (thinnest / USUAL_RADIUS).min(1.0),
            field: self.field(&space, sizes)?,
            angle: options.angle.to_radians(),
            step: step.map(f64::to_radians),
            jitter: if options.angle_step.is_some() { 0.0 } else { options.jitter.to_radians() },
            space,
        })
    }

    /// A packer that starts with some `copies`, and whose work is that part of the `progress`.
    pub fn packer<'c>(
        &'c self,
        constraints: &'c Constraints<'a>,
        copies: Vec<Copy<'a>>,
        progress: [f64; 2],
    ) -> Packer<'a, 'c> {
        let scale = self.variants.iter().map(|own| own[0].scale).fold(1.0, f64::min);
        let middling = (scale * constraints.smallest * constraints.largest).sqrt();
        let cell = (CELL * middling).max(SMALLEST_CELL) + constraints.gap;
        let mut layout = Layout::new(constraints.space.tiling.clone(), self.variants.len(), cell);
        copies.into_iter().for_each(|copy| layout.add(copy));
        let random = Rng::with_seed(self.job.options.seed);
        Packer { constraints, layout, random, cancel: self.cancel, progress }
    }

    /// As many copies as fit.
    pub fn pack(&self, constraints: &Constraints<'a>, progress: [f64; 2]) -> Result<Vec<Copy<'a>>> {
        let mut packer = self.packer(constraints, Vec::new(), progress);
        if constraints.smallest == constraints.largest {
            one_size::pack(&mut packer)?;
        } else if constraints.grades.is_some() {
            graded::pack(&mut packer)?;
        } else {
            mixed_sizes::pack(&mut packer, self.job.options.size_mix)?;
        }
        polish::finish(&mut packer)?;
        let has_holes = self.variants.iter().flatten().any(|variant| variant.lining.is_some());
        if has_holes && constraints.smallest < constraints.largest {
            holes::fill(&mut packer)?;
        }
        packer.balance();
        Ok(packer.layout.copies().to_vec())
    }
}
