#include "sounder/interference/floor_watch.h"
#include <algorithm>
#include <numeric>

namespace gr::chanlab::dsp {

namespace {
// A floor 9 dB above the usual one is no accident of noise. One 80 dB under the peak is only
// rounding, and may jump freely.
constexpr float floor_jump = 8, rounding_floor = 1e-8f;
constexpr float worse_snr = 4;
// The floor's energy against that of the paths. A tenth of a Doppler cycle in a period gives 0.016.
constexpr float energy_of_a_hit = 0.02f, energy_of_a_jam = 0.1f;
} // namespace

bool floor_has_jumped(const snapshot& period, float usual_floor)
{
    return period.floor > floor_jump * usual_floor &&
           period.floor > rounding_floor * period.peak_power();
}

void floor_watch::learn(const reals& power, float floor, double until)
{
    d_floor = floor;
    d_peak = *std::max_element(power.begin(), power.end());
    d_energy = std::accumulate(power.begin(), power.end(), 0.0f) - floor * float(power.size());
    d_until = until;
}

bool floor_watch::is_spoilt(const snapshot& period) const
{
    return period.time < d_until && floor_has_jumped(period, d_floor) &&
           double(period.floor) * d_peak > double(worse_snr) * d_floor * period.peak_power();
}

bool floor_watch::is_hit(const snapshot& period) const
{
    return is_spoilt(period) && period.floor * float(period.taps()) > energy_of_a_hit * d_energy;
}

bool floor_watch::is_jammed(const snapshot& period) const
{
    return is_spoilt(period) && period.floor * float(period.taps()) > energy_of_a_jam * d_energy;
}

} // namespace gr::chanlab::dsp
