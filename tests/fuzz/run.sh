#!/usr/bin/env bash
# Builds the libFuzzer targets with clang, ASan and UBSan, and runs them side by side.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET...]]    (600 seconds and all targets by default)
# Corpora, logs and findings stay in build/fuzz. To replay a finding:
#   FUZZ_TARGET=fasta build/fuzz/fuzzer build/fuzz/fasta-crash-...
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:-600}
targets=("${@:2}")
out=build/fuzz
compiler=("${FUZZ_CXX:-clang++}" -std=c++20 -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
  "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all -ffunction-sections
  -Iinclude -Isrc -Itests)
if command -v ccache >/dev/null; then compiler=(ccache "${compiler[@]}"); fi

sources=(tests/fuzz/fuzzer.cpp src/core/{builtin_matrices,cigar,decimal}.cpp src/runtime/monitor.cpp
  src/io/text.cpp src/io/bytes/*_{reader,source}.cpp src/io/{annotation,read}/*.cpp
  src/local/cluster/part_file.cpp
  src/report/{axis,color,dot_plot,gene_track,paf_reader,record_order,svg}.cpp)

mkdir -p "$out"
objects=()
for source in "${sources[@]}"; do
  objects+=("$out/${source//\//_}.o")
  "${compiler[@]}" -c "$source" -o "${objects[-1]}"
done
# Dropping unused functions spares building the search that the part files serve.
# Linked aside, since an earlier run may still be using the program.
"${compiler[@]}" "${objects[@]}" "-Wl,--gc-sections,-z,start-stop-gc" -lfmt -lz -o "$out/fuzzer.new"
mv "$out/fuzzer.new" "$out/fuzzer"

if ((${#targets[@]} == 0)); then mapfile -t targets < <("$out/fuzzer"); fi
runs=()
for target in "${targets[@]}"; do
  mkdir -p "$out/corpus/$target"
  FUZZ_TARGET=$target FUZZ_CORPUS=$out/corpus/$target "$out/fuzzer" "$out/corpus/$target" \
    -max_total_time="$seconds" -max_len=1024 -artifact_prefix="$out/$target-" \
    >"$out/$target.log" 2>&1 &
  runs+=($!)
done

status=0
for i in "${!targets[@]}"; do
  log=$out/${targets[i]}.log
  if wait "${runs[i]}"; then
    echo "${targets[i]}: $(tail -n 1 "$log")"
  else
    echo "${targets[i]}: FAILED, see $log"
    status=1
  fi
done
exit "$status"
