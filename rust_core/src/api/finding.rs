//! Finding the figure and the pins of each rig that a document stores, and of each copy of one.

use std::collections::{HashMap, HashSet};

use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::record::RigRecord;
use crate::geometry::least_by;
use crate::rig::members::{Claim, Member, Tree};
use crate::rig::movement::{Movement, scale};
use crate::rig::recognise::{self, Known, KnownPin, Sighting, Sought, SparePin};
use crate::svg::document::Document;
use crate::svg::{Arcs, Renderer, Scene, Source, landmarks, placement};
use crate::{Cancel, Result};

/// Someone may well duplicate all the pins of a rig that has only so many, in order to have more.
const FEW_PINS: usize = 2;

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct StoredRig {
    key: String,
    record: RigRecord,
    /// Whether the document lists the rig. Otherwise a pin has brought it, and only copies count.
    is_listed: bool,
}

/// A pin, and what is marked on it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct MarkedPin {
    element: usize,
    /// Of its rig. A circle that the user has drawn in the pins layer has none.
    key: Option<String>,
    /// The id that it had, or that the pin had which it is a copy of.
    former_id: Option<String>,
    /// If it carries a record, the place of that rig in the request.
    carries: Option<usize>,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FindRigs {
    source: Source,
    rigs: Vec<StoredRig>,
    pins: Vec<MarkedPin>,
    /// All the shapes, texts and clones of the document, in order.
    objects: Vec<usize>,
}

/// A figure and its pins as they stand in the document.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FoundRig {
    /// The place in the request of the rig that it is, or is a copy of.
    stored: usize,
    is_copy: bool,
    /// The pin of each joint, unless that was deleted.
    pins: Vec<Option<usize>>,
    new_pins: Vec<usize>,
    /// The element of each remembered object that is still in the figure.
    objects: Vec<Option<usize>>,
    /// The outermost elements of the figure, and then of each part.
    tops: Vec<Vec<usize>>,
    /// How each piece has been moved. A part that was not moved by itself has the body's.
    movements: Vec<Movement>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FoundRigs {
    rigs: Vec<FoundRig>,
    /// The keys of the pins that belong to no figure.
    keys_without_figure: Vec<String>,
}

/// A figure, and the pin of each of its joints.
type WithPins = (Sighting, Vec<Option<usize>>);

/// The elements that have some ids.
fn named(document: &Document, ids: &[String]) -> Vec<usize> {
    ids.iter().filter_map(|id| document.number_of(id)).collect()
}

impl StoredRig {
    /// The elements that have the ids of the figure.
    fn named(&self, document: &Document) -> Vec<usize> {
        if self.record.ids.is_empty() { vec![0] } else { named(document, &self.record.ids) }
    }

    /// `own` are its pins that have kept their ids, and `places` those of all elements.
    fn sought(
        &self,
        document: &Document,
        tree: &Tree,
        own: &[Option<usize>],
        places: &[Point],
    ) -> Sought {
        let (record, tops) = (&self.record, self.named(document));
        let mut in_order = tree.objects_in(&tops);
        let objects = record.objects.iter().map(|one| {
            let in_its_place = in_order.next();
            let likely = one.id.as_ref().map_or(in_its_place, |id| document.number_of(id));
            Known { landmarks: one.landmarks.points(), piece: one.piece, likely }
        });
        let pins = record.rig.joints.iter().zip(own).map(|(joint, pin)| {
            let (x, y, _) = record.pins[&joint.id];
            KnownPin {
                id: joint.id.clone(),
                place: Point::new(x, y),
                now: pin.map(|pin| places[pin]),
            }
        });
        Sought {
            key: self.key.clone(),
            size: record.size * scale(record.rig.frame),
            pieces: record.parts.len() + 1,
            objects: objects.collect(),
            pins: pins.collect(),
            is_listed: self.is_listed,
        }
    }

