//! Choosing how many circles a cover gets.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use rayon::prelude::*;
use serde::Serialize;

use super::measures::Measures;
use super::methods::cloud::{Cloud, SHARED_COUNT};
use super::methods::job::{CoverMethod, Job};
use super::methods::sec;
use super::options::{CountRule, Options};
use super::symmetry::{Layout, Symmetry};
use crate::geometry::union::Union;
use crate::geometry::{Region, circle, least_by};
use crate::{Cancel, Error, Result};

/// Where the scan ends if nothing says otherwise: about as many pins as anyone poses by hand.
const DEFAULT_MAX_COUNT: usize = 24;

/// Where the scan ends at the latest if only a minimum radius bounds it.
const IMPLIED_MAX_COUNT: usize = 100;

/// Where the search for a spill gives up if no maximum count is given.
const SPILL_MAX_COUNT: usize = 256;

/// One count of the scan.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Trial {
    /// The number of circles.
    pub count: usize,
    /// What the rule minimises, or the spill if a spill was asked for.
    pub cost: f64,
}

/// Makes covers of one region by one method, for whatever count is asked.
struct Covers<'a> {
    job: Job<'a>,
    method: &'a dyn CoverMethod,
    /// The sample points for all counts up to [`SHARED_COUNT`].
    cloud: Cloud,
}

impl<'a> Covers<'a> {
    fn new(job: Job<'a>, method: &'a dyn CoverMethod) -> Self {
        Self { job, method, cloud: Cloud::new(job.region, SHARED_COUNT) }
    }

    /// A cover by `count` circles, which the symmetry must allow unless it is 1.
    fn cover(&self, count: usize, thorough: bool) -> Result<Layout> {
        let job = &self.job;
        job.cancel.check()?;
        if !job.symmetry.can_reach(&[], count) {
            let plain = Job { symmetry: &Symmetry::none(), ..*job };
            return Covers::new(plain, self.method).cover(count, false);
        }
        if count == 1 {
            return Ok(sec::draft(job, &self.cloud, 1));
        }
        let own = (count > SHARED_COUNT).then(|| Cloud::new(job.region, count));
        let cloud = own.as_ref().unwrap_or(&self.cloud);
        if thorough {
            self.method.solve(job, cloud, count)
        } else {
            self.method.draft(job, cloud, count)
        }
    }

    fn circles(&self, count: usize, thorough: bool) -> Result<Vec<kurbo::Circle>> {
        let layout = self.cover(count, thorough)?;
        Ok(if count == 1 { vec![layout[0].circle] } else { self.job.symmetry.circles(&layout) })
    }

    /// The cost of each count under the options' rule.
    fn scan(&self, counts: &[usize], options: &Options) -> Result<Vec<Trial>> {
        let run = |&count: &usize| {
            let circles = self.circles(count, false)?;
            Ok((
                Measures::new(self.job.region, &circles),
                circles.iter().map(circle::area).sum::<f64>(),
            ))
        };
        let runs = counts.par_iter().with_max_len(1).map(run).collect::<Result<Vec<_>>>()?;
        let band: [f64; 4] = std::array::from_fn(|i| {
            runs.iter().map(|run| run.0.to_array()[i]).sum::<f64>() / runs.len() as f64
        });
        let cost = |(&count, &(measures, area)): (&usize, &(Measures, f64))| {
            let cost = match options.count_rule {
                CountRule::Balanced => balanced_cost(measures, options.weights, count),
                CountRule::Paper => paper_cost(measures, options.weights, band),
                CountRule::Area => area / self.job.region.area,
            };
            Trial { count, cost }
        };
        Ok(counts.iter().zip(&runs).map(cost).collect())
    }

    /// The fewest of `counts` that spill at most `limit`, and the spills that were found.
    fn fewest(&self, counts: &[usize], limit: f64) -> Result<(usize, Vec<Trial>)> {
        let mut spills = BTreeMap::new();
        let mut meets = |index: usize| -> Result<bool> {
            let count = counts[index];
            if let std::collections::btree_map::Entry::Vacant(entry) = spills.entry(count) {
                entry.insert(
                    Union::default().area(&self.circles(count, true)?) / self.job.region.area - 1.0,
                );
            }
            Ok(spills[&count] <= limit)
        };
        // Doubling, then bisection. `low` is the first index not known to fail.
        let (mut low, mut high, last) = (0, 0, counts.len() - 1);
        while !meets(high)? {
            if high == last {
                let (count, spill) = least_by(spills, |entry| entry.1).unwrap_or_default();
                return Err(Error::Option(format!(
                    "no count up to {} meets a spill of {limit}: the least is {spill:.3}, with \
                     {count} circles; raise the maximum spill or the maximum count",
                    counts[last]
                )));
            }
            (low, high) = (high + 1, last.min(2 * high + 2));
        }
        while low < high {
            let middle = (low + high) / 2;
            if meets(middle)? { high = middle } else { low = middle + 1 }
        }
        // Spill does not fall steadily: an odd count can suit a symmetric shape worse.
        while let Some(step) = (1..=high.min(2))
            .find_map(|step| meets(high - step).map(|m| m.then_some(step)).transpose())
        {
            high -= step?;
        }
        Ok((counts[high], spills.into_iter().map(|(count, cost)| Trial { count, cost }).collect()))
    }
}

