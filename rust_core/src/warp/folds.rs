//! Keeping a fill painted where a pose folds it over.
//!
//! A renderer fills a path by how often its outline goes round a point. Where a limb lies over the
//! body that is twice, which the even-odd rule leaves empty. Where material is turned inside out,
//! its turns cancel under either rule. So the area that a fill should have is worked out apart
//! from its outline, and whatever the outline loses is made good.

use std::sync::OnceLock;

use kurbo::{Affine, BezPath, Line, PathEl, Point, Rect, Shape};

use super::curves::FIT;
use super::embedding::{Embedding, TEST_STEP};
use super::field::Field;
use super::once::cached;
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::grid::Polygons;
use crate::geometry::{least_by, polyline};
use crate::svg::paint::rings_of;
use crate::svg::path_data;
use crate::{Cancel, Result};

/// A difference between two areas is real if it holds a disc of so many tolerances. Anything
/// thinner comes from fitting the curves.
const SLIVER: f64 = 1.2;

/// A lost area is followed so many from its thick part, into its sharp tips.
const TIP_LENGTH: f64 = 20.0;

/// A patch reaches so many under the paint around it, so that no seam shows.
const OVERLAP: f64 = 3.0;

/// A patch is laid at most this often. Each time makes up for one inside-out layer.
const MOST_LAYERS: usize = 4;

/// How far beside an outline to look for its fill. It is a few steps of the polygons' grid.
const BESIDE: f64 = 1e-6;

type Rings = Vec<Vec<Point>>;

/// Where a pose overlaps itself.
pub struct Folds<'a> {
    field: &'a Field,
    /// How far the curves that are drawn may be from the true warp.
    tolerance: f64,
    /// The area at rest that the pose turns inside out.
    inverted: Polygons,
    /// A box around each connected part of that.
    inverted_boxes: Vec<Rect>,
    /// Whether the posed outline of the mesh goes round any point twice.
    overlaps: bool,
    /// Brings the posed mesh back to the middle of the unit frame, where polygons can be made.
    recentre: Affine,
}

/// What keeps a fill whole.
#[derive(Default)]
pub struct Repair {
    /// The bent path with all its fill on one side, for the non-zero rule.
    pub reoriented: Option<BezPath>,
    /// What that path, or else the bent one, still leaves out.
    pub patch: BezPath,
}

pub fn path_of(rings: &[Vec<Point>]) -> BezPath {
    let mut path = BezPath::new();
    for ring in rings.iter().map(|ring| polyline::simplify_ring(ring, FIT / 4.0)) {
        if let [first, others @ ..] = &ring[..] {
            path.move_to(*first);
            others.iter().for_each(|&p| path.line_to(p));
            path.close_path();
        }
    }
    path
}

/// Whether `area` has more than slivers outside `cover`.
fn sticks_out(area: &Polygons, cover: &Polygons, tolerance: f64) -> Result<bool> {
    Ok(!area.subtract(cover)?.grown(-SLIVER * tolerance).is_empty())
}

/// The area that holds what `drawn` leaves out of `wanted`, and a little around that.
fn patch(wanted: &Polygons, drawn: &Polygons, tolerance: f64) -> Result<Rings> {
    let lost = wanted.subtract(drawn)?;
    let thick = lost.grown(-SLIVER * tolerance);
    if thick.is_empty() {
        return Ok(Rings::new());
    }
    let with_tips = lost.intersect(&thick.grown(TIP_LENGTH * tolerance))?;
    Ok(with_tips.grown(OVERLAP * tolerance).intersect(wanted)?.rings())
}

/// Whether a ring has `filled` on its negative side, or else has a negative area.
fn runs_backwards(ring: &[Point], filled: &EdgeTree) -> bool {
    let Some(longest) = least_by(polyline::edges(ring), |edge| -edge.length()) else {
        return false;
    };
    let across = BESIDE * (longest.p1 - longest.p0).normalize().turn_90();
    match [across, -across].map(|side| filled.contains(longest.midpoint() + side)) {
        [true, false] => false,
        [false, true] => true,
        _ => polyline::area(ring) < 0.0,
    }
}

/// Which rings must be turned round, so that the non-zero rule fills what they `filled`. That
/// cannot be done if an outline crosses itself or another under the even-odd rule.
pub fn backwards(mut rings: Rings, filled: &Polygons) -> Result<Option<Vec<bool>>> {
    let tree = EdgeTree::new(&filled.rings());
    let backwards = Vec::from_iter(rings.iter().map(|ring| runs_backwards(ring, &tree)));
    rings.iter_mut().zip(&backwards).filter(|one| *one.1).for_each(|one| one.0.reverse());
    let differs = sticks_out(&Polygons::fill(&rings, false)?, filled, FIT)?
        || sticks_out(filled, &Polygons::positive(&rings)?, FIT)?;
    Ok((!differs).then_some(backwards))
}

