#!/bin/bash
# tests/fuzz/run.sh [SECONDS [TARGET...]] fuzzes each parser for that long (10 s) under ASan and UBSan.
# What it finds is kept in build-fuzz/.
set -euo pipefail
cd "$(dirname "$0")/../.."
./run --install fuzz

cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_C_COMPILER=clang \
  -DCMAKE_BUILD_TYPE=Fuzz -DCMAKE_CXX_FLAGS='-O1 -gline-tables-only -fsanitize=fuzzer-no-link' \
  -DCUBICUT_SANITIZE=address,undefined -DCUBICUT_FUZZ=ON >/dev/null
ninja -C build-fuzz -j "$(nproc)" parser_fuzz

targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(ls tests/fuzz/corpus)
for target in "${targets[@]}"; do
  mkdir -p "build-fuzz/corpus/$target"
  log=build-fuzz/$target.log
  if ! CUBICUT_FUZZ_TARGET=$target build-fuzz/bin/parser_fuzz -max_total_time="${1:-10}" \
    -max_len=1024 -timeout=20 -artifact_prefix=build-fuzz/ \
    "build-fuzz/corpus/$target" "tests/fuzz/corpus/$target" 2>"$log"; then
    tail -n 40 "$log"
    exit 1
  fi
  echo "$target: $(tail -n 1 "$log")"
done
