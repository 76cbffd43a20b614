#!/usr/bin/env bash
# Fuzzes each reader for SECONDS (180 if not given). Needs clang with libFuzzer. Findings land in build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."
cmake --preset fuzz --log-level WARNING
cmake --build build/fuzz --target readers-fuzzer
for reader in ${READERS:-series case matpower assets urdb}; do
  mkdir -p "build/fuzz/corpus/$reader"
  MGS_FUZZ_READER=$reader build/fuzz/bin/readers-fuzzer -max_total_time="${1:-180}" -timeout=20 -max_len=8192 \
    -artifact_prefix="build/fuzz/$reader-" "build/fuzz/corpus/$reader" "tests/fuzz/seeds/$reader"
done
