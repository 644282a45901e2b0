#include "sounder/track/front_end.h"
#include "core/fractional_delay.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {
// Holding a delay while it slips this far leaves -54 dB, which spreads over all taps.
constexpr double slip_per_piece = 0.008;
constexpr int piece_multiple = 64;    // whole vectors for the interpolator
constexpr double longest_piece = 1e8; // with no clock offset, one piece takes any period
// In so many periods, the probe's own part of the mean has turned round and cancelled.
constexpr double dc_memory = 512;
// An integration loses its gain if the carrier drifts away, so that is followed closely.
constexpr double integrations_remembered = 3;
// A steady channel's first turn weighs more than this share of its peak, and so counts in full.
constexpr double trusted_share = 0.5;
// Over so many turns, random data bits leave a mean sign four deviations short of this.
constexpr double turns_for_sign = 32;
constexpr double flipped_mean_sign = -0.5;
} // namespace

front_end::front_end(const correlator_spec& spec)
    : d_length(spec.length()), d_memory(spec.memory), d_band_edge(spec.band_edge), d_tones(spec),
      d_dc(spec.receivers), d_images(spec.receivers)
{
}

void front_end::restart_at(double frequency)
{
    d_frequency = frequency;
    d_weight = d_least_weight = d_mean_sign = 0;
}

void front_end::trust_frequency(float peak_power)
{
    d_least_weight = std::isfinite(peak_power) ? trusted_share * peak_power : 0;
}

cfloat front_end::resample(const received_samples& input, int receiver, double start,
                           bool removes_dc, cfloat* window)
{
    const int64_t whole = std::llround(start);
    // Samples that do not vary hold no probe. Taking out the DC or the tones would put those in.
    const cfloat* raw = input.at(receiver, whole);
    if (std::equal(raw + 1, raw + int(period()), raw)) {
        std::fill_n(window, d_length, cfloat(0));
        return *raw;
    }
    const cfloat* in = d_tones.cleaned(input, receiver, whole, int(std::ceil(period())));
    const double pieces =
        std::min(slip_per_piece / std::abs(d_clock_offset), longest_piece) / piece_multiple;
    const int piece = piece_multiple * std::max(1, int(pieces));
    for (int done = 0; done < d_length; done += piece) {
        const int count = std::min(piece, d_length - done);
        const double position = start - double(whole) + done + d_clock_offset * (done + count / 2);
        interpolate(in, position, window + done, count, d_band_edge + std::abs(d_frequency));
    }

    const cfloat dc = removes_dc ? cfloat(d_dc[receiver]) : 0;
    return d_kernels.subtract(window, dc, window, d_length) / float(d_length);
}

void front_end::remove_carrier(double time, cfloat* window)
{
    const double phase = phase_at(time);
    if (phase != 0 || d_frequency != 0) {
        d_oscillator.set_frequency(-d_frequency * (1 + d_clock_offset));
        d_oscillator.mix(window, -phase, window, d_length);
    }
}

cfloat front_end::read(const received_samples& input, int receiver, double start, bool removes_dc,
                       cfloat* window)
{
    const cfloat mean = resample(input, receiver, start, removes_dc, window);
    if (const cfloat image = d_images[receiver]; image != cfloat(0)) {
        const float gain = 1 / (1 - std::norm(image));
        const float real = gain * image.real(), imaginary = gain * image.imag();
        for (int n = 0; n < d_length; ++n) {
            const float i = window[n].real(), q = window[n].imag();
            window[n] = {(gain - real) * i - imaginary * q, (gain + real) * q - imaginary * i};
        }
    }
    remove_carrier(input.true_time(start), window);
    return mean;
}

void front_end::read_conjugate(const received_samples& input, int receiver, double start,
                               bool removes_dc, cfloat* window)
{
    resample(input, receiver, start, removes_dc, window);
    for (int n = 0; n < d_length; ++n)
        window[n] = std::conj(window[n]);
    remove_carrier(input.true_time(start), window);
}

cfloat front_end::input_mean(const received_samples& input, int receiver, double start,
                             cfloat* window, bool removes_dc)
{
    d_oscillator.set_frequency(d_frequency * (1 + d_clock_offset));
    d_oscillator.mix(window, phase_at(input.true_time(start)), window, d_length);
    return d_kernels.sum(window, d_length) / float(d_length) +
           (removes_dc ? cfloat(d_dc[receiver]) : 0);
}

void front_end::learn_dc(const received_samples& input, int64_t start, int count)
{
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        // Tones are fitted over one period, so the samples go in even pieces of about that.
        const int pieces = d_tones.is_active() ? (count + d_length - 1) / d_length : 1;
        const int size = count / pieces;
        cfloat mean = 0;
        for (int piece = 0; piece < pieces; ++piece)
            mean +=
                d_kernels.sum(d_tones.cleaned(input, receiver, start + piece * size, size), size);
        mean /= float(pieces * size);
        d_dc[receiver] = std::isfinite(std::norm(mean)) ? mean : 0;
    }
    d_dc_periods = 1;
}

// One period's mean holds the probe's nearest spectral line as well. In many it cancels.
void front_end::learn_dc(const snapshot& period)
{
    d_dc_periods = std::min(d_dc_periods + 1, dc_memory);
    for (size_t receiver = 0; receiver < d_dc.size(); ++receiver)
        d_dc[receiver] += (cdouble(period.means[receiver]) - d_dc[receiver]) / d_dc_periods;
}

bool front_end::is_half_rate_off() const { return d_mean_sign < flipped_mean_sign; }

void front_end::track_carrier(const snapshot& last, const snapshot& next, tap_range taps)
{
    cdouble turn = 0;
    for (int link = 0; link < next.links(); ++link)
        turn +=
            d_kernels.inner(next.link(link) + taps.first, last.link(link) + taps.first, taps.count);
    // Data bits may flip a code's sign, and are no offset.
    const bool flipped = turn.real() < 0;
    const double error = std::arg(flipped ? -turn : turn) / (two_pi * (next.time - last.time));

    d_mean_sign += ((flipped ? -1 : 1) - d_mean_sign) / turns_for_sign;

    // A response has the phase of its period's middle, so the phase must not jump there.
    const double middle = next.time + next.periods * period() / 2;
    d_pivot_phase = std::remainder(phase_at(middle), 1.0);
    d_pivot_time = middle;
    const double memory = next.periods > 1 ? integrations_remembered : d_memory;
    d_weight = d_weight * (1 - 1 / memory) + std::abs(turn);
    d_least_weight *= 1 - 1 / memory;
    if (d_weight > 0)
        d_frequency += error * std::abs(turn) / std::max(d_weight, d_least_weight);
}

} // namespace gr::chanlab::dsp
