#!/usr/bin/env bash
# Installs the Debian packages that are missing: `packages.sh build`, or `test` or `package` for those and more.
set -euo pipefail

packages=(g++ cmake ninja-build ccache mold pkg-config qt6-base-dev qt6-charts-dev qt6-svg-dev libqt6opengl6-dev
  qt6-qpa-plugins coinor-libcbc-dev libsqlite3-dev libsqlitecpp-dev nlohmann-json3-dev libcli11-dev libfmt-dev
  libeigen3-dev libzip-dev libxxhash-dev libxlsxwriter-dev zlib1g-dev libgtest-dev libgmock-dev
  fonts-inter fonts-dejavu-core tzdata)
case "${1:-build}" in
  test) packages+=(clang-format clang-tidy coinor-cbc poppler-utils parallel locales-all python3 python3-venv) ;;
  package) packages+=(dpkg-dev file lintian) ;;
esac

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed. The build needs the equivalents of: ${packages[*]}" >&2
  exit 0
fi

install_missing() {
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    [[ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

install_missing "${packages[@]}"
# Only newer releases have Qt's SVG plug-ins in a package of their own. This comes last, when apt has its lists.
if [[ -n "$(apt-cache show qt6-svg-plugins 2>/dev/null)" ]]; then
  install_missing qt6-svg-plugins
fi
