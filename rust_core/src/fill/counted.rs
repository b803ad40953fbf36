//! Exactly so many copies, spread over the whole container.
//!
//! The container is packed at other sizes until it holds a few more than that. The smallest are
//! taken out, and the rest grow into their room. If that leaves them larger than they may be, they
//! shrink where they are, and so lie evenly. A few copies are arranged one by one instead.

use super::arrangement::{self, Arrangement, HOPELESS};
use super::constraints::Constraints;
use super::layout::Copy;
use super::mixed_sizes::{self, PRESSURE};
use super::options::SizeBy;
use super::overlap::{Objective, between};
use super::packer::{Insertion, Packer};
use super::polish;
use super::setup::Setup;
use super::sizes::{AUTOMATIC_RANGE, Sizes};
use crate::geometry::least_by;
use crate::{Error, Result, limits};

/// A packing will do with up to this share more copies than are wanted, and a few.
const SPARE: (f64, usize) = (0.16, 2);

/// After so many packings any with enough copies will do, and after twice as many none is sought.
const TRIES: usize = 5;

/// Copies that are to end up in one size are packed in this ratio of sizes, which is much quicker.
const LEAST_RANGE: f64 = 1.25;

/// Rounds of searching while the copies grow into the room of those that were taken out.
const ROUNDS: usize = 5;

/// How often copies are put in for those that the polish had to take out.
const REPLACEMENTS: usize = 4;

/// A count is a few up to the first number, or up to the second for each motif. A packing of so few
/// leaves much room unused, and may well lack a motif.
const FEW: (usize, usize) = (12, 2);

/// The motifs of `wanted` copies. Each is the one that is then furthest behind its share.
fn apportioned(setup: &Setup, wanted: usize) -> Vec<usize> {
    let (shares, mut counts) = (setup.shares(), setup.kept());
    let total = (wanted + counts.iter().sum::<usize>()) as f64;
    let next = |_| {
        let surplus = |&motif: &usize| counts[motif] as f64 - shares[motif] * total;
        let motif = least_by(0..shares.len(), surplus).expect("there is a motif");
        counts[motif] += 1;
        motif
    };
    (0..wanted).map(next).collect()
}

/// A few copies, as large as they fit, if that is large enough. Where both sizes are given, theirs
/// then step down to the least.
fn few<'a>(setup: &Setup<'a>, wanted: usize) -> Result<Option<(Constraints<'a>, Vec<Copy<'a>>)>> {
    let [least, most] = setup.lengths.bounds()?;
    let Arrangement { constraints, mut copies, size } =
        arrangement::of(setup, apportioned(setup, wanted))?;
    if size <= HOPELESS || size < least {
        return Ok(None);
    }
    if wanted > 1 && 0.0 < least && least < size && most.is_finite() {
        let mut packer = setup.packer(&constraints, copies.clone(), [1.0; 2]);
        let step = |i: usize| between((size, least), i as f64 / (wanted - 1) as f64).max(least);
        let mut sizes = Vec::from_iter((0..wanted).map(step));
        packer.random.shuffle(&mut sizes);
        polish::deflate(&mut packer, |i, _| [sizes[i]; 2])?;
        if polish::settles(&mut packer)? {
            copies = packer.layout.copies().to_vec();
        }
    }
    Ok(Some((constraints, copies)))
}

fn sizes_up_to(setup: &Setup, largest: f64) -> Sizes {
    let lengths = &setup.lengths;
    let range = lengths.max_size.zip(lengths.min_size).map_or(AUTOMATIC_RANGE, |(a, b)| a / b);
    let smallest = (largest / range.max(LEAST_RANGE)).max(lengths.min_size.unwrap_or(0.0));
    lengths.with_sizes(smallest.min(largest), largest)
}

/// A packing with `wanted` copies or a few more. Without one, the most that any had.
fn enough<'a>(
    setup: &Setup<'a>,
    wanted: usize,
) -> Result<std::result::Result<(Constraints<'a>, Vec<Copy<'a>>), usize>> {
    let least = setup.lengths.bounds()?[0];
    let (aim, most) = ((1.0 + SPARE.0 / 2.0) * wanted as f64 + 1.0, setup.largest_possible());
    // A mix has about as many copies as one size would that lies halfway, by ratio.
    let one_size = setup.size_for(aim);
    let Sizes { smallest, largest, .. } = sizes_up_to(setup, one_size.max(least));
    let mut size = one_size * (largest / smallest).sqrt();
    let (mut best, mut reached, mut bracket) = (None, 0, (0.0, f64::INFINITY));
    for tries in 0..2 * TRIES {
        size = size.min(most).max(least);
        let mut constraints = setup.constraints(sizes_up_to(setup, size))?;
        constraints.most_copies = 3 * limits::COPIES;
        // Each try is taken for half of the work that is left.
        let progress = [tries, tries + 1].map(|tries| 1.0 - 0.5_f64.powi(tries as i32));
        let copies = setup.pack(&constraints, progress)?;
        let (count, is_enough) = (copies.len(), copies.len() >= wanted);
        reached = reached.max(count);
        if is_enough {
            (best, bracket.0) = (Some((constraints, copies)), size);
        } else {
            bracket.1 = size;
        }
        let is_close = count <= ((1.0 + SPARE.0) * wanted as f64) as usize + SPARE.1;
        let is_at_end = if is_enough { is_close || size >= most } else { size <= least };
        if is_at_end || (best.is_some() && tries + 1 >= TRIES) {
            break;
        }
        size *= (count as f64 / aim).sqrt().max(0.5);
        if !(bracket.0 < size && size < bracket.1) {
            size = (bracket.0 * bracket.1).sqrt();
        } else if best.is_none() && tries + 2 == 2 * TRIES && least > 0.0 {
            size = least;
        }
    }
    Ok(best.ok_or(reached))
}

