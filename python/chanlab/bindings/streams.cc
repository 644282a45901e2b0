#include "bindings.h"
#include "diversity/combiner.h"
#include <gnuradio/chanlab/diversity_combiner.h>
#include <gnuradio/chanlab/snapshot_sink.h>
#include <pybind11/functional.h>

using namespace gr::chanlab;

namespace {

//! A Python exception needs the interpreter's lock to be read, so it is read here.
template <class Call>
auto call_python(const Call& call)
{
    const py::gil_scoped_acquire locked;
    try {
        return call();
    } catch (const py::error_already_set& error) {
        throw std::runtime_error(error.what());
    }
}

//! `take` gets copies of the responses and records, and whether they are the last.
snapshot_sink::sptr make_sink(int taps, int links, int capacity, bool drops,
                              std::function<pmt::pmt_t(complex_array, py::object, bool)> take,
                              std::function<void()> begin_run, const response_format& format)
{
    const auto consumer = [=](const gr_complex* responses, const snapshot_record* records,
                              int count, bool last) {
        return call_python([&] {
            const std::vector<py::ssize_t> shape{count, links, taps};
            return take(complex_array(shape, responses), to_record_array(records, count), last);
        });
    };
    return snapshot_sink::make(
        taps, links, capacity, drops, consumer, [=] { call_python(begin_run); }, format);
}

//! Takes a row for each branch, and a row of gains for each sample.
complex_array combine(int method, const complex_array& branches, const complex_array& gains)
{
    if (branches.ndim() != 2 || gains.size() != branches.size())
        throw std::invalid_argument("give a gain for each sample of each branch");
    std::vector<const gr_complex*> rows;
    for (py::ssize_t row = 0; row < branches.shape(0); ++row)
        rows.push_back(branches.data(row));
    complex_array out(branches.shape(1));
    dsp::combiner(combining(method), int(rows.size()), 1)
        .process(rows.data(), gains.data(), out.mutable_data(), int(out.size()));
    return out;
}

} // namespace

void bind_streams(py::module& module)
{
    sync_class<snapshot_sink>(module, "snapshot_sink")
        .def(py::init(&make_sink))
        .def_property_readonly("dropped", &snapshot_sink::dropped)
        .def_property_readonly("_mismatch", &snapshot_sink::mismatch);

    module.def("combine", &combine);
    sync_class<diversity_combiner>(module, "diversity_combiner")
        .def(py::init([](int method, int branches, double window, bool known_gains) {
            return diversity_combiner::make(combining(method), branches, window, known_gains);
        }));
}
