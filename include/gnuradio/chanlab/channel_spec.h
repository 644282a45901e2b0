#pragma once

// A scenario at one sample rate, in plain numbers. Times are in samples and frequencies in
// cycles per sample.

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::chanlab {

using shared_samples = std::shared_ptr<const std::vector<std::complex<float>>>;

/*!
 * A function of time that holds its end values, or repeats. With slopes it is cubic.
 * Without, it is straight between whole-sample corners, which the engine hits exactly.
 */
struct curve_spec {
    std::vector<double> times, values, slopes;
    double period = 0;
};

//! Complex white Gaussian noise through a filter, interpolated between its steps.
struct process_spec {
    shared_samples filter;
    double steps_per_sample = 0;
    double first_step = 0;
    uint64_t stream = 0; //!< processes of different streams are independent
    //! In place of the filter: the steps themselves, one ray after another.
    shared_samples recording;
    bool loops = false;
    /*!
     * The recording holds the values themselves, and not a spline's coefficients. Unless it loops,
     * its first two and last two only shape the ends: time holds at the values next to them.
     */
    bool holds_values = false;
};

//! A slow real Gaussian process. With sigma 0 it is absent.
struct drift_spec {
    process_spec process;
    float sigma = 0;
};

//! Factors that turn a Rayleigh gain g into another law, at even steps of ln |g|^2.
struct envelope_spec {
    std::vector<float> factors;
    float first = 0, step = 1;
};

//! Plane waves. Each has its own Doppler shift, a weight on every ray, and a phase from the seed.
struct waves_spec {
    std::vector<double> frequencies;
    shared_samples weights; //!< one ray after another
    uint64_t stream = 0;
};

struct path_spec {
    double delay = 0;
    curve_spec extra_delay;

    process_spec scatter;
    float scatter_amplitude = 0;
    double scatter_frequency = 0;
    envelope_spec envelope;
    drift_spec log_amplitude;
    curve_spec scatter_gate;

    std::complex<float> direct = 0;
    double direct_frequency = 0;

    curve_spec gate;
    drift_spec phase_drift;       //!< in radians
    curve_spec phase;             //!< in cycles
    double highest_frequency = 0; //!< of the gain; it sets how often the gain is computed
    //! The same for parabolas between the computed gains. 0 rules them out, unless it is still.
    double parabola_frequency = 0;

    // For scatter that comes from known directions.
    waves_spec waves;      //!< if there are any, they take the place of `scatter`
    shared_samples mixing; //!< in place of the line's
};

//! Each antenna has one port for each slant, in radians. With none there is no polarisation.
struct polarization_spec {
    std::vector<float> input_slants, output_slants;
    drift_spec input_turn, output_turn, log_cross_amplitude;
    /*!
     * Such an end has short dipoles, which take on every orientation in space. So it has a third
     * field, horizontal and along the path. The size of its turn then counts for nothing.
     */
    bool input_tumbles = false, output_tumbles = false;

    int input_fields() const { return input_tumbles ? 3 : 2; }
    int output_fields() const { return output_tumbles ? 3 : 2; }
};

/*!
 * One tapped delay line. A ray joins an input to an output or, with polarisation, a
 * vertical or horizontal field at one antenna to one at another. Rays are listed output by
 * output. The line's curves count time from `origin`.
 */
struct line_spec {
    std::vector<path_spec> paths;
    std::vector<std::complex<float>> mixing; //!< rays by rays; empty for independent rays
    std::vector<float> scatter_pattern = {1};
    std::vector<std::complex<float>> direct_pattern = {1};
    polarization_spec polarization;
    drift_spec shared_shadowing, own_shadowing; //!< of the log amplitude

    curve_spec gate;
    int64_t origin = 0;
    int64_t since = INT64_MIN / 4, until = INT64_MAX / 4; //!< it is silent outside these
    int64_t period = 0;

    /*!
     * A Doppler shift that the paths share, and that their own frequencies include. It is applied
     * after them, so their `highest_frequency` and `parabola_frequency` count from it.
     */
    double common_frequency = 0;
};

//! How the input's power is measured while it is keyed, and what is done with the result.
struct level_spec {
    int window = 16;                 //!< silences of up to two windows belong to a burst
    int64_t settle_samples = 100000; //!< of keyed signal, after which the result is held
    bool sets_noise = false;         //!< levels are given for a power of 1, and scale with it
    bool warns = false;              //!< a block then warns once if the power is far from 1
    bool holds = false;              //!< what has been measured stays, however the input rises
    int measurements = 0;            //!< a spec with another count than the last measures again
};

//! The transmitter's amplifier. With a saturation of 0 it is absent.
struct amplifier_spec {
    double saturation = 0; //!< the input's amplitude at which it saturates
    double smoothness = 2; //!< Rapp's p
    bool is_saleh = false; //!< Saleh's tube, in place of Rapp's solid-state model
};

//! When an interferer is on. With an `on` of 0 it always is, and with an `off` of 0 it is once.
struct bursts_spec {
    double on = 0, off = 0;
    bool is_random = false; //!< the lengths are then exponential, with those means
};

//! Middleton's class A, which keeps the mean power. With a length of 0 it is absent.
struct impulses_spec {
    double length = 0;
    double index = 1;          //!< the mean number of impulses at one instant
    double gaussian_ratio = 0; //!< the steady background's power over the impulses' mean power
};

/*!
 * A signal that is added with the noise. It is a tone, unless it is noise or has a recording. Its
 * time is the stream's, which a spec that restarts the channel's time does not touch.
 */
struct interferer_spec {
    double amplitude = 0; //!< RMS, while it is on
    double frequency = 0;
    int64_t start = 0;   //!< it is silent before, and its own time counts from here
    uint32_t stream = 0; //!< interferers of different streams are independent

    bool is_noise = false;
    shared_samples filter;          //!< for the noise; up to 513 taps, with an energy of 1
    bool differs_by_output = false; //!< otherwise the outputs differ only in phase

    shared_samples recording; //!< with a mean power of 1
    //! Its samples for each that is made. Unless that is 1, it must lie within 0.4 of its rate.
    double recording_step = 1;
    bool loops = false;

    //! It is made at a lower rate, within 0.335 of that, and the rate is doubled so many times.
    int doublings = 0;

    bursts_spec bursts;
    impulses_spec impulses;
};

struct channel_spec {
    int inputs = 1, outputs = 1;
    std::vector<line_spec> lines; //!< their outputs add up
    curve_spec gain, noise_amplitude;

    double carrier_offset = 0;
    double clock_offset = 0; //!< output samples per input sample, less 1
    std::complex<float> dc = 0;

    uint64_t seed = 0;
    int64_t first_sample = 0; //!< the channel's time when the stream starts

    // For a spec that replaces another in a running channel.
    int fade_samples = 256;
    bool restarts_time = false;

    level_spec level;

    // More faults of the radios. Their defaults are those of a perfect one.
    amplifier_spec amplifier;
    double linewidth = 0;
    double carrier_drift = 0;         //!< in cycles per sample squared
    double iq_gain = 1, iq_angle = 0; //!< of Q against I; the angle is in radians
    int adc_bits = 0;
    double adc_full_scale = 1;

    // What the distance between the ends does, on top of the paths' own values.
    curve_spec common_delay; //!< it may be far longer than a path's, and must not jump or repeat
    curve_spec direct_phase; //!< in cycles, of every direct ray

    //! The lines describe the way back, from the outputs to the inputs.
    bool is_transposed = false;

    curve_spec common_phase; //!< in cycles; it turns the outputs, and so costs no knots

    //! If it is above 0, a block warns when the stream goes on for more samples than this.
    double lasts = 0;

    std::vector<interferer_spec> interferers;

    bool is_frozen = false; //!< the paths stand still, while the noise and the radios go on
    // A spec that replaces one with another count does the following, once.
    int rewinds = 0;        //!< the paths go back to where they were at time 0
    int phase_settings = 0; //!< the direct rays start from their given phases

    int line_inputs() const { return is_transposed ? outputs : inputs; }
    int line_outputs() const { return is_transposed ? inputs : outputs; }
};

} // namespace gr::chanlab
