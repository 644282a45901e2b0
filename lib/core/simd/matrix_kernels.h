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

template <int count, bool overwrites>
void add_few_products(const product_term* given, mix_range mix, float* at_first, float* at_last,
                      int n)
{
    product_term terms[count];
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i)
        terms[i] = given[i];
#pragma GCC unroll 1
    for (size_t at = 0; at < 2 * size_t(n); at += wide) {
        vcomplex value = load_factor(terms[0].input + at);
        vcomplex before = times_conjugate(value, load_factor(terms[0].before + at));
        vcomplex after = times_conjugate(value, load_factor(terms[0].after + at));
#pragma GCC unroll 4
        for (int i = 1; i < count; ++i) {
            value = load_factor(terms[i].input + at);
            before = plus_times_conjugate(before, value, load_factor(terms[i].before + at));
            after = plus_times_conjugate(after, value, load_factor(terms[i].after + at));
        }
        const vcomplex change = after - before;
        const auto put = [&](float* out, float share) CHANLAB_INLINE_LAMBDA {
            const vcomplex mixed{before.re + share * change.re, before.im + share * change.im};
            store_split(out + at, overwrites ? mixed : mixed + load_factor(out + at));
        };
        put(at_first, mix.first);
        put(at_last, mix.last);
    }
}

// A CPU fetches only so many streams ahead, so the terms go four at a time.
void add_products(const product_term* terms, int count, mix_range mix, bool overwrites,
                  float* at_first, float* at_last, int n)
{
    using kernel = void (*)(const product_term*, mix_range, float*, float*, int);
    static constexpr kernel by_count[][2] = {
        {add_few_products<1, false>, add_few_products<1, true>},
        {add_few_products<2, false>, add_few_products<2, true>},
        {add_few_products<3, false>, add_few_products<3, true>},
        {add_few_products<4, false>, add_few_products<4, true>}};
    for (int done = 0; done < count; done += 4) {
        const int few = count - done < 4 ? count - done : 4;
        by_count[few - 1][overwrites && done == 0](terms + done, mix, at_first, at_last, n);
    }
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
