"""The classes and the blocks warn when a stream outlasts its track or its imported file."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import run_chain

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RATE_HZ, ENDED = 1000, "has ended"
TRACK = {"profile": "AWGN", "carrier_hz": 1e6, "track": {"range_m": [[0, 9e5], [1, 894e3]]}}


@pytest.fixture(params=["track", "file"])
def one_second(request, tmp_path):
    """The keys of a scenario that lasts that long."""
    if request.param == "track":
        return TRACK
    np.savez(file := tmp_path / "rays.npz", a=np.ones((1, 1, 1, 1, 1, 10), complex), tau=[[[0.0]]])
    return {"imported": {"file": str(file), "interval_s": 0.1}}


def network_of(keys):
    link = {"from": "a", "to": "b", **keys}
    return chanlab.Network(
        {"sample_rate_hz": RATE_HZ, "nodes": {"a": {}, "b": {}}, "links": [link]}
    )


def test_an_emulator_warns_once_for_each_scenario_that_ends(one_second):
    scenario = chanlab.Scenario.from_dict(one_second)
    emulator = chanlab.Emulator(scenario, RATE_HZ)
    for _ in range(2):
        emulator.process(np.ones(RATE_HZ))
        with pytest.warns(UserWarning, match=ENDED):
            emulator.process(np.ones(20))
        emulator.set_gain_db(-3)
        emulator.process(np.ones(3 * RATE_HZ))
        emulator.set_scenario(scenario)


def test_a_network_warns_once(one_second):
    network = network_of(one_second)
    network.process({"a": np.ones(RATE_HZ)})
    with pytest.warns(UserWarning, match=ENDED):
        network.process({"a": np.ones(20)})
    network.process({"a": np.ones(RATE_HZ)})


@pytest.mark.parametrize("in_a_network", [False, True])
def test_a_block_logs_it_once(capfd, one_second, in_a_network):
    if in_a_network:
        block = chanlab.network_channel(network_of(one_second))
    else:
        block = chanlab.fading_channel(chanlab.Scenario.from_dict(one_second), RATE_HZ)
    for told in (0, 1, 0):
        run_chain(np.ones(RATE_HZ), block)
        assert "".join(capfd.readouterr()).count(ENDED) == told


def test_a_fixed_range_and_a_looped_file_have_no_end(one_second):
    endless = {**TRACK, "track": {"range_m": 9e5, "whole_delay": True}}
    if "imported" in one_second:
        endless = {"imported": {**one_second["imported"], "loop": True}}
    emulator = chanlab.Emulator(chanlab.Scenario.from_dict(endless), RATE_HZ)
    assert abs(emulator.process(np.ones(5 * RATE_HZ))[-1]) == pytest.approx(1, abs=1e-3)