    fn claim(&self, document: &Document, sighting: &Sighting) -> Claim {
        let (record, is_copy) = (&self.record, sighting.spare_pins.is_some());
        let found = record.objects.iter().zip(&sighting.elements).zip(&sighting.are_in_place);
        let parts = record.parts.iter().map(|ids| named(document, ids));
        let mut named = Vec::from_iter(std::iter::once(self.named(document)).chain(parts));
        named.iter_mut().filter(|_| is_copy).for_each(Vec::clear);
        Claim {
            hidden: found
                .clone()
                .filter(|((one, at), _)| at.is_none() && one.landmarks.is_empty())
                .count(),
            members: found
                .filter_map(|((one, &at), &is_in_place)| {
                    Some(Member { element: at?, piece: one.piece, is_in_place })
                })
                .collect(),
            has_lost_an_id: named[0].len() < record.ids.len().max(1),
            named,
            levels: record.levels.clone(),
        }
    }
}

impl FindRigs {
    pub fn run(mut self, cancel: &Cancel) -> Result<FoundRigs> {
        // Each rig is read as it was when it was sampled, whatever has saved the file since.
        let mut sightings = Vec::new();
        for renderer in [Renderer::Inkscape, Renderer::Web] {
            if self.rigs.iter().any(|rig| rig.record.renderer == renderer) {
                self.source.renderer = renderer;
                let more = self.source.open(|document| self.sight(document, &sightings, cancel))?;
                sightings.extend(more);
            }
        }
        self.source.open(|document| {
            let claim =
                |(sighting, _): &WithPins| self.rigs[sighting.sought].claim(document, sighting);
            let mut claims: Vec<Claim> = sightings.iter().map(claim).collect();
            let tops = Tree::new(document, self.objects.clone()).settle(&mut claims);
            let found = sightings.into_iter().zip(claims).zip(tops).map(
                |(((sighting, pins), claim), tops)| {
                    let members: HashSet<usize> =
                        claim.members.iter().map(|one| one.element).collect();
                    FoundRig {
                        stored: sighting.sought,
                        is_copy: sighting.spare_pins.is_some(),
                        pins,
                        new_pins: Vec::new(),
                        objects: sighting
                            .elements
                            .iter()
                            .map(|one| one.filter(|one| members.contains(one)))
                            .collect(),
                        tops,
                        movements: sighting.movements,
                    }
                },
            );
            self.give_out_other_pins(found.collect(), document, cancel)
        })
    }

    /// The figures of the rigs that the document's renderer reads, apart from `earlier` ones.
    fn sight(
        &self,
        document: &Document,
        earlier: &[WithPins],
        cancel: &Cancel,
    ) -> Result<Vec<WithPins>> {
        let (scene, tree) = (
            Scene::new(document, Arcs::Editable, cancel)?,
            Tree::new(document, self.objects.clone()),
        );
        let places =
            Vec::from_iter(placement::placements(document, &scene).iter().map(|one| one.centre));
        let mut unrenamed = HashMap::new();
        for pin in self.pins.iter().rev() {
            let id = document.element(pin.element).attribute("id");
            if pin.former_id.as_deref().is_none_or(|former| Some(former) == id) {
                unrenamed.insert((pin.key.as_deref(), id), pin.element);
            }
        }
        let own_pins = |rig: &StoredRig| -> Vec<Option<usize>> {
            let pin = |id: &str| unrenamed.get(&(Some(&*rig.key), Some(id))).copied();
            rig.record
                .rig
                .joints
                .iter()
                .map(|joint| pin(&joint.id).filter(|_| rig.is_listed))
                .collect()
        };
        let own: Vec<_> = self.rigs.iter().map(own_pins).collect();
        let taken: HashSet<usize> = own
            .iter()
            .chain(earlier.iter().map(|one| &one.1))
            .flatten()
            .flatten()
            .copied()
            .collect();
        let spare =
            self.pins.iter().filter(|pin| !taken.contains(&pin.element)).filter_map(|pin| {
                let MarkedPin { element, key, former_id, carries } = pin;
                let (former_id, place) = (former_id.clone(), places[*element]);
                Some(SparePin {
                    element: *element,
                    key: key.clone()?,
                    former_id,
                    carries: *carries,
                    place,
                })
            });
        let read =
            self.rigs.iter().enumerate().filter(|one| one.1.record.renderer == document.renderer());
        let sought =
            Vec::from_iter(read.map(|(i, rig)| (i, rig.sought(document, &tree, &own[i], &places))));
        let landmarks = landmarks::landmarks(document, &scene, &[0]);
        let with_pins = |one: Sighting| {
            let pins = one.spare_pins.clone().unwrap_or_else(|| own[one.sought].clone());
            (one, pins)
        };
        Ok(recognise::recognise(&landmarks, &self.objects, &sought, &Vec::from_iter(spare))
            .into_iter()
            .map(with_pins)
            .collect())
    }

