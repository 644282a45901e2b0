#include "emulator/network/sender_level.h"
#include "emulator/network/network_energies.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

//! For a signal that is still too short for the meter.
double power_where_not_zero(const cfloat* const* in, int ports, int count)
{
    double energy = 0;
    for (int port = 0; port < ports; ++port)
        energy += energy_of(in[port], count);
    if (!(energy > 0 && std::isfinite(energy)))
        return 0;
    int live = 0;
    for (int i = 0; i < count; ++i)
        live += std::any_of(in, in + ports, [&](const cfloat* row) { return row[i] != cfloat(0); });
    return energy / (double(live) * ports);
}

} // namespace

sender_level::sender_level(const sender_spec& spec) : d_spec(spec), d_power(spec.power)
{
    forget();
}

void sender_level::forget()
{
    if (d_spec.power == 0)
        d_meter.emplace(d_spec.ports, d_spec.level);
}

void sender_level::follow(const sender_spec& spec)
{
    d_power = power_under(d_spec);
    d_spec = spec;
    if (spec.power > 0)
        d_meter.reset();
    else if (d_meter)
        d_meter->follow(spec.level);
    else
        forget();
}

void sender_level::measure(const cfloat* const* in, int count)
{
    if (!d_meter || !in[0])
        return;
    for (int done = 0; done < count;)
        done += d_meter->take(in, done, count - done);
    double power = d_meter->reading().power;
    if (power == 0)
        power = power_where_not_zero(in, d_spec.ports, count);
    if (power > 0)
        d_power = power;
}

} // namespace gr::chanlab::dsp
