cmake_minimum_required(VERSION 3.20)
project(gr-chanlab VERSION 0.1.0 LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

option(CHANLAB_WERROR "Treat compiler warnings as errors" OFF)
add_compile_options(-Wall -Wextra $<$<BOOL:${CHANLAB_WERROR}>:-Werror>)

find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYTHON_EXECUTABLE ${Python3_EXECUTABLE})
# It must be the pybind11 that GNU Radio was built with, or the base classes are unknown.
find_package(pybind11 CONFIG REQUIRED)
find_package(Gnuradio 3.10 REQUIRED)
include(GNUInstallDirs)

add_subdirectory(lib)
add_subdirectory(python/chanlab)

install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
configure_file(apps/chanlab.in apps/chanlab @ONLY USE_SOURCE_PERMISSIONS)
install(PROGRAMS ${PROJECT_BINARY_DIR}/apps/chanlab TYPE BIN)
