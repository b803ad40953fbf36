"""Writes the tables of options.md from the options' declarations: python docs/option_tables.py"""

import re
from pathlib import Path

from sample_spheres._arguments import _settings
from sample_spheres._commands import COMMANDS
from sample_spheres._dialog import Buttons, Tabs
from sample_spheres._options import Number, Whole

PAGE = Path(__file__).with_name("options.md")


def shown_in(widgets):
    """The names of the options that have one of these widgets."""
    for widget in widgets:
        match widget:
            case str(name) | Buttons(name):
                yield name
            case Tabs(pages):
                for page in pages:
                    yield from shown_in(page.widgets)


def usage(option):
    """The flag, with the values that it takes."""
    match option.kind:
        case Whole(low, high) | Number(low, high):
            return f"--{option.flag} {low:.10g}..{high:.10g}"
        case _ if isinstance(option.default, bool):
            return f"--{option.flag}" + " false" * option.default
        case _:
            return f"--{option.flag} {_settings(option)['metavar']}".replace("|", r"\|")


def meaning(option):
    if _settings(option).get("action") == "append":
        return f"{option.help} Repeatable."
    if option.default is None or isinstance(option.default, bool):
        return option.help
    default = option.default if isinstance(option.default, str) else f"{option.default:g}"
    return f"{option.help} Default: `{default}`."


def table(command, described):
    """`described` collects the options so far, so that a shared one is described only once."""
    room = command.load()
    labelled = {name for dialog in room.dialogs for name in shown_in(dialog.widgets)}
    options = {option.name: option for option in room.options.declared()}
    groups = {title: list(map(options.pop, names)) for title, names in command.groups.items()}
    rows = ["| Option | Meaning |", "| --- | --- |"]
    for title, group in {"": options.values(), **groups}.items():
        if title:
            rows.append(f"| ***{title.capitalize()}*** | |")
        for option in group:
            label = f"**{option.label}**<br>" if option.name in labelled else ""
            text = "As above." if option in described else meaning(option)
            rows.append(f"| {label}`{usage(option)}` | {text} |")
            described.append(option)
    return "\n".join(rows)


def with_tables(page):
    """The page, with each command's table after its `<!-- options: NAME -->`."""
    described = []
    for command in COMMANDS:
        start, end = f"<!-- options: {command.name} -->", "<!-- end -->"
        if not (old := re.search(f"{start}.*?{end}", page, re.DOTALL)):
            raise SystemExit(f"{PAGE.name} has no place for a table; add {start} and {end}")
        page = page.replace(old[0], f"{start}\n\n{table(command, described)}\n\n{end}")
    return page


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text("utf-8")), "utf-8")
