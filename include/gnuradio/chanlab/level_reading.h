#pragma once

namespace gr::chanlab {

//! What a channel has measured of its input's power while keyed.
struct level_reading {
    double power = 0;         //!< it is 0 until there has been a signal
    double overall_power = 0; //!< over the whole stream, also after `power` was held
    bool is_held = false;
    bool is_rough = false;   //!< the bursts were too short to measure well
    double recent_power = 0; //!< of the last stretch as long as `power` took; 0 until there is one
    double quiet_power = 0; //!< of the last long stretch that counted as silence, but held no zeros
};

} // namespace gr::chanlab
