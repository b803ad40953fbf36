//! The guarantees, tested on the true outlines.

use kurbo::{Affine, Line, Point};

use super::layout::Copy;
use super::outline::Outline;
use super::rules::Rules;

/// Whether no edge of a copy, once `map` has taken it to `outline`, is within `clearance` of that.
/// `at_least` is a quick bound on the distance of a point.
fn edges_are_clear(
    copy: &Copy,
    map: Affine,
    outline: &Outline,
    clearance: f64,
    at_least: impl Fn(Point) -> f64,
) -> bool {
    copy.form.solid.tree.edges().iter().all(|&edge| {
        let edge: Line = map * edge;
        let step = edge.p1 - edge.p0;
        at_least(edge.p0) > clearance + step.x.abs() + step.y.abs()
            || !outline.is_near(edge, clearance)
    })
}

/// One point of each ring, taken through `map`. If no edges cross, it tells where the ring lies.
fn witnesses(outline: &Outline, map: Affine) -> impl Iterator<Item = Point> {
    outline.rings.iter().map(move |ring| map * ring[0])
}

fn are_apart(one: &Copy, other: &Copy, gap: f64) -> bool {
    let (across, form) = (other.to_form() * one.to_page(), other.form);
    // A distance changes by no more than the step, so the grid is good to a cell, and beyond the
    // grid the nearest place on it is nearer to the form.
    let at_least = |p: Point| form.grid.at(p).0 - form.grid.cell;
    edges_are_clear(one, across, &form.solid, gap / other.size, at_least)
        && !witnesses(&one.form.solid, across).any(|p| form.solid.tree.contains(p))
        && !witnesses(&form.solid, across.inverse()).any(|p| one.form.solid.tree.contains(p))
}

/// Whether a copy keeps the gap to its `neighbours`, and its clearance from every wall.
pub fn is_clear(copy: &Copy, neighbours: &[Copy], rules: &Rules) -> bool {
    let (room, solid, to_page) = (rules.room, &copy.form.solid, copy.to_page());
    let spare = |p: Point| room.grid.at(p).0 - room.grid.cell;
    let is_clear_of_walls = spare(copy.centre) > copy.reach()
        || room.walls.iter().all(|wall| {
            edges_are_clear(copy, to_page, &wall.outline, wall.clearance, |p| {
                spare(p) + wall.clearance
            }) && witnesses(solid, to_page).all(|p| wall.outline.tree.contains(p) == wall.encloses)
                && !witnesses(&wall.outline, copy.to_form()).any(|p| solid.tree.contains(p))
        });
    is_clear_of_walls && neighbours.iter().all(|other| are_apart(copy, other, rules.gap))
}
