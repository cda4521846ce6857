# The library is static, so a program that uses it links its dependencies too.
include(CMakeFindDependencyMacro)
find_dependency(TBB)
find_dependency(ZLIB)
find_dependency(fmt)
list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(DivSufSort)
list(POP_FRONT CMAKE_MODULE_PATH)

include(${CMAKE_CURRENT_LIST_DIR}/normalignTargets.cmake)
