//! How the flesh holds on to bones and to turned pins.
//!
//! Each vertex is drawn by a spring to where the bones near it would take it. Their rotations are
//! blended about the nearest points on them, so an elbow stays round and as thick as it was. Along a
//! bone the springs are firm and the limb stays straight. Where bones share the flesh they are soft,
//! and the solver smooths it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::{Line, Point, Vec2};

use super::arap::Spring;
use super::reach::{angle_between, length, turned};
use crate::Region;
use crate::geometry::{Mesh, least_by, polyline, rank};

/// Points along a bone at which it is measured, and tied to the mesh.
const STATIONS: u32 = 16;

/// A bone counts as at least this thick, as a share of the size, even in a hairline.
const THINNEST: f64 = 0.012;

/// A bone that is thinner than this share of the ball at a branch leaves that ball to the body.
const LIMB: f64 = 0.75;

/// A turned end holds at least this share of its bone, so that a pointed foot has something to turn.
const END_SHARE: f64 = 0.3;

/// A turned pin without bones holds at least this share of the size.
const LEAST_HOLD: f64 = 0.03;

/// The way along the mesh counts by this share, since its zigzag is longer than the true way.
const ZIGZAG: f64 = 0.8;

/// A bone's hold falls with this power of the distance in thicknesses, with the other number added.
/// Found by trial: an elbow then bends within about one thickness.
const FALLOFF: (i32, f64) = (8, 0.35);

/// The firmness of the springs where bones share the flesh, and where one has it alone. Over a
/// thickness, 1 is as firm as the flesh itself.
const FIRMNESS: (f64, f64) = (1.5, 30.0);

/// What moves the flesh besides the pins themselves.
#[derive(Debug, Clone, Default, serde::Deserialize)]
pub struct Armature {
    /// Pairs of pins.
    pub bones: Vec<(usize, usize)>,
    /// The pins that the user has turned, each with the angle of the artwork there.
    pub turns: Vec<(usize, f64)>,
}

/// A bone, or a turned pin as a bone of no length.
struct Handle {
    rest: Line,
    now: Line,
    angle: f64,
    thickness: f64,
    /// The points of it that the flesh is tied to.
    stations: Vec<Point>,
}

fn handles(region: &Region, pins: &[(Point, Point)], armature: &Armature) -> Vec<Handle> {
    let radius = |p: Point| region.clearance(p).max(THINNEST);
    let own = |pin: usize| armature.bones.iter().filter(move |bone| bone.0 == pin || bone.1 == pin);
    let mut holds = vec![0.0; pins.len()];
    let mut handles = Vec::new();
    for &(pin, angle) in armature.turns.iter().filter(|turn| own(turn.0).count() < 2) {
        let (rest, now) = pins[pin];
        let least =
            own(pin).next().map_or(LEAST_HOLD, |&(a, b)| END_SHARE * length(pins[a].0 - pins[b].0));
        holds[pin] = radius(rest).max(least);
        handles.push(Handle {
            rest: Line::new(rest, rest),
            now: Line::new(now, now),
            angle,
            thickness: holds[pin],
            stations: vec![rest],
        });
    }
    for &(a, b) in &armature.bones {
        let (rest, now) = (Line::new(pins[a].0, pins[b].0), Line::new(pins[a].1, pins[b].1));
        let mut stations: Vec<Point> = (0..=STATIONS)
            .map(|i| rest.p0.lerp(rest.p1, f64::from(i) / f64::from(STATIONS)))
            .collect();
        let mut radii: Vec<f64> = stations.iter().map(|&p| radius(p)).collect();
        radii.sort_by(f64::total_cmp);
        let thickness = radii[radii.len() / 3];
        for (pin, other) in [(a, b), (b, a)] {
            let (centre, ball) = (pins[pin].0, radius(pins[pin].0));
            let is_body = own(pin).count() > 2 && thickness < LIMB * ball;
            let taken = if is_body { ball } else { holds[pin] };
            stations.retain(|&p| p == pins[other].0 || length(p - centre) >= taken);
        }
        stations.retain(|&p| region.clearance(p) > -THINNEST);
        handles.push(Handle {
            rest,
            now,
            angle: angle_between(rest.p1 - rest.p0, now.p1 - now.p0),
            thickness,
            stations,
        });
    }
    handles
}

