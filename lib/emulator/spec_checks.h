#pragma once

#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

//! Throws std::invalid_argument for a spec that the engine could not run safely.
const channel_spec& checked(const channel_spec& spec);

int path_count(const channel_spec& spec);
size_t ray_count(const channel_spec& spec);

} // namespace gr::chanlab::dsp
