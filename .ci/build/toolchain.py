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
LINUX = "x86_64-unknown-linux-musl"
# `.ci/setup` puts the Python tools here.
TOOLS = TARGET / "tools/bin"
# Debian's rustc-web, cargo-web and rust-web-src.
DEBIAN = Path("/usr/bin")
# Debian's musl-dev and libunwind-14-dev. Only Debian's compiler needs them.
MUSL = Path("/usr/lib/x86_64-linux-musl")
UNWINDER = Path("/usr/lib/llvm-14/lib/libunwind.a")
DOCUMENTS = Path("/usr/share/doc")


def run(*command: str | Path, env: dict[str, str] | None = None, folder: Path = ROOT) -> None:
    """Runs a program. A `Path` is taken as it is, and a name is looked up."""
    places = os.pathsep.join([str(TOOLS), (env or {}).get("PATH", os.environ["PATH"])])
    program = str(command[0]) if isinstance(command[0], Path) else shutil.which(command[0], path=places)
    if program is None:
        sys.exit(f"{command[0]} is not installed; docs/building.md lists what is needed")
    code = subprocess.run([program, *command[1:]], cwd=folder, env=os.environ | (env or {}), check=False).returncode
    if code != 0:
        sys.exit(f"{command[0]} failed with exit code {code}")


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8").strip()


def host() -> str:
    """The target whose binaries are handed out for this machine."""
    return output("rustc", "--print", "host-tuple").replace("-linux-gnu", "-linux-musl")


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
    if target == LINUX:
        env["CARGO_ENCODED_RUSTFLAGS"] += "".join(f"\x1f{flag}" for flag in musl_flags())
    flags += ["-Zbuild-std=std,panic_abort", "--target-dir", str(TARGET / "debian")]
    return Toolchain(str(DEBIAN / "cargo"), flags, env)


def musl_flags() -> list[str]:
    """Debian's compiler brings neither musl nor an unwinder for it."""
    folder = TARGET / "unwinder"
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(UNWINDER, folder)
    flags = ["-Clinker=musl-gcc", "-Clink-self-contained=no", "-Crelocation-model=static"]
    # The unwinder was built for glibc. It calls this function only to say why it aborts.
    return [*flags, f"-Lnative={MUSL}", f"-Lnative={folder}", "-Clink-arg=-Wl,--defsym=__fprintf_chk=abort"]


def for_binary(target: str) -> Toolchain:
    """musl and Microsoft's C library are linked in. glibc never is, because its licence would bring duties."""
    return toolchain(target, ["-Ctarget-feature=+crt-static"] if target.endswith(("-musl", "-msvc")) else [])


def built(tools: Toolchain, name: str) -> Path:
    folder, target = (tools.flags[tools.flags.index(flag) + 1] for flag in ("--target-dir", "--target"))
    return Path(folder, target, "release", name)


def binary(target: str) -> Path:
    tools = for_binary(target)
    run(tools.cargo, "build", *tools.flags, env=tools.env)
    return built(tools, "ozstep.exe" if "windows" in target else "ozstep")


def packages() -> list[dict[str, Any]]:
    return list(json.loads(output("cargo", "metadata", "--format-version=1", "--locked", "--all-features"))["packages"])


def system_notices(target: str) -> dict[str, str]:
    """The notices of what is linked in beside the crates."""
    rust = Path(output("rustc", "--print", "sysroot"), "share/doc/rust/licenses")
    holder = "Copyright (c) The Rust Project Contributors"
    notices = {"The Rust standard library": f"{holder}\n\n{mit_terms()}"}
    files = {"Unicode data in the Rust standard library": rust / "Unicode-3.0.txt"}
    if target.endswith("-musl"):
        files["musl"] = DOCUMENTS / "musl/copyright"
        files |= {"LLVM libunwind": rust / "Apache-2.0.txt", "LLVM libunwind, exceptions": rust / "LLVM-exception.txt"}
    if target.endswith("-windows-gnu"):
        files["MinGW-w64"] = DOCUMENTS / "mingw-w64-common/copyright"
    for name, path in files.items():
        if not path.is_file():
            sys.exit(f"the notice of {name} is not at {path}; docs/building.md lists what is needed")
        notices[name] = path.read_text(encoding="utf-8")
    return notices


def mit_terms() -> str:
    own = (ROOT / "LICENSE").read_text(encoding="utf-8")
    return own[own.index("Permission is hereby granted") :]


def licences(target: str, *features: str, more: Sequence[Path] = ()) -> str:
    """The licences of ozstep, of all that a build for the target links in, and of `more` folders."""
    tree = output("cargo", "tree", "--locked", "-e", "normal,no-proc-macro", "--prefix=none", "--target", target, *features)
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = {it["name"]: it for it in packages() if (it["name"], f"v{it['version']}") in used}
    folders = {name: Path(it["manifest_path"]).parent for name, it in crates.items()}
    users: dict[str, list[str]] = {}
    for name, folder in sorted((folders | {folder.name: folder for folder in more}).items()):
        files = sorted(path for path in folder.iterdir() if path.is_file() and path.name.upper().startswith(("LICEN", "COPYR")))
        # Where there is a choice, MIT is taken.
        is_dual = any("MIT" in path.name.upper() for path in files)
        texts = [path.read_text(encoding="utf-8") for path in files if not (is_dual and "APACHE" in path.name.upper())]
        if not texts:
            if "MIT" not in (crates[name]["license"] or "").replace("/", " OR ").split(" OR "):
                sys.exit(f"{name} has no licence file")
            texts = [f"Copyright (c) {', '.join(crates[name]['authors']) or f'the authors of {name}'}\n\n{mit_terms()}"]
        for text in texts:
            users.setdefault(text.strip(), []).append(name)
    for name, text in system_notices(target).items():
        users.setdefault(text.strip(), []).append(name)
    return "".join(f"=== {', '.join(names)} ===\n\n{text}\n\n" for text, names in users.items())
