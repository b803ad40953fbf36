"""A PNG or a JPEG is a shape: what is opaque, or in a container without transparency what is dark."""

import os
import struct
import zlib

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw, ImageOps

from helpers import cli, data_url, encoded, polygon, render, svg
from sample_spheres import InputError, Shape, fill_svg, sample

BOOT = shapely.Polygon([(20, 10), (90, 10), (90, 100), (190, 110), (190, 150), (20, 150)])
SIZES = {"min_size": 6, "max_size": 14}
DOT = '<circle id="dot" cx="300" r="5"/>'


def boot(ink="navy", paper=(0, 0, 0, 0)):
    picture = Image.new("RGBA", (800, 640), paper)
    ImageDraw.Draw(picture).polygon([*(4 * np.array(BOOT.exterior.coords)).flat], ink)
    return picture.resize((200, 160), Image.Resampling.BOX)


def image(link, attributes='width="100" height="80"', name="boot"):
    return f'<image id="{name}" {attributes} xlink:href="{link}"/>'


def halved(shape):
    return shapely.transform(shape, lambda points: points / 2)


def assert_is(shape, due):
    assert polygon(shape).symmetric_difference(due).area < 0.015 * due.area


def with_soft_edge(picture):
    """As an export leaves it, whose area is not a whole number of pixels."""
    ImageDraw.Draw(picture).rectangle((0, 0, 199, 159), outline=(255, 255, 255, 100))
    return picture


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
def test_the_shape_is_what_is_opaque(mode):
    assert_is(Shape.from_svg(svg(image(data_url(boot().convert(mode))))), halved(BOOT))


def test_a_colour_may_stand_for_transparency_and_a_channel_may_have_16_bits():
    is_ink = np.array(boot())[..., 3] > 127
    for white in (np.uint8(255), np.uint16(65535)):
        keyed = data_url(Image.fromarray(is_ink * white), transparency=0)
        assert_is(Shape.from_svg(svg(image(keyed))), halved(BOOT))


def test_stray_bytes_between_the_headers_of_a_jpeg_are_skipped():
    photo = encoded(boot().convert("RGB"), "jpeg").replace(b"\xff\xdb", b"stray\xff\xdb", 1)
    assert_is(Shape.from_svg(photo), shapely.box(0, 0, 200, 160))


def test_pixel_art_keeps_its_corners():
    rows = ["..####..", ".#.##.#.", "########", "#.#..#.#", "#......#"]
    opacity = np.array([[255 * (sign == "#") for sign in row] for row in rows], np.uint8)
    sprite = Image.merge("LA", [Image.fromarray(opacity)] * 2)
    pixels = [shapely.box(x, y, x + 1, y + 1) for y, x in np.argwhere(opacity)]
    assert_is(Shape.from_svg(encoded(sprite)), shapely.union_all(pixels))


@pytest.mark.parametrize(
    "attributes",
    [
        'x="10" y="5" width="80" height="90"',
        'width="60" height="90" preserveAspectRatio="none" transform="rotate(20 50 50)"',
        'x="9" width="50" height="90" preserveAspectRatio="xMinYMid slice"',
        'width="100" height="80" clip-path="url(#c)"',
    ],
)
def test_it_lies_where_inkscape_paints_it(editor, attributes):
    clip = '<clipPath id="c"><circle cx="40" cy="50" r="35"/></clipPath>'
    document = svg(clip + image(data_url(boot()), attributes), 'width="100" height="100"')
    x, y = np.meshgrid(*[np.arange(0.125, 100, 0.25)] * 2)
    ours = shapely.contains_xy(polygon(Shape.from_svg(document, renderer="inkscape")), x, y)
    assert (ours != (editor.render(document)[..., 3] > 127)).sum() < 0.02 * ours.sum()


def test_a_sprite_gets_its_circles_in_pixels(tmp_path):
    boot().save(tmp_path / "boot.png")
    done = cli("sample", tmp_path / "boot.png", "--format=csv")
    assert done.returncode == 0, done.stderr
    circles = sample(Shape.from_svg(tmp_path / "boot.png"), "mat").circles
    inside = shapely.distance(BOOT.boundary, shapely.points(circles[:, :2]))
    assert inside == pytest.approx(circles[:, 2], abs=1)
    assert cli("sample", tmp_path / "boot.png", "-o", tmp_path / "boot.svg").returncode == 0
    assert_is(Shape.from_svg(tmp_path / "boot.svg"), BOOT)


@pytest.mark.parametrize("words", ["sample boot.png -o boot.png", "edit boot.png --no-browser"])
def test_an_image_file_is_never_overwritten_with_a_drawing(words, tmp_path):
    boot().save(tmp_path / "boot.png")
    assert b"would replace the image" in cli(*words.split(), cwd=tmp_path).stderr
    assert (tmp_path / "boot.png").read_bytes() == encoded(boot())


