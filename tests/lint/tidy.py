"""Runs clang-tidy on every source in a build's compile commands: `tidy.py BUILD_FOLDER`.

Nearly all of clang-tidy's time goes on Qt's and other libraries' headers, so all of `core` is checked as one unit,
as are `ui` and each program or suite of tests. Names in a unit's anonymous namespaces must therefore differ. A unit
that passed is remembered by the content of everything of ours that it includes.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "microgrid-studio" / "tidy"
OWN_INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)


def flags_of(command: str) -> tuple[str, ...]:
    """The flags that affect parsing, without GCC's precompiled header."""
    words = shlex.split(command)
    return tuple(
        word
        for before, word in zip(words, words[1:], strict=False)
        if word.startswith(("-D", "-I", "-std", "-isystem", "-fPIC")) or before == "-isystem"
    )


def with_own_headers(sources: list[Path]) -> list[Path]:
    found, pending = set(sources), list(sources)
    while pending:
        for name in OWN_INCLUDE.findall(pending.pop().read_text()):
            if (ROOT / name).exists() and ROOT / name not in found:
                found.add(ROOT / name)
                pending.append(ROOT / name)
    return sorted(found)


def check(build: Path, version: bytes, flags: tuple[str, ...], sources: list[Path]) -> bool:
    digest = hashlib.sha256(version + " ".join(flags).replace(str(ROOT), "").encode())
    for path in [ROOT / ".clang-tidy", Path(__file__), *with_own_headers(sources)]:
        digest.update(path.read_bytes())
    passed = CACHE / digest.hexdigest()
    if passed.exists():
        return True
    unit = build / "tidy" / f"{digest.hexdigest()[:16]}.cpp"
    unit.write_text("".join(f'#include "{path}" // NOLINT(bugprone-suspicious-include)\n' for path in sources))
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit), "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    unit.unlink()
    if done.returncode == 0:
        passed.touch()
    else:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main(build: Path) -> int:
    units: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        named = OWN_INCLUDE.findall(source.read_text()) if source.parent.name == "Unity" else [source]
        for path in (Path(name).resolve() for name in named):
            if not path.is_relative_to(build):
                parts = path.parent.relative_to(ROOT).parts
                folder = ROOT.joinpath(*parts[: 1 if parts[0] in ("core", "ui") else 2])
                units[folder, flags_of(entry["command"])].append(path)
    for folder in (CACHE, build / "tidy"):
        folder.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output(["clang-tidy", "--version"]).splitlines()[0]
    largest_first = sorted(units.items(), key=lambda unit: -len(unit[1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(lambda unit: check(build, version, unit[0][1], sorted(unit[1])), largest_first))
    print(f"clang-tidy: {sum(map(len, units.values()))} files, {outcomes.count(False)} folders with findings")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
