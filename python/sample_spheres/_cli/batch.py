"""Running a job on the files of a command line."""

import os
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .. import _files
from .._errors import PREFIX, InputError, OptionError, collected_notices, explain
from .._hints import collected_hints
from .._progress import progress_to

_BAR = 24
"""The length of the progress bar, in characters."""


def report(message: str) -> None:
    _show("")
    print(PREFIX + " ".join(message.splitlines()), file=sys.stderr)


def _show(status: str) -> None:
    """Replaces the progress line, on a terminal only."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{status:{width}.{width}}\r", end="", file=sys.stderr, flush=True)


def _show_progress(name: str, done: int, files: int, percent: int) -> None:
    """`done` files are finished, and `percent` of the one with this name."""
    if files > 1 or percent:
        bar = "#" * int(_BAR * (done + percent / 100) / files)
        _show(f"[{bar:.<{_BAR}}] {f'{done}/{files}' if files > 1 else f'{percent}%'} {name}")


def _destinations(names: list[str], output: str | None, ending: str) -> list[Path | None]:
    """Where each file's result goes. None is standard output."""
    if output in (None, "-"):
        if len(names) > 1:
            raise OptionError("several files need a folder for their results; add -o FOLDER")
        return [None]
    target = Path(str(output))
    if len(names) == 1 and not target.is_dir() and not str(output).endswith(("/", os.sep)):
        return [target]
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {target} ({error.strerror}); choose another"
        ) from None
    return [target / f"{'stdin' if name == '-' else Path(name).stem}.{ending}" for name in names]


def spare_image(destination: Path | None) -> None:
    """A PNG may be the input, but no result is one."""
    if destination and _files.is_image(destination):
        raise InputError(f"the result would replace the image {destination}; add -o OUT.svg")


def deliver(data: bytes, destination: Path | None) -> None:
    if destination is None:
        _show("")
        try:
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(
                f"cannot write the result ({error.strerror}); send it elsewhere"
            ) from None
    elif destination.suffix.lower() == ".svgz":
        import gzip

        _files.write(destination, gzip.compress(data, mtime=0))
    else:
        _files.write(destination, data)


def attempt(name: str, work: Callable[[], None], done: int = 0, files: int = 1) -> bool:
    """Works on one of some files, with a progress bar and messages. Says whether it succeeded."""
    tell, has_succeeded = partial(_show_progress, name, done, files), False
    tell(0)
    try:
        with collected_notices() as notices, collected_hints() as hints, progress_to(tell):
            work()
        has_succeeded, messages = True, [*notices, *hints]
    except BrokenPipeError:
        raise
    except Exception as error:
        messages = [explain(error)]
    for message in messages:
        report(message if name == "-" else f"{name}: {message}")
    _show("")
    return has_succeeded


def run(
    names: list[str], output: str | None, ending: str, job: Callable[[_files.Source], bytes]
) -> int:
    """Does every file, whatever happens to the others. Returns 1 if any failed."""
    written: dict[Path | None, str] = {}

    def do(name: str, destination: Path | None) -> None:
        if destination in written:
            raise InputError(f"its result would replace that of {written[destination]}; rename one")
        spare_image(destination)
        deliver(job(sys.stdin.buffer if name == "-" else Path(name)), destination)
        written[destination] = name

    destinations = _destinations(names, output, ending)
    for done, (name, destination) in enumerate(zip(names, destinations, strict=True)):
        attempt(name, partial(do, name, destination), done, len(names))
    return int(len(written) < len(names))
