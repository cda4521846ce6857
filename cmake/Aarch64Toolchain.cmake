# Cross-compiles for 64-bit Arm with Debian's g++-aarch64-linux-gnu. CMAKE_PREFIX_PATH may name a
# folder of arm64 libraries, as in scripts/other-cpus.sh.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
