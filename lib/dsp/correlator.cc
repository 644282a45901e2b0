#include "correlator.h"
#include "flush_denormals.h"
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

constexpr float presence_snr = 14; // noise reaches this at a given tap once in 1e6

const correlator_spec& checked(const correlator_spec& spec)
{
    const size_t length = spec.period.size();
    if (length < 4 || length > (1 << 25))
        throw std::invalid_argument("a probe of " + std::to_string(length) +
                                    " samples is not between 4 and 2^25 long");
    const auto fits = [&](const auto& filter) { return filter.size() == length; };
    if (spec.filters.empty() || !std::all_of(spec.filters.begin(), spec.filters.end(), fits))
        throw std::invalid_argument("give one filter or more, each as long as the probe");
    return spec;
}

//! A break or a burst of interference spreads over all taps.
bool floor_has_jumped(const snapshot& period, float usual_floor)
{
    return period.floor > 8 * usual_floor && period.floor > 1e-10f * period.peak_power();
}

} // namespace

correlator::correlator(const correlator_spec& spec)
    : d_length(int(checked(spec).period.size())), d_lead(spec.lead), d_search(spec), d_meter(spec),
      d_axis(spec), d_input(size_t(2 * d_search.longest_memory() + 10) * d_length + 16384),
      d_last(d_length), d_current(d_length), d_spare(d_length)
{
}

int correlator::push(const cfloat* in, int count)
{
    if (d_state == state::locked)
        return d_input.append(in, count, int64_t(d_last.start));
    return d_input.append(in, count, d_window - int64_t(d_search.longest_memory() + 2) * d_length);
}

const snapshot* correlator::next()
{
    [[maybe_unused]] const flush_denormals scope;
    step result = step::moved_on;
    while (result == step::moved_on && d_state != state::done)
        result = d_state == state::locked   ? follow_run()
                 : d_state == state::trying ? try_candidate()
                                            : search();
    return result == step::measured ? &d_last : nullptr;
}

bool correlator::holds(double start) const
{
    return start >= d_input.begin() - 0.5 && start + d_length <= d_input.end() + 0.5;
}

bool correlator::must_wait_for(double sample) const
{
    return !d_finished && sample + sample_store::margin > d_input.end();
}

bool correlator::is_usable(const snapshot& period, int expected_peak) const
{
    const float floor = std::max(period.floor, d_usual_floor);
    // A probe that is always weak would otherwise lose its weaker periods.
    const float needed = std::min(presence_snr, d_usual_snr / 4);
    const bool moved_peak_is_real =
        d_state == state::locked &&
        period.peak_power() > (presence_snr + std::log(float(d_length))) * floor;
    return period.whole && (period.power[expected_peak] > needed * floor || moved_peak_is_real);
}

void correlator::resume_search(int64_t from)
{
    d_state = state::searching;
    d_window = from;
    d_usual_floor = 0;
    d_search.forget();
}

correlator::step correlator::search()
{
    if (must_wait_for(d_window + d_length))
        return step::starved;
    if (!holds(d_window))
        return salvage_cut_period();

    const auto found = d_search.look(d_input.at(d_window));
    if (!found) {
        d_window += d_search.hop();
        return step::moved_on;
    }
    d_state = state::trying;
    d_usual_snr = found->snr;
    d_last_candidate = d_window + found->lag;
    d_candidate = d_last_candidate - int64_t(found->windows + 1) * d_length;
    return step::moved_on;
}

correlator::step correlator::try_candidate()
{
    if (must_wait_for(d_candidate + 2.5 * d_length))
        return step::starved;
    if (begin_run(double(d_candidate)))
        return accept();
    d_candidate += d_length;
    if (d_candidate > d_last_candidate) {
        d_state = state::searching;
        d_window += d_search.hop();
    }
    return step::moved_on;
}

