#pragma once

#include <vector>

namespace gr::chanlab::sim {

constexpr int receive_filter_taps = 64;

/*!
 * An analogue Butterworth filter with its phase, and then a decimator that is flat to 0.4 of the
 * sample rate. `width` is the analogue bandwidth over the rate. The oldest sample's tap is first.
 */
std::vector<float> receive_filter(int order, double width);

//! Passes what fits a rate that is `ratio` times lower. Its length is odd, and it is symmetric.
std::vector<float> filter_against_aliases(double ratio);

} // namespace gr::chanlab::sim
