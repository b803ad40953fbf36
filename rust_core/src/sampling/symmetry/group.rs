//! Symmetry groups, and layouts of circles that have them.
//!
//! An *orbit* is a circle together with its images under the symmetry. A *layout* holds one circle
//! of each orbit, so whatever is done to it, the circles that it stands for are symmetric. An
//! orbit's *seat* says whether that circle is free, or is held on a mirror and so is its own image.
//! Crystallography calls that its Wyckoff position. Without symmetry every orbit is one free
//! circle.

use std::f64::consts::PI;

use kurbo::{Affine, Circle, Line, Point, Vec2};

use crate::geometry::{least_by, smallest_enclosing_circle};

/// The places along a mirror that a pin could take are this many to a unit of length. They are
/// close enough together to hit the strokes of line art.
const PLACES_PER_UNIT: u32 = 500;

/// Where an orbit's circle may sit, which sets how many copies it has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Seat {
    /// Anywhere.
    Free,
    /// On the mirror with this index.
    Mirror(usize),
    /// Where the mirrors meet.
    Centre,
}

/// A circle that stands for itself and its images.
#[derive(Debug, Clone, Copy)]
pub struct Orbit {
    pub circle: Circle,
    pub seat: Seat,
}

/// A symmetric set of circles, by its orbits.
pub type Layout = Vec<Orbit>;

/// A mirror line through the symmetry's centre.
#[derive(Debug, Clone, Copy)]
struct Mirror {
    /// A unit vector along the line.
    direction: Vec2,
    /// A circle may sit on the mirror only if its pin can, and a pin must be on the artwork.
    meets_artwork: bool,
}

/// No symmetry, one mirror, or several evenly turned about a centre.
#[derive(Debug, Clone)]
pub struct Symmetry {
    centre: Point,
    mirrors: Vec<Mirror>,
    /// Whether several mirrors meet on the artwork, so that a circle may sit there.
    centre_is_on_artwork: bool,
    /// The rotations, from the identity on, then the reflections.
    maps: Vec<Affine>,
}

