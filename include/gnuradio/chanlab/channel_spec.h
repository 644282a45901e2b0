#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::chanlab
{

//! Complex white Gaussian noise through a filter, interpolated between its steps.
struct process_spec {
    std::shared_ptr<const std::vector<std::complex<float>>> filter;
    double steps_per_sample = 0;
    uint64_t stream = 0; //!< processes of different streams are independent
};

//! One path. Times are in samples and frequencies in cycles per sample.
struct path_spec {
    double delay = 0;
    process_spec scatter;
    float scatter_amplitude = 0;
    std::complex<float> direct = 0;
    double direct_frequency = 0;
    double highest_frequency = 0; //!< of the gain; it sets how often the gain is computed
};

//! A scenario at one sample rate, in plain numbers. Not a stable interface.
struct channel_spec {
    std::vector<path_spec> paths;
    float noise_amplitude = 0;
    uint64_t seed = 0;
    int64_t first_sample = 0; //!< the channel's time when the stream starts
};

} // namespace gr::chanlab
