#!/usr/bin/env python3
"""Builds the site, which is the one file target/site/index.html."""

import base64
import gzip
import hashlib
import html
import json
import re
import sys
from pathlib import Path

from toolchain import ROOT, TARGET, built, licences, run, toolchain

WASM = "wasm32-unknown-unknown"
PAGE = ROOT / "src/web/page"
STYLES = [PAGE / "style.css", PAGE / "panes.css", ROOT / "src/export/html/pictures.css"]
NODE = ROOT / ".ci/page"
PARTS = TARGET / "site-parts"
SITE = TARGET / "site/index.html"
# The stack cannot grow here, so it starts with room for the deepest nesting that the browser's own stack allows.
STACK_BYTES = 32 << 20


def engine() -> bytes:
    tools = toolchain(WASM, [f"-Clink-arg=-zstack-size={STACK_BYTES}"])
    tools.env |= {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "s", "CARGO_PROFILE_RELEASE_LTO": "fat"}
    run(tools.cargo, "rustc", "--lib", "--crate-type=cdylib", "--features=web", *tools.flags, env=tools.env)
    bindgen = ["--manifest-path=.ci/bindgen/Cargo.toml", f"--target-dir={TARGET / 'bindgen'}"]
    run("cargo", "run", "--quiet", "--locked", *bindgen, "--", built(tools, "ozstep.wasm"), PARTS)
    return (PARTS / "ozstep_bg.wasm").read_bytes()


def bundle(name: str) -> tuple[str, set[Path]]:
    """The script, and the folders of the packages in it."""
    script, meta = PARTS / f"{name}.js", PARTS / f"{name}.json"
    options = ["--bundle", "--minify", "--target=es2022", "--log-level=warning", "--loader:.txt=text"]
    options += [f"--alias:ozstep-wasm={PARTS / 'ozstep.js'}", f"--alias:ozstep-worker={PARTS / 'worker.txt'}"]
    options += [f"--outfile={script}", f"--metafile={meta}"]
    run(NODE / "node_modules/.bin/esbuild", PAGE / f"{name}.ts", *options, env={"NODE_PATH": str(NODE / "node_modules")})
    found = (re.match(r".*node_modules/(@[^/]+/)?[^/]+", path) for path in json.loads(meta.read_bytes())["inputs"])
    return script.read_text(encoding="utf-8"), {ROOT / folder[0] for folder in found if folder}


def build() -> Path:
    run("npm", "install", "--prefix", NODE, "--no-package-lock", "--no-audit", "--no-fund", "--silent")
    module = engine()
    (PARTS / "worker.txt").write_text(bundle("worker")[0], encoding="utf-8")
    script, folders = bundle("main")
    if re.search("</script|<!--", script, re.IGNORECASE):
        sys.exit("the script has text that would end its element")
    parts = {
        "STYLE": "".join(sheet.read_text(encoding="utf-8") for sheet in STYLES),
        "SCRIPT": script,
        "HASH": "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "ENGINE": base64.b64encode(gzip.compress(module, mtime=0)).decode(),
        "LICENCES": html.escape(licences(WASM, "--features=web", more=sorted(folders)), quote=False),
    }
    page = re.sub("@([A-Z]+)@", lambda found: parts[found[1]], (PAGE / "index.html").read_text(encoding="utf-8")).encode()
    SITE.parent.mkdir(exist_ok=True)
    SITE.write_bytes(page)
    print(f"{SITE.relative_to(ROOT)}: {len(page):,} bytes, {len(gzip.compress(page)):,} compressed")
    return SITE


if __name__ == "__main__":
    build()
