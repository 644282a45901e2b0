#pragma once

namespace gr::chanlab {

//! What the sounder knows of one snapshot, beside its responses.
struct snapshot_record {
    double start = 0;            //!< where its period starts in the input, in samples
    double gaps = 0;             //!< breaks in the probe's timing since the snapshot before
    double cfo_hz = 0;           //!< the carrier offset that was taken out
    double clock_offset_ppm = 0; //!< the clock offset that was taken out
    double lost_samples = 0;     //!< that tags or headers told of, since the snapshot before
    double clipped_share = 0;    //!< of the I and Q values, at the latest look
    double regularisation = 0;   //!< of the filter that was chosen, or 0 if there was no choice
};

} // namespace gr::chanlab
