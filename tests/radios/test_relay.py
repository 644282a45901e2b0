"""A relay between two radios whose clocks differ. Other radios measure its delay from outside."""

import time
import uuid

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import finish, running, simulated, start_command, wait_until

RATE_HZ, BURST_EVERY_S = 2e5, 0.5


class Relay:
    def __init__(self, **faults):
        first, second = uuid.uuid4().hex, uuid.uuid4().hex
        self.graph = gr.top_block()
        bursts = np.where(np.arange(BURST_EVERY_S * RATE_HZ) < 50, 0.5, 0)
        sender = chanlab.radio_sink(simulated(air=first, serial=1), RATE_HZ, 1e9, 0)
        self.graph.connect(blocks.vector_source_c(bursts, True), sender)
        source = chanlab.radio_source(simulated(air=first, model="lime", **faults), RATE_HZ, 1e9)
        address = simulated(air=second, model="b210")
        self.sink = chanlab.radio_sink(address, RATE_HZ, 1e9, 0, relay_buffer_s=0.08)
        self.graph.connect(source, self.sink)
        self._listeners = [self._listener(air) for air in (first, second)]

    def _listener(self, air):
        source, kept = (
            chanlab.radio_source(simulated(air=air), RATE_HZ, 1e9),
            blocks.vector_sink_c(),
        )
        self.graph.connect(source, kept)
        return source, kept

    def delays_s(self):
        onsets = []
        for source, kept in self._listeners:
            loud = np.flatnonzero(np.abs(kept.data()) > 0.25)
            firsts = loud[np.diff(loud, prepend=-1e9) > 1000]
            onsets.append(source._driver.block.read_setting("start_s") + firsts / RATE_HZ)
        return onsets[1] - onsets[0][np.searchsorted(*onsets) - 1]


@pytest.mark.paced
def test_the_delay_is_as_reported_and_comes_back_after_a_silent_loss():
    relay = Relay(overflow_every_s=1.4, overflow_samples=10_000)
    with running(relay.graph):
        wait_until(lambda: relay.sink.status()["realignments"])
        time.sleep(0.1)
    delays_s, status = relay.delays_s(), relay.sink.status()
    # The radio's millisecond of transport and its filter are not in the report.
    assert delays_s[0] == pytest.approx(status["delay_s"] + 1e-3, abs=5e-3)
    assert status["realignments"] == 1


@pytest.mark.paced
@pytest.mark.slow
@pytest.mark.parametrize("ppm", [-100, 100])
def test_the_delay_is_steady(ppm):
    relay = Relay(clock_ppm=ppm)
    with running(relay.graph):
        time.sleep(80)
    delays_s, status = relay.delays_s(), relay.sink.status()
    assert np.ptp(delays_s) < 3e-3  # left alone it moves by 8 ms
    assert np.ptp(delays_s[-40:]) < 0.4e-3
    assert status["delay_range_s"] == pytest.approx(np.ptp(delays_s), abs=0.5e-3)
    assert status["realignments"] == relay.sink._driver.block.read_setting("underflows") == 0


@pytest.mark.paced
def test_the_command_tells_its_delay_and_leaves_a_scenarios_clock_out(tmp_path):
    (tmp_path / "s.yaml").write_text("profile: AWGN\nradio: {clock_offset_ppm: 50}")
    line = "emulate", simulated(model="pluto"), simulated(model="bladerf"), "--duration", 1
    tuned = "--rate", 2e6, "--frequency", 1e9, "--tx-gain", 0
    result, err = finish(start_command(*line, *tuned, "--scenario", tmp_path / "s.yaml", "--json"))
    # A bladeRF's queue, a Pluto's transfer, and two buffers of 20 ms.
    assert result["delay_s"] == pytest.approx(33 * 4096 / 2e6 + 1 / 30 + 0.04, abs=5e-3)
    assert result["overflows"] is result["underflows"] is None
    assert "the relay's delay is" in err and "clock_offset_ppm is left out" in err
    assert "the receive gain is 0 dB" in err and "the rounding of the radio's 12 bits" in err
