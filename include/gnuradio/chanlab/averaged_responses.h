#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace gr::chanlab {

struct averaged_responses {
    int64_t count = 0;
    std::vector<double> mean_power;
    std::vector<std::complex<float>> kept; //!< an even sample of them, one after another
};

} // namespace gr::chanlab
