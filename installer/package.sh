#!/usr/bin/env bash
# Builds the Debian package in build/.
set -euo pipefail
cd "$(dirname "$0")/.."

installer/packages.sh package
cmake --preset release --log-level WARNING
cmake --build build --target mgs microgrid-studio
cpack --config build/CPackConfig.cmake -B build