@pytest.mark.parametrize(
    "link",
    [
        data_url(boot()),
        data_url(boot("#444", "#ccb").convert("RGB"), "jpeg"),
        data_url(boot("black", "white").convert("L"), "jpeg", progressive=True),
        data_url(boot("black", "white").convert("CMYK"), "jpeg"),
        data_url(with_soft_edge(boot("black", "white"))),
    ],
    ids=["transparent", "scan", "grey", "cmyk", "exported"],
)
def test_a_container_is_what_is_opaque_or_else_what_is_dark(link):
    filled = fill_svg(svg(image(link) + DOT), ids=["boot", "dot"], margin=1, **SIZES)
    copies = polygon(Shape.from_svg(filled, "boot-fill"))
    assert halved(BOOT).contains(copies) and copies.area > 0.55 * halved(BOOT).area


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_lies_as_its_camera_says(orientation, tmp_path):
    (exif := Image.Exif())[0x112] = orientation
    boot("black", "white").convert("RGB").save(tmp_path / "a.jpg", exif=exif)
    upright = data_url(ImageOps.exif_transpose(Image.open(tmp_path / "a.jpg")))
    ours, due = (
        polygon(
            Shape.from_svg(
                fill_svg(svg(image(link) + DOT), ids=["boot", "dot"], max_size=4), "boot-fill"
            )
        ).buffer(1.5)
        for link in (tmp_path / "a.jpg", upright)
    )
    assert ours.symmetric_difference(due).area < 0.1 * due.area


def test_a_bitmap_is_a_motif_or_an_object_to_avoid():
    box = '<rect id="box" width="100" height="80" fill="none" stroke="red" stroke-width=".001"/>'
    link = data_url(boot())
    document = svg(box + image(link) + image(link, 'x="200" width="50" height="40"', "motif"))
    filled = fill_svg(document, container="box", motifs="motif", avoid="boot", gap=1, **SIZES)
    copies = polygon(Shape.from_svg(filled, "box-fill"))
    # The outline is traced to within half a pixel.
    assert copies.distance(halved(BOOT)) == pytest.approx(1, abs=0.25)
    assert filled.count(link.encode()) == 2
    assert copies.area > 0.45 * (8000 - halved(BOOT).area)
    seen = (render(filled)[..., 3] / 255).sum() / 16
    assert seen == pytest.approx(copies.area + halved(BOOT).area, rel=0.03)


@pytest.mark.parametrize(
    "link", ["art/my bööt.png", "art/my%20b%C3%B6%C3%B6t.png", "{path}", "{url}"]
)
def test_a_link_to_a_local_file_is_read(link, tmp_path):
    (tmp_path / "art").mkdir()
    boot().save(path := tmp_path / "art/my bööt.png")
    (tmp_path / "a.svg").write_bytes(svg(image(link.format(path=path, url=path.as_uri()))).encode())
    assert_is(Shape.from_svg(tmp_path / "a.svg"), halved(BOOT))


def png_that_claims(width, height):
    header = b"IHDR" + struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0)
    return (
        encoded(boot())[:12] + header + struct.pack(">I", zlib.crc32(header)) + encoded(boot())[33:]
    )


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("gone.png", r'"gone\.png", which is not found'),
        ("http://example.invalid/a.png", "no URL is ever opened"),
        ("//example.invalid/a.png", "no URL is ever opened"),
        ("pipe.png", "ordinary file"),
        (".", "ordinary file"),
        ("notes.png", "neither a PNG nor a JPEG"),
        ("short.png", "damaged"),
        ("short.jpg", "damaged"),
        ("huge.png", "90000 by 90000 pixels"),
        ("data:image/png;base64,%%%", "damaged"),
    ],
)
def test_an_image_that_cannot_be_read_is_named_with_the_cause(link, cause, tmp_path):
    os.mkfifo(tmp_path / "pipe.png")
    (tmp_path / "notes.png").write_text("private")
    (tmp_path / "short.png").write_bytes(encoded(boot())[:300])
    (tmp_path / "short.jpg").write_bytes(encoded(boot().convert("RGB"), "jpeg")[:900])
    (tmp_path / "huge.png").write_bytes(png_that_claims(90000, 90000))
    (tmp_path / "a.svg").write_text(svg(image(link) + DOT))
    with pytest.raises(InputError, match=f"<image> 'boot'.*{cause}"):
        Shape.from_svg(tmp_path / "a.svg")
    assert Shape.from_svg(tmp_path / "a.svg", "dot").bounds == pytest.approx((295, -5, 305, 5))


@pytest.mark.parametrize("kind", ["png", "jpeg"])
def test_an_image_with_changed_bytes_is_read_or_refused(kind):
    sound, random = encoded(boot().convert("RGB").resize((24, 20)), kind), np.random.default_rng(0)
    refused = 0
    for _ in range(300):
        data = np.frombuffer(sound, np.uint8).copy()
        data[random.integers(8, len(data), 3)] = random.integers(0, 256, 3)
        try:
            assert polygon(Shape.from_svg(data.tobytes())).area > 0
        except InputError:
            refused += 1
    assert refused > 30
