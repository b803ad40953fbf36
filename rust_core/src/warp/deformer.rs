//! From moved pins to the posed mesh of one piece.
//!
//! The connected components of the mesh are posed in turn, and later ones never pull on earlier
//! ones. A component with two pins or more, or with a bone, is solved by them alone. One with a
//! single pin moves rigidly with it, turning as its surroundings do. One with none is tied by
//! springs to the nearest posed material.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::arap::{Solver, Spring};
use super::domain::{Domain, MARGIN};
use super::field::{self, FARTHEST, Field};
use super::skin::{Armature, Skin, Target};
use super::stiffness;
use crate::geometry::{best_fit, least_by};
use crate::{Cancel, Error, Region, Result};

/// Solver steps at most. Solid shapes settle in under a hundred; long hairlines use them all.
const STEPS: usize = 400;

/// Pins this close, as a share of the size, are on one spot.
const SPOT: f64 = 5e-4;

/// A pin farther from the artwork than this share of its size is taken for a mistake.
pub(super) const ASTRAY: f64 = 0.25;

/// Pins this close share one vertex of the mesh, and so count as one.
const SAME_VERTEX: f64 = 1e-6;

/// A gap counts as this much wider, so that components which nearly touch are not glued infinitely hard.
const LEAST_GAP: f64 = 4.0 * MARGIN;

/// The stiffness of the glue between components, beside the material's own. Found by trial: it is soft
/// enough that a loose one keeps its shape.
const GLUE: f64 = 0.1;

/// The glue weakens by this power of how much wider the gap is than at its narrowest.
const GLUE_FALLOFF: i32 = 3;

/// Where every component has one pin, each turns as the pins around it do. Those within about this
/// distance count alike.
const NEIGHBOURHOOD: f64 = 0.1;

/// A connected component of the mesh.
struct Component {
    vertices: Vec<usize>,
    /// The pins on it, one for each spot.
    pins: Vec<usize>,
}

/// The springs that hold a component without a pin, and the posed vertex that each pulls towards.
struct Glued {
    component: usize,
    ties: Vec<(Spring, usize)>,
}

/// The weights and the factorised matrices for one armature.
struct Prepared {
    armature: Armature,
    skin: Skin,
    /// The components that their own pins and bones pose, and their solver.
    led: (Vec<usize>, Solver),
    /// The components with one pin, each with the nearest vertex of those that are led.
    hinged: Vec<(usize, Option<usize>)>,
    glued: (Vec<Glued>, Solver),
}

/// A region that is meshed around its pins, ready for any pose of them.
pub struct Deformer {
    pub(super) region: Region,
    pub(super) domain: Arc<Domain>,
    /// What messages call each pin, and where it rests in the unit frame.
    pins: Vec<(String, Point)>,
    /// One pin for each spot, with its vertex.
    held: Vec<(usize, usize)>,
    /// The pairs of pins that are on one spot.
    coincident: Vec<(usize, usize)>,
    components: Vec<Component>,
    /// The length of outline that each vertex stands for; zero inside.
    rim: Vec<f64>,
    /// Turning a pin for the first time changes the armature. Most poses keep the last one.
    prepared: Mutex<Option<Arc<Prepared>>>,
}

pub(super) fn too_far(pin: &str) -> Error {
    Error::Pose(format!("pin {pin} is impossibly far away; move it back or delete it"))
}

/// Refuses a pin that rests, in user units, too far from a region to be a handle on it.
pub(super) fn check_reach(region: &Region, name: &str, rest: Point) -> Result<()> {
    let rest = region.frame.to_unit(rest);
    if rest.to_vec2().hypot() < FARTHEST && region.clearance(rest) > -ASTRAY {
        return Ok(());
    }
    Err(Error::Pose(format!(
        "pin {name} was put far from the artwork; move it onto it or delete it"
    )))
}

impl Deformer {
    /// Meshes a region around `pins`, each a name and a rest place in user units.
    pub fn new(region: Region, mut pins: Vec<(String, Point)>, cancel: &Cancel) -> Result<Self> {
        if pins.is_empty() {
            return Err(Error::Pose("there are no pins; sample the artwork first".into()));
        }
        for (name, rest) in &mut pins {
            check_reach(&region, name, *rest)?;
            *rest = region.frame.to_unit(*rest);
        }
        let apart = |(a, b): (usize, usize)| pins[a].1.distance(pins[b].1);
        let pairs = (0..pins.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let coincident: Vec<_> = pairs.filter(|&pair| apart(pair) < SPOT).collect();
        let repeated: HashSet<usize> = coincident
            .iter()
            .filter(|&&pair| apart(pair) <= SAME_VERTEX)
            .map(|pair| pair.1)
            .collect();
        let distinct: Vec<usize> = (0..pins.len()).filter(|pin| !repeated.contains(pin)).collect();
        let places = Vec::from_iter(distinct.iter().map(|&pin| pins[pin].1));
        let domain = Domain::new(&region, &places, cancel)?;
        debug_assert_eq!(domain.pins.len(), distinct.len(), "every pin has a vertex");
        let held: Vec<_> = distinct.into_iter().zip(domain.pins.iter().copied()).collect();

        let (labels, points) = (domain.mesh.parts(), &domain.mesh.points);
        let mut vertices: Vec<usize> = (0..labels.len()).collect();
        vertices.sort_by_key(|&v| labels[v]);
        let component = |own: &[usize]| {
            let pins = held.iter().filter(|(_, vertex)| labels[*vertex] == labels[own[0]]);
            Component { vertices: own.to_vec(), pins: pins.map(|&(pin, _)| pin).collect() }
        };
        let components =
            vertices.chunk_by(|&a, &b| labels[a] == labels[b]).map(component).collect();
        let mut rim = vec![0.0; points.len()];
        for (a, b) in domain.boundary() {
            [a, b].into_iter().for_each(|v| rim[v] += points[a].distance(points[b]) / 2.0);
        }
        let (domain, prepared) = (Arc::new(domain), Mutex::default());
        Ok(Self { region, domain, pins, held, coincident, components, rim, prepared })
    }

    fn vertices_of<'a>(&'a self, components: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        components.iter().flat_map(|&component| self.components[component].vertices.iter().copied())
    }

