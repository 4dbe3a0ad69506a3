#!/usr/bin/env python3
"""Builds the Windows binary, and runs the tests of the command line on it under Wine."""

import shlex
import shutil
import sys

from toolchain import TARGET, WINDOWS, binary, run

FOLDER = TARGET / "wine"
# Rust's library wants this function, and Wine 8 lacks it. An older one does the same.
FORWARDER = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"
# These need a terminal, a shell or a signal, or take minutes.
UNIX_ONLY = ["terminal::", "long::"]


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    program = shutil.copy(binary(WINDOWS), FOLDER)
    definition = FOLDER / "bcryptprimitives.def"
    definition.write_text(FORWARDER, encoding="ascii")
    run("x86_64-w64-mingw32-gcc", "-shared", definition, "-o", definition.with_suffix(".dll"))
    env = {"WINEPREFIX": str(FOLDER / "prefix"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
    env |= {"LC_ALL": "C.UTF-8", "OZSTEP_UNDER_TEST": shlex.join(["wine", str(program)])}
    run("wineboot", "--init", env=env)
    run("wineserver", "--wait", env=env)
    # Started by a test, Wine's own processes would hold that test's pipes open.
    run("wineserver", "--persistent", env=env)
    try:
        run("wine", program, "--version", env=env)
        run("cargo", "test", "--test=it", "--", *(f"--skip={name}" for name in UNIX_ONLY), *sys.argv[1:], env=env)
    finally:
        run("wineserver", "--kill", env=env)


if __name__ == "__main__":
    main()
