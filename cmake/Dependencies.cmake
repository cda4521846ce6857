# Finds a package of this version or any later one. find_package(NAME VERSION) would refuse a later
# major version of some, and would not say what to do.
macro(normalign_require name least)
  find_package(${name} CONFIG REQUIRED ${ARGN})
  if(${name}_VERSION VERSION_LESS ${least})
    message(FATAL_ERROR
      "normalign needs ${name} ${least} or newer, but ${${name}_DIR} has ${${name}_VERSION}. "
      "Install a newer one, and name the folder of its CMake package with -D${name}_DIR. "
      "See docs/install.md.")
  endif()
endmacro()

normalign_require(TBB 2021.5)
normalign_require(fmt 8.1)
normalign_require(xsimd 8.1)
normalign_require(CLI11 2.1)
normalign_require(nlohmann_json 3.10)
find_package(ZLIB REQUIRED)
find_package(DivSufSort REQUIRED)

if(TBB_VERSION VERSION_LESS 2021.6)
  add_compile_definitions(TBB_PREVIEW_TASK_GROUP_EXTENSIONS=1)  # For task_group::defer.
endif()
