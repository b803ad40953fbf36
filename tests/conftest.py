import os
import shutil

import pytest

from real_inkscape import Inkscape


@pytest.fixture(scope="session")
def inkscape():
    """The real Inkscape. Its tests are skipped where it is missing, but never in CI."""
    missing = [name for name in ("inkscape", "xvfb-run") if not shutil.which(name)]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {' and '.join(missing)}")
    return "inkscape"


@pytest.fixture
def editor(inkscape, tmp_path):
    """Inkscape without a window, in a profile of its own."""
    return Inkscape(inkscape, tmp_path)
