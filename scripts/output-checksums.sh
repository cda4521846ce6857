#!/bin/sh
# Runs jobs that between them reach every kernel, and prints a checksum of each output.
# Usage: output-checksums.sh PREFIX COMMAND...   where PREFIX is that of a simulated pair.
# It is plain sh, to run in an emulated machine that has only busybox.
set -eu
target=$1_target.fa:simulated_target
query=$1_query.fa:simulated_query
output=$1.out
shift

while read -r length arguments; do
  # shellcheck disable=SC2086  # The arguments are meant to be split.
  "$@" $arguments "$target:1-$length" "$query:1-$length" --quiet --format paf >"$output" </dev/null
  test -s "$output" || { echo "$arguments: no alignment to compare" >&2 && exit 1; }
  echo "$arguments: $(md5sum <"$output")"
done <<'JOBS'
8000 local
8000 local --fixed-bands --min-match 12 --mask residues
4000 local --exact
4000 local --exact --gap-open 2
2000 local --exact --match 1.000001 --gap-open 0 --gap-extend 2.5 --best
2000 local --exact --mismatch 100 --gap-open 200 --best
1000 local --alphabet protein --best
2000 global --method nw
1000 global --method nw --match 1000.001
1000 global --alphabet protein
300 cooptimal
100 ensemble
JOBS
