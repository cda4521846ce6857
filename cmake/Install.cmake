include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/normalign)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/normalignConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)

install(TARGETS normalign_command)
install(TARGETS normalign EXPORT normalignTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/normalign TYPE INCLUDE)
install(EXPORT normalignTargets NAMESPACE normalign:: DESTINATION ${package_dir})
install(FILES cmake/normalignConfig.cmake cmake/FindDivSufSort.cmake
              ${PROJECT_BINARY_DIR}/normalignConfigVersion.cmake
        DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs/ TYPE DOC)
install(DIRECTORY scripts/workflow DESTINATION ${CMAKE_INSTALL_DATADIR}/normalign OPTIONAL)
if(TARGET normalign_manual)
  install(FILES ${PROJECT_BINARY_DIR}/normalign.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/normalign.bash RENAME normalign
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The normalign contributors" CACHE STRING "The .deb's Maintainer field")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The normalign command, with its C++ library and headers, man page and bash completion.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Needed only to link against the library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libdivsufsort-dev, libfmt-dev, libtbb-dev, zlib1g-dev")
include(CPack)
