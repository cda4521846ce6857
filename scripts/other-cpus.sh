#!/usr/bin/env bash
# On x86-64 Debian, checks under qemu-user that the default build runs on CPUs without AVX, and that
# an aarch64 build passes the kernel tests on NEON. All must give the same output as this CPU.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

ARM_BUILD=$PWD/build-aarch64
ARM_ROOT=$PWD/.deps/arm64
PAIR=$BUILD_DIR/other-cpus

# check_output SIMD COMMAND...
check_output() {
  local simd=$1
  shift
  "$@" --version | grep -F "($simd)"
  scripts/output-checksums.sh "$PAIR" "$@" | diff "$PAIR.expected" -
}

install_packages "${BUILD_PACKAGES[@]}" qemu-user g++-aarch64-linux-gnu
configure "$BUILD_DIR"
cmake --build "$BUILD_DIR" --parallel "$JOBS" --target normalign_command
python3 scripts/simulate.py pair --length 10000 --conserved 0.8 "$PAIR"
scripts/output-checksums.sh "$PAIR" "$BUILD_DIR/normalign" >"$PAIR.expected"

say "x86-64 without AVX"
check_output sse4 qemu-x86_64 -cpu Nehalem "$BUILD_DIR/normalign"
check_output scalar qemu-x86_64 -cpu qemu64 "$BUILD_DIR/normalign"

say "aarch64"
if [[ ! -e $ARM_ROOT/complete ]]; then
  unpack_packages "$ARM_ROOT" arm64 "${LIBRARY_PACKAGES[@]}" libgtest-dev
  # The C library's headers are the cross-compiler's own, and zlib's link is absolute.
  dpkg-deb --fsys-tarfile "$ARM_ROOT"/apt/archives/libc6-dev_*.deb | tar --list | grep -v '/$' |
    (cd "$ARM_ROOT" && xargs rm -f)
  ln -sf "$ARM_ROOT/lib/aarch64-linux-gnu/libz.so.1" "$ARM_ROOT/usr/lib/aarch64-linux-gnu/libz.so"
  touch "$ARM_ROOT/complete"
fi
# xsimd is only headers, so this machine's copy serves.
xsimd_dir=$(sed -n 's/^xsimd_DIR:PATH=//p' "$BUILD_DIR/CMakeCache.txt")
configure "$ARM_BUILD" --toolchain cmake/Aarch64Toolchain.cmake \
  -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1 -DNORMALIGN_COLD_FLAGS=-O0 \
  "-DCMAKE_PREFIX_PATH=$ARM_ROOT/usr" "-Dxsimd_DIR=$xsimd_dir" \
  -DNORMALIGN_TESTS=ON -DNORMALIGN_UNITY=ON -DNORMALIGN_WERROR=ON
cmake --build "$ARM_BUILD" --parallel "$JOBS" --target normalign_command "${KERNEL_TESTS[@]}"
emulator=(qemu-aarch64 -L "$ARM_ROOT")
check_output neon "${emulator[@]}" "$ARM_BUILD/normalign"
for program in "${KERNEL_TESTS[@]}"; do
  "${emulator[@]}" "$ARM_BUILD/$program" --gtest_brief=1 --gtest_filter="$KERNEL_TEST_FILTER"
done
