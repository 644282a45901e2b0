#include "blocks/large_buffers.h"
#include "blocks/snapshot_tags.h"
#include "blocks/time_tags.h"
#include "sounder/sounder.h"
#include <atomic>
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
          d_spec(spec), d_sounder(spec), d_tags(*this), d_times(spec.sample_rate),
          d_record_tags(spec.sample_rate / spec.length()), d_in(spec.receivers),
          d_buffers(*this, buffer_samples)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int64_t overflows() const override { return d_overflows; }
    int64_t lost_samples() const override { return d_lost; }

    bool check_topology(int, int) override
    {
        d_tags.keep_unread();
        return true;
    }

    bool start() override
    {
        if (d_output.is_new(detail()->output(0))) {
            d_taps_sent = 0; // the part of a response that was sent went with the old buffer
            d_record_tags.restart();
        }
        const bool has_new_input = d_tags.start();
        if (has_new_input && d_finished) {
            begin_stream();
        } else if (has_new_input && d_taken > 0) {
            d_sounder.mark_gap(0); // what the old buffers held is lost, and nobody counted it
            d_times.forget();
        }
        return d_buffers.release();
    }

    bool stop() override { return d_buffers.claim(); }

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
        const std::vector<tag_t>& tags = d_tags.in_window(count);
        auto next_tag = tags.begin();
        int consumed = 0, produced = 0;
        while (true) {
            if (!d_sending)
                d_sending = d_sounder.next();
            if (d_sending && produced == noutput_items)
                break;
            if (d_sending) {
                produced += send(output_items, produced, noutput_items - produced);
            } else if (consumed < count) {
                if (d_finished) // unlock() has brought more input after the end
                    begin_stream();
                for (; next_tag != tags.end() && int(next_tag->offset) == consumed; ++next_tag)
                    note_time(*next_tag);
                const int end = next_tag == tags.end() ? count : int(next_tag->offset);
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
        d_finished = false;
        d_taken = d_taps_sent = 0;
        d_overflows = d_lost = 0;
        d_times.forget();
        d_record_tags.restart();
    }

    void note_time(const tag_t& tag)
    {
        if (const int64_t lost = d_times.lost_before(tag, d_taken)) {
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
        const int taken = d_sounder.push(d_in.data(), end - from);
        d_taken += taken;
        return taken;
    }

    void tag_response(int at)
    {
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
    input_tags d_tags;
    buffer_watch d_output;
    time_tags d_times;
    record_writer d_record_tags;
    std::vector<const gr_complex*> d_in;
    large_buffers d_buffers;
    const dsp::snapshot* d_sending = nullptr;
    int d_taps_sent = 0;
    uint64_t d_taken = 0;
    bool d_finished = false;
    std::atomic<int64_t> d_overflows = 0, d_lost = 0;
};

} // namespace

sliding_correlator::sptr sliding_correlator::make(const correlator_spec& spec, int buffer_samples)
{
    return gnuradio::make_block_sptr<sliding_correlator_impl>(spec, buffer_samples);
}

} // namespace gr::chanlab
