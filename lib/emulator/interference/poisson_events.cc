#include "emulator/interference/poisson_events.h"

namespace gr::chanlab::dsp {

namespace {

//! The output of SplitMix64 (Steele, Lea and Flood 2014) after so many steps from `state`.
uint64_t split_mix(uint64_t state, uint64_t steps)
{
    uint64_t bits = state + (steps + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

} // namespace

double uniform_at(random_key key, uint64_t place)
{
    const uint64_t state = split_mix(split_mix(key.seed, 0), key.stream);
    return (double(split_mix(state, place) >> 12) + 0.5) * 0x1p-52;
}

poisson_events::poisson_events(random_key key, double mean_gap, double time)
    : d_key(key), d_mean_gap(mean_gap)
{
    int64_t cell = int64_t(std::floor(time / (mean_gap * cell_gaps)));
    do {
        start_cell(cell--);
        advance();
    } while (this->time() > time);

    poisson_events next = *this;
    for (next.advance(); next.time() <= time; next.advance())
        *this = next;
}

void poisson_events::start_cell(int64_t cell)
{
    d_cell = cell;
    d_within_cell = 0;
    d_place = uint64_t(cell) << cell_place_bits;
}

void poisson_events::advance()
{
    for (;; start_cell(d_cell + 1)) {
        d_place += 2; // one for the gap, and one for the mark
        d_within_cell -= std::log(uniform_at(d_key, d_place));
        if (d_within_cell < cell_gaps)
            return;
    }
}

} // namespace gr::chanlab::dsp