/// Takes out the smallest copies of the motifs that are furthest ahead, until `wanted` are left.
fn thin_out(packer: &mut Packer, wanted: usize) {
    let (copies, mut counts) = (packer.layout.copies(), packer.layout.counts().to_vec());
    let mut order = Vec::from_iter(0..copies.len());
    packer.random.shuffle(&mut order);
    order.sort_by(|&a, &b| copies[b].size.total_cmp(&copies[a].size));
    let mut of_motif = vec![Vec::new(); counts.len()];
    order.into_iter().for_each(|i| of_motif[copies[i].variant.motif].push(i));
    let mut gone = Vec::new();
    for _ in wanted..copies.len() {
        let surpluses = packer.constraints.surpluses(&counts);
        let left = (0..counts.len()).filter(|&motif| counts[motif] > 0);
        let motif = least_by(left, |&motif| -surpluses[motif]).expect("there are too many");
        gone.extend(of_motif[motif].pop());
        counts[motif] -= 1;
    }
    packer.layout.remove(&gone);
}

/// Lets the copies grow by a factor of `growth`, and then brings them within the sizes allowed.
fn spread(packer: &mut Packer, setup: &Setup, growth: f64) -> Result<()> {
    let ([least, most], possible) = (setup.lengths.bounds()?, setup.largest_possible());
    if growth > 1.0 {
        packer.change(|copy| {
            let ceiling = (growth * copy.ceiling).min(possible * copy.variant.scale);
            copy.sized(copy.size, [copy.floor, ceiling.max(copy.size)])
        });
        for round in 0..=ROUNDS {
            let pressure = between(PRESSURE, round as f64 / ROUNDS as f64);
            mixed_sizes::improve(packer, Objective::rough(pressure, 0.0))?;
        }
    }
    let sizes = packer.layout.copies().iter().map(|copy| copy.size / copy.variant.scale);
    let factor = (most / sizes.fold(0.0, f64::max)).min(1.0);
    polish::deflate(packer, |_, copy| {
        let [least, most] = [least, most].map(|size| size * copy.variant.scale);
        let size = (factor * copy.size).clamp(least, most);
        [least.max(size / 2.0), size]
    })?;
    polish::finish(packer)
}

pub fn pack<'a>(setup: &Setup<'a>, count: usize) -> Result<(Constraints<'a>, Vec<Copy<'a>>)> {
    let (kept, bounds) = (setup.kept().iter().sum::<usize>(), setup.lengths.bounds()?);
    let Some(wanted) = count.checked_sub(kept).filter(|&wanted| wanted > 0) else {
        return Err(Error::Option(format!(
            "the locked copies leave no more of the count to place; raise it above {kept}, or \
             unlock some"
        )));
    };
    let too_few = |reached: usize| {
        Error::Option(format!(
            "the container holds only {} copies, and the count is {count}; lower the count, the \
             sizes, the gap or the margin",
            kept + reached
        ))
    };
    let is_few = wanted <= FEW.0.max(FEW.1 * setup.variants.len());
    if is_few
        && setup.job.options.size_by == SizeBy::None
        && let Some(arranged) = few(setup, wanted)?
    {
        return Ok(arranged);
    }
    let (constraints, copies) = enough(setup, wanted)?.map_err(too_few)?;
    // The motifs are at their shares once the copies are thinned out, and are to stay so.
    let constraints = Constraints { may_swap: false, ..constraints };
    let growth = (copies.len() as f64 / wanted as f64).sqrt();
    let mut packer = setup.packer(&constraints, copies, [1.0; 2]);
    thin_out(&mut packer, wanted);
    let thinned = packer.layout.copies().to_vec();
    spread(&mut packer, setup, growth)?;
    for _ in 0..REPLACEMENTS {
        let most_copies = wanted - packer.layout.copies().len();
        if most_copies > 0 {
            let size = constraints.smallest.min(bounds[1]);
            let insertion = Insertion { most_copies, ..Insertion::of(size, f64::INFINITY) };
            packer.insert(Objective::rough(PRESSURE.1, 0.0), insertion)?;
            polish::finish(&mut packer)?;
        }
    }
    let copies = match packer.layout.copies() {
        spread if spread.len() == wanted => spread.to_vec(),
        _ if constraints.largest <= bounds[1] => thinned,
        spread => return Err(too_few(spread.len())),
    };
    Ok((constraints, copies))
}
