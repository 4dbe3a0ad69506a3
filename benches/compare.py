#!/usr/bin/env python3
"""Measures `ozstep run` beside CPython, how its cost grows, and `check`. Run it after `cargo build --release`.

Commands take turns, so that a slow spell of the machine falls on all alike. Each figure is the
median of its runs, but for the long runs, which are made once. Name a function, such as `limits`, to run only that.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
OZSTEP = str(HERE.parent / "target/release/ozstep")
MIB = 1 << 20
PROGRAMS = ["fib", "sort", "sieve", "lazy"]
# It has three procedures, so it needs many trial runs.
CLASS_EXERCISE = "e29.oz"

GROWTH: dict[str, tuple[int, Callable[[int], str]]] = {
    "steps": (150_000, lambda n: f"declare proc {{L N}} if N>0 then {{L N-1}} end end {{L {n}}}"),
    "threads": (50_000, lambda n: f"declare X for I in 1..{n} do thread {{Wait X}} end end {{Delay 900}} X=1"),
    "source lines": (6_000, lambda n: "declare\n" + "".join(f"X{i} = {i}+1\n" for i in range(n))),
    "clauses": (3_000, lambda n: "case z of a then skip " + "".join(f"[] f({i} g(_)) then skip\n" for i in range(n)) + "else skip end"),
    "list elements": (20_000, lambda n: "{Show {Length [" + "1 " * n + "]}}"),
}

LONG = {
    "{Fib 37}": "declare fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end {Show {Fib 37}}",
    "ten million last calls": "declare fun {Sum N A} if N==0 then A else {Sum N-1 A+N} end end {Show {Sum 10000000 0}}",
    "three million lazy elements": "declare fun lazy {From N} N|{From N+1} end {Show {Nth {From 1} 3000000}}",
}

ENDLESS = {
    "the same state": "declare proc {L} {L} end {L}",
    "printing": "declare proc {L N} {Show N} {L N+1} end {L 0}",
    "counting": "declare proc {L N} {L N+1} end {L 0}",
    "recursion": "declare fun {L N} 1+{L N+1} end {Show {L 0}}",
}

# Each grows in its own way until the memory limit stops it.
GROWING = {
    "stack": "declare fun {L N} if N==~1 then 0 else 1+{L {OS.rand}} end end {Show {L 0}}",
    "list": "declare proc {L Xs} {L {OS.rand}|Xs} end {L nil}",
    "sleepers": "declare proc {Split} {Delay {OS.rand} mod 500} thread {Split} end thread {Split} end end {Split}",
    "runnable threads": "declare proc {Split} thread {Split} end thread {Split} end end {Split}",
    "waiters": "declare Go proc {L} thread {Wait Go} end {L} end {L}",
    "triggers": "declare proc {L Xs} {L {ByNeed fun {$} 1 end}|Xs} end {L nil}",
    "cells": "declare proc {L C} {L {NewCell C}} end {L nil}",
    "dictionary": "declare D={NewDictionary} proc {L} D.{OS.rand}:=a {L} end {L}",
    "atoms": "declare proc {L} _={VirtualString.toAtom a#{OS.rand}} {L} end {L}",
    "output": "declare proc {L} {Show {OS.rand}} {L} end {L}",
    "browsed variables": "declare proc {L} {Browse {OS.rand}#_} {L} end {L}",
    "uncaught exceptions": "declare proc {L} thread raise {OS.rand} end end {L} end {L}",
}
# A long run with little alive has its checkpoints, and little else that grows.
LASTING = "declare Xs={List.number 1 20000 1} proc {L} _={Map Xs fun {$ X} X+{OS.rand} end} {L} end {L}"


@dataclass
class Cost:
    seconds: float
    peak_bytes: float


def once(command: list[str], *codes: int) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (codes or (0,)):
        sys.exit(f"{command} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024)


def measure(commands: list[list[str]], runs: int, code: int = 0) -> list[Cost]:
    rounds = [[once(command, code) for command in commands] for _ in range(runs)]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.peak_bytes for cost in costs))
        for costs in zip(*rounds)
    ]


def steps(program: str) -> int:
    heading = subprocess.run([OZSTEP, "trace", "--last", program], capture_output=True, text=True).stdout
    return int(heading.split()[1].rstrip(":"))


def speed() -> None:
    paths = [str(HERE / "programs" / f"{name}.oz") for name in PROGRAMS]
    # Without `site`, no installed package slows the baseline's start.
    baseline = [sys.executable, "-I", "-S", str(HERE / "programs/fib.py")]
    python, *costs = measure([baseline] + [[OZSTEP, "run", path] for path in paths], 21)
    print(f"CPython {sys.version.split()[0]}: {python.seconds * 1000:.0f} ms")
    print(f"fib.oz takes {costs[0].seconds / python.seconds:.1f} times as long")
    counts = [steps(path) for path in paths]
    for name, count, cost in zip(PROGRAMS, counts, costs):
        rate = (count / cost.seconds) / (counts[0] / costs[0].seconds)
        print(f"{name:6}{count:9} steps {cost.seconds * 1000:4.0f} ms  {rate:.2f} of fib's rate  {cost.peak_bytes / MIB:.0f} MiB")


def other_build() -> None:
    """If OZSTEP_OTHER names another build, such as the last release or that for musl, it is set beside this one."""
    for other in os.environ.get("OZSTEP_OTHER", "").split():
        for name in PROGRAMS:
            own, its = measure([[binary, "run", str(HERE / "programs" / f"{name}.oz")] for binary in (OZSTEP, other)], 41)
            print(f"{name}: {other} takes {its.seconds / own.seconds:.2f} times as long")


def long_runs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.oz")
        for programs, code in ((LONG, 0), (ENDLESS, 4)):
            for what, text in programs.items():
                path.write_text(text)
                cost = once([OZSTEP, "run", str(path)], code)
                print(f"{'endless, ' if code else ''}{what}: {cost.seconds:.2f} s, {cost.peak_bytes / MIB:.0f} MiB")


def start_up() -> None:
    listing = subprocess.run([OZSTEP, "examples"], capture_output=True, text=True).stdout
    names = [line.split()[0] for line in listing.splitlines()]
    finishing = [name for name in names if subprocess.run([OZSTEP, "run", name], capture_output=True).returncode == 0]
    slowest = max(cost.seconds for cost in measure([[OZSTEP, "run", name] for name in finishing], 11))
    print(f"slowest of {len(finishing)} examples: {slowest * 1000:.1f} ms")


def growth() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for what, (size, program) in GROWTH.items():
            paths = [Path(folder, f"{factor}.oz") for factor in (1, 10)]
            for path, factor in zip(paths, (1, 10)):
                path.write_text(program(size * factor))
            small, large = measure([[OZSTEP, "run", str(path)] for path in paths], 7)
            print(f"10 times the {what}: {large.seconds / small.seconds:.1f} times the time, {large.peak_bytes / small.peak_bytes:.1f} times the memory")


def limits() -> None:
    """The peak memory against the limit, and how the time grows with the limit."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "growing.oz")
        command = [OZSTEP, "run", str(path), "--max-steps", "4000000000", "--max-memory"]
        for what, text in GROWING.items():
            path.write_text(text)
            small, large = (once([*command, f"{size}M"], 1, 4) for size in (200, 800))
            peaks = f"{small.peak_bytes / (200 * MIB):.2f} of 200M, {large.peak_bytes / (800 * MIB):.2f} of 800M"
            print(f"{what}: {peaks}; {small.seconds:.1f} s, then {large.seconds / small.seconds:.1f} times as long")
        path.write_text(LASTING)
        lasting = once([OZSTEP, "run", str(path), "--max-memory", "64M"], 4)
        print(f"checkpoints: {lasting.peak_bytes / (64 * MIB):.2f} of 64M")


def grading() -> None:
    """A class of 200 on one exercise, and the same class with an endless answer and a huge one."""
    source = HERE.parent / "tests/answers/translations"
    rows = [line.split("\t") for line in (source / "labels.tsv").read_text().splitlines()]
    own = [str(source / answer) for answer, exercise, *_ in rows if exercise == CLASS_EXERCISE]
    command = [OZSTEP, "check", "--against", str(source / CLASS_EXERCISE), *(own * 200)[:200]]
    with tempfile.TemporaryDirectory() as folder:
        endless = Path(folder, "endless.oz")
        endless.write_text("declare proc {Fold A B C R} {Show A} {Fold A B C R} end {Fold 1 2 3 _}")
        huge = Path(folder, "huge.oz")
        huge.write_text("local X in X=1 end\n" * 200_000)
        plain, hostile = measure([command, [*command, str(endless), str(huge)]], 3, code=1)
    print(f"a class of 200: {plain.seconds:.1f} s, {plain.peak_bytes / MIB:.0f} MiB")
    print(f"with an endless answer and a huge one: {hostile.seconds / plain.seconds:.2f} times as long")


if __name__ == "__main__":
    for part in (speed, other_build, long_runs, start_up, growth, limits, grading):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
