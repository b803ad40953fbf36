//! Mesh gradients, as Inkscape writes them: rows of Coons patches with a colour at each corner.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};
use svgtypes::NumberListParser;

use super::colour::{self, Rgba};
use super::document::Element;
use super::units;

/// The sides run clockwise from the top, and each has the colour of the corner where it begins.
#[derive(Debug, Clone, Copy)]
struct Patch {
    sides: [CubicBez; 4],
    colours: [Rgba; 4],
}

/// A mesh with at least one patch, and as many in each row.
#[derive(Debug, Clone)]
pub struct MeshGradient {
    rows: Vec<Vec<Patch>>,
    pub transform: Affine,
    /// Whether its coordinates are shares of the painted shape's box.
    pub relative: bool,
}

fn children_named<'a>(parent: Element<'a>, tag: &'a str) -> impl Iterator<Item = Element<'a>> {
    parent.children().filter(move |child| child.tag().eq_ignore_ascii_case(tag))
}

/// The side that a stop draws from `start`. The last side of a patch has a known `end`.
fn side(stop: Element, start: Point, end: Option<Point>) -> Option<CubicBez> {
    let (command, numbers) = stop.attribute("path")?.trim().split_at_checked(1)?;
    let numbers: Vec<f64> = NumberListParser::from(numbers.trim()).map_while(Result::ok).collect();
    let origin = if command == "l" || command == "c" { start } else { Point::ZERO };
    let point = |i: usize| Some(origin + Vec2::new(*numbers.get(2 * i)?, *numbers.get(2 * i + 1)?));
    if command.eq_ignore_ascii_case("c") {
        return Some(CubicBez::new(start, point(0)?, point(1)?, end.or(point(2))?));
    }
    let end = end.or(point(0))?;
    Some(CubicBez::new(start, start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0), end))
}

/// Reads a patch. It has no stops for the sides that it shares with the patches before it.
fn patch(
    element: Element,
    origin: Point,
    above: Option<&Patch>,
    left: Option<&Patch>,
) -> Option<Patch> {
    let reversed = |side: CubicBez| CubicBez::new(side.p3, side.p2, side.p1, side.p0);
    let shared_top = above.map(|patch| reversed(patch.sides[2]));
    let shared_left = left.map(|patch| reversed(patch.sides[1]));
    let mut stops = children_named(element, "stop");
    let mut next =
        |start, end| stops.next().and_then(|s| Some((side(s, start, end)?, colour::of_stop(s))));

    let corner = shared_left.map_or(origin, |side| side.p3);
    let top = match above {
        Some(above) => (shared_top?, above.colours[3]),
        None => next(corner, None)?,
    };
    let right = next(top.0.p3, None)?;
    let bottom = next(right.0.p3, shared_left.map(|side| side.p0))?;
    let last = match left {
        Some(left) => (shared_left?, left.colours[2]),
        None => next(bottom.0.p3, Some(top.0.p0))?,
    };
    let top_left = left.map_or(top.1, |left| left.colours[1]);
    let top_right = above.map_or(right.1, |above| above.colours[2]);
    Some(Patch {
        sides: [top.0, right.0, bottom.0, last.0],
        colours: [top_left, top_right, bottom.1, last.1],
    })
}

impl MeshGradient {
    /// Reads a `<meshgradient>`, unless it is malformed.
    pub fn read(server: Element) -> Option<Self> {
        let inherited = |name| server.templates().find_map(|template| template.attribute(name));
        let number = |name| inherited(name).and_then(units::share).unwrap_or(0.0);
        let origin = Point::new(number("x"), number("y"));
        let source = server.templates().find(|&t| children_named(t, "meshrow").next().is_some())?;
        let mut rows: Vec<Vec<Patch>> = Vec::new();
        for row in children_named(source, "meshrow") {
            let mut patches = Vec::new();
            for (column, element) in children_named(row, "meshpatch").enumerate() {
                let above =
                    if let Some(above) = rows.last() { Some(above.get(column)?) } else { None };
                patches.push(patch(element, origin, above, patches.last())?);
            }
            rows.push(patches);
        }
        let transform = inherited("gradientTransform").and_then(units::parse_transform);
        let is_whole = rows.iter().all(|row| !row.is_empty() && row.len() == rows[0].len());
        is_whole.then(|| Self {
            rows,
            transform: transform.unwrap_or(Affine::IDENTITY),
            relative: inherited("gradientUnits") != Some("userSpaceOnUse"),
        })
    }

    /// The number of columns and of rows.
    pub fn patches(&self) -> (usize, usize) {
        (self.rows[0].len(), self.rows.len())
    }

    /// The place and the colour at a position that counts patches across and down. A little past
    /// the edge, the outer patches carry on.
    pub fn at(&self, across: f64, down: f64) -> (Point, Rgba) {
        let (columns, rows) = self.patches();
        let (column, row) = ((across as usize).min(columns - 1), (down as usize).min(rows - 1));
        let Patch { sides: [top, right, bottom, left], colours } = self.rows[row][column];
        let (u, v) = (across - column as f64, down - row as f64);
        let between_rows = top.eval(u).lerp(bottom.eval(1.0 - u), v);
        let between_columns = left.eval(1.0 - v).lerp(right.eval(v), u);
        let between_corners = top.p0.lerp(top.p3, u).lerp(bottom.p3.lerp(bottom.p0, u), v);
        let (u, v) = (u.clamp(0.0, 1.0), v.clamp(0.0, 1.0));
        let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
        let colour = std::array::from_fn(|i| (0..4).map(|k| weights[k] * colours[k][i]).sum());
        (between_rows + (between_columns - between_corners), colour)
    }
}
