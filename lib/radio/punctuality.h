#pragma once

#include <algorithm>

namespace gr::chanlab::dsp {

/*!
 * How far a count of samples is ahead of the host's clock, in samples. A late thread only lowers
 * it.
 *
 * A radio with large transfers moves each at one instant, but it then passes through the flowgraph
 * in pieces, for as long as the computer's load makes that take. So a burst of pieces between two
 * pauses counts as having come with its first.
 */
class punctuality
{
public:
    explicit punctuality(double sample_rate) : d_rate(sample_rate) {}

    //! The better of this piece's and that of a burst which has just ended.
    double at(double count, double host_s)
    {
        double best = count - d_rate * host_s;
        if (d_last_s > 0 && host_s - d_last_s > least_pause_s) {
            const double took = d_rate * (d_last_s - d_burst_s);
            if (d_burst_s > 0 && took < most_burst_share * (d_last_count - d_count_before_burst))
                best = std::max(best, d_last_count - d_rate * d_burst_s);
            d_burst_s = host_s;
            d_count_before_burst = d_last_count;
        }
        d_last_s = host_s;
        d_last_count = count;
        return best;
    }

private:
    static constexpr double least_pause_s = 5e-3;
    static constexpr double most_burst_share = 0.3; //!< of the time that its samples last

    double d_rate;
    double d_last_s = 0, d_last_count = 0, d_burst_s = 0, d_count_before_burst = 0;
};

} // namespace gr::chanlab::dsp
