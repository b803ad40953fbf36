//! Keeping a fill painted where a pose folds it over.
//!
//! A renderer fills a path by how often its outline goes round a point. Where a limb lies over the
//! body that is twice, which the even-odd rule leaves empty. Where material is turned inside out,
//! its turns cancel under either rule. So the area that a fill should have is worked out apart
//! from its outline, and whatever the outline loses is made good.

use kurbo::{BezPath, PathEl, Point};

use super::curves::{FIT, TEST_STEP};
use super::field::{self, Field};
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::grid::Polygons;
use crate::geometry::{least_by, polyline};
use crate::svg::{paint, path_data};
use crate::{Cancel, Result};

/// A difference between two areas is real if it holds a disc of this radius. Anything thinner
/// comes from fitting the curves.
const SLIVER: f64 = 1.2 * FIT;

/// A lost area is followed this far from its thick part, into its sharp tips.
const TIP_LENGTH: f64 = 20.0 * FIT;

/// A patch reaches this far under the paint around it, so that no seam shows.
const OVERLAP: f64 = 3.0 * FIT;

/// A patch is laid at most this often. Each time makes up for one inside-out layer.
const MOST_LAYERS: usize = 4;

/// How far beside an outline to look for its fill. It is a few steps of the polygons' grid.
const BESIDE: f64 = 1e-6;

type Rings = Vec<Vec<Point>>;

/// Where a pose overlaps itself.
pub struct Folds<'a> {
    field: &'a Field,
    /// The area that the mesh covers at rest.
    domain: Polygons,
    /// The part of it that the pose turns inside out.
    inverted: Polygons,
    /// Whether no two points of the mesh land on one spot.
    is_one_to_one: bool,
}

/// What keeps a fill whole.
#[derive(Default)]
pub struct Repair {
    /// The bent path with all its fill on one side, for the non-zero rule.
    pub reoriented: Option<BezPath>,
    /// What that path, or else the bent one, still leaves out.
    pub patch: BezPath,
}

pub fn rings_of(path: &BezPath) -> Result<Rings> {
    path_data::subpaths(path).map(paint::ring).collect()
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
pub fn sticks_out(area: &Polygons, cover: &Polygons) -> Result<bool> {
    Ok(!area.subtract(cover)?.grown(-SLIVER).is_empty())
}

/// The area that holds what `drawn` leaves out of `wanted`, and a little around that.
fn patch(wanted: &Polygons, drawn: &Polygons) -> Result<Rings> {
    let lost = wanted.subtract(drawn)?;
    let thick = lost.grown(-SLIVER);
    if thick.is_empty() {
        return Ok(Rings::new());
    }
    Ok(lost.intersect(&thick.grown(TIP_LENGTH))?.grown(OVERLAP).intersect(wanted)?.rings())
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

/// `bent` with each subpath turned so that the non-zero rule fills what was `filled` at rest.
/// There is no such path if an outline crosses itself or another under the even-odd rule.
fn reoriented(mut at_rest: Rings, filled: &Polygons, bent: &BezPath) -> Result<Option<BezPath>> {
    let (tree, mut path) = (EdgeTree::new(&filled.rings()), BezPath::new());
    debug_assert_eq!(at_rest.len(), path_data::subpaths(bent).count());
    for (ring, subpath) in at_rest.iter_mut().zip(path_data::subpaths(bent)) {
        let subpath = BezPath::from_vec(subpath.to_vec());
        if runs_backwards(ring, &tree) {
            ring.reverse();
            path.extend(subpath.reverse_subpaths());
        } else {
            path.extend(subpath);
        }
    }
    let differs = sticks_out(&Polygons::fill(&at_rest, false)?, filled)?
        || sticks_out(filled, &Polygons::positive(&at_rest)?)?;
    Ok((!differs).then_some(path))
}

impl<'a> Folds<'a> {
    pub fn new(field: &'a Field) -> Result<Self> {
        let (mesh, posed) = (&field.mesh, &field.positions);
        let flipped: Rings =
            (0..mesh.triangles.len()).flat_map(|t| field.inside_out_parts(t)).collect();
        let loops = field::loops(field::boundary(mesh));
        let through = |points: &[Point]| -> Rings {
            loops.iter().map(|ring| ring.iter().map(|&v| points[v]).collect()).collect()
        };
        // The two rules agree only if the posed outline goes round no point twice.
        let outline = through(posed);
        let overlaps =
            sticks_out(&Polygons::fill(&outline, false)?, &Polygons::fill(&outline, true)?)?;
        Ok(Self {
            field,
            domain: Polygons::fill(&through(&mesh.points), false)?,
            is_one_to_one: flipped.is_empty() && !overlaps,
            inverted: Polygons::fill(&flipped, false)?,
        })
    }

    fn mapped(&self, area: &Polygons) -> Rings {
        let map = |ring: &Vec<Point>| {
            polyline::subdivide(ring, TEST_STEP).into_iter().map(|p| self.field.at(p).0).collect()
        };
        area.rings().iter().map(map).collect()
    }

    /// Every point that the pose takes a point of `area` to, as far as the mesh holds that area.
    ///
    /// The mapped outline goes round a point once for each layer on it, and once backwards for each
    /// layer that is inside out. So only under such layers can the count miss a point.
    pub fn image(&self, area: &Polygons, cancel: &Cancel) -> Result<Polygons> {
        let upright = self.mapped(&area.intersect(&self.domain)?);
        let inverted = self.mapped(&area.intersect(&self.inverted)?);
        Polygons::union(
            vec![Polygons::fill(&upright, false)?, Polygons::fill(&inverted, false)?],
            cancel,
        )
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
        let at_rest = rings_of(path)?;
        let is_on_mesh = |ring: &Vec<Point>| ring.iter().all(|&p| self.field.holds(p));
        if self.is_one_to_one && at_rest.iter().all(is_on_mesh) {
            return Ok(Repair::default());
        }
        let filled = Polygons::fill(&at_rest, even_odd)?;
        let wanted = self.image(&filled, cancel)?;
        let lost = patch(&wanted, &Polygons::fill(&rings_of(bent)?, even_odd)?)?;
        if lost.is_empty() {
            return Ok(Repair::default());
        }
        let turned = if keeps_direction { None } else { reoriented(at_rest, &filled, bent)? };
        let Some(turned) = turned else {
            return Ok(Repair { reoriented: None, patch: path_of(&lost) });
        };

        // These patches may become subpaths of the path, so they must outweigh its backward turns.
        let (mut rings, mut patches) = (rings_of(&turned)?, BezPath::new());
        for _ in 0..MOST_LAYERS {
            let layer = patch(&wanted, &Polygons::positive(&rings)?)?;
            if layer.is_empty() {
                break;
            }
            patches.extend(path_of(&layer));
            rings.extend(layer);
        }
        debug_assert!(patches.elements().last().is_none_or(|last| *last == PathEl::ClosePath));
        Ok(Repair { reoriented: Some(turned), patch: patches })
    }
}
