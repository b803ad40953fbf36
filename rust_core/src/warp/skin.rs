//! Skinning: how the mesh holds on to bones and to turned pins.
//!
//! Each vertex is drawn by a spring to where the bones near it would take it. Their rotations are
//! blended about the nearest points on them, so an elbow stays round and as thick as it was. Along a
//! bone the springs are firm and the limb stays straight. Where bones share the skin they are soft,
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

/// The firmness of the springs where bones share the skin, and where one has it alone. Over a
/// thickness, 1 is as firm as the material itself.
const FIRMNESS: (f64, f64) = (1.5, 30.0);

/// A handle with less than this share of the greatest weight at a vertex does not move it.
const NEGLIGIBLE: f64 = 1e-7;

/// What moves the skin besides the pins themselves.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Armature {
    /// Pairs of pins.
    pub bones: Vec<(usize, usize)>,
    /// The pins that the user has turned.
    pub turned: Vec<usize>,
}

/// Where a pin is in a pose, and the angle by which the artwork at it is turned.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub place: Point,
    pub angle: f64,
}

/// A bone, or a turned pin as a bone of no length.
pub struct Handle {
    pins: (usize, usize),
    pub rest: Line,
    thickness: f64,
    /// The points of it that the skin is tied to.
    stations: Vec<Point>,
}

impl Handle {
    /// One whose weights are given, so that it needs no stations.
    pub fn new(pins: (usize, usize), rest: Line, thickness: f64) -> Self {
        Self { pins, rest, thickness: thickness.max(THINNEST), stations: Vec::new() }
    }
}

fn handles(region: &Region, pins: &[Point], armature: &Armature) -> Vec<Handle> {
    let radius = |p: Point| region.clearance(p).max(THINNEST);
    let own = |pin: usize| armature.bones.iter().filter(move |bone| bone.0 == pin || bone.1 == pin);
    let mut holds = vec![0.0; pins.len()];
    let mut handles = Vec::new();
    for &pin in armature.turned.iter().filter(|&&pin| own(pin).count() < 2) {
        let rest = pins[pin];
        let least =
            own(pin).next().map_or(LEAST_HOLD, |&(a, b)| END_SHARE * length(pins[a] - pins[b]));
        holds[pin] = radius(rest).max(least);
        handles.push(Handle {
            pins: (pin, pin),
            rest: Line::new(rest, rest),
            thickness: holds[pin],
            stations: vec![rest],
        });
    }
    for &(a, b) in &armature.bones {
        let rest = Line::new(pins[a], pins[b]);
        let mut stations: Vec<Point> = (0..=STATIONS)
            .map(|i| rest.p0.lerp(rest.p1, f64::from(i) / f64::from(STATIONS)))
            .collect();
        let mut radii: Vec<f64> = stations.iter().map(|&p| radius(p)).collect();
        radii.sort_by(f64::total_cmp);
        let thickness = radii[radii.len() / 3];
        for (pin, other) in [(a, b), (b, a)] {
            let (centre, ball) = (pins[pin], radius(pins[pin]));
            let is_body = own(pin).count() > 2 && thickness < LIMB * ball;
            let taken = if is_body { ball } else { holds[pin] };
            stations.retain(|&p| p == pins[other] || length(p - centre) >= taken);
        }
        stations.retain(|&p| region.clearance(p) > -THINNEST);
        handles.push(Handle { pins: (a, b), rest, thickness, stations });
    }
    handles
}

/// For each vertex, the way along the mesh from some `seeds`, each with the way that it starts at.
pub fn ways(
    mesh: &Mesh,
    neighbours: &[Vec<usize>],
    seeds: impl Iterator<Item = (usize, f64)>,
) -> Vec<f64> {
    let (points, mut ways) = (&mesh.points, vec![f64::INFINITY; mesh.points.len()]);
    let mut queue: BinaryHeap<_> =
        seeds.map(|(v, way)| Reverse((rank(way), way.to_bits(), v))).collect();
    while let Some(Reverse((_, way, v))) = queue.pop() {
        if ways[v].is_infinite() {
            ways[v] = f64::from_bits(way);
            for &next in neighbours[v].iter().filter(|&&next| ways[next].is_infinite()) {
                let way = ways[v] + length(points[next] - points[v]);
                queue.push(Reverse((rank(way), way.to_bits(), next)));
            }
        }
    }
    ways
}

/// For each vertex, the distance within the artwork from a handle. It is infinite on other parts.
fn distances(mesh: &Mesh, neighbours: &[Vec<usize>], handle: &Handle) -> Vec<f64> {
    let points = &mesh.points;
    let (Some(&first), Some(&last)) = (handle.stations.first(), handle.stations.last()) else {
        return vec![f64::INFINITY; points.len()];
    };
    let straight =
        |v: usize| length(polyline::nearest_on(Line::new(first, last), points[v]) - points[v]);
    let seeds = handle
        .stations
        .iter()
        .filter_map(|&p| least_by(0..points.len(), |&v| points[v].distance_squared(p)));
    let ways = ways(mesh, neighbours, seeds.map(|v| (v, straight(v))));
    (0..points.len()).map(|v| straight(v).max(ZIGZAG * ways[v] - handle.thickness / 2.0)).collect()
}

