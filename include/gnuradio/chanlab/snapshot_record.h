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
    double level_steps = 0; //!< the RMS level in converter steps, or 0 if they are too fine to see
    double hit_periods = 0; //!< that a burst of interference hit, since the snapshot before
    double tone_ratio = 0;  //!< the power of the tones that were taken out, over the rest
    double tone_hz = 0;     //!< the strongest of them, from the receiver's centre
};

} // namespace gr::chanlab
