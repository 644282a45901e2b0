#include "emulator/level/held_power.h"
#include <algorithm>
#include <utility>

namespace gr::chanlab::dsp {

namespace {
constexpr double far_above = 316;   // 25 dB: more than a modem's own power control usually spans
constexpr double far_below = 0.025; // 16 dB, under which the meter too finds only silence
constexpr int loud_windows_to_start_again = 8;
constexpr int windows_per_review = 4, windows_per_review_when_held = 256;
constexpr double least_change = 0.01; // each change cuts the engine's work into another piece
} // namespace

held_power::held_power(int ports, const level_spec& spec)
    : d_meter(ports, spec.window), d_settle_samples(spec.settle_samples),
      d_measurements(spec.measurements), d_must_hold(spec.holds)
{
}

void held_power::start_again()
{
    d_meter.forget_levels();
    d_loud_windows = 0;
    d_is_held = false;
    d_stretch = d_quiet_stretch = {};
    d_recent = d_quiet = 0;
}

void held_power::follow(const level_spec& spec)
{
    d_must_hold = spec.holds;
    if (std::exchange(d_measurements, spec.measurements) != spec.measurements)
        start_again();
    if (d_must_hold && d_power > 0)
        d_is_held = true;
}

int held_power::take(const cfloat* const* in, int first, int count)
{
    int done = 0;
    while (count - done >= d_meter.left_in_window()) {
        const int taken = d_meter.left_in_window();
        d_meter.add(in, first + done, taken);
        done += taken;
        if (review())
            return done;
    }
    d_meter.add(in, first + done, count - done);
    return count;
}

void held_power::follow_recent()
{
    if (d_meter.level() <= 0 || d_meter.judged_power() < 0)
        return;
    const bool is_keyed = d_meter.level() >= far_below * d_power;
    if (is_keyed)
        d_quiet_stretch = {};
    level_histogram::share& stretch = is_keyed ? d_stretch : d_quiet_stretch;
    ++stretch.windows;
    stretch.total_power += d_meter.judged_power();
    if (stretch.windows * d_meter.window() >= d_settle_samples)
        (is_keyed ? d_recent : d_quiet) = std::exchange(stretch, {}).mean_power();
}

//! Returns whether the power has changed.
bool held_power::review()
{
    ++d_windows;
    if (d_is_held && !d_must_hold && d_meter.level() > far_above * d_power &&
        ++d_loud_windows == loud_windows_to_start_again)
        start_again();
    if (d_is_held)
        follow_recent();
    if (d_windows % (d_is_held ? windows_per_review_when_held : windows_per_review))
        return false;
    const power_meter::reading now = d_meter.keyed();
    d_overall = now.power;
    if (d_is_held || now.power == 0)
        return false;
    const bool settles = now.keyed_samples >= d_settle_samples;
    if (!settles && std::abs(now.power - d_power) < least_change * now.power)
        return false;
    d_power = now.power;
    d_is_rough = now.is_rough;
    d_is_held = settles;
    return true;
}

} // namespace gr::chanlab::dsp
