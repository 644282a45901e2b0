#pragma once

#include <cmath>
#include <gnuradio/tags.h>
#include <optional>

namespace gr::chanlab {

//! Finds lost samples from the "rx_time" tags that radio sources send.
class time_tags
{
public:
    explicit time_tags(double sample_rate) : d_rate(sample_rate) {}

    //! Call it in start(), since GNU Radio then counts samples from 0 again.
    void forget() { d_last.reset(); }

    //! What the last tag read, or 0.
    double last_s() const { return d_last ? double(d_last->seconds) + d_last->fraction : 0; }

    //! How many samples were lost just before this tag.
    int64_t lost_before(const tag_t& tag)
    {
        const auto now = read(tag);
        if (!now)
            return 0;
        const stamp last = d_last.value_or(*now);
        d_last = now;
        const double elapsed = double(now->seconds - last.seconds) + now->fraction - last.fraction;
        const double counted = double(now->sample - last.sample), lost = elapsed * d_rate - counted;
        const bool is_loss = std::abs(lost) > rounding_samples + rate_rounding * counted;
        return is_loss && std::abs(lost) < most_lost ? std::llround(lost) : 0;
    }

private:
    // A time is rounded to a tick and a stated rate to a few digits, so over a long stretch a
    // sample or two mean nothing.
    static constexpr double rounding_samples = 0.6, rate_rounding = 1e-8;
    static constexpr double most_lost = 1e15; // beyond this a double cannot count samples

    struct stamp {
        int64_t seconds;
        double fraction;
        uint64_t sample;
    };

    static std::optional<stamp> read(const tag_t& tag)
    {
        if (!pmt::is_tuple(tag.value) || pmt::length(tag.value) != 2)
            return std::nullopt;
        const pmt::pmt_t whole = pmt::tuple_ref(tag.value, 0), part = pmt::tuple_ref(tag.value, 1);
        if (!(pmt::is_uint64(whole) || pmt::is_integer(whole)) || !pmt::is_real(part))
            return std::nullopt;
        return stamp{pmt::is_uint64(whole) ? int64_t(pmt::to_uint64(whole)) : pmt::to_long(whole),
                     pmt::to_double(part), tag.offset};
    }

    double d_rate;
    std::optional<stamp> d_last;
};

} // namespace gr::chanlab
