find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)

# Test code is large and mostly runs once, so full optimization costs more than it saves.
add_compile_options($<$<CONFIG:Release>:-O1>)

# One program per folder: tests/local/*.cpp becomes local_tests.
foreach(area core runtime io local global suboptimal report)
  file(GLOB sources CONFIGURE_DEPENDS ${area}/*.cpp)
  if(sources)
    add_executable(${area}_tests ${sources} ${support_sources})
    target_include_directories(${area}_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${area}_tests PRIVATE normalign_internal GTest::gtest_main)
    normalign_unite(${area}_tests)
    gtest_discover_tests(${area}_tests DISCOVERY_MODE PRE_TEST)
  endif()
endforeach()
target_sources(runtime_tests PRIVATE local/cases.cpp)
# The others hold plain references, which take most of the tests' time.
normalign_optimize_lightly(core_tests runtime_tests io_tests report_tests)
