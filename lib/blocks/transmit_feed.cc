#include "blocks/transmit_feed.h"
#include "blocks/stream_ends.h"
#include "radio/host_clock.h"
#include <gnuradio/buffer.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

// Short, since a notice may slip in just before the wait.
constexpr std::chrono::milliseconds longest_wait(2);

io_signature::sptr streams(int count)
{
    return io_signature::make(count, count, count ? sizeof(gr_complex) : 0);
}

//! Returns how many, and takes them from `left`.
int give_zeros(int64_t& left, int room, const gr_vector_void_star& outputs)
{
    const int count = int(std::min<int64_t>(left, room));
    for (void* output : outputs)
        std::fill_n(static_cast<gr_complex*>(output), count, gr_complex(0));
    left -= count;
    return count;
}

} // namespace

zero_padding::zero_padding(int channels, int64_t lead, int64_t tail)
    : gr::block("zero_padding", streams(channels), streams(channels)), d_lead(lead), d_tail(tail)
{
    set_tag_propagation_policy(TPP_DONT);
}

bool zero_padding::start()
{
    state.has_stopped = false;
    d_lead_left = d_lead;
    d_tail_left = d_tail;
    return true;
}

void zero_padding::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), has_read_to_the_end(*this) ? 0 : 1);
}

int zero_padding::general_work(int room, gr_vector_int& available,
                               gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    const int count =
        fill(room, *std::min_element(available.begin(), available.end()), inputs, outputs);
    state.given += std::max(count, 0);
    return count;
}

int zero_padding::fill(int room, int available, gr_vector_const_void_star& inputs,
                       gr_vector_void_star& outputs)
{
    if (available == 0 && has_read_to_the_end(*this))
        return d_tail_left ? give_zeros(d_tail_left, room, outputs) : WORK_DONE;
    if (d_lead_left)
        return give_zeros(d_lead_left, room, outputs);
    const int count = std::min(room, available);
    for (size_t port = 0; port < inputs.size(); ++port) {
        std::copy_n(static_cast<const gr_complex*>(inputs[port]), count,
                    static_cast<gr_complex*>(outputs[port]));
        get_tags_in_window(d_tags, port, 0, count);
        for (tag_t& tag : d_tags) {
            tag.offset += d_lead;
            add_item_tag(port, tag);
        }
    }
    consume_each(count);
    return count;
}

relay_input::relay_input(std::shared_ptr<relay_link> link)
    : gr::sync_block("relay_input", streams(link->channels), streams(0)), d_link(link),
      d_times(link->sample_rate)
{
}

bool relay_input::start()
{
    d_times.forget();
    d_link->has_ended = false;
    return true;
}

bool relay_input::stop() { return d_link->has_ended = true; }

int relay_input::work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&)
{
    const double now_s = dsp::host_clock_s();
    const auto* in = reinterpret_cast<const gr_complex* const*>(inputs.data());
    int done = 0;
    get_tags_in_window(d_tags, 0, 0, count, d_keys.rx_time);
    for (const tag_t& tag : d_tags) {
        const int at = int(tag.offset - nitems_read(0));
        d_link->buffer.put(in, done, at - done, now_s);
        d_link->buffer.put(nullptr, 0, std::max<int64_t>(d_times.lost_before(tag), 0), now_s);
        done = at;
    }
    d_link->buffer.put(in, done, count - done, now_s);
    d_link->has_input.notify_one();
    return count;
}

relay_output::relay_output(std::shared_ptr<relay_link> link, int64_t tail)
    : gr::sync_block("relay_output", streams(0), streams(link->channels)), d_link(link),
      d_tail(tail)
{
}

bool relay_output::start()
{
    d_link->buffer.begin_output();
    d_tail_left = d_tail;
    d_is_ending = state.has_stopped = false;
    return true;
}

int relay_output::work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs)
{
    const int count = fill(room, outputs);
    state.given += std::max(count, 0);
    return count;
}

int relay_output::fill(int room, gr_vector_void_star& outputs)
{
    if (d_is_ending)
        return d_tail_left ? give_zeros(d_tail_left, room, outputs) : WORK_DONE;
    const buffer_sptr between = detail()->output(0);
    int64_t taken = 0;
    {
        const gr::thread::scoped_lock guard(*between->mutex());
        taken = int64_t(nitems_written(0)) + between->space_available() - (between->bufsize() - 1);
    }
    dsp::relay_buffer& buffer = d_link->buffer;
    buffer.note_taken(taken, int(between->bufsize()) - 1, dsp::host_clock_s());

    const bool has_ended = d_link->has_ended;
    const int count = buffer.get(reinterpret_cast<gr_complex* const*>(outputs.data()), room);
    d_is_ending = has_ended && (count == 0 || buffer.is_filling());
    if (count == 0 && !has_ended) { // the receiver is late, and the radio's queue covers for it
        std::unique_lock<std::mutex> lock(d_link->mutex);
        d_link->has_input.wait_for(lock, longest_wait);
    }
    return count;
}

} // namespace gr::chanlab
