//! Whether a limb can move apart from the trunk, or grows out of it.

use kurbo::Point;

use super::body::Body;
use super::physique::{Chain, Owner, disc};
use crate::geometry::least_by;
use crate::geometry::raster::{self, Mask};
use crate::rig::limbs::Role;

/// A head is hinged if its own patches cover this share of its crown, the trunk's cover less than
/// this share, and its own reach within this share of its bone from the neck.
const OWN_HEAD: (f64, f64, f64) = (0.8, 0.3, 0.25);

/// The root of a limb is often not drawn, up to this share of its bones.
const HIDDEN_ROOT: f64 = 0.25;

/// Of the other bones, a hinged limb has this share in its own patches, and less than this share in
/// any stub of the trunk's.
const OWN_LIMB: (f64, f64) = (0.8, 0.15);

/// A leg is in a skirt or in shorts if the trunk's patches are seen on this share of its bones.
const CLOTHED: f64 = 0.3;

/// From this share of its length on, a limb is away from its root.
const OUTER: f64 = 0.4;

/// Only so many of the largest leftovers are looked at, which bounds the time.
const MOST_LEFTOVERS: usize = 24;

/// How a limb is joined to its figure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Joining {
    /// It grows out of the trunk's own patches.
    Grown,
    /// It does, but its outer patches touch something else, and must come away from that.
    Sleeved,
    /// All of it is in patches of its own.
    Hinged,
}

/// Whether `other` paint runs along most of the rim that `own` paint has where it passes a test.
fn is_outlined(own: &Mask, test: impl Fn(Point) -> bool, other: &Mask) -> bool {
    let rim = own.without_holes().rim().such_that(test);
    (&rim & &other.grown(1.5)).area() > 0.5 * rim.area()
}

fn of_head(body: &Body, head: &Chain, own: &Mask, trunk: &Mask) -> Joining {
    let is_high = |p: Point| (p - head.end().center).dot(head.heading()) > 0.0;
    let crown = &disc(head.end()).such_that(is_high) & &body.solid;
    let is_hinged = (&crown & &own.without_holes()).area() > OWN_HEAD.0 * crown.area()
        && (&crown & trunk).area() < OWN_HEAD.1 * crown.area()
        && own.grown(OWN_HEAD.2 * head.length()).holds(head.root().center)
        && !is_outlined(own, is_high, trunk);
    if is_hinged { Joining::Hinged } else { Joining::Grown }
}

/// How each limb is joined, given the owner of each patch.
pub fn all(body: &Body, owners: &[Owner], spine: &Chain, limbs: &[Chain]) -> Vec<Joining> {
    let trunk = body.paint_of(owners, |owner| owner == Owner::Trunk);
    let (depths, around_spine) = (trunk.depths(), spine.around(1.15 * spine.radius()));
    let around = Vec::from_iter(limbs.iter().map(|limb| limb.around(1.3 * limb.radius())));
    let joining = |(index, limb): (usize, &Chain)| {
        let own = body.paint_of(owners, |owner| owner == Owner::Limb(index));
        if limb.role == Role::Head {
            return of_head(body, limb, &own, &trunk);
        }
        let (reached, radius) = (own.grown(2.0), limb.root().radius.max(limb.radius()));
        if !reached.holds(limb.end().center) {
            return Joining::Grown;
        }
        // The stub is what the trunk's patches paint that is neither the trunk nor another limb.
        let thick = (1.6 * radius + 1.0).max(0.75 * spine.radius().min(depths.most()));
        let others = around.iter().enumerate().filter(|one| one.0 != index);
        let elsewhere = others.fold(
            &around_spine | &depths.passing(|depth| depth > thick).grown(thick),
            |all, one| &all | one.1,
        );
        let stub = &trunk - &elsewhere;
        let is_outer = |p: Point| p.distance(limb.root().center) > OUTER * limb.length();
        if is_outlined(&own, is_outer, &stub) || stub.holds(limb.end().center) {
            return Joining::Grown;
        }

        let stations = limb.stations();
        let share = |from: f64, test: &dyn Fn(Point) -> bool| {
            let own = &stations[(from * stations.len() as f64) as usize..];
            own.iter().filter(|&&p| test(p)).count() as f64 / own.len() as f64
        };
        let is_covered = |p: Point| {
            body.picture
                .seen_at(raster::pixel_at(p))
                .is_some_and(|seen| owners[seen] == Owner::Trunk)
        };
        let is_clothed = limb.role == Role::Leg
            && limb.length() > 5.0 * radius
            && share(0.0, &is_covered) > CLOTHED;
        if share(HIDDEN_ROOT, &|p| reached.holds(p)) > OWN_LIMB.0
            && share(HIDDEN_ROOT, &|p| stub.holds(p)) < OWN_LIMB.1
        {
            return if is_clothed { Joining::Sleeved } else { Joining::Hinged };
        }
        let sleeve = limb
            .around(1.8 * radius + 2.0)
            .such_that(|p| p.distance(limb.end().center) > 0.3 * limb.length());
        let of_others =
            body.paint_of(owners, |owner| owner != Owner::Limb(index) && owner != Owner::Trunk);
        let foreign = &of_others | &(&(&trunk - &sleeve) & &elsewhere);
        if (&own.grown(1.5).such_that(is_outer) & &foreign).is_empty() {
            Joining::Grown
        } else {
            Joining::Sleeved
        }
    };
    limbs.iter().enumerate().map(joining).collect()
}

/// Gives whatever would be left in the air when the limbs come away, such as a hoof, to the limb
/// that it touches most. The trunk keeps all that hangs together with some `bones` of its own.
pub fn pass_on_leftovers<'a>(
    body: &Body,
    owners: &mut [Owner],
    bones: impl Iterator<Item = &'a Chain>,
) {
    let stations = Vec::from_iter(bones.flat_map(Chain::stations));
    let trunk = body.paint_of(owners, |owner| owner == Owner::Trunk);
    let islands =
        trunk.grown(1.0).parts().into_iter().skip(1).take(MOST_LEFTOVERS).map(Mask::from_iter);
    for island in islands.filter(|island| !stations.iter().any(|&p| island.holds(p))) {
        let of_limbs = body.opaque().filter(|one| matches!(owners[one.0], Owner::Limb(_)));
        let touched = of_limbs
            .map(|(i, patch)| (owners[i], patch.area_in(&island)))
            .filter(|one| one.1 > 0.0);
        let Some((owner, _)) = least_by(touched, |one| -one.1) else { continue };
        for (i, patch) in body.patches() {
            if owners[i] == Owner::Trunk && patch.share_in(&island) > 0.5 {
                owners[i] = owner;
            }
        }
    }
}
