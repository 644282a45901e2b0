#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

// A receiver's DC and an m-sequence's -1/N sidelobes both lay one constant under every tap.
// Reading it off the empty taps removes it with none of an inverse filter's noise. Both
// functions write the taps without it, and return the mean power of the empty ones.

//! For a long code, where most segments of taps are empty.
float level_by_segments(const cfloat* correlation, int length, cfloat* response);

//! For a short one. `scratch` holds `length` values.
float level_by_median(const cfloat* correlation, int length, cfloat* response, float* scratch);

} // namespace gr::chanlab::dsp
