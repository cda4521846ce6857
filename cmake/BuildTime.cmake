# What keeps a first build short. Most of the compiler's time goes to the libraries' headers and
# templates, not to our own lines.

if(NORMALIGN_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes an included source for a header. Its garbage collector can wait until 512 MB.
  add_compile_options(-Wno-subobject-linkage --param=ggc-min-heapsize=524288)
endif()

# With NORMALIGN_UNITY, compiles a target's sources as one unit, so that each header and template is
# compiled once. Its price: the names private to a file must be unique within the target.
function(normalign_unite)
  set_target_properties(${ARGN} PROPERTIES UNITY_BUILD ${NORMALIGN_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Without unity mode, each of a large target's files would spend most of its time on these.
function(normalign_precompile_headers)
  if(NORMALIGN_UNITY)
    return()
  endif()
  foreach(target IN LISTS ARGN)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <atomic> <chrono> <cmath> <filesystem> <functional> <map> <memory> <mutex> <numeric>
      <optional> <ostream> <set> <span> <string> <unordered_map> <vector> <fmt/format.h>)
  endforeach()
endfunction()

# Of what -O3 adds, only its vectors repay their time.
function(normalign_optimize_fully)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2 -fno-semantic-interposition
      $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>>)
  endforeach()
endfunction()

set(NORMALIGN_COLD_FLAGS "" CACHE STRING "More compiler flags for code in which no job spends its time")
mark_as_advanced(NORMALIGN_COLD_FLAGS)

# For code in which no job spends its time. The linker keeps the first copy that it meets of each
# template, so link NORMALIGN_HOT_OBJECTS ahead of it.
function(normalign_optimize_lightly)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1> ${NORMALIGN_COLD_FLAGS})
  endforeach()
endfunction()
set(NORMALIGN_HOT_OBJECTS $<TARGET_OBJECTS:normalign_search> $<TARGET_OBJECTS:normalign_core>)
