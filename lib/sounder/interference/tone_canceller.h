#pragma once

#include "core/oscillator.h"
#include "sounder/circular_correlator.h"
#include "sounder/interference/least_squares.h"
#include "sounder/snapshot.h"
#include <optional>

namespace gr::chanlab::dsp {

/*!
 * Takes interfering tones out. Over one period a tone is
 *
 *     (a + b r[n]) exp(j 2 pi f n),    with r rising from -1 to 1,
 *
 * and Im(b / a) / (pi L) is what f is still off by. A strong tone is fitted to the samples and
 * subtracted there. That also takes the probe's nearest lines, which leaves a floor of about
 * 2 / chips^2. So the terms are then correlated as the samples were, and fitted again to the empty
 * taps, where the probe has no part. A weak tone needs only this second step.
 */
class tone_canceller
{
public:
    static constexpr size_t most_tones = (least_squares::most_terms - 1) / 2;

    explicit tone_canceller(const correlator_spec& spec);

    bool is_active() const { return !d_tones.empty(); }

    //! False if that tone is known, or there is no room. Frequencies are those of the input.
    bool add(double frequency, bool is_strong);
    void drop_newest() { d_tones.pop_back(); }

    /*!
     * The samples from `start` on without the strong tones, valid until the next call. It covers
     * `count` samples, and an interpolator's reach to either side.
     */
    const cfloat* cleaned(const received_samples& input, int receiver, int64_t start, int count);

    //! How a link's taps were made from the samples.
    struct correlation {
        const reals& filter;
        float noise_gain;
        double carrier, clock_offset;
    };
    void clear_taps(cfloat* taps, const correlation& how);

    //! Call it for each accepted period. It notes the tones in there, and forgets those that left.
    void review(snapshot& period);

private:
    struct tone {
        double frequency;
        bool is_strong;
        float power = 0; //!< the largest at a receiver since the last review, if it stood out
        int idle = 0;
    };

    void write_terms(double frequency, int middle, int half, cfloat* level, cfloat* slope,
                     int count);
    bool follow(tone& each, cdouble level, cdouble slope, int count);
    bool fit_samples(const cfloat* in, int count);
    float mask_paths(const cfloat* taps);

    const kernel_table& d_kernels = kernels();
    int d_length;
    double d_resolution;
    std::vector<tone> d_tones;
    float d_input_power = 0, d_rest_power = 0;
    oscillator d_oscillator;

    // These are sized when the first tone is found, since most soundings meet none.
    least_squares d_in_samples, d_in_taps;
    std::optional<circular_correlator> d_correlator;
    samples d_cleaned, d_left, d_mask;
    reals d_power;
};

} // namespace gr::chanlab::dsp
