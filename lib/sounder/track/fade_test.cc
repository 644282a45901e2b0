#include "sounder/track/fade_test.h"

namespace gr::chanlab::dsp {

void fade_test::begin(const snapshot& last, const delay_axis& axis)
{
    d_tap = axis.strongest();
    d_change = axis.change();
    d_periods = 0;
    d_log_odds = 0;
    for (int link = 0; link < last.links(); ++link)
        d_last[link] = last.link(link)[d_tap];
}

fade_test::verdict fade_test::weigh(const snapshot& period, float usual_floor)
{
    const double floor = std::max(period.floor, usual_floor) / period.links();
    const double variance = std::max(d_change / period.links(), 2 * floor);
    for (int link = 0; link < period.links(); ++link) {
        const cfloat value = period.link(link)[d_tap];
        d_log_odds += std::log(variance / floor) + change_between(d_last[link], value) / variance -
                      std::norm(value) / floor;
        d_last[link] = value;
    }
    ++d_periods;
    if (d_log_odds <= 0)
        return verdict::present;
    return d_log_odds < presence_snr ? verdict::undecided : verdict::stopped;
}

} // namespace gr::chanlab::dsp
