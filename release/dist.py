"""Builds what is released, in dist/: the zip for Inkscape, the wheel and the sdist."""

import argparse
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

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

_DATE = (2020, 1, 1, 0, 0, 0)
"""Of every file, so that the same sources give the same zip."""

_READ_ME = """\
Sample Spheres {version}, an extension for Inkscape 1.2 and later.

To install it, put this folder in the one that Inkscape shows under Edit > Preferences > System >
User extensions, and restart Inkscape. It is then under Extensions > Sample Spheres.
To remove it, delete this folder.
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


def _files(targets: Sequence[Target]) -> Iterator[tuple[str, bytes]]:
    yield from dialogs.files().items()
    package = ROOT / "python/sample_spheres"
    for path in of_package():
        yield path.relative_to(package.parent).as_posix(), path.read_bytes()
    helpers = f"sample_spheres/{helper.FOLDER.name}"
    yield f"{helpers}/{helper.VERSION_FILE}", __version__.encode()
    for target in targets:
        yield f"{helpers}/{target.name}", toolchain.build(target).read_bytes()
    yield "README.txt", _READ_ME.format(version=__version__).encode()
    yield "LICENSE.txt", (ROOT / "LICENSE").read_bytes()
    yield "THIRD-PARTY.txt", _licences().encode()


def write_zip(path: Path, targets: Sequence[Target]) -> None:
    files, programs = dict(_files(targets)), {target.name for target in targets}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(f"{FOLDER}/{name}", _DATE)
            entry.external_attr = (0o100755 if Path(name).name in programs else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=9)


def main() -> None:
    parser = argparse.ArgumentParser(prog="dev.py dist", description=__doc__)
    names = {Path(target.name).stem: target for target in TARGETS}
    parser.add_argument(
        "--only", choices=names, help="Make just a zip, with this platform's helper."
    )
    only, folder = parser.parse_args().only, ROOT / "dist"
    folder.mkdir(exist_ok=True)
    path = folder / f"sample-spheres-{__version__}{f'-{only}' if only else ''}.zip"
    write_zip(path, [names[only]] if only else TARGETS)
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
