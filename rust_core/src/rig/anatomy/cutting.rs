//! Cutting a fused limb free along the user's loop, and making good what that lays open.

use kurbo::{BezPath, PathEl, Point, Shape};

use super::body::Body;

use super::physique::{Chain, Owner, disc};
use super::picture::{Patch, lightness};
use crate::geometry::grid::Polygons;
use crate::geometry::polyline;
use crate::geometry::raster::{self, Mask, Pixel};
use crate::rig::limbs::Role;
use crate::rig::movement::scale;
use crate::svg::colour::Rgba;
use crate::svg::{path_data, scissors};
use crate::{Cancel, Result};

/// A line of ink is at most twice this many pixels wide.
const LINE: f64 = 3.0;

/// Paint that is darker than this may be ink.
const DARK: f64 = 0.25;

/// A figure is outlined if this share of its rim is ink.
const OUTLINED: f64 = 0.3;

/// A patch is cut if it is seen on this share of the limb.
const SEEN_ON_THE_LIMB: f64 = 0.04;

/// Or if this share of what it has in the loop would be left in the air.
const LEFT_IN_THE_AIR: f64 = 0.3;

/// The body goes on behind a limb as the hull of what is within this many of its radii of the loop.
const BESIDE: f64 = 0.8;

/// The top of a shoulder or a hip is within this many of the limb's radii from its root.
const CAP: f64 = 2.5;

/// A limb needs no seam within so many radii of its root, where it stays on the body: the first for
/// a leg, and the second for an arm, which is raised until its armpit shows.
const COVERED: (f64, f64) = (1.3, 0.8);

/// A crumb lies wholly within this many pixels of a loop.
const CRUMB: f64 = 6.0;

/// The outlines of a figure.
pub struct Ink {
    pixels: Mask,
    /// Its colour and its width, if the figure is outlined.
    pen: Option<(Rgba, f64)>,
}

impl Ink {
    /// Whether the figure is outlined.
    pub fn outlines(&self) -> bool {
        self.pen.is_some()
    }

    pub fn of(body: &Body) -> Self {
        let (mut pixels, mut most) = (Mask::default(), (0.0, None));
        for (i, patch) in body.opaque() {
            let seen = || Mask::from_iter(body.picture.seen_of(i));
            let (own, pen) = match (patch.line, patch.colour) {
                (Some(pen), _) if pen.1 > 2.0 * LINE + 4.0 => continue,
                (Some(pen), _) if patch.is_filled => {
                    (&seen() - &patch.mask().shrunk(pen.1.max(1.0)), pen)
                }
                (Some(pen), _) => (seen(), pen),
                (None, Some(colour)) if lightness(colour) < DARK => {
                    let thin = &seen() - &seen().opened(LINE);
                    let width = (2.0 * thin.area() / thin.rim().area().max(1.0) - 1.0).max(1.0);
                    (thin, (colour, width))
                }
                _ => continue,
            };
            if own.area() > most.0 {
                most = (own.area(), Some(pen));
            }
            pixels = &pixels | &own;
        }
        let rim = body.solid.rim();
        let is_outlined = (&rim & &pixels.grown(1.5)).area() > OUTLINED * rim.area();
        Self { pixels, pen: most.1.filter(|_| is_outlined) }
    }
}

/// A limb that is cut free. Areas and lines are in the picture's unit frame.
pub struct Cut {
    pub limb: usize,
    /// The colour and the width of the seams, if the figure is outlined.
    pub pen: Option<(Rgba, f64)>,
    /// What goes with the limb.
    pub area: Polygons,
    mask: Mask,
    /// The patches that the cut runs through.
    pub through: Vec<usize>,
    /// Where the body goes on behind the limb.
    pub behind: Polygons,
    /// What is near enough to the limb to tell how it goes on.
    beside: Mask,
    /// The thick of the body there, in the half that the limb hangs from.
    trunk: Mask,
    /// The outline that the limb lacks, and the one that the body lacks.
    pub seams: [BezPath; 2],
}

/// A loop is drawn loosely. Where a line sets the limb off, this is what the loop holds beyond it.
fn slack(body: &Body, (ink, width): (&Ink, f64), looped: &Mask, limb: &Chain) -> Mask {
    let (blank, bones) = (&body.solid - &ink.pixels, limb.around(0.4 * limb.radius()));
    let outside = (&blank - looped).grown(1.0);
    let is_slack = |cell: &Vec<usize>| {
        let count = |mask: &Mask| cell.iter().filter(|&&pixel| mask.has(pixel)).count();
        count(&bones) == 0 && count(&outside) > 2
    };
    let slack = Mask::from_iter((&blank & looped).cells().into_iter().filter(is_slack).flatten());
    let outlined = &(&(&blank & looped) - &slack).grown(width + 1.5) | &limb.around(limb.radius());
    &slack | &(&(&ink.pixels & looped) - &outlined)
}

