#pragma once

// Decimation in frequency going out and its mirror image coming back, so nothing is ever
// sorted. Radix-4 passes shrink the blocks to four vectors, and those are finished
// in registers. fft.cc lays the twiddles out in the order of use.

#include "core/simd/vector.h"

namespace gr::chanlab::dsp {
namespace {

constexpr int wide = 2 * lanes; // floats in a vcomplex
constexpr int leaf_stages = __builtin_ctz(lanes);

//! A complex product uses each part twice.
CHANLAB_INLINE vcomplex load_factor(const float* p)
{
    return {in_register(load(p)), in_register(load(p + lanes))};
}

template <int bit>
constexpr int with_bit_clear(int i)
{
    return i & bit ? lanes + (i ^ bit) : i;
}

template <int bit>
constexpr int with_bit_set(int i)
{
    return i & bit ? lanes + i : i ^ bit;
}

//! Turns the highest bit of time that is still within the vectors into the choice between them.
template <int stage, bool forward>
CHANLAB_INLINE void exchange(vfloat& a, vfloat& b)
{
    constexpr int bit = stage == 0 ? 2 : lanes >> stage;
    const vfloat first = a, second = b;
    if constexpr (stage < leaf_stages - 1) {
        a = pick<with_bit_clear<bit>>(first, second);
        b = pick<with_bit_set<bit>>(first, second);
    } else if constexpr (forward) {
        a = pick<near_evens>(first, second);
        b = pick<near_odds>(first, second);
    } else {
        a = pick<near_zip_low>(first, second);
        b = pick<near_zip_high>(first, second);
    }
}

CHANLAB_INLINE void sum_and_difference(vcomplex& a, vcomplex& b)
{
    const vcomplex sum = a + b;
    b = a - b;
    a = sum;
}

template <int stage, bool forward>
CHANLAB_INLINE void exchange(vcomplex& a, vcomplex& b)
{
    exchange<stage, forward>(a.re, b.re);
    exchange<stage, forward>(a.im, b.im);
}

template <bool forward>
CHANLAB_INLINE void four_points(vcomplex& a, vcomplex& b, vcomplex& c, vcomplex& d)
{
    sum_and_difference(a, c);
    sum_and_difference(b, d);
    sum_and_difference(a, b);
    const vcomplex even = b, real = c, turned = d;
    (forward ? b : d) = {real.re + turned.im, real.im - turned.re};
    c = even;
    (forward ? d : b) = {real.re - turned.im, real.im + turned.re};
}

//! Two transforms of two vectors each. Their last two stages need no twiddles.
template <int stage = 0>
CHANLAB_INLINE void forward_leaves(const float* twiddles, vcomplex (&v)[4])
{
    if constexpr (stage < leaf_stages - 1) {
        const vcomplex w = load_factor(twiddles + stage * wide);
#pragma GCC unroll 2
        for (int i = 0; i < 4; i += 2) {
            sum_and_difference(v[i], v[i + 1]);
            v[i + 1] = v[i + 1] * w;
            exchange<stage, true>(v[i], v[i + 1]);
        }
        forward_leaves<stage + 1>(twiddles, v);
    } else {
        exchange<stage, true>(v[0], v[2]);
        exchange<stage, true>(v[1], v[3]);
        four_points<true>(v[0], v[2], v[1], v[3]);
    }
}

template <int stage = 0>
CHANLAB_INLINE void inverse_leaves(const float* twiddles, vcomplex (&v)[4])
{
    if constexpr (stage < leaf_stages - 1) {
        inverse_leaves<stage + 1>(twiddles, v);
        const vcomplex w = load_factor(twiddles + stage * wide);
#pragma GCC unroll 2
        for (int i = 0; i < 4; i += 2) {
            exchange<stage, false>(v[i], v[i + 1]);
            v[i + 1] = times_conjugate(v[i + 1], w);
            sum_and_difference(v[i], v[i + 1]);
        }
    } else {
        four_points<false>(v[0], v[2], v[1], v[3]);
        exchange<stage, false>(v[0], v[2]);
        exchange<stage, false>(v[1], v[3]);
    }
}

//! In time, only the first `live` quarters are read or written. The others count as zero.
template <vcomplex (*get)(const float*), void (*put)(float*, vcomplex), bool forward, int live = 4>
CHANLAB_INLINE void radix4_pass(const float* twiddles, const float* in, float* out, int n)
{
    const int quarter = n / 2; // in floats
    for (int i = 0; i < quarter; i += wide, twiddles += 3 * wide) {
        vcomplex v[4] = {};
#pragma GCC unroll 4
        for (int k = 0; k < (forward ? live : 4); ++k)
            v[k] = get(in + i + k * quarter);
        if (forward)
            four_points<true>(v[0], v[1], v[2], v[3]);
#pragma GCC unroll 3
        for (int k = 1; k < 4; ++k) {
            const vcomplex w = load_factor(twiddles + (k - 1) * wide);
            v[k] = forward ? v[k] * w : times_conjugate(v[k], w);
        }
        if (!forward)
            four_points<false>(v[0], v[1], v[2], v[3]);
#pragma GCC unroll 4
        for (int k = 0; k < (forward ? 4 : live); ++k)
            put(out + i + k * quarter, v[k]);
    }
}

constexpr int pass_twiddles(int n) { return 3 * (n / 2); }

template <int n>
CHANLAB_INLINE void forward_unrolled(const float* twiddles, float* data)
{
    if constexpr (n > 4 * lanes)
        radix4_pass<load_split, store_split, true>(twiddles, data, data, n);
    const float* next = twiddles + pass_twiddles(n);
    if constexpr (n > 8 * lanes) {
#pragma GCC unroll 1
        for (int i = 0; i < 4; ++i)
            forward_unrolled<n / 4>(next, data + i * (n / 2));
    } else {
#pragma GCC unroll 1
        for (float* part = data; part < data + 2 * n; part += 4 * wide) {
            vcomplex v[4];
#pragma GCC unroll 4
            for (int i = 0; i < 4; ++i)
                v[i] = load_split(part + i * wide);
#pragma GCC unroll 2
            for (int i = 0; i < 2 && n == 4 * lanes; ++i) {
                sum_and_difference(v[i], v[i + 2]);
                v[i + 2] = v[i + 2] * load_factor(twiddles + i * wide);
            }
            forward_leaves(n == 4 * lanes ? twiddles + 2 * wide : next, v);
#pragma GCC unroll 4
            for (int i = 0; i < 4; ++i)
                store_split(part + i * wide, v[i]);
        }
    }
}

//! The four quarters of a transform, whose first pass is done.
void forward_quarters(const float* twiddles, float* data, int n)
{
    const int quarter = n / 4;
    twiddles += pass_twiddles(n);
    for (int i = 0; i < 4; ++i, data += 2 * quarter) {
        if (quarter == 4 * lanes)
            forward_unrolled<4 * lanes>(twiddles, data);
        else if (quarter == 8 * lanes)
            forward_unrolled<8 * lanes>(twiddles, data);
        else if (quarter == 16 * lanes)
            forward_unrolled<16 * lanes>(twiddles, data);
        else if (quarter == 32 * lanes)
            forward_unrolled<32 * lanes>(twiddles, data);
        else {
            radix4_pass<load_split, store_split, true>(twiddles, data, data, quarter);
            forward_quarters(twiddles, data, quarter);
        }
    }
}

void fft_forward(const float* twiddles, const cfloat* in, int live, float* spectrum, int n)
{
    if (live == n / 4)
        radix4_pass<load_parted, store_split, true, 1>(twiddles, floats(in), spectrum, n);
    else if (live == n / 2)
        radix4_pass<load_parted, store_split, true, 2>(twiddles, floats(in), spectrum, n);
    else
        radix4_pass<load_parted, store_split, true>(twiddles, floats(in), spectrum, n);
    forward_quarters(twiddles, spectrum, n);
}

//! The spectrum that an inverse transform starts from, made as it is needed.
template <int known_terms>
struct sum_of_products {
    const float* a;
    const float* b;
    int terms;
    size_t term_floats;

