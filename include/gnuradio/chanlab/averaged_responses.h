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
};

} // namespace gr::chanlab
