//! The colour of each copy: that of the picture beneath it, or one of a palette.

use fastrand::Rng;
use rayon::prelude::*;

use super::constraints::Constraints;
use super::layout::Layout;
use super::neighbours::Neighbours;
use super::overlap;
use super::picture::{Picture, Rgb};
use crate::geometry::least_by;

/// Two copies are neighbours to the eye within so many gaps, and this share of the smaller's size.
const BESIDE: (f64, f64) = (2.0, 0.2);

/// A colour may be used this share more often than it would be if all were even.
const UNEVEN: f64 = 0.04;

/// How often each copy chooses its colour again.
const ROUNDS: usize = 12;

/// In Björn Ottosson's Oklab, where equal distances look about equal.
fn oklab(colour: Rgb) -> [f64; 3] {
    const TO_CONES: [[f64; 3]; 3] =
        [[0.41222, 0.53633, 0.05145], [0.21190, 0.68070, 0.10740], [0.08830, 0.28172, 0.62998]];
    const TO_LAB: [[f64; 3]; 3] =
        [[0.21045, 0.79362, -0.00407], [1.97800, -2.42859, 0.45059], [0.02590, 0.78277, -0.80868]];
    let times = |rows: [[f64; 3]; 3], v: [f64; 3]| {
        rows.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2])
    };
    let linear = |c: f64| if c < 0.04045 { c / 12.92 } else { libm::pow((c + 0.055) / 1.055, 2.4) };
    times(TO_LAB, times(TO_CONES, colour.map(linear)).map(libm::cbrt))
}

/// The mean colour of the picture under each copy, or the nearest of a `palette` if there is one.
pub fn beneath(
    layout: &Layout,
    constraints: &Constraints,
    picture: &Picture,
    palette: &[Rgb],
) -> Vec<Rgb> {
    let looks = Vec::from_iter(palette.iter().map(|&colour| (oklab(colour), colour)));
    let nearest = |colour: Rgb| {
        let own = oklab(colour);
        let distance = |other: [f64; 3]| (0..3).map(|i| (own[i] - other[i]).powi(2)).sum();
        least_by(&looks, |one| distance(one.0)).map_or(colour, |one| one.1)
    };
    let colours = layout.copies().par_iter().map(|copy| {
        let (to_page, tiling) = (copy.to_page(), &constraints.space.tiling);
        nearest(picture.mean(copy.variant.probes.iter().map(|&p| tiling.wrapped(to_page * p))))
    });
    colours.collect()
}

/// The colours of a palette in about equal numbers, so that neighbours seldom have the same.
pub fn spread(layout: &Layout, constraints: &Constraints, palette: &[Rgb], seed: u64) -> Vec<Rgb> {
    let (copies, mut random) = (layout.copies(), Rng::with_seed(seed));
    let apart = |size: f64| BESIDE.0 * constraints.gap + BESIDE.1 * size;
    let near = Neighbours::new(layout, |_| true, |copy| apart(copy.size));
    let beside = |i: usize| {
        let is_close = |&&(k, shift): &&(usize, _)| {
            let gap = apart(copies[i].size.min(copies[k].size));
            overlap::are_within(&copies[i], &copies[k].moved(shift), gap)
        };
        Vec::from_iter(near.of(i).iter().filter(is_close).map(|one| one.0))
    };
    let neighbours: Vec<Vec<usize>> = (0..copies.len()).into_par_iter().map(beside).collect();
    let most = ((1.0 + UNEVEN) * copies.len() as f64 / palette.len() as f64) as usize + 1;
    let (mut chosen, mut counts) = (vec![None::<usize>; copies.len()], vec![0; palette.len()]);
    // Large copies are seen first, and have the most neighbours.
    let mut order = Vec::from_iter(0..copies.len());
    random.shuffle(&mut order);
    order.sort_by(|&a, &b| copies[b].size.total_cmp(&copies[a].size));
    for &i in order.iter().cycle().take(ROUNDS * order.len()) {
        if let Some(old) = chosen[i] {
            counts[old] -= 1;
        }
        let mut costs = Vec::from_iter(counts.iter().map(|&count| match count < most {
            // Between colours that no neighbour has, the rarer is likelier to be taken.
            true => (count as f64 + 2.0 * random.f64()) / (most + 2) as f64,
            false => f64::INFINITY,
        }));
        neighbours[i].iter().filter_map(|&k| chosen[k]).for_each(|taken| costs[taken] += 1.0);
        let colour = least_by(0..palette.len(), |&colour| costs[colour]).unwrap_or(0);
        (chosen[i], counts[colour]) = (Some(colour), counts[colour] + 1);
    }
    chosen.into_iter().flatten().map(|colour| palette[colour]).collect()
}
