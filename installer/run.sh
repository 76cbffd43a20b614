#!/usr/bin/env bash
# Installs what is missing, builds, and opens FILE or the six-bus island. With no display, it solves it instead.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
file=${1:-$root/examples/thesis-base-1.json}

"$root/installer/packages.sh" build
cmake -S "$root" --preset release --log-level WARNING
cmake --build "$root/build" --target mgs microgrid-studio
[[ -z "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ]] || exec "$root/build/bin/microgrid-studio" "$file"
echo "There is no display, so the case is solved here."
exec "$root/build/bin/mgs" solve "$file"
