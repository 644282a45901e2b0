#include "emulator/channel.h"
#include "bindings.h"
#include <gnuradio/chanlab/fading_channel.h>
#include <pybind11/functional.h>

using namespace gr::chanlab;

namespace {

//! Takes and gives a row for each port.
py::object process(dsp::channel& channel, const complex_array& input)
{
    if (input.ndim() != 2 || input.shape(0) != channel.inputs())
        throw std::invalid_argument("give one row for each input");
    const py::ssize_t count = input.shape(1);

    const py::ssize_t room = channel.resamples() ? count + count / 99 + 2 : count;
    complex_array output({py::ssize_t(channel.outputs()), room});
    constexpr py::ssize_t batch = 1 << 20;
    py::ssize_t made = 0;
    for (py::ssize_t done = 0; done < count; done += batch) {
        std::array<const dsp::cfloat*, dsp::most_ports> in;
        std::array<dsp::cfloat*, dsp::most_ports> out;
        for (int port = 0; port < channel.inputs(); ++port)
            in[port] = input.data() + port * count + done;
        for (int port = 0; port < channel.outputs(); ++port)
            out[port] = output.mutable_data() + port * room + made;
        const py::gil_scoped_release unlocked;
        made += channel.process(in.data(), out.data(), int(std::min(batch, count - done)));
    }
    return output[py::make_tuple(py::ellipsis(), py::slice(0, made, 1))];
}

complex_array true_gains(dsp::channel& channel, const array_of<int64_t>& times)
{
    const int paths = channel.paths(), links = channel.inputs() * channel.outputs();
    complex_array gains(
        std::vector<py::ssize_t>{times.size(), paths, channel.outputs(), channel.inputs()});
    for (py::ssize_t i = 0; i < times.size(); ++i)
        channel.true_gains(times.data()[i], gains.mutable_data(i), paths * links);
    return gains;
}

array_of<double> true_delays(dsp::channel& channel, const array_of<int64_t>& times)
{
    array_of<double> delays({times.size(), py::ssize_t(channel.paths())});
    for (py::ssize_t i = 0; i < times.size(); ++i)
        channel.true_delays(times.data()[i], delays.mutable_data(i));
    return delays;
}

} // namespace

void bind_channel(py::module& module)
{
    module.attr("LATENCY_SAMPLES") = dsp::channel::latency;

    py::class_<dsp::channel>(module, "Channel")
        .def(py::init<const channel_spec&>())
        .def("process", &process)
        .def("update", &dsp::channel::update)
        .def("true_gains", &true_gains)
        .def("true_delays", &true_delays);

    py::class_<fading_channel, gr::block, gr::basic_block, fading_channel::sptr>(module,
                                                                                 "fading_channel")
        .def(py::init(&fading_channel::make))
        .def_property_readonly("latency_samples", &fading_channel::latency_samples)
        .def("_updater", &fading_channel::updater)
        .def("_set_control_handler", &fading_channel::set_control_handler);
}