    CHANLAB_INLINE vcomplex at(size_t place) const
    {
        vcomplex total = times_conjugate(load_factor(a + place), load_factor(b + place));
        for (int term = 1; term < (known_terms ? known_terms : terms); ++term) {
            place += term_floats;
            const vcomplex u = load_factor(a + place), v = load_factor(b + place);
            total = {total.re + u.re * v.re + u.im * v.im, total.im + u.im * v.re - u.re * v.im};
        }
        return total;
    }
};

template <int n, class Source>
CHANLAB_INLINE void inverse_unrolled(const float* twiddles, const Source& source, float* out,
                                     size_t at)
{
    const float* next = twiddles + pass_twiddles(n);
    if constexpr (n > 8 * lanes) {
#pragma GCC unroll 1
        for (int i = 0; i < 4; ++i)
            inverse_unrolled<n / 4>(next, source, out, at + i * (n / 2));
    } else {
#pragma GCC unroll 1
        for (size_t part = at; part < at + 2 * n; part += 4 * wide) {
            vcomplex v[4];
#pragma GCC unroll 4
            for (int i = 0; i < 4; ++i)
                v[i] = source.at(part + i * wide);
            inverse_leaves(n == 4 * lanes ? twiddles + 2 * wide : next, v);
#pragma GCC unroll 2
            for (int i = 0; i < 2 && n == 4 * lanes; ++i) {
                v[i + 2] = times_conjugate(v[i + 2], load_factor(twiddles + i * wide));
                sum_and_difference(v[i], v[i + 2]);
            }
#pragma GCC unroll 4
            for (int i = 0; i < 4; ++i)
                store_split(out + part + i * wide, v[i]);
        }
    }
    if constexpr (n > 4 * lanes)
        radix4_pass<load_split, store_split, false>(twiddles, out + at, out + at, n);
}

template <class Source>
void inverse_quarters(const float* twiddles, const Source source, float* out, size_t at, int n)
{
    const int quarter = n / 4;
    twiddles += pass_twiddles(n);
    for (int i = 0; i < 4; ++i, at += 2 * quarter) {
        if (quarter == 4 * lanes)
            inverse_unrolled<4 * lanes>(twiddles, source, out, at);
        else if (quarter == 8 * lanes)
            inverse_unrolled<8 * lanes>(twiddles, source, out, at);
        else if (quarter == 16 * lanes)
            inverse_unrolled<16 * lanes>(twiddles, source, out, at);
        else if (quarter == 32 * lanes)
            inverse_unrolled<32 * lanes>(twiddles, source, out, at);
        else {
            inverse_quarters(twiddles, source, out, at, quarter);
            radix4_pass<load_split, store_split, false>(twiddles, out + at, out + at, quarter);
        }
    }
}

void fft_correlate(const float* twiddles, const float* a, const float* b, int terms, cfloat* out,
                   int live, int n)
{
    const size_t size = 2 * size_t(n);
    if (terms == 1)
        inverse_quarters(twiddles, sum_of_products<1>{a, b, terms, size}, floats(out), 0, n);
    else if (terms == 2)
        inverse_quarters(twiddles, sum_of_products<2>{a, b, terms, size}, floats(out), 0, n);
    else
        inverse_quarters(twiddles, sum_of_products<0>{a, b, terms, size}, floats(out), 0, n);
    if (live <= n / 2)
        radix4_pass<load_split, store_joined, false, 2>(twiddles, floats(out), floats(out), n);
    else
        radix4_pass<load_split, store_joined, false>(twiddles, floats(out), floats(out), n);
}

} // namespace
} // namespace gr::chanlab::dsp
