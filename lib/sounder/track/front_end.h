#pragma once

#include "core/oscillator.h"
#include "sounder/interference/tone_canceller.h"
#include "sounder/snapshot.h"

namespace gr::chanlab::dsp {

//! Reads a period of input with strong tones, the DC, the receiver's image, the clock offset and
//! the carrier offset taken out.
class front_end
{
public:
    explicit front_end(const correlator_spec& spec);

    double frequency() const { return d_frequency; }
    double clock_offset() const { return d_clock_offset; }
    double period() const { return d_length * (1 + d_clock_offset); }

    tone_canceller& tones() { return d_tones; }

    //! How many periods are added into each window that a meter reads.
    int integration() const { return d_integration; }
    void set_integration(int periods) { d_integration = periods; }
    double span() const { return d_integration * period(); }

    //! Forgets what tracking has learnt.
    void restart_at(double frequency);
    void set_frequency(double frequency) { d_frequency = frequency; }
    //! The frequency was found on a period with this peak, so turns in a fade move it but little.
    void trust_frequency(float peak_power);
    void set_clock_offset(double clock_offset) { d_clock_offset = clock_offset; }

    //! Returns the mean of the samples as they came, but for the tones.
    cfloat read(const received_samples& input, int receiver, double start, bool removes_dc,
                cfloat* window);

    //! As read(), of the conjugate of the samples. Their image stays in.
    void read_conjugate(const received_samples& input, int receiver, double start, bool removes_dc,
                        cfloat* window);

    //! The b of a receiver that gives s + b conj(s).
    cfloat image(int receiver) const { return d_images[receiver]; }
    void set_image(int receiver, cfloat image) { d_images[receiver] = image; }

    //! What read() would return if it had given `window`, which this overwrites.
    cfloat input_mean(const received_samples& input, int receiver, double start, cfloat* window,
                      bool removes_dc);

    void learn_dc(const received_samples& input, int64_t start, int count);
    void learn_dc(const snapshot& period);

    /*!
     * Moves the frequency toward the mean turn of the whole response, slowly, so that the
     * channel's own Doppler stays.
     *
     * The turn between snapshots T apart is z = sum of next[k] conj(last[k]), and arg(z) / (2 pi T)
     * is the frequency left over. The estimate is the running mean of those, weighted by |z| so
     * that fades count little: W = (1 - 1 / memory) W + |z|, and f += left over * |z| / W.
     * That last W is at least the weight from trust_frequency(), which is forgotten as fast.
     */
    void track_carrier(const snapshot& last, const snapshot& next, tap_range taps);

    //! Whether the response keeps changing its sign. The tracker cannot mend that offset.
    bool is_half_rate_off() const;

private:
    cfloat resample(const received_samples& input, int receiver, double start, bool removes_dc,
                    cfloat* window);
    void remove_carrier(double time, cfloat* window);
    double phase_at(double time) const
    {
        return d_pivot_phase + d_frequency * (time - d_pivot_time);
    }

    const kernel_table& d_kernels = kernels();
    int d_length;
    int d_integration = 1;
    double d_memory, d_band_edge;
    tone_canceller d_tones;
    oscillator d_oscillator;
    double d_frequency = 0, d_weight = 0, d_least_weight = 0, d_mean_sign = 0;
    double d_pivot_time = 0, d_pivot_phase = 0;
    double d_clock_offset = 0;
    std::vector<cdouble> d_dc;
    samples d_images;
    double d_dc_periods = 0;
};

} // namespace gr::chanlab::dsp
