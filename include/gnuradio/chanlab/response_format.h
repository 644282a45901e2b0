#pragma once

#include <complex>
#include <vector>

namespace gr::chanlab {

/*!
 * What a stream of responses was measured with. The correlator tags its stream with this, and a
 * block that is given another one stops with an error. A field that is 0 is not compared.
 */
struct response_format {
    double sample_rate_hz = 0;
    double period_samples = 0;
    double probe_signature = 0;
    double resolution = 0; //!< as in correlator_spec
    double averages = 0;

    static response_format of(const std::vector<std::complex<float>>& probe, double resolution,
                              double sample_rate_hz, int averages);
};

} // namespace gr::chanlab
