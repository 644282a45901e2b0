#pragma once

#include "core/fft.h"
#include <algorithm>

namespace gr::chanlab::dsp {

/*!
 * A response from each of some spectra (the columns) to each output (the rows).
 *
 * With one or two columns, the inverse transform makes the products as it goes. With more, loading
 * the responses bounds the speed. So they are interleaved, and one sweep over them makes every row
 * of a batch of blocks.
 */
class filter_matrix
{
public:
    //! The most blocks that one apply() takes. More would not fit the second-level cache.
    static int batch_for(int columns, int fft_size)
    {
        return interleaves(columns) ? std::clamp(2048 / fft_size, 1, (columns + 1) / 2) : 1;
    }

    filter_matrix(const fft& transform, int rows, int columns)
        : d_fft(transform), d_rows(rows), d_columns(columns),
          d_responses(transform.make_spectra(rows * columns))
    {
    }

    //! `taps` are zero from `count` on. `spare` is room for a spectrum.
    void set(int row, int column, const cfloat* taps, int count, float* spare)
    {
        const int entry = row * d_columns + column;
        if (!is_interleaved())
            return d_fft.forward(taps, &d_responses[entry * d_fft.stride()], count);
        d_fft.forward(taps, spare, count);
        kernels().interleave_spectrum(spare, entry, d_rows * d_columns, d_responses.data(),
                                      d_fft.size());
    }

    //! Makes it the quadratic B-spline of three others, at `mix` from 0 to 1.
    void set_between(const filter_matrix& first, const filter_matrix& middle,
                     const filter_matrix& last, float mix)
    {
        const float* const in[] = {first.d_responses.data(), middle.d_responses.data(),
                                   last.d_responses.data()};
        const float weights[] = {(1 - mix) * (1 - mix) / 2, 0.5f + mix * (1 - mix), mix * mix / 2};
        kernels().weigh_three(in, weights, d_responses.data(), int(d_responses.size()));
    }

    //! For a matrix of one or two columns.
    const float* entry(int index) const { return &d_responses[index * d_fft.stride()]; }

private:
    friend class filtered_blocks;

    static bool interleaves(int columns) { return columns > 2; }
    bool is_interleaved() const { return interleaves(d_columns); }

    const fft& d_fft;
    int d_rows, d_columns;
    reals d_responses;
};

//! The spectra of some blocks, on their way through a filter_matrix.
class filtered_blocks
{
public:
    filtered_blocks(const fft& transform, int rows, int columns, int blocks)
        : d_fft(transform), d_products(transform.make_spectra(
                                filter_matrix::interleaves(columns) ? blocks * rows : 0))
    {
    }

    //! The spectra lie block by block. They and the matrix must stay until the last output().
    void apply(const filter_matrix& matrix, const reals& spectra, int blocks)
    {
        d_matrix = &matrix;
        d_spectra = spectra.data();
        if (matrix.is_interleaved())
            kernels().multiply_spectra(d_spectra, matrix.d_responses.data(), matrix.d_rows,
                                       matrix.d_columns, blocks, d_products.data(), d_fft.size());
    }

    //! The sum of one row's correlations. `out` and `lags` are as for fft::correlate.
    void output(int block, int row, cfloat* out, int lags = INT32_MAX) const
    {
        const size_t stride = d_fft.stride();
        const int columns = d_matrix->d_columns;
        if (d_matrix->is_interleaved())
            d_fft.inverse(&d_products[(block * d_matrix->d_rows + row) * stride], out, lags);
        else
            d_fft.correlate(d_spectra, &d_matrix->d_responses[row * columns * stride], out, columns,
                            lags);
    }

private:
    const fft& d_fft;
    reals d_products;
    const filter_matrix* d_matrix = nullptr;
    const float* d_spectra = nullptr;
};

} // namespace gr::chanlab::dsp
