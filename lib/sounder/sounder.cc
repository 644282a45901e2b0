#include "sounder/sounder.h"
#include "core/flush_denormals.h"
#include "sounder/correlator.h"
#include "sounder/measure/tone_meter.h"
#include <stdexcept>
#include <utility>

namespace gr::chanlab::dsp {

namespace {

constexpr double most_input_ratio = 64;

std::unique_ptr<snapshot_source> source_for(const correlator_spec& spec)
{
    if (spec.tone != 0)
        return std::make_unique<tone_meter>(spec);
    return std::make_unique<correlator>(spec);
}

} // namespace

const correlator_spec& checked(const correlator_spec& spec)
{
    if (spec.codes.empty() || spec.length() < 4 || spec.length() > (1 << 25))
        throw std::invalid_argument("give a probe of 4 to 2^25 samples");
    if (spec.receivers < 1 || spec.averages < 1 || !(spec.memory >= 1))
        throw std::invalid_argument("receivers, averages and memory must be 1 or more");
    if (spec.lead < 0 || spec.lead >= spec.length() || !(spec.resolution >= 0.5) ||
        !(std::abs(spec.max_carrier_offset) <= 0.5))
        throw std::invalid_argument("the lead, resolution or carrier offset is out of range");
    if (!(spec.input_ratio >= 1.0 / most_input_ratio && spec.input_ratio <= most_input_ratio))
        throw std::invalid_argument("give an input ratio of 1/64 to 64");
    const auto all_fit = [&](const std::vector<correlator_spec::period>& periods) {
        return !periods.empty() && std::all_of(periods.begin(), periods.end(), [&](auto& period) {
            return int(period.size()) == spec.length();
        });
    };
    if (!all_fit(spec.codes) || int(spec.filters.size()) != spec.links() ||
        !std::all_of(spec.filters.begin(), spec.filters.end(), all_fit))
        throw std::invalid_argument("give each link one filter or more, as long as the probe");
    return spec;
}

sounder::sounder(const correlator_spec& spec)
    : d_source(source_for(checked(spec))), d_input(spec.receivers, d_source->samples_to_store()),
      d_averages(spec.averages), d_sum(spec), d_length(spec.length()),
      d_sample_rate(spec.sample_rate), d_level(spec.receivers)
{
    if (spec.input_ratio != 1)
        d_converter.emplace(spec.receivers, spec.input_ratio);
}

int sounder::push(const cfloat* const* in, int count)
{
    if (!d_converter)
        return d_input.append(in, count, d_source->oldest_sample_needed());
    if (d_converter->waiting() > 0)
        return 0;
    count = std::min(count, rate_converter::most_at_once);
    d_level.add(in, count); // conversion would smooth the signs of clipping away
    d_converter->push(in, count);
    return count;
}

//! Passes on what the converter has made, or the end of the input. False if there is neither.
bool sounder::feed()
{
    if (d_converter && d_converter->waiting() > 0) {
        d_converter->use(d_input.append(d_converter->output(), d_converter->waiting(),
                                        d_source->oldest_sample_needed()));
        return true;
    }
    if (!d_is_finishing || d_input.is_finished())
        return false;
    if (d_converter && !std::exchange(d_has_flushed, true))
        d_converter->flush();
    else
        d_input.finish();
    return true;
}

const snapshot* sounder::next_period()
{
    const snapshot* period = d_source->next(d_input);
    while (!period && feed())
        period = d_source->next(d_input);
    return period;
}

void sounder::add_to_sum(const snapshot& period)
{
    const int size = int(period.response.size());
    // The correlator cuts its integrations to fill averages that begin with their run.
    if (period.periods > 1 && !period.follows)
        d_added = 0;
    if (d_added == 0) {
        std::fill(d_sum.response.begin(), d_sum.response.end(), cfloat(0));
        d_sum.start = period.start;
        d_sum.time = period.time;
        d_sum.regularisation = period.regularisation;
        d_sum.gaps = d_sum.hit_periods = 0;
        d_turn = 1;
    } else if (!period.follows) {
        // The carrier's phase is lost over a break, so the response itself must tell it.
        const cfloat match = kernels().inner(d_sum.response.data(), period.response.data(), size);
        d_turn = std::polar(1.0f, std::arg(match));
    }
    kernels().add_ramped(period.response.data(),
                         d_turn * (float(period.periods) / float(d_averages)), 0,
                         d_sum.response.data(), size);
    d_sum.gaps += period.gaps;
    d_sum.hit_periods += period.hit_periods;
    d_sum.tone_ratio = period.tone_ratio;
    d_sum.tone_frequency = period.tone_frequency;
    d_sum.frequency = period.frequency;
    d_sum.clock_offset = period.clock_offset;
    d_added = (d_added + period.periods) % d_averages;
}

const snapshot* sounder::recorded(const snapshot& whole)
{
    const double lost_so_far = std::round(whole.time - whole.start);
    d_record.start = whole.start;
    d_record.gaps = whole.gaps;
    d_record.cfo_hz = whole.frequency * d_sample_rate;
    d_record.clock_offset_ppm = whole.clock_offset * 1e6;
    d_record.lost_samples = std::max(0.0, lost_so_far - d_lost_so_far); // a clock may be set back
    d_record.clipped_share = d_level.take_clipped_share();
    d_record.level_steps = d_level.steps();
    d_record.regularisation = whole.regularisation;
    d_record.hit_periods = whole.hit_periods;
    d_record.tone_ratio = whole.tone_ratio;
    d_record.tone_hz = whole.tone_frequency * d_sample_rate;
    d_lost_so_far = lost_so_far;
    return &whole;
}

const snapshot* sounder::next()
{
    [[maybe_unused]] const flush_denormals scope;
    while (const snapshot* period = next_period()) {
        if (!d_converter)
            d_level.add(d_input, period->start, d_length);
        if (d_averages == 1)
            return recorded(*period);
        add_to_sum(*period);
        if (d_added == 0)
            return recorded(d_sum);
    }
    return nullptr;
}

} // namespace gr::chanlab::dsp
