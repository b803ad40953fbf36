"""A figure is bound once, and then drawn in any number of poses."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import robot
from helpers import EXAMPLES, by_id, parse
from robot import FOOT, HAND, HEAD, KICK, WAVE, drag
from sample_spheres import PoseError, SampleSpheresError, __version__, fill_svg, warp_svg
from sample_spheres._api import carrier, helper
from sample_spheres._progress import progress_to
from sample_spheres._rig.loading import Rigs
from sample_spheres._svg.drawing import Drawing
from sample_spheres._warp.binding import bound

RIG = robot.rigged()
POSED = [
    drag(drag(RIG, HAND, WAVE), HEAD, 20 + 0j),
    warp_svg(drag(RIG, FOOT, KICK), turn={robot.pin_near(RIG, HEAD): 30}),
    drag(RIG, FOOT, KICK, bones="off"),
]
POSES = [Rigs(Drawing.load(one)).puppets[0].pose for one in POSED]


def binding_of(document):
    drawing = Drawing.load(document)
    (puppet,) = Rigs(drawing).puppets
    return bound(drawing, [(puppet.figure(), puppet.rig)])


def path_data(edits):
    """That of all the bent paths."""
    changes = [edit["change"] for edit in edits]
    inner = [data for one in changes for data in path_data(one.get("children", []))]
    bends = [*changes, *(shard["bend"] for one in changes for shard in one.get("shards", []))]
    return [one["data"] for one in bends if "data" in one] + inner


@pytest.fixture
def through_helper(release_zip, tmp_path, monkeypatch):
    """Makes the calls go through the helper program of the zip."""
    with zipfile.ZipFile(release_zip) as archive:
        (name,) = (one for one in archive.namelist() if one.endswith(helper.program_name()))
        program = Path(archive.extract(name, tmp_path))
    program.chmod(0o700)
    running = helper.Helper([str(program)], __version__)
    monkeypatch.setattr(helper, "running", lambda: running)
    monkeypatch.setattr(carrier, "chosen", lambda: carrier.through_helper)
    yield
    running.close()


def test_a_binding_draws_what_the_warp_writes_whatever_it_drew_before():
    with binding_of(RIG) as (binding,):
        for i in (0, 1, 2, 1, 0, 0):
            drawn = binding.draw(POSES[i])
            written = by_id(parse(POSED[i]), "robot").xpath(
                """.//*[contains(@data-sample-spheres-rest, '"bend"')]/@d"""
            )
            assert sorted(path_data(drawn["edits"])) == sorted(written) != []
            assert drawn["joints"] == binding.solve(POSES[i])["joints"]
            places = [complex(one["place"]["x"], one["place"]["y"]) for one in drawn["joints"]]
            assert places == pytest.approx(list(robot.pins(POSED[i]).values()), abs=1e-5)


def test_a_pose_that_fails_leaves_the_binding_whole_and_a_released_one_is_gone():
    with binding_of(RIG) as (binding,):
        before = binding.draw(POSES[0])
        with pytest.raises(PoseError, match="impossibly far"):
            binding.draw({**POSES[0], "placed": {"robot-pin-0": {"x": 1e30, "y": 0}}})
        assert binding.draw(POSES[0]) == before
    with pytest.raises(SampleSpheresError, match="no binding has the handle"):
        binding.draw(POSES[0])


def test_the_helper_keeps_a_binding_and_draws_as_the_module_does(request):
    with binding_of(RIG) as (binding,):
        right = [binding.draw(pose) for pose in POSES]
    request.getfixturevalue("through_helper")
    with binding_of(RIG) as (binding,):
        assert [binding.draw(pose) for pose in POSES] == right


@pytest.mark.usefixtures("through_helper")
def test_the_helper_reports_its_progress():
    told = []
    with progress_to(told.append):
        fill_svg(
            EXAMPLES / "fill/leaves.svg",
            container="heart",
            motifs="oak",
            min_size="4%",
            max_size="4%",
        )
    assert 0 < max(told) <= 100


def test_no_command_imports_numpy():
    script = (
        "import sys; from sample_spheres._cli import main; "
        "status = main(sys.argv[1:]); sys.exit(status or 'numpy' in sys.modules)"
    )
    old = (Path(__file__).parent / "format-1/posed.svg").read_bytes()
    for document, arguments in [
        (RIG, ["sample", "--method=joints", "--outline", "--axis", "--capsules=true"]),
        (POSED[0], ["sample", "--method=joints", "--id=head", "--free-selection=true"]),
        (RIG, ["sample", "--format=json", "--outline=true"]),
        (RIG, ["sample", "--format=csv"]),
        (robot.duplicated(POSED[1], ["robot"], 250), ["warp"]),
        (old, ["warp"]),
        (POSED[0], ["fill", "--container=chest", "--motif=rivet", "--bend=1"]),
    ]:
        command = [sys.executable, "-c", script, *arguments, "-", "-o", os.devnull]
        subprocess.run(command, input=document, check=True, timeout=60)