/// What a loop just misses of the trunk's paint, and would leave in the air, with room around it.
fn crumbs(body: &Body, owners: &[Owner], cut: &Mask) -> Mask {
    let trunk = body.paint_of(owners, |owner| owner == Owner::Trunk);
    let (left, near) = (&trunk - cut, cut.grown(CRUMB));
    let is_crumb = |part: &Vec<Pixel>| part.iter().all(|&pixel| near.has(pixel));
    let crumbs = Mask::from_iter(left.parts().into_iter().filter(is_crumb).flatten());
    &crumbs.grown(LINE) - &(&left - &crumbs).grown(1.0)
}

/// What a `cut` hides of any shirt that is worn under a jacket. The jacket must go on hiding that.
fn worn_under(body: &Body, owners: &[Owner], (spine, limb): (&Chain, &Chain), cut: &Mask) -> Mask {
    let (spine, limb) = (spine.stations(), limb.stations());
    let is_under = |&(i, patch): &(usize, &Patch)| {
        owners[i] == Owner::Trunk
            && patch.share_of(&spine) > 0.5
            && patch.share_of(&limb[limb.len() / 2..]) == 0.0
            && !body.picture.seen_of(i).any(|pixel| cut.has(pixel))
    };
    &body.picture.mask_of(body.opaque().filter(is_under).map(|one| one.0)) & cut
}

/// The stretches of an area's outline where it runs through the figure and has no ink.
fn seam(body: &Body, area: &Polygons, is_open: impl Fn(Point) -> bool) -> BezPath {
    let to_pixels = body.picture.to_unit.inverse();
    let mut outline = BezPath::new();
    for ring in area.rings() {
        outline.move_to(ring[0]);
        ring[1..].iter().for_each(|&p| outline.line_to(p));
        outline.close_path();
    }
    let open = scissors::stretches(&outline, |p| {
        body.depths.at(to_pixels * p) > 1.0 && is_open(to_pixels * p)
    });
    let is_long = |stretch: &&[PathEl]| {
        (to_pixels * BezPath::from_vec(stretch.to_vec())).perimeter(1.0) > 2.0 * LINE
    };
    path_data::subpaths(&open).filter(is_long).flatten().copied().collect()
}

/// The convex hulls of some sets of pixels, in the unit frame.
fn hulls(body: &Body, parts: impl IntoIterator<Item = Mask>) -> Result<Polygons> {
    let hull = |part: Mask| {
        let corners =
            polyline::convex_hull(part.grown(1.0).rim().pixels().map(raster::centre).collect());
        Vec::from_iter(corners.into_iter().map(|p| body.picture.to_unit * p))
    };
    Polygons::fill(&Vec::from_iter(parts.into_iter().map(hull)), false)
}

/// How the body goes on behind a `cut`, given the `thick` of what is left beside that.
fn body_behind(
    (body, ink): (&Body, &Ink),
    owners: &[Owner],
    (spine, limb, index): (&Chain, &Chain, usize),
    thick: &Mask,
    cut: &Mask,
) -> Result<Polygons> {
    let is_of_limb = |pixel: Pixel| {
        body.picture.seen_at(pixel).is_some_and(|seen| owners[seen] == Owner::Limb(index))
    };
    let trunk = thick & &spine.around(1.4 * spine.radius());
    let trunk = Mask::from_iter(trunk.pixels().filter(|&pixel| !is_of_limb(pixel)));
    // The top of a shoulder stays too, or a sleeve that is not round there would open a slit.
    // It leaves room for the seam, where that takes the place of an outline.
    let (root, room) = (limb.root(), if ink.outlines() { LINE } else { 0.0 });
    let cap = (cut & &body.solid.shrunk(room))
        .such_that(|p| limb.past_the_root(p) < 0.0 && p.distance(root.center) < CAP * root.radius);
    let under = worn_under(body, owners, (spine, limb), cut);
    hulls(body, [&trunk | &under, &disc(root).shrunk(1.0) | &cap])
}

