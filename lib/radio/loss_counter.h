#pragma once

#include <cstdint>
#include <optional>

namespace gr::chanlab::dsp {

/*!
 * Decides how many samples a radio lost, from what its time stamps claim. A stamp is believed only
 * if it leaves time for the samples that came, and does not run ahead of this computer's clock.
 * After one that fails, or a loss without a stamp, the stream's time is unknown for good.
 */
class loss_counter
{
public:
    //! Some drivers' clocks count bytes, two for each sample. `may_count_bytes` allows for that.
    loss_counter(double sample_rate, bool may_count_bytes);

    //! At the first stamp of a stream.
    void begin(int64_t sample, double host_s);

    //! `claimed` is the time since the last stamp, in samples, less those that came in it.
    std::optional<int64_t> lost_before(int64_t sample, double host_s,
                                       std::optional<int64_t> claimed);

    //! Since the first stamp, with the samples that were lost.
    double elapsed_s() const { return double(d_last_sample - d_first_sample + d_lost) / d_rate; }

    bool counts_bytes() const { return d_ticks_per_sample == 2; }
    bool has_refused_a_stamp() const { return d_has_refused; }

private:
    double d_rate;
    int d_ticks_per_sample; //!< 0 until it is known
    int64_t d_first_sample = 0, d_last_sample = 0, d_lost = 0;
    double d_first_host_s = 0;
    bool d_knows_time = true, d_has_refused = false;
};

} // namespace gr::chanlab::dsp
