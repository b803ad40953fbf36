//! The sample circles of a motif: few circles inside it that come close to all of its outline.

use kurbo::{Circle, Point, Vec2};

use super::outline::Outline;
use crate::geometry::{circle, least_by, polyline};

/// Points of the outline that the circles are measured against, and grown from.
const RIM_POINTS: usize = 240;

/// Each step shrinks a ball to the nearest point that it still holds. Few are ever needed.
const SHRINKING_STEPS: usize = 12;

/// A ball may hold this much of the outline, so that it does not shrink at every kink.
const KINK: f64 = 2e-3;

/// The circles stop when no point of the outline is farther from them, as a share of the size.
const CLOSE_ENOUGH: f64 = 0.014;

/// Every test of two copies costs time for each circle.
const MOST_CIRCLES: usize = 32;

/// No other copy reaches into a notch that holds no ball of this radius, so it needs no circles.
const NARROW: f64 = 0.04;

/// The largest ball that touches the outline at `p` and lies towards `normal`.
fn ball_at(outline: &Outline, p: Point, normal: Vec2) -> Circle {
    let mut radius = 1.0;
    for _ in 0..SHRINKING_STEPS {
        let nearest = outline.tree.nearest(p + normal * radius);
        let chord = nearest.point - p;
        if nearest.distance > radius - KINK || chord.dot(normal) <= 0.0 {
            break;
        }
        radius = chord.length_squared() / (2.0 * chord.dot(normal));
    }
    Circle::new(p + normal * radius, radius)
}

/// The circles for an outline of size 1. Each comes closer to the point that was farthest from
/// those before it.
pub fn inscribed(outline: &Outline) -> Vec<Circle> {
    let rim = polyline::resample(outline.tree.edges(), RIM_POINTS);
    let mut balls: Vec<Circle> =
        rim.iter().map(|&(p, along)| ball_at(outline, p, along.turn_90())).collect();
    let is_open = |&&(p, along): &&(Point, Vec2)| {
        outline.tree.nearest(p - along.turn_90() * NARROW).distance > NARROW / 2.0
    };
    let mut targets: Vec<Point> = rim.iter().filter(is_open).map(|point| point.0).collect();
    // The rim can miss a sharp tip, which is what another copy touches first.
    for tip in outline.simplified(CLOSE_ENOUGH).corners(true).take(RIM_POINTS) {
        targets.push(tip);
        balls.push(Circle::new(tip, 0.0));
    }

    let (mut gaps, mut chosen) = (vec![1.0_f64; targets.len()], Vec::new());
    while chosen.len() < MOST_CIRCLES {
        let Some(worst) = least_by(0..targets.len(), |&i| -gaps[i]) else { break };
        if gaps[worst] < CLOSE_ENOUGH {
            break;
        }
        let gain = |ball: &Circle| -> f64 {
            let closer =
                |(&p, gap): (&Point, &f64)| (gap.min(NARROW) - circle::gap(ball, p)).max(0.0);
            targets.iter().zip(&gaps).map(closer).sum()
        };
        let near =
            balls.iter().filter(|ball| circle::gap(ball, targets[worst]) < CLOSE_ENOUGH / 2.0);
        let ball =
            least_by(near, |ball| -gain(ball)).copied().unwrap_or(Circle::new(targets[worst], 0.0));
        for (gap, &p) in gaps.iter_mut().zip(&targets) {
            *gap = gap.min(circle::gap(&ball, p));
        }
        chosen.push(ball);
    }
    chosen
}
