#pragma once

#include "bindings.h"
#include "emulator/changeover.h"

//! What a channel and a network have alike, by which they are changed and watched while they run.
template <class Engine, class Class>
void bind_changes(Class& engine)
{
    using namespace gr::chanlab::dsp;
    using beginning = typename Engine::changes_type::beginning;
    const py::call_guard<py::gil_scoped_release> unlocked;

    py::class_<beginning>(engine, "Beginning")
        .def_readonly("number", &beginning::number)
        .def_readonly("sample", &beginning::time)
        .def("true_paths", [](const beginning& change, size_t link) {
            return change.realization->copy_paths(link);
        });

    engine
        .def(
            "update",
            [](Engine& self, const typename Engine::spec_type& spec, int64_t number,
               std::optional<int64_t> sample) {
                const int64_t time =
                    self.update(spec, {sample.value_or(change_order::soon), number});
                return sample ? std::optional(time) : std::nullopt;
            },
            py::arg("spec"), py::arg("number") = 0, py::arg("sample") = py::none(), unlocked)
        .def_property_readonly("reached", [](Engine& self) { return self.changes().reached(); })
        .def("withdraw", [](Engine& self) { self.changes().withdraw(); })
        .def("take_beginnings", [](Engine& self) { return self.changes().take_beginnings(); })
        .def("last_beginning", [](Engine& self) { return self.changes().last_beginning(); })
        .def("log_levels", &Engine::log_levels);
}