    /// A pin that no joint has is one of its rig's that was renamed, or else a new one. If it may
    /// be on any figure, it goes to the nearest.
    fn give_out_other_pins(
        &self,
        mut rigs: Vec<FoundRig>,
        document: &Document,
        cancel: &Cancel,
    ) -> Result<FoundRigs> {
        let used = rigs.iter().flat_map(|rig| rig.pins.iter().chain(&rig.objects));
        let used: HashSet<usize> = used.flatten().copied().collect();
        let mut left: Vec<&MarkedPin> =
            self.pins.iter().filter(|pin| !used.contains(&pin.element)).collect();
        left.sort_by_key(|pin| &pin.key);
        let mut by_key = HashMap::<&str, Vec<usize>>::new();
        rigs.iter()
            .enumerate()
            .for_each(|(i, rig)| by_key.entry(&self.rigs[rig.stored].key).or_default().push(i));

        let (mut anywhere, mut keys_without_figure) = (Vec::new(), Vec::new());
        for pins in left.chunk_by(|a, b| a.key == b.key) {
            let Some(key) = &pins[0].key else {
                anywhere.extend(pins.iter().map(|pin| pin.element));
                continue;
            };
            let Some(figures) = by_key.get(&**key) else {
                keys_without_figure.push(key.clone());
                continue;
            };
            let rig = &mut rigs[figures[0]];
            let joints = &self.rigs[rig.stored].record.rig.joints;
            let joint_of = |pin: &MarkedPin| {
                joints.iter().position(|joint| Some(&joint.id) == pin.former_id.as_ref())
            };
            let copied: HashSet<usize> = pins.iter().filter_map(|pin| joint_of(pin)).collect();
            if joints.len() > FEW_PINS && copied.len() == joints.len() && !rig.pins.contains(&None)
            {
                keys_without_figure.push(key.clone()); // Nobody adds new pins by copying them all.
                continue;
            }
            for pin in pins {
                match joint_of(pin).filter(|&joint| rig.pins[joint].is_none()) {
                    Some(joint) => rig.pins[joint] = Some(pin.element),
                    None if figures.len() > 1 => anywhere.push(pin.element),
                    None => rig.new_pins.push(pin.element),
                }
            }
        }
        if !anywhere.is_empty() {
            self.give_to_nearest(&anywhere, &mut rigs, document, cancel)?;
        }
        Ok(FoundRigs { rigs, keys_without_figure })
    }

    /// Gives each of some pins to the figure that it lies on, or else to the nearest.
    fn give_to_nearest(
        &self,
        pins: &[usize],
        rigs: &mut [FoundRig],
        document: &Document,
        cancel: &Cancel,
    ) -> Result<()> {
        let scene = Scene::new(document, Arcs::Exact, cancel)?;
        let (placements, mut distances) = (placement::placements(document, &scene), Vec::new());
        for (i, rig) in rigs.iter().enumerate().filter(|(_, rig)| !rig.tops[0].is_empty()) {
            let artwork = self.rigs[rig.stored].record.artwork(rig.tops[0].clone());
            let elements = artwork.split(&scene).foreground;
            let region = scene.region(&elements, artwork.reading, cancel)?;
            // Text has no region until it is outlined, but it has landmarks.
            let marks = landmarks::landmarks(document, &scene, &elements);
            let distance = |p: Point| match &region {
                Some(region) => -region.user_clearance(p),
                None => marks
                    .iter()
                    .flat_map(|one| &one.points)
                    .map(|q| q.distance(p))
                    .fold(f64::MAX, f64::min),
            };
            distances.push((
                i,
                Vec::from_iter(pins.iter().map(|&pin| distance(placements[pin].centre))),
            ));
        }
        for (k, &pin) in pins.iter().enumerate() {
            if let Some((nearest, _)) = least_by(&distances, |(_, own)| own[k]) {
                rigs[*nearest].new_pins.push(pin);
            }
        }
        Ok(())
    }
}
