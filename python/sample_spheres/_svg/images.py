"""Finding the files that images link to, and taking an image file for a drawing.

A link counts only if it names an ordinary file on this machine. The core then reads that, and only
if it is a PNG or a JPEG.
"""

import base64
import functools
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from .._files import MAX_BYTES, Folders, image_kind
from .._plane import to_xy
from . import tree, values
from .tree import SODIPODI, SVG, Element

_LOCAL_URL = re.compile(r"file:(//(localhost)?)?(?=/)(/(?=[A-Za-z]:))?", re.IGNORECASE)
"""What comes before the path, where Inkscape writes that as a URL."""
_ELSEWHERE = re.compile(r"[A-Za-z][\w+.-]+:|[/\\]{2}")
"""A scheme, or a share on a network. One letter before a colon is a drive."""


def _file(link: str, folder: Path | None) -> str | None:
    local = _LOCAL_URL.match(link)
    path = link[local.end() :] if local else link
    for spelt in (unquote(path), path):
        if _ELSEWHERE.match(spelt) or not (folder or Path(spelt).is_absolute()):
            continue
        whole = Path(folder or "", spelt).absolute()
        with suppress(OSError, ValueError):
            if str(whole).encode() and whole.is_file():  # The core takes only UTF-8.
                return str(whole)
    return None


def linked_files(root: Element, folders: Folders) -> dict[str, str]:
    """The path of each linked file that is found, by its link."""
    found = {}
    for image in root.iter(SVG + "image"):
        link = tree.href(image)
        if link not in found and link[:5].lower() != "data:":
            # Inkscape notes where the file was, for a drawing that is moved without it.
            tries = [(link, folder) for folder in (*reversed(folders), None)]
            tries.append((image.get(SODIPODI + "absref", ""), None))
            path = next(filter(None, (_file(*one) for one in tries)), None)
            found.update({link: path} if path else {})
    return found


def data_url(content: bytes) -> str | None:
    """A link that holds a PNG or a JPEG, if the `content` is that of one."""
    kind = image_kind(content)
    return kind and f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def embed(root: Element, files: dict[str, str]) -> None:
    """Puts the linked `files` into their images, as far as they are sound and not too large."""

    @functools.cache
    def url_of(path: str) -> str | None:
        with suppress(OSError), Path(path).open("rb") as file:
            url = data_url(file.read(MAX_BYTES))
            return url if url and values.image_size(url) else None
        return None

    for image in root.iter(SVG + "image"):
        if (link := tree.href(image)) in files and (url := url_of(files[link])):
            image.attrib.update({name: url for name in tree.HREFS if name in image.attrib})


def as_drawing(content: bytes | str) -> bytes | str:
    """A drawing that shows a PNG or a JPEG with a pixel to the unit. Other content stays."""
    if isinstance(content, str) or not (url := data_url(content)):
        return content
    # The reader names what is wrong with one that has no size.
    sides = to_xy(values.image_size(url) or 1 + 1j)
    width, height = int(sides["x"]), int(sides["y"])
    size = f'width="{width}" height="{height}"'
    return (
        f'<svg xmlns="{tree.NAMESPACES["svg"]}" {size} viewBox="0 0 {width} {height}">'
        f'<image id="image" {size} xlink:href="{url}"/></svg>'
    )
