//! Which groups a figure consists of, once its single objects have been found again.
//!
//! The groups and objects that a rig names by id count while they are there. Any other object is
//! taken with the largest group around it that belongs to the figure. So it is all one whether the
//! user has renamed, ungrouped, regrouped, duplicated or pasted it.

use std::collections::HashMap;
use std::ops::Range;

use super::figure::BODY;
use crate::svg::document::Document;

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// How the elements of a document are nested.
pub struct Tree {
    parents: Vec<Option<usize>>,
    /// The elements in one are those after it and before its end.
    ends: Vec<usize>,
    /// False for the root and for layers, which hold figures but are never found to be one.
    is_group: Vec<bool>,
    /// The shapes, texts and clones, in order.
    objects: Vec<usize>,
}

/// A remembered object that has been found.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub element: usize,
    pub piece: usize,
    /// Whether it stands where the rest of its piece says. If not, it may only have the same id.
    pub is_in_place: bool,
}

/// What is known of a figure whose groups are sought.
pub struct Claim {
    pub members: Vec<Member>,
    /// The elements that have the ids of the figure, and then of each part. A copy has none.
    pub named: Vec<Vec<usize>>,
    /// Whether an id of the figure is gone.
    pub has_lost_an_id: bool,
    /// For each piece, how many groups there were around it.
    pub levels: Vec<usize>,
    /// How many objects were hidden and have not been found, since they have no landmarks.
    pub hidden: usize,
}

fn sorted(members: &[Member]) -> Vec<usize> {
    let mut elements = Vec::from_iter(members.iter().map(|one| one.element));
    elements.sort_unstable();
    elements
}

impl Tree {
    pub fn new(document: &Document, objects: Vec<usize>) -> Self {
        let elements = || (0..document.len()).map(|number| document.element(number));
        let parents = Vec::from_iter(elements().map(|one| Some(one.parent()?.number)));
        let mut ends = Vec::from_iter(1..=parents.len());
        for (child, parent) in parents.iter().enumerate().rev() {
            parent.iter().for_each(|&parent| ends[parent] = ends[parent].max(ends[child]));
        }
        let is_group = elements()
            .map(|one| one.number > 0 && one.attribute_in(INKSCAPE, "groupmode") != Some("layer"));
        Self { is_group: is_group.collect(), parents, ends, objects }
    }

