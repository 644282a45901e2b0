#pragma once

#include "emulator/channel.h"
#include <gnuradio/chanlab/fading_channel.h>

namespace gr::chanlab {

//! The engine inside a block, for the calls that any thread may make. It is not public.
std::shared_ptr<dsp::channel> engine_of(fading_channel& block);

} // namespace gr::chanlab
