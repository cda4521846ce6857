file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER library_sources EXCLUDE REGEX "^(cli|python)/|_kernel\\.cpp$")
file(GLOB kernel_sources CONFIGURE_DEPENDS simd/*_kernel.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp cli/commands/*.cpp)
set(entry_sources ${CMAKE_CURRENT_SOURCE_DIR}/cli/main.cpp ${CMAKE_CURRENT_SOURCE_DIR}/cli/parser.cpp)
list(REMOVE_ITEM command_sources ${entry_sources})

# Takes the sources in these folders out of library_sources, as a target of their own.
function(normalign_add_hot_part name folders)
  set(sources ${library_sources})
  list(FILTER sources INCLUDE REGEX "^(${folders})/")
  list(REMOVE_ITEM library_sources ${sources})
  set(library_sources ${library_sources} PARENT_SCOPE)
  add_library(${name} OBJECT ${sources})
  normalign_optimize_fully(${name})
endfunction()

normalign_add_hot_part(normalign_search "local/(problem|dp|chance|solve|index|anchor|chain|region|exact|rounds)")
normalign_add_hot_part(normalign_core "core|global|suboptimal|io/(bytes|read)")
add_library(normalign_cold OBJECT ${library_sources})
normalign_optimize_lightly(normalign_cold)
normalign_unite(normalign_search normalign_core normalign_cold)
normalign_precompile_headers(normalign_search normalign_core normalign_cold)

add_library(normalign STATIC ${NORMALIGN_HOT_OBJECTS} $<TARGET_OBJECTS:normalign_cold>)
add_library(normalign::normalign ALIAS normalign)
foreach(part normalign normalign_search normalign_core normalign_cold)
  target_include_directories(${part}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${part} PRIVATE
    TBB::tbb ZLIB::ZLIB fmt::fmt DivSufSort::DivSufSort
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
endforeach()
target_compile_features(normalign PUBLIC cxx_std_20)
target_compile_definitions(normalign_core PRIVATE NORMALIGN_VERSION="${PROJECT_VERSION}")
normalign_add_kernels(normalign ${kernel_sources})
include(report/assets.cmake)

# The library with its private headers, for the tests and the benchmarks.
add_library(normalign_internal INTERFACE)
target_include_directories(normalign_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(normalign_internal INTERFACE
  normalign TBB::tbb ZLIB::ZLIB fmt::fmt nlohmann_json::nlohmann_json)

# Objects, not an archive: nothing refers to a command but its own registration.
add_library(normalign_commands OBJECT ${command_sources})
# A front end sees the public headers and its own, and no others.
target_include_directories(normalign_commands PUBLIC cli)
target_link_libraries(normalign_commands PUBLIC normalign fmt::fmt nlohmann_json::nlohmann_json)
normalign_unite(normalign_commands)
normalign_precompile_headers(normalign_commands)

add_executable(normalign_command ${NORMALIGN_HOT_OBJECTS} ${entry_sources})
normalign_unite(normalign_command)
set_target_properties(normalign_command PROPERTIES OUTPUT_NAME normalign)
target_link_libraries(normalign_command PRIVATE normalign_commands CLI11::CLI11)
normalign_optimize_lightly(normalign_commands normalign_command)
# CLI11 is large and runs once. GCC's -Og compiles it as fast as -O0 does.
target_compile_options(normalign_command PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-Og>)

if(NOT CMAKE_CROSSCOMPILING)
  file(GLOB manual_sources CONFIGURE_DEPENDS cli/manual/*.cpp)
  add_executable(write_manual ${manual_sources})
  normalign_unite(write_manual)
  normalign_optimize_lightly(write_manual)
  target_link_libraries(write_manual PRIVATE normalign_commands)
  set(manual_files ${PROJECT_BINARY_DIR}/normalign.1 ${PROJECT_BINARY_DIR}/normalign.bash)
  add_custom_command(OUTPUT ${manual_files} COMMAND write_manual ${manual_files}
                     DEPENDS write_manual VERBATIM)
  add_custom_target(normalign_manual ALL DEPENDS ${manual_files})
endif()

if(NORMALIGN_PYTHON)
  add_subdirectory(python)
endif()
