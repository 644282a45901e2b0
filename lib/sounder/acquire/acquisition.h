#pragma once

#include "sounder/acquire/deep_search.h"

namespace gr::chanlab::dsp {

/*!
 * Walks through the input until the probe shows. Trying every carrier offset on every window
 * would fall behind a radio, so most windows get only the last known one, and a find at
 * another offset makes it go back over the windows that it skimmed.
 *
 * The offsets that only a carrier's frequency has added are far. A long code has thousands, so
 * they are tried as often as a budget allows.
 *
 * If responses are to be averaged, it also looks deeply into each block of that many periods.
 */
class acquisition
{
public:
    explicit acquisition(const correlator_spec& spec);

    //! How far behind window() it and its caller may still read.
    int64_t reach() const;
    int64_t window() const { return d_window; }

    void resume(int64_t from, bool was_locked);
    void move_on() { d_window += d_search.hop(); }

    //! Looks at window(), and moves it unless the probe is there.
    std::optional<detection> look(const received_samples& input, tone_canceller& tones,
                                  double frequency);

    //! Whether the period from `start` holds what look() found last.
    bool confirms(const received_samples& input, int64_t start)
    {
        return d_search.confirms(d_found, input, start);
    }

    //! Looks at one window, and no other.
    std::optional<detection> look_once(const received_samples& input, tone_canceller& tones,
                                       int64_t start);

    //! Where the next block to look deeply into ends, or 0 if there is no averaging.
    int64_t block_end() const;

    //! Looks at that block, if the input holds it, and moves on to a later one.
    std::optional<deep_search::find> look_deeply(const received_samples& input,
                                                 tone_canceller& tones);

private:
    bool is_wide_look_due(bool was_seen);
    bool affords_far_look();

    int d_length;
    probe_search d_search;
    deep_search d_deep;
    detection d_found = {};
    bool d_tracks;
    double d_far_cost;          //!< of a look at every offset, in looks at the near ones
    double d_far_search_budget; //!< in the same terms
    int64_t d_block = 0, d_deep_looks = 0;
    int64_t d_window = 0, d_from = 0, d_looks = 0;
    bool d_was_locked = false;
    float d_last_energy = 0;
    int d_alert = 0;
    int64_t d_retrace_until = -1;
    double d_retrace_frequency = 0;
};

} // namespace gr::chanlab::dsp
