find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
normalign_require(nanobind 2.5 HINTS ${nanobind_hint})

file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(normalign_python NB_SUPPRESS_WARNINGS ${NORMALIGN_HOT_OBJECTS} ${module_sources})
set_target_properties(normalign_python PROPERTIES OUTPUT_NAME _native)
target_link_libraries(normalign_python PRIVATE normalign)
# Our warning flags are not for nanobind's own sources.
target_compile_options(nanobind-static PRIVATE -w)
normalign_unite(normalign_python)
if(nanobind_VERSION VERSION_GREATER_EQUAL 3.1)  # 2.5 has a header without a guard.
  normalign_unite(nanobind-static)
endif()
normalign_optimize_lightly(normalign_python nanobind-static)

# Only a wheel asks for this component.
install(TARGETS normalign_python LIBRARY DESTINATION normalign COMPONENT python EXCLUDE_FROM_ALL)
if(SKBUILD_SCRIPTS_DIR)
  install(TARGETS normalign_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR}
          COMPONENT python EXCLUDE_FROM_ALL)
endif()
