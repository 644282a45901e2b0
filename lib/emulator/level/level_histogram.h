#pragma once

#include <array>
#include <cstdint>

namespace gr::chanlab::dsp {

/*!
 * The powers of a signal's windows, sorted by level, from which its keyed power follows.
 *
 * The keyed power P is the mean over the windows whose level is above P less a margin. That is
 * how ITU-T P.56 defines the active level of speech, and the margin of 16 dB is the one it uses.
 */
class level_histogram
{
public:
    struct share {
        int64_t windows = 0;
        double total_power = 0;

        double mean_power() const { return windows ? total_power / double(windows) : 0; }
    };

    //! `level` decides whether the window counts as keyed, and `power` is what it then adds.
    void add(float level, float power);
    share keyed() const;

private:
    static constexpr int bins = 512; // of 1 dB

    static int bin_of(double level);
    share from(int first_bin) const;

    std::array<share, bins> d_bins;
    int d_lowest = bins, d_highest = -1;
};

} // namespace gr::chanlab::dsp
