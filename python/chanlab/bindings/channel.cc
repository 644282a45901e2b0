#include "emulator/channel.h"
#include "bindings.h"
#include <gnuradio/chanlab/fading_channel.h>
#include <pybind11/functional.h>

using namespace gr::chanlab;

namespace {

//! Takes and gives a row for each port. The output starts with `lead`, which saves joining them.
py::object process(dsp::channel& channel, const complex_array& input,
                   const std::optional<complex_array>& lead)
{
    if (input.ndim() != 2 || input.shape(0) != channel.inputs())
        throw std::invalid_argument("give one row for each input");
    if (lead && (lead->ndim() != 2 || lead->shape(0) != channel.outputs()))
        throw std::invalid_argument("give the lead one row for each output");
    const py::ssize_t count = input.shape(1);
    py::ssize_t made = lead ? lead->shape(1) : 0;

    const py::ssize_t room = made + (channel.resamples() ? count + count / 99 + 2 : count);
    complex_array output({py::ssize_t(channel.outputs()), room});
    for (int port = 0; port < channel.outputs() && made > 0; ++port)
        std::copy_n(lead->data(port), made, output.mutable_data(port));
    constexpr py::ssize_t batch = 1 << 20;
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
    if (made == room)
        return py::object(output);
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

void add_to_meter(dsp::power_meter& meter, const complex_array& input)
{
    if (input.ndim() != 2 || input.shape(0) != meter.ports() || input.shape(1) > INT32_MAX)
        throw std::invalid_argument("give one row for each port");
    std::vector<const dsp::cfloat*> rows;
    for (int port = 0; port < meter.ports(); ++port)
        rows.push_back(input.data() + port * input.shape(1));
    meter.add(rows.data(), 0, int(input.shape(1)));
}

void bind_levels(py::module& module)
{
    py::class_<dsp::power_meter>(module, "PowerMeter")
        .def(py::init<int, int>())
        .def("add", &add_to_meter)
        .def_property_readonly("mean_power", &dsp::power_meter::mean_power)
        .def("keyed", [](const dsp::power_meter& meter) {
            const dsp::power_meter::reading now = meter.keyed();
            return py::make_tuple(now.power, now.is_rough);
        });

    py::class_<level_reading>(module, "LevelReading")
        .FIELD(level_reading, power)
        .FIELD(level_reading, overall_power)
        .FIELD(level_reading, recent_power)
        .FIELD(level_reading, quiet_power)
        .FIELD(level_reading, is_held)
        .FIELD(level_reading, is_rough);
}

} // namespace

void bind_channel(py::module& module)
{
    module.attr("LATENCY_SAMPLES") = dsp::channel::latency;
    module.attr("CLOCK_LOOKAHEAD_SAMPLES") = dsp::clock_resampler::lookahead;
    module.attr("RUN_OUT_WARNING") = dsp::run_outs::warning;
    bind_levels(module);

    py::class_<dsp::channel>(module, "Channel")
        .def(py::init<const channel_spec&, int>(), py::arg("spec"), py::arg("threads") = 1)
        .def("process", &process, py::arg("samples"), py::arg("lead") = py::none())
        .def_property_readonly("input_level", &dsp::channel::input_level)
        .def_property_readonly("run_out_count", &dsp::channel::run_out_count)
        .def("update", &dsp::channel::update)
        .def("true_gains", &true_gains)
        .def("true_delays", &true_delays);

    py::class_<fading_channel, gr::block, gr::basic_block, fading_channel::sptr>(module,
                                                                                 "fading_channel")
        .def(py::init(&fading_channel::make))
        .def_property_readonly("latency_samples", &fading_channel::latency_samples)
        .def_property_readonly("_input_level", &fading_channel::input_level)
        .def("_updater", &fading_channel::updater)
        .def("_set_control_handler", &fading_channel::set_control_handler);
}
