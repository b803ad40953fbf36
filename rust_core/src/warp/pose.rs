//! From moved pins to the posed mesh.
//!
//! Separate parts are posed in turn, and later ones never pull on earlier ones. A part with two
//! pins or more is solved by them alone. A part with one pin moves rigidly with it, turning as its
//! surroundings do. A part with none is tied by springs to the nearest posed material.

use kurbo::{Affine, Point, Vec2};
use rayon::prelude::*;

use super::arap::{Problem, Spring};
use super::domain::{Domain, MARGIN};
use super::field::{self, Field};
use super::rigid;
use crate::geometry::{Mesh, least_by};
use crate::{Cancel, Error, Region, Result};

/// Solver steps at most. Solid shapes settle in under a hundred; long hairlines use them all.
const STEPS: usize = 400;

/// Pins this close, as a share of the size, are on one spot.
const SPOT: f64 = 5e-4;

/// A pin farther from the artwork than this share of its size is taken for a mistake.
const ASTRAY: f64 = 0.25;

/// A pin, in user units.
#[derive(Debug, Clone)]
pub struct Pin {
    /// What messages call it.
    pub name: String,
    /// Its place on the rest shape.
    pub rest: Point,
    /// Where it is now.
    pub now: Point,
}

/// The pins in the unit frame, one for each spot.
fn checked(region: &Region, pins: &[Pin]) -> Result<Vec<Pin>> {
    let mut kept: Vec<Pin> = Vec::new();
    for pin in pins {
        let (name, rest, now) =
            (&pin.name, region.frame.to_unit(pin.rest), region.frame.to_unit(pin.now));
        if !(rest.is_finite() && now.to_vec2().hypot() < 1e6) {
            return Err(Error::Pose(format!(
                "pin {name} is impossibly far away; move it back or delete it"
            )));
        }
        if region.clearance(rest) < -ASTRAY {
            return Err(Error::Pose(format!(
                "pin {name} was put far from the artwork; move it onto it or delete it"
            )));
        }
        let beside = |other: &&Pin| other.rest.distance(rest) < SPOT;
        if let Some(other) =
            kept.iter().filter(beside).find(|other| other.now.distance(now) > 2.0 * SPOT)
        {
            return Err(Error::Pose(format!(
                "pins {} and {name} hold the same spot of the artwork and were pulled apart; \
                 delete one of them",
                other.name
            )));
        }
        if kept.iter().all(|other| other.rest.distance(rest) > 1e-6) {
            kept.push(Pin { name: name.clone(), rest, now });
        }
    }
    if kept.is_empty() {
        return Err(Error::Pose("there are no pins; sample the artwork first".into()));
    }
    Ok(kept)
}

/// How far a pin's hold spreads: as far as the artwork is thick there, so that a pin near the edge
/// of a broad body carries that body, but then not far into the next pin's share.
fn reach(region: &Region, pin: Point, pins: &[Pin]) -> f64 {
    let (own, inwards) = (region.clearance(pin), pin - region.tree.nearest(pin).point);
    let step = 0.01 * Vec2::from_angle(inwards.atan2()) * own.signum();
    let balls = (1..50).map(|i| (0.01 * f64::from(i), region.clearance(pin + f64::from(i) * step)));
    let thickness =
        balls.filter(|(away, radius)| away <= radius).fold(own, |most, b| most.max(b.1));
    let others = pins.iter().map(|other| other.rest.distance(pin)).filter(|&apart| apart > 0.0);
    (1.2 * own).max(thickness.min(0.7 * others.fold(1.0, f64::min))).max(0.03)
}

/// Material stiffens towards a pin about as its load concentrates there. Otherwise a pin would
/// draw out a spike, the sharper the finer the mesh.
fn stiffness(region: &Region, mesh: &Mesh, pins: &[Pin]) -> Vec<f64> {
    let reaches: Vec<f64> = pins.iter().map(|pin| reach(region, pin.rest, pins)).collect();
    let of = |triangle: usize| {
        let [a, b, c] = mesh.corners(triangle);
        let middle = a.midpoint(b).lerp(c, 1.0 / 3.0);
        let nearness = pins
            .iter()
            .zip(&reaches)
            .map(|(pin, reach)| reach * reach / middle.distance_squared(pin.rest));
        nearness.fold(1.0, f64::max).min(50.0)
    };
    (0..mesh.triangles.len()).map(of).collect()
}

