//! Finding the joints of a figure: each piece is sampled by itself, and each part gets a hinge.

use kurbo::{Circle, Point};

use super::anatomy::{Hints, Physique};
use super::creatures;
use super::figure::BODY;
use super::joints::{Joint, Rig};
use super::movement::scale;
use crate::geometry::least_by;
use crate::sampling::{self, Fit, Graph, Options, Sample};
use crate::{Cancel, Region, Result};

/// A part is sampled with the detail that it would have in the whole figure, but at least this.
const LEAST_DETAIL: f64 = 0.4;

/// Of two ends of a part on the body, the upper is the hinge if it is at least this thick beside
/// the other.
const AS_THICK: f64 = 0.85;

/// The steps along a bone at which its capsule is compared with the ends of a part.
const CAPSULE_STEPS: u32 = 8;

/// Samples one piece of a figure of some `size`. It gets bones, whatever graph is to be drawn.
fn sample_piece(
    region: &Region,
    piece: usize,
    size: f64,
    options: &Options,
    cancel: &Cancel,
) -> Result<Sample> {
    let mut options = Options { graph: Graph::Skeleton, ..options.clone() };
    if piece != BODY {
        let in_whole = options.detail * region.frame.size / size;
        options.detail = in_whole.max(options.detail.min(LEAST_DETAIL));
        (options.count, options.min_count, options.max_count) = (None, None, None);
    }
    sampling::sample(region, &options, cancel)
}

/// The end of a part that lies on the body of `rig`. Of several, the thicker and then the upper.
fn hinge(part: &Sample, rig: &Rig) -> usize {
    let mut degrees = vec![0; part.pins.len()];
    part.edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|joint| degrees[joint] += 1);
    let at_an_end = degrees.iter().copied().min().unwrap_or(0).max(1);
    let mut ends: Vec<usize> = (0..degrees.len()).filter(|&j| degrees[j] <= at_an_end).collect();

    let joints = rig.joints_of(BODY).map(|joint| (joint, joint));
    let bones = rig.numbered_bones().into_iter().filter(|bone| rig.joints[bone.0].piece == BODY);
    let discs: Vec<Circle> = Iterator::flat_map(joints.chain(bones), |(a, b)| {
        let (a, b) = (&rig.joints[a], &rig.joints[b]);
        let shares = (0..=CAPSULE_STEPS).map(|i| f64::from(i) / f64::from(CAPSULE_STEPS));
        shares.map(|t| Circle::new(a.rest.lerp(b.rest, t), a.radius + t * (b.radius - a.radius)))
    })
    .collect();
    let radius = |end: usize| part.circles[end].radius;
    let gap = |end: usize| {
        let place = rig.frame.inverse() * part.pins[end];
        let apart = discs.iter().map(|disc| disc.center.distance(place) - disc.radius);
        (apart.fold(f64::MAX, f64::min) - radius(end) / scale(rig.frame)).max(0.0)
    };
    let least_gap = ends.iter().map(|&end| gap(end)).fold(f64::MAX, f64::min);
    ends.retain(|&end| gap(end) == least_gap);
    let thickest = ends.iter().map(|&end| radius(end)).fold(0.0, f64::max);
    ends.retain(|&end| radius(end) >= AS_THICK * thickest);
    least_by(ends, |&end| part.pins[end].y).unwrap_or(0)
}

/// Gives a rig the joints and the bones of one piece. `name` makes the id of each new joint.
fn add_piece(rig: &mut Rig, piece: usize, sample: &Sample, mut name: impl FnMut() -> String) {
    let (first, hinge) = (rig.joints.len(), (piece != BODY).then(|| hinge(sample, rig)));
    for (i, (&pin, circle)) in sample.pins.iter().zip(&sample.circles).enumerate() {
        rig.joints.push(Joint {
            id: name(),
            rest: rig.frame.inverse() * pin,
            radius: circle.radius / scale(rig.frame),
            piece,
            is_hinge: hinge == Some(i),
            is_on_paint: true,
        });
    }
    let id = |joint: usize| rig.joints[first + joint].id.clone();
    rig.bones.extend(sample.edges.iter().map(|&(a, b)| (id(a), id(b))));
}

