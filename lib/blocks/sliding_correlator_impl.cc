#include "blocks/large_buffers.h"
#include "blocks/time_tags.h"
#include "sounder/sounder.h"
#include <atomic>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/chanlab/sliding_correlator.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

constexpr int responses_per_offset_tag = 16;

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
          d_sounder(spec), d_rate(spec.sample_rate), d_times(d_rate), d_in(spec.receivers),
          d_buffers(*this, buffer_samples)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int64_t overflows() const override { return d_overflows; }
    int64_t lost_samples() const override { return d_lost; }

    bool start() override { return d_buffers.release(); }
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
        get_tags_in_window(d_tags, 0, 0, count, d_time_key);
        d_next_tag = 0;
        int consumed = 0, produced = 0;
        while (true) {
            if (!d_sending)
                d_sending = d_sounder.next();
            if (d_sending && produced == noutput_items)
                break;
            if (d_sending) {
                produced += send(output_items, produced, noutput_items - produced);
            } else if (consumed < count) {
                consumed += take(input_items, consumed, count);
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

    //! Takes input up to the next time tag.
    int take(const gr_vector_const_void_star& inputs, int from, int end)
    {
        for (; d_next_tag < d_tags.size(); ++d_next_tag) {
            const int at = int(d_tags[d_next_tag].offset - nitems_read(0));
            if (at > from) {
                end = at;
                break;
            }
            if (const int64_t lost = d_times.lost_before(d_tags[d_next_tag])) {
                d_sounder.mark_gap(lost);
                ++d_overflows;
                d_lost += std::max<int64_t>(lost, 0);
            }
        }
        for (size_t port = 0; port < d_in.size(); ++port)
            d_in[port] = static_cast<const gr_complex*>(inputs[port]) + from;
        return d_sounder.push(d_in.data(), end - from);
    }

    void tag_response(int port, uint64_t offset)
    {
        add_item_tag(port, offset, d_start_key, pmt::from_double(d_sending->start));
        if (d_sending->gaps)
            add_item_tag(port, offset, d_gap_key, pmt::from_long(d_sending->gaps));
        if (d_responses % responses_per_offset_tag == 0) {
            add_item_tag(port, offset, d_cfo_key, pmt::from_double(d_sending->frequency * d_rate));
            add_item_tag(port, offset, d_clock_key, pmt::from_double(d_sending->stretch * 1e6));
        }
    }

    int send(const gr_vector_void_star& outputs, int at, int room)
    {
        const int count = std::min(room, d_sending->taps() - d_taps_sent);
        for (int link = 0; link < int(outputs.size()); ++link) {
            if (d_taps_sent == 0)
                tag_response(link, nitems_written(link) + at);
            std::copy_n(d_sending->link(link) + d_taps_sent, count,
                        static_cast<gr_complex*>(outputs[link]) + at);
        }
        d_taps_sent = (d_taps_sent + count) % d_sending->taps();
        if (d_taps_sent == 0) {
            d_sending = nullptr;
            ++d_responses;
        }
        return count;
    }

    const pmt::pmt_t d_start_key = pmt::intern("period_start"), d_gap_key = pmt::intern("gap");
    const pmt::pmt_t d_cfo_key = pmt::intern("cfo_hz");
    const pmt::pmt_t d_clock_key = pmt::intern("clock_offset_ppm");
    const pmt::pmt_t d_time_key = pmt::intern("rx_time");
    dsp::sounder d_sounder;
    double d_rate;
    time_tags d_times;
    std::vector<const gr_complex*> d_in;
    std::vector<tag_t> d_tags;
    size_t d_next_tag = 0;
    large_buffers d_buffers;
    const dsp::snapshot* d_sending = nullptr;
    int d_taps_sent = 0;
    int64_t d_responses = 0;
    bool d_finished = false;
    std::atomic<int64_t> d_overflows = 0, d_lost = 0;
};

} // namespace

sliding_correlator::sptr sliding_correlator::make(const correlator_spec& spec, int buffer_samples)
{
    return gnuradio::make_block_sptr<sliding_correlator_impl>(spec, buffer_samples);
}

} // namespace gr::chanlab
