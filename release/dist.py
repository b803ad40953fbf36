"""Builds what is released, in dist/: the zip for Inkscape, the wheel and the sdist."""

import argparse
import json
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import zopfli

import older_python
import toolchain
from sample_spheres import __version__
from sample_spheres._api import helper
from sample_spheres._files import of_package
from sample_spheres._inkscape import dialogs
from toolchain import ROOT, TARGETS, Target

FOLDER = "sample-spheres"
"""All of the zip is in this, so that unpacking it by hand scatters nothing."""

_LARGEST = 20_000_000
"""The bytes that the whole zip may have."""

_FIRST_DIALOG = "sample_spheres_rig.inx"
"""Manage Extensions names its folder after the zip's first dialog. While that stays the same, a new
release is written over the last, and not beside it."""

_EXAMPLES = ("gardener.svg", "fox.svg", "fill/leaves.svg", "fill/portrait.svg")
"""The drawings that the tutorials use."""

_EARLIEST = datetime(2020, 1, 1)
_DATES = 365 * 24 * 60 * 30
"""How many different times a zip can give in a year, since it counts in steps of 2 seconds."""

_READ_ME = """\
Sample Spheres {version}, an extension for Inkscape 1.2 and later.

To install it:
1. In Inkscape, open Edit > Preferences > System, and press Open beside "User extensions".
2. Move this whole folder, {folder}, into the folder that opens.
3. Restart Inkscape, and look under Extensions > Sample Spheres.

To try it, open examples/gardener.svg, select her, and choose Pose and Animate in that menu.

To remove it, delete this folder. If Manage Extensions installed it, delete the folder
org.samplespheres.rig around it, since Manage Extensions cannot uninstall it.

To upgrade, remove the old version, and install the new one.

If macOS blocks the helper program, allow it under System Settings > Privacy & Security.
"""


def _licences() -> str:
    """The licences of the crates that are compiled into the helpers."""
    command = [
        "cargo",
        "tree",
        "--locked",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
        "--format={p}",
    ]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    used = {tuple(line.split()[:2]) for line in lines.splitlines()}
    command = ["cargo", "metadata", "--locked", "--format-version=1"]
    crates = json.loads(
        subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    )["packages"]
    sections = []
    for crate in crates:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in used:
            files = sorted(Path(crate["manifest_path"]).parent.glob("LICEN[CS]E*"))
            heading = "== {name} {version} ({license}), source: {repository}".format(**crate)
            sections += [heading, *(one.read_text("utf-8") for one in files if one.is_file())]
    return "\n\n".join(sections)


def extension() -> dict[str, bytes]:
    """The dialogs and the package, for Python 3.8 and later, by their paths in `FOLDER`."""
    made = dialogs.files()
    package = ROOT / "python/sample_spheres"
    sources = {path.relative_to(package).as_posix(): path.read_bytes() for path in of_package()}
    lowered = older_python.lowered(sources)
    return {
        _FIRST_DIALOG: made[_FIRST_DIALOG],
        **made,
        **{f"{package.name}/{name}": content for name, content in lowered.items()},
    }


def _files(targets: Sequence[Target]) -> Iterator[tuple[str, bytes]]:
    yield from extension().items()
    helpers = f"sample_spheres/{helper.FOLDER.name}"
    yield f"{helpers}/{helper.VERSION_FILE}", __version__.encode()
    for target in targets:
        yield f"{helpers}/{target.name}", toolchain.build(target).read_bytes()
    for name in _EXAMPLES:
        yield f"examples/{Path(name).name}", (ROOT / "examples" / name).read_bytes()
    yield "README.txt", _READ_ME.format(version=__version__, folder=FOLDER).encode()
    yield "LICENSE.txt", (ROOT / "LICENSE").read_bytes()
    yield "THIRD-PARTY.txt", _licences().encode()


def _date(content: bytes) -> datetime:
    """A file's date follows from its content, so that the same sources give the same zip.

    One date for all would not do. Python keeps a module's compiled form while the date and the size
    stay the same, and would run old code after a release is unpacked over another.
    """
    return _EARLIEST + timedelta(seconds=2 * (zlib.crc32(content) % _DATES))


def write_zip(path: Path, files: Mapping[str, bytes], is_smallest: bool) -> None:
    """Zopfli makes the smallest zip that any program can unpack, but it takes minutes."""
    programs = {target.name for target in TARGETS}
    with (zopfli.ZipFile if is_smallest else zipfile.ZipFile)(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(f"{FOLDER}/{name}", _date(content).timetuple()[:6])
            entry.external_attr = (0o100755 if Path(name).name in programs else 0o100644) << 16
            entry.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(entry, "w") as file:
                file.write(content)


def main() -> None:
    parser = argparse.ArgumentParser(prog="dev.py dist", description=__doc__)
    names = {Path(target.name).stem: target for target in TARGETS}
    parser.add_argument(
        "--only", choices=names, help="Make just a zip, with this platform's helper."
    )
    only, folder = parser.parse_args().only, ROOT / "dist"
    folder.mkdir(exist_ok=True)
    path = folder / f"sample-spheres-{__version__}{f'-{only}' if only else ''}.zip"
    targets = [names[only]] if only else TARGETS
    toolchain.prepare(targets)
    try:
        files = dict(_files(targets))
    except older_python.TooNew as error:
        sys.exit(f"dev.py: {error}")
    write_zip(path, files, is_smallest=not only)
    if (size := path.stat().st_size) > _LARGEST:
        sys.exit(f"{path.name} has {size:,} bytes, and may have {_LARGEST:,}; see Cargo.toml")
    if not only:
        for step in (["build", "--release", "--locked"], ["sdist"]):
            subprocess.run(
                [sys.executable, "-m", "maturin", *step, "--out", folder], cwd=ROOT, check=True
            )
    print(path)


if __name__ == "__main__":
    main()
