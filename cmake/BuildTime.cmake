# What keeps a first build short. Most of the compiler's time goes to the libraries' headers and
# templates, not to our own lines.

if(NORMALIGN_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes an included source for a header. Its garbage collector can wait until 512 MB.
  add_compile_options(-Wno-subobject-linkage --param=ggc-min-heapsize=524288)
endif()

# With NORMALIGN_UNITY, compiles the given sources of a target as one unit per folder.
# Its price: the names private to a file must be unique within the file's folder.
function(normalign_unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NORMALIGN_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Only with NORMALIGN_UNITY, so that a build without it shows every missing #include.
function(normalign_precompile_headers target)
  if(NORMALIGN_UNITY)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <array> <atomic> <chrono> <cmath> <functional> <map> <memory> <mutex> <numeric>
      <optional> <span> <string> <vector> <fmt/format.h> <tbb/parallel_for.h>)
  endif()
endfunction()

# For code in which no job spends its time. The linker keeps the first copy that it meets of each
# template, so link NORMALIGN_HOT_OBJECTS ahead of it.
function(normalign_optimize_lightly)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()
set(NORMALIGN_HOT_OBJECTS $<TARGET_OBJECTS:normalign>)
