//! Finding the head of an upright figure, by its face, its neck or its dome.

use kurbo::{Circle, Point};

use super::body::Body;
use super::face::{self, Spot};
use super::physique::{Chain, is_in};
use super::trace::{Ridges, Trace};
use crate::geometry::raster::{self, Mask};
use crate::geometry::{least_by, rank};
use crate::rig::limbs::Role;

/// A neck has at most this share of the radius before and after it. A plain one has the second.
const NARROWING: (f64, f64) = (0.78, 0.65);

/// A head has at least this share of the greatest radius, and one without a neck at most this.
const HEAD: (f64, f64) = (0.25, 0.75);

/// A head begins within the first share of the height from the top, and ends within the second.
const HIGH: (f64, f64) = (0.4, 0.68);

/// A bulge that is this share of the height beside the body is a hand or a ball.
const ASIDE: f64 = 0.35;

/// Where nothing tells, the neck is this many of the head's radii from its middle.
const NECK: f64 = 1.1;

/// A neck is within this many of the head's radii from its middle. What is lower is a waist.
const LONGEST_NECK: f64 = 2.6;

/// So many bulges are tried, if the likeliest gives no creature.
const MOST_BULGES: usize = 3;

/// Where the solid has more than this many times a face's radius, that is a beak or a muzzle.
const MUZZLE: f64 = 2.2;

/// A head from its neck to its middle. Its disc ends about at the neck.
pub fn head(neck: Circle, middle: Circle) -> Chain {
    let radius = middle.radius.min(NECK * neck.center.distance(middle.center));
    let joints =
        vec![Circle::new(neck.center, neck.radius.min(radius)), Circle::new(middle.center, radius)];
    Chain { role: Role::Head, joints }
}

/// A bulge on a trace and a place below it, with how narrow that is.
#[derive(Clone, Copy)]
struct Bulge {
    middle: Circle,
    neck: Circle,
    narrowing: f64,
}

/// Those of a trace on its way down, as far as the y of `lowest`.
fn bulges(trace: &Trace, lowest: f64) -> Vec<Bulge> {
    let mut after = vec![0.0f64; trace.0.len() + 1];
    (0..trace.0.len()).rev().for_each(|i| after[i] = after[i + 1].max(trace.0[i].radius));
    let (mut middle, mut found) = (trace.0[0], Vec::new());
    for (&neck, after) in trace.0.iter().zip(after).take_while(|one| one.0.center.y < lowest) {
        if neck.radius > middle.radius {
            middle = neck;
        }
        let narrowing = neck.radius / middle.radius.min(after);
        let below = (neck.center.y - middle.center.y) / middle.radius;
        if (0.5..LONGEST_NECK).contains(&below) && narrowing < NARROWING.0 {
            found.push(Bulge { middle, neck, narrowing });
        }
    }
    found
}

/// The head around a face. Its neck is the narrowest near the chin, or else the chin.
fn around(body: &Body, face: &Mask, bulges: &[Bulge]) -> Chain {
    let (depths, bounds) = (face.depths(), face.bounds());
    let radius = depths.most();
    let middle = raster::centroid(depths.passing(|depth| depth > 0.85 * radius).pixels());
    let middle = Circle::new(middle, body.depths.at(middle).min(1.3 * radius));
    let is_at_the_chin = |neck: &Circle| {
        (middle.center.y + 0.7 * radius..bounds.y1 + 0.6 * radius).contains(&neck.center.y)
            && (neck.center.x - middle.center.x).abs() < middle.radius
    };
    let chin = raster::centroid(
        face.such_that(|p| p.y > bounds.y1 - 0.15 * bounds.height() - 1.0).pixels(),
    );
    let own = bulges.iter().filter(|one| {
        one.middle.center.distance(middle.center) < one.middle.radius.max(middle.radius)
    });
    let narrowest = least_by(own.map(|one| one.neck).filter(is_at_the_chin), |neck| neck.radius);
    head(narrowest.unwrap_or(Circle::new(chin, 0.5 * middle.radius)), middle)
}

