#pragma once

#include <array>
#include <optional>

namespace gr::chanlab::dsp {

/*!
 * Chooses the ratio at which a relay resamples, so that its delay stays as it is. All values are
 * in seconds.
 *
 * Its input x is how far the receiver has run ahead of the transmitter, which the resampling does
 * not affect. The slope of x is the difference of their clocks. It is taken as a median over many
 * pairs of readings, so that a late thread or a few lost samples do not move it. The ratio is
 *
 *     1 + slope + e / tau,
 *
 * where e is the delay's error. To a modem each change of the ratio looks like a clock that
 * wanders. So tau is long, and the ratio is exactly 1 until the clocks are seen to differ.
 */
class delay_loop
{
public:
    //! Readings are noisier, and real losses longer, with the large transfers of a large reserve.
    explicit delay_loop(double reserve);

    //! One reading. Returns whether the error is too large to be steered out.
    bool add(double time, double lead, double error);

    //! The relay has jumped, to cancel this error.
    void forgive(double error);

    //! The ratio less 1.
    double offset() const { return d_offset; }

    //! Without the noise of single readings.
    double error() const { return d_error; }

    //! The most that error() has varied between two jumps.
    double error_range() const { return d_error_range; }

    //! How much faster the receiver's clock runs, once that is known to a ppm or two.
    std::optional<double> clock_offset() const;

private:
    static constexpr int memory = 512, recent = 9;

    struct reading {
        double time, lead;
    };

    const reading& oldest_but(int index) const;
    double median_of_work(int count);
    void note_error(double error);
    void fit_slope();
    void steer(double step);

    double d_far_error, d_plain_error, d_tau;
    std::array<reading, memory> d_readings = {};
    std::array<double, memory> d_work = {};
    std::array<double, recent> d_errors = {};
    int d_next = 0, d_count = 0, d_error_count = 0, d_far_count = 0;
    double d_jumps = 0, d_slope = 0, d_slope_deviation = 1, d_error = 0;
    double d_least_error = 0, d_most_error = 0, d_error_range = 0;
    double d_smoothed_target = 0, d_offset = 0;
    bool d_is_steering = false;
};

} // namespace gr::chanlab::dsp
