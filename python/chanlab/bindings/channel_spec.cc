#include "bindings.h"
#include <gnuradio/chanlab/channel_spec.h>

using namespace gr::chanlab;

namespace {

//! Lets many processes share one filter.
struct samples_handle {
    shared_samples values;
};

void bind_parts(py::module& module)
{
    py::class_<samples_handle>(module, "SharedSamples")
        .def(py::init([](const complex_array& values) {
            return samples_handle{
                std::make_shared<std::vector<std::complex<float>>>(to_vector(values))};
        }));

    using reals = const array_of<double>&;
    py::class_<curve_spec>(module, "CurveSpec")
        .def(py::init([](reals times, reals values, reals slopes, double period) {
            return curve_spec{to_vector(times), to_vector(values), to_vector(slopes), period};
        }))
        .FIELD(curve_spec, values);

    py::class_<process_spec>(module, "ProcessSpec")
        .def(py::init([](const samples_handle& filter, double steps_per_sample, double first_step,
                         uint64_t stream) {
            return process_spec{filter.values, steps_per_sample, first_step, stream, {}, false};
        }))
        .def_static("recorded",
                    [](const samples_handle& steps, double steps_per_sample, double first_step,
                       bool loops) {
                        return process_spec{{}, steps_per_sample, first_step,
                                            0,  steps.values,     loops};
                    })
        .FIELD(process_spec, holds_values);

    py::class_<waves_spec>(module, "WavesSpec")
        .def(py::init([](reals frequencies, const samples_handle& weights, uint64_t stream) {
            return waves_spec{to_vector(frequencies), weights.values, stream};
        }));

    py::class_<drift_spec>(module, "DriftSpec")
        .def(py::init(
            [](const process_spec& process, float sigma) { return drift_spec{process, sigma}; }));
    py::class_<envelope_spec>(module, "EnvelopeSpec")
        .def(py::init([](const array_of<float>& factors, float first, float step) {
            return envelope_spec{to_vector(factors), first, step};
        }));
}

void bind_interferer(py::module& module)
{
    py::class_<bursts_spec>(module, "BurstsSpec")
        .def(py::init(
            [](double on, double off, bool is_random) { return bursts_spec{on, off, is_random}; }));
    py::class_<impulses_spec>(module, "ImpulsesSpec")
        .def(py::init([](double length, double index, double gaussian_ratio) {
            return impulses_spec{length, index, gaussian_ratio};
        }));
    py::class_<interferer_spec>(module, "InterfererSpec")
        .def(py::init())
        .FIELD(interferer_spec, amplitude)
        .FIELD(interferer_spec, frequency)
        .FIELD(interferer_spec, start)
        .FIELD(interferer_spec, stream)
        .FIELD(interferer_spec, is_noise)
        .FIELD(interferer_spec, differs_by_output)
        .FIELD(interferer_spec, recording_step)
        .FIELD(interferer_spec, loops)
        .FIELD(interferer_spec, doublings)
        .FIELD(interferer_spec, bursts)
        .FIELD(interferer_spec, impulses)
        .def("set_filter",
             [](interferer_spec& spec, const samples_handle& taps) { spec.filter = taps.values; })
        .def("set_recording", [](interferer_spec& spec, const samples_handle& recording) {
            spec.recording = recording.values;
        });
}

} // namespace

void bind_channel_spec(py::module& module)
{
    bind_parts(module);
    bind_interferer(module);

    py::class_<path_spec>(module, "PathSpec")
        .def(py::init())
        .FIELD(path_spec, delay)
        .FIELD(path_spec, extra_delay)
        .FIELD(path_spec, scatter)
        .FIELD(path_spec, scatter_amplitude)
        .FIELD(path_spec, scatter_frequency)
        .FIELD(path_spec, envelope)
        .FIELD(path_spec, log_amplitude)
        .FIELD(path_spec, scatter_gate)
        .FIELD(path_spec, direct)
        .FIELD(path_spec, direct_frequency)
        .FIELD(path_spec, gate)
        .FIELD(path_spec, phase_drift)
        .FIELD(path_spec, phase)
        .FIELD(path_spec, highest_frequency)
        .FIELD(path_spec, parabola_frequency)
        .FIELD(path_spec, waves)
        .def("set_mixing",
             [](path_spec& path, const samples_handle& mixing) { path.mixing = mixing.values; });

    py::class_<polarization_spec>(module, "PolarizationSpec")
        .def(py::init())
        .FIELD(polarization_spec, input_slants)
        .FIELD(polarization_spec, output_slants)
        .FIELD(polarization_spec, input_turn)
        .FIELD(polarization_spec, output_turn)
        .FIELD(polarization_spec, log_cross_amplitude)
        .FIELD(polarization_spec, input_tumbles)
        .FIELD(polarization_spec, output_tumbles);

    py::class_<line_spec>(module, "LineSpec")
        .def(py::init())
        .FIELD(line_spec, paths)
        .FIELD(line_spec, mixing)
        .FIELD(line_spec, scatter_pattern)
        .FIELD(line_spec, direct_pattern)
        .FIELD(line_spec, polarization)
        .FIELD(line_spec, shared_shadowing)
        .FIELD(line_spec, own_shadowing)
        .FIELD(line_spec, gate)
        .FIELD(line_spec, origin)
        .FIELD(line_spec, since)
        .FIELD(line_spec, until)
        .FIELD(line_spec, period)
        .FIELD(line_spec, common_frequency);

    py::class_<level_spec>(module, "LevelSpec")
        .def(py::init())
        .FIELD(level_spec, window)
        .FIELD(level_spec, settle_samples)
        .FIELD(level_spec, sets_noise)
        .FIELD(level_spec, holds)
        .FIELD(level_spec, measurements)
        .FIELD(level_spec, warns);

    py::class_<amplifier_spec>(module, "AmplifierSpec")
        .FIELD(amplifier_spec, saturation)
        .FIELD(amplifier_spec, smoothness)
        .FIELD(amplifier_spec, is_saleh);

    py::class_<channel_spec>(module, "ChannelSpec")
        .def(py::init())
        .FIELD(channel_spec, inputs)
        .FIELD(channel_spec, outputs)
        .FIELD(channel_spec, lines)
        .FIELD(channel_spec, gain)
        .FIELD(channel_spec, noise_amplitude)
        .FIELD(channel_spec, carrier_offset)
        .FIELD(channel_spec, clock_offset)
        .FIELD(channel_spec, dc)
        .FIELD(channel_spec, seed)
        .FIELD(channel_spec, first_sample)
        .FIELD(channel_spec, fade_samples)
        .FIELD(channel_spec, restarts_time)
        .FIELD(channel_spec, level)
        .FIELD(channel_spec, amplifier)
        .FIELD(channel_spec, linewidth)
        .FIELD(channel_spec, carrier_drift)
        .FIELD(channel_spec, iq_gain)
        .FIELD(channel_spec, iq_angle)
        .FIELD(channel_spec, adc_bits)
        .FIELD(channel_spec, adc_full_scale)
        .FIELD(channel_spec, common_delay)
        .FIELD(channel_spec, direct_phase)
        .FIELD(channel_spec, common_phase)
        .FIELD(channel_spec, lasts)
        .FIELD(channel_spec, interferers)
        .FIELD(channel_spec, is_frozen)
        .FIELD(channel_spec, rewinds)
        .FIELD(channel_spec, phase_settings)
        .FIELD(channel_spec, is_transposed);
}
