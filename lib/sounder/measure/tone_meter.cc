#include "sounder/measure/tone_meter.h"
#include "sounder/acquire/probe_search.h"
#include <utility>

namespace gr::chanlab::dsp {

namespace {

// It takes 20 dB to find a tone among many trial offsets, and 10 dB to go on hearing it.
constexpr float finding_snr = 100, keeping_snr = 10;
// A tone 90 dB under the rest of the input is only the rounding of something else.
constexpr float least_share_of_energy = 1e-9f;
// Periods in a fade are part of the measurement, so it takes this many to end it.
constexpr int longest_fade = 256;
// From five bins away the Hann window has no leakage to speak of, and the noise is still alike.
constexpr std::array<int, 12> empty_bins{5, -5, 6, -6, 7, -7, 8, -8, 9, -9, 10, -10};
constexpr double hann_power = 1.5; // the mean of (1 - cos)^2
// In period rates: from half of the search's step, to where the tracker takes over.
constexpr double first_step = 0.25, last_step = 0.02;

} // namespace

tone_meter::tone_meter(const correlator_spec& spec)
    : d_length(spec.length()), d_tracks(spec.tracks), d_frequencies(trial_frequencies(spec)),
      d_front(spec), d_window(d_length), d_last(spec), d_current(spec)
{
    for (const auto& filters : spec.filters)
        d_references.emplace_back(filters.back().begin(), filters.back().end());
    // The taper keeps a tone that is slightly off from leaking into them.
    for (const int bin : empty_bins) {
        auto& reference = d_beside.emplace_back(d_references.front());
        for (int i = 0; i < d_length; ++i)
            reference[i] *= phasor(double(bin) * i / d_length) *
                            float((1 - std::cos(two_pi * i / d_length)) / std::sqrt(hann_power));
    }
}

void tone_meter::measure(const received_samples& input)
{
    const auto match = [&](const samples& reference) {
        return kernels().inner(d_window.data(), reference.data(), d_length);
    };
    d_current.power[0] = d_current.floor = 0;
    const int codes = d_current.links() / input.receivers();
    for (int link = 0; link < d_current.links(); ++link) {
        d_current.means[link / codes] =
            d_front.read(input, link / codes, double(d_start), true, d_window.data());
        cfloat* taps = d_current.link(link);
        taps[0] = match(d_references[link]);
        d_current.power[0] += std::norm(taps[0]);
        for (const samples& reference : d_beside) {
            taps[1] = match(reference); // the last one stays, as a sample of the noise
            d_current.floor += std::norm(taps[1]) / float(d_beside.size());
        }
    }
    d_current.start = double(d_start);
    d_current.time = input.true_time(d_current.start);
}

bool tone_meter::find(const received_samples& input)
{
    d_front.learn_dc(input, d_start, d_length);
    double best = 0;
    float strongest = 0;
    const auto attempt = [&](double frequency) {
        d_front.restart_at(frequency);
        measure(input);
        if (d_current.power[0] > strongest) {
            strongest = d_current.power[0];
            best = frequency;
        }
    };
    for (const double frequency : d_frequencies)
        attempt(frequency);
    for (double step = first_step / d_length; d_tracks && step * d_length > last_step; step /= 2)
        for (const double frequency : {best - step, best + step})
            attempt(frequency);
    attempt(best);
    const float energy = kernels().inner(d_window.data(), d_window.data(), d_length).real();
    return d_current.power[0] > finding_snr * d_current.floor &&
           d_current.power[0] > least_share_of_energy * energy;
}

const snapshot* tone_meter::next(const received_samples& input)
{
    for (;
         !input.must_wait_for(double(d_start + d_length)) && input.spans(double(d_start), d_length);
         d_start += d_length) {
        if (!input.is_unbroken(double(d_start), d_length))
            continue;
        const bool was_locked = d_patience > 0;
        if (was_locked) {
            measure(input);
        } else if (!find(input)) {
            d_start += int64_t(d_frequencies.size() / 2) * d_length; // to keep up with a radio
            continue;
        }
        if (!std::isfinite(d_current.floor))
            continue;
        const bool is_heard = d_current.power[0] > keeping_snr * d_current.floor;
        d_patience = is_heard ? longest_fade : d_patience - 1;
        const int64_t tagged = input.losses_before(d_current.start).gaps;
        d_current.gaps = int(tagged - std::exchange(d_tagged_gaps, tagged));
        d_current.follows = was_locked && d_current.time == d_last.time + d_length;
        d_front.learn_dc(d_current);
        if (d_tracks && d_current.follows)
            d_front.track_carrier(d_last, d_current, {0, 1});
        d_current.frequency = d_front.frequency();
        std::swap(d_last, d_current);
        d_start += d_length;
        return &d_last;
    }
    return nullptr;
}

} // namespace gr::chanlab::dsp
