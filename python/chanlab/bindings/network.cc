#include "blocks/network_block.h"
#include "changes.h"
#include <pybind11/functional.h>

using namespace gr::chanlab;
using namespace gr::chanlab::dsp;

namespace {

//! Takes a row or None for each sending port, and fills a row for each receiving one.
void process(network& air, const std::vector<std::optional<complex_array>>& inputs,
             std::vector<py::array_t<cfloat, py::array::c_style>> outputs, int count)
{
    if (int(inputs.size()) != air.inputs() || int(outputs.size()) != air.outputs())
        throw std::invalid_argument("give one row for each port");
    const auto check = [&](py::ssize_t size) {
        if (size != count)
            throw std::invalid_argument("give rows of one length");
    };
    std::vector<const cfloat*> in;
    std::vector<cfloat*> out;
    for (const auto& row : inputs) {
        check(row ? row->size() : count);
        in.push_back(row ? row->data() : nullptr);
    }
    for (auto& row : outputs) {
        check(row.size());
        out.push_back(row.mutable_data());
    }
    const py::gil_scoped_release unlocked;
    air.process(in.data(), out.data(), count);
}

void bind_specs(py::module& module)
{
    py::class_<sender_spec>(module, "SenderSpec").def(py::init<int, double, level_spec>());
    py::class_<receiver_spec>(module, "ReceiverSpec").def(py::init<int, float, uint64_t>());
    py::class_<link_spec>(module, "LinkSpec")
        .def(py::init([](int sender, int receiver, const channel_spec& channel) {
            return link_spec{sender, receiver, std::make_shared<channel_spec>(channel)};
        }));
    py::class_<network_spec>(module, "NetworkSpec")
        .def(py::init<std::vector<sender_spec>, std::vector<receiver_spec>, std::vector<link_spec>,
                      int, int>());
}

void bind_reading(py::module& module)
{
    py::class_<network::reading> reading(module, "NetworkReading");
    reading.def_readonly("levels", &network::reading::levels)
        .def_property_readonly("samples",
                               [](const network::reading& now) { return now.energies.samples; });
    const auto add = [&](const char* name, std::vector<double> network_energies::* part) {
        reading.def_property_readonly(
            name, [part](const network::reading& now) { return to_array(now.energies.*part); });
    };
    add("sent", &network_energies::sent);
    add("scaled", &network_energies::scaled);
    add("received", &network_energies::received);
    add("link_in", &network_energies::link_in);
    add("link_out", &network_energies::link_out);
}

} // namespace

void bind_network(py::module& module)
{
    bind_specs(module);
    bind_reading(module);
    py::class_<network, std::shared_ptr<network>> air(module, "Network");
    bind_changes<network>(air);
    air.def(py::init<const network_spec&, int>())
        .def("process", &process, py::arg("inputs"), py::arg("outputs").noconvert(),
             py::arg("count"))
        .def("forget_level", &network::forget_level)
        .def("read", &network::read)
        .def_property_readonly("run_out_count", &network::run_out_count)
        .def_property_readonly("shared_links", &network::shared_links);

    sync_class<network_block>(module, "network_block")
        .def(py::init([](std::shared_ptr<network> air, int buffer_samples) {
            return gnuradio::make_block_sptr<network_block>(air, buffer_samples);
        }))
        .def("_set_control_handler", &network_block::set_control_handler);
}