struct Poser<'a> {
    mesh: &'a Mesh,
    stiffness: Vec<f64>,
    /// The length of outline that each vertex stands for; zero inside.
    rim: Vec<f64>,
    positions: Vec<Point>,
    posed: Vec<bool>,
    cancel: &'a Cancel,
}

impl Poser<'_> {
    fn place(&mut self, part: &[usize], motion: Affine) {
        part.iter().for_each(|&v| self.positions[v] = motion * self.mesh.points[v]);
    }

    /// Solves the vertices of `parts` from where they are, with `held` ones moved first.
    fn solve(
        &mut self,
        parts: &[&[usize]],
        held: &[(usize, Point)],
        springs: &[Spring],
    ) -> Result<()> {
        let (guess, mut free) = (self.positions.clone(), vec![false; self.posed.len()]);
        for &v in parts.iter().copied().flatten() {
            (free[v], self.posed[v]) = (true, true);
        }
        for &(v, now) in held {
            (free[v], self.positions[v]) = (false, now);
        }
        let problem = Problem { mesh: self.mesh, stiffness: &self.stiffness, free: &free, springs };
        problem.solve(&guess, &mut self.positions, STEPS, self.cancel)
    }

    /// A function that gives the rigid motion of the nearest posed material, and its distance.
    fn surroundings(&self) -> impl Fn(Point) -> Option<(Affine, f64)> + Sync + use<> {
        let maps = field::vertex_maps(self.mesh, &self.positions);
        let edge = (0..maps.len()).filter(|&v| self.posed[v] && self.rim[v] > 0.0);
        let motion = |v: usize| {
            rigid::through(rigid::rotation(maps[v]), self.mesh.points[v], self.positions[v])
        };
        let (points, motions): (Vec<Point>, Vec<Affine>) =
            edge.map(|v| (self.mesh.points[v], motion(v))).unzip();
        move |p| {
            let nearest = least_by(0..points.len(), |&i| points[i].distance_squared(p))?;
            Some((motions[nearest], points[nearest].distance(p)))
        }
    }

    /// Springs like a soft glue across the gap, which hold mostly where the gap is narrowest.
    fn ties(
        &self,
        part: &[usize],
        around: &(impl Fn(Point) -> Option<(Affine, f64)> + Sync),
    ) -> Vec<Spring> {
        let tie = |&v: &usize| {
            let (motion, gap) = around(self.mesh.points[v])?;
            Some((v, motion * self.mesh.points[v], gap + 4.0 * MARGIN))
        };
        let ties: Vec<_> = part.iter().filter(|&&v| self.rim[v] > 0.0).filter_map(tie).collect();
        let narrowest = ties.iter().map(|tie| tie.2).fold(f64::MAX, f64::min);
        let spring = |&(vertex, target, gap): &(usize, Point, f64)| Spring {
            vertex,
            target,
            stiffness: 0.1 * self.rim[vertex] / gap * (narrowest / gap).powi(3),
        };
        ties.iter().map(spring).collect()
    }
}

