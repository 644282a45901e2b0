#include "bindings.h"
#include "blocks/side_thread.h"
#include "core/kernels.h"

namespace {

//! A thread that calls Python while the interpreter shuts down would abort the program.
void guard_side_threads()
{
    using gr::chanlab::side_thread;
    side_thread::set_lock_probe([] { const py::gil_scoped_acquire locked; });
    py::module::import("atexit").attr("register")(
        py::cpp_function(&side_thread::end_all, py::call_guard<py::gil_scoped_release>()));
}

} // namespace

PYBIND11_MODULE(_native, module)
{
    py::module::import("gnuradio.gr"); // registers the blocks' base classes
    module.def("instruction_set", [] { return gr::chanlab::dsp::kernels().name; });
    module.def("instruction_sets", &gr::chanlab::dsp::instruction_sets);
    guard_side_threads();
    bind_channel_spec(module);
    bind_channel(module);
    bind_network(module);
    bind_sounder(module);
    bind_radios(module);
    bind_streams(module);
}