    /// An element, and then those around it.
    fn lineage(&self, element: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(element), |&one| self.parents[one])
    }

    /// The places of those among some sorted elements that `group` is or holds.
    fn within(&self, sorted: &[usize], group: usize) -> Range<usize> {
        let before = |end: usize| sorted.partition_point(|&one| one < end);
        before(group)..before(self.ends[group])
    }

    /// The shapes, texts and clones in some elements.
    pub fn objects_in<'a>(&'a self, tops: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        tops.iter().flat_map(|&top| &self.objects[self.within(&self.objects, top)]).copied()
    }

    /// A test of whether an element is one of some others, or lies in one.
    fn lying_in(&self, tops: &[usize]) -> impl Fn(usize) -> bool + '_ {
        let mut tops = tops.to_vec();
        tops.sort_unstable();
        move |element| self.lineage(element).any(|up| tops.binary_search(&up).is_ok())
    }

    /// Some named elements, without any that have only taken over an id.
    fn genuine(&self, named: &[usize], members: &[Member]) -> Vec<usize> {
        let (is_named, own) = (self.lying_in(named), sorted(members));
        let is_elsewhere = members.iter().any(|one| one.is_in_place && !is_named(one.element));
        named
            .iter()
            .copied()
            .filter(|&top| !is_elsewhere || !self.within(&own, top).is_empty())
            .collect()
    }

    /// The `tops` of a piece, and for its other `members` the largest groups that are its own.
    /// `everyone` are the objects of all pieces and figures, sorted.
    fn completed(
        &self,
        mut tops: Vec<usize>,
        members: &[Member],
        (claim, piece): (&Claim, usize),
        everyone: &[usize],
    ) -> Vec<usize> {
        let (own, is_covered) = (sorted(members), self.lying_in(&tops));
        let held = |group: usize| self.within(&own, group).len();
        let is_own = |group: usize, child: usize| {
            let strangers =
                self.within(&self.objects, group).len().saturating_sub(held(group) + claim.hidden);
            // A group with other things in it is the piece's old group under a new id, to which the
            // user has added. One that was around the piece before, or is around it now, is scenery.
            let level = self.lineage(group).skip(1).filter(|&up| self.is_group[up]).count();
            let is_scenery =
                held(child) == own.len() || claim.levels.get(piece).is_some_and(|&was| level < was);
            self.is_group[group]
                && self.within(everyone, group).len() == held(group)
                && (strangers == 0 || (strangers < held(group) && !is_scenery))
        };
        let mut reached = 0;
        for &element in own.iter().filter(|&&one| !is_covered(one)) {
            if element >= reached {
                let up = |&child: &usize| self.parents[child].filter(|&group| is_own(group, child));
                let top = std::iter::successors(Some(element), up).last().unwrap_or(element);
                reached = self.ends[top];
                tops.push(top);
            }
        }
        let is_inner = self.lying_in(&tops);
        tops.retain(|&top| !self.parents[top].is_some_and(&is_inner));
        tops
    }

    /// For each figure, its outermost elements and then those of each part. Members that turn out
    /// not to be its own are taken out of its claim.
    pub fn settle(&self, claims: &mut [Claim]) -> Vec<Vec<Vec<usize>>> {
        let mut everyone = Vec::new();
        for (figure, claim) in claims.iter().enumerate() {
            everyone.extend(claim.members.iter().map(|one| (one.element, figure)));
        }
        everyone.sort_unstable();
        let (everyone, figures): (Vec<usize>, Vec<usize>) = everyone.into_iter().unzip();

        // A group that holds most of another figure cannot be posed as one figure any more.
        let holds_another = |top: usize, figure: usize| {
            let mut counts = HashMap::<usize, usize>::new();
            figures[self.within(&everyone, top)]
                .iter()
                .for_each(|&one| *counts.entry(one).or_default() += 1);
            counts
                .iter()
                .any(|(&one, count)| one != figure && 2 * count > claims[one].members.len())
        };
        let named = claims.iter().enumerate().map(|(figure, claim)| {
            let tops = self.genuine(&claim.named[BODY], &claim.members);
            Vec::from_iter(tops.into_iter().filter(|&top| !holds_another(top, figure)))
        });
        let named: Vec<Vec<usize>> = named.collect();
        let owners: HashMap<usize, usize> = named
            .iter()
            .enumerate()
            .flat_map(|(figure, tops)| tops.iter().map(move |&top| (top, figure)))
            .collect();

        let settle = |(figure, (claim, mut tops)): (usize, (&mut Claim, Vec<usize>))| {
            let is_taken = |element: usize| {
                self.lineage(element)
                    .skip(1)
                    .any(|up| owners.get(&up).is_some_and(|&one| one != figure))
            };
            tops.retain(|&top| !is_taken(top));
            let is_ungrouped = (claim.has_lost_an_id || tops.len() < claim.named[BODY].len())
                && claim.members.iter().any(|one| one.is_in_place);
            let is_inside = self.lying_in(&tops);
            claim.members.retain(|one| {
                is_inside(one.element)
                    || ((one.is_in_place || is_ungrouped) && !is_taken(one.element))
            });
            let whole = self.completed(tops, &claim.members, (claim, BODY), &everyone);
            let is_in_figure = self.lying_in(&whole);
            let part = |piece: usize| {
                let own =
                    Vec::from_iter(claim.members.iter().copied().filter(|one| one.piece == piece));
                let mut tops = self.genuine(&claim.named[piece], &own);
                tops.retain(|&top| is_in_figure(top));
                self.completed(tops, &own, (claim, piece), &everyone)
            };
            std::iter::once(whole).chain((BODY + 1..claim.named.len()).map(part)).collect()
        };
        claims.iter_mut().zip(named).enumerate().map(settle).collect()
    }
}
