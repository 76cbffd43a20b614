# What is installed, and the Debian package.
install(TARGETS mgs microgrid-studio)
install(TARGETS mgs-solver DESTINATION lib/microgrid-studio)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/microgrid-studio)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md NOTICE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES installer/microgrid-studio.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES installer/microgrid-studio.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES resources/microgrid-studio.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)

# Debian wants manual pages and the changelog compressed as far as gzip can, and without a time stamp.
function(mgs_install_compressed source folder name)
  set(compressed ${PROJECT_BINARY_DIR}/compressed/${name}.gz)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/compressed)
  execute_process(COMMAND ${GZIP} -9n INPUT_FILE ${PROJECT_SOURCE_DIR}/${source} OUTPUT_FILE ${compressed}
                  COMMAND_ERROR_IS_FATAL ANY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  install(FILES ${compressed} DESTINATION ${folder})
endfunction()

find_program(GZIP gzip)
if(GZIP)
  mgs_install_compressed(installer/mgs.1 ${CMAKE_INSTALL_MANDIR}/man1 mgs.1)
  mgs_install_compressed(installer/mgs.1 ${CMAKE_INSTALL_MANDIR}/man1 microgrid-studio.1)
  mgs_install_compressed(installer/changelog ${CMAKE_INSTALL_DOCDIR} changelog)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Microgrid Studio project <maintainers@microgrid-studio.invalid>")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "planning studio for microgrids")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Sizing, unit commitment, power flow and reliability studies of microgrids,
as a desktop studio and a command.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-inter, fonts-dejavu-core, tzdata")
# The window's icon and a report's logo need Qt's SVG plug-ins, which dpkg-shlibdeps cannot see since they are loaded
# at run time. Debian 12 has them in the SVG library's package, and Debian 13 in one of their own.
execute_process(COMMAND dpkg-query --show --showformat=\${db:Status-Status} qt6-svg-plugins
                OUTPUT_VARIABLE svgPlugins ERROR_QUIET)
if(svgPlugins STREQUAL installed)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-svg-plugins")
endif()
include(CPack)
