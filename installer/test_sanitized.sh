#!/usr/bin/env bash
# Builds core, mgs and their tests with AddressSanitizer and UBSan, and runs the tests, the quickest first, until
# SECONDS have passed in all: `test_sanitized.sh [SECONDS]`. Run test.sh first, for its timings and its studio.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ ! -f build/tests.xml || ! -x build/bin/microgrid-studio ]]; then
  echo "Run installer/test.sh first." >&2
  exit 2
fi
cmake --preset sanitize-core --log-level WARNING
cmake --build build/sanitize-core --target core-tests
# `mgs report` has the studio draw its pages. The ordinary build's will do.
ln -sf ../../bin/microgrid-studio build/sanitize-core/bin/

# However long the build took, the tests get a minute.
left=$((${1:-420} - SECONDS))
python3 tests/lint/quickest_first.py build/sanitize-core build/tests.xml $((left > 60 ? left : 60))
