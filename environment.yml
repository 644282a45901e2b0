# GNU Radio with Companion, and all that gr-chanlab needs to build and run.
name: chanlab
channels:
  - conda-forge
dependencies:
  - python >=3.10,<3.14
  - gnuradio-core >=3.10.12,<3.11
  - gnuradio-grc
  - gnuradio-qtgui
  - gnuradio-soapy
  - gnuradio-uhd
  - gnuradio-zeromq
  # GNU Radio's Qt sinks use Qt 5, and abort with the later builds of Qwt 6.3.0, which use Qt 6.
  - qwt 6.3.0 *_0
  # The build. GNU Radio's own packages decide the versions of Boost and pybind11.
  - cmake
  - cxx-compiler
  - libboost-devel
  - ninja
  - pip
  - pybind11
  - soapysdr
  # The Python side. pip adds sigmf and scikit-rf.
  - argcomplete
  - defusedxml
  - jsonschema
  - matplotlib-base
  - numpy
  - pandas
  - pyqt 5.*
  - pyqtgraph
  - python-dateutil
  - pyyaml
  - pyzmq
  - scipy
  - sgp4 >=2.15
  - tqdm
