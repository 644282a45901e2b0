#include "sounder/acquire/acquisition.h"

namespace gr::chanlab::dsp {

namespace {

// A wide look tries every carrier offset. One in eight windows keeps up with a radio, and all of
// the first 32 get one, since a recording often holds the probe from its start.
constexpr int wide_every = 8, wide_at_first = 32;
// After a lock is lost, its offset is trusted for so many looks.
constexpr int trusted_looks = 64;
// A burst shows as a rise in level by a fifth, and takes up to three hops to fill a window.
constexpr float burst_rise = 1.2f;
constexpr int looks_after_rise = 3;
// A deep look over all carrier offsets is slower than a radio, so after the first few blocks only
// one in four gets it.
constexpr int deep_at_first = 8, deep_every = 4;

// Far looks earn as much time as the near ones take. What is saved pays for those at the start, and
// after a rise in level.
double largest_budget(double far_cost)
{
    return std::max<double>(wide_at_first, 2 * looks_after_rise * far_cost);
}

} // namespace

acquisition::acquisition(const correlator_spec& spec)
    : d_length(spec.length()), d_search(spec), d_deep(spec), d_tracks(spec.tracks),
      d_far_cost(double(trial_frequencies(spec).size()) / double(near_trials(spec))),
      d_far_search_budget(largest_budget(d_far_cost))
{
}

int64_t acquisition::reach() const
{
    return int64_t(d_search.longest_memory() + 2 + wide_every / 2 + d_deep.periods() - 1) *
           d_length;
}

void acquisition::resume(int64_t from, bool was_locked)
{
    d_window = d_from = d_block = from;
    d_was_locked = was_locked;
    d_looks = d_deep_looks = 0;
    d_retrace_until = -1;
    d_search.forget();
}

bool acquisition::is_wide_look_due(bool was_seen)
{
    d_alert = d_search.energy() > burst_rise * d_last_energy ? looks_after_rise
                                                             : std::max(d_alert - 1, 0);
    d_last_energy = d_search.energy();
    d_far_search_budget =
        std::min(d_far_search_budget + 1.0 / wide_every, largest_budget(d_far_cost));
    const bool is_turn = ++d_looks % wide_every == 0;
    if (d_was_locked && d_looks < trusted_looks)
        return is_turn && !was_seen;
    return is_turn || was_seen || d_alert > 0 || (!d_was_locked && d_looks < wide_at_first);
}

bool acquisition::affords_far_look()
{
    const bool is_urgent = d_alert > 0 || d_looks <= looks_after_rise;
    const double kept = is_urgent ? 0 : looks_after_rise * d_far_cost;
    if (d_far_search_budget < kept + d_far_cost)
        return false;
    d_far_search_budget -= d_far_cost;
    return true;
}

std::optional<detection> acquisition::look(const received_samples& input, tone_canceller& tones,
                                           double frequency)
{
    const bool retraces = d_window <= d_retrace_until;
    auto found = d_search.look(input, tones, d_window, retraces ? d_retrace_frequency : frequency);
    if (!retraces && d_search.longest_memory() == 1 && is_wide_look_due(found.has_value())) {
        d_search.reach_far(!found && affords_far_look());
        const auto wide = d_search.look(input, tones, d_window);
        if (wide && (!found || wide->power > plainly_stronger * found->power)) {
            d_retrace_until = d_window;
            d_retrace_frequency = wide->frequency;
            const int64_t back = (d_window - std::max(d_from, input.begin())) / d_search.hop();
            d_window -= std::clamp<int64_t>(back, 0, wide_every) * d_search.hop();
            return std::nullopt;
        }
    }
    if (found)
        d_found = *found;
    else
        move_on();
    return found;
}

std::optional<detection> acquisition::look_once(const received_samples& input,
                                                tone_canceller& tones, int64_t start)
{
    d_search.forget();
    d_search.reach_far(true);
    return d_search.look(input, tones, start);
}

int64_t acquisition::block_end() const
{
    return d_deep.periods() > 1 ? d_block + int64_t(d_deep.periods()) * d_length : 0;
}

std::optional<deep_search::find> acquisition::look_deeply(const received_samples& input,
                                                          tone_canceller& tones)
{
    const int64_t first = d_block, size = block_end() - first;
    const bool is_far = d_deep_looks % int64_t(std::ceil(d_far_cost)) <= 1;
    const bool skips = d_tracks && ++d_deep_looks > deep_at_first;
    d_block += size * (skips ? deep_every : 1);
    if (!input.is_unbroken(double(first), double(size)))
        return std::nullopt;
    return d_deep.look(input, tones, first, d_search, is_far);
}

} // namespace gr::chanlab::dsp
