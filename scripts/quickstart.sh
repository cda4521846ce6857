#!/usr/bin/env bash
# Installs what the build needs, builds build/normalign, and aligns a simulated 100 kbp pair.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${BUILD_PACKAGES[@]}"

say "Building"
configure "$BUILD_DIR"
cmake --build "$BUILD_DIR" --parallel "$JOBS" --target normalign_command

say "Simulating a 100 kbp pair; these are not real sequences"
example=$(realpath --relative-base=. "$BUILD_DIR")/simulated
python3 scripts/simulate.py pair --length 100000 --gzip "$example"

align=("${example%/*}/normalign" local "${example}_target.fa.gz" "${example}_query.fa.gz")
say "${align[*]}"
"${align[@]}" --output "$example.paf"
cut -f 1-14 "$example.paf"
say "$(wc -l <"$example.paf") alignments, with their CIGARs, are in $example.paf"
