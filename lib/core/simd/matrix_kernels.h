#pragma once

// Products of small matrices: for the links between antennas, their correlation, and their taps.

#include "core/simd/vector.h"

namespace gr::chanlab::dsp {
namespace {

//! Several rows at once share each load of an input.
template <int rows>
CHANLAB_INLINE void multiply_rows(const float* in, const float* matrix, int columns, float* out,
                                  size_t stride)
{
    vcomplex totals[rows];
    const vcomplex first = load_factor(in);
#pragma GCC unroll 4
    for (int row = 0; row < rows; ++row)
        totals[row] = times_conjugate(first, load_factor(matrix + row * columns * wide));
#pragma GCC unroll 4
    for (int column = 1; column < columns; ++column) {
        const vcomplex value = load_factor(in + column * stride);
#pragma GCC unroll 4
        for (int row = 0; row < rows; ++row)
            totals[row] = plus_times_conjugate(
                totals[row], value, load_factor(matrix + (row * columns + column) * wide));
    }
#pragma GCC unroll 4
    for (int row = 0; row < rows; ++row)
        store_split(out + row * stride, totals[row]);
}

CHANLAB_INLINE void multiply_place(const float* in, const float* matrix, int rows, int columns,
                                   float* out, size_t stride)
{
    const size_t row_floats = size_t(columns) * wide;
    int row = 0;
    for (; row + 4 <= rows; row += 4)
        multiply_rows<4>(in, matrix + row * row_floats, columns, out + row * stride, stride);
    for (; row + 2 <= rows; row += 2)
        multiply_rows<2>(in, matrix + row * row_floats, columns, out + row * stride, stride);
    for (; row < rows; ++row)
        multiply_rows<1>(in, matrix + row * row_floats, columns, out + row * stride, stride);
}

template <int known_size>
CHANLAB_INLINE void multiply_places(const float* in, const float* matrices, int rows, int columns,
                                    int blocks, float* out, int n)
{
    if (known_size)
        rows = columns = known_size;
    constexpr int cached = 4 * wide; // places whose matrices stay in the cache for every block
    const size_t stride = spectrum_stride(n);
    for (int first = 0; first < 2 * n; first += cached)
        for (int block = 0; block < blocks; ++block)
#pragma GCC unroll 1
            for (int at = first; at < first + cached; at += wide)
                multiply_place(in + block * columns * stride + at, matrices + at * rows * columns,
                               rows, columns, out + block * rows * stride + at, stride);
}

void multiply_spectra(const float* in, const float* matrices, int rows, int columns, int blocks,
                      float* out, int n)
{
    if (rows == 4 && columns == 4)
        multiply_places<4>(in, matrices, rows, columns, blocks, out, n);
    else if (rows == 8 && columns == 8)
        multiply_places<8>(in, matrices, rows, columns, blocks, out, n);
    else
        multiply_places<0>(in, matrices, rows, columns, blocks, out, n);
}

void interleave_spectrum(const float* spectrum, int entry, int entries, float* matrices, int n)
{
    float* to = matrices + entry * wide;
    for (int at = 0; at < 2 * n; at += wide, to += entries * wide)
        store_split(to, load_factor(spectrum + at));
}

template <int count, int blocks, bool overwrites>
void add_few_products(const product_term* given, const product_sums& given_sums, int n)
{
    product_term terms[count];
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i)
        terms[i] = given[i];
    const product_sums sums = given_sums;
    const size_t stride = spectrum_stride(n);
#pragma GCC unroll 1
    for (size_t at = 0; at < 2 * size_t(n); at += wide) {
        vcomplex before[blocks], after[blocks];
#pragma GCC unroll 4
        for (int i = 0; i < count; ++i) {
            const vcomplex first = load_factor(terms[i].before + at);
            const vcomplex second = load_factor(terms[i].after + at);
#pragma GCC unroll 2
            for (int b = 0; b < blocks; ++b) {
                const vcomplex value = load_factor(terms[i].input + b * stride + at);
                before[b] = i ? plus_times_conjugate(before[b], value, first)
                              : times_conjugate(value, first);
                after[b] = i ? plus_times_conjugate(after[b], value, second)
                             : times_conjugate(value, second);
            }
        }
#pragma GCC unroll 4
        for (int end = 0; end < 2 * blocks; ++end) {
            const int b = end / 2;
            const float share = sums.mixes[b + end % 2];
            const vcomplex change = after[b] - before[b];
            const vcomplex mixed{before[b].re + share * change.re,
                                 before[b].im + share * change.im};
            float* out = sums.spectra + end * stride + at;
            store_split(out, overwrites ? mixed : mixed + load_factor(out));
        }
    }
}

template <int count>
void add_few_products(const product_term* terms, const product_sums& sums, bool overwrites, int n)
{
    if (sums.blocks == 1)
        (overwrites ? add_few_products<count, 1, true>
                    : add_few_products<count, 1, false>)(terms, sums, n);
    else
        (overwrites ? add_few_products<count, 2, true>
                    : add_few_products<count, 2, false>)(terms, sums, n);
}

// A CPU fetches only so many streams ahead, so the terms go four at a time.
void add_products(const product_term* terms, int count, const product_sums& sums, bool overwrites,
                  int n)
{
    for (; count >= 4; count -= 4, terms += 4, overwrites = false)
        add_few_products<4>(terms, sums, overwrites, n);
    if (count == 3)
        add_few_products<3>(terms, sums, overwrites, n);
    else if (count == 2)
        add_few_products<2>(terms, sums, overwrites, n);
    else if (count == 1)
        add_few_products<1>(terms, sums, overwrites, n);
}

void apply_matrix(const cfloat* columns, const cfloat* in, cfloat* out, int n)
{
    constexpr int vectors = 2 * widest_lanes / lanes < 4 ? 2 * widest_lanes / lanes : 4;
    const int column_floats = 2 * padded_rows(n);
    const vfloat signs = __builtin_convertvector(lane_number % 2 * 2 - 1, vfloat);
    const float* x = floats(in);
    for (int at = 0; at < 2 * n; at += vectors * lanes) {
        vfloat by_real[vectors] = {}, by_imaginary[vectors] = {};
        for (int column = 0; column < n; ++column) {
#pragma GCC unroll 4
            for (int v = 0; v < vectors; ++v) {
                const vfloat entries =
                    in_register(load(floats(columns) + column * column_floats + at + v * lanes));
                by_real[v] += entries * x[2 * column];
                by_imaginary[v] += entries * x[2 * column + 1];
            }
        }
#pragma GCC unroll 4
        for (int v = 0; v < vectors; ++v)
            store(floats(out) + at + v * lanes,
                  by_real[v] + signs * pick<partner>(by_imaginary[v], by_imaginary[v]));
    }
}

void add_taps(const placed_taps* paths, const cfloat* gains, int count, cfloat* out)
{
    for (int path = 0; path < count; ++path) {
        const float* parts = floats(gains + path);
        const vfloat gain = pick<zip_low>(vfloat{} + parts[0], vfloat{} + parts[1]);
        float* to = floats(out + paths[path].first);
#pragma GCC unroll 16
        for (int i = 0; i < 2 * placed_taps::length; i += lanes)
            store(to + i, load(to + i) + gain * load(paths[path].doubled + i));
    }
}

} // namespace
} // namespace gr::chanlab::dsp
