#include "blocks/format_check.h"
#include "blocks/run_watch.h"
#include "blocks/snapshot_tags.h"
#include "sounder/measure/profile_averager.h"
#include <gnuradio/chanlab/power_delay_profile.h>
#include <gnuradio/io_signature.h>
#include <mutex>

namespace gr::chanlab {

namespace {

class power_delay_profile_impl : public power_delay_profile
{
public:
    power_delay_profile_impl(int length, int averages, const response_format& format)
        : gr::block("power_delay_profile", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 1, sizeof(float))),
          d_averages(averages), d_growing(length, averages), d_finished(length, averages),
          d_reader(*this, length, 1), d_format(format), d_profile(length), d_sent(length)
    {
        if (averages < 1)
            throw std::invalid_argument("averages is " + std::to_string(averages) +
                                        "; give 1 or more");
        set_tag_propagation_policy(TPP_DONT);
    }

    averaged_responses latest() const override
    {
        const std::lock_guard<std::mutex> guard(d_finished_mutex);
        return d_finished.result();
    }

    std::string mismatch() const override { return d_format.mismatch(); }

    bool start() override
    {
        if (d_runs.begins_new_run()) {
            const std::lock_guard<std::mutex> guard(d_finished_mutex);
            d_finished.clear();
            d_has_whole_average = false;
        }
        d_reader.restart();
        d_format.restart();
        d_growing.clear();
        d_sent = d_profile.size(); // the rest of a profile is no use without its start
        return true;
    }

    bool stop() override
    {
        const std::lock_guard<std::mutex> guard(d_finished_mutex);
        if (!d_has_whole_average && d_growing.count() > 0)
            d_finished = d_growing;
        return d_runs.note_stop();
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_sent == d_profile.size();
    }

    int general_work(int noutput_items, gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        d_reader.open(input_items, available[0]);
        if (!d_format.passes(d_reader.tags(), *d_logger))
            return WORK_DONE;
        while (d_sent == d_profile.size() && d_reader.next())
            add_response(!output_items.empty());
        const int consumed = d_reader.items_read();
        consume_each(consumed);
        if (output_items.empty())
            return consumed;

        const size_t count = std::min<size_t>(noutput_items, d_profile.size() - d_sent);
        std::copy_n(d_profile.data() + d_sent, count, static_cast<float*>(output_items[0]));
        d_sent += count;
        return int(count);
    }

private:
    void add_response(bool has_output)
    {
        d_growing.add(d_reader.responses().data(), d_reader.record());
        if (d_growing.count() < d_averages)
            return;
        if (has_output) {
            for (int tap = 0; tap < d_growing.length(); ++tap)
                d_profile[tap] = float(d_growing.mean_power(tap));
            d_sent = 0;
        }
        // A reader that holds the lock misses one average; the stream never waits.
        const std::unique_lock<std::mutex> guard(d_finished_mutex, std::try_to_lock);
        if (guard) {
            std::swap(d_growing, d_finished);
            d_has_whole_average = true;
        }
        d_growing.clear();
    }

    int d_averages;
    dsp::profile_averager d_growing, d_finished;
    mutable std::mutex d_finished_mutex;
    bool d_has_whole_average = false;
    snapshot_reader d_reader;
    format_check d_format;
    run_watch d_runs{*this};
    dsp::reals d_profile;
    size_t d_sent;
};

} // namespace

power_delay_profile::sptr power_delay_profile::make(int length, int averages,
                                                    const response_format& format)
{
    return gnuradio::make_block_sptr<power_delay_profile_impl>(length, averages, format);
}

} // namespace gr::chanlab
