#include "bindings.h"
#include "core/kernels.h"

PYBIND11_MODULE(_native, module)
{
    py::module::import("gnuradio.gr"); // registers the blocks' base classes
    module.def("instruction_set", [] { return gr::chanlab::dsp::kernels().name; });
    module.def("instruction_sets", &gr::chanlab::dsp::instruction_sets);
    bind_channel_spec(module);
    bind_channel(module);
    bind_sounder(module);
    bind_streams(module);
}