/// Ids for new joints: their numbers, from `first` on.
fn numbers_from(first: usize) -> impl FnMut() -> String {
    let mut numbers = first..;
    move || numbers.next().unwrap_or_default().to_string()
}

/// The rig of artwork that was sampled as one piece. The ids of its joints are their numbers.
pub fn rig_of(sample: &Sample, is_jointed: bool) -> Rig {
    let mut rig = Rig::new(is_jointed);
    add_piece(&mut rig, BODY, sample, numbers_from(0));
    rig
}

/// The rig of a figure of some `size` whose pieces paint `regions`, and one sample of them all.
/// The ids of the joints are their numbers. The fit is the mean of the pieces', by area.
pub fn rig_with_parts(
    regions: &[Region],
    size: f64,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Sample, Rig)> {
    let mut whole = sample_piece(&regions[BODY], BODY, size, options, cancel)?;
    let (mut rig, mut area) = (rig_of(&whole, true), regions[BODY].user_area());
    for (piece, region) in regions.iter().enumerate().skip(1) {
        let part = sample_piece(region, piece, size, options, cancel)?;
        let first = rig.joints.len();
        add_piece(&mut rig, piece, &part, numbers_from(first));
        area += region.user_area();
        let mean = |old: f64, new: f64| old + (new - old) * region.user_area() / area;
        whole.fit = Fit {
            covered: mean(whole.fit.covered, part.fit.covered),
            spill: mean(whole.fit.spill, part.fit.spill),
            protrusion: whole.fit.protrusion.max(part.fit.protrusion),
        };
        whole.circles.extend(part.circles);
        whole.pins.extend(part.pins);
        whole.axis.extend(part.axis);
        whole.mirrors.clear();
    }
    whole.edges = match options.graph {
        Graph::Skeleton => [rig.numbered_bones(), rig.links()].concat(),
        Graph::Complete => sampling::complete_graph(whole.pins.len())?,
        Graph::None => Vec::new(),
    };
    Ok((whole, rig))
}

/// Gives a creature's rig a joint at each end of `finer` that it has none near, such as a finger.
fn add_ends(rig: &mut Rig, finer: &Sample) {
    for (i, end) in finer.circles.iter().enumerate() {
        let is_end = finer.edges.iter().filter(|edge| edge.0 == i || edge.1 == i).count() == 1;
        let is_new = |joint: &Joint| joint.rest.distance(end.center) > joint.radius + end.radius;
        if is_end && rig.joints.iter().all(is_new) {
            rig.add(rig.joints.len().to_string(), end.center, None);
            rig.joints.last_mut().into_iter().for_each(|joint| joint.radius = end.radius);
        }
    }
}

/// The rig of a creature that paints `whole`, and its sample. The ids of the joints are their
/// numbers. `pieces` are what its body and its parts paint, if it has any parts.
pub fn rig_of_creature(
    mut physique: Physique,
    hints: &Hints,
    (whole, pieces): (&Region, &[Region]),
    options: &Options,
    cancel: &Cancel,
) -> Result<(Sample, Rig)> {
    let size = whole.frame.size;
    let (mut rig, mut mirrors);
    if physique.is_silhouette {
        let sample = sample_piece(whole, BODY, size, options, cancel)?;
        rig = rig_of(&sample, true);
        creatures::name_limbs(&mut rig, &physique, hints);
        mirrors = sample.mirrors;
    } else {
        mirrors = if options.symmetric { sampling::mirrors(whole) } else { Vec::new() };
        mirrors.retain(|&mirror| creatures::symmetrise(&mut physique, mirror));
        rig = creatures::rig_of(&physique, hints);
        if options.detail > 1.0 {
            add_ends(&mut rig, &sample_piece(whole, BODY, size, options, cancel)?);
        }
    }
    for piece in BODY + 1..pieces.len() {
        rig.renumber();
        let others = Vec::from_iter(pieces[..piece].iter().cloned().map(Some));
        let first = rig.joints.len();
        free(&mut rig, &pieces[piece], &others, (size, first), options, cancel)?;
        mirrors.clear();
    }
    rig.renumber();
    let circles = Vec::from_iter(rig.joints.iter().map(|one| Circle::new(one.rest, one.radius)));
    let graph = [rig.numbered_bones(), rig.links()].concat();
    let sample = sampling::of_skeleton(whole, (&circles, &graph), options, cancel)?;
    Ok((Sample { mirrors, ..sample }, rig))
}

