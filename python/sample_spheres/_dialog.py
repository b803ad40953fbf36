"""How a job lays out its Inkscape dialog. A plain string stands for the option of that name."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

TAB = "tab"
"""The flag by which Inkscape says which page is in front, where that is no option's value."""


class Note(NamedTuple):
    text: str


class Heading(NamedTuple):
    text: str


class Buttons(NamedTuple):
    """A choice whose values are all shown at once."""

    option: str


class Unit(NamedTuple):
    """The choice of the unit for all lengths in the dialog."""

    whole: str
    """What a percentage is of."""


class Page(NamedTuple):
    name: str
    title: str
    widgets: Sequence["Widget"]


class Tabs(NamedTuple):
    """Pages. If an `option` is named, the page in front is its value, and the others do not count.

    With `TAB` for that, the page in front only says which widgets count.
    """

    pages: Sequence[Page]
    option: str | None = None


Widget: TypeAlias = str | Note | Heading | Buttons | Unit | Tabs


def on_hidden_pages(
    widgets: Sequence[Widget], chosen: Mapping[str, object], is_hidden: bool = False
) -> Iterator[str]:
    """The options on pages that stand for another value than the `chosen` one."""
    for widget in widgets:
        match widget:
            case Tabs(pages, option):
                for page in pages:
                    is_other = option is not None and chosen[option] not in (page.name, None)
                    yield from on_hidden_pages(page.widgets, chosen, is_hidden or is_other)
            case str(name) | Buttons(name) if is_hidden:
                yield name


class FileType(NamedTuple):
    format: str
    """That of the job which writes it."""
    ending: str
    media_type: str


class Dialog(NamedTuple):
    """An entry of Extensions > Sample Spheres, or of File > Save a Copy."""

    name: str
    """The end of its id and of its files' names."""
    title: str
    widgets: Sequence[Widget]
    fixed: Mapping[str, str] = MappingProxyType({})
    """Options that have no widget here, with their values as a flag spells them."""
    without_selection: Sequence[str] = ()
    """Switches that start ticked here, and count only while nothing is selected."""
    idle: Mapping[tuple[str, str], Sequence[str]] = MappingProxyType({})
    """For an option with a value, the options whose widgets then do not count."""
    has_own_window: bool = False
    """Inkscape then shows nothing while the effect runs."""
    saves: FileType | None = None
    """What it writes, if it is for saving and changes no document."""
