"""Options as command-line flags, which the command and the effects share."""

import argparse
from collections.abc import Collection, Mapping
from typing import Any

from ._options import Options, declared, flag

_METAVARS = {"int": "N", "float": "X", "length": "LENGTH", "bool": "true|false"}


def add_flags(
    parser: argparse._ActionsContainer, options: type[Options], only: Collection[str] | None = None
) -> None:
    """Adds flags whose values stay text until `read_flags`."""
    for name, default, spec in declared(options):
        if only is None or name in only:
            shown = "automatic" if default is None else str(default).lower()
            alone: dict[str, Any] = {"nargs": "?", "const": "true"} if spec.kind == "bool" else {}
            parser.add_argument(
                f"--{flag(name)}",
                metavar=_METAVARS.get(spec.kind, "|".join(spec.choices)),
                help=f"{spec.help} (default: {shown})".replace("%", "%%"),
                **alone,
            )


def read_flags(given: Mapping[str, Any], options: type[Options]) -> dict[str, Any]:
    """The values of the flags that were given. The options check them."""
    return {
        name: spec.parse(given[name])
        for name, _, spec in declared(options)
        if given[name] is not None
    }