/// Gives a rig a new part, the piece with the highest number, which paints `part`. The `others`
/// are what the pieces before it paint now. The ids of new joints are numbers from `first`.
///
/// Joints that lie on the part alone pass to it, so the user's corrections to them are kept. The
/// hinge is always new, since a limb that was welded to the body has no joint at its true root.
pub fn free(
    rig: &mut Rig,
    part: &Region,
    others: &[Option<Region>],
    (size, first): (f64, usize),
    options: &Options,
    cancel: &Cancel,
) -> Result<()> {
    let piece = others.len();
    let sample = sample_piece(part, piece, size, options, cancel)?;
    let lies_on = |region: &Region, p: Point| region.user_clearance(p) >= 0.0;
    let passes = |joint: &Joint| {
        let (place, former) = (rig.frame * joint.rest, others[joint.piece].as_ref());
        lies_on(part, place) && !former.is_some_and(|region| lies_on(region, place))
    };
    let mut passing: Vec<bool> = rig.joints.iter().map(passes).collect();
    // A limb that is the part passes whole, although it lies over the body too.
    let is_on_part = |&joint: &usize| lies_on(part, rig.frame * rig.joints[joint].rest);
    let is_skinned = rig.anatomy.as_ref().is_some_and(|anatomy| !anatomy.is_silhouette);
    let mut limbs = rig.numbered_limbs().into_iter().filter(|_| is_skinned);
    let whole = limbs.find(|limb| limb[1..].iter().all(is_on_part));
    if let Some(limb) = &whole {
        passing = (0..passing.len()).map(|joint| limb.contains(&joint)).collect();
    }
    if !passing.contains(&true) {
        add_piece(rig, piece, &sample, numbers_from(first));
        return Ok(());
    }

    let end = hinge(&sample, rig);
    let root = Circle::new(rig.frame.inverse() * sample.pins[end], sample.circles[end].radius);
    let is_cut = |&(a, b): &(usize, usize)| passing[a] != passing[b];
    let kept = rig.numbered_bones().into_iter().filter(|bone| !is_cut(bone));
    rig.bones = kept.map(|(a, b)| (rig.joints[a].id.clone(), rig.joints[b].id.clone())).collect();
    for (joint, _) in rig.joints.iter_mut().zip(&passing).filter(|(_, passes)| **passes) {
        (joint.piece, joint.is_hinge) = (piece, false);
    }
    let radius = root.radius / scale(rig.frame);
    let is_at_root = |&joint: &usize| rig.joints[joint].rest.distance(root.center) < radius;
    let at_root = whole.map(|limb| limb[0]).or_else(|| rig.joints_of(piece).find(is_at_root));
    let hinge = at_root.unwrap_or_else(|| {
        rig.add(first.to_string(), root.center, Some(piece));
        rig.joints.len() - 1
    });
    let hinge = &mut rig.joints[hinge];
    (hinge.is_hinge, hinge.is_on_paint, hinge.radius) = (true, true, radius);
    rig.mend_limbs();
    Ok(())
}
