# What `cmake --install` puts in place, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
install(TARGETS hydrant)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/hydrant)
install(FILES ${packaging}/hydrant.conf schema/openapi.yaml
        DESTINATION ${CMAKE_INSTALL_DATADIR}/hydrant)
install(FILES ${packaging}/hydrant-controller.service ${packaging}/hydrant-agent.service
        DESTINATION lib/systemd/system)
install(DIRECTORY docs/ TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

# The program prints these itself.
set(printed ${PROJECT_BINARY_DIR}/printed)
install(CODE "
  file(MAKE_DIRECTORY \"${printed}\")
  execute_process(COMMAND \"$<TARGET_FILE:hydrant>\" manual COMMAND gzip -9n
                  OUTPUT_FILE \"${printed}/hydrant.1.gz\" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND \"$<TARGET_FILE:hydrant>\" completion bash
                  OUTPUT_FILE \"${printed}/hydrant\" COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${printed}/hydrant.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${printed}/hydrant DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Hydrant project")
set(CPACK_PACKAGE_DESCRIPTION
    "Hydrant finds the routes that carry any traffic within a VPN's hoses on the
least bandwidth, books them, and signals them with RSVP-TE. This package has
the controller, its dashboard, the agent and the software routers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, postgresql")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${packaging}/debian/postinst ${packaging}/debian/prerm ${packaging}/debian/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
