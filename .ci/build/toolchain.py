"""Running cargo for any target, and finding what the other scripts share."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "target"
WINDOWS = "x86_64-pc-windows-gnu"
# Debian's rustc-web, cargo-web and rust-web-src.
DEBIAN = Path("/usr/bin")


def run(*command: str | Path, env: dict[str, str] | None = None, folder: Path = ROOT) -> None:
    program = shutil.which(command[0], path=(env or {}).get("PATH"))
    if program is None:
        sys.exit(f"{command[0]} is not installed; docs/building.md lists what is needed")
    code = subprocess.run([program, *command[1:]], cwd=folder, env=os.environ | (env or {}), check=False).returncode
    if code != 0:
        sys.exit(f"{command[0]} failed with exit code {code}")


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8").strip()


def host() -> str:
    return output("rustc", "--print", "host-tuple")


@dataclass
class Toolchain:
    cargo: str
    flags: list[str]
    env: dict[str, str]


def toolchain(target: str, rustflags: Sequence[str] = ()) -> Toolchain:
    """The usual one if it has the target. Otherwise Debian's, which builds the standard library too."""
    # What is handed out must not name the folders of the machine that built it.
    folders = {Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")): "cargo", ROOT: "ozstep"}
    remapped = [f"--remap-path-prefix={folder}={name}" for folder, name in folders.items()]
    env = {"CARGO_ENCODED_RUSTFLAGS": "\x1f".join([*remapped, *rustflags])}
    flags = ["--release", "--locked", "--target", target]
    if Path(output("rustc", "--print", "target-libdir", "--target", target)).is_dir():
        return Toolchain("cargo", [*flags, "--target-dir", str(TARGET / "usual")], env)
    if not (DEBIAN / "rustc").exists():
        sys.exit(f"Rust lacks this target: rustup target add {target}")
    linkers = Path(output("rustc", "--print", "target-libdir")).parent / "bin"
    env |= {"RUSTC": str(DEBIAN / "rustc"), "CARGO": str(DEBIAN / "cargo"), "RUSTC_BOOTSTRAP": "1"}
    env["PATH"] = os.pathsep.join([os.environ["PATH"], str(linkers)])
    flags += ["-Zbuild-std=std,panic_abort", "--target-dir", str(TARGET / "debian")]
    return Toolchain(str(DEBIAN / "cargo"), flags, env)


def for_binary(target: str) -> Toolchain:
    """The C library is linked in where a user may have an older one, or none."""
    return toolchain(target, ["-Ctarget-feature=+crt-static"] if "linux" in target or "msvc" in target else [])


def built(tools: Toolchain, name: str) -> Path:
    folder, target = (tools.flags[tools.flags.index(flag) + 1] for flag in ("--target-dir", "--target"))
    return Path(folder, target, "release", name)


def binary(target: str) -> Path:
    tools = for_binary(target)
    run(tools.cargo, "build", *tools.flags, env=tools.env)
    return built(tools, "ozstep.exe" if "windows" in target else "ozstep")


def packages() -> list[dict[str, Any]]:
    return list(json.loads(output("cargo", "metadata", "--format-version=1", "--locked", "--all-features"))["packages"])


def licences(target: str, *features: str, more: Sequence[Path] = ()) -> str:
    """The licences of ozstep, of the crates that a build for the target uses, and of `more` folders."""
    tree = output("cargo", "tree", "--locked", "-e", "normal,no-proc-macro", "--prefix=none", "--target", target, *features)
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    folders = {it["name"]: Path(it["manifest_path"]).parent for it in packages() if (it["name"], f"v{it['version']}") in used}
    users: dict[str, list[str]] = {}
    for name, folder in sorted((folders | {folder.name: folder for folder in more}).items()):
        files = sorted(path for path in folder.iterdir() if path.is_file() and path.name.upper().startswith(("LICEN", "COPYR")))
        # Where there is a choice, MIT is taken.
        is_dual = any("MIT" in path.name.upper() for path in files)
        for path in (path for path in files if not (is_dual and "APACHE" in path.name.upper())):
            users.setdefault(path.read_text(encoding="utf-8").strip(), []).append(name)
    return "".join(f"=== {', '.join(names)} ===\n\n{text}\n\n" for text, names in users.items())