/// The warp that takes each pin from its rest place to where it is now.
pub fn pose(region: &Region, pins: &[Pin], cancel: &Cancel) -> Result<Field> {
    let pins = checked(region, pins)?;
    let domain = Domain::new(region, &pins.iter().map(|pin| pin.rest).collect::<Vec<_>>(), cancel)?;
    let mesh = &domain.mesh;
    let (labels, boundary) = (mesh.parts(), field::boundary(mesh));
    let mut rim = vec![0.0; labels.len()];
    for &(a, b) in &boundary {
        [a, b].iter().for_each(|&v| rim[v] += mesh.points[a].distance(mesh.points[b]) / 2.0);
    }
    let mut vertices: Vec<usize> = (0..labels.len()).collect();
    vertices.sort_by_key(|&v| labels[v]);
    let held: Vec<(usize, Point)> =
        domain.pins.iter().zip(&pins).map(|(&v, pin)| (v, pin.now)).collect();
    let pins_of = |part: &[usize]| {
        let label = labels[part[0]];
        let own = held.iter().filter(|pin| labels[pin.0] == label);
        own.map(|&(v, now)| (mesh.points[v], now, 1.0)).collect::<Vec<_>>()
    };
    let mut by_pins: [Vec<&[usize]>; 3] = Default::default();
    for part in vertices.chunk_by(|&a, &b| labels[a] == labels[b]) {
        by_pins[pins_of(part).len().min(2)].push(part);
    }
    let [loose, hinged, led] = by_pins;
    let (stiffness, posed) = (stiffness(region, mesh, &pins), vec![false; labels.len()]);
    let mut poser = Poser { mesh, stiffness, rim, positions: mesh.points.clone(), posed, cancel };

    led.iter().for_each(|part| poser.place(part, rigid::motion(pins_of(part).into_iter())));
    poser.solve(&led, &held, &[])?;

    let around = poser.surroundings();
    for part in hinged {
        let (rest, now, _) = pins_of(part)[0];
        let by_nearness = pins
            .iter()
            .map(|pin| (pin.rest, pin.now, 1.0 / (pin.rest.distance_squared(rest) + 0.01)));
        let turned = around(rest).map_or_else(|| rigid::motion(by_nearness), |nearest| nearest.0);
        poser.place(part, rigid::through(turned, rest, now));
        part.iter().for_each(|&v| poser.posed[v] = true);
    }

    let around = poser.surroundings();
    let ties: Vec<Vec<Spring>> = loose.par_iter().map(|part| poser.ties(part, &around)).collect();
    for (part, ties) in loose.iter().zip(&ties) {
        poser.place(
            part,
            rigid::motion(ties.iter().map(|s| (mesh.points[s.vertex], s.target, s.stiffness))),
        );
    }
    poser.solve(&loose, &[], &ties.concat())?;
    let positions = poser.positions;
    Ok(Field::new(region.frame, domain.mesh, positions, &boundary))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disc, rectangle, region_of, scribble, seeded};
    use proptest::prelude::*;

    fn posed(rings: &[Vec<Point>], pins: &[(Point, Point)]) -> Result<Field> {
        let pins: Vec<_> =
            pins.iter().map(|&(rest, now)| Pin { name: "p".into(), rest, now }).collect();
        pose(&region_of(rings), &pins, &Cancel::default())
    }

    fn still(x: f64, y: f64) -> (Point, Point) {
        (Point::new(x, y), Point::new(x, y))
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn a_rigid_move_of_the_pins_moves_every_part_rigidly(seed: u64, quarter in 0..8, pins in 2..6usize) {
            let motion = Affine::rotate(f64::from(quarter) * std::f64::consts::FRAC_PI_4).then_translate((3.0, -1.0).into());
            let rings = [scribble(seed, 9), disc(1.3, 0.5, 0.1)];
            let pins: Vec<_> = rings[0][..pins].iter().map(|&p| (p, motion * p)).collect();
            let field = posed(&rings, &pins).unwrap();
            for p in rings.concat().into_iter().chain([Point::new(-2.0, 3.0)]) {
                prop_assert!(field.map(p).distance(motion * p) < 1e-6);
            }
        }
    }

    #[test]
    fn pulling_one_prong_of_a_hairpin_leaves_the_other() {
        let hairpin = [(0, 0), (100, 0), (100, 5), (5, 5), (5, 7), (100, 7), (100, 12), (0, 12)];
        let ring = hairpin.map(|(x, y)| Point::new(f64::from(x), f64::from(y))).to_vec();
        let pulled = (Point::new(97.0, 9.5), Point::new(88.0, 40.0));
        let field = posed(
            &[ring],
            &[still(3.0, 9.5), still(3.0, 2.5), still(50.0, 2.5), still(97.0, 2.5), pulled],
        )
        .unwrap();
        assert!(field.map(pulled.0).distance(pulled.1) < 1e-9);
        assert!(field.unmap(pulled.1).distance(pulled.0) < 1e-6);
        for p in [(60.0, 5.0), (80.0, 5.0), (99.0, 5.0)].map(Point::from) {
            assert!(field.map(p).distance(p) < 0.3, "{p:?} moved to {:?}", field.map(p));
        }
    }

    #[test]
    fn two_pins_on_one_spot_must_agree() {
        let bar = [rectangle(0.0, 0.0, 10.0, 1.0)];
        assert!(posed(&bar, &[still(1.0, 0.5), still(1.0, 0.5)]).is_ok());
        let torn = posed(&bar, &[still(1.0, 0.5), (Point::new(1.0, 0.5), Point::new(2.0, 2.0))]);
        assert!(matches!(torn, Err(Error::Pose(_))));
    }
}
