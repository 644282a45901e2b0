# Finds the interpreter that GNU Radio belongs to, and where its packages go under the prefix.

function(python_succeeds result python code)
    execute_process(COMMAND ${python} -c "${code}" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    string(COMPARE EQUAL "${status}" 0 succeeds)
    set(${result} ${succeeds} PARENT_SCOPE)
endfunction()

if(NOT Python3_EXECUTABLE)
    find_program(first_python python3)
    python_succeeds(has_gnuradio "${first_python}" "import gnuradio.gr")
    if(NOT has_gnuradio)
        set(first_python /usr/bin/python3)
    endif()
    set(Python3_EXECUTABLE ${first_python} CACHE FILEPATH "The Python that imports GNU Radio")
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYTHON_EXECUTABLE ${Python3_EXECUTABLE})

if(SKBUILD)
    set(CHANLAB_PYTHON_DIR .)
elseif(NOT CHANLAB_PYTHON_DIR)
    execute_process(COMMAND ${Python3_EXECUTABLE} -c [=[
import os, site, sys
prefix = sys.argv[1]
found = [path for path in site.getsitepackages() if path.startswith(f"{prefix}/lib")]
usual = "lib/python%d.%d/site-packages" % sys.version_info[:2]
print(os.path.relpath(found[0], prefix) if found else usual, end="")
]=] ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE CHANLAB_PYTHON_DIR)
endif()
