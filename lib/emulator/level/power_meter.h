#pragma once

#include "core/types.h"
#include "emulator/level/level_histogram.h"

namespace gr::chanlab::dsp {

/*!
 * Measures a signal's power while it is keyed, as the mean over its ports.
 *
 * The signal is cut into short windows. A gap of one or two windows, such as a zero crossing,
 * belongs to the burst around it. A burst's first and last windows are partly silent, so they
 * are left out. Windows with NaNs are left out too.
 */
class power_meter
{
public:
    struct reading {
        double power = 0; //!< 0 while all has been silent
        int64_t keyed_samples = 0;
        bool is_rough = false; //!< the bursts are too short to have a middle
    };

    power_meter(int ports, int window) : d_ports(ports), d_window(window) {}

    int ports() const { return d_ports; }
    int left_in_window() const { return d_window - d_filled; }

    //! Takes the samples from `first` on of each port.
    void add(const cfloat* const* in, int first, int count);

    reading keyed() const;

    //! Over every sample, silences too.
    double mean_power() const;

    //! Of the burst that the newest judged window lies well inside, or else of the silence.
    float level() const { return d_level; }

    //! Of that window itself. It is below 0 if the window held a NaN.
    float judged_power() const { return d_recent[d_recent.size() / 2]; }

    int window() const { return d_window; }

    void forget_levels() { d_middles = d_whole = {}; }

private:
    void end_window();

    int d_ports, d_window, d_filled = 0;
    double d_window_energy = 0, d_energy = 0;
    int64_t d_windows = 0;
    std::array<float, 7> d_recent = {}; //!< the middle one is judged
    float d_level = 0;
    level_histogram d_middles, d_whole;
};

} // namespace gr::chanlab::dsp
