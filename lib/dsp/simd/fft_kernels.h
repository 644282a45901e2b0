#pragma once

// Decimation in frequency going out and its mirror image coming back, so nothing is ever
// sorted. Radix-4 passes shrink the blocks to two or four vectors, and those are finished
// in registers. fft.cc lays the twiddles out in the order of use.

#include "vector.h"

namespace gr::chanlab::dsp {
namespace {

constexpr int wide = 2 * lanes; // floats in a vcomplex
constexpr int leaf_stages = __builtin_ctz(lanes);

// A leaf has the same geometry at every stage: butterfly, twiddle, perfect shuffle.
template <int pairs>
CHANLAB_INLINE void forward_leaves(const float* twiddles, vcomplex* v)
{
#pragma GCC unroll 8
    for (int stage = 0; stage < leaf_stages; ++stage) {
        const vcomplex w = load_split(twiddles + stage * wide);
#pragma GCC unroll 4
        for (int i = 0; i < 2 * pairs; i += 2) {
            const vcomplex sum = v[i] + v[i + 1], difference = (v[i] - v[i + 1]) * w;
            v[i] = {pick<zip_low>(sum.re, difference.re), pick<zip_low>(sum.im, difference.im)};
            v[i + 1] = {pick<zip_high>(sum.re, difference.re),
                        pick<zip_high>(sum.im, difference.im)};
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < 2 * pairs; i += 2) {
        const vcomplex sum = v[i] + v[i + 1];
        v[i + 1] = v[i] - v[i + 1];
        v[i] = sum;
    }
}

template <int pairs>
CHANLAB_INLINE void inverse_leaves(const float* twiddles, vcomplex* v)
{
#pragma GCC unroll 4
    for (int i = 0; i < 2 * pairs; i += 2) {
        const vcomplex sum = v[i] + v[i + 1];
        v[i + 1] = v[i] - v[i + 1];
        v[i] = sum;
    }
#pragma GCC unroll 8
    for (int stage = leaf_stages - 1; stage >= 0; --stage) {
        const vcomplex w = conjugate(load_split(twiddles + stage * wide));
#pragma GCC unroll 4
        for (int i = 0; i < 2 * pairs; i += 2) {
            const vcomplex a = v[i], b = v[i + 1];
            const vcomplex sum = {pick<evens>(a.re, b.re), pick<evens>(a.im, b.im)};
            const vcomplex difference =
                vcomplex{pick<odds>(a.re, b.re), pick<odds>(a.im, b.im)} * w;
            v[i] = sum + difference;
            v[i + 1] = sum - difference;
        }
    }
}

CHANLAB_INLINE void forward_butterfly(const float* twiddles, vcomplex& a, vcomplex& b, vcomplex& c,
                                      vcomplex& d)
{
    const vcomplex even = a + c, odd = b + d, real = a - c, imaginary = times_j(b - d);
    a = even + odd;
    b = (real - imaginary) * load_split(twiddles);
    c = (even - odd) * load_split(twiddles + wide);
    d = (real + imaginary) * load_split(twiddles + 2 * wide);
}

CHANLAB_INLINE void inverse_butterfly(const float* twiddles, vcomplex& a, vcomplex& b, vcomplex& c,
                                      vcomplex& d)
{
    b = b * conjugate(load_split(twiddles));
    c = c * conjugate(load_split(twiddles + wide));
    d = d * conjugate(load_split(twiddles + 2 * wide));
    const vcomplex even = a + c, odd = b + d, real = a - c, imaginary = times_j(b - d);
    a = even + odd;
    b = real + imaginary;
    c = even - odd;
    d = real - imaginary;
}

template <vcomplex (*get)(const float*), void (*put)(float*, vcomplex), bool forward>
CHANLAB_INLINE void radix4_pass(const float* twiddles, const float* in, float* out, int n)
{
    const int quarter = n / 2; // in floats
    for (int i = 0; i < quarter; i += wide, twiddles += 3 * wide) {
        vcomplex a = get(in + i), b = get(in + i + quarter);
        vcomplex c = get(in + i + 2 * quarter), d = get(in + i + 3 * quarter);
        if (forward)
            forward_butterfly(twiddles, a, b, c, d);
        else
            inverse_butterfly(twiddles, a, b, c, d);
        put(out + i, a);
        put(out + i + quarter, b);
        put(out + i + 2 * quarter, c);
        put(out + i + 3 * quarter, d);
    }
}

constexpr int pass_twiddles(int n) { return 3 * (n / 2); }

//! The last four or eight vectors of a forward transform.
template <int vectors>
CHANLAB_INLINE void forward_tail(const float* twiddles, float* data)
{
    vcomplex v[vectors];
#pragma GCC unroll 8
    for (int i = 0; i < vectors; ++i)
        v[i] = load_split(data + i * wide);
#pragma GCC unroll 2
    for (int i = 0; i < 2; ++i) {
        if constexpr (vectors == 8) {
            forward_butterfly(twiddles + 3 * i * wide, v[i], v[i + 2], v[i + 4], v[i + 6]);
        } else {
            const vcomplex sum = v[i] + v[i + 2];
            v[i + 2] = (v[i] - v[i + 2]) * load_split(twiddles + i * wide);
            v[i] = sum;
        }
    }
    forward_leaves<vectors / 2>(twiddles + (vectors - 2) * wide, v);
#pragma GCC unroll 8
    for (int i = 0; i < vectors; ++i)
        store_split(data + i * wide, v[i]);
}

void forward_block(const float* twiddles, float* data, int n)
{
    if (n == 8 * lanes)
        return forward_tail<8>(twiddles, data);
    if (n == 4 * lanes)
        return forward_tail<4>(twiddles, data);
    radix4_pass<load_split, store_split, true>(twiddles, data, data, n);
    for (int i = 0; i < 4; ++i)
        forward_block(twiddles + pass_twiddles(n), data + i * (n / 2), n / 4);
}

void fft_forward(const float* twiddles, const cfloat* in, float* spectrum, int n)
{
    radix4_pass<load_interleaved, store_split, true>(twiddles, floats(in), spectrum, n);
    for (int i = 0; i < 4; ++i)
        forward_block(twiddles + pass_twiddles(n), spectrum + i * (n / 2), n / 4);
}

//! The spectrum that an inverse transform starts from, made as it is needed.
struct sum_of_products {
    const float* a;
    const float* b;
    int terms;
    size_t term_floats;

    CHANLAB_INLINE vcomplex term(size_t at) const
    {
        return load_split(a + at) * conjugate(load_split(b + at));
    }
};

template <int vectors>
CHANLAB_INLINE void inverse_head(const float* twiddles, const sum_of_products source, float* out,
                                 size_t at)
{
    vcomplex v[vectors];
#pragma GCC unroll 8
    for (int i = 0; i < vectors; ++i)
        v[i] = source.term(at + i * wide);
    for (int t = 1; t < source.terms; ++t) {
#pragma GCC unroll 8
        for (int i = 0; i < vectors; ++i)
            v[i] = v[i] + source.term(t * source.term_floats + at + i * wide);
    }
    inverse_leaves<vectors / 2>(twiddles + (vectors - 2) * wide, v);
#pragma GCC unroll 2
    for (int i = 0; i < 2; ++i) {
        if constexpr (vectors == 8) {
            inverse_butterfly(twiddles + 3 * i * wide, v[i], v[i + 2], v[i + 4], v[i + 6]);
        } else {
            const vcomplex turned = v[i + 2] * conjugate(load_split(twiddles + i * wide));
            v[i + 2] = v[i] - turned;
            v[i] = v[i] + turned;
        }
    }
#pragma GCC unroll 8
    for (int i = 0; i < vectors; ++i)
        store_split(out + at + i * wide, v[i]);
}

void inverse_block(const float* twiddles, const sum_of_products& source, float* out, size_t at,
                   int n)
{
    if (n == 8 * lanes)
        return inverse_head<8>(twiddles, source, out, at);
    if (n == 4 * lanes)
        return inverse_head<4>(twiddles, source, out, at);
    for (int i = 0; i < 4; ++i)
        inverse_block(twiddles + pass_twiddles(n), source, out, at + i * (n / 2), n / 4);
    radix4_pass<load_split, store_split, false>(twiddles, out + at, out + at, n);
}

void fft_correlate(const float* twiddles, const float* a, const float* b, int terms, cfloat* out,
                   int n)
{
    const sum_of_products source{a, b, terms, 2 * size_t(n)};
    for (int i = 0; i < 4; ++i)
        inverse_block(twiddles + pass_twiddles(n), source, floats(out), i * (n / 2), n / 4);
    radix4_pass<load_split, store_interleaved, false>(twiddles, floats(out), floats(out), n);
}

} // namespace
} // namespace gr::chanlab::dsp
