#pragma once

#include "bindings.h"
#include "core/kernels.h"
#include "plain_file_reader.h"
#include "sounder/sounder.h"
#include <utility>

namespace gr::chanlab {

//! Keeps responses for an array to take over, and adds up their power while each is in the cache.
class collected_responses
{
public:
    collected_responses(size_t values_in_each, size_t expected)
        : d_floats(2 * values_in_each), d_recent_squares(d_floats), d_power_sum(values_in_each),
          d_expected(std::max<size_t>(expected, 1))
    {
    }

    void add(const dsp::samples& response)
    {
        if (d_count == d_room)
            make_room(std::max(2 * d_room, d_expected));
        dsp::kernels().copy_and_add_squares(reinterpret_cast<const float*>(response.data()),
                                            &d_values[d_count * d_floats], d_recent_squares.data(),
                                            int(d_floats));
        if (++d_count % rows_per_sum == 0)
            add_recent_squares();
    }

    array_of<double> take_power_sum()
    {
        add_recent_squares();
        return to_array(std::exchange(d_power_sum, std::vector<double>(d_power_sum.size())));
    }

    complex_array take()
    {
        const size_t count = std::exchange(d_count, 0);
        if (std::exchange(d_room, 0) == 0)
            return complex_array(0);
        const auto* values = reinterpret_cast<dsp::cfloat*>(d_values.get());
        const py::capsule owner(d_values.release(),
                                [](void* held) { delete[] static_cast<float*>(held); });
        return complex_array(py::ssize_t(count * d_floats / 2), values, owner);
    }

private:
    static constexpr size_t rows_per_sum = 128; // over so few, a float's sum is good to 0.0001 dB

    void make_room(size_t responses)
    {
        std::unique_ptr<float[]> larger(new float[responses * d_floats]);
        std::copy_n(d_values.get(), d_count * d_floats, larger.get());
        d_values = std::move(larger);
        d_room = responses;
    }

    void add_recent_squares()
    {
        for (size_t i = 0; i < d_power_sum.size(); ++i)
            d_power_sum[i] += d_recent_squares[2 * i] + d_recent_squares[2 * i + 1];
        std::fill(d_recent_squares.begin(), d_recent_squares.end(), 0.0f);
    }

    size_t d_floats, d_count = 0, d_room = 0;
    std::unique_ptr<float[]> d_values; // a vector would first fill it with zeros
    dsp::reals d_recent_squares;
    std::vector<double> d_power_sum;
    size_t d_expected;
};

/*!
 * The sounder for arrays. Short inputs stay in the cache on their way in, while Python does best
 * with long batches of snapshots. So it holds them until they are taken.
 */
class array_sounder
{
public:
    array_sounder(const correlator_spec& spec, size_t usual_batch)
        : d_sounder(spec), d_responses(size_t(d_sounder.links()) * d_sounder.taps(), usual_batch)
    {
    }

    void mark_gap(int64_t lost) { d_sounder.mark_gap(lost); }
    int unreported_hits() const { return d_sounder.unreported_hits(); }

    //! Returns how many snapshots it then holds.
    size_t add(const complex_array& input)
    {
        if (input.ndim() != 2 || input.shape(0) != d_sounder.receivers())
            throw std::invalid_argument("give one row for each receiver");
        const py::ssize_t count = input.shape(1);
        const py::gil_scoped_release unlocked;
        std::vector<const dsp::cfloat*> rows(d_sounder.receivers());
        for (py::ssize_t done = 0; done < count; collect()) {
            for (size_t row = 0; row < rows.size(); ++row)
                rows[row] = input.data() + row * count + done;
            done += d_sounder.push(rows.data(), int(std::min<py::ssize_t>(count - done, 1 << 13)));
        }
        return d_records.size();
    }

    //! As add(), from a file of one receiver's cf32. It also returns how many samples were invalid.
    std::pair<size_t, int64_t> add_from_file(int descriptor, int64_t first_byte, int64_t count,
                                             float largest_value)
    {
        if (d_sounder.receivers() != 1)
            throw std::invalid_argument("a plain file holds one receiver");
        plain_file_reader reader(largest_value);
        try {
            const py::gil_scoped_release unlocked;
            while (const int got = reader.read(descriptor, first_byte, count)) {
                for (int done = 0; done < got; collect()) {
                    const dsp::cfloat* rest = reader.samples() + done;
                    done += d_sounder.push(&rest, got - done);
                }
                first_byte += got * int64_t(sizeof(dsp::cfloat));
                count -= got;
            }
        } catch (const std::system_error& error) {
            errno = error.code().value();
            PyErr_SetFromErrno(PyExc_OSError);
            throw py::error_already_set();
        }
        return {d_records.size(), reader.invalid_samples()};
    }

    void finish()
    {
        const py::gil_scoped_release unlocked;
        d_sounder.finish();
        collect();
    }

    //! The responses that it holds, the record of each, and the sum of their power.
    py::tuple take()
    {
        const int links = d_sounder.links(), taps = d_sounder.taps();
        const py::object records = to_record_array(d_records.data(), d_records.size());
        d_records.clear();
        return py::make_tuple(d_responses.take().attr("reshape")(-1, links, taps), records,
                              d_responses.take_power_sum().attr("reshape")(links, taps));
    }

private:
    void collect()
    {
        while (const dsp::snapshot* period = d_sounder.next()) {
            d_responses.add(period->response);
            d_records.push_back(d_sounder.record());
        }
    }

    dsp::sounder d_sounder;
    collected_responses d_responses;
    std::vector<snapshot_record> d_records;
};

} // namespace gr::chanlab
