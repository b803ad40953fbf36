//! Finding figures and their pins again, whatever has become of their ids and groups.
//!
//! Artwork bears no mark of its rig. A rig remembers the landmarks of its objects and where its
//! pins were. An object is known by its id while it keeps that, and otherwise by standing where the
//! rest of the figure says that it should. A duplicate or a pasted figure is an image of the
//! remembered objects which has spare pins at the images of the remembered ones.

use std::collections::{HashMap, HashSet};

use kurbo::{Affine, Point};

use super::figure::BODY;
use super::movement::{self, Movement, Pair, WITNESSES, scale};
use crate::geometry::polyline;
use crate::svg::landmarks::Landmarks;

/// An object or a pin is the image of another if it is within this share of the figure's size.
const SAME_SPOT: f64 = 3e-3;

/// An object of a copy may have been moved by itself by up to this share of the figure's size.
const MOVED_BY_ITSELF: f64 = 0.5;

/// An object that a rig remembers.
#[derive(Debug, Clone)]
pub struct Known {
    pub landmarks: Vec<Point>,
    pub piece: usize,
    /// The element that has its id, or its place in its group.
    pub likely: Option<usize>,
}

/// A pin that a rig remembers.
#[derive(Debug, Clone)]
pub struct KnownPin {
    pub id: String,
    /// Where the last pose left it.
    pub place: Point,
    /// Where it is, if it still has its id.
    pub now: Option<Point>,
}

/// A pin that no rig knows by its id.
#[derive(Debug, Clone)]
pub struct SparePin {
    pub element: usize,
    /// The key of the rig that it is marked with.
    pub key: String,
    /// The id that it is marked with, which is that of the pin that it was copied from.
    pub former_id: Option<String>,
    /// If it carries a record, the number of that rig.
    pub carries: Option<usize>,
    pub place: Point,
}

/// All that a rig remembers.
#[derive(Debug, Clone)]
pub struct Sought {
    pub key: String,
    pub size: f64,
    pub pieces: usize,
    pub objects: Vec<Known>,
    pub pins: Vec<KnownPin>,
    /// Whether the document lists the rig. Otherwise a pin has brought it, and only copies count.
    pub is_listed: bool,
}

/// A figure as it stands in the document.
#[derive(Debug, Clone)]
pub struct Sighting {
    /// The number of the rig that it is a figure of.
    pub sought: usize,
    /// The element of each remembered object that was found.
    pub elements: Vec<Option<usize>>,
    /// Whether each of those stands where the rest of its piece says.
    pub are_in_place: Vec<bool>,
    /// For a copy, the element of the spare pin that stands for each remembered one.
    pub spare_pins: Option<Vec<Option<usize>>>,
    /// How each piece has been moved. A part that was not moved by itself has the body's.
    pub movements: Vec<Movement>,
}

/// The objects of a document, and which of them belong to a figure already.
struct Finder<'a> {
    /// Sorted by the x of their first landmark.
    objects: Vec<&'a Landmarks>,
    by_element: HashMap<usize, &'a Landmarks>,
    taken: HashSet<usize>,
    /// The most that rounding may have moved any landmark.
    rounding: f64,
}

/// The places in the list of a rig's objects, from the largest down.
fn by_size(objects: &[Known]) -> Vec<usize> {
    let extent = |known: &Known| {
        polyline::bounds(known.landmarks.iter().copied()).map_or(0.0, |b| b.width() + b.height())
    };
    let mut order: Vec<usize> =
        (0..objects.len()).filter(|&i| !objects[i].landmarks.is_empty()).collect();
    order.sort_by(|&a, &b| extent(&objects[b]).total_cmp(&extent(&objects[a])));
    order
}

fn pair<'a>(known: &'a Known, found: &'a Landmarks) -> Pair<'a> {
    Pair { before: &known.landmarks, now: &found.points, rounding: found.rounding }
}

impl Sought {
    fn reach(&self, map: Affine) -> f64 {
        SAME_SPOT * self.size * scale(map)
    }

    /// How far a place is from the image of a pin, which may have been dragged before or after it
    /// was copied.
    fn distance(pin: &KnownPin, map: Affine, place: Point) -> f64 {
        pin.now
            .iter()
            .chain([&pin.place])
            .map(|&p| (map * p).distance(place))
            .fold(f64::MAX, f64::min)
    }

