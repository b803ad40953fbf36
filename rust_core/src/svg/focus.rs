//! Which elements a scene must have. Leaving the others out lets a small job run in a vast drawing.

use super::document::{Document, Element};
use super::units;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Need {
    Not,
    /// For where it stands, or because something in it is needed.
    Itself,
    Wholly,
}

/// For each element, whether it is needed where it stands.
pub fn needed(document: &Document, painted: &[usize], placed: &[usize]) -> Vec<bool> {
    let mut needs = vec![Need::Not; document.len()];
    for (elements, is_painted) in [(painted, true), (placed, false)] {
        let mut is_seen = vec![false; document.len()];
        for &element in elements {
            for one in std::iter::successors(Some(document.element(element)), |one| one.parent()) {
                if std::mem::replace(&mut is_seen[one.number], true) {
                    break;
                }
                // These depend on the box of all that is in it.
                let has_cut =
                    || ["clip-path", "mask"].iter().any(|name| one.property(name).is_some());
                let is_whole = units::turns_about_own_box(one) || (is_painted && has_cut());
                if is_whole || needs[one.number] == Need::Not {
                    needs[one.number] = if is_whole { Need::Wholly } else { Need::Itself };
                }
            }
        }
    }
    painted.iter().for_each(|&element| needs[element] = Need::Wholly);
    for number in 0..needs.len() {
        let is_whole = |parent: Element| needs[parent.number] == Need::Wholly;
        if document.element(number).parent().is_some_and(is_whole) {
            needs[number] = Need::Wholly;
        }
    }
    needs.into_iter().map(|need| need > Need::Not).collect()
}
