#pragma once

#include "core/fractional_delay.h"
#include <algorithm>
#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

//! The taps that a path may ever touch.
struct reach {
    reach(const path_spec& path, const channel_spec& channel)
    {
        double least = path.delay, most = path.delay;
        for (const curve_spec* extra : {&path.extra_delay, &channel.common_delay}) {
            if (extra->times.empty())
                continue;
            slides = true;
            least += *std::min_element(extra->values.begin(), extra->values.end());
            most += *std::max_element(extra->values.begin(), extra->values.end());
        }
        const fractional_delay fixed(path.delay);
        oldest = slides ? int(most) + fractional_delay::length : fixed.oldest;
        newest = slides ? std::max(0, int(least) - 1) : oldest - fixed.tap_count + 1;
    }

    int span() const { return oldest - newest + 1; }

    bool slides = false;
    int oldest, newest;
};

} // namespace gr::chanlab::dsp
