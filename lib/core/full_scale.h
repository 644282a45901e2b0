#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

//! Counts values of I or Q. An 8-bit converter tops out at 127/128.
inline int count_at_full_scale(const cfloat* in, int count)
{
    const float* values = reinterpret_cast<const float*>(in);
    int found = 0;
    for (int i = 0; i < 2 * count; ++i)
        found += !(std::abs(values[i]) < 0.992f);
    return found;
}

//! NaN becomes 0.
inline void limit_to_full_scale(const cfloat* in, cfloat* out, int count)
{
    constexpr float top = 32767.0f / 32768;
    const float* values = reinterpret_cast<const float*>(in);
    float* limited = reinterpret_cast<float*>(out);
    for (int i = 0; i < 2 * count; ++i) {
        const float value = values[i] == values[i] ? values[i] : 0;
        limited[i] = std::min(std::max(value, -top), top);
    }
}

} // namespace gr::chanlab::dsp
