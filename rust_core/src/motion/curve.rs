//! The curves that motions are written in. A *phase* goes from 0 to 1 in one loop.

use std::f64::consts::TAU;

/// The value at a `share` of the way from one to another.
pub fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + share * (to - from)
}

/// From 0 to 1, starting and stopping gently.
pub fn smooth(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A wave that is 1 at phase 0, and -1 half a loop later.
pub fn wave(phase: f64) -> f64 {
    (TAU * phase).cos()
}

/// The cubic from one value to another, each with its slope.
pub fn hermite((from, out): (f64, f64), (to, into): (f64, f64), share: f64) -> f64 {
    let left = 1.0 - share;
    from + (to - from) * smooth(share) + share * left * (out * left - into * share)
}

/// Pairs of a phase and a value, in order from phase 0.
pub type Table = &'static [(f64, f64)];

/// The value of a smooth loop through a table. It never overshoots, so a foot that is on the
/// ground at two phases is so between them (Fritsch and Butland's slopes).
pub fn looped(table: Table, phase: f64) -> f64 {
    let (phase, count) = (phase.rem_euclid(1.0), table.len());
    let last = table.partition_point(|row| row.0 <= phase) - 1;
    // The rows around the phase, counted from a loop earlier.
    let row = |i: usize| (table[i % count].0 + (i / count) as f64 - 1.0, table[i % count].1);
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| row(last + count - 1 + i));
    let [before, own, after] = [(a, b), (b, c), (c, d)].map(|(p, q)| (q.1 - p.1) / (q.0 - p.0));
    let slope = |p: f64, q: f64| if p * q > 0.0 { 2.0 * p * q / (p + q) } else { 0.0 };
    let span = c.0 - b.0;
    hermite((b.1, span * slope(before, own)), (c.1, span * slope(own, after)), (phase - b.0) / span)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_meets_its_rows_stays_between_them_and_has_no_seam() {
        const LIFT: Table = &[(0.0, 0.0), (0.4, 0.0), (0.6, 0.3), (0.7, 1.0), (0.9, 0.2)];
        LIFT.iter().for_each(|row| assert!((looped(LIFT, row.0) - row.1).abs() < 1e-12));
        for phase in (-500..1500).map(|i| f64::from(i) / 1000.0) {
            let (value, next) = (looped(LIFT, phase), looped(LIFT, phase + 0.001));
            assert!((-1e-12..=1.0).contains(&value) && (next - value).abs() < 0.011);
            assert!(phase.rem_euclid(1.0) > 0.4 || value < 1e-12);
        }
    }
}
