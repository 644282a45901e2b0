#include "blocks/restarts.h"

namespace gr::chanlab {

void input_tags::keep_unread()
{
    if (d_block.detail())
        d_kept = in_window(d_block.detail()->input(0)->items_available());
}

bool input_tags::start()
{
    const buffer_reader_sptr reader = d_block.detail()->input(0);
    const bool is_new = d_watch.is_new(reader);
    const gr::thread::scoped_lock guard(*reader->mutex()); // the writer may be running already
    const auto counted = int64_t(reader->buffer()->nitems_written() - reader->nitems_read());
    d_early_by = reader->items_available() - counted;
    if (is_new || d_early_by == 0)
        d_kept.clear();
    return is_new;
}

const std::vector<tag_t>& input_tags::in_window(int count)
{
    const buffer_reader_sptr reader = d_block.detail()->input(0);
    const auto first = int64_t(reader->nitems_read()), end = first + count;
    d_window.clear();
    if (end > d_early_by)
        reader->get_tags_in_range(d_window, std::max<int64_t>(first - d_early_by, 0),
                                  end - d_early_by, d_block.unique_id());
    for (tag_t& tag : d_window)
        tag.offset += d_early_by - first;

    if (first < d_early_by) {
        auto place = d_window.begin();
        for (tag_t tag : d_kept) {
            tag.offset -= first; // that of an item already read wraps round, past any count
            if (tag.offset < uint64_t(count))
                place = d_window.insert(place, tag) + 1;
        }
    }
    return d_window;
}

} // namespace gr::chanlab