/// For each vertex, the distance within the artwork from a handle. It is infinite on other parts.
fn distances(mesh: &Mesh, neighbours: &[Vec<usize>], handle: &Handle) -> Vec<f64> {
    let (points, mut ways) = (&mesh.points, vec![f64::INFINITY; mesh.points.len()]);
    let (Some(&first), Some(&last)) = (handle.stations.first(), handle.stations.last()) else {
        return ways;
    };
    let straight =
        |v: usize| length(polyline::nearest_on(Line::new(first, last), points[v]) - points[v]);
    let seeds = handle
        .stations
        .iter()
        .filter_map(|&p| least_by(0..points.len(), |&v| points[v].distance_squared(p)));
    let mut queue: BinaryHeap<_> =
        seeds.map(|v| Reverse((rank(straight(v)), straight(v).to_bits(), v))).collect();
    while let Some(Reverse((_, way, v))) = queue.pop() {
        if ways[v].is_infinite() {
            ways[v] = f64::from_bits(way);
            for &next in neighbours[v].iter().filter(|&&next| ways[next].is_infinite()) {
                let way = ways[v] + length(points[next] - points[v]);
                queue.push(Reverse((rank(way), way.to_bits(), next)));
            }
        }
    }
    (0..points.len()).map(|v| straight(v).max(ZIGZAG * ways[v] - handle.thickness / 2.0)).collect()
}

/// Weighted sums over the handles of one vertex.
#[derive(Clone, Copy, Default)]
struct Blend {
    weight: f64,
    greatest: f64,
    rest: Vec2,
    now: Vec2,
    turn: Vec2,
    thickness: f64,
}

/// The springs of an armature whose `pins`, at rest and now, are in the unit frame.
pub fn springs(
    region: &Region,
    mesh: &Mesh,
    pins: &[(Point, Point)],
    armature: &Armature,
) -> Vec<Spring> {
    let handles = handles(region, pins, armature);
    if handles.is_empty() {
        return Vec::new();
    }
    let (mut neighbours, mut areas) =
        (vec![Vec::new(); mesh.points.len()], vec![0.0; mesh.points.len()]);
    for (i, corners) in mesh.triangles.iter().enumerate() {
        for &v in corners {
            neighbours[v].extend(corners);
            areas[v] += polyline::area(&mesh.corners(i)) / 3.0;
        }
    }
    let mut blends = vec![Blend::default(); mesh.points.len()];
    for handle in &handles {
        // Without bones, a turned pin holds its own ball and leaves the rest to the other pins.
        let range = if armature.bones.is_empty() { handle.thickness } else { f64::MAX };
        let turn = turned(Vec2::new(1.0, 0.0), handle.angle);
        for (v, distance) in distances(mesh, &neighbours, handle)
            .into_iter()
            .enumerate()
            .filter(|one| one.1 <= range)
        {
            let weight = (FALLOFF.1 + distance / handle.thickness).powi(-FALLOFF.0);
            let along = if handle.rest.p0 == handle.rest.p1 {
                0.0
            } else {
                polyline::foot(handle.rest, mesh.points[v]).clamp(0.0, 1.0)
            };
            let [rest, now] =
                [handle.rest, handle.now].map(|line| line.p0.lerp(line.p1, along).to_vec2());
            let blend = &mut blends[v];
            blend.weight += weight;
            blend.greatest = blend.greatest.max(weight);
            blend.rest += rest * weight;
            blend.now += now * weight;
            blend.turn += turn * weight;
            blend.thickness += handle.thickness * weight;
        }
    }
    let spring = |(vertex, blend): (usize, &Blend)| {
        let offset = mesh.points[vertex].to_vec2() - blend.rest / blend.weight;
        let turn = if length(blend.turn) > 0.0 {
            blend.turn / length(blend.turn)
        } else {
            Vec2::new(1.0, 0.0)
        };
        let target =
            (blend.now / blend.weight + offset * turn.x + offset.turn_90() * turn.y).to_point();
        let (alone, thickness) = (blend.greatest / blend.weight, blend.thickness / blend.weight);
        let firmness = FIRMNESS.0 + (FIRMNESS.1 - FIRMNESS.0) * alone.powi(FALLOFF.0);
        // Flesh far from any bone, such as a cape, is held as loosely as it is far.
        let scale = (thickness * thickness).max(offset.length_squared());
        Spring { vertex, target, stiffness: firmness * areas[vertex] / scale }
    };
    blends.iter().enumerate().filter(|one| one.1.weight > 0.0).map(spring).collect()
}
