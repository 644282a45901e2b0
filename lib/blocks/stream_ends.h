#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <string>

namespace gr::chanlab {

//! Whether the block has read all that one of its inputs will ever bring.
inline bool has_read_to_the_end(const gr::block& block)
{
    const block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->ninputs(); ++port) {
        const buffer_reader_sptr reader = detail->input(port);
        const gr::thread::scoped_lock guard(*reader->mutex());
        if (reader->done() && reader->items_available() == 0)
            return true;
    }
    return false;
}

//! Follows the length tags of a tagged stream. With no name it finds no packets.
class packet_ends
{
public:
    explicit packet_ends(const std::string& length_tag)
        : d_name(length_tag), d_key(pmt::intern(length_tag))
    {
    }

    const std::string& name() const { return d_name; }

    //! How many of the `count` samples from `first` on come before the next end of a packet.
    int samples_to_take(const std::vector<tag_t>& tags, uint64_t first, int count)
    {
        if (d_end <= first && !d_name.empty())
            find_next(tags, first);
        return d_end > first ? int(std::min<uint64_t>(count, d_end - first)) : count;
    }

    bool ends_before(uint64_t sample) const { return sample == d_end; }
    bool misses_its_tag() const { return !d_name.empty() && d_end == 0; }
    void start_again() { d_end = 0; }

private:
    void find_next(const std::vector<tag_t>& tags, uint64_t first)
    {
        for (const tag_t& tag : tags) {
            if (!pmt::eq(tag.key, d_key) || length_of(tag) <= 0)
                continue;
            const uint64_t end = tag.offset + length_of(tag);
            d_end = d_end > first ? std::min(d_end, end) : end;
        }
    }

    static int64_t length_of(const tag_t& tag)
    {
        if (pmt::is_uint64(tag.value))
            return int64_t(pmt::to_uint64(tag.value));
        return pmt::is_integer(tag.value) ? pmt::to_long(tag.value) : 0;
    }

    std::string d_name;
    pmt::pmt_t d_key;
    uint64_t d_end = 0;
};

} // namespace gr::chanlab
