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

constexpr int chains = lanes == 16 ? 4 : 2; // independent ones hide the latency
constexpr int batch_vectors = 12;

/*!
 * The random bits of so many vectors of pairs. Each has a radius and an angle, twice. The counter's
 * high word stays as it is, so the bits are wrong from where the low one wraps.
 */
CHANLAB_INLINE void draw_bits(const uint32_t (&key)[5], uint64_t first_pair, vuint (*bits)[4],
                              int vectors)
{
    // The counters lie in the order that the shuffles at the end undo.
    vuint low = uint32_t(first_pair) + vuint(lane_number % 4 * (lanes / 4) + lane_number / 4);
    const vuint high = vuint{} + uint32_t(first_pair >> 32);
    for (int done = 0; done < vectors; done += chains) {
        vuint state[chains][4] = {};
#pragma GCC unroll 4
        for (int chain = 0; chain < chains; ++chain, low += lanes) {
            state[chain][0] = low;
            state[chain][1] = high;
        }
        threefry(key, state);
#pragma GCC unroll 16
        for (int i = 0; i < 4 * chains; ++i)
            bits[done + i / 4][i % 4] = state[i / 4][i % 4];
    }
}

// Box-Muller. The polynomials are minimax fits, and each is good to -99 dB of the result.

//! -ln u, for a uniform u.
CHANLAB_INLINE vfloat power_from(vuint bits)
{
    const vfloat uniform = __builtin_convertvector(vint(bits >> 1), vfloat) + 0.5f;
    constexpr int32_t least_mantissa = 0x3f3504f3, scale = 31 << 23; // 0.71, and 2^31
    const vint above = vint(uniform) - (least_mantissa + scale);
    const vfloat x = vfloat((above & 0x7fffff) + least_mantissa) - 1.0f;
    const vfloat series =
        -0.999942105f +
        x * (0.499329007f + x * (-0.336897495f + x * (0.272389945f - x * 0.175851747f)));
    return x * series - 0.69314718f * __builtin_convertvector(above >> 23, vfloat);
}

//! The top bit picks the half plane, and the rest an angle within it.
CHANLAB_INLINE vcomplex turned(vfloat power, vuint bits)
{
    const vfloat size = vfloat(vuint(square_root(power)) ^ (bits & 0x80000000u));
    const vfloat x = __builtin_convertvector(vint(bits << 1), vfloat) * 0x1p-31f, x2 = x * x;
    const vfloat sine =
        1.57079101f + x2 * (-0.64589284f + x2 * (0.0794343205f - x2 * 0.00433307896f));
    const vfloat cosine =
        0.999993294f + x2 * (-1.23348447f + x2 * (0.252580134f - x2 * 0.0190956489f));
    return {size * cosine, size * x * sine};
}

//! Calls put(index of a float, vector) for each vector of the next pairs, and a few beyond them.
template <class Put>
CHANLAB_INLINE void draw_batch(const uint32_t (&key)[5], uint64_t first_pair, int pairs, Put put)
{
    // Three short loops, as a CPU overlaps their turns far better than those of a long one.
    const int vectors = (pairs + lanes - 1) / lanes;
    vuint bits[batch_vectors][4];
    vfloat powers[batch_vectors][2];
    draw_bits(key, first_pair, bits, vectors);
#pragma GCC unroll 1
    for (int i = 0; i < vectors; ++i) {
        powers[i][0] = power_from(bits[i][0]);
        powers[i][1] = power_from(bits[i][2]);
    }
#pragma GCC unroll 1
    for (int i = 0; i < vectors; ++i) {
        const vcomplex a = turned(powers[i][0], bits[i][1]), b = turned(powers[i][1], bits[i][3]);
        const vcomplex low{pick<near_zip_low>(a.re, b.re), pick<near_zip_low>(a.im, b.im)};
        const vcomplex high{pick<near_zip_high>(a.re, b.re), pick<near_zip_high>(a.im, b.im)};
        put((4 * i + 0) * lanes, pick<near_zip_low>(low.re, low.im));
        put((4 * i + 1) * lanes, pick<near_zip_high>(low.re, low.im));
        put((4 * i + 2) * lanes, pick<near_zip_low>(high.re, high.im));
        put((4 * i + 3) * lanes, pick<near_zip_high>(high.re, high.im));
    }
}

template <bool adds>
CHANLAB_INLINE void draw_pairs(random_key name, uint64_t first_pair, float level, cfloat* out,
                               int pairs)
{
    uint32_t key[5] = {uint32_t(name.seed), uint32_t(name.seed >> 32), uint32_t(name.stream),
                       uint32_t(name.stream >> 32), 0x1bd11bda};
    key[4] ^= key[0] ^ key[1] ^ key[2] ^ key[3];

    for (int done = 0, count = 0; done < pairs; done += count) {
        const uint64_t until_wrap = (uint64_t(1) << 32) - uint32_t(first_pair + done);
        count = pairs - done < batch_vectors * lanes ? pairs - done : batch_vectors * lanes;
        count = until_wrap < uint64_t(count) ? int(until_wrap) : count;

        // Only whole vectors can be written, so a ragged batch goes by way of a copy.
        float spill[batch_vectors * 4 * lanes];
        float *const given = floats(out) + 4 * done, *const to = count % lanes ? spill : given;
        if (adds && to == spill) {
            __builtin_memcpy(spill, given, 16 * size_t(count));
            __builtin_memset(spill + 4 * count, 0, 16 * size_t(lanes - count % lanes));
        }
        draw_batch(key, first_pair + done, count, [=](int at, vfloat v) CHANLAB_INLINE_LAMBDA {
            store(to + at, adds ? load(to + at) + level * v : v);
        });
        if (to == spill)
            __builtin_memcpy(given, spill, 16 * size_t(count));
    }
}

void gaussian_pairs(random_key name, uint64_t first_pair, cfloat* out, int pairs)
{
    draw_pairs<false>(name, first_pair, 1, out, pairs);
}

void add_gaussian_pairs(random_key name, uint64_t first_pair, float level, cfloat* out, int pairs)
{
    draw_pairs<true>(name, first_pair, level, out, pairs);
}

} // namespace
} // namespace gr::chanlab::dsp
