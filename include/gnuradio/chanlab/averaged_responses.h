#pragma once

#include <complex>
#include <cstdint>
#include <gnuradio/chanlab/snapshot_record.h>
#include <vector>

namespace gr::chanlab {

//! What an average holds of its impulse responses.
struct averaged_responses {
    int64_t count = 0;                     //!< how many were averaged
    std::vector<double> mean_power;        //!< of each tap
    std::vector<std::complex<float>> kept; //!< an even sample of them, one after another
    //! One for each that is kept. Its gaps and lost samples count from the one kept before.
    std::vector<snapshot_record> records = {};
    //! For each that is kept, the one before and then the one after. Beside a break, both are
    //! itself.
    std::vector<std::complex<float>> neighbours = {};
    int periods = 1; //!< of the probe, from one response to the next
};

} // namespace gr::chanlab
