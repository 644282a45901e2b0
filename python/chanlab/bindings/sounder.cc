#include "bindings.h"
#include "dsp/correlator.h"
#include "dsp/profile_averager.h"
#include <gnuradio/chanlab/pn_source.h>
#include <gnuradio/chanlab/power_delay_profile.h>
#include <gnuradio/chanlab/sliding_correlator.h>

using namespace gr::chanlab;

namespace {

//! Returns the responses that the input completes, their starts, and their gap marks.
py::tuple correlate(dsp::correlator& correlator, const complex_array& input, bool last)
{
    std::vector<dsp::cfloat> responses;
    std::vector<double> starts;
    std::vector<uint8_t> gaps;
    {
        const py::gil_scoped_release unlocked;
        responses.reserve(input.size() + correlator.length());
        const auto drain = [&] {
            while (const dsp::snapshot* period = correlator.next()) {
                responses.insert(responses.end(), period->response.begin(), period->response.end());
                starts.push_back(period->start);
                gaps.push_back(period->after_gap);
            }
        };
        for (py::ssize_t done = 0; done < input.size(); drain())
            done += correlator.push(input.data() + done,
                                    int(std::min<py::ssize_t>(input.size() - done, 1 << 14)));
        if (last) {
            correlator.finish();
            drain();
        }
    }
    return py::make_tuple(to_array(responses).attr("reshape")(-1, correlator.length()),
                          to_array(starts), to_array(gaps).attr("astype")("bool"));
}

py::tuple unpack(const averaged_responses& average)
{
    return py::make_tuple(average.count, to_array(average.mean_power),
                          to_array(average.kept).attr("reshape")(-1, average.mean_power.size()));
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
        .def(py::init(&sliding_correlator::make));

    py::class_<power_delay_profile, gr::block, gr::basic_block, power_delay_profile::sptr>(
        module, "power_delay_profile")
        .def(py::init(&power_delay_profile::make))
        .def("_latest", [](const power_delay_profile& block) { return unpack(block.latest()); });
}

} // namespace

void bind_sounder(py::module& module)
{
    py::class_<correlator_spec>(module, "CorrelatorSpec")
        .def(py::init([](const complex_array& period, const std::vector<complex_array>& filters,
                         double resolution, int lead) {
            correlator_spec spec{to_vector(period), {}, resolution, lead};
            for (const auto& filter : filters)
                spec.filters.push_back(to_vector(filter));
            return spec;
        }));

    py::class_<dsp::correlator>(module, "Correlator")
        .def(py::init<const correlator_spec&>())
        .def("process", &correlate, py::arg("samples"), py::arg("last") = false);

    py::class_<dsp::profile_averager>(module, "ProfileAverager")
        .def(py::init<int, int>())
        .def("add",
             [](dsp::profile_averager& averager, const complex_array& responses) {
                 const int length = averager.length();
                 for (py::ssize_t at = 0; at + length <= responses.size(); at += length)
                     averager.add(responses.data() + at);
             })
        .def("result",
             [](const dsp::profile_averager& averager) { return unpack(averager.result()); });

    bind_blocks(module);
}
