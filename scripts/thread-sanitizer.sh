#!/usr/bin/env bash
# Runs the threaded tests under ThreadSanitizer. The build is also the one without unity mode, so
# it shows a missing #include of our own headers.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

THREAD_BUILD=$PWD/build-threads
TBB_ROOT=$PWD/.deps/tbb-sanitized

# ThreadSanitizer cannot see how the packaged library orders tasks, and would take every hand-over
# for a race. So the distribution's source of it is compiled with the sanitizer too.
build_tbb() {
  local apt
  private_apt "$TBB_ROOT"
  # shellcheck disable=SC2016  # These are apt's variables.
  apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
    'Created-By: Packages' "Origin: $(sed -n 's/^NAME="\([A-Za-z]*\).*/\1/p' /etc/os-release)" |
    sort -u >"$TBB_ROOT/sources.list"
  apt+=(-o "Dir::Etc::SourceList=$TBB_ROOT/sources.list" -o Dir::Etc::SourceParts=-)
  # One suite may be down; the download below fails if that matters.
  "${apt[@]}" update || true
  (cd "$TBB_ROOT" && "${apt[@]}" source --download-only onetbb)
  mkdir -p "$TBB_ROOT/source"
  tar --extract --file "$TBB_ROOT"/onetbb_*.orig.tar.?z --directory "$TBB_ROOT/source" \
    --strip-components 1
  cmake -S "$TBB_ROOT/source" -B "$TBB_ROOT/build" -G Ninja --log-level=ERROR -Wno-dev \
    -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
    "-DCMAKE_CXX_FLAGS=-gline-tables-only" "-DCMAKE_INSTALL_PREFIX=$TBB_ROOT/usr" \
    -DTBB_SANITIZE=thread -DTBB_TEST=OFF -DTBB_STRICT=OFF -DTBBMALLOC_BUILD=OFF \
    -DTBB_DISABLE_HWLOC_AUTOMATIC_SEARCH=ON -DTBB_ENABLE_IPO=OFF
  cmake --build "$TBB_ROOT/build" --parallel "$JOBS"
  cmake --install "$TBB_ROOT/build" >/dev/null
  touch "$TBB_ROOT/complete"
}

install_packages "${BUILD_PACKAGES[@]}" clang libclang-rt-dev libgtest-dev xz-utils
install_python_packages pytest pytest-xdist
[[ -e $TBB_ROOT/complete ]] || build_tbb

configure "$THREAD_BUILD" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
  "-DCMAKE_CXX_FLAGS=-fsanitize=thread -gline-tables-only" "-DCMAKE_PREFIX_PATH=$TBB_ROOT/usr" \
  -DNORMALIGN_UNITY=OFF -DNORMALIGN_TESTS=ON -DNORMALIGN_WERROR=ON
cmake --build "$THREAD_BUILD" --parallel "$JOBS" --target normalign_command runtime_tests

export TSAN_OPTIONS=halt_on_error=1:atexit_sleep_ms=0
"$THREAD_BUILD/runtime_tests" --gtest_brief=1
NORMALIGN=$THREAD_BUILD/normalign pytest --quiet --numprocesses "$JOBS" tests/cli/test_threads.py
