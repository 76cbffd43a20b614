"""Runs as many tests of a sanitizer build as fit in a time: `quickest_first.py BUILD_FOLDER JUNIT_FILE SECONDS`.

The tests run in the order of their durations in an ordinary build, which CTest's JUnit file gives. So no list names
the slow ones, and a new or renamed test finds its own place. Those that were left out are written to
BUILD_FOLDER/left-out.txt. A sanitizer's report fails a test even if it comes from a program that the test started.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from pathlib import Path
from xml.etree import ElementTree


class Outcome(Enum):
    PASSED = "passed"
    FAILED = "failed"
    LEFT_OUT = "left out"


def commands_in(build: Path) -> dict[str, list[str]]:
    listing = subprocess.check_output(["ctest", "--show-only=json-v1"], cwd=build)
    return {test["name"]: test["command"] for test in json.loads(listing)["tests"]}


def durations_in(junit: Path) -> dict[str, float]:
    return {case.attrib["name"]: float(case.attrib["time"]) for case in ElementTree.parse(junit).iter("testcase")}


def run(name: str, command: list[str], deadline: float) -> Outcome:
    if time.monotonic() >= deadline:
        return Outcome.LEFT_OUT
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+", errors="replace") as output:
        options = f"log_path={folder}/report"
        environment = os.environ | {"ASAN_OPTIONS": options, "UBSAN_OPTIONS": f"{options}:print_stacktrace=1"}
        test = subprocess.Popen(command, env=environment, stdout=output, stderr=output, start_new_session=True)
        try:
            outcome = Outcome.PASSED if test.wait(deadline - time.monotonic()) == 0 else Outcome.FAILED
        except subprocess.TimeoutExpired:
            os.killpg(test.pid, signal.SIGKILL)
            test.wait()
            outcome = Outcome.LEFT_OUT
        reports = "".join(report.read_text(errors="replace") for report in Path(folder).iterdir())
        if outcome is Outcome.FAILED or reports:
            output.seek(0)
            print(f"{name} failed:\n{output.read()}{reports}", flush=True)
            return Outcome.FAILED
        return outcome


def main(build: Path, junit: Path, seconds: float) -> int:
    commands = commands_in(build)
    durations = durations_in(junit)
    names = sorted(commands, key=lambda name: durations.get(name, 0))
    deadline = time.monotonic() + seconds
    with ThreadPoolExecutor(int(os.environ.get("CTEST_PARALLEL_LEVEL", 2))) as pool:
        outcomes = list(pool.map(lambda name: run(name, commands[name], deadline), names))
    left_out = [name for name, outcome in zip(names, outcomes, strict=True) if outcome is Outcome.LEFT_OUT]
    (build / "left-out.txt").write_text("".join(f"{name}\n" for name in left_out))
    counts = ", ".join(f"{outcomes.count(outcome)} {outcome.value}" for outcome in Outcome)
    print(f"Sanitizers: {counts} (see {build / 'left-out.txt'})")
    return 0 if Outcome.PASSED in outcomes and Outcome.FAILED not in outcomes else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3])))
