"""The delay through a hardware-in-the-loop flowgraph, as the simulated radio times it.

It runs from the moment a sample is received until the sink hands it back, so it includes
the radio's half-millisecond packets and leaves out its transmit queue.
"""

import time

from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.blocks.buffers import bound_buffers

RATE_HZ, SECONDS = 10e6, 10
RADIO = "soapy:driver=chanlab_sim,rx_air=delay_in,tx_air=delay_out"
EVA = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70)


def delays_ms(middle, low_latency):
    source = chanlab.radio_source(RADIO, RATE_HZ, 1e9, low_latency=low_latency)
    sink = chanlab.radio_sink(RADIO, RATE_HZ, 1e9, 0, low_latency=low_latency)
    if low_latency:
        bound_buffers(middle, RATE_HZ)
    graph = gr.top_block()
    graph.connect(source, middle, sink)
    graph.start()
    time.sleep(SECONDS)
    graph.stop()
    graph.wait()
    read = sink._driver.block.read_setting
    return 1e3 * read("median_delay_s"), 1e3 * read("p99_delay_s")


if __name__ == "__main__":
    for low_latency in (False, True):
        ours = delays_ms(chanlab.fading_channel(EVA, RATE_HZ, low_latency=low_latency), low_latency)
        peer = delays_ms(blocks.copy(gr.sizeof_gr_complex), low_latency)
        print(
            f"low_latency={low_latency}: median {ours[0]:.2f} ms, 99th percentile "
            f"{ours[1]:.2f} ms; "
            f"{ours[0] / peer[0]:.2f} and {ours[1] / peer[1]:.2f} times those of a plain copy"
        )
