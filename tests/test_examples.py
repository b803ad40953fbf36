"""The examples in the docs and in --help run as they are printed."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from helpers import COMMAND, EXAMPLES, ROOT, cli
from windows import Process, Socket

PAGES = [
    "README.md",
    "docs/tutorials/colliders.md",
    "docs/tutorials/fill.md",
    "docs/animation.md",
    "docs/editor.md",
    "docs/fill.md",
    "docs/options.md",
    "docs/posing.md",
    "docs/python.md",
    "docs/reading.md",
]

# How a line of a page starts the program. The second is run as the first, without building.
PROGRAMS = ("sample-spheres ", "python3 dev.py run ")


class Checkout:
    """A folder with a copy of the examples, and a home and an Inkscape profile of its own."""

    def __init__(self, root):
        self.folder, home, profile = root / "checkout", root / "home", root / "profile"
        shutil.copytree(EXAMPLES, self.folder / "examples")
        home.mkdir()
        profile.mkdir()
        self.environment = {**os.environ, "HOME": str(home), "INKSCAPE_PROFILE_DIR": str(profile)}
        # These would lead the installer to the real Inkscape.
        for name in ("INKSCAPE_EXTENSIONS_DIR", "XDG_CONFIG_HOME"):
            self.environment.pop(name, None)

    def run(self, example, command):
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=120,
        )
        assert done.returncode == 0, f"{example}\n{done.stderr.decode(errors='replace')}"

    def expand(self, word):
        """The files that a pattern matches, or else the word itself, as in a shell."""
        matches = sorted(self.folder.glob(word)) if re.search(r"[*?\[]", word) else []
        return [str(path.relative_to(self.folder)) for path in matches] or [word]

    def run_line(self, line):
        program = next(filter(line.startswith, PROGRAMS))
        words = shlex.split(line.removeprefix(program), comments=True)
        if words[0] == "edit":
            editor = Process(*words[1:], cwd=self.folder)
            assert Socket(editor.address).ask("done") and editor.ended() == (0, "")
        else:
            self.run(line, [COMMAND, *(one for word in words for one in self.expand(word))])

    def run_python(self, code):
        self.run(code, [sys.executable, "-c", code])


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


def whole_lines(text):
    """The lines of `text`, with those that end in a backslash joined to the next."""
    return re.sub(r" *\\\n *", " ", text).splitlines()


def page_examples(page):
    """Pairs of a way to run an example and its text, in the order of the page."""
    text = (ROOT / page).read_text(encoding="utf-8")
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            yield Checkout.run_python, block
        else:
            lines = [line for line in whole_lines(block) if line.startswith(PROGRAMS)]
            yield from ((Checkout.run_line, line) for line in lines)


def help_text(*command):
    return cli(*command, "--help", text=True, check=True).stdout


def help_examples(text):
    """The example commands, without the description that may follow after two spaces."""
    lines = [line for line in whole_lines(text) if line.startswith("  sample-spheres ")]
    return [line.strip().split("  ")[0] for line in lines]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of_a_page_run_in_order(page, checkout):
    examples = list(page_examples(page))
    assert examples
    for run, text in examples:
        run(checkout, text)


def test_the_examples_of_the_help_run_in_order(checkout):
    overview = help_text()
    # argparse lists the subcommands four spaces in.
    commands = re.findall(r"^ {4}([a-z][a-z-]*)(?: {2}|$)", overview, re.MULTILINE)
    assert {"sample", "warp", "install-extension"} <= set(commands)
    assert help_examples(overview)
    for text in (overview, *map(help_text, commands)):
        for line in help_examples(text):
            checkout.run_line(line)
