#pragma once

#include <complex>
#include <vector>

namespace gr::chanlab {

/*!
 * A probe and how to correlate with it, in plain numbers. A link is one code at one
 * receiver, and links are listed receiver by receiver.
 */
struct correlator_spec {
    using period = std::vector<std::complex<float>>;

    std::vector<period> codes; //!< of one length; the search looks for the first
    //! For each link, from the matched filter to the inverse. The best is used.
    std::vector<std::vector<period>> filters;
    int receivers = 1;
    double resolution = 1; //!< samples per independent lag
    int lead = 0;          //!< taps in front of the path that the correlator locks to

    //! Other than 0, the probe is a tone of so many cycles per sample, and has two taps: its
    //! gain, and noise beside it.
    double tone = 0;

    bool tracks = true;
    double max_carrier_offset = 0; //!< in cycles per sample
    double memory = 1024;          //!< periods over which the offsets are averaged
    int averages = 1;              //!< periods added coherently into each response
    double sample_rate = 1;        //!< in Hz, for the records

    //! Optional. For each of a link's filters, the number by which the records name it.
    std::vector<double> regularisations = {};

    //! The input's rate over `sample_rate`, which is the probe's. Records count the probe's
    //! samples.
    double input_ratio = 1;

    //! The probe sweeps its band, so that each frequency has its own part of a period.
    bool is_chirp = false;

    //! Other than 0, the carrier offsets beyond this are tried so much less often that they cost
    //! no more than those within it.
    double near_carrier_offset = 0;

    //! In cycles per sample. The probe has no power beyond it, and a narrow one is resampled
    //! faster.
    double band_edge = 0.5;

    //! Optional. For each of a link's filters, the power of its highest sidelobe over the peak's.
    std::vector<double> sidelobes = {};

    int length() const { return int(codes.front().size()); }
    int taps() const { return tone != 0 ? 2 : length(); }
    int links() const { return receivers * int(codes.size()); }
};

} // namespace gr::chanlab