    /// A function that gives the nearest vertex on the outline of some components.
    fn nearest_on(&self, components: &[usize]) -> impl Fn(Point) -> Option<usize> + Sync + '_ {
        let outline: Vec<usize> =
            self.vertices_of(components).filter(|&v| self.rim[v] > 0.0).collect();
        move |p| {
            least_by(outline.iter().copied(), |&v| self.domain.mesh.points[v].distance_squared(p))
        }
    }

    /// Springs like a soft glue across the gap, which hold mostly where the gap is narrowest.
    fn glue(&self, component: usize, nearest: impl Fn(Point) -> Option<usize>) -> Glued {
        let points = &self.domain.mesh.points;
        let gap = |&v: &usize| {
            let across = nearest(points[v])?;
            Some((v, across, points[v].distance(points[across]) + LEAST_GAP))
        };
        let outline = self.components[component].vertices.iter().filter(|&&v| self.rim[v] > 0.0);
        let gaps: Vec<_> = outline.filter_map(gap).collect();
        let narrowest = gaps.iter().map(|gap| gap.2).fold(f64::MAX, f64::min);
        let tie = |&(vertex, across, gap): &(usize, usize, f64)| {
            let stiffness = GLUE * self.rim[vertex] / gap * (narrowest / gap).powi(GLUE_FALLOFF);
            (Spring { vertex, stiffness }, across)
        };
        Glued { component, ties: gaps.iter().map(tie).collect() }
    }

    fn prepare(&self, armature: &Armature) -> Result<Prepared> {
        let (mesh, rests) = (&self.domain.mesh, Vec::from_iter(self.pins.iter().map(|pin| pin.1)));
        let skin = Skin::new(&self.region, mesh, &rests, armature);
        let skinned: HashSet<usize> = skin.springs.iter().map(|spring| spring.vertex).collect();
        let (mut led, mut hinged, mut loose) = (Vec::new(), Vec::new(), Vec::new());
        for (i, component) in self.components.iter().enumerate() {
            match component.pins.len() {
                _ if component.vertices.iter().any(|v| skinned.contains(v)) => led.push(i),
                0 => loose.push(i),
                1 => hinged.push(i),
                _ => led.push(i),
            }
        }

        // Bones carry the load of their pins, and the skin must be free to bend at those.
        let loaded = self.held.iter().filter(|_| armature.bones.is_empty());
        let loaded = Vec::from_iter(loaded.map(|&(pin, _)| rests[pin]));
        let stiffness = stiffness::around_pins(&self.region, mesh, &loaded);
        let solver = |components: &[usize], springs: Vec<Spring>| {
            let mut is_free = vec![false; mesh.points.len()];
            self.vertices_of(components).for_each(|v| is_free[v] = true);
            self.held.iter().for_each(|&(_, vertex)| is_free[vertex] = false);
            Solver::new(mesh, &stiffness, &is_free, springs)
        };

        let (of_led, of_pinned) =
            (self.nearest_on(&led), self.nearest_on(&[&led[..], &hinged].concat()));
        let hinge = |&one: &usize| (one, of_led(rests[self.components[one].pins[0]]));
        let glued: Vec<Glued> = loose.par_iter().map(|&one| self.glue(one, &of_pinned)).collect();
        let ties = glued.iter().flat_map(|one| &one.ties).map(|tie| tie.0).collect();
        Ok(Prepared {
            armature: armature.clone(),
            hinged: hinged.iter().map(hinge).collect(),
            glued: (glued, solver(&loose, ties)?),
            led: (led.clone(), solver(&led, skin.springs.clone())?),
            skin,
        })
    }

    /// The lock is not held during the work, since its thread may take up another pose meanwhile.
    fn prepared(&self, armature: &Armature) -> Result<Arc<Prepared>> {
        let last = || self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|prepared| prepared.armature == *armature);
        let prepared = known.map_or_else(|| self.prepare(armature).map(Arc::new), Ok)?;
        *last() = Some(Arc::clone(&prepared));
        Ok(prepared)
    }

    fn check(&self, targets: &[Target]) -> Result<()> {
        let is_near = |target: &Target| target.place.to_vec2().hypot() < FARTHEST;
        if let Some(pin) = targets.iter().position(|target| !is_near(target)) {
            return Err(too_far(&self.pins[pin].0));
        }
        let is_torn =
            |&&(a, b): &&(usize, usize)| targets[a].place.distance(targets[b].place) > 2.0 * SPOT;
        self.coincident.iter().find(is_torn).map_or(Ok(()), |&(a, b)| {
            Err(Error::Pose(format!(
                "pins {} and {} hold the same spot of the artwork and were pulled apart; \
                 delete one of them",
                self.pins[a].0, self.pins[b].0
            )))
        })
    }

    /// The rigid motion of the pins near one of them. A lone pin has only its own angle.
    fn motion_of_nearby_pins(&self, pin: usize, targets: &[Target]) -> Affine {
        if self.held.len() == 1 {
            return Affine::rotate(targets[pin].angle);
        }
        let weighted = |&(other, _): &(usize, usize)| {
            let rest = self.pins[other].1;
            let weight = 1.0 / (rest.distance_squared(self.pins[pin].1) + NEIGHBOURHOOD.powi(2));
            (rest, targets[other].place, weight)
        };
        best_fit::motion(self.held.iter().map(weighted))
    }

    /// The warp that takes each pin from its rest place to its target, which is in user units.
    pub fn deform(
        &self,
        armature: &Armature,
        targets: &[Target],
        cancel: &Cancel,
    ) -> Result<Field> {
        let (domain, points) = (&self.domain, &self.domain.mesh.points);
        let to_unit =
            |target: &Target| Target { place: domain.frame.to_unit(target.place), ..*target };
        let targets: Vec<Target> = targets.iter().map(to_unit).collect();
        self.check(&targets)?;
        let Prepared { skin, led, hinged, glued, .. } = &*self.prepared(armature)?;
        let place = |positions: &mut [Point], component: usize, motion: Affine| {
            self.components[component]
                .vertices
                .iter()
                .for_each(|&v| positions[v] = motion * points[v]);
        };

        let (mut guess, pulls) = (points.clone(), skin.pulls(&targets));
        for &component in led.0.iter().filter(|&&one| !self.components[one].pins.is_empty()) {
            let pins = self.components[component].pins.iter();
            let moves = pins.map(|&pin| (self.pins[pin].1, targets[pin].place, 1.0));
            place(&mut guess, component, best_fit::motion(moves));
        }
        skin.springs.iter().zip(&pulls).for_each(|(spring, &pull)| guess[spring.vertex] = pull);
        let mut positions = guess.clone();
        self.held.iter().for_each(|&(pin, vertex)| positions[vertex] = targets[pin].place);
        led.1.solve(&guess, &pulls, &mut positions, STEPS, cancel)?;

        if !hinged.is_empty() {
            let maps = field::vertex_maps(domain, &positions);
            for &(component, beside) in hinged {
                let pin = self.components[component].pins[0];
                let turn = beside.map(|v| best_fit::rotation(maps[v]));
                let turn = turn.unwrap_or_else(|| self.motion_of_nearby_pins(pin, &targets));
                let motion = best_fit::through(turn, self.pins[pin].1, targets[pin].place);
                place(&mut positions, component, motion);
            }
        }
        if !glued.0.is_empty() {
            let (maps, mut pulls) = (field::vertex_maps(domain, &positions), Vec::new());
            for Glued { component, ties } in &glued.0 {
                let pull = |&(Spring { vertex, stiffness }, across): &(Spring, usize)| {
                    let turn = best_fit::rotation(maps[across]);
                    let motion = best_fit::through(turn, points[across], positions[across]);
                    (points[vertex], motion * points[vertex], stiffness)
                };
                let own: Vec<_> = ties.iter().map(pull).collect();
                pulls.extend(own.iter().map(|pull| pull.1));
                place(&mut positions, *component, best_fit::motion(own.iter().copied()));
            }
            glued.1.solve(&positions.clone(), &pulls, &mut positions, STEPS, cancel)?;
        }
        Ok(Field::new(Arc::clone(domain), positions))
    }
}

/// The warp of a region without bones that takes each pin from its rest place to its target.
#[cfg(any(test, feature = "python"))]
pub fn warp(region: Region, pins: &[(Point, Point)], cancel: &Cancel) -> Result<Field> {
    let named = pins.iter().enumerate().map(|(i, pin)| (i.to_string(), pin.0)).collect();
    let targets = Vec::from_iter(pins.iter().map(|pin| Target { place: pin.1, angle: 0.0 }));
    Deformer::new(region, named, cancel)?.deform(&Armature::default(), &targets, cancel)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disc, rectangle, region_of, scribble, seeded};
    use proptest::prelude::*;

    fn posed(rings: &[Vec<Point>], pins: &[(Point, Point)]) -> Result<Field> {
        warp(region_of(rings), pins, &Cancel::default())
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
