//! From moved pins to the posed mesh.
//!
//! Separate parts are posed in turn, and later ones never pull on earlier ones. A part with two
//! pins or more, or with a bone, is solved by them alone. A part with one pin moves rigidly with it, turning as its
//! surroundings do. A part with none is tied by springs to the nearest posed material.

use std::collections::HashSet;

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::arap::{Problem, Spring};
use super::domain::{Domain, MARGIN};
use super::field::{self, FARTHEST, Field};
use super::skin::{self, Armature};
use super::stiffness;
use crate::geometry::{Mesh, best_fit, least_by};
use crate::{Cancel, Error, Region, Result};

/// Solver steps at most. Solid shapes settle in under a hundred; long hairlines use them all.
const STEPS: usize = 400;

/// Pins this close, as a share of the size, are on one spot.
const SPOT: f64 = 5e-4;

/// A pin farther from the artwork than this share of its size is taken for a mistake.
const ASTRAY: f64 = 0.25;

/// Pins this close share one vertex of the mesh, and so count as one.
const SAME_VERTEX: f64 = 1e-6;

/// A gap counts as this much wider, so that parts which nearly touch are not glued infinitely hard.
const LEAST_GAP: f64 = 4.0 * MARGIN;

/// The stiffness of the glue between parts, beside the material's own. Found by trial: it is soft
/// enough that a loose part keeps its shape.
const GLUE: f64 = 0.1;

/// The glue weakens by this power of how much wider the gap is than at its narrowest.
const GLUE_FALLOFF: i32 = 3;

/// Where every part has one pin, each turns as the pins around it do. Those within about this
/// distance count alike.
const NEIGHBOURHOOD: f64 = 0.1;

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
        if !(rest.is_finite() && now.to_vec2().hypot() < FARTHEST) {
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
        if kept.iter().all(|other| other.rest.distance(rest) > SAME_VERTEX) {
            kept.push(Pin { name: name.clone(), rest, now });
        }
    }
    if kept.is_empty() {
        return Err(Error::Pose("there are no pins; sample the artwork first".into()));
    }
    Ok(kept)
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
            best_fit::through(best_fit::rotation(maps[v]), self.mesh.points[v], self.positions[v])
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
            Some((v, motion * self.mesh.points[v], gap + LEAST_GAP))
        };
        let ties: Vec<_> = part.iter().filter(|&&v| self.rim[v] > 0.0).filter_map(tie).collect();
        let narrowest = ties.iter().map(|tie| tie.2).fold(f64::MAX, f64::min);
        let spring = |&(vertex, target, gap): &(usize, Point, f64)| Spring {
            vertex,
            target,
            stiffness: GLUE * self.rim[vertex] / gap * (narrowest / gap).powi(GLUE_FALLOFF),
        };
        ties.iter().map(spring).collect()
    }

    /// Moves a part rigidly with its one pin, turned as its surroundings are.
    fn hinge(&mut self, part: &[usize], pin: &Pin, turned: Affine) {
        self.place(part, best_fit::through(turned, pin.rest, pin.now));
        part.iter().for_each(|&v| self.posed[v] = true);
    }

    /// Poses parts without a pin, each glued to what has been posed.
    fn glue(&mut self, parts: &[&[usize]]) -> Result<()> {
        let around = self.surroundings();
        let ties: Vec<Vec<Spring>> =
            parts.par_iter().map(|part| self.ties(part, &around)).collect();
        for (part, ties) in parts.iter().zip(&ties) {
            let pulls = ties.iter().map(|s| (self.mesh.points[s.vertex], s.target, s.stiffness));
            self.place(part, best_fit::motion(pulls));
        }
        self.solve(parts, &[], &ties.concat())
    }
}

/// The length of outline that each vertex stands for.
fn rim_lengths(mesh: &Mesh, boundary: &[(usize, usize)]) -> Vec<f64> {
    let mut lengths = vec![0.0; mesh.points.len()];
    for &(a, b) in boundary {
        let half = mesh.points[a].distance(mesh.points[b]) / 2.0;
        lengths[a] += half;
        lengths[b] += half;
    }
    lengths
}

