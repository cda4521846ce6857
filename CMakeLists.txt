cmake_minimum_required(VERSION 3.22)
project(normalign VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Normalized local, global and near-optimal pairwise sequence alignment")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(NORMALIGN_TESTS "Build the tests" OFF)
option(NORMALIGN_BENCHMARKS "Build the benchmarks" OFF)
option(NORMALIGN_PYTHON "Build the Python module" OFF)
option(NORMALIGN_UNITY "Compile the sources in a few large units, for a faster first build" ON)
option(NORMALIGN_WERROR "Treat warnings as errors" OFF)
option(NORMALIGN_SANITIZE "Build with ASan and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${NORMALIGN_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC bug 105329: false alarms for "text" + std::string, which come and go with inlining.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
endif()
if(NORMALIGN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # These test every use of a pointer, which nearly doubles the build time. ASan still stops a stray
  # access, but not a misaligned one or a pointer that overflows unused.
  add_compile_options(-fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
  add_link_options(-fsanitize=address,undefined)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(cmake/Dependencies.cmake)
include(GNUInstallDirs)
include(cmake/Kernels.cmake)
include(cmake/BuildTime.cmake)
add_subdirectory(src)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()

if(NORMALIGN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(NORMALIGN_BENCHMARKS)
  add_subdirectory(bench)
endif()
