#!/usr/bin/env bash
# Installs what is missing, builds with warnings as errors, runs the linters and then every test.
# With --newest, builds and tests against the newest compiler and libraries instead. See docs/building.md.
set -euo pipefail
cd "$(dirname "$0")/.."

case "$*" in
  "") ;;
  --newest) exec installer/test_newest.sh ;;
  *) echo "Usage: installer/test.sh [--newest]" >&2 && exit 2 ;;
esac

installer/packages.sh test
cmake --preset strict --log-level WARNING
cmake --build --preset release

tools=${XDG_CACHE_HOME:-$HOME/.cache}/microgrid-studio/lint-tools
if ! cmp -s tests/lint/requirements.txt "$tools/requirements.txt"; then
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check -r tests/lint/requirements.txt
  cp tests/lint/requirements.txt "$tools/"
fi
"$tools/bin/ruff" check --quiet .
"$tools/bin/ruff" format --check --quiet .
"$tools/bin/mypy" --strict --ignore-missing-imports tests/lint tests/benchmarks
find app core ui tests \( -name '*.cpp' -o -name '*.h' \) -print0 | xargs -0 clang-format --dry-run -Werror
python3 tests/lint/tidy.py build

ctest --preset release --output-junit tests.xml
