//! Closing cracks that are finer than the outline's own error.
//!
//! Where two curves meet at a tangent, or two shapes abut, flattening decides at random how far
//! the gap between them runs. Nobody can see such a gap, but it would stop a ball.

use kurbo::Point;

use super::tolerance::TOLERANCE;

/// Each side of a crack may be off by the tolerance.
const WIDTH: f64 = 2.0 * TOLERANCE;

/// The sine of the widest angle that counts as a crack rather than a corner: about three degrees.
/// Found by trial.
const SHARPNESS: f64 = 0.05;

/// Stands in for a length of zero, which is divided by.
const MIN_LENGTH: f64 = 1e-300;

/// Points whose squared distance is below this differ only by rounding.
const SAME_POINT2: f64 = 1e-24;

/// What becomes of a vertex of the ring.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    /// It lay on the side of a crack, in the stretch that is filled.
    Removed,
    /// It was the tip of a crack. These two points, one on each side, end the crack now.
    Replaced([Point; 2]),
}

/// A ring, with the region on its left, whose cracks are filled up to where they are [`WIDTH`] wide.
pub fn close(ring: &[Point]) -> Vec<Point> {
    let n = ring.len();
    let mut fates = vec![Fate::Kept; n];
    for i in 0..n {
        if fates[i] == Fate::Kept && is_tip(ring[(i + n - 1) % n], ring[i], ring[(i + 1) % n]) {
            fates[i] = Fate::Replaced(fill_from_tip(ring, i, &mut fates));
        }
    }
    let mut closed: Vec<Point> = Vec::with_capacity(n);
    for (&vertex, fate) in ring.iter().zip(fates) {
        match fate {
            Fate::Kept => closed.push(vertex),
            Fate::Removed => {}
            Fate::Replaced(ends) => closed.extend(ends),
        }
    }
    closed.dedup_by(|a, b| a.distance_squared(*b) < SAME_POINT2);
    closed
}

/// Whether the outline doubles back at a vertex, with the gap and not the paint between its sides.
fn is_tip(before: Point, at: Point, after: Point) -> bool {
    let (u, v) = (at - before, after - at);
    u.dot(v) < 0.0 && (-SHARPNESS * u.hypot() * v.hypot()..=0.0).contains(&u.cross(v))
}

/// Walks up both sides of a crack from its tip, removing the vertices that it passes, and returns
/// where it stops on each. Side 0 runs backwards along the ring, and side 1 forwards.
fn fill_from_tip(ring: &[Point], tip: usize, fates: &mut [Fate]) -> [Point; 2] {
    let n = ring.len();
    let step_on = |vertex: usize, side: usize| (vertex + [n - 1, 1][side]) % n;
    let mut ends = [ring[tip]; 2];
    let mut next = [step_on(tip, 0), step_on(tip, 1)];
    loop {
        // Both sides advance by the same length, to the nearer of their next vertices.
        let lengths = [0, 1].map(|side| ends[side].distance(ring[next[side]]).max(MIN_LENGTH));
        let side = usize::from(lengths[1] < lengths[0]);
        let ahead = [0, 1].map(|s| ends[s].lerp(ring[next[s]], lengths[side] / lengths[s]));

        let (width, width_ahead) = (ends[0].distance(ends[1]), ahead[0].distance(ahead[1]));
        if width_ahead > WIDTH {
            let share = (WIDTH - width) / (width_ahead - width);
            return [0, 1].map(|s| ends[s].lerp(ahead[s], share));
        }
        // Stop short of what another crack has changed, and before the two sides meet.
        let (passed, beyond) = (next[side], step_on(next[side], side));
        if fates[passed] != Fate::Kept || fates[beyond] != Fate::Kept || beyond == next[1 - side] {
            return ends;
        }
        fates[passed] = Fate::Removed;
        next[side] = beyond;
        ends = ahead;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notched(gap: f64) -> Vec<Point> {
        let notch = [(0.5 + gap, 1.0), (0.5 + gap / 10.0, 0.6), (0.5, 0.2), (0.5, 0.5), (0.5, 1.0)];
        [&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)][..], &notch, &[(0.0, 1.0)]]
            .concat()
            .into_iter()
            .map(Point::from)
            .collect()
    }

    #[test]
    fn a_crack_is_filled_up_to_the_width() {
        let closed = close(&notched(5.5 * WIDTH));
        let deepest = closed[3..].iter().map(|p| p.y).fold(1.0, f64::min);
        assert!((deepest - (0.6 + 0.4 / 11.0)).abs() < 1e-6, "{closed:?}");
    }

    #[test]
    fn corners_and_thin_spikes_of_paint_stay() {
        assert_eq!(close(&notched(0.4)), notched(0.4));
        let spike: Vec<_> = notched(WIDTH).into_iter().rev().collect();
        assert_eq!(close(&spike), spike);
    }
}
