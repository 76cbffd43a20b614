#!/usr/bin/env bash
# Builds the Debian package in build/, and checks it with lintian.
set -euo pipefail
cd "$(dirname "$0")/.."

installer/packages.sh package
cmake --preset release --log-level WARNING
version=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' build/CMakeCache.txt)
if [[ "$(dpkg-parsechangelog --file installer/changelog --show-field Version)" != "$version" ]]; then
  echo "installer/changelog does not begin with version $version. Add its entry." >&2
  exit 1
fi
cmake --build build --target mgs microgrid-studio
cpack --config build/CPackConfig.cmake -B build
lintian --fail-on error,warning "build/microgrid-studio_${version}_$(dpkg --print-architecture).deb"
