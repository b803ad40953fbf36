"""The style sheets that a document imports. No other files are ever opened, but for images."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from . import values
from .tree import SVG, Element

_MOST_SHEETS = 64
_MOST_BYTES = 4 * 2**20


def _local_sheet(url: str, beside: Path, folder: Path) -> Path | None:
    """The CSS file that a relative URL names, if it lies in the drawing's folder or below that."""
    parts = urlsplit(url)
    if parts.scheme or parts.netloc or parts.path.startswith("/"):
        return None
    path = (beside / unquote(parts.path)).resolve()
    is_allowed = path.suffix.lower() == ".css" and path.is_relative_to(folder)
    return path if is_allowed and path.is_file() and path.stat().st_size <= _MOST_BYTES else None


def load(root: Element, folder: Path) -> dict[str, str]:
    """The text of each imported sheet, by URL. A missing one has no rules, as in a renderer."""
    folder, sheets = folder.resolve(), dict[str, str]()
    pending = [("".join(style.itertext()), folder) for style in root.iter(SVG + "style")]
    while pending and len(sheets) < _MOST_SHEETS:
        text, beside = pending.pop()
        for url in values.imported_by(text) if "@import" in text.lower() else ():
            try:
                if url not in sheets and (path := _local_sheet(url, beside, folder)):
                    sheets[url] = path.read_text("utf-8-sig", errors="replace")
                    pending.append((sheets[url], path.parent))
            except (OSError, ValueError):
                continue
    return sheets
