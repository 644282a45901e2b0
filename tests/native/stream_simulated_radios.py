"""Streams through each simulated radio, for the sanitizers to watch. test_native.py runs this.

A sanitizer may be too slow for real time, so nothing here depends on keeping up.
"""

import uuid
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import running, simulated, wait_until

# For each model: a rate that it takes, its channels, and the model that sends to it.
LINKS = {
    "plain": (2e5, 2, "plain"),
    "rtlsdr": (2.5e5, 1, "plain"),
    "hackrf": (1e6, 1, "hackrf"),
    "pluto": (2e5, 1, "lime"),
    "lime": (2e5, 2, "b210"),
    "bladerf": (6e5, 2, "bladerf"),
    "airspy": (2.5e6, 1, "plain"),
    "airspy_mini": (3e6, 1, "plain"),
    "b210": (2e5, 1, "pluto"),
}
FAULTS = {
    "cfo_hz": 900,
    "clock_ppm": -80,
    "linewidth_hz": 5,
    "carrier_drift_hz_s": 10,
    "dc_db": -30,
    "overflow_every_s": 0.02,
}
FREQUENCY_HZ = 1e9


def address(model, **arguments):
    return simulated(**arguments) if model == "plain" else simulated(model=model, **arguments)


def receive_more(source, count):
    wanted = source.status()["samples"] + count
    wait_until(lambda: source.status()["samples"] >= wanted)


def test_the_only_simulated_radio_is_that_of_this_build():
    chanlab.radio_source(simulated(), 1e6, FREQUENCY_HZ, 0)
    mapped = Path("/proc/self/maps").read_text().split()
    (module,) = {Path(word) for word in mapped if "chanlabSimSupport" in word}
    assert module.samefile(Path(chanlab.__path__[0], "share/soapy", module.name))


@pytest.mark.parametrize("clock", ["virtual", pytest.param("host", marks=pytest.mark.paced)])
@pytest.mark.parametrize("model", LINKS)
def test_a_link_is_tuned_while_it_streams_and_runs_again(model, clock):
    """The mark of each case chooses the radios' clock, as conftest.py says."""
    (rate_hz, channels, sender), air = LINKS[model], uuid.uuid4().hex
    sent_to = address(sender, air=air, serial=1, saturation_db=0)
    sink = chanlab.radio_sink(sent_to, rate_hz, FREQUENCY_HZ, 0, channels=channels)
    heard_by = address(model, air=air, **FAULTS)
    source = chanlab.radio_source(heard_by, rate_hz, FREQUENCY_HZ, 0, channels=channels)
    graph, kept = gr.top_block(), [blocks.vector_sink_c() for _ in range(channels)]
    for channel in range(channels):
        graph.connect(blocks.vector_source_c([0.5, 0.5j, -0.5], True), (sink, channel))
        graph.connect((source, channel), kept[channel])
    for _ in range(2):
        with running(graph):
            for gain_db in (-6, 0):
                receive_more(source, 0.1 * rate_hz)
                for radio in (source, sink):
                    radio.request(frequency_hz=FREQUENCY_HZ + 100 * gain_db, gain_db=gain_db)
            # Its start and its counts are read from this thread while the stream changes them.
            wait_until(lambda: source._driver.block.read_setting("overflows"))
            wait_until(lambda: sink.status()["samples"])
    for each in kept:
        samples = np.array(each.data()[-10_000:])
        assert np.abs(samples.view(float)).max() <= 1 and samples.any()


@pytest.mark.paced
def test_a_relay_between_radios_with_different_clocks():
    source = chanlab.radio_source(address("lime", **FAULTS), 2e5, FREQUENCY_HZ, 0)
    sink = chanlab.radio_sink(address("b210"), 2e5, FREQUENCY_HZ, 0, relay_buffer_s=0.05)
    channel = chanlab.fading_channel(chanlab.Scenario(profile="EPA", max_doppler_hz=5), 2e5, 1)
    graph = gr.top_block()
    graph.connect(source, channel, sink)
    with running(graph):
        wait_until(lambda: sink.status()["samples"] > 100_000)
    assert sink.status()["delay_s"] > 0
