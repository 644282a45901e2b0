#include "dsp/channel.h"
#include <gnuradio/chanlab/fading_channel.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab
{

namespace
{

class fading_channel_impl : public fading_channel
{
public:
    explicit fading_channel_impl(const channel_spec& spec)
        : gr::block("fading_channel", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_channel(spec)
    {
        declare_sample_delay(dsp::channel::latency);
    }

    int latency_samples() const override { return dsp::channel::latency; }

    void forecast(int noutput_items, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), noutput_items > 0);
    }

    int general_work(int noutput_items, gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int count = std::min(noutput_items, available[0]);
        const auto* in = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        d_channel.process(&in, &out, count);
        consume_each(count);
        return count;
    }

private:
    dsp::channel d_channel;
};

} // namespace

fading_channel::sptr fading_channel::make(const channel_spec& spec)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(spec);
}

} // namespace gr::chanlab
