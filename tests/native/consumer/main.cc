// Sends a pulse through two static paths, and prints the lag and size of each echo.

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/chanlab/fading_channel.h>
#include <gnuradio/chanlab/pn_source.h>
#include <gnuradio/top_block.h>
#include <iostream>

int main()
{
    gr::chanlab::channel_spec spec;
    auto& paths = spec.lines.emplace_back().paths;
    paths.resize(2);
    paths[0].direct = 1;
    paths[1].direct = 0.5;
    paths[1].delay = 7;

    std::vector<gr_complex> pulse(64);
    pulse[0] = 1;
    const auto graph = gr::make_top_block("consumer");
    const auto channel = gr::chanlab::fading_channel::make(spec);
    const auto sink = gr::blocks::vector_sink_c::make();
    graph->connect(gr::chanlab::pn_source::make(pulse, 1), 0, channel, 0);
    graph->connect(channel, 0, sink, 0);
    graph->run();

    int lag = -channel->latency_samples();
    for (const gr_complex sample : sink->data()) {
        if (std::abs(sample) > 1e-3)
            std::cout << lag << ' ' << std::abs(sample) << '\n';
        ++lag;
    }
}
