#include "array_sounder.h"
#include "bindings.h"
#include <gnuradio/chanlab/classical_correlator.h>
#include <gnuradio/chanlab/pn_source.h>
#include <gnuradio/chanlab/power_delay_profile.h>
#include <gnuradio/chanlab/sliding_correlator.h>

using namespace gr::chanlab;

namespace {

py::tuple unpack(const averaged_responses& average)
{
    return py::make_tuple(
        average.count, to_array(average.mean_power),
        to_array(average.kept).attr("reshape")(-1, average.mean_power.size()),
        to_record_array(average.records.data(), average.records.size()),
        to_array(average.neighbours).attr("reshape")(-1, 2, average.mean_power.size()),
        average.periods);
}

void bind_blocks(py::module& module)
{
    py::class_<pn_source, gr::sync_block, gr::block, gr::basic_block, pn_source::sptr>(module,
                                                                                       "pn_source")
        .def(py::init([](const complex_array& period, uint64_t periods) {
            return pn_source::make(to_vector(period), periods);
        }));

    py::class_<sliding_correlator, gr::block, gr::basic_block, sliding_correlator::sptr>(
        module, "sliding_correlator")
        .def(py::init(&sliding_correlator::make))
        .def("_held_samples",
             [](const sliding_correlator& block) {
                 return to_array(block.held_samples())
                     .attr("reshape")(block.input_signature()->min_streams(), -1);
             })
        .def("_unreported_hits", &sliding_correlator::unreported_hits)
        .def_property_readonly("overflows", &sliding_correlator::overflows)
        .def_property_readonly("lost_samples", &sliding_correlator::lost_samples);

    py::class_<classical_correlator, gr::sync_decimator, gr::sync_block, gr::block, gr::basic_block,
               classical_correlator::sptr>(module, "classical_correlator")
        .def(py::init([](const complex_array& period, int slide_factor,
                         const array_of<float>& low_pass) {
            return classical_correlator::make(to_vector(period), slide_factor, to_vector(low_pass));
        }));
    module.attr("CLASSICAL_POINTS") = classical_correlator::points_per_output;

    py::class_<response_format>(module, "ResponseFormat")
        .def(py::init(
            [](const complex_array& probe, double resolution, double sample_rate_hz, int averages) {
                return response_format::of(to_vector(probe), resolution, sample_rate_hz, averages);
            }));

    py::class_<power_delay_profile, gr::block, gr::basic_block, power_delay_profile::sptr>(
        module, "power_delay_profile")
        .def(py::init(&power_delay_profile::make))
        .def_property_readonly("_mismatch", &power_delay_profile::mismatch)
        .def("_latest", [](const power_delay_profile& block) { return unpack(block.latest()); });
}

} // namespace

void bind_sounder(py::module& module)
{
    PYBIND11_NUMPY_DTYPE_EX(snapshot_record, start, "start_sample", gaps, "gaps", cfo_hz, "cfo_hz",
                            clock_offset_ppm, "clock_offset_ppm", lost_samples, "lost_samples",
                            clipped_share, "clipped_share", regularisation, "regularisation",
                            level_steps, "level_steps", hit_periods, "hit_periods", tone_ratio,
                            "tone_ratio", tone_hz, "tone_hz");

    using arrays = std::vector<complex_array>;
    const auto to_periods = [](const arrays& values) {
        std::vector<correlator_spec::period> periods;
        for (const auto& each : values)
            periods.push_back(to_vector(each));
        return periods;
    };
    py::class_<correlator_spec>(module, "CorrelatorSpec")
        .def(py::init([=](const arrays& codes, const std::vector<arrays>& filters) {
            correlator_spec spec;
            spec.codes = to_periods(codes);
            for (const auto& link : filters)
                spec.filters.push_back(to_periods(link));
            return spec;
        }))
        .FIELD(correlator_spec, receivers)
        .FIELD(correlator_spec, resolution)
        .FIELD(correlator_spec, lead)
        .FIELD(correlator_spec, tone)
        .FIELD(correlator_spec, tracks)
        .FIELD(correlator_spec, max_carrier_offset)
        .FIELD(correlator_spec, near_carrier_offset)
        .FIELD(correlator_spec, band_edge)
        .FIELD(correlator_spec, memory)
        .FIELD(correlator_spec, averages)
        .FIELD(correlator_spec, sample_rate)
        .FIELD(correlator_spec, input_ratio)
        .FIELD(correlator_spec, is_chirp)
        .FIELD(correlator_spec, sidelobes)
        .FIELD(correlator_spec, regularisations);

    py::class_<array_sounder>(module, "Sounder")
        .def(py::init<const correlator_spec&, size_t>())
        .def("mark_gap", &array_sounder::mark_gap)
        .def("unreported_hits", &array_sounder::unreported_hits)
        .def("add", &array_sounder::add)
        .def("add_from_file", &array_sounder::add_from_file)
        .def("finish", &array_sounder::finish)
        .def("take", &array_sounder::take);

    bind_blocks(module);
}
