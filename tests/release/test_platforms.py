"""The comparison of helpers with the module, here for this platform's helper alone."""

import json
import re
import zipfile
from pathlib import Path

import pytest

import platform_jobs
import platforms
from helpers import ROOT
from sample_spheres import _api
from sample_spheres._api import carrier, helper


def test_this_platforms_helper_does_every_job_as_the_module_does(release_zip, tmp_path, capsys):
    with zipfile.ZipFile(release_zip) as archive:
        name = f"sample-spheres/sample_spheres/{helper.FOLDER.name}/{helper.program_name()}"
        program = Path(archive.extract(name, tmp_path))
    program.chmod(0o755)
    assert platforms.compare({"here": [str(program)]}) == 0
    assert capsys.readouterr().out.endswith(f"{len(platform_jobs.jobs())} passed, 0 failed\n")


def test_the_jobs_make_every_kind_of_call(monkeypatch):
    sources = (path.read_text() for path in (ROOT / "python/sample_spheres/_api").glob("*.py"))
    known, made = set(re.findall(r'\bcall\(\s*"(\w+)"', "".join(sources))), set()
    module = carrier.chosen()

    def listen(request):
        made.update(json.loads(request))
        return module(request)

    monkeypatch.setattr(carrier, "chosen", lambda: listen)
    _api.about.cache_clear()
    for job in platform_jobs.jobs().values():
        job()
    assert made == known


@pytest.mark.parametrize("fault", ["reply", "file"])
def test_one_other_byte_is_a_difference(fault):
    module = carrier.chosen()

    def faulty(request):
        reply, animation = module(request), json.loads(request).get("animate")
        if animation and fault == "file":
            with Path(animation["export"]["folder"], "clip").open("ab") as file:
                file.write(b" ")
        return reply + b" " if animation and fault == "reply" else reply

    job = platform_jobs.jobs()["a wave as GIF"]
    assert platforms.differences(job, {"faulty": faulty, "sound": module}) == {
        "faulty": {"animate"},
        "sound": set(),
    }
