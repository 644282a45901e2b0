#include "blocks/format_check.h"
#include "blocks/large_buffers.h"
#include "blocks/run_watch.h"
#include "blocks/snapshot_tags.h"
#include "blocks/time_tags.h"
#include "sounder/sounder.h"
#include <atomic>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/chanlab/sliding_correlator.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

io_signature::sptr streams(int fewest, int most)
{
    return io_signature::make(fewest, most, sizeof(gr_complex));
}

class sliding_correlator_impl : public sliding_correlator
{
public:
    sliding_correlator_impl(const correlator_spec& spec, int buffer_samples)
        : gr::block("sliding_correlator", streams(dsp::checked(spec).receivers, spec.receivers),
                    streams(spec.links(), spec.links())),
          d_spec(spec), d_sounder(spec), d_times(spec.sample_rate * spec.input_ratio),
          d_record_tags(spec.sample_rate / spec.length()), d_in(spec.receivers),
          d_buffers(*this, buffer_samples)
    {
        set_tag_propagation_policy(TPP_DONT);
        for (const auto& code : spec.codes)
            d_format_tags.push_back(format_tags(
                response_format::of(code, spec.resolution, spec.sample_rate, spec.averages)));
    }

    int64_t overflows() const override { return d_overflows; }
    int64_t lost_samples() const override { return d_lost; }
    int unreported_hits() const override { return d_sounder.unreported_hits(); }
    std::vector<gr_complex> held_samples() const override
    {
        const dsp::received_samples& input = d_sounder.input();
        std::vector<gr_complex> held;
        for (int receiver = 0; receiver < input.receivers(); ++receiver)
            held.insert(held.end(), input.at(receiver, input.begin()),
                        input.at(receiver, input.end()));
        return held;
    }

    // GNU Radio empties every buffer before it starts a block again, also after unlock().
    bool start() override
    {
        if (d_runs.begins_new_run() || d_finished)
            begin_stream();
        else if (d_has_input)
            d_sounder.mark_gap(0); // nobody counted what the input's buffer held
        d_taps_sent = 0;           // a response that was sent in part is sent again
        d_times.forget();
        d_record_tags.restart();
        return d_buffers.release();
    }

    bool stop() override { return d_runs.note_stop() && d_buffers.claim(); }

    // Asking for no input gets the calls that send out what is still held at the end.
    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(),
                  d_sending || (!d_finished && input_ends_after(0)) ? 0 : 1);
    }

    int general_work(int noutput_items, gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int count = *std::min_element(available.begin(), available.end());
        get_loss_tags(count);
        auto next_tag = d_tags.begin();
        int consumed = 0, produced = 0;
        while (true) {
            if (!d_sending)
                d_sending = d_sounder.next();
            if (d_sending && produced == noutput_items)
                break;
            if (d_sending) {
                produced += send(output_items, produced, noutput_items - produced);
            } else if (consumed < count) {
                for (; next_tag != d_tags.end() && place_of(*next_tag) == consumed; ++next_tag)
                    note_loss(*next_tag);
                const int end = next_tag == d_tags.end() ? count : place_of(*next_tag);
                consumed += take(input_items, consumed, end);
            } else if (!d_finished && input_ends_after(consumed)) {
                d_sounder.finish();
                d_finished = true;
            } else {
                break;
            }
        }
        consume_each(consumed);
        return produced;
    }

private:
    bool input_ends_after(int samples) const
    {
        for (size_t port = 0; port < d_in.size(); ++port) {
            const auto reader = detail()->input(port);
            const gr::thread::scoped_lock guard(*reader->mutex());
            if (reader->done() && reader->items_available() == samples)
                return true;
        }
        return false;
    }

    void begin_stream()
    {
        d_sounder = dsp::sounder(d_spec);
        d_sending = nullptr;
        d_finished = d_has_input = false;
        d_overflows = d_lost = 0;
    }

    int place_of(const tag_t& tag) { return int(tag.offset - nitems_read(0)); }

    void get_loss_tags(int count)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        const auto is_other = [&](const tag_t& tag) {
            return !pmt::eq(tag.key, d_keys.rx_time) && !pmt::eq(tag.key, d_keys.rx_gap);
        };
        d_tags.erase(std::remove_if(d_tags.begin(), d_tags.end(), is_other), d_tags.end());
    }

    void note_loss(const tag_t& tag)
    {
        const bool is_gap = pmt::eq(tag.key, d_keys.rx_gap);
        if (const int64_t lost = is_gap ? 0 : d_times.lost_before(tag); lost || is_gap) {
            d_sounder.mark_gap(lost);
            ++d_overflows;
            d_lost += std::max<int64_t>(lost, 0);
        }
    }

    //! Returns how many of the samples [from, end) the sounder had room for.
    int take(const gr_vector_const_void_star& inputs, int from, int end)
    {
        for (size_t port = 0; port < d_in.size(); ++port)
            d_in[port] = static_cast<const gr_complex*>(inputs[port]) + from;
        d_has_input = true;
        return d_sounder.push(d_in.data(), end - from);
    }

    void tag_response(int at)
    {
        for (int link = 0; link < d_spec.links() && d_record_tags.is_at_start(); ++link)
            for (const tag_t& tag : d_format_tags[link % d_format_tags.size()])
                add_item_tag(link, nitems_written(link) + at, tag.key, tag.value);
        for (const tag_t& tag : d_record_tags.tags_of(d_sounder.record()))
            for (int link = 0; link < d_spec.links(); ++link)
                add_item_tag(link, nitems_written(link) + at, tag.key, tag.value);
    }

    int send(const gr_vector_void_star& outputs, int at, int room)
    {
        const int count = std::min(room, d_sending->taps() - d_taps_sent);
        if (d_taps_sent == 0)
            tag_response(at);
        for (int link = 0; link < int(outputs.size()); ++link) {
            std::copy_n(d_sending->link(link) + d_taps_sent, count,
                        static_cast<gr_complex*>(outputs[link]) + at);
        }
        d_taps_sent = (d_taps_sent + count) % d_sending->taps();
        if (d_taps_sent == 0)
            d_sending = nullptr;
        return count;
    }

    const correlator_spec d_spec;
    dsp::sounder d_sounder;
    const tag_keys d_keys;
    std::vector<tag_t> d_tags;
    time_tags d_times;
    record_writer d_record_tags;
    std::vector<std::vector<tag_t>> d_format_tags; //!< for each code
    std::vector<const gr_complex*> d_in;
    large_buffers d_buffers;
    run_watch d_runs{*this};
    const dsp::snapshot* d_sending = nullptr;
    int d_taps_sent = 0;
    bool d_has_input = false, d_finished = false;
    std::atomic<int64_t> d_overflows = 0, d_lost = 0;
};

} // namespace

sliding_correlator::sptr sliding_correlator::make(const correlator_spec& spec, int buffer_samples)
{
    return gnuradio::make_block_sptr<sliding_correlator_impl>(spec, buffer_samples);
}

} // namespace gr::chanlab
