file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|python)/[a-z_/]*\\.cpp$|_kernel\\.cpp$")
set(cold_folders "/src/(options|report)/[a-z_/]*\\.cpp$")
set(cold_sources ${library_sources})
list(FILTER cold_sources INCLUDE REGEX ${cold_folders})
list(FILTER library_sources EXCLUDE REGEX ${cold_folders})
file(GLOB kernel_sources CONFIGURE_DEPENDS simd/*_kernel.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp cli/commands/*.cpp)
set(entry_sources ${CMAKE_CURRENT_SOURCE_DIR}/cli/main.cpp ${CMAKE_CURRENT_SOURCE_DIR}/cli/parser.cpp)
list(REMOVE_ITEM command_sources ${entry_sources})

add_library(normalign STATIC ${library_sources})
add_library(normalign::normalign ALIAS normalign)
add_library(normalign_cold OBJECT ${cold_sources})
foreach(part normalign normalign_cold)
  target_include_directories(${part}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${part} PRIVATE
    TBB::tbb ZLIB::ZLIB fmt::fmt DivSufSort::DivSufSort
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
endforeach()
target_compile_features(normalign PUBLIC cxx_std_20)
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS NORMALIGN_VERSION="${PROJECT_VERSION}")
normalign_add_kernels(normalign ${kernel_sources})
target_sources(normalign PRIVATE $<TARGET_OBJECTS:normalign_cold>)

normalign_unite_by_folder(normalign ${library_sources})
normalign_unite_by_folder(normalign_cold ${cold_sources})
normalign_precompile_headers(normalign)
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
normalign_unite_by_folder(normalign_commands ${command_sources})

add_executable(normalign_command ${NORMALIGN_HOT_OBJECTS} ${entry_sources})
normalign_unite_by_folder(normalign_command ${entry_sources})
set_target_properties(normalign_command PROPERTIES OUTPUT_NAME normalign)
target_link_libraries(normalign_command PRIVATE normalign_commands CLI11::CLI11)
normalign_optimize_lightly(normalign_cold normalign_commands normalign_command)
# CLI11 is large and runs once. GCC's -Og compiles it as fast as -O0 does.
target_compile_options(normalign_command PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-Og>)

if(NOT CMAKE_CROSSCOMPILING)
  file(GLOB manual_sources CONFIGURE_DEPENDS cli/manual/*.cpp)
  add_executable(write_manual ${manual_sources})
  normalign_unite_by_folder(write_manual ${manual_sources})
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
