#include "sounder/interference/image_canceller.h"
#include "sounder/interference/floor_watch.h"

namespace gr::chanlab::dsp {

namespace {
// The wait for the next pair of periods is this share of the time so far. Being uneven, the waits
// cannot keep step with the image's beat.
constexpr double wait_share = 1.0 / 8;
} // namespace

image_canceller::image_canceller(const correlator_spec& spec, snapshot_meter& meter)
    : d_meter(meter), d_estimator(spec), d_period(spec), d_conjugate(spec), d_length(spec.length())
{
}

void image_canceller::look(const received_samples& input, const snapshot& period, bool follows)
{
    d_meter.measure_conjugate(input, period.start, d_conjugate);
    for (int receiver = 0; receiver < input.receivers(); ++receiver)
        d_estimator.add(receiver, period, d_conjugate, d_meter.front().image(receiver), d_taps,
                        follows);
    d_first_time = std::fmin(d_first_time, period.time);
    d_last_time = period.time;
}

void image_canceller::update(double time)
{
    const double span = time - d_first_time;
    for (int receiver = 0; receiver < int(d_period.means.size()); ++receiver)
        d_meter.front().set_image(receiver, d_estimator.image(receiver, span / d_length));
    d_next_time = time + wait_share * span;
}

void image_canceller::look_ahead(const received_samples& input, double first, int periods,
                                 tap_range taps)
{
    d_taps = taps;
    const double period = d_meter.front().period();
    float floor = INFINITY;
    for (int index = 0; index < periods && input.is_unbroken(first, (index + 1) * period);
         ++index) {
        d_meter.measure(input, first + index * period, 0, d_period);
        if (!d_period.whole || floor_has_jumped(d_period, floor))
            break;
        floor = d_period.floor;
        look(input, d_period, index > 0);
        update(d_period.time);
    }
}

void image_canceller::watch(const received_samples& input, const snapshot& period, tap_range taps)
{
    if (period.time < d_next_time || period.periods > 1)
        return;
    const bool completes_pair =
        period.follows && d_last_time >= d_next_time && period.time < d_last_time + 1.5 * d_length;
    if (!completes_pair)
        d_taps = taps;
    look(input, period, completes_pair);
    if (completes_pair)
        update(period.time);
}

} // namespace gr::chanlab::dsp
