"""The delay of `chanlab emulate` between two simulated radios whose clocks differ.

    relay_delay.py [SECONDS [PPM [RECEIVER [TRANSMITTER]]]]

A burst goes onto the first air every two seconds. Two more radios listen to that air and to the
relay's, so the delay is measured from outside, and set beside what the relay reports.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, chanlab, gr

RATE_HZ, FREQUENCY_HZ, BURST_EVERY_S = 2e6, 915e6, 2.0


def radio(air, model="", **arguments):
    keys = {"driver": "chanlab_sim", "air": f"{air}{os.getpid()}", "model": model, **arguments}
    return "soapy:" + ",".join(f"{key}={value}" for key, value in keys.items() if value)


class Onsets(gr.sync_block):
    """The numbers of the samples at which bursts begin."""

    def __init__(self):
        super().__init__("onsets", [np.complex64], None)
        self.found = []

    def work(self, inputs, _):
        loud = np.flatnonzero(np.abs(inputs[0]) > 0.06) + self.nitems_read(0)
        if len(loud) and (not self.found or loud[0] - self.found[-1] > 0.1 * RATE_HZ):
            self.found.append(loud[0])
        return len(inputs[0])


def listener(graph, air):
    """Returns what gives the bursts' times, on the clock that all simulated radios share."""
    source, onsets = chanlab.radio_source(radio(air), RATE_HZ, FREQUENCY_HZ), Onsets()
    graph.connect(source, onsets)
    read = source._driver.block.read_setting
    return lambda: read("start_s") + np.array(onsets.found) / RATE_HZ


def main(seconds=600, ppm=20, receiver="b210", transmitter="b210"):
    graph = gr.top_block()
    period = np.where(np.arange(BURST_EVERY_S * RATE_HZ) < 200, 0.5, 0).astype(np.complex64)
    sender = chanlab.radio_sink(radio("in", serial=1), RATE_HZ, FREQUENCY_HZ, 0)
    graph.connect(blocks.vector_source_c(period, True), sender)
    sent, relayed = listener(graph, "in"), listener(graph, "out")
    line = [
        *(Path(sys.executable).with_name("chanlab"), "emulate"),
        *(radio("in", receiver, clock_ppm=ppm), radio("out", transmitter)),
        *("--rate", RATE_HZ, "--frequency", FREQUENCY_HZ, "--gain", 0, "--tx-gain", 0),
        *("--profile", "AWGN", "--json"),
    ]
    graph.start()
    relay = subprocess.Popen(list(map(str, line)), stdout=subprocess.PIPE)
    time.sleep(float(seconds))
    relay.send_signal(signal.SIGINT)
    told = json.loads(relay.communicate()[0])
    graph.stop()
    graph.wait()

    starts, ends = sent(), relayed()
    delays_ms = 1e3 * (ends - starts[np.searchsorted(starts, ends) - 1])
    print("Delay in ms, at each tenth of the run:")
    print(" ".join(f"{part[-1]:.3f}" for part in np.array_split(delays_ms, 10)))
    print(
        f"Measured on {len(ends)} of {len(starts)} bursts: {delays_ms.min():.3f} to "
        f"{delays_ms.max():.3f} ms. Left alone it would move by "
        f"{1e-3 * abs(float(ppm)) * float(seconds):.1f} ms."
    )
    keys = "delay_s delay_range_s clock_offset_ppm realignments overflows underflows"
    print("Reported:", {key: told[key] for key in keys.split()})


if __name__ == "__main__":
    main(*sys.argv[1:])
