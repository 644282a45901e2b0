#pragma once

#include <gnuradio/chanlab/snapshot_record.h>
#include <gnuradio/sync_block.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

template <class T>
using array_of = py::array_t<T, py::array::c_style | py::array::forcecast>;
using complex_array = array_of<std::complex<float>>;

template <class T>
std::vector<T> to_vector(const array_of<T>& values)
{
    return {values.data(), values.data() + values.size()};
}

template <class T>
array_of<T> to_array(const std::vector<T>& values)
{
    return array_of<T>(py::ssize_t(values.size()), values.data());
}

//! The records as a structured array, whose type is RECORD in probing/snapshots.py.
inline py::object to_record_array(const gr::chanlab::snapshot_record* records, size_t count)
{
    return array_of<gr::chanlab::snapshot_record>(py::ssize_t(count), records);
}

template <class Block>
using sync_class =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

#define FIELD(owner, name) def_readwrite(#name, &owner::name)

void bind_channel_spec(py::module& module);
void bind_channel(py::module& module);
void bind_network(py::module& module);
void bind_sounder(py::module& module);
void bind_radios(py::module& module);
void bind_streams(py::module& module);
