"""The manual's links lead somewhere, and its tables of options are those of the declarations."""

import re
import runpy

import pytest

from helpers import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """The file and the anchor of each link and picture that stays within the project."""
    for target in re.findall(r'(?:\]\(|src=")([^)"]+)', prose(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_links_of_a_page_lead_somewhere(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    files = {file for file in DOCS.rglob("*") if file.suffix in (".md", ".png", ".svg")}
    assert files - linked == set()


def test_the_pages_that_the_code_names_exist():
    sources = [*(ROOT / "python").rglob("*.py"), *(ROOT / "rust_core/src").rglob("*.rs")]
    named = {
        name
        for file in sources
        for name in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))
    }
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_the_tables_of_options_are_up_to_date():
    with_tables = runpy.run_path(str(DOCS / "option_tables.py"))["with_tables"]
    page = (DOCS / "options.md").read_text("utf-8")
    assert page == with_tables(page), "run .venv/bin/python docs/option_tables.py"
