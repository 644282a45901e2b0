#include "bindings.h"
#include "blocks/receive_monitor.h"
#include "blocks/transmit_feed.h"
#include <gnuradio/chanlab/stream_monitor.h>

using namespace gr::chanlab;

namespace {

template <class Block, class... Arguments>
auto made_from()
{
    return py::init(
        [](Arguments... arguments) { return gnuradio::make_block_sptr<Block>(arguments...); });
}

template <class Class>
Class with_feed_state(Class bound)
{
    using block = const typename Class::type&;
    bound.def_property_readonly("given", [](block feed) { return feed.state.given.load(); });
    bound.def_property_readonly("has_stopped",
                                [](block feed) { return feed.state.has_stopped.load(); });
    return bound;
}

void bind_monitors(py::module& module)
{
    sync_class<stream_monitor>(module, "stream_monitor")
        .def(py::init(&stream_monitor::make))
        .def_property_readonly("underflows", &stream_monitor::underflows)
        .def("counts", [](const stream_monitor& block) {
            const auto [samples, clipped, overflows, lost, energy] = block.so_far();
            return py::make_tuple(samples, clipped, overflows, lost, energy);
        });

    using counts = receive_monitor::counts;
    py::class_<counts>(module, "ReceiveCounts")
        .FIELD(counts, samples)
        .FIELD(counts, clipped)
        .FIELD(counts, overflows)
        .FIELD(counts, lost_samples)
        .FIELD(counts, energy)
        .FIELD(counts, has_times)
        .FIELD(counts, knows_overflows)
        .FIELD(counts, knows_losses)
        .FIELD(counts, counts_bytes)
        .FIELD(counts, has_refused_a_stamp);
    sync_class<receive_monitor>(module, "receive_monitor")
        .def(made_from<receive_monitor, double, bool>())
        .def_property_readonly("has_stopped", &receive_monitor::has_stopped)
        .def("counts", &receive_monitor::so_far);
}

void bind_relay(py::module& module)
{
    using dsp::relay_report;
    py::class_<relay_report>(module, "RelayReport")
        .FIELD(relay_report, delay_s)
        .FIELD(relay_report, delay_range_s)
        .FIELD(relay_report, clock_offset_ppm)
        .FIELD(relay_report, realignments);

    using link = std::shared_ptr<relay_link>;
    py::class_<relay_link, link>(module, "RelayLink")
        .def(py::init<int, double, int64_t, int64_t>())
        .def("report", [](const relay_link& relay) { return relay.buffer.report(); });
    sync_class<relay_input>(module, "relay_input").def(made_from<relay_input, link>());
    with_feed_state(sync_class<relay_output>(module, "relay_output"))
        .def(made_from<relay_output, link, int64_t>());
}

} // namespace

void bind_radios(py::module& module)
{
    bind_monitors(module);
    bind_relay(module);
    using padding_class =
        py::class_<zero_padding, gr::block, gr::basic_block, std::shared_ptr<zero_padding>>;
    with_feed_state(padding_class(module, "zero_padding"))
        .def(made_from<zero_padding, int, int64_t, int64_t>());
}
