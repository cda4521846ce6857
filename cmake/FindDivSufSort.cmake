# libdivsufsort ships no CMake package. Defines DivSufSort::DivSufSort.
find_path(DIVSUFSORT_INCLUDE_DIR divsufsort.h)
find_library(DIVSUFSORT_LIBRARY divsufsort)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(DivSufSort REQUIRED_VARS DIVSUFSORT_LIBRARY DIVSUFSORT_INCLUDE_DIR)

if(DivSufSort_FOUND AND NOT TARGET DivSufSort::DivSufSort)
  add_library(DivSufSort::DivSufSort UNKNOWN IMPORTED)
  set_target_properties(DivSufSort::DivSufSort PROPERTIES
    IMPORTED_LOCATION ${DIVSUFSORT_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${DIVSUFSORT_INCLUDE_DIR})
endif()
