#!/usr/bin/env bash
# Installs the peers and the packaged pairs, and builds the command and the benchmark programs.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/../scripts/setup.sh"

install_packages "${BUILD_PACKAGES[@]}" "${BENCHMARK_PACKAGES[@]}" time \
  lastz ncbi-blast+ last-align minimap2 lastz-examples ragout-examples smalt-examples vt-examples
install_python_packages biopython
configure "$BUILD_DIR" -DNORMALIGN_BENCHMARKS=ON
cmake --build "$BUILD_DIR" --parallel "$JOBS" --target normalign_command benchmarks
say "Ready: run .venv/bin/python bench/compare.py, or bench/scaling.py"
