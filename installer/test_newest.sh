#!/usr/bin/env bash
# What `test.sh --newest` runs: builds in build/newest with conda-forge's newest compiler and libraries, with warnings
# as errors, and runs every test. It shows today what the next distributions will break.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null; then
  echo "This needs micromamba on the PATH. It is a single program, and needs no root: see" >&2
  echo "\"Micromamba Installation\" at https://mamba.readthedocs.io. Then run this again." >&2
  exit 2
fi
installer/packages.sh test

environment=${XDG_CACHE_HOME:-$HOME/.cache}/microgrid-studio/newest
packages=(gxx cmake ninja pkg-config qt6-main qt6-charts libgl-devel coin-or-cbc libsqlite sqlitecpp nlohmann_json
  cli11 fmt eigen libzip xxhash zlib gtest gmock)
conda_forge=(--quiet --yes --prefix "$environment" --override-channels --channel conda-forge)
if [[ -d "$environment/conda-meta" ]]; then
  micromamba install "${conda_forge[@]}" "${packages[@]}"
  micromamba update "${conda_forge[@]}" --all
else
  micromamba create "${conda_forge[@]}" "${packages[@]}"
fi
micromamba list --prefix "$environment" | awk '$1 ~ /^(gxx|cmake|qt6-main|qt6-charts|coin-or-cbc)$/ {print $1, $2}'

# The system lends libxlsxwriter, which is plain C and not in the environment. It is linked into a folder of its own,
# since /usr/include would bring the system's other headers with it.
lent=$environment/lent
mkdir -p "$lent"
ln -sf "$(pkg-config --variable=includedir xlsxwriter)"/xlsxwriter{,.h} \
  "$(c++ -print-file-name=libxlsxwriter.so)" "$lent"
cat >"$lent/xlsxwriter.pc" <<END
Name: xlsxwriter
Description: The system's libxlsxwriter
Version: $(pkg-config --modversion xlsxwriter)
Cflags: -I$lent
Libs: -L$lent -lxlsxwriter -Wl,--allow-shlib-undefined
END

export PATH=$environment/bin:$PATH PKG_CONFIG_PATH=$lent
# CoinUtils' pkg-config file uses PREFIX without defining it.
cmake --preset strict -B build/newest --log-level WARNING -DCMAKE_CXX_COMPILER="$environment/bin/g++" \
  -DCMAKE_PREFIX_PATH="$environment" -DPKG_CONFIG_ARGN="--define-variable=PREFIX=$environment"
cmake --build build/newest -- -k 0
ctest --test-dir build/newest --output-on-failure --no-tests=error --timeout 600 \
  --parallel "${CTEST_PARALLEL_LEVEL:-2}"
