//! Finding a backdrop: something that covers the page behind the other artwork.

use kurbo::{Affine, Rect, Shape};

use super::scene::{Kind, Scene};

/// A backdrop fills at least this share of the page. That allows for rounded corners.
const COVERAGE: f64 = 0.95;

/// The page is tried at this many points along each side.
const POINTS: u32 = 40;

/// Icon sets keep an icon's size with a box this faint, wherever it lies in the stack.
const INVISIBLE: f64 = 0.02;

/// The objects of some artwork, apart from its backdrop.
#[derive(Debug, Default)]
pub struct Split {
    pub foreground: Vec<usize>,
    pub backdrop: Vec<usize>,
}

fn covers(
    contains: impl Fn(kurbo::Point) -> bool,
    to_root: Affine,
    bounds: Rect,
    page: Rect,
) -> bool {
    if to_root.transform_rect_bbox(bounds).intersect(page).area() < COVERAGE * page.area() {
        return false;
    }
    let (back, share) = (to_root.inverse(), |i: u32| (f64::from(i) + 0.5) / f64::from(POINTS));
    let point = |i: u32| {
        back * (page.origin()
            + (page.width() * share(i % POINTS), page.height() * share(i / POINTS)))
    };
    (0..POINTS * POINTS).filter(|&i| contains(point(i))).count() as f64
        >= COVERAGE * f64::from(POINTS * POINTS)
}

/// Whether a node covers the page with a fill or a bitmap.
fn covers_page(scene: &Scene, index: usize) -> bool {
    let node = &scene.nodes[index];
    // A clip or a mask makes a shape of it, unless that is a frame around the whole page.
    let is_frame =
        |cut: usize| scene.nodes[cut].children.iter().any(|&child| covers_page(scene, child));
    let is_whole =
        || scene.ancestors(index).chain([index]).flat_map(|n| scene.nodes[n].cuts()).all(is_frame);
    let covers = match &node.kind {
        Kind::Path(shape) if shape.fill.is_some() => {
            let path = &shape.outline.path;
            let is_filled =
                |p| if shape.even_odd { path.winding(p) % 2 != 0 } else { path.winding(p) != 0 };
            covers(is_filled, node.ctm, path.bounding_box(), scene.page.area)
        }
        Kind::Bitmap(bitmap) => {
            let bounds = bitmap.bounds();
            covers(|p| bounds.contains(p), node.ctm, bounds, scene.page.area)
        }
        Kind::Unreadable(bounds) => {
            covers(|p| bounds.contains(p), node.ctm, *bounds, scene.page.area)
        }
        Kind::Clone => node.children.iter().any(|&child| covers_page(scene, child)),
        Kind::Path(_) | Kind::Group | Kind::Viewport(_) | Kind::Text(..) => false,
    };
    scene.page.is_stated && covers && is_whole()
}

/// The objects that paint something, from the bottom up, each with the opacity of its fill.
fn painted(scene: &Scene, index: usize, opacity: f64, found: &mut Vec<(usize, f64)>) {
    let node = &scene.nodes[index];
    let opacity = opacity * node.opacity;
    match &node.kind {
        Kind::Group | Kind::Viewport(_) => {
            node.children.iter().for_each(|&c| painted(scene, c, opacity, found))
        }
        Kind::Path(shape) => {
            found.extend(shape.fill.or(shape.stroke).map(|ink| (index, opacity * ink.colour[3])))
        }
        Kind::Clone | Kind::Text(..) | Kind::Bitmap(_) | Kind::Unreadable(..) => {
            found.push((index, opacity))
        }
    }
}

/// Parts the backdrop of `elements` from the rest. Where all would be backdrop, none is.
pub fn split(scene: &Scene, elements: &[usize]) -> Split {
    let (roots, mut objects) = (scene.roots(elements), Vec::new());
    roots.iter().for_each(|&root| painted(scene, root, 1.0, &mut objects));
    objects.sort_by_key(|object| object.0);
    let mut behind = objects.iter().take_while(|&&(node, _)| covers_page(scene, node)).count();
    if behind == objects.len() {
        // A painting program saves each layer of a figure at the size of the page.
        let is_cut_out = |&(node, _): &(usize, f64)| match &scene.nodes[node].kind {
            Kind::Bitmap(bitmap) => bitmap.traced().is_ok_and(|own| own.is_cut_out),
            _ => false,
        };
        behind = objects.iter().position(is_cut_out).unwrap_or(behind);
    }
    let faint = objects[behind..]
        .iter()
        .filter(|&&(node, opacity)| opacity <= INVISIBLE && covers_page(scene, node));
    let backdrop: Vec<usize> =
        objects[..behind].iter().chain(faint).map(|object| object.0).collect();
    if backdrop.is_empty() || backdrop.len() == objects.len() {
        return Split { foreground: elements.to_vec(), backdrop: Vec::new() };
    }

    // The groups that hold a backdrop give way to their other children.
    let holders: Vec<usize> = backdrop.iter().flat_map(|&node| scene.ancestors(node)).collect();
    let (mut stack, mut split) = (Vec::from_iter(roots.into_iter().rev()), Split::default());
    while let Some(index) = stack.pop() {
        let node = &scene.nodes[index];
        if holders.contains(&index) {
            stack.extend(node.children.iter().rev());
        } else if backdrop.contains(&index) {
            split.backdrop.push(node.element);
        } else {
            split.foreground.push(node.element);
        }
    }
    split
}
