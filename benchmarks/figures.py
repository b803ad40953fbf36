"""Printing figures as Markdown, and putting them in their places in the docs."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = (ROOT / "docs/benchmarks.md", ROOT / "README.md")


def rounded(value):
    """To three significant digits, as a figure is printed."""
    return float(f"{value:.3g}")


def ms(time):
    return f"{rounded(time * 1e3):,g} ms"


def ratio(a, b):
    """The quotient of two figures as they are printed, so that a reader's division agrees."""
    return f"{rounded(rounded(a) / rounded(b)):,g}"


def table(header, rows):
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _place(name):
    """The page that has `<!-- benchmark: NAME -->`, and its text up to the figures after that,
    the figures, and its text from the next `<!-- end -->` on."""
    start, end = f"<!-- benchmark: {name} -->", "<!-- end -->"
    for page in PAGES:
        before, found, rest = page.read_text(encoding="utf-8").partition(start)
        if found:
            old, closed, after = rest.partition(end)
            if not closed or "<!-- benchmark: " in old:
                raise SystemExit(f"{page.name}: {start} has no {end}")
            return page, before + start, old, end + after
    raise SystemExit(f"no page has a place for these figures; add {start} and {end}")


def read(name):
    """The figures that the docs have under a name."""
    _, _, old, _ = _place(name)
    return old


def write(name, text):
    """Replaces the figures that the docs have under a name."""
    page, before, _, after = _place(name)
    page.write_text(f"{before}\n\n{text}\n\n{after}", encoding="utf-8")
