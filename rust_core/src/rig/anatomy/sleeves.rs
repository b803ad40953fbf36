//! Sleeves that are one shape with the trunk, and would stay behind or draw out a web.
//!
//! The silhouette shows the outer edge of such a sleeve, and the inner one is taken to mirror that
//! about the bones. This gives the loop that the user would otherwise have to draw.

use std::f64::consts::TAU;

use kurbo::{Circle, Point, Vec2};

use super::body::Body;
use super::joining::Joining;
use super::physique::{Chain, Owner, disc};
use crate::geometry::grid::Polygons;
use crate::geometry::raster;
use crate::geometry::{least_by, polyline};
use crate::{Cancel, Result};

/// The outer edge of a sleeve is within this many of its arm's radii from the bones.
const WIDEST: f64 = 3.0;

/// An arm is cut free if the first share of it is fused. Any arm is, just at its armpit. One that
/// would slip out of its sleeve needs only the second share.
const FUSED: (f64, f64) = (0.25, 0.1);

/// The bones of a sleeve are at least the first share of the trunk's radius from the spine. An arm
/// that is nearer lies behind the trunk. So may an arm that is all in patches of its own, which
/// must therefore have its shoulder that far out, and its sleeve at the second share.
const BESIDE_THE_SPINE: (f64, f64) = (0.75, 1.0);

/// The inner edge is seen if the background is within this multiple of the sleeve's usual width.
const CLEAR: f64 = 2.0;

/// A loop is drawn this many pixels wide of an edge that is seen.
const SLACK: f64 = 1.5;

/// A hand reaches this many of its radii from the end joint.
const HAND: f64 = 3.0;

/// A place on the bones of an arm, and what is seen across the arm there.
struct Station {
    place: Point,
    /// Across the arm, away from the spine.
    outwards: Vec2,
    /// How far the solid goes that way, and the other way.
    outer: f64,
    inner: f64,
}

fn stations(body: &Body, spine: &Chain, arm: &Chain) -> Vec<Station> {
    let (places, middle) = (arm.stations(), spine.root().center.midpoint(spine.end().center));
    let across = polyline::heading(arm.root().center, arm.end().center).turn_90();
    let (side, reach) = (across.dot(arm.joints[1].center - middle).signum(), places.len() / 8 + 1);
    let station = |(i, &place): (usize, &Point)| {
        let (from, to) = (i.saturating_sub(reach), (i + reach).min(places.len() - 1));
        let outwards = side * polyline::heading(places[from], places[to]).turn_90();
        let [outer, inner] = [outwards, -outwards].map(|step| {
            (0..raster::SIDE).take_while(|&i| body.solid.holds(place + i as f64 * step)).count()
                as f64
        });
        Station { place, outwards, outer, inner }
    };
    places.iter().enumerate().map(station).collect()
}

/// The outline of a sleeve that is `usual` pixels wide of its bones, where no edge is seen. It
/// ends at the station `hem`. What is beside the bare arm from there on is the trunk.
fn outline(stations: &[Station], usual: f64, hem: usize) -> Vec<Point> {
    // A hem may slant, by as much as the sleeve is wide.
    let stations = &stations[..stations.len().min(hem + 1 + (2.0 * usual) as usize)];
    let outer =
        |one: &Station| one.place + (one.outer.min(CLEAR * usual) + 2.0 * SLACK) * one.outwards;
    // The inner edge runs straight from the shoulder to where it is first seen.
    let is_seen = |one: &Station| one.inner < CLEAR * usual;
    let first = stations.iter().skip(1).position(is_seen).map_or(stations.len() - 1, |i| i + 1);
    let there = if is_seen(&stations[first]) { usual.max(stations[first].inner) } else { usual };
    let inner = |(i, one): (usize, &Station)| {
        let hidden = usual + (there - usual) * (i as f64 / first.max(1) as f64).min(1.0);
        // Past the hem, a loop that went wide of the edge could reach across a gap to the trunk.
        let width = match (i > first && is_seen(one), i as f64 > hem as f64 + SLACK) {
            (true, false) => one.inner + SLACK,
            (true, true) => one.inner - 1.0,
            (false, false) => hidden,
            (false, true) => 0.0,
        };
        one.place - width * one.outwards
    };
    stations.iter().map(outer).chain(stations.iter().enumerate().rev().map(inner)).collect()
}

/// The loop that frees the arm of some `index`, in pixels, if its sleeve is the trunk's.
pub fn loop_around(
    body: &Body,
    owners: &[Owner],
    spine: &Chain,
    (index, arm, joining): (usize, &Chain, Joining),
    cancel: &Cancel,
) -> Result<Option<Vec<Point>>> {
    let (picture, is_hinged) = (body.picture, joining == Joining::Hinged);
    let is_of_trunk = |p: Point| {
        picture.seen_at(raster::pixel_at(p)).is_none_or(|seen| owners[seen] == Owner::Trunk)
    };
    let is_beside = |p: Point, share: f64| spine.distance(p) > share * spine.radius();
    if is_hinged && !is_beside(arm.root().center, BESIDE_THE_SPINE.0) {
        return Ok(None);
    }
    let stations = stations(body, spine, arm);
    let beside = if is_hinged { BESIDE_THE_SPINE.1 } else { BESIDE_THE_SPINE.0 };
    let is_fused = |one: &&Station| {
        let mut across =
            (-one.outer as i32..one.outer as i32).map(|i| one.place + f64::from(i) * one.outwards);
        one.outer < WIDEST * arm.radius()
            && (is_hinged || one.inner > 2.0 * one.outer.max(arm.radius()))
            && is_beside(one.place, beside)
            && across.all(is_of_trunk)
    };
    let mut widths = Vec::from_iter(stations.iter().filter(is_fused).map(|one| one.outer));
    if (widths.len() as f64) < if is_hinged { FUSED.1 } else { FUSED.0 } * stations.len() as f64 {
        return Ok(None);
    }
    widths.sort_by(f64::total_cmp);
    let usual = widths[widths.len() / 2].max(arm.radius());

    let own = picture.mask_of((0..owners.len()).filter(|&i| owners[i] == Owner::Limb(index)));
    let (end, hem) = (arm.end(), stations.iter().rposition(|one| is_of_trunk(one.place)));
    let hand = match own.holds(end.center) {
        true => own.such_that(|p| !is_of_trunk(p)).shrunk(1.0),
        false => (&(&disc(Circle::new(end.center, HAND * end.radius)) & &body.solid)
            - &spine.around(spine.radius()))
            .part_at(end.center)
            .grown(SLACK),
    };
    let in_unit = |ring: Vec<Point>| {
        Polygons::fill(&[Vec::from_iter(ring.into_iter().map(|p| picture.to_unit * p))], false)
    };
    let shoulder =
        (0..32).map(|i| arm.root().center + usual * Vec2::from_angle(f64::from(i) * TAU / 32.0));
    // The end of an arm that the sleeve hides must stay hidden.
    let stump = own.such_that(|p| arm.past_the_root(p) < 0.0);
    let parts = vec![
        picture.polygons_of(&stump.grown(SLACK))?,
        in_unit(outline(&stations, usual, hem.unwrap_or(0)))?,
        in_unit(shoulder.collect())?,
        picture.polygons_of(&hand)?,
    ];
    let rings = Polygons::union(parts, cancel)?.rings();
    let ring = least_by(rings, |ring| -polyline::perimeter(ring));
    Ok(ring.map(|ring| ring.into_iter().map(|p| picture.to_unit.inverse() * p).collect()))
}
