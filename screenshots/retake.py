#!/usr/bin/env python3
"""Retakes every picture in this folder. Needs tmux, the DejaVu fonts, and `pip install pyte pillow`."""

import shlex
import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True

from PIL import Image
from terminal import DARK, LIGHT, Terminal

HERE = Path(__file__).resolve().parent
OZSTEP = shlex.quote(str(HERE.parent / "target/release/ozstep"))


def still(name: str, arguments: str, size: tuple[int, int], *keys: str) -> None:
    with Terminal(f"{OZSTEP} {arguments}", *size) as terminal:
        terminal.press(*keys)
        terminal.picture(LIGHT if "light" in arguments else DARK).save(HERE / f"{name}.png", optimize=True)


def animation() -> None:
    """A program runs into a suspension, is fed, and finishes."""
    script = [([], 1200), *[(["Right"], 700)] * 3, (["s"], 2500), (["f"], 600), (["Height = 4"], 1200), (["Enter"], 1200)]
    script += [*[(["Right"], 900)] * 3, (["End"], 3000)]
    frames: list[Image.Image] = []
    with Terminal(f"{OZSTEP} suspension --theme dark", 80, 24) as terminal:
        for keys, _ in script:
            terminal.press(*keys)
            frames.append(terminal.picture())
    durations = [duration for _, duration in script]
    frames[0].save(HERE / "feeding.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0, optimize=True)


if __name__ == "__main__":
    subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
    programs = shlex.quote(str(HERE.parent / "tests/programs"))
    still("values", f"{programs}/search-tree.oz --theme dark", (110, 30), "2", ":", "116", "Enter")
    still("machine", f"{programs}/accumulator.oz --theme dark", (120, 36), ":", "95", "Enter")
    still("suspension", "deadlock --theme dark", (80, 24), "End")
    still("threads", f"{programs}/threads/shop.oz --theme dark", (110, 34), "4", ":", "152", "Enter")
    still("streams", f"{programs}/pipeline.oz --theme dark", (110, 30), "2", ":", "120", "Enter")
    still("presenting", f"{programs}/two-sums.oz --present --theme light", (80, 24), "K", ":", "32", "Enter")
    animation()
