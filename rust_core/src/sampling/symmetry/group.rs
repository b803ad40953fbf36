//! Symmetry groups, and layouts of circles that have them.
//!
//! A layout holds one circle of each orbit, so whatever is done to it, the circles that it
//! stands for are symmetric. Without symmetry every orbit is one circle.

use std::f64::consts::PI;

use kurbo::{Affine, Circle, Line, Point, Vec2};

use crate::geometry::{least_by, smallest_enclosing_circle};

/// Where an orbit's circle may sit, which sets how many copies it has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Seat {
    Free,
    /// On the mirror with this index.
    Mirror(usize),
    /// Where the mirrors meet.
    Centre,
}

#[derive(Debug, Clone, Copy)]
pub struct Orbit {
    pub circle: Circle,
    pub seat: Seat,
}

pub type Layout = Vec<Orbit>;

/// No symmetry, one mirror, or several evenly turned about a centre.
#[derive(Debug, Clone)]
pub struct Symmetry {
    centre: Point,
    /// Each mirror's direction, and whether it meets the artwork so that a pin can sit on it.
    mirrors: Vec<(Vec2, bool)>,
    centre_is_on_artwork: bool,
    /// The rotations, from the identity on, then the reflections.
    maps: Vec<Affine>,
}

impl Symmetry {
    pub fn none() -> Self {
        Self {
            centre: Point::ZERO,
            mirrors: Vec::new(),
            centre_is_on_artwork: false,
            maps: vec![Affine::IDENTITY],
        }
    }

    /// `order` mirrors through `centre`, the first at `angle`, for artwork that `contains` points.
    pub fn new(centre: Point, angle: f64, order: usize, contains: impl Fn(Point) -> bool) -> Self {
        let turn = |i: usize| PI * i as f64 / order as f64;
        let directions = (0..order).map(|i| Vec2::from_angle(angle + turn(i)));
        let mirrors = directions.map(|d| (d, Self::along(centre, d).any(&contains))).collect();
        Self::from_mirrors(centre, mirrors, order > 1 && contains(centre))
    }

    fn from_mirrors(centre: Point, mirrors: Vec<(Vec2, bool)>, centre_is_on_artwork: bool) -> Self {
        let turn =
            |i: usize| Affine::rotate_about(2.0 * PI * i as f64 / mirrors.len() as f64, centre);
        let rotations = std::iter::once(Affine::IDENTITY).chain((1..mirrors.len()).map(turn));
        let maps = rotations.chain(mirrors.iter().map(|m| Affine::reflect(centre, m.0))).collect();
        Self { centre, mirrors, centre_is_on_artwork, maps }
    }

    fn along(centre: Point, direction: Vec2) -> impl Iterator<Item = Point> {
        (0..1000).map(move |i| {
            centre + direction * (f64::from((i + 1) / 2) / if i % 2 == 0 { 500.0 } else { -500.0 })
        })
    }

    /// Closely spaced points that a pin on this seat could take, in the unit frame.
    pub fn places(&self, seat: Seat) -> Vec<Point> {
        match seat {
            Seat::Free => Vec::new(),
            Seat::Mirror(i) => Self::along(self.centre, self.mirrors[i].0).collect(),
            Seat::Centre => vec![self.centre],
        }
    }

