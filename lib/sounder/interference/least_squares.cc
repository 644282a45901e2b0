#include "sounder/interference/least_squares.h"

namespace gr::chanlab::dsp {

namespace {
// A term of which the others leave less than this share adds only rounding, and gets no weight.
constexpr double least_own_share = 1e-5;
} // namespace

void least_squares::resize(int terms, int length)
{
    d_count = terms;
    d_length = length;
    d_terms.resize(size_t(terms) * length);
    d_masked.resize(length);
}

least_squares::weights least_squares::fit(const cfloat* data, int first, int count,
                                          const cfloat* mask)
{
    std::array<weights, most_terms> gram;
    weights result{}, energies{};
    for (int row = 0; row < d_count; ++row) {
        const cfloat* tested = term(row) + first;
        if (mask) {
            d_kernels.multiply(tested, mask + first, 1, d_masked.data(), count);
            tested = d_masked.data();
        }
        result[row] = d_kernels.inner(data + first, tested, count);
        for (int column = row; column < d_count; ++column) {
            gram[row][column] = d_kernels.inner(term(column) + first, tested, count);
            gram[column][row] = std::conj(gram[row][column]);
        }
        energies[row] = gram[row][row];
    }

    // Gauss-Jordan elimination. The matrix is positive, so it needs no pivoting.
    const auto is_own = [&](int row) {
        return gram[row][row].real() > least_own_share * energies[row].real();
    };
    for (int pivot = 0; pivot < d_count; ++pivot) {
        for (int row = 0; row < d_count && is_own(pivot); ++row) {
            if (row == pivot)
                continue;
            const cdouble factor = gram[row][pivot] / gram[pivot][pivot];
            for (int column = pivot; column < d_count; ++column)
                gram[row][column] -= factor * gram[pivot][column];
            result[row] -= factor * result[pivot];
        }
    }
    for (int row = 0; row < d_count; ++row)
        result[row] = is_own(row) ? result[row] / gram[row][row] : 0;
    return result;
}

void least_squares::subtract(const weights& fitted, int from, int to, cfloat* data, int first,
                             int count)
{
    for (int index = from; index < to; ++index)
        d_kernels.add_ramped(term(index) + first, -cfloat(fitted[index]), 0, data + first, count);
}

} // namespace gr::chanlab::dsp