/// The head that a bulge is. That may be mostly hair or a hat, and the pin belongs on the face.
fn of_bulge(body: &Body, Bulge { middle, neck, .. }: Bulge) -> Chain {
    let skin = body.picture.seen_at(raster::pixel_at(neck.center.lerp(middle.center, 0.3)));
    let skin = skin.filter(|&patch| {
        (0.6..4.0).contains(&(body.picture.patches[patch].area() / middle.radius.powi(2)))
    });
    let centre = skin.map_or(middle.center, |skin| {
        raster::centroid(body.picture.seen_of(skin)).midpoint(middle.center)
    });
    head(neck, Circle::new(centre, middle.radius.min(1.1 * body.depths.at(centre))))
}

/// What may be the head of a figure that stands upright, the likeliest first.
pub fn on_top(body: &Body, spots: &[Spot]) -> Vec<Chain> {
    let (bounds, main) = (body.solid.bounds(), Mask::from_iter(body.solid.parts().swap_remove(0)));
    let down = |y: f64| (y - bounds.y0) / bounds.height();
    let is_high = |p: Point| down(p.y) < HIGH.0;
    let mut traces =
        Ridges::new(&main, main.pixels().last().expect("a body is not empty")).traces();
    traces.retain(|trace| is_high(trace.tip()));
    let all = Vec::from_iter(
        traces.iter().flat_map(|trace| bulges(trace, bounds.y0 + HIGH.1 * bounds.height())),
    );
    // A head is large, high and over the body, has eyes, and sits on a narrow neck.
    let axis = raster::centroid(main.pixels()).x;
    let score = |&Bulge { middle, narrowing, .. }: &Bulge| {
        let height = (1.0 - down(middle.center.y - middle.radius) / HIGH.0).max(0.05);
        let central = (1.0 - (middle.center.x - axis).abs() / (ASIDE * bounds.height())).max(0.05);
        middle.radius
            * height
            * central
            * (1.0 + 0.5 * face::eyes_in(middle, spots))
            * (1.1 - narrowing)
    };
    let largest = body.depths.most();
    let mut necked =
        Vec::from_iter(all.iter().copied().filter(|one| one.middle.radius > HEAD.0 * largest));
    necked.sort_by_cached_key(|one| rank(-score(one)));

    // Buttons below a plain neck are no eyes.
    let is_shirt = |face: &Mask| {
        necked.first().is_some_and(|one| {
            one.narrowing < NARROWING.1
                && one.neck.center.y < face.bounds().y0 + 0.3 * face.bounds().height()
        })
    };
    let is_muzzle =
        |face: &Mask| body.depths.at(face.bounds().center()) > MUZZLE * face.depths().most();
    let face = face::under(body, spots)
        .filter(|face| down(face.bounds().y1) < HIGH.1 && !is_shirt(face) && !is_muzzle(face));
    let mut heads = Vec::from_iter(face.map(|face| around(body, &face, &all)));
    for bulge in necked {
        if heads.len() < MOST_BULGES
            && !heads.iter().any(|head| is_in(head.end(), bulge.middle.center))
        {
            heads.push(of_bulge(body, bulge));
        }
    }
    // Without a neck, a head is the dome that holds an eye, if that is thinner than the trunk.
    let discs = traces.iter().flat_map(|trace| trace.0.iter().map(move |&disc| (disc, trace)));
    let is_a_dome =
        |disc: Circle| is_high(disc.center) && disc.center.y - 1.25 * disc.radius < bounds.y0;
    let domes = discs.filter(|one| is_a_dome(one.0) && face::eyes_in(one.0, spots) > 0.0);
    let dome = least_by(domes, |one| -one.0.radius * (1.0 + face::eyes_in(one.0, spots)));
    if let Some((middle, trace)) =
        dome.filter(|one| (HEAD.0..HEAD.1).contains(&(one.0.radius / largest)))
    {
        let neck = trace.until(|disc| disc.center.y > middle.center.y + NECK * middle.radius);
        heads.push(head(neck.root(), middle));
    }
    heads.retain(|head| head.length() > 1.0);
    heads
}