impl Cut {
    /// `ring` is the loop in pixels. The patches that lie wholly in it pass to the limb.
    pub fn new(
        (body, ink): (&Body, &Ink),
        ring: &[Point],
        (spine, limb, index): (&Chain, &Chain, usize),
        owners: &mut [Owner],
        cancel: &Cancel,
    ) -> Result<Self> {
        let picture = body.picture;
        let looped = Mask::from_iter(raster::inside(&[ring.to_vec()]));
        let slack =
            ink.pen.map_or_else(Mask::default, |pen| slack(body, (ink, pen.1), &looped, limb));
        let mask = &looped - &slack;
        let crumbs = crumbs(body, owners, &mask);
        let in_unit = Vec::from_iter(ring.iter().map(|&p| picture.to_unit * p));
        let beyond = &(&slack.grown(2.0) - &mask) | &slack;
        let area = Polygons::fill(&[in_unit], true)?.subtract(&picture.polygons_of(&beyond)?)?;
        let area = Polygons::union(vec![area, picture.polygons_of(&crumbs)?], cancel)?;
        let (mask, looped) = (&mask | &crumbs, &looped | &crumbs);

        let left = &body.solid - &mask;
        let trunk = left.opened(0.4 * spine.radius().min(left.depths().most()));
        let (beside, pixel) = (mask.grown(BESIDE * spine.radius() + LINE), scale(picture.to_unit));
        let socket = disc(limb.root());
        let hull =
            body_behind((body, ink), owners, (spine, limb, index), &(&trunk & &beside), &mask)?;
        let whole = hull.intersect(&picture.polygons_of(&body.solid.shrunk(1.0))?)?;
        let behind = whole.intersect(&area.grown(2.0 * pixel))?;

        let (core, near) = (&limb.around(0.8 * limb.radius()) & &mask, looped.grown(2.0));
        let (on_limb, in_the_air) =
            (&mask - &socket, &mask - &picture.mask_within(&behind).grown(1.0));
        let (mut through, mut lifted) = (Vec::new(), Mask::default());
        for (i, patch) in body.patches() {
            let seen =
                |mask: &Mask| picture.seen_of(i).filter(|&pixel| mask.has(pixel)).count() as f64;
            let within = patch.area_in(&mask);
            if owners[i] == Owner::Limb(index)
                && patch.share_in(&near) < 0.7
                && patch.area_in(&trunk) > 0.3 * patch.area()
            {
                owners[i] = Owner::Trunk;
            }
            let is_of_limb = seen(&core) > SEEN_ON_THE_LIMB * core.area()
                || patch.area_in(&in_the_air) > (LEFT_IN_THE_AIR * within).max(4.0)
                || seen(&(&on_limb & &ink.pixels)) > 4.0
                || seen(&lifted) > 4.0;
            if patch.share_in(&near) > 0.95
                && patch.share_in(&mask) > 0.8
                && (owners[i] == Owner::Trunk
                    && (seen(&mask) > 0.0 || is_of_limb || patch.is_faint))
            {
                owners[i] = Owner::Limb(index);
                lifted = &lifted | &(&patch.mask() & &mask);
            } else if owners[i] == Owner::Trunk && is_of_limb {
                through.push(i);
                lifted = &lifted | &(&patch.mask() & &mask);
            }
        }

        let covered = if limb.role == Role::Leg { COVERED.0 } else { COVERED.1 };
        let is_outer = |p: Point| {
            limb.past_the_root(p) > 0.0
                && p.distance(limb.root().center) > covered * limb.root().radius
        };
        let bare = (&(&mask.rim() & &body.solid.shrunk(1.5)) - &ink.pixels.grown(1.5))
            .such_that(is_outer)
            .parts();
        let bare =
            Mask::from_iter(bare.into_iter().filter(|run| run.len() as f64 > 2.0 * LINE).flatten())
                .grown(LINE);
        let opened = mask.grown(2.0);
        let seams = [seam(body, &area, |p| bare.holds(p)), seam(body, &whole, |p| opened.holds(p))];
        let trunk = (&trunk & &mask.grown(3.0 * LINE))
            .such_that(|p| p.distance(limb.root().center) < 0.6 * limb.length());
        Ok(Self { limb: index, pen: ink.pen, area, mask, trunk, through, behind, beside, seams })
    }

    /// What the trunk hides of the limb at rest, as a jacket hides the top of a trouser leg. It is
    /// a pixel wider, so that it holds the whole edge of what hides it.
    pub fn tucked_in(&self, body: &Body, owners: &[Owner]) -> Mask {
        let own = body.paint_of(owners, |owner| owner == Owner::Limb(self.limb));
        let lifted = &body.picture.mask_of(self.through.iter().copied()) & &self.mask;
        let is_hidden = |&pixel: &Pixel| {
            body.picture.seen_at(pixel).is_some_and(|seen| {
                owners[seen] == Owner::Trunk
                    && !(self.mask.has(pixel) && self.through.contains(&seen))
            })
        };
        Mask::from_iter((&own | &lifted).pixels().filter(is_hidden)).grown(1.0)
    }

    /// Where a patch that was cut is painted on behind the limb.
    pub fn painted_on(&self, body: &Body, patch: usize) -> Result<Polygons> {
        let thick = (&body.picture.patches[patch].mask() - &self.mask).opened(LINE - 1.0);
        let parts = (&thick & &self.beside).parts().into_iter().map(Mask::from_iter);
        // The patch that the trunk is drawn in goes all the way, and any other only closes its own gap.
        let is_most_of = |trunk: &Mask| (&thick & trunk).area() > 0.6 * trunk.area();
        let is_most =
            is_most_of(&self.trunk) || is_most_of(&(&self.trunk & &self.mask.grown(LINE)));
        if is_most { Ok(self.behind.clone()) } else { hulls(body, parts)?.intersect(&self.behind) }
    }
}
