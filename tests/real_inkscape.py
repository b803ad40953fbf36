"""Having the real Inkscape edit, save and paint a document."""

import functools
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from lxml import etree
from PIL import Image

from helpers import require, without_layers


@functools.cache
def version_of(command):
    """The major and the minor number, such as (1, 4)."""
    with tempfile.TemporaryDirectory() as profile:
        environment = os.environ | {"INKSCAPE_PROFILE_DIR": profile}
        said = subprocess.run(
            [command, "--version"], env=environment, capture_output=True, check=True, timeout=90
        )
    return tuple(map(int, re.search(rb"Inkscape (\d+)\.(\d+)", said.stdout).groups()))


def listed_programs(variable, *more):
    """The programs that exist, of those that an environment variable lists in the way of PATH."""
    names = [*more, *os.environ.get(variable, "").split(os.pathsep)]
    return [str(Path(path).absolute()) for path in map(shutil.which, names) if path]


class Inkscape:
    def __init__(self, command, folder):
        self.command, self.folder = command, folder
        self.version = version_of(command)

    def _run(self, document, *arguments):
        (self.folder / "in.svg").write_bytes(
            document.encode() if isinstance(document, str) else document
        )
        environment = os.environ | {"INKSCAPE_PROFILE_DIR": str(self.folder)}
        command = [self.command, str(self.folder / "in.svg"), *arguments]
        subprocess.run(command, env=environment, check=True, capture_output=True, timeout=90)

    def saved(self, document, *actions, digits=8, plain=False):
        """The document after these actions, with numbers of so many significant digits."""
        (self.folder / "preferences.xml").write_text(
            f'<inkscape version="1"><group id="options"><group id="svgoutput" numericprecision="{digits}"/></group></inkscape>'
        )
        target = self.folder / "out.svg"
        target.unlink(missing_ok=True)
        steps = [*actions, *["export-plain-svg"] * plain, f"export-filename:{target}", "export-do"]
        self._run(document, f"--actions={';'.join(steps)}")
        return target.read_bytes()

    def moved(self, document, ids, dx, dy, **more):
        """The page must have one pixel to a unit."""
        return self.saved(
            document, f"select-by-id:{','.join(ids)}", f"transform-translate:{dx},{dy}", **more
        )

    def render(self, document, view=(0, 0, 100, 100), pixels=400):
        """The artwork as rows of RGBA. The page must have one pixel to a unit."""
        x, y, width, height = view
        target = self.folder / "out.png"
        area = f"--export-area={x}:{y}:{x + width}:{y + height}"
        artwork = etree.tostring(without_layers(document))
        self._run(artwork, area, f"--export-width={pixels}", f"--export-filename={target}")
        return np.asarray(Image.open(target).convert("RGBA")).astype(int)

    def render_pdf(self, document, pixels=400):
        """The page as Poppler paints the PDF that Inkscape exports."""
        require(shutil.which("pdftocairo"), "pdftocairo")
        self._run(document, f"--export-filename={self.folder / 'out.pdf'}")
        options = ["-png", "-transp", "-singlefile", "-scale-to", str(pixels)]
        subprocess.run(["pdftocairo", *options, "out.pdf", "out"], cwd=self.folder, check=True)
        return np.asarray(Image.open(self.folder / "out.png").convert("RGBA")).astype(int)

    def render_all(self, documents, view, pixels):
        """The same for many documents, in one start of Inkscape."""
        x, y, width, height = view
        paths = [self.folder / f"drawing-{i}.svg" for i in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_bytes(etree.tostring(without_layers(document)))
        area = f"--export-area={x}:{y}:{x + width}:{y + height}"
        self._run(
            documents[0], *map(str, paths), area, f"--export-width={pixels}", "--export-type=png"
        )
        return [
            np.asarray(Image.open(path.with_suffix(".png")).convert("RGBA")).astype(int)
            for path in paths
        ]
