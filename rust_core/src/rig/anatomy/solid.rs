//! The solid body that a drawing depicts. For line art that is far more than its ink.

use crate::geometry::raster::{self, Mask, Pixel};

/// Gaps in the ink are bridged up to twice this many pixels, which is 3% of the figure.
const WIDEST_BRIDGE: u32 = 4;

/// A drawing is line art if it paints less than this share of what it encloses.
const INKED: f64 = 0.68;

/// Ink is widened no more than it takes to enclose this share of what the widest bridge does.
const ENCLOSED: f64 = 0.93;

/// A hole with less than this share of the solid is an eye or a seam.
const SMALL_HOLE: f64 = 0.004;

/// A cell of line art is on the outside if this share of its rim is one line away from there.
const ON_THE_OUTSIDE: f64 = 0.15;

/// A true hole lies behind a limb, so it comes within this share of the body's radius of the
/// outside.
const BEHIND_A_LIMB: f64 = 0.75;

/// A true hole has its middle at least this share of the body's radius beside the body's. What is
/// nearer is a shirt in an open jacket, or a face in its hair.
const BESIDE_THE_BODY: f64 = 0.6;

fn enclosed(ink: &Mask, bridge: u32) -> Mask {
    ink | &ink.grown(bridge.into()).without_holes().shrunk(bridge.into())
}

/// The cells of line art that show the background, such as the one between an arm and a hip.
fn true_holes(ink: &Mask, solid: &Mask, bridge: u32) -> Mask {
    let (depths, line) = (solid.depths(), 2.0 * ink.area() / ink.rim().area());
    let (middle, radius) = (raster::centroid(solid.pixels()), depths.most());
    let is_true = |cell: &Vec<Pixel>| {
        let own = Mask::from_iter(cell.iter().copied());
        let edge = own.rim();
        let outer = edge.pixels().filter(|&pixel| depths.get(pixel) < 1.5 * line + 2.0).count();
        let least = edge.pixels().map(|pixel| depths.get(pixel)).fold(f64::MAX, f64::min);
        (outer as f64) < ON_THE_OUTSIDE * edge.area()
            && least < BEHIND_A_LIMB * radius
            && (raster::centroid(own.pixels()).x - middle.x).abs() > BESIDE_THE_BODY * radius
            && own.holes().is_empty()
    };
    let cells = (solid - &ink.closed(bridge.into())).parts().into_iter();
    let cells = cells.filter(|cell| cell.len() as f64 > SMALL_HOLE * solid.area());
    cells.filter(is_true).flatten().collect()
}

/// The solid that some paint stands for, and whether the paint is line art.
pub fn of(paint: &Mask) -> (Mask, bool) {
    let most = enclosed(paint, WIDEST_BRIDGE).area();
    if paint.area() > INKED * most {
        let small =
            paint.holes().into_iter().filter(|hole| (hole.len() as f64) < SMALL_HOLE * most);
        return (paint | &small.flatten().collect(), false);
    }
    let tries = (0..=WIDEST_BRIDGE).map(|bridge| (enclosed(paint, bridge), bridge));
    let (solid, bridge) =
        tries.into_iter().find(|one| one.0.area() > ENCLOSED * most).expect("the last will do");
    (&solid - &true_holes(paint, &solid, bridge), true)
}
