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


def write(name, text):
    """Replaces what stands between `<!-- benchmark: NAME -->` and the next `<!-- end -->`."""
    start, end = f"<!-- benchmark: {name} -->", "<!-- end -->"
    for page in PAGES:
        before, found, rest = page.read_text(encoding="utf-8").partition(start)
        if found:
            old, closed, after = rest.partition(end)
            if not closed or "<!-- benchmark: " in old:
                raise SystemExit(f"{page.name}: {start} has no {end}")
            page.write_text(f"{before}{start}\n\n{text}\n\n{end}{after}", encoding="utf-8")
            return
    raise SystemExit(f"no page has a place for these figures; add {start} and {end}")
