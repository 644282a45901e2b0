"""Radios that have no sample rate in common. The signals are made in NumPy."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import finish, start_command
from validation.air import Air, rms_spread

TX_HZ, CODE = 2.5e6, ("--degree", 9, "--sps", 2)


def received_at(rate_hz, seed=1):
    air = Air(seed, 150)
    air.ticks *= TX_HZ / rate_hz
    delays, gains = air.three_paths()
    return air, delays, gains, air.paths(delays, gains) + air.noise(45)


@pytest.mark.parametrize("rate_hz", [2.4e6, 2.048e6, 2.56e6, 10e6, 30.72e6])
def test_the_paths_are_those_at_one_rate(rate_hz):
    air, delays, gains, samples = received_at(rate_hz)
    result = chanlab.sound(samples, air.probe, rate_hz, tx_rate_hz=TX_HZ).summary()
    assert (result["sample_rate_hz"], result["tx_rate_hz"]) == (rate_hz, TX_HZ)
    assert [path["delay_s"] / air.chip_s for path in result["paths"]] == pytest.approx(
        delays, abs=0.01
    )
    assert result["rms_delay_spread_s"] == pytest.approx(
        rms_spread(delays, gains) * air.chip_s, rel=0.005
    )
    assert result["first_period_sample"] == pytest.approx(air.start * rate_hz / TX_HZ, abs=0.3)
    assert result["cfo_hz"] == pytest.approx(900e6 * air.clock_offset, abs=1)
    assert result["dynamic_range_db"] > 70


@pytest.mark.parametrize("live", [(), ("--live",)])
def test_losses_and_clipping_count_in_the_inputs_samples(command, live):
    air, *_, samples = received_at(2.4e6)
    samples = np.clip(np.delete(samples, slice(70_000, 71_234)).view(float), -1.3, 1.3)
    samples.astype(np.float32).tofile("in.sigmf-data")
    captures = [
        {"core:sample_start": start, "core:global_index": index}
        for start, index in ((0, 0), (70_000, 71_234))
    ]
    fields = {"core:datatype": "cf32_le", "core:sample_rate": 2.4e6}
    Path("in.sigmf-meta").write_text(json.dumps({"global": fields, "captures": captures}))
    line = "sound", "in.sigmf-meta", *CODE, "--tx-rate", TX_HZ, "--out", "site", *live, "--json"
    for result in (finish(start_command(*line))[0], command.json("analyze", "site")):
        assert (result["gaps"], result["lost_samples"], result["tx_rate_hz"]) == (1, 1234, TX_HZ)
        assert "input_clipping" in result["warning_codes"]
    with pytest.warns(UserWarning):
        periods = np.diff(chanlab.Sounding.load("site").times_s) * TX_HZ / air.length
    assert np.abs(periods / (1 + air.clock_offset) - np.rint(periods)).max() < 1e-3


def test_a_receiver_too_slow_for_the_probe_is_refused():
    air, *_, samples = received_at(1e6)
    with pytest.raises(chanlab.InputError, match=r"tx_rate_hz is 2.5e.*outside what was received"):
        chanlab.sound(samples, air.probe, 1e6, tx_rate_hz=TX_HZ)
