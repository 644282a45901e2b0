#include "dsp/correlator.h"
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/chanlab/sliding_correlator.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

class sliding_correlator_impl : public sliding_correlator
{
public:
    explicit sliding_correlator_impl(const correlator_spec& spec)
        : gr::block("sliding_correlator", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_correlator(spec)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    // Asking for no input gets the calls that send out what is still held at the end.
    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_sending || (!d_finished && input_ends_after(0)) ? 0 : 1;
    }

    int general_work(int noutput_items, gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        int consumed = 0, produced = 0;
        while (true) {
            if (!d_sending)
                d_sending = d_correlator.next();
            if (d_sending && produced == noutput_items)
                break;
            if (d_sending) {
                produced += send(out, produced, noutput_items - produced);
            } else if (consumed < available[0]) {
                consumed += d_correlator.push(in + consumed, available[0] - consumed);
            } else if (!d_finished && input_ends_after(consumed)) {
                d_correlator.finish();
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
        const auto reader = detail()->input(0);
        const gr::thread::scoped_lock guard(*reader->mutex());
        return reader->done() && reader->items_available() == samples;
    }

    int send(gr_complex* out, int at, int room)
    {
        if (d_taps_sent == 0) {
            const uint64_t offset = nitems_written(0) + at;
            add_item_tag(0, offset, d_start_key, pmt::from_double(d_sending->start));
            if (d_sending->after_gap)
                add_item_tag(0, offset, d_gap_key, pmt::PMT_T);
        }
        const int count = std::min(room, d_correlator.length() - d_taps_sent);
        std::copy_n(&d_sending->response[d_taps_sent], count, out + at);
        d_taps_sent = (d_taps_sent + count) % d_correlator.length();
        if (d_taps_sent == 0)
            d_sending = nullptr;
        return count;
    }

    const pmt::pmt_t d_start_key = pmt::intern("period_start");
    const pmt::pmt_t d_gap_key = pmt::intern("gap");
    dsp::correlator d_correlator;
    const dsp::snapshot* d_sending = nullptr;
    int d_taps_sent = 0;
    bool d_finished = false;
};

} // namespace

sliding_correlator::sptr sliding_correlator::make(const correlator_spec& spec)
{
    return gnuradio::make_block_sptr<sliding_correlator_impl>(spec);
}

} // namespace gr::chanlab
