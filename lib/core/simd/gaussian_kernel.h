#pragma once

#include "core/simd/vector.h"

namespace gr::chanlab::dsp {
namespace {

CHANLAB_INLINE void mix(vuint& a, vuint& b, int rotation)
{
    a += b;
    b = ((b << rotation) | (b >> (32 - rotation))) ^ a;
}

//! Threefry-4x32 (Salmon et al. 2011) with 13 rounds, one more than passes BigCrush.
template <int groups>
CHANLAB_INLINE void threefry(const uint32_t (&key)[5], vuint (&state)[groups][4])
{
    constexpr int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                     {6, 20},  {17, 11}, {25, 10}, {18, 20}};
#pragma GCC unroll 13
    for (int round = 0; round < 13; ++round) {
#pragma GCC unroll 4
        for (auto& x : state) {
            if (round % 4 == 0) {
#pragma GCC unroll 4
                for (int i = 0; i < 4; ++i)
                    x[i] += key[(round / 4 + i) % 5] + (i == 3 ? round / 4 : 0);
            }
            mix(x[0], x[round % 2 ? 3 : 1], rotations[round % 8][0]);
            mix(x[2], x[round % 2 ? 1 : 3], rotations[round % 8][1]);
        }
    }
}

CHANLAB_INLINE vfloat square_root(vfloat v)
{
    for (int i = 0; i < lanes; ++i)
        v[i] = __builtin_sqrtf(v[i]);
    return v;
}

//! Box-Muller, with series that are good to float precision over their short ranges.
CHANLAB_INLINE vcomplex gaussian(vuint radius_bits, vuint angle_bits)
{
    const vfloat uniform = __builtin_convertvector(vint(radius_bits >> 1), vfloat) + 0.5f;
    const vint exponent = (vint(uniform) - 0x3f3504f3) >> 23; // mantissa in [0.71, 1.41)
    const vfloat mantissa = vfloat(vint(uniform) - (exponent << 23));
    const vfloat s = (mantissa - 1.0f) / (mantissa + 1.0f), s2 = s * s;
    const vfloat log_mantissa = s * (2.0f + s2 * (2 / 3.0f + s2 * (0.4f + s2 * 0.2987f)));
    const vfloat octaves = __builtin_convertvector(31 - exponent, vfloat);
    const vfloat radius = square_root(octaves * 0.69314718f - log_mantissa);

    // The top bit picks the half plane, and the rest an angle within it.
    const vfloat signed_radius = vfloat(vuint(radius) ^ (angle_bits & 0x80000000u));
    const vfloat x =
        __builtin_convertvector(vint(angle_bits << 1), vfloat) * float(two_pi / 4 / 2147483648.0);
    const vfloat x2 = x * x;
    const vfloat sine =
        x * (1.0f + x2 * (-0.16666657f +
                          x2 * (8.3330173e-3f + x2 * (-1.9806615e-4f + x2 * 2.6000548e-6f))));
    const vfloat cosine =
        1.0f +
        x2 * (-0.49999932f + x2 * (4.1663989e-2f + x2 * (-1.3855927e-3f + x2 * 2.3194386e-5f)));
    return {signed_radius * cosine, signed_radius * sine};
}

void gaussian_pairs(random_key name, uint64_t first_pair, cfloat* out, int pairs)
{
    uint32_t key[5] = {uint32_t(name.seed), uint32_t(name.seed >> 32), uint32_t(name.stream),
                       uint32_t(name.stream >> 32), 0x1bd11bda};
    key[4] ^= key[0] ^ key[1] ^ key[2] ^ key[3];

    constexpr int groups = lanes == 16 ? 4 : 2; // independent chains hide the latency
    for (int done = 0; done < pairs; done += groups * lanes) {
        vuint state[groups][4];
#pragma GCC unroll 4
        for (int g = 0; g < groups; ++g) {
            const uint64_t counter = first_pair + done + g * lanes;
            state[g][0] =
                uint32_t(counter) + vuint(lane_number % 4 * (lanes / 4) + lane_number / 4);
            state[g][1] = uint32_t(counter >> 32) - vuint(state[g][0] < uint32_t(counter));
            state[g][2] = state[g][3] = vuint{};
        }
        threefry(key, state);

        float spill[groups * 4 * lanes];
        const bool whole = pairs - done >= groups * lanes;
        float* to = whole ? floats(out) + 4 * done : spill;
#pragma GCC unroll 4
        for (const auto& x : state) {
            const vcomplex a = gaussian(x[0], x[1]), b = gaussian(x[2], x[3]);
            // The counters lie in the order that these shuffles undo.
            store_joined(to, {pick<near_zip_low>(a.re, b.re), pick<near_zip_low>(a.im, b.im)});
            store_joined(to + 2 * lanes,
                         {pick<near_zip_high>(a.re, b.re), pick<near_zip_high>(a.im, b.im)});
            to += 4 * lanes;
        }
        if (!whole)
            __builtin_memcpy(floats(out) + 4 * done, spill, 16 * size_t(pairs - done));
    }
}

} // namespace
} // namespace gr::chanlab::dsp
