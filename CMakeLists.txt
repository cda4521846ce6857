cmake_minimum_required(VERSION 3.22)
project(normalign VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Normalized local, global and near-optimal pairwise sequence alignment")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(NORMALIGN_TESTS "Build the tests" OFF)
option(NORMALIGN_BENCHMARKS "Build the benchmarks" OFF)
option(NORMALIGN_PYTHON "Build the Python module" OFF)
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
  add_compile_options(-Wno-restrict)  # GCC bug 105329: a false alarm for "text" + std::string.
endif()
if(NORMALIGN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(DIVSUFSORT_INCLUDE_DIR divsufsort.h REQUIRED)
find_library(DIVSUFSORT_LIBRARY divsufsort REQUIRED)

include(cmake/Kernels.cmake)
add_subdirectory(src)

if(NORMALIGN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(NORMALIGN_BENCHMARKS)
  add_subdirectory(bench)
endif()
