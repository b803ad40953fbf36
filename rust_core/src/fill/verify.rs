//! The guarantees, tested on the true outlines.

use kurbo::{Affine, Line, Point};

use super::constraints::Constraints;
use super::layout::Copy;
use super::outline::Outline;

/// Whether no edge of a copy, once `map` has taken it to `outline`, is within `clearance` of that.
/// `at_least` is a quick bound on the distance of a point.
fn edges_are_clear(
    copy: &Copy,
    map: Affine,
    outline: &Outline,
    clearance: f64,
    at_least: impl Fn(Point) -> f64,
) -> bool {
    copy.variant.solid.tree.edges().iter().all(|&edge| {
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
    let (across, variant) = (other.to_variant() * one.to_page(), other.variant);
    // A distance changes by no more than the step, so the grid is good to a cell, and beyond the
    // grid the nearest place on it is nearer to the variant.
    let at_least = |p: Point| variant.grid.at(p).0 - variant.grid.cell;
    edges_are_clear(one, across, &variant.solid, gap / other.size, at_least)
        && !witnesses(&one.variant.solid, across).any(|p| variant.solid.tree.contains(p))
        && !witnesses(&variant.solid, across.inverse()).any(|p| one.variant.solid.tree.contains(p))
}

/// Whether a copy keeps the gap to its `neighbours`, and its clearance from every wall.
pub fn is_clear(copy: &Copy, neighbours: &[Copy], constraints: &Constraints) -> bool {
    let (space, solid, to_page) = (&constraints.space, &copy.variant.solid, copy.to_page());
    let spare = |p: Point| space.grid.at(p).0 - space.grid.cell;
    let is_clear_of_walls = spare(copy.centre) > copy.reach()
        || space.walls.iter().all(|wall| {
            edges_are_clear(copy, to_page, &wall.outline, wall.clearance, |p| {
                spare(p) + wall.clearance
            }) && witnesses(solid, to_page).all(|p| wall.outline.tree.contains(p) == wall.encloses)
                && !witnesses(&wall.outline, copy.to_variant()).any(|p| solid.tree.contains(p))
        });
    is_clear_of_walls && neighbours.iter().all(|other| are_apart(copy, other, constraints.gap))
}
