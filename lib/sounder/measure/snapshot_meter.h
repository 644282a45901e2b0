#pragma once

#include "sounder/circular_correlator.h"
#include "sounder/interference/burst_mender.h"
#include "sounder/interference/line_finder.h"
#include "sounder/measure/code_separator.h"
#include "sounder/measure/coverage_test.h"
#include "sounder/track/front_end.h"

namespace gr::chanlab::dsp {

//! One floor must be lower than another by this for the difference to be no chance.
constexpr float plainly_quieter = 1.5f;

/*!
 * Turns one period of the input into a snapshot. With x the period after the front end and g a
 * filter of the spec, the response is their circular correlation less its constant level:
 *
 *     h[k] = sum of x[n] conj(g[n - k + lead]) - level.
 */
class snapshot_meter
{
public:
    explicit snapshot_meter(const correlator_spec& spec);

    front_end& front() { return d_front; }
    const front_end& front() const { return d_front; }

    /*!
     * Measures the period at `start` through a window `shift` samples later. The probe
     * repeats, so any window inside a burst gives the same response.
     */
    void measure(const received_samples& input, double start, int shift, snapshot& into);

    //! Gives only the responses, of the conjugate of the input as it came.
    void measure_conjugate(const received_samples& input, double start, snapshot& into);

    //! Takes the period at `start` as the one from which others are mended.
    void set_reference(const received_samples& input, double start);

    //! Measures, and mends what a burst has hit if that helps. Returns whether it did.
    //! `scratch` then holds the period as it came.
    bool measure_mended(const received_samples& input, double start, snapshot& into,
                        snapshot& scratch);

    //! While set, the last filter is used. Its floor shows a burst that sidelobes would hide.
    void insist_on_inverse(bool insists) { d_insists_on_inverse = insists; }

    //! The floor of a run's whole periods, or 0. So much of a floor is no sign of a missing part.
    void expect_floor(float floor) { d_expected_floor = floor; }

    //! How many filters there are to choose from.
    size_t filters() const { return d_most_filters; }
    void use_filter(size_t index) { d_filter = index; }

    //! Has strong tones in the period from `start` on taken out. Returns whether one is new.
    bool find_strong_tones(const received_samples& input, int64_t start);

    //! The same for those that raise the floor of `period`, which is then measured again.
    bool find_weak_tones(const received_samples& input, snapshot& period, snapshot& scratch);

private:
    struct filter {
        reals spectrum;
        float noise_gain;
    };

    bool removes_dc() const;
    void read(const received_samples& input, double from, snapshot& into);
    void correlate(const received_samples& input, double start, int shift, snapshot& into);
    const filter& filter_of(int link) const;
    void find_peak(snapshot& into);

    const kernel_table& d_kernels = kernels();
    int d_length, d_lead, d_codes;
    double d_resolution;
    bool d_long_code, d_insists_on_inverse = false;
    front_end d_front;
    std::vector<circular_correlator> d_receivers;
    std::vector<code_separator> d_separators; //!< for each receiver, if there are several codes
    std::optional<circular_correlator> d_one_code;
    std::vector<coverage_test> d_coverage;
    std::vector<std::vector<filter>> d_filters;
    size_t d_filter = 0, d_most_filters = 1;
    std::vector<double> d_regularisations;
    std::vector<burst_mender> d_menders;
    line_finder d_lines;
    float d_least_prominence, d_expected_floor = 0;
    bool d_shows_weak_tones;
    reals d_scratch;
    samples d_one_period;
};

} // namespace gr::chanlab::dsp
