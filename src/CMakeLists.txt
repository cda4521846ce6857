file(GLOB library_sources CONFIGURE_DEPENDS
     core/*.cpp io/*.cpp seed/*.cpp local/*.cpp global/*.cpp suboptimal/*.cpp report/*.cpp
     simd/dispatch.cpp)
file(GLOB kernel_sources CONFIGURE_DEPENDS simd/*_kernel.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp)

add_library(normalign STATIC ${library_sources})
add_library(normalign::normalign ALIAS normalign)
target_compile_features(normalign PUBLIC cxx_std_20)
target_include_directories(normalign
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${DIVSUFSORT_INCLUDE_DIR})
target_link_libraries(normalign PRIVATE
  TBB::tbb ZLIB::ZLIB fmt::fmt nlohmann_json::nlohmann_json ${DIVSUFSORT_LIBRARY})
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS NORMALIGN_VERSION="${PROJECT_VERSION}")
if(kernel_sources)
  normalign_add_kernels(normalign ${kernel_sources})
endif()

include(report/assets.cmake OPTIONAL)

# The library with its private headers, for the command, the tests and the benchmarks.
add_library(normalign_internal INTERFACE)
target_include_directories(normalign_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(normalign_internal INTERFACE
  normalign TBB::tbb ZLIB::ZLIB fmt::fmt nlohmann_json::nlohmann_json)

if(command_sources)
  add_executable(normalign_command ${command_sources})
  set_target_properties(normalign_command PROPERTIES OUTPUT_NAME normalign)
  target_link_libraries(normalign_command PRIVATE normalign_internal CLI11::CLI11)
endif()

if(NORMALIGN_PYTHON)
  add_subdirectory(python)
endif()
