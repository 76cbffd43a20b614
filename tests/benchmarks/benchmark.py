"""Times `mgs` beside PyPSA with HiGHS, as whole processes, and prints a Markdown table. Start it with run.sh."""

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

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
PROGRAMS = Path(os.environ.get("MGS_PROGRAMS", HERE.parents[1] / "build/bin"))


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: dict[str, Any]


@dataclass
class Row:
    name: str
    case: Path
    gap: float
    flags: tuple[str, ...] = ()
    peer_seconds: float | None = None
    command: tuple[str, ...] = ("solve",)


def resident_megabytes(pid: int) -> float:
    """Of a process and all its descendants."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = [int(c) for t in Path(f"/proc/{pid}/task").iterdir() for c in (t / "children").read_text().split()]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(map(resident_megabytes, children))


def measure(command: list[object]) -> Timing:
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.monotonic(), 0.0
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.02)
        seconds = time.monotonic() - began
        if process.returncode != 0:
            sys.exit(f"{command} ended with status {process.returncode}")
        output.seek(0)
        text = output.read()
    return Timing(seconds, peak, json.loads(text[text.index("{") :]))


def repeated(source: Path, steps: int, times: int, folder: Path) -> Path:
    """The first steps of a case, over and over, so that every part of the horizon is equally hard."""
    case = json.loads(source.read_text())
    case["profiles"] = {name: values[:steps] * times for name, values in case["profiles"].items()}
    case["time"]["steps"] = steps * times
    target = folder / f"{source.stem}-{times}.json"
    target.write_text(json.dumps(case))
    return target


def rows(folder: Path) -> list[Row]:
    thesis, published = EXAMPLES / "thesis-base-1.json", EXAMPLES / "thesis-base-1-as-published.json"
    year, greek = EXAMPLES / "island-year.json", EXAMPLES / "greek-feeder.json"
    shares = ("--convert", "G3,G7,G5", "--shares", "0:0.21:8")
    return [
        Row("thesis-base-1", thesis, 0.001, peer_seconds=120),
        Row("as-published-5s", published, 0.001, ("--time-limit", "4.5")),
        Row("as-published", published, 0.001, peer_seconds=120),
        Row("island-week", HERE / "cases/island-week.json", 0.002, peer_seconds=120),
        Row("kazarlis-20", HERE / "cases/kazarlis-20.json", 0.001, peer_seconds=120),
        Row("island-year", year, 0.005, peer_seconds=120),
        Row("greek-day", greek, 0.001),
        Row("greek-31-days", repeated(greek, 24, 31, folder), 0.001),
        Row("island-30-days", repeated(year, 720, 1, folder), 0.005),
        Row("island-300-days", repeated(year, 720, 10, folder), 0.005),
        Row("share-sweep-8", thesis, 0.001, shares, command=("study", "renewable-share")),
    ]


def run(row: Row, with_peer: bool) -> bool:
    """Prints the row, and returns whether its schedules were verified and the two costs agree."""
    ours = measure([PROGRAMS / "mgs", *row.command, row.case, "--gap", row.gap, *row.flags, "--json"])
    results = ours.output.get("runs", [ours.output])
    cost, gap = results[0]["objective"], max(result["gap"] for result in results)
    sound = all(result["verified"] for result in results)
    cells = [row.name, f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", f"{cost:.2f}", f"{100 * gap:.2f}"]
    if with_peer and row.peer_seconds:
        peer = measure([sys.executable, HERE / "peer.py", row.case, row.gap, row.peer_seconds])
        their_cost, their_gap = peer.output["objective"], peer.output["gap"]
        # Each cost is within its own gap of the same optimum.
        sound &= cost * (1 - max(gap, row.gap)) <= their_cost and their_cost * (1 - max(their_gap, row.gap)) <= cost
        cells += [f"{peer.seconds:.1f}", f"{their_cost:.2f}", f"{100 * their_gap:.2f}"]
        cells += [f"{peer.seconds / ours.seconds:.1f}"]
    print("|", " | ".join(cells + [""] * (9 - len(cells))), "|" if sound else "| DISAGREES", flush=True)
    return sound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="rows to run, or redraw; all if none are given")
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    print("| Case | mgs, s | MB | Objective | Gap, % | Peer, s | Peer's objective | Peer's gap, % | Peer / mgs |")
    print("| --- |" + " ---: |" * 8)
    with tempfile.TemporaryDirectory() as folder:
        chosen = [row for row in rows(Path(folder)) if not arguments.names or row.name in arguments.names]
        outcomes = [run(row, not arguments.no_peer) for row in chosen]
    if not arguments.names or "redraw" in arguments.names:
        subprocess.run([PROGRAMS / "redraw-benchmark"], check=True)
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
