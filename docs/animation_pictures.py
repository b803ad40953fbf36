"""The README's walking gardener, and the strips of the ready motions: python3 dev.py pictures"""

import io
from pathlib import Path

from PIL import Image, ImageDraw

from sample_spheres import animate_svg

DOCS = Path(__file__).parent
GARDENER, CAT = DOCS.parent / "examples/gardener.svg", DOCS.parent / "tests/characters/cat.svg"
WIDTH, HEIGHT, GAP = 1080, 130, 8


def strip(drawing, motion, count):
    clip, frames = Image.open(io.BytesIO(animate_svg(drawing, motion=motion).to_bytes("apng"))), []
    for i in range(count):
        clip.seek(i * clip.n_frames // count)
        frames.append(clip.convert("RGBA"))
    lefts, tops, rights, bottoms = zip(*(frame.getbbox() for frame in frames), strict=True)
    row = Image.new("RGBA", (WIDTH, HEIGHT + GAP), "white")
    for i, frame in enumerate(frames):
        frame = frame.crop((min(lefts), min(tops), max(rights), max(bottoms)))
        frame.thumbnail((WIDTH // (count + 1), HEIGHT))
        row.alpha_composite(frame, (50 + i * (WIDTH - 50) // count, HEIGHT - frame.height))
    ImageDraw.Draw(row).text((6, HEIGHT // 2), motion, fill="black", font_size=14)
    return row


if __name__ == "__main__":
    animate_svg(GARDENER, motion="walk").save(DOCS / "walk.svg")
    rows = [strip(GARDENER, motion, 12) for motion in ("walk", "run", "jump", "dance")]
    rows += [strip(CAT, motion, 6) for motion in ("walk", "run")]
    sheet = Image.new("RGB", (WIDTH, len(rows) * (HEIGHT + GAP)))
    for i, row in enumerate(rows):
        sheet.paste(row, (0, i * row.height))
    sheet.save(DOCS / "motions.png", optimize=True)
