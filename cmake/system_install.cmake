# What a system install and the .deb hold beside the Python package. A wheel has none of it.

install_grc_blocks(${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md MANIFEST.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

cmake_path(ABSOLUTE_PATH CHANLAB_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE python_dir)
file(RELATIVE_PATH python_dir_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${python_dir})
configure_file(apps/chanlab.in apps/chanlab @ONLY USE_SOURCE_PERMISSIONS)
install(PROGRAMS ${PROJECT_BINARY_DIR}/apps/chanlab TYPE BIN)
install(FILES apps/completion.bash RENAME chanlab
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES apps/completion.fish RENAME chanlab.fish
    DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)

# A user cannot write into a system's folders, so Python would compile the source at every start.
install(CODE "
    set(folder \"${CHANLAB_PYTHON_DIR}/gnuradio/chanlab\")
    if(NOT IS_ABSOLUTE \"\${folder}\")
        set(folder \"\${CMAKE_INSTALL_PREFIX}/\${folder}\")
    endif()
    execute_process(COMMAND \"${Python3_EXECUTABLE}\" -m compileall -q -x /chanlab/share/
        \"\$ENV{DESTDIR}\${folder}\")")

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-chanlab)
install(TARGETS gnuradio-chanlab chanlab-dsp EXPORT targets)
install(EXPORT targets FILE gnuradio-chanlabTargets.cmake NAMESPACE gnuradio::
    DESTINATION ${config_dir})
write_basic_package_version_file(gnuradio-chanlabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/gnuradio-chanlabConfig.cmake
    ${PROJECT_BINARY_DIR}/gnuradio-chanlabConfigVersion.cmake DESTINATION ${config_dir})

# Debian 12 has no sigmf and too old a scikit-rf, and pip may not write into its Python.
option(CHANLAB_BUNDLE "Download sigmf and scikit-rf into the installed package" ON)
if(CHANLAB_BUNDLE)
    set(bundle ${PROJECT_BINARY_DIR}/bundle)
    file(STRINGS requirements.txt bundled REGEX "^(sigmf|scikit-rf)")
    if(NOT EXISTS ${bundle}/sigmf)
        message(STATUS "Downloading ${bundled}")
        execute_process(RESULT_VARIABLE failed COMMAND ${Python3_EXECUTABLE} -m pip install
            --quiet --no-deps --no-compile --target ${bundle} ${bundled})
    endif()
    if(failed)
        message(FATAL_ERROR "pip could not download ${bundled}; install python3-pip, or provide "
            "them yourself and set -DCHANLAB_BUNDLE=OFF")
    endif()
    install(DIRECTORY ${bundle}/ DESTINATION ${CHANLAB_PYTHON_DIR}/gnuradio/chanlab/share/python
        PATTERN bin EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-chanlab project" CACHE STRING "The .deb's maintainer")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The scan of shared libraries sees none of these.
math(EXPR next_minor "${Python3_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= ${Gnuradio_VERSION_MAJOR}.${Gnuradio_VERSION_MINOR}), \
python3 (>= 3.${Python3_VERSION_MINOR}), python3 (<< 3.${next_minor}), python3-numpy, \
python3-scipy, python3-matplotlib, python3-yaml, python3-tqdm (>= 4.60), python3-jsonschema, \
python3-dateutil, python3-defusedxml, python3-pandas, python3-sgp4, python3-typing-extensions, \
python3-zmq, python3-argcomplete")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-pyqtgraph, gir1.2-gtk-3.0")
if(Gnuradio_VERSION VERSION_GREATER_EQUAL 3.10.10) # it has the Qt Companion
    string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python3-qtpy, python3-pyqt5.qtsvg")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/deb/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
