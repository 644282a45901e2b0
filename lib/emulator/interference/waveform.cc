#include "emulator/interference/waveform.h"
#include "core/fft.h"
#include "core/fractional_delay.h"
#include "core/gaussian.h"
#include <algorithm>
#include <cstring>

namespace gr::chanlab::dsp {

namespace {

class constant : public waveform
{
public:
    const cfloat* read(int64_t, int) override { return d_ones.data(); }

private:
    const samples d_ones = samples(longest_read, 1);
};

class white_noise : public waveform
{
public:
    explicit white_noise(random_key key) : d_key(key) { d_noise.make_room_for(longest_read); }

    const cfloat* read(int64_t first, int count) override
    {
        return d_noise.read(d_key, first, count);
    }

private:
    const random_key d_key;
    gaussian_reader d_noise;
};

class filtered_noise : public waveform
{
public:
    filtered_noise(random_key key, const std::vector<cfloat>& taps)
        : d_key(key), d_response(d_fft.make_spectra()), d_spectrum(d_fft.make_spectra()),
          d_held(size)
    {
        d_noise.make_room_for(size);
        for (size_t i = 0; i < taps.size(); ++i)
            d_held[i] = taps[i] / float(size);
        d_fft.forward(d_held.data(), d_response.data());
    }

    // A transform's rounding depends on where it starts, so the starts lie on a fixed grid.
    const cfloat* read(int64_t first, int) override
    {
        const int64_t start = floor_to_multiple(first, stride);
        if (start != d_start) {
            d_fft.forward(d_noise.read(d_key, start, size), d_spectrum.data());
            d_fft.correlate(d_spectrum.data(), d_response.data(), d_held.data());
            d_start = start;
        }
        return &d_held[first - start];
    }

private:
    static constexpr int size = 4096;
    //! A read that starts within it ends among the samples that the transform got right.
    static constexpr int stride = size - (longest_filter - 1) - longest_read;

    const random_key d_key;
    const fft d_fft{size};
    gaussian_reader d_noise;
    reals d_response, d_spectrum;
    samples d_held;
    int64_t d_start = INT64_MIN;
};

//! One output of the delay's filter. The kernels need a run of outputs with the same taps.
cfloat weighed(const cfloat* in, const fractional_delay& delay)
{
    if (delay.tap_count == 1)
        return in[0];
    typedef float quad __attribute__((vector_size(16)));
    quad early = {}, late = {};
    for (int k = 0; k < fractional_delay::length; k += 4) {
        quad taps, first_pair, second_pair;
        std::memcpy(&taps, &delay.taps[k], sizeof(quad));
        std::memcpy(&first_pair, in + k, sizeof(quad));
        std::memcpy(&second_pair, in + k + 2, sizeof(quad));
        early += quad{taps[0], taps[0], taps[1], taps[1]} * first_pair;
        late += quad{taps[2], taps[2], taps[3], taps[3]} * second_pair;
    }
    const quad sums = early + late;
    return {sums[0] + sums[2], sums[1] + sums[3]};
}

class recording : public waveform
{
public:
    explicit recording(const interferer_spec& spec)
        : d_samples(*spec.recording), d_length(int64_t(d_samples.size())),
          d_step(spec.recording_step), d_loops(spec.loops), d_made(longest_read)
    {
    }

    const cfloat* read(int64_t first, int count) override
    {
        if (d_step == 1)
            return stretch(first, count, d_made.data());
        const double position = double(first) * d_step, rest = position - std::floor(position);
        int64_t whole = int64_t(std::floor(position));
        if (d_loops)
            whole -= floor_to_multiple(whole, d_length);
        for (int i = 0; i < count; ++i)
            d_made[i] = value_at(whole, rest + i * d_step);
        return d_made.data();
    }

private:
    //! Points into the recording, or to a copy in `room` if the stretch passes one of its ends.
    const cfloat* stretch(int64_t first, int count, cfloat* room) const
    {
        if (d_loops && (first < 0 || first >= d_length))
            first -= floor_to_multiple(first, d_length);
        if (first >= 0 && first + count <= d_length)
            return &d_samples[first];
        for (int i = 0; i < count; ++i) {
            const int64_t place = d_loops ? (first + i) % d_length : first + i;
            room[i] = place >= 0 && place < d_length ? d_samples[place] : cfloat(0);
        }
        return room;
    }

    //! The value at `whole` + `beyond`, where `beyond` is not negative.
    cfloat value_at(int64_t whole, double beyond) const
    {
        const int above = int(beyond) + 1;
        const fractional_delay delay(above - beyond);
        const int64_t first = whole + above + fractional_delay::latency - delay.oldest;
        if (first >= 0 && first + fractional_delay::length <= d_length)
            return weighed(&d_samples[first], delay);
        std::array<cfloat, fractional_delay::length> room;
        return weighed(stretch(first, fractional_delay::length, room.data()), delay);
    }

    const std::vector<cfloat>& d_samples;
    const int64_t d_length;
    const double d_step;
    const bool d_loops;
    samples d_made;
};

//! Another waveform at twice its rate. That one must lie within `narrow_band_edge`.
class doubled : public waveform
{
public:
    explicit doubled(std::unique_ptr<waveform> slower)
        : d_slower(std::move(slower)), d_between(longest_read / 2 + 1), d_made(longest_read + 2)
    {
    }

    const cfloat* read(int64_t first, int count) override
    {
        const int skip = int(first & 1), pairs = (skip + count + 1) / 2;
        const cfloat* known = d_slower->read((first >> 1) - reach, pairs + 2 * reach) + reach;
        interpolate(known, 0.5, d_between.data(), pairs, narrow_band_edge);
        for (int i = 0; i < pairs; ++i) {
            d_made[2 * i] = known[i];
            d_made[2 * i + 1] = d_between[i];
        }
        return &d_made[skip];
    }

private:
    static constexpr int reach = fractional_delay::length / 2;

    const std::unique_ptr<waveform> d_slower;
    samples d_between, d_made;
};

std::unique_ptr<waveform> slowest_waveform(const interferer_spec& spec, random_key key)
{
    if (spec.recording)
        return std::make_unique<recording>(spec);
    if (spec.filter)
        return std::make_unique<filtered_noise>(key, *spec.filter);
    if (spec.is_noise)
        return std::make_unique<white_noise>(key);
    return std::make_unique<constant>();
}

} // namespace

std::unique_ptr<waveform> make_waveform(const interferer_spec& spec, random_key key)
{
    std::unique_ptr<waveform> made = slowest_waveform(spec, key);
    for (int i = 0; i < spec.doublings; ++i)
        made = std::make_unique<doubled>(std::move(made));
    return made;
}

} // namespace gr::chanlab::dsp
