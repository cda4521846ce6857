# With NORMALIGN_UNITY, compiles the given sources of a target as one unit per folder. That parses
# the standard library once instead of dozens of times, and so keeps CI's extra builds short.
# Its price: the names private to a file must be unique within the file's folder.
function(normalign_unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NORMALIGN_UNITY} UNITY_BUILD_MODE GROUP)
  if(NORMALIGN_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes an included source for a header.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
