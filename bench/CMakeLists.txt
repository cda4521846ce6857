find_package(benchmark REQUIRED)
find_path(PARASAIL_INCLUDE_DIR parasail.h REQUIRED)
find_library(PARASAIL_LIBRARY parasail REQUIRED)
find_path(WFA2_INCLUDE_DIR wavefront/wavefront_align.h PATH_SUFFIXES wfa2lib REQUIRED)
find_library(WFA2_LIBRARY wfa2 REQUIRED)
find_library(WFA2_CPP_LIBRARY wfa2cpp REQUIRED)

# One program per file, named after it; `benchmarks` builds them all. A file may bring its own main.
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_include_directories(${name} SYSTEM PRIVATE ${PARASAIL_INCLUDE_DIR} ${WFA2_INCLUDE_DIR})
  target_link_libraries(${name} PRIVATE normalign_internal benchmark::benchmark_main
                        ${PARASAIL_LIBRARY} ${WFA2_CPP_LIBRARY} ${WFA2_LIBRARY})
  add_dependencies(benchmarks ${name})
endforeach()