/// A path with some of its subpaths turned round.
pub fn reversed(path: &BezPath, backwards: &[bool]) -> BezPath {
    debug_assert_eq!(backwards.len(), path_data::subpaths(path).count());
    let turned = |(subpath, &is_backwards): (&[PathEl], &bool)| {
        let subpath = BezPath::from_vec(subpath.to_vec());
        if is_backwards { subpath.reverse_subpaths() } else { subpath }
    };
    path_data::subpaths(path).zip(backwards).flat_map(turned).collect()
}

/// What a path fills within a `window`, once `map` is applied to it.
fn fill_within(path: &BezPath, map: Affine, window: Rect, even_odd: bool) -> Result<Polygons> {
    // A curve that is clear of the window goes round its points as its chord does.
    let (mut near, mut from) = (BezPath::new(), Point::ZERO);
    for element in path.iter().map(|element| map * element) {
        let hull = polyline::bounds(path_data::points(&element).chain([from])).unwrap_or_default();
        match element {
            PathEl::QuadTo(.., end) | PathEl::CurveTo(.., end) if !hull.overlaps(window) => {
                near.line_to(end)
            }
            _ => near.push(element),
        }
        from = element.end_point().unwrap_or(from);
    }
    let sides: [&dyn Fn(Point) -> f64; 4] =
        [&|p| window.x0 - p.x, &|p| p.x - window.x1, &|p| window.y0 - p.y, &|p| p.y - window.y1];
    let clipped = |ring: Vec<Point>| {
        sides.iter().fold(ring, |ring, side| {
            let mut kept = Vec::new();
            polyline::clip(&ring, side, &mut kept);
            kept
        })
    };
    Polygons::fill(&Vec::from_iter(rings_of(&near)?.into_iter().map(clipped)), even_odd)
}

/// Whether any two sides of some rings cross.
fn have_crossing(rings: &Rings) -> bool {
    let mut sides: Vec<(Rect, Line)> = Vec::new();
    sides
        .extend(rings.iter().flat_map(|ring| polyline::edges(ring)).map(|l| (l.bounding_box(), l)));
    sides.sort_unstable_by(|a, b| a.0.x0.total_cmp(&b.0.x0));
    let separates = |a: Line, b: Line| {
        (a.p1 - a.p0).cross(b.p0 - a.p0) * (a.p1 - a.p0).cross(b.p1 - a.p0) < 0.0
    };
    sides.iter().enumerate().any(|(i, &(own, a))| {
        let mut later = sides[i + 1..].iter().take_while(|other| other.0.x0 <= own.x1);
        later.any(|&(other, b)| own.overlaps(other) && separates(a, b) && separates(b, a))
    })
}

/// Whether the posed outline of a mesh may go round a point twice. If no sides cross, that takes a
/// component which lies wholly on another.
fn may_overlap(outline: &Rings) -> bool {
    if have_crossing(outline) {
        return true;
    }
    let outer = Vec::from_iter(outline.iter().filter(|ring| polyline::area(ring) > 0.0));
    let lies_on_another = |tree: EdgeTree| {
        let beside =
            |side: Line| side.midpoint() - BESIDE * (side.p1 - side.p0).normalize().turn_90();
        outer.iter().any(|ring| {
            polyline::edges(ring).next().is_some_and(|side| tree.contains(beside(side)))
        })
    };
    outer.len() > 1 && lies_on_another(EdgeTree::new(outline))
}

/// Whether some rings go the same way round all that they enclose.
fn is_one_signed(mut rings: Rings) -> Result<bool> {
    let forwards = Polygons::positive(&rings)?;
    rings.iter_mut().for_each(|ring| ring.reverse());
    Ok(forwards.is_empty() || Polygons::positive(&rings)?.is_empty())
}