/// The share that a handle has in moving a vertex.
#[derive(Clone, Copy)]
pub struct Influence {
    pub handle: usize,
    pub weight: f64,
    /// Where along the handle the vertex is tied to it.
    pub along: f64,
}

/// A vertex that handles move.
struct Skinned {
    /// Their weights add up to 1.
    influences: Vec<Influence>,
    /// From the mean of the points that it is tied to, at rest.
    offset: Vec2,
}

/// The skinning weights of a mesh, which depend on no pose.
pub struct Skin {
    handles: Vec<Handle>,
    /// One for each of the springs.
    vertices: Vec<Skinned>,
    pub springs: Vec<Spring>,
}

/// For each vertex, the handles that reach it, with weights that do not yet add up to 1.
fn influences(mesh: &Mesh, handles: &[Handle], has_bones: bool) -> Vec<Vec<Influence>> {
    let neighbours = mesh.neighbours();
    let mut found = vec![Vec::<Influence>::new(); mesh.points.len()];
    let mut greatest = vec![0.0f64; mesh.points.len()];
    for (i, handle) in handles.iter().enumerate() {
        // Without bones, a turned pin holds its own ball and leaves the rest to the other pins.
        let range = if has_bones { f64::MAX } else { handle.thickness };
        let reached = distances(mesh, &neighbours, handle).into_iter().enumerate();
        for (v, distance) in reached.filter(|one| one.1 <= range) {
            let weight = (FALLOFF.1 + distance / handle.thickness).powi(-FALLOFF.0);
            greatest[v] = greatest[v].max(weight);
            if weight > NEGLIGIBLE * greatest[v] {
                let is_bone = handle.rest.p0 != handle.rest.p1;
                let along = if is_bone { polyline::foot(handle.rest, mesh.points[v]) } else { 0.0 };
                found[v].push(Influence { handle: i, weight, along: along.clamp(0.0, 1.0) });
            }
        }
    }
    for (own, greatest) in found.iter_mut().zip(greatest) {
        own.retain(|one| one.weight > NEGLIGIBLE * greatest);
    }
    found
}

impl Skin {
    /// The skin of an armature whose `pins` rest at these places in the unit frame.
    pub fn new(region: &Region, mesh: &Mesh, pins: &[Point], armature: &Armature) -> Self {
        let handles = handles(region, pins, armature);
        let influences = match handles.is_empty() {
            true => Vec::new(),
            false => influences(mesh, &handles, !armature.bones.is_empty()),
        };
        Self::with_influences(mesh, handles, influences)
    }

    /// The skin in which each vertex has these `influences`, whose weights need not add up to 1.
    pub fn with_influences(
        mesh: &Mesh,
        handles: Vec<Handle>,
        influences: Vec<Vec<Influence>>,
    ) -> Self {
        let (mut vertices, mut springs) = (Vec::new(), Vec::new());
        let mut areas = vec![0.0; mesh.points.len()];
        for (i, corners) in mesh.triangles.iter().enumerate() {
            corners.iter().for_each(|&v| areas[v] += polyline::area(&mesh.corners(i)) / 3.0);
        }
        let reached = influences.into_iter().enumerate();
        for (vertex, mut influences) in reached.filter(|one| !one.1.is_empty()) {
            let total: f64 = influences.iter().map(|one| one.weight).sum();
            let (mut offset, mut thickness, mut alone) =
                (mesh.points[vertex].to_vec2(), 0.0, 0.0f64);
            for Influence { handle, weight, along } in &mut influences {
                let handle = &handles[*handle];
                *weight /= total;
                offset -= *weight * handle.rest.p0.lerp(handle.rest.p1, *along).to_vec2();
                thickness += *weight * handle.thickness;
                alone = alone.max(*weight);
            }
            let firmness = FIRMNESS.0 + (FIRMNESS.1 - FIRMNESS.0) * alone.powi(FALLOFF.0);
            // Skin far from any bone, such as a cape, is held as loosely as it is far.
            let scale = (thickness * thickness).max(offset.length_squared());
            springs.push(Spring { vertex, stiffness: firmness * areas[vertex] / scale });
            vertices.push(Skinned { influences, offset });
        }
        Self { handles, vertices, springs }
    }

    /// Where each spring pulls to, when the pins are at their `targets` in the unit frame.
    pub fn pulls(&self, targets: &[Target]) -> Vec<Point> {
        let posed = |&Handle { pins: (a, b), rest, .. }: &Handle| {
            let now = Line::new(targets[a].place, targets[b].place);
            let angle = if a == b {
                targets[a].angle
            } else {
                angle_between(rest.p1 - rest.p0, now.p1 - now.p0)
            };
            (now, turned(Vec2::new(1.0, 0.0), angle))
        };
        let handles: Vec<(Line, Vec2)> = self.handles.iter().map(posed).collect();
        let pull = |Skinned { influences, offset }: &Skinned| {
            let (mut tie, mut turn) = (Vec2::ZERO, Vec2::ZERO);
            for &Influence { handle, weight, along } in influences {
                let (now, own_turn) = handles[handle];
                tie += weight * now.p0.lerp(now.p1, along).to_vec2();
                turn += weight * own_turn;
            }
            let turn = if length(turn) > 0.0 { turn / length(turn) } else { Vec2::new(1.0, 0.0) };
            (tie + *offset * turn.x + offset.turn_90() * turn.y).to_point()
        };
        self.vertices.iter().map(pull).collect()
    }
}
