"""The zip's package on Python 3.8, in the parts that no effect's usual run comes to."""

import subprocess
import zipfile

import pytest

import robot
import test_histories
import test_sequences
from helpers import EXAMPLES
from old_pythons import Twin

NOT_FOR_EFFECTS = (
    "__main__",
    "_arrays",
    "_shape",
    "_sampling.enclosing",
    "_sampling.result",
    "_warp.field",
    "_inkscape.effects",
    "_inkscape.install",
)
"""These need NumPy, inkex or the compiled core, or run the command line."""


@pytest.fixture
def unpacked(release_zip, tmp_path):
    with zipfile.ZipFile(release_zip) as archive:
        archive.extractall(tmp_path)
    return tmp_path / "sample-spheres"


@pytest.fixture
def twin(unpacked, appimage_python, monkeypatch):
    """Has the random histories make each of their calls on Python 3.8 too."""
    twin = Twin(appimage_python, unpacked)
    for module in (robot, test_histories, test_sequences):
        for name in vars(module).keys() & {"sample_svg", "warp_svg", "fill_svg", "animate_svg"}:
            monkeypatch.setattr(module, name, twin.checked(name))
    with twin.process:
        yield twin


def test_every_module_loads_without_numpy(unpacked, old_python):
    package = unpacked / "sample_spheres"
    paths = (path.relative_to(package).with_suffix("") for path in package.rglob("*.py"))
    names = {".".join(path.parts) for path in paths} - set(NOT_FOR_EFFECTS)
    assert len(names) > 100
    lines = ["import sys", "sys.modules['numpy'] = None"]
    lines += [f"import sample_spheres.{name}" for name in sorted(names)]
    subprocess.run([old_python, "-Werror", "-c", "\n".join(lines)], cwd=unpacked, check=True)


@pytest.mark.parametrize("seed", range(4))
def test_random_histories_of_painted_drawings_give_the_same_bytes(twin, seed):
    test_sequences.Story(seed).tell(9)
    assert twin.calls > 9


@pytest.mark.parametrize("seed", range(4))
def test_random_histories_of_jointed_figures_give_the_same_bytes(twin, seed):
    test_histories.History(seed).tell(12)
    assert twin.calls > 12


@pytest.mark.parametrize("name", ["format-1", "format-2", "format-3"])
def test_rigs_of_earlier_releases_give_the_same_bytes(twin, name):
    posed = (EXAMPLES.parent / "tests/warp" / name / "posed.svg").read_bytes()
    assert twin.checked("warp_svg")(posed, action="reset") != posed
