#include "blocks/run_watch.h"
#include "diversity/combiner.h"
#include <gnuradio/chanlab/diversity_combiner.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

io_signature::sptr inputs_for(int branches, bool known_gains)
{
    std::vector<int> sizes(std::max(branches, 1), sizeof(gr_complex));
    if (known_gains)
        sizes.push_back(branches * int(sizeof(gr_complex)));
    return io_signature::makev(int(sizes.size()), int(sizes.size()), sizes);
}

class diversity_combiner_impl : public diversity_combiner
{
public:
    diversity_combiner_impl(combining method, int branches, double window, bool known_gains)
        : gr::sync_block("diversity_combiner", inputs_for(branches, known_gains),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          d_combiner(method, branches, window), d_in(branches + 1)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    bool start() override
    {
        if (d_runs.begins_new_run())
            d_combiner.forget();
        return true;
    }

    bool stop() override { return d_runs.note_stop(); }

    int work(int count, gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        for (size_t port = 0; port < input_items.size(); ++port)
            d_in[port] = static_cast<const gr_complex*>(input_items[port]);
        d_combiner.process(d_in.data(), d_in.back(), static_cast<gr_complex*>(output_items[0]),
                           count);
        // Every branch carries the same tags, so those of one will do.
        get_tags_in_window(d_tags, 0, 0, count);
        for (const tag_t& tag : d_tags)
            add_item_tag(0, tag);
        return count;
    }

private:
    dsp::combiner d_combiner;
    run_watch d_runs{*this};
    std::vector<const gr_complex*> d_in; //!< the branches, then the gains or null
    std::vector<tag_t> d_tags;
};

} // namespace

diversity_combiner::sptr diversity_combiner::make(combining method, int branches, double window,
                                                  bool known_gains)
{
    return gnuradio::make_block_sptr<diversity_combiner_impl>(method, branches, window,
                                                              known_gains);
}

} // namespace gr::chanlab
