//! How stiff the material is.
//!
//! It stiffens towards a pin about as the pin's load concentrates there. Otherwise a pin would
//! draw out a spike, the sharper the finer the mesh. All the numbers here were found by trial.

use kurbo::{Point, Vec2};

use crate::Region;
use crate::geometry::Mesh;

/// The step, and the most steps, of the walk inwards that measures how thick the body is.
const WALK: (f64, u32) = (0.01, 50);

/// A pin holds at least this multiple of its own distance to the outline,
const PAST_THE_OUTLINE: f64 = 1.2;
/// and at least this share of the artwork's size.
const LEAST_REACH: f64 = 0.03;
/// A thick body extends its hold by no more than this share of the way to the next pin.
const TOWARDS_NEXT_PIN: f64 = 0.7;

/// The stiffness at a pin, where plain material has 1.
const STIFFEST: f64 = 50.0;

/// The radius of the largest ball, straight inwards from `pin`, that still holds the pin.
fn thickness(region: &Region, pin: Point) -> f64 {
    let (own, from_outline) = (region.clearance(pin), pin - region.tree.nearest(pin).point);
    let inwards = Vec2::from_angle(from_outline.atan2()) * own.signum();
    let distances = (1..WALK.1).map(|i| WALK.0 * f64::from(i));
    let balls = distances.map(|away| (away, region.clearance(pin + away * inwards)));
    balls.filter(|(away, radius)| away <= radius).fold(own, |most, ball| most.max(ball.1))
}

/// How far a pin's hold spreads: as far as the artwork is thick there, so that a pin near the edge
/// of a broad body carries that body, but then not far into the next pin's share.
fn reach(region: &Region, pin: Point, pins: &[Point]) -> f64 {
    let others = pins.iter().map(|other| other.distance(pin)).filter(|&apart| apart > 0.0);
    let by_body = thickness(region, pin).min(TOWARDS_NEXT_PIN * others.fold(1.0, f64::min));
    (PAST_THE_OUTLINE * region.clearance(pin)).max(by_body).max(LEAST_REACH)
}

/// The stiffness of each triangle, for pins that rest at these places.
pub fn around_pins(region: &Region, mesh: &Mesh, pins: &[Point]) -> Vec<f64> {
    let reaches: Vec<f64> = pins.iter().map(|&pin| reach(region, pin, pins)).collect();
    let of_triangle = |triangle: usize| {
        let [a, b, c] = mesh.corners(triangle);
        let middle = a.midpoint(b).lerp(c, 1.0 / 3.0);
        let load = |(&pin, reach): (&Point, &f64)| reach * reach / middle.distance_squared(pin);
        pins.iter().zip(&reaches).map(load).fold(1.0, f64::max).min(STIFFEST)
    };
    (0..mesh.triangles.len()).map(of_triangle).collect()
}