/// The weighted sum of the measures, each divided by its average over the scan.
fn paper_cost(measures: Measures, weights: Measures, band: [f64; 4]) -> f64 {
    let terms = measures.to_array().into_iter().zip(weights.to_array()).zip(band);
    terms
        .filter(|&(_, band)| band > 1e-9)
        .map(|((measure, weight), band)| weight * measure / band)
        .sum()
}

/// The default cost. One circle has no overlap and no adjacency, so under the paper's cost it
/// nearly always wins. Here those only break near ties. The exterior leads, as the logarithm of
/// circle area over covered area, and is traded against a price on each circle.
fn balanced_cost(measures: Measures, weights: Measures, count: usize) -> f64 {
    const PRICE: f64 = 0.02;
    const TIE_BREAK: f64 = 0.06;
    let count = count as f64;
    // A few circles cannot bend, and so should win only where they fit really well. Circles that
    // lie on top of each other count as one.
    let stiffness = 1.0 + 2.2 * (1.0 + measures.overlap) / count;
    let misfit = -(1.0 - measures.exterior).max(1e-12).ln() * stiffness;
    let others = weights.overlap * measures.overlap
        + weights.adjacency * measures.adjacency
        + weights.asymmetry * measures.asymmetry;
    weights.exterior * misfit + TIE_BREAK * others + PRICE * count
}

/// The counts to choose from. Explicit counts override what the minimum radius implies.
fn range(region: &Region, options: &Options) -> (usize, usize) {
    if let Some(count) = options.count {
        return (count, count);
    }
    let least = options.min_count.unwrap_or(1);
    let most = match (options.max_count, options.min_radius, options.max_spill) {
        (Some(most), ..) => most,
        // A shape smaller than one such circle gets none by this formula, and so the least.
        (None, Some(radius), _) => {
            ((region.user_area() / (PI * radius * radius)) as usize).min(IMPLIED_MAX_COUNT)
        }
        (None, None, Some(_)) => SPILL_MAX_COUNT,
        (None, None, None) => DEFAULT_MAX_COUNT,
    };
    (least, most.max(least))
}

/// The cover that the options ask for, the symmetry that it has, and the counts that were tried.
pub fn choose(
    method: &dyn CoverMethod,
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Symmetry, Layout, Vec<Trial>)> {
    let (least, most) = range(region, options);
    let allowing = |least: usize, most: usize| {
        let allows =
            |symmetry: &Symmetry| (least..=most).any(|count| symmetry.can_reach(&[], count));
        found.fallbacks().find(allows).unwrap_or_else(Symmetry::none)
    };
    let symmetry = allowing(least.max(2).min(most), most);
    let covers = Covers::new(Job { region, symmetry: &symmetry, cancel }, method);
    let mut counts: Vec<usize> =
        (least..=most).filter(|&n| n == 1 || symmetry.can_reach(&[], n)).collect();
    let (count, trials) = match options.max_spill {
        _ if options.count.is_some() => (least, Vec::new()),
        Some(limit) => covers.fewest(&counts, limit)?,
        None => {
            // Among many circles one more hardly tells, so the scan takes longer strides.
            counts.dedup_by(|next, kept| {
                *next > IMPLIED_MAX_COUNT && *next < most.min(*kept + *kept / 10)
            });
            let trials = covers.scan(&counts, options)?;
            (least_by(&trials, |trial| trial.cost).map_or(least, |trial| trial.count), trials)
        }
    };
    if count == 1 {
        let symmetry = allowing(1, 1);
        let layout =
            Covers::new(Job { region, symmetry: &symmetry, cancel }, method).cover(1, true)?;
        return Ok((symmetry, layout, trials));
    }
    let layout = covers.cover(count, true)?;
    Ok((symmetry, layout, trials))
}
