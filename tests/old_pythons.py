"""The old Pythons that `.ci/python` sets up, and calling the zip's package in one of them."""

import pickle
import subprocess
import warnings

import numpy as np

import sample_spheres
from helpers import require
from real_inkscape import listed_programs

# Each version's command. The two versions that CI must run are None while they are missing.
OLD_PYTHONS = {"3.8": None, "3.9": None} | {
    subprocess.check_output([command, "--version"], text=True).split()[1][:3]: command
    for command in listed_programs("SAMPLE_SPHERES_OLD_PYTHONS")
}

_SERVE = """
import pickle, sys, warnings
import sample_spheres
while sys.stdin.buffer.peek():
    name, arguments, options = pickle.load(sys.stdin.buffer)
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        try:
            result = getattr(sample_spheres, name)(*arguments, **options)
            result = result if isinstance(result, bytes) else result.to_bytes()
        except Exception as error:
            result = repr(error)
    pickle.dump((result, [str(one.message) for one in notices]), sys.stdout.buffer)
    sys.stdout.buffer.flush()
"""


def old_python_of(version):
    require(OLD_PYTHONS[version], f"`.ci/python {version}` in SAMPLE_SPHERES_OLD_PYTHONS")
    return OLD_PYTHONS[version]


class _PlainPickler(pickle.Pickler):
    def reducer_override(self, value):
        """An old NumPy cannot load a new one's arrays."""
        return (tuple, (value.tolist(),)) if isinstance(value, np.ndarray) else NotImplemented


class Twin:
    """A Python that runs the package in an unpacked zip, and repeats calls of the library."""

    def __init__(self, python, home):
        self.process = subprocess.Popen(
            [python, "-c", _SERVE], cwd=home, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.calls = 0

    def _ask(self, *call):
        _PlainPickler(self.process.stdin).dump(call)
        self.process.stdin.flush()
        self.calls += 1
        return pickle.load(self.process.stdout)

    def checked(self, name):
        """A function of the library, whose result, error and notices must be the twin's too."""
        function = getattr(sample_spheres, name)

        def call(*arguments, **options):
            twins = self._ask(name, arguments, options)
            try:
                with warnings.catch_warnings(record=True) as notices:
                    warnings.simplefilter("always")
                    result = function(*arguments, **options)
                    content = result if isinstance(result, bytes) else result.to_bytes()
            except sample_spheres.SampleSpheresError as error:
                assert twins[0] == repr(error)
                raise
            assert twins == (content, [str(one.message) for one in notices])
            return result

        return call
