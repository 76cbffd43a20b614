#!/usr/bin/env bash
# Builds, installs the peer into its own environment, and prints the table of docs/performance.md.
# Arguments go to benchmark.py: --no-peer, --baseline FOLDER, or the names of the rows to run.
set -euo pipefail
cd "$(dirname "$0")/../.."
installer/packages.sh test
cmake --preset release --log-level WARNING
cmake --build --preset release --target mgs redraw-benchmark

python=python3
if [[ " $* " != *" --no-peer "* ]]; then
  [[ -x build/peer/bin/python ]] || python3 -m venv build/peer
  build/peer/bin/pip install --quiet --disable-pip-version-check -r tests/benchmarks/requirements.txt
  python=build/peer/bin/python
fi
exec "$python" tests/benchmarks/benchmark.py "$@"
