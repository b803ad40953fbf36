//! Running a job: choosing the schedule, and turning its copies into a result.

use kurbo::Rect;

use super::constraints::Constraints;
use super::job::{Filled, Job, Placed};
use super::layout::Copy;
use super::options::Colouring;
use super::picture::Rgb;
use super::setup::Setup;
use super::sizes::Sizes;
use super::tiling::Tiling;
use super::{census, colours, counted, once, snug};
use crate::geometry::polyline;
use crate::{Cancel, Error, Result};

/// A fill is mostly empty with less than this share of the copies that the largest size allows.
/// This is a round number, and was not fitted.
const SPARSE: f64 = 0.5;

/// Copies that only just fit are looked for where the area would hold no more than this many.
const MOST_SNUG: f64 = 100.0;

impl Job {
    /// A motif without a new copy, if it has had its turn or no other has one either.
    fn missing(&self, constraints: &Constraints, copies: &[Copy]) -> Option<usize> {
        let counts = &mut vec![0; self.motifs.len()];
        copies.iter().for_each(|copy| counts[copy.variant.motif] += 1);
        let (new, kept): (usize, usize) = (counts.iter().sum(), constraints.kept.iter().sum());
        // A motif whose copies are all locked may well get no more. That is a fault only if the
        // others, which wait for it, leave the container mostly empty.
        let is_sparse = ((new + kept) as f64) < SPARSE * constraints.capacity(constraints.largest);
        let surpluses = constraints.surpluses(counts);
        let had_its_turn =
            |k: usize| surpluses[k] <= -1.0 && (constraints.kept[k] == 0 || is_sparse);
        (0..counts.len()).find(|&k| counts[k] == 0 && (new == 0 || had_its_turn(k)))
    }

    fn does_not_fit(&self, motif: usize) -> Error {
        let name = &self.motifs[motif].name;
        Error::Option(if self.kept.is_some() {
            format!(
                "{name} does not fit beside what is locked or was put in the fill's group; lower \
                 min-size, the margin or the gap, or unlock some copies"
            )
        } else {
            format!("{name} does not fit into the container; lower min-size, the margin or the gap")
        })
    }

    /// As many copies as fit.
    fn pack<'a>(
        &self,
        setup: &Setup<'a>,
        sizes: Sizes,
    ) -> Result<(Constraints<'a>, Vec<Copy<'a>>)> {
        let constraints = setup.constraints(sizes)?;
        census::check(setup, &constraints)?;
        let copies = setup.pack(&constraints, [0.0, 1.0])?;
        let Some(motif) = self.missing(&constraints, &copies) else {
            return Ok((constraints, copies));
        };
        // Where many copies fit, it is no matter of the last percent.
        if constraints.capacity(sizes.smallest) <= MOST_SNUG {
            let (constraints, copies) = snug::pack(setup, sizes)?;
            let is_placed = copies.iter().any(|copy| copy.variant.motif == motif);
            if is_placed && self.missing(&constraints, &copies).is_none() {
                return Ok((constraints, copies));
            }
        }
        Err(self.does_not_fit(motif))
    }

    fn placed(&self, copy: &Copy, colour: Option<Rgb>, tiling: &Tiling) -> Placed {
        let (frame, variant, to_page) = (self.container.frame, copy.variant, copy.to_page());
        let motif = &self.motifs[variant.motif];
        let halo = variant.bend.map_or(motif.halo, |bend| motif.bent[bend].halo);
        let painted = tiling.repeat.and_then(|_| {
            let own = polyline::bounds(variant.solid.rings.iter().flatten().map(|&p| to_page * p))?;
            let placed = |halo| (to_page * variant.from_user).transform_rect_bbox(halo);
            Some(halo.map_or(own, |halo| own.union(placed(halo))))
        });
        let steps = |window: Rect| {
            let steps = tiling.steps(painted.unwrap_or_default(), window);
            steps.into_iter().map(|step| step * frame.size).collect()
        };
        Placed {
            motif: variant.motif,
            bend: variant.bend,
            matrix: frame.unit_from_user().inverse() * to_page * variant.from_user,
            colour,
            repeats: steps(tiling.bounds),
            in_pattern: if painted.is_some() { steps(tiling.pattern()) } else { Vec::new() },
        }
    }

    /// Packs the container.
    pub fn run(&self, cancel: &Cancel) -> Result<Filled> {
        let (options, lengths) = (&self.options, self.unit_lengths());
        lengths.bounds()?;
        let sizes = lengths.sizes(&self.container, options, self.picture.is_some());
        let variants = &self.variants(sizes.gap / sizes.smallest, cancel)?;
        let setup = Setup { job: self, lengths, variants, cancel };
        let (constraints, mut copies) = match options.count {
            _ if options.each_once => once::pack(&setup)?,
            Some(count) => counted::pack(&setup, count)?,
            None => self.pack(&setup, sizes)?,
        };
        copies.sort_by(|a, b| b.size.total_cmp(&a.size));
        let layout = setup.packer(&constraints, copies, [1.0; 2]).layout;
        let colours = match (options.colour, &self.picture) {
            (Colouring::Picture, Some(picture)) => {
                colours::beneath(&layout, &constraints, picture, &self.palette)
            }
            (Colouring::Palette, _) => {
                colours::spread(&layout, &constraints, &self.palette, options.seed)
            }
            _ => Vec::new(),
        };
        let (copies, tiling, frame) =
            (layout.copies(), &constraints.space.tiling, self.container.frame);
        let placed = |(i, copy)| self.placed(copy, colours.get::<usize>(i).copied(), tiling);
        let painted = copies.iter().map(|copy| copy.variant.painted * copy.size * copy.size);
        let kept = self.kept.as_ref().map_or(0.0, |kept| self.area_within(kept));
        let [bounds, pattern] = [tiling.bounds, tiling.pattern()];
        let around = bounds.inflate(bounds.width() / 4.0, bounds.height() / 4.0);
        let in_user_units = |own| frame.unit_from_user().inverse().transform_rect_bbox(own);
        Ok(Filled {
            copies: copies.iter().enumerate().map(placed).collect(),
            coverage: (painted.sum::<f64>() + kept) / self.container.area,
            bounds: in_user_units(bounds),
            pattern: in_user_units(pattern),
            repeats: tiling.steps(around, pattern)[1..]
                .iter()
                .map(|&step| step * frame.size)
                .collect(),
        })
    }
}
