//! Closing cracks that are finer than the outline's own error.
//!
//! Where two curves meet at a tangent, or two shapes abut, flattening decides at random how far
//! the gap between them runs. Nobody can see such a gap, but it would stop a ball.

use kurbo::Point;

use super::tolerance::TOLERANCE;

/// Each side of a crack may be off by the tolerance.
const WIDTH: f64 = 2.0 * TOLERANCE;

/// The sine of the widest angle that counts as a crack rather than a corner.
const SHARPNESS: f64 = 0.05;

fn is_tip(before: Point, at: Point, after: Point) -> bool {
    let (u, v) = (at - before, after - at);
    u.dot(v) < 0.0 && (-SHARPNESS * u.hypot() * v.hypot()..=0.0).contains(&u.cross(v))
}

/// A ring, with the region on its left, whose cracks are filled up to where they are [`WIDTH`] wide.
pub fn close(ring: &[Point]) -> Vec<Point> {
    let n = ring.len();
    // What stands for each vertex. A crack's sides are walked only over untouched ones.
    let mut kept: Vec<Option<Vec<Point>>> = vec![None; n];
    for tip in (0..n).filter(|&i| is_tip(ring[(i + n - 1) % n], ring[i], ring[(i + 1) % n])) {
        if kept[tip].is_some() {
            continue;
        }
        let (mut ends, mut next) = ([ring[tip]; 2], [(tip + n - 1) % n, (tip + 1) % n]);
        loop {
            // Both sides advance by the same length, to the nearer of their next vertices.
            let lengths = [0, 1].map(|side| ends[side].distance(ring[next[side]]).max(1e-300));
            let side = usize::from(lengths[1] < lengths[0]);
            let ahead = [0, 1].map(|s| ends[s].lerp(ring[next[s]], lengths[side] / lengths[s]));
            let (narrow, wide) = (ends[0].distance(ends[1]), ahead[0].distance(ahead[1]));
            let beyond = (next[side] + [n - 1, 1][side]) % n;
            let is_last =
                kept[next[side]].is_some() || kept[beyond].is_some() || beyond == next[1 - side];
            if wide > WIDTH || is_last {
                let share = if wide > WIDTH { (WIDTH - narrow) / (wide - narrow) } else { 0.0 };
                ends = [0, 1].map(|s| ends[s].lerp(ahead[s], share));
                break;
            }
            (kept[next[side]], next[side], ends) = (Some(Vec::new()), beyond, ahead);
        }
        kept[tip] = Some(ends.to_vec());
    }
    let mut closed: Vec<Point> = Vec::with_capacity(n);
    for (own, replaced) in ring.iter().zip(&kept) {
        closed.extend(replaced.as_deref().unwrap_or(std::slice::from_ref(own)));
    }
    closed.dedup_by(|a, b| a.distance_squared(*b) < 1e-24);
    closed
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
