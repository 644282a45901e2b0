"""Sounds from each simulated model that sends to each that receives, with no special options."""

import signal
import uuid

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import finish, simulated, start_command, through_paths

SENDERS = ("hackrf", "pluto", "lime", "bladerf", "b210")
RECEIVERS = ("rtlsdr", "airspy", *SENDERS)
PROBE, FREQUENCY = ("--degree", 9, "--sps", 2), ("--frequency", 2.4e9)
ECHOES = [(0, 0.5), (14.4, 0.2j), (41, -0.07)]  # in samples
# What a receiver's driver can tell of a loss: that there was one, and how long it was.
TELLS = {
    "rtlsdr": (True, True),
    "airspy": (True, False),
    "hackrf": (True, False),
    "pluto": (False, False),
    "lime": (False, False),
    "bladerf": (True, True),
    "b210": (True, True),
}
LOST, EVERY_S, DURATION_S = 262_144, 1.1, 1.8
QUICK = {("hackrf", "rtlsdr"), ("hackrf", "airspy")}  # their queues outlast a busy computer


def rates_of(sender, receiver):
    """A HackRF sends whole megasamples, and an Airspy receives none of the low ones."""
    if receiver == "airspy":
        return (2e6, 2.5e6) if sender == "hackrf" else (2.5e6, 2.5e6)
    return (2e6, 2e6) if "hackrf" in (sender, receiver) else (2.4e6, 2.4e6)


@pytest.mark.paced
@pytest.mark.parametrize(
    ("sender", "receiver"),
    [
        pytest.param(*pair, marks=[] if pair in QUICK else [pytest.mark.slow])
        for pair in ((sender, receiver) for sender in SENDERS for receiver in RECEIVERS)
    ],
)
def test_paths_gaps_and_counts(tmp_path, sender, receiver):
    (sent_hz, received_hz), air = rates_of(sender, receiver), uuid.uuid4().hex
    period = chanlab.Probe.m_sequence(9, samples_per_chip=2).samples
    through_paths(period, ECHOES).astype(np.complex64).tofile(tmp_path / "room.cf32")
    sending = start_command(
        *("probe", simulated(air=air, model=sender), "--probe", tmp_path / "room.cf32"),
        *("--rate", sent_hz, *FREQUENCY, "--gain", 0, "--json"),
    )
    faults = {"cfo_hz": -97e3, "clock_ppm": 40, "overflow_every_s": EVERY_S}
    radio = simulated(air=air, model=receiver, overflow_samples=LOST, **faults)
    rates = ("--rate", received_hz, *(("--tx-rate", sent_hz) if sent_hz != received_hz else ()))
    try:
        line = "sound", radio, *rates, *FREQUENCY, *PROBE, "--duration", DURATION_S, "--json"
        result, err = finish(start_command(*line))
    finally:
        sending.send_signal(signal.SIGINT)
    sent, _ = finish(sending)

    delays, gains = np.transpose(ECHOES)
    paths = result["paths"]
    assert [path["delay_s"] * sent_hz for path in paths] == pytest.approx(delays.real, abs=0.05)
    levels_db = 20 * np.log10(np.abs(gains / gains[0]))
    assert [path["power_db"] for path in paths] == pytest.approx(levels_db, abs=0.2)
    assert result["cfo_hz"] == pytest.approx(-97e3, abs=10)
    assert result["clock_offset_ppm"] == pytest.approx(40, abs=0.1)
    assert result["sample_rate_hz"] == received_hz and "runs at" not in err
    assert result["rx_gain_db"] == 0 and result["rx_bandwidth_hz"] >= 0.9 * received_hz

    tells_overflows, tells_length = TELLS[receiver]
    assert result["gaps"] == 1
    assert result["overflows"] == (1 if tells_overflows else None)
    assert result["lost_samples"] == (LOST if tells_length else None)
    assert sent["underflows"] == (0 if sender == "b210" else None)
    assert len(result["warnings"]) == 1, result["warnings"]