/// The rigid motion of the pins near `place`.
fn motion_of_nearby_pins(pins: &[Pin], place: Point) -> Affine {
    let weight = |pin: &Pin| 1.0 / (pin.rest.distance_squared(place) + NEIGHBOURHOOD.powi(2));
    best_fit::motion(pins.iter().map(|pin| (pin.rest, pin.now, weight(pin))))
}

/// The warp that takes each pin from its rest place to where it is now.
pub fn pose(region: &Region, pins: &[Pin], armature: &Armature, cancel: &Cancel) -> Result<Field> {
    let joints: Vec<_> = pins
        .iter()
        .map(|pin| (region.frame.to_unit(pin.rest), region.frame.to_unit(pin.now)))
        .collect();
    let pins = checked(region, pins)?;
    let at_rest: Vec<Point> = pins.iter().map(|pin| pin.rest).collect();
    let domain = Domain::new(region, &at_rest, cancel)?;
    debug_assert_eq!(domain.pins.len(), pins.len(), "every pin has a vertex");
    let mesh = &domain.mesh;
    let (labels, boundary) = (mesh.parts(), field::boundary(mesh));
    let springs = skin::springs(region, mesh, &joints, armature);
    let sprung: HashSet<usize> = springs.iter().map(|spring| labels[spring.vertex]).collect();

    // Sort the mesh's separate parts by how many pins they have.
    let pins_of = |part: &[usize]| -> Vec<&Pin> {
        let on_part = domain.pins.iter().zip(&pins).filter(|(v, _)| labels[**v] == labels[part[0]]);
        on_part.map(|(_, pin)| pin).collect()
    };
    let mut vertices: Vec<usize> = (0..labels.len()).collect();
    vertices.sort_by_key(|&v| labels[v]);
    let (mut loose, mut hinged, mut led) = (Vec::new(), Vec::new(), Vec::new());
    for part in vertices.chunk_by(|&a, &b| labels[a] == labels[b]) {
        match pins_of(part).len() {
            _ if sprung.contains(&labels[part[0]]) => led.push(part),
            0 => loose.push(part),
            1 => hinged.push(part),
            _ => led.push(part),
        }
    }

    let mut poser = Poser {
        mesh,
        // Bones carry the load of their pins, and the flesh must be free to bend at those.
        stiffness: stiffness::around_pins(
            region,
            mesh,
            if armature.bones.is_empty() { &at_rest } else { &[] },
        ),
        rim: rim_lengths(mesh, &boundary),
        positions: mesh.points.clone(),
        posed: vec![false; labels.len()],
        cancel,
    };
    for part in led.iter().filter(|part| !pins_of(part).is_empty()) {
        poser.place(
            part,
            best_fit::motion(pins_of(part).iter().map(|pin| (pin.rest, pin.now, 1.0))),
        );
    }
    springs.iter().for_each(|spring| poser.positions[spring.vertex] = spring.target);
    let held: Vec<_> = domain.pins.iter().zip(&pins).map(|(&v, pin)| (v, pin.now)).collect();
    poser.solve(&led, &held, &springs)?;

    let around = poser.surroundings();
    for part in hinged {
        let pin = pins_of(part)[0];
        let nearest = around(pin.rest).map(|(motion, _)| motion);
        poser.hinge(part, pin, nearest.unwrap_or_else(|| motion_of_nearby_pins(&pins, pin.rest)));
    }
    poser.glue(&loose)?;

    let positions = poser.positions;
    debug_assert!(positions.iter().all(|p| p.is_finite()));
    Ok(Field::new(region.frame, domain, positions, &boundary))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disc, rectangle, region_of, scribble, seeded};
    use proptest::prelude::*;

    fn posed(rings: &[Vec<Point>], pins: &[(Point, Point)]) -> Result<Field> {
        let pins: Vec<_> =
            pins.iter().map(|&(rest, now)| Pin { name: "p".into(), rest, now }).collect();
        pose(&region_of(rings), &pins, &Armature::default(), &Cancel::default())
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
