#include <atomic>
#include <gnuradio/chanlab/snapshot_sink.h>
#include <gnuradio/io_signature.h>
#include <malloc.h>
#include <sys/resource.h>
#include <thread>

namespace gr::chanlab {

namespace {

using namespace std::chrono_literals;

//! Each analysis frees large arrays among small ones, and the holes would add up over hours.
void release_freed_memory()
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

class snapshot_sink_impl : public snapshot_sink
{
public:
    snapshot_sink_impl(int taps, int links, int capacity, bool drops, consumer take)
        : gr::sync_block("snapshot_sink", io_signature::make(links, links, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          d_taps(taps), d_links(links), d_capacity(capacity), d_drops(drops),
          d_take(std::move(take))
    {
        if (taps < 1 || links < 1 || capacity < 2 || !d_take)
            throw std::invalid_argument("give taps, links, room for two snapshots, and a consumer");
        d_responses.resize(size_t(capacity) * links * taps);
        d_facts.resize(capacity);
        set_output_multiple(taps);
        message_port_register_out(d_port);
    }

    int64_t dropped() const override { return d_dropped; }

    bool start() override
    {
        d_stopping = false;
        d_thread = std::thread([this] { serve(); });
        return true;
    }

    bool stop() override
    {
        d_stopping = true;
        if (d_thread.joinable())
            d_thread.join();
        return true;
    }

    int work(int count, gr_vector_const_void_star& input_items, gr_vector_void_star&) override
    {
        if (const int64_t room = d_capacity - (d_written - d_read); !d_drops) {
            count = int(std::min<int64_t>(count, room * d_taps));
            if (count == 0)
                std::this_thread::sleep_for(1ms);
        }
        get_tags_in_window(d_tags, 0, 0, count);
        auto tag = d_tags.begin();
        for (int at = 0; at < count; at += d_taps) {
            for (; tag != d_tags.end() && tag->offset < nitems_read(0) + at + d_taps; ++tag)
                note(*tag);
            if (d_written - d_read == d_capacity) {
                ++d_dropped;
                continue;
            }
            const size_t slot = d_written % d_capacity;
            for (int link = 0; link < d_links; ++link)
                std::copy_n(static_cast<const gr_complex*>(input_items[link]) + at, d_taps,
                            &d_responses[(slot * d_links + link) * d_taps]);
            d_facts[slot] = d_next;
            d_next.gaps = 0;
            ++d_written;
        }
        return count;
    }

private:
    void note(const tag_t& tag)
    {
        if (!pmt::is_real(tag.value) && !pmt::is_integer(tag.value))
            return;
        const double value = pmt::to_double(tag.value);
        if (tag.key == d_start_key)
            d_next.start = value;
        else if (tag.key == d_gap_key)
            d_next.gaps += value;
        else if (tag.key == d_cfo_key)
            d_next.cfo_hz = value;
        else if (tag.key == d_clock_key)
            d_next.clock_offset_ppm = value;
    }

    void serve()
    {
        if (d_drops) // on Linux this lowers only the calling thread
            setpriority(PRIO_PROCESS, 0, 5);
        for (bool last = false; !last;) {
            const bool stopping = d_stopping;
            const int64_t waiting = d_written - d_read, slot = d_read % d_capacity;
            const int count = int(std::min({waiting, d_capacity - slot, d_capacity / 8 + 1}));
            last = stopping && count == waiting;
            try {
                const pmt::pmt_t figures =
                    d_take(&d_responses[slot * d_links * d_taps], &d_facts[slot], count, last);
                if (!pmt::is_null(figures)) {
                    message_port_pub(d_port, figures);
                    release_freed_memory();
                }
            } catch (const std::exception& error) {
                d_logger->error("snapshots skipped: {}", error.what());
            }
            d_read += count;
            for (int i = 0; i < 10 && !d_stopping && d_written - d_read < d_capacity / 8; ++i)
                std::this_thread::sleep_for(3ms);
        }
    }

    const pmt::pmt_t d_port = pmt::intern("figures"), d_start_key = pmt::intern("period_start");
    const pmt::pmt_t d_gap_key = pmt::intern("gap"), d_cfo_key = pmt::intern("cfo_hz");
    const pmt::pmt_t d_clock_key = pmt::intern("clock_offset_ppm");
    const int d_taps, d_links;
    const int64_t d_capacity;
    const bool d_drops;
    consumer d_take;
    std::vector<gr_complex> d_responses;
    std::vector<facts> d_facts;
    std::vector<tag_t> d_tags;
    facts d_next{};
    std::atomic<int64_t> d_written = 0, d_read = 0, d_dropped = 0;
    std::atomic<bool> d_stopping = false;
    std::thread d_thread;
};

} // namespace

snapshot_sink::sptr snapshot_sink::make(int taps, int links, int capacity, bool drops,
                                        consumer take)
{
    return gnuradio::make_block_sptr<snapshot_sink_impl>(taps, links, capacity, drops,
                                                         std::move(take));
}

} // namespace gr::chanlab
