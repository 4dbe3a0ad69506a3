#!/usr/bin/env python3
"""Builds the release files in target/dist: an archive and a wheel for each target, and the site."""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import website
from toolchain import ROOT, TARGET, WINDOWS, binary, for_binary, host, licences, output, packages, run

DIST = TARGET / "dist"
# maturin's bill of materials would name the folder of the build.
PYPROJECT = """
[build-system]
requires = ["maturin>=1.16,<2"]
build-backend = "maturin"

[project]
name = "ozstep"
license = "MIT"
license-files = ["LICENSE.txt"]
dynamic = ["version", "description", "readme", "keywords"]

[tool.maturin]
bindings = "bin"
manifest-path = %s
sbom = { rust = false, auditwheel = false }
"""


def archive(target: str, version: str) -> None:
    name = f"ozstep-{version}-{target}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        for part in ("docs", "examples"):
            shutil.copytree(ROOT / part, folder / part)
        shutil.copytree(ROOT / "screenshots", folder / "screenshots", ignore=shutil.ignore_patterns("*.py", "__*"))
        for file in (binary(target), ROOT / "README.md"):
            shutil.copy(file, folder)
        (folder / "LICENSE.txt").write_text(licences(target), encoding="utf-8")
        shutil.make_archive(str(DIST / name), "zip" if "windows" in target else "gztar", scratch, name)


def wheel(target: str) -> Path:
    before, tools = set(DIST.glob("*.whl")), for_binary(target)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "LICENSE.txt").write_text(licences(target), encoding="utf-8")
        Path(scratch, "pyproject.toml").write_text(PYPROJECT % json.dumps(str(ROOT / "Cargo.toml")), encoding="utf-8")
        # A static binary runs on every Linux, so its wheel has the tags of both C libraries.
        tags = ["--compatibility", "manylinux2014", "musllinux_1_1"] if target.endswith("-musl") else []
        run("maturin", "build", f"--out={DIST}", *tags, *tools.flags, env=tools.env, folder=Path(scratch))
    (made,) = set(DIST.glob("*.whl")) - before
    return made


def try_out(made: Path) -> None:
    """Installs a wheel in a clean environment, and runs every example from another folder."""
    with tempfile.TemporaryDirectory() as scratch:
        venv.create(scratch, with_pip=True)
        commands = Path(scratch, "Scripts" if os.name == "nt" else "bin")
        run(commands / "python", "-m", "pip", "install", "--quiet", "--no-index", "--disable-pip-version-check", made)
        names = [line.split()[0] for line in output(commands / "ozstep", "examples").splitlines()]
        if len(names) != len(list((ROOT / "examples").iterdir())):
            sys.exit("the installed command lacks examples")
        for name in names:
            ran = subprocess.run([commands / "ozstep", "run", name], cwd=scratch, capture_output=True, check=False)
            # Some examples are meant to fail, to wait or to go on for ever.
            if ran.returncode not in (0, 1, 3, 4):
                sys.exit(f"the installed command cannot run {name}: {ran.stderr!r}")
        print(f"{made.name} installs, and runs {len(names)} examples")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="Rust targets, and `site` (default: this machine, Windows and the site)")
    parts = parser.parse_args().parts or [host(), WINDOWS, "site"]
    version = next(package["version"] for package in packages() if package["name"] == "ozstep")
    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir(parents=True)
    for part in dict.fromkeys(parts):
        if part == "site":
            shutil.copy(website.build(), DIST / f"ozstep-{version}.html")
            continue
        archive(part, version)
        made = wheel(part)
        if part == host():
            try_out(made)
    for file in sorted(DIST.iterdir()):
        print(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
