#include "blocks/tag_keys.h"
#include "blocks/time_tags.h"
#include "core/full_scale.h"
#include <atomic>
#include <gnuradio/chanlab/stream_monitor.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

class stream_monitor_impl : public stream_monitor
{
public:
    explicit stream_monitor_impl(double sample_rate)
        : gr::sync_block("stream_monitor", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 1, sizeof(gr_complex))),
          d_times(sample_rate)
    {
        const pmt::pmt_t port = pmt::intern("async_msgs");
        message_port_register_in(port);
        set_msg_handler(port, [this](const pmt::pmt_t& message) {
            d_underflows += pmt::write_string(message).find("underflow") != std::string::npos;
        });
    }

    bool start() override
    {
        d_times.forget();
        return true;
    }

    int64_t underflows() const override { return d_underflows; }

    counts so_far() const override { return {d_samples, d_clipped, d_overflows, d_lost, d_energy}; }

    int work(int count, gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const gr_complex*>(input_items[0]);
        d_clipped += dsp::count_at_full_scale(in, count);
        if (const float energy = dsp::kernels().inner(in, in, count).real(); std::isfinite(energy))
            d_energy = d_energy + energy;
        if (!output_items.empty())
            dsp::limit_to_full_scale(in, static_cast<gr_complex*>(output_items[0]), count);

        get_tags_in_window(d_tags, 0, 0, count, d_keys.rx_time);
        for (const tag_t& tag : d_tags) {
            const int64_t lost = d_times.lost_before(tag);
            d_overflows += lost != 0;
            d_lost += std::max<int64_t>(lost, 0);
        }
        d_samples += count;
        return count;
    }

private:
    const tag_keys d_keys;
    std::vector<tag_t> d_tags;
    time_tags d_times;
    std::atomic<int64_t> d_underflows = 0;
    std::atomic<int64_t> d_samples = 0, d_clipped = 0, d_overflows = 0, d_lost = 0;
    std::atomic<double> d_energy = 0;
};

} // namespace

stream_monitor::sptr stream_monitor::make(double sample_rate)
{
    return gnuradio::make_block_sptr<stream_monitor_impl>(sample_rate);
}

} // namespace gr::chanlab
