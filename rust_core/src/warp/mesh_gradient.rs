//! Taking a mesh gradient through a warp.
//!
//! A mesh paints nothing outside its patches, so unlike other gradients it must truly bend. Each
//! patch is cut into smaller ones, whose sides one curve each can follow.

use kurbo::{Affine, BezPath, Point, Rect};

use super::curves::path_data_in;
use super::edit::{Mesh, Stop};
use super::field::Field;
use crate::svg::mesh_gradient::MeshGradient;
use crate::svg::units;

/// The longest side of a posed patch, as a share of the artwork's size. Found by trial: larger
/// ones cut the corner at a bent joint.
const PATCH_SIDE: f64 = 0.07;

/// A patch is cut into at most this many along a side, which bounds a mesh far larger than the art.
const MOST_CUTS: f64 = 16.0;

/// The mesh is carried on past its edge by this share of a posed patch. A shape that ends where
/// the mesh does would otherwise show hairlines where the two are fitted differently.
const SKIRT: f64 = 0.15;

/// The positions of the cuts across `patches` patches, whose longest side has this length.
fn cuts(patches: usize, longest_side: f64) -> Vec<f64> {
    let each = (longest_side / PATCH_SIDE).ceil().clamp(1.0, MOST_CUTS);
    let last = patches * each as usize;
    let position = |i: usize| match i {
        0 => -SKIRT / each,
        _ if i == last => patches as f64 + SKIRT / each,
        _ => i as f64 / each,
    };
    (0..=last).map(position).collect()
}

/// The handles of the cubic that passes through four points at even steps.
fn handles([a, b, c, d]: [Point; 4]) -> (Point, Point) {
    let handle =
        |a: Point, b: Point, c: Point, d: Point| a + 3.0 * (b - a) - 1.5 * (c - a) + (d - a) / 3.0;
    (handle(a, b, c, d), handle(d, c, b, a))
}

/// The posed mesh for a shape with these `bounds`, whose space `to_unit` maps into the unit frame.
pub fn follow(field: &Field, mesh: &MeshGradient, bounds: Rect, to_unit: Affine) -> Mesh {
    let to_shape =
        if mesh.relative { units::onto(bounds) } else { Affine::IDENTITY } * mesh.transform;
    let at_rest = |p: Point| to_unit * to_shape * mesh.at(p.x, p.y).0;
    let posed = |p: Point| field.at(at_rest(p)).0;

    let (columns, rows) = mesh.patches();
    let longest = |step: (f64, f64)| {
        let corners =
            (0..columns * rows).map(|i| Point::new((i % columns) as f64, (i / columns) as f64));
        corners.map(|p| at_rest(p).distance(at_rest(p + step))).fold(0.0, f64::max)
    };
    let (across, down) = (cuts(columns, longest((1.0, 0.0))), cuts(rows, longest((0.0, 1.0))));

    let stop = |from: Point, to: Point| {
        let points = [0.0, 1.0, 2.0, 3.0].map(|i| posed(from.lerp(to, i / 3.0)));
        let (mut side, (first, second)) = (BezPath::new(), handles(points));
        side.move_to(points[0]);
        side.curve_to(first, second, points[3]);
        let data = path_data_in(to_unit, &side);
        let [red, green, blue, opacity] = mesh.at(from.x, from.y).1;
        let [red, green, blue] = [red, green, blue].map(|channel| (255.0 * channel).round() as u8);
        Stop {
            path: data[data.find('C').unwrap_or(0)..].to_owned(),
            style: format!("stop-color:#{red:02x}{green:02x}{blue:02x};stop-opacity:{opacity:.4}"),
        }
    };
    // A patch has stops for its sides clockwise from the top, less those it shares with earlier ones.
    let patch = |column: usize, row: usize| {
        let corner =
            |right: usize, below: usize| Point::new(across[column + right], down[row + below]);
        let corners = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1), corner(0, 0)];
        let sides = usize::from(row > 0)..4 - usize::from(column > 0);
        sides.map(|side| stop(corners[side], corners[side + 1])).collect()
    };
    let row = |row: usize| (0..across.len() - 1).map(|column| patch(column, row)).collect();
    Mesh {
        origin: to_unit.inverse() * posed(Point::new(across[0], down[0])),
        rows: (0..down.len() - 1).map(row).collect(),
    }
}
