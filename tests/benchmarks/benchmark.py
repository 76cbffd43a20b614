"""Times `mgs` beside an earlier build and PyPSA, as whole processes, and prints a table. Start it with run.sh."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ieee_rts
from designs import write_designs
from rows import CASES, EXAMPLES, Row, office_to_size, rows

HERE = Path(__file__).resolve().parent
PROGRAMS = Path(os.environ.get("MGS_PROGRAMS", HERE.parents[1] / "build/bin"))


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: dict[str, Any]


def resident_megabytes(pid: int) -> float:
    """Of a process and all its descendants."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = [int(c) for t in Path(f"/proc/{pid}/task").iterdir() for c in (t / "children").read_text().split()]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(map(resident_megabytes, children))


def measure(command: list[object], may_fail: bool = False) -> Timing:
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.monotonic(), 0.0
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.02 if time.monotonic() - began > 1 else 0.003)
        seconds = time.monotonic() - began
        if process.returncode != 0 and not may_fail:
            sys.exit(f"{command} ended with status {process.returncode}")
        output.seek(0)
        text = output.read()
    return Timing(seconds, peak, json.loads(text[text.index("{") :]))


def run(row: Row, baseline: Path | None, with_peer: bool) -> bool:
    """Prints the row, and returns whether its schedules were verified and the costs agree."""
    arguments = [*row.command, row.case, "--gap", row.gap, *row.flags, "--json"]
    ours = measure([PROGRAMS / "mgs", *arguments])
    results = ours.output.get("runs", [ours.output])
    cost, gap = results[0]["objective"], max(result["gap"] for result in results)
    sound = all(result["verified"] for result in results)
    cells = [row.name, f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", f"{cost:.2f}", f"{100 * gap:.2f}", "", ""]
    if baseline and row.has_baseline:
        old = measure([baseline / "mgs", *arguments], may_fail=True)
        old_cost = old.output.get("runs", [old.output])[0].get("objective")
        cells[-2:] = [f"{old.seconds:.2f}", "none" if old_cost is None else f"{old_cost:.2f}"]
    if with_peer and row.peer_seconds:
        peer = measure([sys.executable, HERE / "peer.py", row.case, row.gap, row.peer_seconds])
        their_cost, their_gap = peer.output["objective"], peer.output["gap"]
        # Each cost is within its own gap of the same optimum, to which the peer's windows may add half a percent.
        slack = max(their_gap, row.gap) + (0.005 if ours.output["steps"] > 200 else 0)
        sound &= cost * (1 - max(gap, row.gap)) <= their_cost and their_cost * (1 - slack) <= cost
        cells += [f"{peer.seconds:.1f}", f"{their_cost:.2f}", f"{100 * their_gap:.2f}"]
    print("|", " | ".join(cells + [""] * (10 - len(cells))), "|" if sound else "| DISAGREES", flush=True)
    return sound


def open_large_project(folder: Path) -> None:
    """Fills a project with 1,000 runs of a year, and times opening it."""
    project = folder / "large.mgs"
    axes = ["--vary", "storage.Battery.size=100:1000:40", "--vary", "renewables.PV.size=100:700:25"]
    measure([PROGRAMS / "mgs", "study", "sweep", CASES / "village.json", *axes, "--out", project, "--json"])
    opened = measure([PROGRAMS / "mgs", "convert", project, folder / "first.json", "--json"])
    printed = measure([PROGRAMS / "mgs", "study", "resume", project, "--json"])
    for task, timing in (("Opening 1,000 runs", opened), ("Also testing every checksum and printing them", printed)):
        print(f"{task}, {project.stat().st_size / 1e6:.0f} MB: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB")


def size(case: Path, with_peer: bool) -> bool:
    """Prints a design's time and cost, and returns whether the peer's cost agrees."""
    ours = measure([PROGRAMS / "mgs", "design", case, "--json"])
    cost, sound = ours.output["net_present_cost"], True
    line = f"Design of {case.stem}: {ours.seconds:.1f} s, {cost:.0f}, gap {100 * ours.output['gap']:.2f} %"
    if with_peer:
        # The peer designs one mix, so that is timed too.
        alone = measure([PROGRAMS / "mgs", "design", case, "--no-mixes", "--json"])
        line += f"; without the mixes {alone.seconds:.1f} s"
        has_carriers = any("carrier" in bus for bus in json.loads(case.read_text())["buses"])
        peer = measure([sys.executable, HERE / ("carrier_peer.py" if has_carriers else "sizing_peer.py"), case])
        sound = abs(peer.output["net_present_cost"] - cost) <= 1e-3 * cost
        line += f"; peer {peer.seconds:.1f} s, {peer.output['net_present_cost']:.0f}"
    print(line + ("" if sound else " DISAGREES"), flush=True)
    return sound


def plan(folder: Path, with_peer: bool) -> bool:
    village = EXAMPLES / "village.json"
    for task in (
        ["study", "adequacy", ieee_rts.write_case(folder), "--years", 10000],
        ["study", "adequacy", village, "--years", 1000],
        ["study", "survival", village],
        ["solve", village, "--method", "load-following"],
    ):
        timing = measure([PROGRAMS / "mgs", *task, "--json"])
        words = " ".join(word.stem if isinstance(word, Path) else str(word) for word in task)
        expected = [f"{key} {value:.2f}" for key, value in timing.output.items() if key.startswith("expected_")]
        print(f"{words}: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB", *expected, sep="; ", flush=True)
    return all([*(size(case, False) for case in write_designs(folder)), size(office_to_size(folder), with_peer)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="rows, design-NAME, redraw, open or plan; all if none are given")
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--baseline", type=Path, help="the folder of another build's programs")
    parser.add_argument("--size", type=Path, nargs="+", help="only design these cases, beside the sizing peer")
    arguments = parser.parse_args()
    if arguments.size:
        outcomes = [size(case, not arguments.no_peer) for case in arguments.size]
        return 0 if all(outcomes) else 1
    print("| Case | mgs, s | MB | Objective | Gap, % | Baseline, s | Objective | Peer, s | Objective | Gap, % |")
    print("| --- |" + " ---: |" * 9)
    with tempfile.TemporaryDirectory() as folder:
        chosen = [row for row in rows(Path(folder)) if not arguments.names or row.name in arguments.names]
        outcomes = [run(row, arguments.baseline, not arguments.no_peer) for row in chosen]
        if not arguments.names or "plan" in arguments.names:
            outcomes.append(plan(Path(folder), not arguments.no_peer))
        designs = [case for case in write_designs(Path(folder)) if case.stem in arguments.names]
        outcomes += [size(case, False) for case in designs]
        if not arguments.names or "open" in arguments.names:
            open_large_project(Path(folder))
    if not arguments.names or "redraw" in arguments.names:
        subprocess.run([PROGRAMS / "redraw-benchmark"], check=True)
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
