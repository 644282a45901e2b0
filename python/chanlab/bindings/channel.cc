#include "blocks/channel_engine.h"
#include "changes.h"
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

py::tuple evaluate(dsp::true_paths& paths, const array_of<int64_t>& times)
{
    const channel_spec& spec = paths.spec();
    const py::ssize_t count = dsp::path_count(spec);
    complex_array gains(std::vector<py::ssize_t>{times.size(), count, spec.outputs, spec.inputs});
    array_of<double> delays({times.size(), count});
    for (py::ssize_t i = 0; i < times.size(); ++i)
        paths.evaluate(times.data()[i], gains.mutable_data(i), delays.mutable_data(i));
    return py::make_tuple(gains, delays);
}

//! Gives the first samples, and then the energies, peaks and clipped values by stretch and end.
py::tuple take_levels(dsp::level_log& log)
{
    const auto stretches = log.take();
    const py::ssize_t count = stretches.size(), ends = count ? stretches[0].levels.size() : 0;
    array_of<int64_t> firsts(count), clipped({count, ends});
    array_of<double> energies({count, ends}), peaks({count, ends});
    for (py::ssize_t i = 0; i < count; ++i) {
        firsts.mutable_at(i) = stretches[i].first_sample;
        for (py::ssize_t end = 0; end < ends; ++end) {
            const dsp::level_log::level& level = stretches[i].levels[end];
            energies.mutable_at(i, end) = level.energy;
            peaks.mutable_at(i, end) = level.peak;
            clipped.mutable_at(i, end) = level.clipped_values;
        }
    }
    return py::make_tuple(firsts, energies, peaks, clipped);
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

    py::class_<dsp::level_log::end>(module, "LoggedEnd").def(py::init<int, float, bool>());
    py::class_<dsp::level_log, std::shared_ptr<dsp::level_log>>(module, "LevelLog")
        .def(py::init<std::vector<dsp::level_log::end>, int>())
        .def("take", &take_levels);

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

    py::class_<dsp::true_paths>(module, "TruePaths").def("evaluate", &evaluate);

    py::class_<dsp::channel, std::shared_ptr<dsp::channel>> channel(module, "Channel");
    bind_changes<dsp::channel>(channel);
    channel.def(py::init<const channel_spec&, int>(), py::arg("spec"), py::arg("threads") = 1)
        .def("process", &process, py::arg("samples"), py::arg("lead") = py::none())
        .def_property_readonly("input_level", &dsp::channel::input_level)
        .def_property_readonly("run_out_count", &dsp::channel::run_out_count)
        .def("true_gains", &true_gains)
        .def("true_delays", &true_delays);

    py::class_<fading_channel, gr::block, gr::basic_block, fading_channel::sptr>(module,
                                                                                 "fading_channel")
        .def(py::init(&fading_channel::make))
        .def_property_readonly("latency_samples", &fading_channel::latency_samples)
        .def_property_readonly("_input_level", &fading_channel::input_level)
        .def_property_readonly("_engine", &engine_of)
        .def("_set_control_handler", &fading_channel::set_control_handler);
}
