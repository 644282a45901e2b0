#include "dsp/channel.h"
#include "bindings.h"
#include <gnuradio/chanlab/fading_channel.h>

using namespace gr::chanlab;

namespace
{

//! Lets many processes share one filter.
struct shaping_filter {
    std::shared_ptr<const std::vector<dsp::cfloat>> taps;
};

void bind_specs(py::module& module)
{
    py::class_<shaping_filter>(module, "ShapingFilter")
        .def(py::init([](const complex_array& taps) {
            return shaping_filter{
                std::make_shared<std::vector<dsp::cfloat>>(to_vector(taps))};
        }));

    py::class_<process_spec>(module, "ProcessSpec")
        .def(py::init(
            [](const shaping_filter& filter, double steps_per_sample, uint64_t stream) {
                return process_spec{filter.taps, steps_per_sample, stream};
            }));

    py::class_<path_spec>(module, "PathSpec")
        .def(py::init())
        .def_readwrite("delay", &path_spec::delay)
        .def_readwrite("scatter", &path_spec::scatter)
        .def_readwrite("scatter_amplitude", &path_spec::scatter_amplitude)
        .def_readwrite("direct", &path_spec::direct)
        .def_readwrite("direct_frequency", &path_spec::direct_frequency)
        .def_readwrite("highest_frequency", &path_spec::highest_frequency);

    py::class_<channel_spec>(module, "ChannelSpec")
        .def(py::init())
        .def_readwrite("paths", &channel_spec::paths)
        .def_readwrite("noise_amplitude", &channel_spec::noise_amplitude)
        .def_readwrite("seed", &channel_spec::seed)
        .def_readwrite("first_sample", &channel_spec::first_sample);
}

complex_array process(dsp::channel& channel, const complex_array& input)
{
    const py::ssize_t count = input.size();
    complex_array output(count);
    constexpr py::ssize_t batch = 1 << 16;
    for (py::ssize_t done = 0; done < count; done += batch) {
        const dsp::cfloat* in = input.data() + done;
        dsp::cfloat* out = output.mutable_data() + done;
        const py::gil_scoped_release unlocked;
        channel.process(&in, &out, int(std::min(batch, count - done)));
    }
    return output;
}

complex_array true_gains(const channel_spec& spec, const array_of<int64_t>& times)
{
    dsp::path_gains source(spec);
    complex_array gains({times.size(), py::ssize_t(spec.paths.size())});
    for (py::ssize_t i = 0; i < times.size(); ++i)
        source.evaluate(spec.first_sample + times.data()[i], gains.mutable_data(i));
    return gains;
}

} // namespace

void bind_channel(py::module& module)
{
    bind_specs(module);
    module.attr("LATENCY_SAMPLES") = dsp::channel::latency;
    module.def("true_gains", &true_gains);

    py::class_<dsp::channel>(module, "Channel")
        .def(py::init<const channel_spec&>())
        .def("process", &process);

    py::class_<fading_channel, gr::block, gr::basic_block, fading_channel::sptr>(
        module, "fading_channel")
        .def(py::init(&fading_channel::make))
        .def_property_readonly("latency_samples", &fading_channel::latency_samples);
}