    /// This group, then each of its mirrors alone, then none: what to settle for, in order.
    pub fn fallbacks(&self) -> impl Iterator<Item = Self> + '_ {
        let single = |&mirror| Self::from_mirrors(self.centre, vec![mirror], false);
        std::iter::once(self.clone()).chain(self.mirrors.iter().map(single)).chain([Self::none()])
    }

    pub fn mirrors(&self) -> impl Iterator<Item = Line> + '_ {
        self.mirrors.iter().map(|m| Line::new(self.centre - m.0 / 2.0, self.centre + m.0 / 2.0))
    }

    /// The maps that take a circle on this seat to each of its copies, the identity first.
    pub fn images(&self, seat: Seat) -> &[Affine] {
        match seat {
            Seat::Free => &self.maps,
            Seat::Mirror(_) => &self.maps[..self.mirrors.len()],
            Seat::Centre => &self.maps[..1],
        }
    }

    /// For each circle of a layout, its orbit and the map that makes it.
    pub fn members<'a>(
        &'a self,
        layout: &'a [Orbit],
    ) -> impl Iterator<Item = (usize, Affine)> + 'a {
        let orbits = layout.iter().enumerate();
        orbits.flat_map(|(i, orbit)| self.images(orbit.seat).iter().map(move |&map| (i, map)))
    }

    pub fn expand(&self, layout: &[Orbit], circles: &mut Vec<Circle>) {
        let copy = |(i, map): (usize, Affine)| {
            Circle::new(map * layout[i].circle.center, layout[i].circle.radius)
        };
        circles.clear();
        circles.extend(self.members(layout).map(copy));
    }

    pub fn circles(&self, layout: &[Orbit]) -> Vec<Circle> {
        let mut circles = Vec::new();
        self.expand(layout, &mut circles);
        circles
    }

    pub fn count(&self, layout: &[Orbit]) -> usize {
        layout.iter().map(|orbit| self.images(orbit.seat).len()).sum()
    }

    /// The part of a move that keeps a circle on its seat.
    pub fn slide(&self, seat: Seat, v: Vec2) -> Vec2 {
        match seat {
            Seat::Free => v,
            Seat::Mirror(i) => self.mirrors[i].0 * self.mirrors[i].0.dot(v),
            Seat::Centre => Vec2::ZERO,
        }
    }

    /// The point of a seat that is nearest to `p`.
    pub fn project(&self, seat: Seat, p: Point) -> Point {
        if seat == Seat::Free { p } else { self.centre + self.slide(seat, p - self.centre) }
    }

    /// The seats that a circle near `p` could take, the one with the fewest copies first.
    pub fn seats(&self, p: Point) -> impl Iterator<Item = Seat> + use<> {
        let usable = (0..self.mirrors.len()).filter(|&i| self.mirrors[i].1);
        let mirror = least_by(usable, |&i| self.mirrors[i].0.cross(p - self.centre).abs());
        let centre = self.centre_is_on_artwork.then_some(Seat::Centre);
        centre.into_iter().chain(mirror.map(Seat::Mirror)).chain([Seat::Free])
    }

    /// Whether more orbits can bring `layout` to exactly `count` circles.
    pub fn can_reach(&self, layout: &[Orbit], count: usize) -> bool {
        let centres = layout.iter().filter(|orbit| orbit.seat == Seat::Centre).count();
        let on_mirror = self.mirrors.iter().any(|mirror| mirror.1);
        let unit = if on_mirror { self.mirrors.len() } else { self.maps.len() };
        let spare = usize::from(self.centre_is_on_artwork && centres == 0);
        centres <= 1
            && count.checked_sub(self.count(layout)).is_some_and(|left| left % unit <= spare)
    }

    /// The smallest circle on a seat that holds `points`, which it may add to.
    pub fn enclose(&self, seat: Seat, points: &mut Vec<Point>) -> Option<Circle> {
        let centre = match seat {
            Seat::Free => return smallest_enclosing_circle(points),
            Seat::Mirror(i) => {
                let reflect = self.maps[self.mirrors.len() + i];
                (0..points.len()).for_each(|p| points.push(reflect * points[p]));
                self.project(seat, smallest_enclosing_circle(points)?.center)
            }
            Seat::Centre => self.centre,
        };
        enclose_about(centre, points)
    }
}

/// The smallest circle about `centre` that holds `points`.
pub fn enclose_about(centre: Point, points: &[Point]) -> Option<Circle> {
    let radius2 = points.iter().map(|p| p.distance_squared(centre)).reduce(f64::max)?;
    Some(Circle::new(centre, radius2.sqrt()))
}