bool correlator::begin_run(double start)
{
    const auto is_new = [&] {
        return holds(start) && (!d_has_measured || start > d_last.start + 0.75 * d_length);
    };
    if (!is_new())
        return false;
    if (!d_has_measured) {
        // The first period of a burst lacks its echoes, which would mislead the choice.
        d_meter.choose_filter(d_input, holds(start + d_length / 2) ? start + d_length / 2 : start,
                              d_spare);
    }
    d_meter.measure(d_input, start, 0, d_current);
    if (!is_usable(d_current, d_lead))
        return false;

    bool after_gap = false;
    if (d_has_measured) {
        const double expected = std::remainder(d_last.start - start, d_length);
        const double offset = d_axis.offset_of(d_last, d_current, expected);
        after_gap = offset != expected;
        start += offset;
        if (!is_new())
            return false;
        d_meter.measure(d_input, start, 0, d_current);
    }

    improve_by_shifting(+1);
    if (holds(start + d_length)) {
        d_meter.measure(d_input, start + d_length, 0, d_spare);
        if (is_usable(d_spare, d_current.peak) && floor_has_jumped(d_current, d_spare.floor))
            return false;
    }
    d_current.after_gap = after_gap;
    d_usual_floor = d_current.floor;
    return true;
}

// At the start of a burst the echoes have yet to arrive, and at its end the early paths
// have left. A window further in has them all.
bool correlator::improve_by_shifting(int direction)
{
    const float visible = std::max(20 * d_current.floor, 1e-6f * d_current.peak_power());
    int reach = 0;
    for (int tap = 0; tap < d_length; ++tap)
        if (d_current.power[tap] > visible)
            reach = std::max(reach, direction * (tap - d_lead));
    const int shift = direction * std::min(reach + d_length / 8 + 16, d_length * 7 / 8);
    if (!holds(d_current.start + shift))
        return false;

    d_meter.measure(d_input, d_current.start, shift, d_spare);
    const bool better = d_spare.whole && d_spare.floor < 0.5f * d_current.floor &&
                        d_spare.power[d_current.peak] > 0.7f * d_current.peak_power();
    if (better)
        std::swap(d_current, d_spare);
    return better;
}

correlator::step correlator::follow_run()
{
    const double start = d_last.start + d_length;
    if (must_wait_for(start + d_length))
        return step::starved;
    if (holds(start)) {
        d_meter.measure(d_input, start, 0, d_current);
        const float usual_floor = std::max(d_usual_floor, d_last.floor);
        if (is_usable(d_current, d_last.peak) && !d_axis.has_slipped(d_last, d_current)) {
            if (floor_has_jumped(d_current, usual_floor))
                improve_by_shifting(-1);
            if (!floor_has_jumped(d_current, usual_floor))
                return accept();
        }
    }
    resume_search(std::llround(start));
    return step::moved_on;
}

// An input under two periods long may hold no period from start to end, yet any stretch
// of one period's length, cut from a continuous probe, is a period turned round.
correlator::step correlator::salvage_cut_period()
{
    const bool possible = !d_has_measured && d_input.end() < 2 * d_length && holds(0);
    d_search.forget();
    const auto found = possible ? d_search.look(d_input.at(0)) : std::nullopt;
    if (found) {
        d_usual_snr = found->snr;
        d_meter.choose_filter(d_input, 0, d_spare);
        d_meter.measure(d_input, found->lag, -found->lag, d_current);
    }
    const step result = found && is_usable(d_current, d_lead) ? accept() : step::starved;
    d_state = state::done;
    return result;
}

correlator::step correlator::accept()
{
    constexpr float weight = 1.0f / 16;
    d_usual_floor += weight * (d_current.floor - d_usual_floor);
    const float snr = d_current.peak_power() / d_current.floor;
    d_usual_snr += weight * (std::min(snr, 100 * presence_snr) - d_usual_snr);
    d_axis.remember(d_current);
    std::swap(d_last, d_current);
    d_has_measured = true;
    d_state = state::locked;
    return step::measured;
}

} // namespace gr::chanlab::dsp
