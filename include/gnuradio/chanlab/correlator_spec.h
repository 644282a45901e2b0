#pragma once

#include <complex>
#include <vector>

namespace gr::chanlab {

//! A probe and how to correlate with it, in plain numbers. Not a stable interface.
struct correlator_spec {
    std::vector<std::complex<float>> period;
    //! One period each, from the matched filter to the inverse. The best is used.
    std::vector<std::vector<std::complex<float>>> filters;
    double resolution = 1; //!< samples per independent lag
    int lead = 0;          //!< taps in front of the path that the correlator locks to
};

} // namespace gr::chanlab
