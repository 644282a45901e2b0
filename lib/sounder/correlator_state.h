#pragma once

#include <stdexcept>

namespace gr::chanlab::dsp {

//! What the correlator is doing. Only `tracking` and `integrating` follow a run and report it.
enum class correlator_state {
    searching,   //!< for the probe, whose carrier offset is unknown
    acquiring,   //!< the periods around a find are tried, and the carrier is tuned on one
    pulling_in,  //!< a few periods are followed only to learn the offsets
    tracking,    //!< each period is measured
    integrating, //!< the periods are too weak alone, and are added up before they are measured
    coasting,    //!< the probe is under the noise, and later periods must tell a fade from a stop
    doubting,    //!< a period is unlike the last, and the next must tell if samples were lost in it
    recovering,  //!< a run has ended, and the search goes on at its carrier offset
    reacquiring, //!< the periods around a find are tried at that offset
    done,        //!< the input has ended
};

constexpr bool may_follow(correlator_state from, correlator_state to)
{
    using state = correlator_state;
    switch (from) {
    case state::searching:
        return to == state::acquiring || to == state::integrating || to == state::done;
    case state::acquiring:
        return to == state::pulling_in || to == state::tracking || to == state::searching;
    case state::pulling_in:
        return to == state::reacquiring || to == state::acquiring;
    case state::tracking:
        return to == state::coasting || to == state::doubting || to == state::recovering ||
               to == state::searching;
    case state::doubting:
        return to == state::tracking;
    case state::coasting:
        return to == state::tracking || to == state::recovering;
    case state::integrating:
        return to == state::recovering || to == state::searching;
    case state::recovering:
        return to == state::reacquiring || may_follow(state::searching, to);
    case state::reacquiring:
        return to == state::pulling_in || to == state::tracking || to == state::recovering;
    case state::done:
        return false;
    }
    return false;
}

//! Holds the state, and lets it change only as may_follow() allows.
class correlator_machine
{
public:
    correlator_state state() const { return d_state; }

    void enter(correlator_state next)
    {
        if (!may_follow(d_state, next))
            throw std::logic_error("the correlator made a transition that it does not have");
        d_state = next;
    }

private:
    correlator_state d_state = correlator_state::searching;
};

} // namespace gr::chanlab::dsp
