//! The trunk and the limbs of a creature as layers, and which is in front unless the user says.

use kurbo::Point;

use super::domain::{self, Domain};
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::rig::Rig;
use crate::rig::anatomy::Division;
use crate::rig::limbs::{Facing, Role, Side};

/// A mesh, and the limb of each of its vertices. A piece that is scenery, or no limb, has none.
pub type Labelled<'a> = Option<(&'a Domain, Vec<Option<usize>>)>;

/// Whose paint moves as one, and is in front of other paint or behind it as a whole.
pub struct Layer {
    /// Its limb, unless it is the trunk.
    pub limb: Option<usize>,
    /// The pieces that have any of it, each with the loops of vertices around that.
    pub outlines: Vec<(usize, Vec<Vec<usize>>)>,
    /// It is in front of those with less, unless the user says otherwise.
    pub rank: (i32, usize),
    /// Whether the body was painted on behind it, so that it must cover that even at rest.
    pub is_cut: bool,
    /// The rings around what the trunk hides of it even so, in root units at rest.
    tucked_in: Vec<Vec<Point>>,
    /// Whether it is a head that moves apart from the trunk.
    pub is_free_head: bool,
    /// Whether it is only an outline, through which all shows.
    pub is_hollow: bool,
}

impl Layer {
    /// What the trunk hides of a cut limb at rest, in the unit frame of a piece's mesh.
    pub fn tucked_in(&self, domain: &Domain) -> Result<Polygons> {
        let (mut rings, to_unit) = (self.tucked_in.clone(), domain.frame.unit_from_user());
        rings.iter_mut().flatten().for_each(|p| *p = to_unit * *p);
        Polygons::fill(&rings, false)
    }
}

/// The layers of a creature. `heights` gives the place in the stack of the limbs that are parts.
pub fn of(
    rig: &Rig,
    division: &Division,
    pieces: &[Labelled],
    heights: impl Fn(usize) -> usize,
) -> Vec<Layer> {
    let facing = rig.anatomy.as_ref().map_or(Facing::Front, |anatomy| anatomy.facing);
    let layer = |limb: Option<usize>| {
        let outline = |(piece, own): (usize, &Labelled)| {
            let (domain, limbs) = own.as_ref()?;
            let holder =
                |&[a, b, c]: &[usize; 3]| if limbs[b] == limbs[c] { limbs[b] } else { limbs[a] };
            let triangles = Vec::from_iter(
                domain.mesh.triangles.iter().filter(|one| holder(one) == limb).copied(),
            );
            (!triangles.is_empty()).then(|| (piece, domain::outline_loops(&triangles)))
        };
        let drawn = limb.and_then(|limb| division.limbs[limb].as_ref());
        let rank = limb.map_or((0, 0), |limb| {
            let (own, height) =
                (&rig.limbs()[limb], drawn.map_or_else(|| heights(limb), |drawn| drawn.height));
            let is_far = matches!(
                (facing, own.side),
                (Facing::Left, Some(Side::Right)) | (Facing::Right, Some(Side::Left))
            );
            let is_in_front = match drawn {
                _ if own.role == Role::Head => true,
                Some(drawn) if drawn.is_cut => true,
                Some(drawn) if drawn.is_grown && own.role == Role::Arm => !is_far,
                _ => height > division.trunk_height || (height == division.trunk_height && !is_far),
            };
            let precedence = match own.role {
                Role::Arm | Role::Wing => 3,
                Role::Head => 2,
                Role::Leg | Role::Tail => 1,
            };
            (
                if is_in_front { precedence } else { precedence - 4 },
                2 * height + usize::from(!is_far),
            )
        });
        let outlines = pieces.iter().enumerate().filter_map(outline).collect();
        let is_free_head = limb.is_some_and(|limb| rig.limbs()[limb].role == Role::Head)
            && drawn.is_none_or(|drawn| !drawn.is_grown);
        Layer {
            limb,
            outlines,
            rank,
            is_free_head,
            is_hollow: division.is_line_art,
            is_cut: drawn.is_some_and(|drawn| drawn.is_cut),
            tucked_in: drawn.map_or_else(Vec::new, |drawn| drawn.tucked_in.clone()),
        }
    };
    std::iter::once(None).chain((0..rig.limbs().len()).map(Some)).map(layer).collect()
}
