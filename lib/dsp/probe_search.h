#pragma once

#include "circular_correlator.h"
#include <gnuradio/chanlab/correlator_spec.h>
#include <optional>

namespace gr::chanlab::dsp {

struct detection {
    int lag;     //!< where in the window a period starts, on the strongest path
    int windows; //!< how many it took
    float snr;   //!< per period, after correlation
};

/*!
 * Looks for the probe in successive windows of one period. Noise of any level or colour
 * passes for it less than once in 1e9 windows.
 */
class probe_search
{
public:
    explicit probe_search(const correlator_spec& spec);

    //! A short code cannot stand out in one period, so several windows add up.
    int longest_memory() const { return int(d_thresholds.size()); }
    int hop() const { return longest_memory() > 1 ? d_length : d_length / 2; }

    void forget() { d_seen = 0; }
    std::optional<detection> look(const cfloat* window);

private:
    //! The log-likelihood of a correlation power, exponentially distributed in noise.
    struct scorer {
        float white_scale, white_freedom, coloured_scale, coloured_freedom;
        float operator()(float power) const;
    };

    std::optional<detection> add_up(const scorer& score);

    const kernel_table& d_kernels = kernels();
    int d_length;
    circular_correlator d_correlator;
    reals d_probe;
    float d_probe_energy, d_freedom;
    samples d_window;
    reals d_power, d_scores, d_totals;
    std::vector<float> d_thresholds;
    int64_t d_seen = 0;
};

} // namespace gr::chanlab::dsp
