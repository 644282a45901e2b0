#include "blocks/channel_engine.h"
#include "blocks/control_port.h"
#include "blocks/large_buffers.h"
#include "blocks/run_out_warning.h"
#include "blocks/stream_ends.h"
#include "emulator/aligned_channel.h"
#include <gnuradio/chanlab/fading_channel.h>
#include <gnuradio/io_signature.h>
#include <optional>
#include <utility>

namespace gr::chanlab {

namespace {

constexpr double far_from_unit_power_db = 4;

int gains_per_item(const channel_spec& spec)
{
    return dsp::path_count(spec) * spec.inputs * spec.outputs;
}

io_signature::sptr outputs_for(const channel_spec& spec, int gains_every)
{
    std::vector<int> sizes(dsp::checked(spec).outputs, sizeof(gr_complex));
    if (gains_every > 0)
        sizes.push_back(gains_per_item(spec) * int(sizeof(gr_complex)));
    return io_signature::makev(spec.outputs, int(sizes.size()), sizes);
}

class fading_channel_impl : public fading_channel
{
public:
    fading_channel_impl(const channel_spec& spec, int gains_every, int buffer_samples, bool aligned,
                        const std::string& length_tag, int threads)
        : gr::block("fading_channel",
                    io_signature::make(spec.inputs, spec.inputs, sizeof(gr_complex)),
                    outputs_for(spec, gains_every)),
          d_channel(std::make_shared<dsp::channel>(spec, threads)), d_in(spec.inputs),
          d_out(spec.outputs), d_clock_ratio(1 + spec.clock_offset), d_gains_every(gains_every),
          d_gains_per_item(gains_per_item(spec)), d_packets(length_tag),
          d_buffers(*this, gains_every > 0 ? 0 : buffer_samples), d_control(d_logger)
    {
        if (aligned || !length_tag.empty())
            d_aligned.emplace(*d_channel);
        set_tag_propagation_policy(TPP_DONT);
        set_min_noutput_items(spec.clock_offset != 0 ? 4 : 1);
        const pmt::pmt_t port = pmt::intern("control");
        message_port_register_in(port);
        set_msg_handler(port, [this](const pmt::pmt_t& message) { d_control.take(message); });
    }

    std::shared_ptr<dsp::channel> engine() const { return d_channel; }

    int latency_samples() const override { return d_aligned ? 0 : dsp::channel::latency; }

    level_reading input_level() const override { return d_channel->input_level(); }

    std::function<void(const channel_spec&)> updater() override
    {
        return [channel = d_channel](const channel_spec& spec) { channel->update(spec); };
    }

    void set_control_handler(std::function<void(pmt::pmt_t)> handler) override
    {
        d_control.set_handler(std::move(handler));
    }

    bool start() override
    {
        if (d_aligned)
            d_aligned->drop_owed();
        d_packets.start_again();
        d_control.start(shared_from_this(), [this](bool is_last) {
            if (is_last || input_level().is_held)
                check_input_power();
            d_run_out_warning.check(d_channel->run_out_count(), *d_logger);
        });
        return d_buffers.release();
    }

    bool stop() override
    {
        d_control.stop();
        return d_buffers.claim();
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), must_flush() ? 0 : 1);
    }

    int general_work(int noutput_items, gr_vector_int& available,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int waiting = *std::min_element(available.begin(), available.end());
        const int count =
            d_channel->best_share(std::min(d_channel->inputs_for(noutput_items), waiting));
        for (size_t port = 0; port < d_in.size(); ++port)
            d_in[port] = static_cast<const gr_complex*>(input_items[port]);
        for (size_t port = 0; port < d_out.size(); ++port)
            d_out[port] = static_cast<gr_complex*>(output_items[port]);
        const int produced =
            must_flush() ? d_aligned->flush(d_out.data(), noutput_items) : pass_through(count);
        d_produced += produced;
        if (output_items.size() == d_out.size())
            return produced;

        const int gains = send_gains(static_cast<gr_complex*>(output_items.back()));
        for (size_t port = 0; port < output_items.size(); ++port)
            produce(int(port), port < d_out.size() ? produced : gains);
        return WORK_CALLED_PRODUCE;
    }

private:
    bool must_flush()
    {
        return d_aligned && d_aligned->owed() > 0 &&
               (d_packets.ends_before(nitems_read(0)) || has_read_to_the_end(*this));
    }

    //! Stops at the end of a packet. Returns how many outputs it made.
    int pass_through(int count)
    {
        if (!d_packets.name().empty()) {
            get_tags_in_window(d_tags, 0, 0, count);
            count = d_packets.samples_to_take(d_tags, nitems_read(0), count);
            if (count > 0 && d_packets.misses_its_tag() &&
                !std::exchange(d_has_warned_of_tag, true))
                d_logger->warn(
                    "the stream does not start with a length tag named \"{}\"; check length_tag",
                    d_packets.name());
        }
        move_tags(count);
        const int produced = d_aligned ? d_aligned->process(d_in.data(), d_out.data(), count)
                                       : d_channel->process(d_in.data(), d_out.data(), count);
        consume_each(count);
        return produced;
    }

    void check_input_power()
    {
        const double power = input_level().power;
        if (power == 0 || !d_channel->assumes_unit_power())
            return;
        const double excess_db = 10 * std::log10(power);
        if (std::abs(excess_db) > far_from_unit_power_db && !d_has_warned_of_power.exchange(true))
            d_logger->warn("the input's power is {:.3g} while keyed, but the noise is set for a "
                           "power of 1, so the SNR is {:.1f} dB too {}; set signal_power to "
                           "{:.3g}, or to keyed",
                           power, std::abs(excess_db), excess_db > 0 ? "high" : "low", power);
    }

    void move_tags(int count)
    {
        for (size_t from = 0; from < d_in.size(); ++from) {
            get_tags_in_window(d_tags, from, 0, count);
            for (tag_t& tag : d_tags) {
                tag.offset = std::llround(tag.offset * d_clock_ratio) + latency_samples();
                for (size_t to = 0; to < d_out.size(); ++to)
                    if (to == from || d_in.size() != d_out.size())
                        add_item_tag(to, tag);
            }
        }
    }

    int send_gains(gr_complex* out)
    {
        int items = 0;
        for (; d_next_gains < d_produced; d_next_gains += d_gains_every, ++items)
            d_channel->true_gains(d_next_gains, out + size_t(items) * d_gains_per_item,
                                  d_gains_per_item);
        return items;
    }

    std::shared_ptr<dsp::channel> d_channel;
    std::optional<dsp::aligned_channel> d_aligned;
    std::vector<const gr_complex*> d_in;
    std::vector<gr_complex*> d_out;
    std::vector<tag_t> d_tags;
    double d_clock_ratio;
    int d_gains_every, d_gains_per_item;
    int64_t d_produced = 0, d_next_gains = 0;
    packet_ends d_packets;
    bool d_has_warned_of_tag = false;
    std::atomic<bool> d_has_warned_of_power = false;
    run_out_warning d_run_out_warning;
    large_buffers d_buffers;
    control_port d_control;
};

} // namespace

std::shared_ptr<dsp::channel> engine_of(fading_channel& block)
{
    return dynamic_cast<fading_channel_impl&>(block).engine();
}

fading_channel::sptr fading_channel::make(const channel_spec& spec, int gains_every,
                                          int buffer_samples, bool aligned,
                                          const std::string& length_tag, int threads)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(spec, gains_every, buffer_samples,
                                                          aligned, length_tag, threads);
}

} // namespace gr::chanlab
