//! The side that a knee is on between two keys, while its foot is held in place.
//!
//! Such a leg cannot straighten to change sides. So the knee passes through the line from the hip to
//! the foot, as if it swung towards us, and it does so near the key in which it is straighter.

use kurbo::Point;

use super::curve::mix;
use crate::warp::{STRAIGHT, angle_between, reach_by, turned};

/// A knee takes as long to change sides as if the other key bent it by at least this angle.
const DEEP: f64 = 1.0;

/// The side of a knee with some `bends` in two keys, at a `share` of the way between them. It is -1
/// or 1, or passes from one to the other. If both keys have it straight, it takes its `usual` side.
fn side([from, to]: [f64; 2], usual: Option<f64>, share: f64) -> f64 {
    let deeper = if from.abs() > to.abs() { from } else { to };
    let side = usual.filter(|_| deeper.abs() < STRAIGHT).unwrap_or(deeper.signum());
    let after_leaving = |bend: f64, share: f64| {
        let halfway = bend.abs() / (bend.abs() + deeper.abs().max(DEEP));
        if bend * side < 0.0 { (share / halfway - 1.0).min(1.0) } else { 1.0 }
    };
    side * after_leaving(from, share).min(after_leaving(to, 1.0 - share))
}

/// The joints of a limb that is `blended` from two `keys`, once it is bent to have its foot on the
/// way from the one key's to the other's. Each inner joint counts as a knee.
pub fn keeping_the_foot(
    mut blended: Vec<Point>,
    keys: [&[Point]; 2],
    usual: Option<f64>,
    share: f64,
) -> Vec<Point> {
    let (foot, mut folds) = (blended.len() - 1, Vec::new());
    for knee in 1..foot {
        let bends @ [from, to] =
            keys.map(|at| angle_between(at[knee] - at[0], at[foot] - at[knee]));
        let (side, pivot) = (side(bends, usual, share), blended[knee]);
        let turn = side * mix(from.abs(), to.abs(), share) - mix(from, to, share);
        blended[knee + 1..].iter_mut().for_each(|p| *p = pivot + turned(*p - pivot, turn));
        // A little of the full fold is mostly enough, so the cube keeps a passing knee from rushing.
        folds.push(side.powi(3));
    }
    reach_by(&blended, keys[0][foot].lerp(keys[1][foot], share), &folds)
}