    /// How many pins have one of their `candidates` at their image.
    fn pins_met(&self, map: Affine, candidates: &[Vec<(usize, Point)>]) -> usize {
        let is_met = |(pin, own): &(&KnownPin, &Vec<(usize, Point)>)| {
            own.iter().any(|one| Self::distance(pin, map, one.1) < self.reach(map))
        };
        self.pins.iter().zip(candidates).filter(is_met).count()
    }

    /// One of its `candidates` for each pin. The nearest pairs are settled first.
    fn assign(&self, map: Affine, candidates: &[Vec<(usize, Point)>]) -> Vec<Option<usize>> {
        let mut pairs = Vec::new();
        for (i, (pin, own)) in self.pins.iter().zip(candidates).enumerate() {
            pairs.extend(own.iter().map(|&(spare, p)| (Self::distance(pin, map, p), i, spare)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut assigned, mut used) = (vec![None; self.pins.len()], HashSet::new());
        for (_, pin, spare) in pairs {
            if assigned[pin].is_none() && used.insert(spare) {
                assigned[pin] = Some(spare);
            }
        }
        assigned
    }
}

impl<'a> Finder<'a> {
    fn new(landmarks: &'a [Landmarks]) -> Self {
        // A clone may show many shapes, and is known by the first.
        let mut by_element = HashMap::new();
        let is_first = |one: &&'a Landmarks| *by_element.entry(one.object).or_insert(*one) == *one;
        let mut objects: Vec<_> =
            landmarks.iter().filter(|one| !one.points.is_empty()).filter(is_first).collect();
        objects.sort_by(|a, b| a.points[0].x.total_cmp(&b.points[0].x));
        let rounding = objects.iter().map(|one| one.rounding).fold(0.0, f64::max);
        Self { objects, by_element, taken: HashSet::new(), rounding }
    }

    fn pair_of<'b>(&'b self, known: &'b Known, element: Option<usize>) -> Option<Pair<'b>> {
        Some(pair(known, self.by_element.get(&element?)?))
    }

    /// How each piece has been moved, judged by the objects that have `elements`.
    fn movements(&self, sought: &Sought, elements: &[Option<usize>]) -> Vec<Option<Movement>> {
        let (mut pairs, mut all) = (vec![Vec::new(); sought.pieces], Vec::new());
        for i in by_size(&sought.objects) {
            let known = &sought.objects[i];
            let found = self.pair_of(known, elements[i]).filter(|p| p.before.len() == p.now.len());
            pairs[known.piece].extend(found);
            all.extend(found);
        }
        let measure = |pairs: &[Pair]| movement::movement(pairs, sought.size);
        let body = measure(&pairs[BODY]).or_else(|| measure(&all));
        let of_part = |own: &Vec<Pair>| {
            let with_body = body.unwrap_or(Movement::NONE).map;
            let is_apart = !own.iter().any(|pair| pair.follows(with_body, sought.size));
            measure(own).filter(|_| is_apart).or(body)
        };
        std::iter::once(body).chain(pairs[BODY + 1..].iter().map(of_part)).collect()
    }

    /// The free object that is the image of a remembered one, apart from those that are `barred`.
    fn image(
        &self,
        known: &Known,
        map: Affine,
        reach: f64,
        barred: &HashSet<usize>,
    ) -> Option<usize> {
        let x = (map * *known.landmarks.first()?).x;
        let from = self.objects.partition_point(|one| one.points[0].x < x - reach - self.rounding);
        let near = self.objects[from..]
            .iter()
            .take_while(|one| one.points[0].x <= x + reach + self.rounding)
            .filter(|one| !self.taken.contains(&one.object) && !barred.contains(&one.object))
            .map(|one| (pair(known, one).error(map) - one.rounding, one.object))
            .filter(|&(error, _)| error < reach);
        // Objects that lie exactly on each other are given out in the order of the stack.
        let rank =
            |&(error, object): &(f64, usize)| ((error / reach * 10.0).max(0.0) as u8, object);
        near.min_by_key(rank).map(|(_, object)| object)
    }

    /// Gives the objects that have no element yet their images under the map of their piece.
    fn complete(&self, sought: &Sought, maps: &[Affine], elements: &mut [Option<usize>]) {
        let mut barred = HashSet::new();
        for (known, element) in sought.objects.iter().zip(elements).filter(|one| one.1.is_none()) {
            let map = maps[known.piece.min(maps.len() - 1)];
            *element = self.image(known, map, sought.reach(map), &barred);
            barred.extend(*element);
        }
    }

    /// The map and the elements of the free image of a figure that the most pins agree with. Each
    /// pin has some `candidates`, and at least half of the objects must be there.
    fn search(
        &self,
        sought: &Sought,
        candidates: &[Vec<(usize, Point)>],
    ) -> Option<(Affine, Vec<Option<usize>>)> {
        let (largest, mut best, mut most_met) = (by_size(&sought.objects), None, 0);
        let possible = candidates.iter().filter(|own| !own.is_empty()).count();
        for known in largest.iter().take(WITNESSES).map(|&i| &sought.objects[i]) {
            for other in self.objects.iter().filter(|one| !self.taken.contains(&one.object)) {
                let pair = pair(known, other);
                let fits = movement::fits(&[pair]);
                let Some(&map) = fits.iter().find(|&&map| pair.follows(map, sought.size)) else {
                    continue;
                };
                let met = sought.pins_met(map, candidates);
                if met > most_met {
                    let mut elements = vec![None; sought.objects.len()];
                    self.complete(sought, &[map], &mut elements);
                    if 2 * elements.iter().flatten().count() >= largest.len() {
                        (best, most_met) = (Some((map, elements)), met);
                    }
                }
                if most_met == possible {
                    return best;
                }
            }
        }
        best
    }

    /// The likely elements of a figure's objects, where they stand as the rest of it says.
    fn confirmed(&self, sought: &Sought, elements: &[Option<usize>]) -> Vec<Option<usize>> {
        let movements = self.movements(sought, elements);
        let confirm = |(known, &element): (&Known, &Option<usize>)| {
            let map = movements[known.piece].unwrap_or(Movement::NONE).map;
            element.filter(|_| {
                self.pair_of(known, element).is_some_and(|p| p.follows(map, sought.size))
            })
        };
        sought.objects.iter().zip(elements).map(confirm).collect()
    }

    /// Finds the objects of a listed figure that have not been confirmed by their ids.
    fn find_the_rest(&self, sought: &Sought, elements: &mut Vec<Option<usize>>) {
        let movements = self.movements(sought, elements);
        let maps = Vec::from_iter(movements.iter().map(|one| one.unwrap_or(Movement::NONE).map));
        self.complete(sought, &maps, elements);
        if elements.iter().all(Option::is_none) {
            // All of it was renamed, and it was moved too. Only its pins can tell where to.
            let pins =
                sought.pins.iter().map(|pin| Vec::from_iter(pin.now.map(|place| (0, place))));
            if let Some((_, found)) = self.search(sought, &Vec::from_iter(pins)) {
                *elements = found;
            }
        }
    }

    /// A copy has its objects in the order of the original. So one that was hidden, moved or edited
    /// is the free neighbour in the `stack` of one that was found, if it is anything like it.
    fn take_neighbours(
        &mut self,
        sought: &Sought,
        map: Affine,
        stack: &[usize],
        elements: &mut [Option<usize>],
    ) {
        let last = elements.len().saturating_sub(1);
        let upwards = (0..last).map(|i| (i, i + 1));
        for (found, missing) in upwards.clone().chain(upwards.rev().map(|(a, b)| (b, a))) {
            let (Some(beside), None) = (elements[found], elements[missing]) else { continue };
            let (below, above) = stack.split_at(stack.partition_point(|&one| one < beside));
            let is_free = |one: &&usize| !self.taken.contains(one);
            let next = if missing > found {
                above.iter().find(is_free)
            } else {
                below.iter().rfind(is_free)
            };
            let is_alike = |element: &&usize| {
                let known = &sought.objects[missing];
                let Some(pair) = self.pair_of(known, Some(**element)) else { return true };
                let was = polyline::bounds(pair.before.iter().map(|&p| map * p));
                let Some((was, now)) = was.zip(polyline::bounds(pair.now.iter().copied())) else {
                    return false;
                };
                let keeps_shape =
                    movement::fits(&[pair]).iter().any(|&fit| pair.follows(fit, sought.size));
                let reach = MOVED_BY_ITSELF * sought.size * scale(map);
                was.overlaps(now) || (keeps_shape && was.center().distance(now.center()) < reach)
            };
            elements[missing] = next.filter(is_alike).copied();
            self.taken.extend(elements[missing]);
        }
    }

    fn sighting(&self, place: usize, sought: &Sought, elements: Vec<Option<usize>>) -> Sighting {
        let movements = self.movements(sought, &elements);
        Sighting {
            sought: place,
            are_in_place: self.confirmed(sought, &elements).iter().map(Option::is_some).collect(),
            movements: movements.iter().map(|one| one.unwrap_or(Movement::NONE)).collect(),
            spare_pins: None,
            elements,
        }
    }
}

/// For each pin of a rig, the unused spare pins that could be copies of it.
fn candidates<'a>(
    sought: &Sought,
    spare: impl Iterator<Item = &'a SparePin>,
) -> Vec<Vec<(usize, Point)>> {
    let mut by_id: HashMap<Option<&str>, Vec<(usize, Point)>> = HashMap::new();
    for pin in spare {
        by_id.entry(pin.former_id.as_deref()).or_default().push((pin.element, pin.place));
    }
    let of_pin = |pin: &KnownPin| {
        [Some(&*pin.id), None].iter().filter_map(|id| by_id.get(id)).flatten().copied().collect()
    };
    sought.pins.iter().map(of_pin).collect()
}

/// The figure of each listed rig, in their order, and then every copy of a figure and its pins.
/// `landmarks` are those of the whole document, and `stack` are its objects in order, hidden ones
/// too. Each rig comes with its number.
pub fn recognise(
    landmarks: &[Landmarks],
    stack: &[usize],
    rigs: &[(usize, Sought)],
    spare: &[SparePin],
) -> Vec<Sighting> {
    let mut finder = Finder::new(landmarks);
    let listed = || rigs.iter().filter(|(_, sought)| sought.is_listed);
    let likely = |sought: &Sought| Vec::from_iter(sought.objects.iter().map(|known| known.likely));

    // What is certain is given out first, so that no figure takes the objects of another.
    let mut found: Vec<_> = listed().map(|(_, one)| finder.confirmed(one, &likely(one))).collect();
    finder.taken.extend(found.iter().flatten().flatten());
    for ((_, sought), elements) in listed().zip(&mut found) {
        finder.find_the_rest(sought, elements);
        finder.taken.extend(elements.iter().flatten());
    }
    let mut sightings = Vec::new();
    for (&(place, ref sought), mut elements) in listed().zip(found) {
        // An object that has its id but not its place was edited, moved by itself, or hidden.
        for (element, known) in elements.iter_mut().zip(&sought.objects) {
            *element = element.or_else(|| known.likely.filter(|&one| finder.taken.insert(one)));
        }
        sightings.push(finder.sighting(place, sought, elements));
    }

    let mut unused: HashMap<&str, Vec<&SparePin>> = HashMap::new();
    spare.iter().for_each(|one| unused.entry(&one.key).or_default().push(one));
    // Figures that look alike are told apart by the records that their pins carry. A copy whose
    // carrying pin is missing can only be given what is left.
    for needs_carrier in [true, false] {
        for &(place, ref sought) in rigs {
            let pool = unused.entry(&sought.key).or_default();
            while 2 * pool.len() > sought.pins.len()
                && (!needs_carrier || pool.iter().any(|pin| pin.carries == Some(place)))
            {
                let own = pool.iter().filter(|pin| pin.carries.is_none_or(|one| one == place));
                let candidates = candidates(sought, own.copied());
                let Some((map, mut elements)) = finder.search(sought, &candidates) else { break };
                let pins = sought.assign(map, &candidates);
                if 2 * pins.iter().flatten().count() <= pins.len() {
                    break;
                }
                pool.retain(|pin| !pins.contains(&Some(pin.element)));
                finder.taken.extend(elements.iter().flatten());
                finder.take_neighbours(sought, map, stack, &mut elements);
                let found = finder.sighting(place, sought, elements);
                sightings.push(Sighting { spare_pins: Some(pins), ..found });
            }
        }
    }
    sightings
}