impl<'a> Folds<'a> {
    pub fn new(field: &'a Field, tolerance: f64) -> Result<Self> {
        let triangles = 0..field.domain.mesh.triangles.len();
        let flipped: Rings =
            triangles.flat_map(|triangle| field.inside_out_parts(triangle)).collect();
        let inverted = Polygons::fill(&flipped, false)?;
        let outer = inverted.rings().into_iter().filter(|ring| polyline::area(ring) > 0.0);
        let posed = polyline::bounds(field.positions.iter().copied()).unwrap_or_default();
        Ok(Self {
            field,
            tolerance,
            inverted_boxes: outer.filter_map(polyline::bounds).collect(),
            inverted,
            overlaps: may_overlap(&field.domain.rings(&field.positions)),
            recentre: Affine::translate(-posed.center().to_vec2().round()),
        })
    }

    pub fn are_none(&self) -> bool {
        !self.overlaps && self.inverted.is_empty()
    }

    /// The outline of an area in the pose, with `then` applied to it.
    pub fn mapped(&self, area: &Polygons, then: Affine) -> Rings {
        let image = |p: Point| then * self.field.at(p).0;
        let map = |ring: &Vec<Point>| {
            polyline::subdivide(ring, TEST_STEP).into_iter().map(image).collect()
        };
        area.rings().iter().map(map).collect()
    }

    /// Every point that the pose and `then` take a point of `area` to, as far as the mesh holds it.
    ///
    /// The mapped outline goes round a point once for each layer on it, and once backwards for each
    /// layer that is inside out. So only under such layers can the count miss a point.
    pub fn image(&self, area: &Polygons, then: Affine, cancel: &Cancel) -> Result<Polygons> {
        let meshed = self.field.domain.area()?;
        let image = |within| Polygons::fill(&self.mapped(&area.intersect(within)?, then), false);
        Polygons::union(vec![image(meshed)?, image(&self.inverted)?], cancel)
    }

    /// Whether `bent` is sure to fill all that the pose takes the fill of `path` to. This is far
    /// quicker than [`Self::repair`], since it looks only where something can be lost.
    /// `one_signed` keeps what is found out about the path for later poses.
    pub fn spares(
        &self,
        path: &Embedding,
        bent: &BezPath,
        even_odd: bool,
        one_signed: &OnceLock<bool>,
    ) -> Result<bool> {
        // Under the non-zero rule, layers that go the same way round only add up.
        let adds_up = || cached(one_signed, || is_one_signed(rings_of(&path.path)?)).copied();
        if !path.is_on_mesh || (self.overlaps && (even_odd || !adds_up()?)) {
            return Ok(false);
        }
        for &window in &self.inverted_boxes {
            let flipped = fill_within(&path.path, Affine::IDENTITY, window, even_odd)?
                .intersect(&self.inverted)?;
            let outline = self.mapped(&flipped, self.recentre);
            let wanted = Polygons::fill(&outline, false)?;
            if !wanted.grown(-SLIVER * self.tolerance).is_empty() {
                let window = polyline::bounds(outline.concat()).unwrap_or_default();
                if sticks_out(
                    &wanted,
                    &fill_within(bent, self.recentre, window, even_odd)?,
                    self.tolerance,
                )? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// What it takes for `bent` to fill all that `path` did, if it does not as it is.
    /// With `keeps_direction`, no subpath is turned round.
    pub fn repair(
        &self,
        path: &BezPath,
        bent: &BezPath,
        even_odd: bool,
        keeps_direction: bool,
        cancel: &Cancel,
    ) -> Result<Repair> {
        let (at_rest, bent) = (rings_of(path)?, &(self.recentre * bent));
        let filled = Polygons::fill(&at_rest, even_odd)?;
        let wanted = self.image(&filled, self.recentre, cancel)?;
        let lost = patch(&wanted, &Polygons::fill(&rings_of(bent)?, even_odd)?, self.tolerance)?;
        if lost.is_empty() {
            return Ok(Repair::default());
        }
        let turned = if keeps_direction { None } else { backwards(at_rest, &filled)? };
        let Some(turned) = turned.map(|backwards| reversed(bent, &backwards)) else {
            return Ok(Repair {
                reoriented: None,
                patch: self.recentre.inverse() * path_of(&lost),
            });
        };

        // These patches may become subpaths of the path, so they must outweigh its backward turns.
        let (mut rings, mut patches) = (rings_of(&turned)?, BezPath::new());
        for _ in 0..MOST_LAYERS {
            let layer = patch(&wanted, &Polygons::positive(&rings)?, self.tolerance)?;
            if layer.is_empty() {
                break;
            }
            patches.extend(path_of(&layer));
            rings.extend(layer);
        }
        debug_assert!(patches.elements().last().is_none_or(|last| *last == PathEl::ClosePath));
        let back = self.recentre.inverse();
        Ok(Repair { reoriented: Some(back * turned), patch: back * patches })
    }
}
