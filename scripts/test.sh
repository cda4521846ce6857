#!/usr/bin/env bash
# Installs what the tests need, builds, and runs them all. Arguments go to CMake.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

packages=(libgtest-dev python3-dev samtools bzip2 xz-utils zstd groff-base dpkg-dev file
  lastz-examples ragout-examples ncbi-data emboss-test
  bcftools bedtools tabix last-align python3-biopython)
# Chromium takes root to install, and Ubuntu has only a snap. Without it, its tests are skipped.
if grep -qx ID=debian /etc/os-release && { ((EUID == 0)) || can_sudo; }; then
  packages+=(chromium fonts-liberation)
fi
install_packages "${BUILD_PACKAGES[@]}" "${packages[@]}"
install_test_requirements

say "Building"
configure "$BUILD_DIR" -DNORMALIGN_TESTS=ON -DNORMALIGN_PYTHON=ON \
  "-DPython_EXECUTABLE=$VENV/bin/python" "$@"
cmake --build "$BUILD_DIR" --parallel "$JOBS"

say "Testing the library"
ctest --test-dir "$BUILD_DIR" --parallel "$JOBS" --output-on-failure --no-tests=error

say "Making the sdist, the wheel and the command's archive, and installing the wheel"
rm -rf "$BUILD_DIR/dist"
scripts/dist.sh "$BUILD_DIR/dist"
install_python_packages --force-reinstall --no-deps "$BUILD_DIR"/dist/*.whl

say "Testing the command, the Python package, the installed forms, the workflow and the manual"
NORMALIGN=$BUILD_DIR/normalign pytest --quiet --numprocesses "$JOBS" --dist loadfile