impl Symmetry {
    /// The symmetry of a shape that has none: the identity alone.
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
        let mirror = |i: usize| {
            let direction = Vec2::from_angle(angle + PI * i as f64 / order as f64);
            Mirror { direction, meets_artwork: Self::along(centre, direction).any(&contains) }
        };
        Self::from_mirrors(centre, (0..order).map(mirror).collect(), order > 1 && contains(centre))
    }

    fn from_mirrors(centre: Point, mirrors: Vec<Mirror>, centre_is_on_artwork: bool) -> Self {
        debug_assert!(!mirrors.is_empty());
        // Two reflections make a rotation, so there are as many rotations as mirrors.
        let rotation =
            |i: usize| Affine::rotate_about(2.0 * PI * i as f64 / mirrors.len() as f64, centre);
        let rotations = std::iter::once(Affine::IDENTITY).chain((1..mirrors.len()).map(rotation));
        let reflections = mirrors.iter().map(|mirror| Affine::reflect(centre, mirror.direction));
        let maps = rotations.chain(reflections).collect();
        Self { centre, mirrors, centre_is_on_artwork, maps }
    }

    /// Points on a line, from `centre` outwards to each side in turn, up to a unit away.
    fn along(centre: Point, direction: Vec2) -> impl Iterator<Item = Point> {
        (0..2 * PLACES_PER_UNIT).map(move |i| {
            let side = if i % 2 == 0 { 1.0 } else { -1.0 };
            centre + direction * (f64::from(i.div_ceil(2)) / (side * f64::from(PLACES_PER_UNIT)))
        })
    }

    /// Closely spaced points that a pin on this seat could take, in the unit frame.
    pub fn places(&self, seat: Seat) -> Vec<Point> {
        match seat {
            Seat::Free => Vec::new(),
            Seat::Mirror(i) => Self::along(self.centre, self.mirrors[i].direction).collect(),
            Seat::Centre => vec![self.centre],
        }
    }

    /// This group, then each of its mirrors alone, then none: what to settle for, in order.
    pub fn fallbacks(&self) -> impl Iterator<Item = Self> + '_ {
        let single = |&mirror| Self::from_mirrors(self.centre, vec![mirror], false);
        std::iter::once(self.clone()).chain(self.mirrors.iter().map(single)).chain([Self::none()])
    }

    /// Each mirror, as a line of unit length about the centre.
    pub fn mirrors(&self) -> impl Iterator<Item = Line> + '_ {
        let halves = self.mirrors.iter().map(|mirror| mirror.direction / 2.0);
        halves.map(|half| Line::new(self.centre - half, self.centre + half))
    }

    /// The maps that take a circle on this seat to each of its copies, the identity first.
    pub fn images(&self, seat: Seat) -> &[Affine] {
        match seat {
            Seat::Free => &self.maps,
            // Reflections would only repeat the copies that the rotations make.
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

    /// Replaces `circles` by all the circles that a layout stands for, orbit by orbit.
    pub fn expand(&self, layout: &[Orbit], circles: &mut Vec<Circle>) {
        let copy = |(i, map): (usize, Affine)| {
            Circle::new(map * layout[i].circle.center, layout[i].circle.radius)
        };
        circles.clear();
        circles.extend(self.members(layout).map(copy));
    }

    /// All the circles that a layout stands for, orbit by orbit.
    pub fn circles(&self, layout: &[Orbit]) -> Vec<Circle> {
        let mut circles = Vec::new();
        self.expand(layout, &mut circles);
        circles
    }

    /// How many circles a layout stands for.
    pub fn count(&self, layout: &[Orbit]) -> usize {
        layout.iter().map(|orbit| self.images(orbit.seat).len()).sum()
    }

    /// The part of a move that keeps a circle on its seat.
    pub fn slide(&self, seat: Seat, v: Vec2) -> Vec2 {
        match seat {
            Seat::Free => v,
            Seat::Mirror(i) => self.mirrors[i].direction * self.mirrors[i].direction.dot(v),
            Seat::Centre => Vec2::ZERO,
        }
    }

    /// The point of a seat that is nearest to `p`.
    pub fn project(&self, seat: Seat, p: Point) -> Point {
        if seat == Seat::Free { p } else { self.centre + self.slide(seat, p - self.centre) }
    }

    /// The seats that a circle near `p` could take, the one with the fewest copies first.
    pub fn seats(&self, p: Point) -> impl Iterator<Item = Seat> + use<> {
        let usable = (0..self.mirrors.len()).filter(|&i| self.mirrors[i].meets_artwork);
        let mirror = least_by(usable, |&i| self.mirrors[i].direction.cross(p - self.centre).abs());
        let centre = self.centre_is_on_artwork.then_some(Seat::Centre);
        centre.into_iter().chain(mirror.map(Seat::Mirror)).chain([Seat::Free])
    }

    /// Whether more orbits can bring `layout` to exactly `count` circles.
    pub fn can_reach(&self, layout: &[Orbit], count: usize) -> bool {
        let at_centre = layout.iter().filter(|orbit| orbit.seat == Seat::Centre).count();
        let Some(missing) = count.checked_sub(self.count(layout)) else { return false };
        // Apart from the centre, every orbit's size is a multiple of the smallest one's.
        let can_use_mirror = self.mirrors.iter().any(|mirror| mirror.meets_artwork);
        let smallest_orbit = if can_use_mirror { self.mirrors.len() } else { self.maps.len() };
        // One circle that is left over can go to the centre, if that is free.
        let centre_is_free = self.centre_is_on_artwork && at_centre == 0;
        at_centre <= 1 && missing % smallest_orbit <= usize::from(centre_is_free)
    }

    /// The reflection in the mirror that a seat is on.
    pub fn reflection(&self, seat: Seat) -> Option<Affine> {
        let Seat::Mirror(i) = seat else { return None };
        Some(self.maps[self.mirrors.len() + i])
    }

    /// The smallest circle on a seat that holds `points`, which it may add to.
    pub fn enclose(&self, seat: Seat, points: &mut Vec<Point>) -> Option<Circle> {
        let centre = match seat {
            Seat::Free => return smallest_enclosing_circle(points),
            Seat::Mirror(_) => {
                // The smallest circle around the points and their images is centred on the mirror.
                let reflect = self.reflection(seat)?;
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
