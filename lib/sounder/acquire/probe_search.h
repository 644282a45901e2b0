#pragma once

#include "core/oscillator.h"
#include "sounder/circular_correlator.h"
#include "sounder/interference/tone_canceller.h"
#include "sounder/snapshot.h"
#include <optional>

namespace gr::chanlab::dsp {

//! A chirp or a pulse matches at many offsets, so one must beat another by this to replace it.
constexpr float plainly_stronger = 1.3f;

struct detection {
    int lag;                 //!< where in the window a period starts, on the strongest path
    double frequency;        //!< to about a third of the period rate
    int windows;             //!< how many it took
    float snr;               //!< per period, after correlation
    float power;             //!< of the correlation's peak, in the last window
    float highest_power = 0; //!< in any of the windows that it took
};

//! The level that a sum of `terms` unit exponentials passes with odds exp(-exponent).
float gamma_threshold(int terms, double exponent);

//! Carrier offsets to try, half a period rate apart, the nearest to 0 first.
std::vector<double> trial_frequencies(const correlator_spec& spec);

//! How many of them are near.
size_t near_trials(const correlator_spec& spec);

/*!
 * Looks for the probe in successive windows of one period. Noise of any level or colour
 * passes for it less than once in 1e9 windows.
 *
 * Let s be the share of some energy that one lag of the correlation explains. In Gaussian noise
 * with n degrees of freedom, P(share > s) = (1 - s)^(n - 1). So the score -(n - 1) ln(1 - s) is a
 * unit exponential whatever the noise's level, and a sum over windows has a gamma distribution.
 * The threshold is that distribution's tail, at the odds allowed divided by the cells tried.
 */
class probe_search
{
public:
    explicit probe_search(const correlator_spec& spec);

    //! A short code cannot stand out in one period, so several windows add up.
    int longest_memory() const { return int(d_thresholds.size()); }
    int hop() const { return longest_memory() > 1 ? d_length : d_length / 2; }

    void forget() { d_seen = 0; }

    //! Whether the next looks try the far frequencies too. A short code always does.
    void reach_far(bool is_far) { d_is_far = is_far; }

    //! At every trial frequency. With a long code, it can try just one instead.
    std::optional<detection> look(const received_samples& input, tone_canceller& tones,
                                  int64_t start,
                                  std::optional<double> only_frequency = std::nullopt);

    //! Whether the period from `start` has the probe at about the level at which it was found.
    bool confirms(const detection& found, const received_samples& input, int64_t start);

    //! The probe, less its mean.
    const samples& code() const { return d_code; }

    //! The correlation's power at each lag, until the next call.
    const reals& powers(const cfloat* window, double frequency);

    //! Judges one window that has no offset or mean, and was the best of so many `trials`.
    std::optional<detection> judge(const cfloat* window, double trials);

    //! Of the last window looked at.
    float energy() const { return d_energy; }

private:
    //! The log-likelihood of a correlation power, exponentially distributed in noise.
    struct scorer {
        float white_scale, white_freedom, coloured_scale, coloured_freedom;
        float operator()(float power) const;
    };

    void load_without_mean(const cfloat* window);
    const cfloat* correlate(const cfloat* window, double frequency);
    scorer scorer_for(float energy, float correlation_energy) const;
    std::optional<detection> try_frequency(double frequency, float energy, size_t trial);
    std::optional<detection> add_up(size_t trial);

    const kernel_table& d_kernels = kernels();
    int d_length;
    std::vector<double> d_frequencies;
    size_t d_near_trials;
    bool d_is_far = true;
    circular_correlator d_correlator;
    oscillator d_oscillator;
    reals d_probe;
    float d_probe_energy, d_freedom, d_energy = 0;
    samples d_code, d_window;
    reals d_power, d_scores, d_totals;
    std::vector<float> d_highest_powers; //!< of each window in memory
    std::vector<float> d_thresholds;
    int64_t d_seen = 0;
};

} // namespace gr::chanlab::dsp
